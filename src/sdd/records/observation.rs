//! Header classes 1 to 4: what was observed, when and where.

use super::header_word::Word;
use crate::wire::prelude::*;

/// Class 1: what the scan is.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Basic {
    /// The length of the header with its preamble, in bytes.
    #[doc = unit!("byte")]
    #[deku(cond = "!deku::reader.end()")]
    pub headlen: Option<f64>,
    /// The length of the data, in bytes.
    #[doc = unit!("byte")]
    #[deku(cond = "!deku::reader.end()")]
    pub datalen: Option<f64>,
    /// The scan number, plus the feed divided by 100.
    #[deku(cond = "!deku::reader.end()")]
    pub scan: Option<f64>,
    /// The observer's initials.
    #[deku(cond = "!deku::reader.end()")]
    pub obsid: Option<Word>,
    /// The observer's name.
    #[deku(cond = "!deku::reader.end()")]
    pub observer: Option<Text<16, b' '>>,
    /// The telescope, which decides the form of class 9.
    #[deku(cond = "!deku::reader.end()")]
    pub telescop: Option<Word>,
    /// The project.
    #[deku(cond = "!deku::reader.end()")]
    pub projid: Option<Word>,
    /// The source's name.
    #[deku(cond = "!deku::reader.end()")]
    pub object: Option<Text<16, b' '>>,
    /// `LINE` or `CONT`, then a [`Mode`](super::Mode).
    #[deku(cond = "!deku::reader.end()")]
    pub obsmode: Option<Word>,
    /// The receiver.
    #[deku(cond = "!deku::reader.end()")]
    pub frontend: Option<Word>,
    /// The spectrometer or detector.
    #[deku(cond = "!deku::reader.end()")]
    pub backend: Option<Word>,
    /// The type of the data. They are read as `R*4` whatever it says.
    #[deku(cond = "!deku::reader.end()")]
    pub precis: Option<Word>,
    /// The slot that the scan was saved to.
    #[deku(cond = "!deku::reader.end()")]
    pub savenum: Option<f64>,
    /// The number of individual records, or of spectra in an on-the-fly row.
    #[deku(cond = "!deku::reader.end()")]
    pub norecord: Option<f64>,
    /// Which record or spectrum of `norecord` this is, from 1.
    #[deku(cond = "!deku::reader.end()")]
    pub recordid: Option<f64>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 2: pointing and focus.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Pointing {
    /// The whole correction in azimuth or right ascension, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub xpoint: Option<f64>,
    /// The whole correction in elevation or declination, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub ypoint: Option<f64>,
    /// The observer's share of `xpoint`, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub uxpnt: Option<f64>,
    /// The observer's share of `ypoint`, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub uypnt: Option<f64>,
    /// Pointing constants, in arcminutes.
    #[doc = unit!("arcmin")]
    #[deku(cond = "!deku::reader.end()")]
    pub ptcon: Option<[f64; 4]>,
    /// The angle of the receiver box or the secondary, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub orient: Option<f64>,
    /// The radial focus, in millimetres.
    #[doc = unit!("mm")]
    #[deku(cond = "!deku::reader.end()")]
    pub focusr: Option<f64>,
    /// The north-south focus, in millimetres.
    #[doc = unit!("mm")]
    #[deku(cond = "!deku::reader.end()")]
    pub focusv: Option<f64>,
    /// The east-west focus, in millimetres.
    #[doc = unit!("mm")]
    #[deku(cond = "!deku::reader.end()")]
    pub focush: Option<f64>,
    /// The pointing model's name.
    #[deku(cond = "!deku::reader.end()")]
    pub pt_model: Option<Word>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 3: time and switching.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Observing {
    /// The UT date, as YYYY.MMDD.
    #[deku(cond = "!deku::reader.end()")]
    pub utdate: Option<f64>,
    /// Universal time, in hours.
    #[doc = unit!("h")]
    #[deku(cond = "!deku::reader.end()")]
    pub ut: Option<f64>,
    /// Local sidereal time, in hours.
    #[doc = unit!("h")]
    #[deku(cond = "!deku::reader.end()")]
    pub lst: Option<f64>,
    /// The number of receiver channels. It is not always whole.
    #[deku(cond = "!deku::reader.end()")]
    pub norchan: Option<f64>,
    /// The number of switching variables.
    #[doc(alias = "nosvvar")]
    #[deku(cond = "!deku::reader.end()")]
    pub noswvar: Option<f64>,
    /// The phases in a cycle.
    #[deku(cond = "!deku::reader.end()")]
    pub nophase: Option<f64>,
    /// The length of a cycle, in seconds.
    #[doc = unit!("s")]
    #[deku(cond = "!deku::reader.end()")]
    pub cycllen: Option<f64>,
    /// The length of a sample, in seconds.
    #[doc = unit!("s")]
    #[doc(alias = "samprtat")]
    #[deku(cond = "!deku::reader.end()")]
    pub samprat: Option<f64>,
    /// The form of class 11.
    #[deku(cond = "!deku::reader.end()")]
    pub cl11type: Option<Word>,
    /// The phase of an individual record, from 1.
    #[deku(cond = "!deku::reader.end()")]
    pub phaseid: Option<f64>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 4: positions.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Positions {
    /// The epoch, in years.
    #[doc = unit!("yr")]
    #[deku(cond = "!deku::reader.end()")]
    pub epoch: Option<f64>,
    /// The source's first coordinate of the system that `coordcd` names, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub xsource: Option<f64>,
    /// The source's second coordinate, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub ysource: Option<f64>,
    /// The reference position's first coordinate, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub xref: Option<f64>,
    /// The reference position's second coordinate, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub yref: Option<f64>,
    /// Right ascension at the epoch, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub epocra: Option<f64>,
    /// Declination at the epoch, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub epocdec: Option<f64>,
    /// Galactic longitude, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub gallong: Option<f64>,
    /// Galactic latitude, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub gallat: Option<f64>,
    /// Azimuth, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub az: Option<f64>,
    /// Elevation, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub el: Option<f64>,
    /// The first coordinate that the telescope indicated, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub indx: Option<f64>,
    /// The second coordinate that the telescope indicated, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub indy: Option<f64>,
    /// The origin of a system of the observer's own, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub desorg: Option<[f64; 3]>,
    /// The coordinate system: see [`Coordinates`](super::Coordinates).
    #[deku(cond = "!deku::reader.end()")]
    pub coordcd: Option<Word>,
    /// The words after the last known one.
    pub spare: Payload,
}
