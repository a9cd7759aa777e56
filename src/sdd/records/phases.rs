//! Header class 11, whose form `CL11TYPE` names.

use super::header_word::{Class, UNDEFINED, WORD, Word, undefined_class};
use crate::wire::ByteOrder;
use crate::wire::prelude::*;
use crate::wire::tree::{self, Choice, Node};

/// Class 11, in the form that `CL11TYPE` names.
#[derive(Clone, Debug, Choice!)]
#[non_exhaustive]
pub enum Phases {
    /// The words of any other form.
    Unknown(Payload),
    /// For `ORIG`, a blank or no `CL11TYPE` at all.
    Original(OriginalPhases),
    /// For `PROTO12M`.
    Tucson(Box<TucsonPhases>),
    /// For `PROTOHHT`.
    Hht(Box<HhtPhases>),
}

impl Phases {
    /// The variables that UniPOPS has room for. Any more words are spare.
    const ORIGINAL_VARIABLES: usize = 22;
    const TUCSON_VARIABLES: usize = 10;

    pub(super) fn read(cl11type: &str, class: Class) -> Self {
        match cl11type {
            "" | "ORIG" => {
                let (variables, spare) = variables(&class, 0, Self::ORIGINAL_VARIABLES);
                Self::Original(OriginalPhases { variables, spare })
            }
            // The second is the document's spelling.
            "PROTO12M" | "PROT012M" => {
                let numbers: TucsonPhases = class.fields();
                let (variables, spare) = variables(&class, numbers.size(), Self::TUCSON_VARIABLES);
                Self::Tucson(TucsonPhases { variables, spare, ..numbers }.into())
            }
            "PROTOHHT" => Self::Hht(class.read(|form: &mut HhtPhases| &mut form.spare).into()),
            _ => Self::Unknown(class.bytes),
        }
    }

    /// The same form at its full length, with nothing defined.
    pub(in crate::sdd) fn blanked(&self) -> Self {
        match self {
            Self::Unknown(_) => Self::Unknown(Payload::default()),
            Self::Original(_) => Self::Original(OriginalPhases {
                variables: vec![Variable { varval: UNDEFINED, ..Variable::default() }; Self::ORIGINAL_VARIABLES],
                spare: Payload::default(),
            }),
            Self::Tucson(_) => {
                let variable = TucsonVariable { varval: UNDEFINED, ..TucsonVariable::default() };
                Self::Tucson(
                    TucsonPhases { variables: vec![variable; Self::TUCSON_VARIABLES], ..undefined_class() }.into(),
                )
            }
            Self::Hht(_) => Self::Hht(HhtPhases { spare: Payload::zeros(5 * WORD), ..undefined_class() }.into()),
        }
    }

    /// Like [`Self::blanked`], cut or padded to `size` bytes, so that no other class moves.
    pub(in crate::sdd) fn blanked_in(&self, size: usize, order: ByteOrder) -> Self {
        let blank = tree::assemble(&self.blanked(), order).unwrap_or_default();
        let class = Class { bytes: Payload::concat([&blank, &Payload::zeros(size)]).take(0, size), order };
        match self {
            Self::Unknown(_) => Self::Unknown(class.bytes),
            Self::Original(_) => Self::read("ORIG", class),
            Self::Tucson(_) => Self::read("PROTO12M", class),
            Self::Hht(_) => Self::read("PROTOHHT", class),
        }
    }
}

/// The whole variables from byte `start` on, up to `most`, and the bytes after them.
fn variables<T: crate::wire::Record>(class: &Class, start: usize, most: usize) -> (Vec<T>, Payload) {
    let found: Vec<T> =
        (0..most).map_while(|index| T::read_if_present(&class.bytes, start + index * T::SIZE, class.order)).collect();
    let spare = class.bytes.slice(start + found.size()..);
    (found, spare)
}

/// Class 11 in its original form.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct OriginalPhases {
    /// The switching variables: as many as the class has room for, used or not.
    pub variables: Vec<Variable>,
    /// The words after the variables.
    pub spare: Payload,
}

/// A switching variable of the original form.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Variable {
    /// The variable's value.
    pub varval: f64,
    /// What the variable is.
    pub vardes: Word,
    /// The variable's state in each phase.
    pub phastb: Word,
}

/// Class 11 when `CL11TYPE` is `PROTO12M`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct TucsonPhases {
    /// The number of fast switching variables.
    #[deku(cond = "!deku::reader.end()")]
    pub noswvarf: Option<f64>,
    /// The slow cycles in a scan.
    #[deku(cond = "!deku::reader.end()")]
    pub numcyc: Option<f64>,
    /// The fast cycles in a scan.
    #[deku(cond = "!deku::reader.end()")]
    pub numcycf: Option<f64>,
    /// The phases in a fast cycle.
    #[deku(cond = "!deku::reader.end()")]
    pub nophasef: Option<f64>,
    /// The length of a fast cycle, in seconds.
    #[doc = unit!("s")]
    #[deku(cond = "!deku::reader.end()")]
    pub cyclenf: Option<f64>,
    /// The length of a fast phase, in seconds.
    #[doc = unit!("s")]
    #[deku(cond = "!deku::reader.end()")]
    pub samptimf: Option<f64>,
    /// The switching variables: as many as the class has room for, used or not.
    #[deku(skip)]
    pub variables: Vec<TucsonVariable>,
    /// The words after the variables.
    pub spare: Payload,
}

/// A switching variable of the `PROTO12M` form.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct TucsonVariable {
    /// The variable's value.
    pub varval: f64,
    /// What the variable is.
    pub vardes: Word,
    /// The variable's state in each phase.
    pub phastb: Text<32, b' '>,
}

/// Class 11 when `CL11TYPE` is `PROTOHHT`. Only its names are published, so the meanings are inferred.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct HhtPhases {
    /// The current disk.
    #[deku(cond = "!deku::reader.end()")]
    pub current_disk: Option<f64>,
    /// The bolometer's gain.
    #[deku(cond = "!deku::reader.end()")]
    pub bologain: Option<f64>,
    /// Where a spectral tip starts.
    #[deku(cond = "!deku::reader.end()")]
    pub sptip_start: Option<f64>,
    /// Where a spectral tip stops.
    #[deku(cond = "!deku::reader.end()")]
    pub sptip_stop: Option<f64>,
    /// The ramp before a scan.
    #[deku(cond = "!deku::reader.end()")]
    pub ramp_up: Option<f64>,
    /// The atmosphere's temperature in the signal band.
    #[deku(cond = "!deku::reader.end()")]
    pub tatms: Option<f64>,
    /// The atmosphere's opacity in the signal band.
    #[deku(cond = "!deku::reader.end()")]
    pub taus: Option<f64>,
    /// The atmosphere's opacity in the image band.
    #[deku(cond = "!deku::reader.end()")]
    pub taui: Option<f64>,
    /// The atmosphere's temperature in the image band.
    #[deku(cond = "!deku::reader.end()")]
    pub tatmi: Option<f64>,
    /// The chopper's temperature.
    #[deku(cond = "!deku::reader.end()")]
    pub tchop: Option<f64>,
    /// The cold load's temperature.
    #[deku(cond = "!deku::reader.end()")]
    pub tcold: Option<f64>,
    /// The image band's gain.
    #[deku(cond = "!deku::reader.end()")]
    pub gaini: Option<f64>,
    /// Three counts.
    #[deku(cond = "!deku::reader.end()")]
    pub count: Option<[f64; 3]>,
    /// The line's name.
    #[deku(cond = "!deku::reader.end()")]
    pub linename: Option<Text<16, b' '>>,
    /// The reference point for velocity.
    #[deku(cond = "!deku::reader.end()")]
    pub refpt_vel: Option<f64>,
    /// The humidity at the last tip.
    #[deku(cond = "!deku::reader.end()")]
    pub tip_humid: Option<f64>,
    /// A flag for the tip's reference.
    #[deku(cond = "!deku::reader.end()")]
    pub tip_ref_flag: Option<f64>,
    /// The refraction at 45 degrees.
    #[deku(cond = "!deku::reader.end()")]
    pub refract_45: Option<f64>,
    /// The refraction correction.
    #[deku(cond = "!deku::reader.end()")]
    pub ref_correct: Option<f64>,
    /// The beam's number.
    #[deku(cond = "!deku::reader.end()")]
    pub beam_num: Option<f64>,
    /// When the scan was written, in seconds since 1970.
    #[doc = unit!("s")]
    #[deku(cond = "!deku::reader.end()")]
    pub burn_time: Option<f64>,
    /// The parallactic angle.
    #[deku(cond = "!deku::reader.end()")]
    pub parallactic: Option<f64>,
    /// The offset in azimuth.
    #[deku(cond = "!deku::reader.end()")]
    pub az_offset: Option<f64>,
    /// The offset in elevation.
    #[deku(cond = "!deku::reader.end()")]
    pub el_offset: Option<f64>,
    /// The Y factor. This word and the next three were spare in 2012.
    #[deku(cond = "!deku::reader.end()")]
    pub yfactor: Option<f64>,
    /// The sideband rejection.
    #[deku(cond = "!deku::reader.end()")]
    pub rejection: Option<f64>,
    /// The nutator's temperature.
    #[deku(cond = "!deku::reader.end()")]
    pub nutator_temp: Option<f64>,
    /// The nutator's rate.
    #[deku(cond = "!deku::reader.end()")]
    pub nutate_rate: Option<f64>,
    /// The words after the last known one.
    pub spare: Payload,
}
