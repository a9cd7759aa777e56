//! Header classes 10, 12 and 13: the receiver channel, its axis, and what reduction made of it.

use super::header_word::Word;
use crate::wire::prelude::*;

/// Class 10: room for reduction programs.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct OpenParameters {
    /// Ten words of text. The Arizona Radio Observatory may store numbers in them.
    #[deku(cond = "!deku::reader.end()")]
    pub openpar: Option<[Word; 10]>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 12: the receiver channel and the x axis.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Receiver {
    /// The sky frequency at `refpt`, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub obsfreq: Option<f64>,
    /// The rest frequency, in megahertz. For continuum at the 12 m it is a scale factor.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub restfreq: Option<f64>,
    /// The step between channels, in megahertz. For continuum it is a scale factor or a flag.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub freqres: Option<f64>,
    /// The bandwidth, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub bw: Option<f64>,
    /// The receiver's temperature, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub trx: Option<f64>,
    /// The calibration temperature, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub tcal: Option<f64>,
    /// The system temperature on the source, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub stsys: Option<f64>,
    /// The system temperature on the reference, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub rtsys: Option<f64>,
    /// The source's temperature, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub tsource: Option<f64>,
    /// The rms of the mean, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub trms: Option<f64>,
    /// The reference channel, from 1. It may be a fraction.
    #[deku(cond = "!deku::reader.end()")]
    pub refpt: Option<f64>,
    /// The velocity at `refpt` in kilometres per second, or the position in degrees.
    #[doc = unit!("km/s")]
    #[deku(cond = "!deku::reader.end()")]
    pub x0: Option<f64>,
    /// The step between points, in the unit of `x0`.
    #[deku(cond = "!deku::reader.end()")]
    pub deltax: Option<f64>,
    /// The whole integration time, in seconds.
    #[doc = unit!("s")]
    #[deku(cond = "!deku::reader.end()")]
    pub inttime: Option<f64>,
    /// The points in one spectrum.
    #[deku(cond = "!deku::reader.end()")]
    pub noint: Option<f64>,
    /// The first point's number.
    #[deku(cond = "!deku::reader.end()")]
    pub spn: Option<f64>,
    /// The opacity of water vapour.
    #[deku(cond = "!deku::reader.end()")]
    pub tauh2o: Option<f64>,
    /// The temperature of the water vapour, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub th2o: Option<f64>,
    /// The opacity of oxygen.
    #[deku(cond = "!deku::reader.end()")]
    pub tauo2: Option<f64>,
    /// The temperature of the oxygen, in kelvins.
    #[doc = unit!("K")]
    #[doc(alias = "t02")]
    #[deku(cond = "!deku::reader.end()")]
    pub to2: Option<f64>,
    /// The polarisation.
    #[deku(cond = "!deku::reader.end()")]
    pub polariz: Option<Word>,
    /// The effective integration time, in seconds.
    #[doc = unit!("s")]
    #[deku(cond = "!deku::reader.end()")]
    pub effint: Option<f64>,
    /// More about the receiver.
    #[deku(cond = "!deku::reader.end()")]
    pub rx_info: Option<Text<16, b' '>>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 13: the results of reduction.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Reduction {
    /// The number of scans that were stacked.
    #[deku(cond = "!deku::reader.end()")]
    pub nostac: Option<f64>,
    /// The first scan of the stack.
    #[deku(cond = "!deku::reader.end()")]
    pub fscan: Option<f64>,
    /// The last scan of the stack.
    #[deku(cond = "!deku::reader.end()")]
    pub lscan: Option<f64>,
    /// The line's amplitude, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub lamp: Option<f64>,
    /// The line's width, in kilometres per second.
    #[doc = unit!("km/s")]
    #[deku(cond = "!deku::reader.end()")]
    pub lwid: Option<f64>,
    /// The line's integrated intensity, in kelvin kilometres per second.
    #[doc = unit!("K km/s")]
    #[deku(cond = "!deku::reader.end()")]
    pub ili: Option<f64>,
    /// The noise, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub rms: Option<f64>,
    /// The words after the last known one.
    pub spare: Payload,
}
