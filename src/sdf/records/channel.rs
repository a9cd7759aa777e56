//! The channel header, and the structures inside it.

use crate::error::Result;
use crate::sdf::records::codes::{Coupling, Flag, Weighting, WindowCorrection, WindowType};
use crate::trace::Direction;
use crate::wire::prelude::*;

/// `SDF_CHANNEL_HDR`: one input.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Channel {
    /// The type of the record, 14.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// An address in the memory of the writer, usually -1. It has no use.
    pub unique_record: i32,
    /// The channel's name, which alone says which input it is.
    #[doc(alias = "channelLabel")]
    pub label: Text<30>,
    /// The instrument or module that has the input.
    #[doc(alias = "moduleId")]
    pub module: Text<12>,
    /// The instrument's or module's serial number.
    #[doc(alias = "serialNum")]
    pub serial_number: Text<12>,
    /// The window, and its corrections.
    pub window: Window,
    /// The acoustic weighting.
    #[doc(alias = "weight")]
    pub weighting: Weighting,
    /// The trigger delay before revision 3, in seconds.
    #[doc = unit!("s")]
    #[doc(alias = "delayOld")]
    pub delay_old: f32,
    /// The input range, in dBV.
    #[doc = unit!("dBV")]
    pub range: f32,
    /// The direction of measurement.
    pub direction: Direction,
    /// The test point.
    #[doc(alias = "pointNum")]
    pub point: i16,
    /// The input coupling.
    pub coupling: Coupling,
    /// Whether the input overloaded.
    pub overloaded: Flag,
    /// The instrument's own unit, such as `V`.
    #[doc(alias = "intLabel")]
    pub internal_unit: Text<10>,
    /// The engineering unit.
    #[doc(alias = "engUnit")]
    pub unit: Unit,
    /// Internal units for each engineering unit. Stored values are divided by it.
    #[doc(alias = "int2engrUnit")]
    pub sensitivity: f32,
    /// The input impedance, in ohms.
    #[doc = unit!("ohm")]
    #[doc(alias = "inputImpedance")]
    pub impedance: f32,
    /// Bits: 1 tachometer, 2 reference, 4 clockwise, 8 demodulated. -99 is unknown. Revision 2.
    #[doc(alias = "channelAttribute")]
    #[deku(cond = "!deku::reader.end()")]
    pub attributes: Option<i16>,
    /// Whether the data is free of aliases. Revision 2.
    #[doc(alias = "aliasProtected")]
    #[deku(cond = "!deku::reader.end()")]
    pub alias_protected: Option<Flag>,
    /// Whether the input is digital. Revision 2.
    #[deku(cond = "!deku::reader.end()")]
    pub digital: Option<Flag>,
    /// One step of integer data, in volts. Revision 2.
    #[doc = unit!("V")]
    #[doc(alias = "channelScale")]
    #[deku(cond = "!deku::reader.end()")]
    pub scale: Option<f64>,
    /// The value of integer zero, in volts. Revision 2.
    #[doc = unit!("V")]
    #[doc(alias = "channelOffset")]
    #[deku(cond = "!deku::reader.end()")]
    pub offset: Option<f64>,
    /// The start of a gated sweep, in seconds. Revision 2.
    #[doc = unit!("s")]
    #[doc(alias = "gateBegin")]
    #[deku(cond = "!deku::reader.end()")]
    pub gate_begin: Option<f64>,
    /// The end of a gated sweep, in seconds. Revision 2.
    #[doc = unit!("s")]
    #[doc(alias = "gateEnd")]
    #[deku(cond = "!deku::reader.end()")]
    pub gate_end: Option<f64>,
    /// A delay that the user entered, in seconds. Only tachometer times use it. Revision 2.
    #[doc = unit!("s")]
    #[doc(alias = "userDelay")]
    #[deku(cond = "!deku::reader.end()")]
    pub user_delay: Option<f64>,
    /// From the trigger to the first sample, in seconds. It is added to a time axis. Revision 3.
    #[doc = unit!("s")]
    #[deku(cond = "!deku::reader.end()")]
    pub delay: Option<f64>,
    /// The carrier of demodulated data, in hertz. Revision 3.
    #[doc = unit!("Hz")]
    #[doc(alias = "carrierFreq")]
    #[deku(cond = "!deku::reader.end()")]
    pub carrier_frequency: Option<f64>,
    /// The input's number, from 0. Revision 3.
    #[doc(alias = "channelNumber")]
    #[deku(cond = "!deku::reader.end()")]
    pub number: Option<i16>,
    /// The module's number, from 0. Revision 3.
    #[doc(alias = "channelModule")]
    #[deku(cond = "!deku::reader.end()")]
    pub module_number: Option<i16>,
    /// The bytes of a longer record that follow the known fields.
    pub extra: Payload,
}

/// `SDF_WINDOW`: the window of a channel.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Window {
    /// The window's shape.
    #[doc(alias = "windowType")]
    pub kind: WindowType,
    /// The correction that the instrument has applied already.
    #[doc(alias = "windowCorrMode")]
    pub correction: WindowCorrection,
    /// The noise bandwidth, in lines. For a resolution filter, in hertz.
    #[doc(alias = "windowBandWidth")]
    pub bandwidth: f32,
    /// The decay of a force or response window, in seconds.
    #[doc = unit!("s")]
    #[doc(alias = "windowTimeConst")]
    pub time_constant: f32,
    /// The width of a force window, in seconds.
    #[doc = unit!("s")]
    #[doc(alias = "windowTrunc")]
    pub truncation: f32,
    /// The correction for noise.
    #[doc(alias = "wideBandCorr")]
    pub wide_band_factor: f32,
    /// The correction for a sine.
    #[doc(alias = "narrowBandCorr")]
    pub narrow_band_factor: f32,
}

/// `SDF_UNIT`: a unit, with twice the exponent of each dimension.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Unit {
    /// Its symbol.
    pub label: Text<10>,
    /// Its size in SI units. It is never applied to values.
    pub factor: f32,
    /// Twice the exponent of mass.
    pub mass: i8,
    /// Twice the exponent of length.
    pub length: i8,
    /// Twice the exponent of time.
    pub time: i8,
    /// Twice the exponent of current.
    pub current: i8,
    /// Twice the exponent of temperature.
    pub temperature: i8,
    /// Twice the exponent of luminous intensity.
    #[doc(alias = "luminal_intensity")]
    pub luminous_intensity: i8,
    /// Twice the exponent of amount of substance.
    pub mole: i8,
    /// Twice the exponent of angle.
    pub plane_angle: i8,
}

impl Unit {
    /// The unit with this symbol. Common ones get their factor and dimensions.
    ///
    /// # Errors
    /// The symbol is longer than 9 characters, or is not Windows-1252.
    pub fn new(label: &str) -> Result<Self> {
        use std::f32::consts::TAU;

        let (factor, [mass, length, time, current, plane_angle]) = match label {
            "V" => (1.0, [2, 4, -6, -2, 0]),
            "A" => (1.0, [0, 0, 0, 2, 0]),
            "s" => (1.0, [0, 0, 2, 0, 0]),
            "Hz" => (TAU, [0, 0, -2, 0, 2]),
            "rpm" => (TAU / 60.0, [0, 0, -2, 0, 2]),
            "m" => (1.0, [0, 2, 0, 0, 0]),
            "m/s" => (1.0, [0, 2, -2, 0, 0]),
            "m/s^2" => (1.0, [0, 2, -4, 0, 0]),
            "g" => (9.806_65, [0, 2, -4, 0, 0]),
            "N" => (1.0, [2, 2, -4, 0, 0]),
            "lbf" => (4.448_222, [2, 2, -4, 0, 0]),
            "Pa" => (1.0, [2, -2, -4, 0, 0]),
            _ => (1.0, [0; 5]),
        };
        Ok(Self {
            label: Text::named("unit", label)?,
            factor,
            mass,
            length,
            time,
            current,
            plane_angle,
            ..Self::default()
        })
    }

    /// The name and the value of each exponent's field.
    pub(crate) fn dimensions(&self) -> [(&'static str, i8); 8] {
        [
            ("mass", self.mass),
            ("length", self.length),
            ("time", self.time),
            ("current", self.current),
            ("temperature", self.temperature),
            ("luminous_intensity", self.luminous_intensity),
            ("mole", self.mole),
            ("plane_angle", self.plane_angle),
        ]
    }

    pub(crate) fn name(&self) -> String {
        self.label.to_string().trim().to_owned()
    }
}
