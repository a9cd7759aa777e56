//! Header classes 5 to 8: the weather, the map, the calibration and the antenna.

use super::header_word::Word;
use crate::wire::prelude::*;

/// Class 5: the weather.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Environment {
    /// The air's temperature, in degrees Celsius.
    #[doc = unit!("°C")]
    #[deku(cond = "!deku::reader.end()")]
    pub tamb: Option<f64>,
    /// The air's pressure, in millimetres of mercury. The document says centimetres, and real files disagree.
    #[doc = unit!("mmHg")]
    #[deku(cond = "!deku::reader.end()")]
    pub pressure: Option<f64>,
    /// The relative humidity, in percent.
    #[doc = unit!("%")]
    #[deku(cond = "!deku::reader.end()")]
    pub humidity: Option<f64>,
    /// The air's index of refraction.
    #[deku(cond = "!deku::reader.end()")]
    pub refrac: Option<f64>,
    /// The dew point, in degrees Celsius.
    #[doc = unit!("°C")]
    #[deku(cond = "!deku::reader.end()")]
    pub dewpt: Option<f64>,
    /// Precipitable water, in millimetres.
    #[doc = unit!("mm")]
    #[deku(cond = "!deku::reader.end()")]
    pub mmh2o: Option<f64>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 6: the map that the scan is part of.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Mapping {
    /// The scanning angle, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub scanang: Option<f64>,
    /// The first coordinate of the map's origin, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub xzero: Option<f64>,
    /// The second coordinate of the map's origin, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub yzero: Option<f64>,
    /// The step in x in arcseconds, or the rate in arcseconds a second.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub deltaxr: Option<f64>,
    /// The step in y in arcseconds, or the rate in arcseconds a second.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub deltayr: Option<f64>,
    /// The points in the grid.
    #[deku(cond = "!deku::reader.end()")]
    pub nopts: Option<f64>,
    /// The points along x.
    #[deku(cond = "!deku::reader.end()")]
    pub noxpts: Option<f64>,
    /// The points along y.
    #[deku(cond = "!deku::reader.end()")]
    pub noypts: Option<f64>,
    /// The first cell along x.
    #[deku(cond = "!deku::reader.end()")]
    pub xcell0: Option<f64>,
    /// The first cell along y.
    #[deku(cond = "!deku::reader.end()")]
    pub ycell0: Option<f64>,
    /// The grid's frame of reference.
    #[deku(cond = "!deku::reader.end()")]
    pub frame: Option<Word>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 7: how to understand the data.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct DataParameters {
    /// The beam's half width at half maximum, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub bfwhm: Option<f64>,
    /// The number of the off-source scan.
    #[deku(cond = "!deku::reader.end()")]
    pub offscan: Option<f64>,
    /// The value that marks a bad channel, unless it is 0.
    #[deku(cond = "!deku::reader.end()")]
    pub badchv: Option<f64>,
    /// The velocity correction, in kilometres per second.
    #[doc = unit!("km/s")]
    #[deku(cond = "!deku::reader.end()")]
    pub rvsys: Option<f64>,
    /// The source's velocity in the frame of `veldef`, in kilometres per second.
    #[doc = unit!("km/s")]
    #[deku(cond = "!deku::reader.end()")]
    pub velocity: Option<f64>,
    /// The velocity's convention and frame, such as `RADILSR`.
    #[deku(cond = "!deku::reader.end()")]
    pub veldef: Option<Word>,
    /// The method of calibration.
    #[deku(cond = "!deku::reader.end()")]
    pub typecal: Option<Word>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 8: the antenna's efficiencies.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Engineering {
    /// Aperture efficiency.
    #[deku(cond = "!deku::reader.end()")]
    pub appeff: Option<f64>,
    /// Beam efficiency.
    #[deku(cond = "!deku::reader.end()")]
    pub beameff: Option<f64>,
    /// Antenna gain.
    #[deku(cond = "!deku::reader.end()")]
    pub antgain: Option<f64>,
    /// Rear spillover and scattering efficiency.
    #[deku(cond = "!deku::reader.end()")]
    pub etal: Option<f64>,
    /// Forward spillover and scattering efficiency.
    #[deku(cond = "!deku::reader.end()")]
    pub etafss: Option<f64>,
    /// The words after the last known one.
    pub spare: Payload,
}
