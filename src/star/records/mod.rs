//! The headers, as they lie in the file.

pub(super) mod codes;
mod date;

use self::codes::{Coupling, DataType, Flag, MiscDomain, MiscScaling, Side, Unit, Window, Zoom};
use crate::error::{Error, Result};
use crate::trace::{Direction, Location};
use crate::wire::prelude::*;

/// The general purpose header, at byte 0.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Header {
    /// The data base revision, 2832.
    #[doc(alias = "revcode")]
    pub revision: i16,
    /// The size of this header, 16.
    #[doc(alias = "headerlen")]
    pub size: i16,
    /// Counts that only other tables use: `entries`, `pline`, `sentries`, `spline`, `tentries`, `tpline`.
    pub unused: [i16; 6],
}

impl Header {
    pub(crate) const STANDARD: Self = Self { revision: 2832, size: 16, unused: [0; 6] };
}

/// What was measured, at byte 16. The vendor calls it `datablockid`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Measurement {
    /// What the lines are.
    #[doc(alias = "datatype")]
    pub data_type: DataType,
    /// Describes the lines only when `data_type` is unspecified.
    #[doc(alias = "misctype")]
    pub misc_type: MiscType,
    /// The number of lines, at most 32000.
    #[doc(alias = "noelements")]
    pub line_count: i16,
    /// An overall factor, which must be 1. The lines are calibrated already.
    #[doc(alias = "msmcalval")]
    pub calibration: f32,
    /// The name of the calibration file.
    #[doc(alias = "caltrace")]
    pub calibration_file: Text<16>,
    /// The measurement's name.
    #[doc(alias = "measid")]
    pub title: Text<128>,
    /// Labels for a plot.
    #[doc(alias = "userlabel")]
    pub user_label: Text<120>,
    /// A label for the x axis.
    #[doc(alias = "xlabel")]
    pub x_label: Text<16>,
    /// A label for the y axis.
    #[doc(alias = "ylabel")]
    pub y_label: Text<16>,
    /// The date, in no fixed form.
    #[doc(alias = "msmdate")]
    pub date: Text<16>,
    /// The time of day, in no fixed form.
    #[doc(alias = "msmtime")]
    pub time: Text<16>,
    /// The analyzer's name.
    #[doc(alias = "analyzerid")]
    pub analyzer: Text<24>,
    /// The number of averages.
    #[doc(alias = "noave")]
    pub averages: i16,
    /// The window.
    #[doc(alias = "windowtype")]
    pub window: Window,
    /// The name of a user's window.
    #[doc(alias = "miscwindow")]
    pub window_name: Text<16>,
    /// The window's noise bandwidth, taken to be in lines, or an exponential window's decay time.
    #[doc(alias = "wdwvalue")]
    pub window_value: f32,
    /// The distance between two microphones.
    #[doc(alias = "spacing")]
    pub microphone_spacing: f32,
    /// The number of an intensity surface.
    pub surface: i16,
    /// The lowest real part.
    #[doc(alias = "minreal")]
    pub min_real: f32,
    /// The highest real part.
    #[doc(alias = "maxreal")]
    pub max_real: f32,
    /// The lowest imaginary part.
    #[doc(alias = "minimag")]
    pub min_imaginary: f32,
    /// The highest imaginary part.
    #[doc(alias = "maximag")]
    pub max_imaginary: f32,
    /// The highest magnitude.
    #[doc(alias = "maxmag")]
    pub max_magnitude: f32,
    /// Whether the five fields above are valid.
    #[doc(alias = "mmdefined")]
    pub extremes_defined: Flag,
    /// The microphone pair of a calibration, 1 to 3.
    #[doc(alias = "micpair")]
    pub microphone_pair: u8,
    /// Peak or rms, and the channel of an auto spectrum.
    #[doc(alias = "ispeak")]
    pub peak_type: PeakType,
    /// The amplitude of the excitation.
    #[doc(alias = "encamp")]
    pub excitation_amplitude: f32,
}

/// The description of unspecified data: a 16-bit word.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Bits!)]
#[deku(endian = "big", ctx = "_: MsbFirst")]
#[non_exhaustive]
pub struct MiscType {
    /// Bits 6 to 15, which are not used.
    #[deku(bits = 10)]
    pub reserved: u16,
    /// Bits 3 to 5: how the values are scaled.
    #[deku(bits = 3)]
    pub scaling: MiscScaling,
    /// Bit 2: whether the values are complex.
    #[deku(bits = 1)]
    pub complex: bool,
    /// Bits 0 and 1: what x measures.
    #[deku(bits = 2)]
    pub domain: MiscDomain,
}

/// Peak or rms, and the channel of an auto spectrum: one byte.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Bits!)]
#[deku(endian = "big", ctx = "_: MsbFirst")]
#[non_exhaustive]
pub struct PeakType {
    /// Bits 3 to 7, which are not used.
    #[deku(bits = 5)]
    pub reserved: u8,
    /// Bits 1 and 2: the analyzer channel of an auto spectrum.
    #[deku(bits = 2)]
    pub side: Side,
    /// Bit 0: set for peak, clear for rms.
    #[deku(bits = 1)]
    pub peak: bool,
}

/// The x axis, at byte 436. The vendor calls it `xaxisrange`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct AxisRange {
    /// The first x, in hertz or seconds. On an octave axis, the lowest valid band.
    #[doc(alias = "xlow")]
    pub start: f32,
    /// The distance between lines, in hertz or seconds. An octave axis ignores it.
    #[doc(alias = "deltax")]
    pub step: f32,
    /// The last x, in hertz or seconds. Only an octave axis relies on it, for the highest valid band.
    #[doc(alias = "xhigh")]
    pub end: f32,
    /// The centre frequency of a zoom or a delay, in hertz or seconds.
    #[doc(alias = "xoffset")]
    pub offset: f32,
    /// The kind of axis.
    pub zoom: Zoom,
    /// A code that depends on the analyzer.
    #[doc(alias = "code")]
    pub analyzer_code: i16,
}

/// One channel, at byte 456 or 554.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Channel {
    /// Ten times the point, plus the direction; negated for a reversed one. See [`Self::location`].
    #[doc(alias = "point")]
    pub location_code: i16,
    /// The transducer's unit.
    #[doc(alias = "units")]
    pub unit: Unit,
    /// The name of a user's unit.
    #[doc(alias = "unitslbl")]
    pub unit_label: Text<8>,
    /// The transducer's name.
    #[doc(alias = "xdcrid")]
    pub transducer: Text<24>,
    /// The transducer's factor, 1.
    #[doc(alias = "calfactor")]
    pub calibration: f32,
    /// The amplifier's name.
    #[doc(alias = "chnid")]
    pub amplifier: Text<24>,
    /// The amplifier's gain.
    pub gain: f32,
    /// In a calibration, the factor from measured to corrected values.
    #[doc(alias = "calcf")]
    pub correction: f32,
    /// In a calibration, its frequency, in hertz.
    #[doc = unit!("Hz")]
    #[doc(alias = "calfreq")]
    pub correction_frequency: f32,
    /// In a calibration, `correction` in decibels.
    #[doc = unit!("dB")]
    #[doc(alias = "calcfdb")]
    pub correction_db: f32,
    /// Not used.
    #[doc(alias = "notused")]
    pub reserved: Reserved<12>,
    /// The input range.
    pub range: f32,
    /// The input coupling.
    pub coupling: Coupling,
}

impl Channel {
    /// The highest point that a file name can hold.
    pub(crate) const LAST_POINT: u32 = 3000;

    /// The point and direction.
    pub fn location(&self) -> Location {
        Location {
            point: u32::from(self.location_code.unsigned_abs() / 10),
            direction: Direction(self.location_code % 10),
        }
    }

    /// Sets the point and direction.
    ///
    /// # Errors
    /// STAR has points up to 3000 and directions up to 9.
    pub fn set_location(&mut self, Location { point, direction }: Location) -> Result<()> {
        if point > Self::LAST_POINT || direction.name().is_none() {
            let reason =
                format!("point {point} in direction {direction} is beyond STAR's 3000 points and 9 directions");
            return Err(Error::refused("location", reason));
        }
        self.location_code = point as i16 * if direction.0 < 0 { -10 } else { 10 } + direction.0;
        Ok(())
    }

    /// Sets the unit by its code, or as a user's unit if STAR lacks it.
    pub(crate) fn set_unit(&mut self, unit: &str) -> Result<()> {
        self.unit = Unit::from_label(unit);
        self.unit_label = Text::named("unit", self.unit.label().unwrap_or(unit))?;
        Ok(())
    }

    pub(crate) fn unit_name(&self) -> String {
        self.unit.label().map_or_else(|| self.unit_label.to_string(), str::to_owned)
    }
}
