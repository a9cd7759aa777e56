//! Classes 9 and 11, whose forms depend on the telescope.

use super::words::{Class, Undefined, WORD, Word, Words, classes};
use crate::wire::prelude::*;
use crate::wire::tree::Choice;

/// Class 9, in the form that `TELESCOP` implies.
#[derive(Clone, Debug, Choice!)]
#[non_exhaustive]
pub enum Telescope {
    /// The words of any other telescope.
    Unknown(Payload),
    /// For a name that holds `12M` or starts with `ARO`.
    Tucson(Box<Tucson>),
    /// For a name that holds `43M` or `93M`.
    GreenBank(Box<GreenBank>),
}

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

impl Telescope {
    /// The words that UniPOPS reserves for either form.
    const WORDS: usize = 25;

    pub(super) fn read(telescop: &str, mut words: Words) -> Self {
        let name = telescop.to_ascii_uppercase();
        if name.contains("12M") || name.starts_with("ARO") {
            Self::Tucson(Tucson::read(words).into())
        } else if name.contains("43M") || name.contains("93M") {
            Self::GreenBank(GreenBank::read(words).into())
        } else {
            Self::Unknown(words.rest())
        }
    }

    /// The same form at its full length, with nothing defined.
    pub(super) fn blanked(&self) -> Self {
        match self {
            Self::Unknown(_) => Self::Unknown(Payload::zeros(Self::WORDS * WORD)),
            Self::Tucson(_) => Self::Tucson(Tucson::undefined().into()),
            Self::GreenBank(_) => {
                Self::GreenBank(GreenBank { spare: Payload::zeros(7 * WORD), ..GreenBank::undefined() }.into())
            }
        }
    }
}

impl Phases {
    /// The variables that UniPOPS has room for. Any more words are spare.
    const ORIGINAL_VARIABLES: usize = 22;
    const TUCSON_VARIABLES: usize = 10;

    pub(super) fn read(cl11type: &str, mut words: Words) -> Self {
        match cl11type {
            "" | "ORIG" => {
                Self::Original(OriginalPhases { variables: words.up_to(Self::ORIGINAL_VARIABLES), spare: words.rest() })
            }
            // The second is the document's spelling.
            "PROTO12M" | "PROT012M" => Self::Tucson(Box::new(TucsonPhases {
                noswvarf: words.take(),
                numcyc: words.take(),
                numcycf: words.take(),
                nophasef: words.take(),
                cyclenf: words.take(),
                samptimf: words.take(),
                variables: words.up_to(Self::TUCSON_VARIABLES),
                spare: words.rest(),
            })),
            "PROTOHHT" => Self::Hht(HhtPhases::read(words).into()),
            _ => Self::Unknown(words.rest()),
        }
    }

    /// The same form at its full length, with nothing defined.
    pub(super) fn blanked(&self) -> Self {
        let (varval, number) = (f64::undefined(), Some(f64::undefined()));
        match self {
            Self::Unknown(_) => Self::Unknown(Payload::default()),
            Self::Original(_) => Self::Original(OriginalPhases {
                variables: vec![Variable { varval, ..Variable::default() }; Self::ORIGINAL_VARIABLES],
                spare: Payload::default(),
            }),
            Self::Tucson(_) => Self::Tucson(Box::new(TucsonPhases {
                noswvarf: number,
                numcyc: number,
                numcycf: number,
                nophasef: number,
                cyclenf: number,
                samptimf: number,
                variables: vec![TucsonVariable { varval, ..TucsonVariable::default() }; Self::TUCSON_VARIABLES],
                spare: Payload::default(),
            })),
            Self::Hht(_) => Self::Hht(HhtPhases { spare: Payload::zeros(5 * WORD), ..HhtPhases::undefined() }.into()),
        }
    }
}

/// Class 11 in its original form.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct OriginalPhases {
    /// As many as the class has room for, used or not.
    pub variables: Vec<Variable>,
    /// The words after those.
    pub spare: Payload,
}

/// A switching variable of the original form.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Variable {
    /// Its value.
    pub varval: f64,
    /// What it is.
    pub vardes: Word,
    /// Its state in each phase.
    pub phastb: Word,
}

/// Class 11 when `CL11TYPE` is `PROTO12M`.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct TucsonPhases {
    /// The number of fast switching variables.
    pub noswvarf: Option<f64>,
    /// The slow cycles in a scan.
    pub numcyc: Option<f64>,
    /// The fast cycles in a scan.
    pub numcycf: Option<f64>,
    /// The phases in a fast cycle.
    pub nophasef: Option<f64>,
    /// The length of a fast cycle, in seconds.
    pub cyclenf: Option<f64>,
    /// The length of a fast phase, in seconds.
    pub samptimf: Option<f64>,
    /// As many as the class has room for, used or not.
    pub variables: Vec<TucsonVariable>,
    /// The words after those.
    pub spare: Payload,
}

/// A switching variable of the `PROTO12M` form.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct TucsonVariable {
    /// Its value.
    pub varval: f64,
    /// What it is.
    pub vardes: Word,
    /// Its state in each phase.
    pub phastb: Text<32, b' '>,
}

classes! {
    /// Class 9 at the 12 m telescope and the Submillimeter Telescope.
    pub struct Tucson {
        /// The synthesiser's frequency, in MHz.
        synfreq: f64,
        /// The local oscillator's factor.
        lofact: f64,
        /// Its harmonic.
        harmonic: f64,
        /// Its intermediate frequency, in MHz.
        loif: f64,
        /// The first intermediate frequency, in MHz.
        firstif: f64,
        /// The reference's offset in azimuth, in arcseconds.
        razoff: f64,
        /// The reference's offset in elevation, in arcseconds.
        reloff: f64,
        /// The beam throw, in arcseconds.
        bmthrow: f64,
        /// The beam's orientation, in degrees.
        bmorent: f64,
        /// The baseline's offset, in kelvins.
        baseoff: f64,
        /// The pointing tolerance, in arcseconds.
        obstol: f64,
        /// 2 for the upper sideband, 3 for the lower.
        sideband: f64,
        /// The wavelength, in millimetres.
        wl: f64,
        /// The number of the gain scan.
        gains: f64,
        /// The offsets of the plus beam, in arcseconds.
        pbeam: [f64; 2],
        /// The offsets of the minus beam, in arcseconds.
        mbeam: [f64; 2],
        /// Offsets in right ascension and declination, in arcseconds.
        sroff: [f64; 4],
        /// The signal's offset in frequency switching, in MHz.
        foffsig: f64,
        /// The first reference's offset, in MHz.
        foffref1: f64,
        /// The second reference's offset, in MHz.
        foffref2: f64,
    }

    /// Class 9 at Green Bank. Frequencies are in MHz.
    pub struct GreenBank {
        /// Local oscillator 1.
        l1: f64,
        /// Its first switched frequency.
        l1f1: f64,
        /// Its second switched frequency.
        l1f2: f64,
        /// Local oscillator 2.
        l2: f64,
        /// Its first switched frequency.
        l2f1: f64,
        /// Its second switched frequency.
        l2f2: f64,
        /// Local oscillator A.
        la: f64,
        /// Local oscillator B.
        lb: f64,
        /// Local oscillator C.
        lc: f64,
        /// Local oscillator D.
        ld: f64,
        /// The level correction, in volts.
        levcorr: f64,
        /// Pointing adjustments, in arcminutes.
        ptfudge: [f64; 2],
        /// The angle rho, in degrees.
        rho: f64,
        /// The angle theta, in degrees.
        theta: f64,
        /// The formula for the centre frequency.
        cfform: Text<24, b' '>,
    }

    /// Class 11 when `CL11TYPE` is `PROTOHHT`. Only its names are published, so the meanings are inferred.
    pub struct HhtPhases {
        /// The current disk.
        current_disk: f64,
        /// The bolometer's gain.
        bologain: f64,
        /// Where a spectral tip starts.
        sptip_start: f64,
        /// Where it stops.
        sptip_stop: f64,
        /// The ramp before a scan.
        ramp_up: f64,
        /// The atmosphere's temperature in the signal band.
        tatms: f64,
        /// Its opacity in the signal band.
        taus: f64,
        /// Its opacity in the image band.
        taui: f64,
        /// Its temperature in the image band.
        tatmi: f64,
        /// The chopper's temperature.
        tchop: f64,
        /// The cold load's temperature.
        tcold: f64,
        /// The image band's gain.
        gaini: f64,
        /// Three counts.
        count: [f64; 3],
        /// The line's name.
        linename: Text<16, b' '>,
        /// The reference point for velocity.
        refpt_vel: f64,
        /// The humidity at the last tip.
        tip_humid: f64,
        /// A flag for the tip's reference.
        tip_ref_flag: f64,
        /// The refraction at 45 degrees.
        refract_45: f64,
        /// The refraction correction.
        ref_correct: f64,
        /// The beam's number.
        beam_num: f64,
        /// When the scan was written, in Unix time.
        burn_time: f64,
        /// The parallactic angle.
        parallactic: f64,
        /// The offset in azimuth.
        az_offset: f64,
        /// The offset in elevation.
        el_offset: f64,
        /// The Y factor. This word and the next three were spare in 2012.
        yfactor: f64,
        /// The sideband rejection.
        rejection: f64,
        /// The nutator's temperature.
        nutator_temp: f64,
        /// The nutator's rate.
        nutate_rate: f64,
    }
}
