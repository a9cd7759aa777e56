//! Header class 9, whose form depends on the telescope.

use super::header_word::{Class, WORD, undefined_class};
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

impl Telescope {
    /// The words that UniPOPS reserves for either form.
    const WORDS: usize = 25;

    pub(super) fn read(telescop: &str, class: Class) -> Self {
        let name = telescop.to_ascii_uppercase();
        if name.contains("12M") || name.starts_with("ARO") {
            Self::Tucson(class.read(|form: &mut Tucson| &mut form.spare).into())
        } else if name.contains("43M") || name.contains("93M") {
            Self::GreenBank(class.read(|form: &mut GreenBank| &mut form.spare).into())
        } else {
            Self::Unknown(class.bytes)
        }
    }

    /// The same form at its full length, with nothing defined.
    pub(in crate::sdd) fn blanked(&self) -> Self {
        match self {
            Self::Unknown(_) => Self::Unknown(Payload::zeros(Self::WORDS * WORD)),
            Self::Tucson(_) => Self::Tucson(Box::new(undefined_class())),
            Self::GreenBank(_) => {
                Self::GreenBank(GreenBank { spare: Payload::zeros(7 * WORD), ..undefined_class() }.into())
            }
        }
    }
}

/// Class 9 at the 12 m telescope and the Submillimeter Telescope.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Tucson {
    /// The synthesiser's frequency, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub synfreq: Option<f64>,
    /// The local oscillator's factor.
    #[deku(cond = "!deku::reader.end()")]
    pub lofact: Option<f64>,
    /// The local oscillator's harmonic.
    #[deku(cond = "!deku::reader.end()")]
    pub harmonic: Option<f64>,
    /// The local oscillator's intermediate frequency, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub loif: Option<f64>,
    /// The first intermediate frequency, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub firstif: Option<f64>,
    /// The reference's offset in azimuth, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub razoff: Option<f64>,
    /// The reference's offset in elevation, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub reloff: Option<f64>,
    /// The beam throw, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub bmthrow: Option<f64>,
    /// The beam's orientation, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub bmorent: Option<f64>,
    /// The baseline's offset, in kelvins.
    #[doc = unit!("K")]
    #[deku(cond = "!deku::reader.end()")]
    pub baseoff: Option<f64>,
    /// The pointing tolerance, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub obstol: Option<f64>,
    /// 2 for the upper sideband, 3 for the lower.
    #[deku(cond = "!deku::reader.end()")]
    pub sideband: Option<f64>,
    /// The wavelength, in millimetres.
    #[doc = unit!("mm")]
    #[deku(cond = "!deku::reader.end()")]
    pub wl: Option<f64>,
    /// The number of the gain scan.
    #[deku(cond = "!deku::reader.end()")]
    pub gains: Option<f64>,
    /// The offsets of the plus beam, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub pbeam: Option<[f64; 2]>,
    /// The offsets of the minus beam, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub mbeam: Option<[f64; 2]>,
    /// Offsets in right ascension and declination, in arcseconds.
    #[doc = unit!("arcsec")]
    #[deku(cond = "!deku::reader.end()")]
    pub sroff: Option<[f64; 4]>,
    /// The signal's offset in frequency switching, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub foffsig: Option<f64>,
    /// The first reference's offset, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub foffref1: Option<f64>,
    /// The second reference's offset, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub foffref2: Option<f64>,
    /// The words after the last known one.
    pub spare: Payload,
}

/// Class 9 at Green Bank.
///
/// A field is `None` where the class ends before it. An undefined number is infinite.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct GreenBank {
    /// The frequency of local oscillator 1, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub l1: Option<f64>,
    /// The first switched frequency of local oscillator 1, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub l1f1: Option<f64>,
    /// The second switched frequency of local oscillator 1, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub l1f2: Option<f64>,
    /// The frequency of local oscillator 2, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub l2: Option<f64>,
    /// The first switched frequency of local oscillator 2, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub l2f1: Option<f64>,
    /// The second switched frequency of local oscillator 2, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub l2f2: Option<f64>,
    /// The frequency of local oscillator A, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub la: Option<f64>,
    /// The frequency of local oscillator B, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub lb: Option<f64>,
    /// The frequency of local oscillator C, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub lc: Option<f64>,
    /// The frequency of local oscillator D, in megahertz.
    #[doc = unit!("MHz")]
    #[deku(cond = "!deku::reader.end()")]
    pub ld: Option<f64>,
    /// The level correction, in volts.
    #[doc = unit!("V")]
    #[deku(cond = "!deku::reader.end()")]
    pub levcorr: Option<f64>,
    /// Pointing adjustments, in arcminutes.
    #[doc = unit!("arcmin")]
    #[deku(cond = "!deku::reader.end()")]
    pub ptfudge: Option<[f64; 2]>,
    /// The angle rho, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub rho: Option<f64>,
    /// The angle theta, in degrees.
    #[doc = unit!("deg")]
    #[deku(cond = "!deku::reader.end()")]
    pub theta: Option<f64>,
    /// The formula for the centre frequency.
    #[deku(cond = "!deku::reader.end()")]
    pub cfform: Option<Text<24, b' '>>,
    /// The words after the last known one.
    pub spare: Payload,
}
