//! Building one scan.

use crate::error::{Error, Result};
use crate::sdd::records::{
    Coordinates, DataKind, Mode, OTF_ARRAYS, ObservingMode, Scan, ScanNumber, UNDEFINED, defined, undefined_class,
};
use crate::sdd::trace::MEGAHERTZ;
use crate::trace::Timestamp;
use crate::wire::{ByteOrder, Calibration, Code, Real};

/// The speed of light, in km/s.
pub(super) const LIGHT: f64 = 299_792.458;

/// Builds a scan with all 13 classes at their full length. Words that are not set are undefined.
///
/// ```
/// use labfmt::sdd::{Coordinates, Mode, ScanBuilder};
///
/// let scan = ScanBuilder::line(Mode::FS)
///     .title("W51")
///     .position(Coordinates::GALACTIC, 49.5, -0.4)
///     .axis(115.25e9, 250e3)
///     .rest_frequency(115.271_204e9)
///     .keyword("TELESCOP", "NRAO 12M")
///     .keyword("SIDEBAND", 2)
///     .values(&[0.0, 12.5, 0.25])
///     .build()?;
/// assert_eq!((scan.receiver.noint, scan.receiver.bw), (Some(3.0), Some(0.75)));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ScanBuilder {
    mode: ObservingMode,
    number: ScanNumber,
    date: Timestamp,
    position: Option<(Coordinates, f64, f64)>,
    axis: Option<(f64, f64)>,
    keywords: Vec<(String, String)>,
    values: Vec<f64>,
    spectra: usize,
    otf: Option<Vec<[f32; 5]>>,
}

impl ScanBuilder {
    fn new(kind: DataKind, code: Mode) -> Self {
        Self {
            mode: ObservingMode { kind, code },
            number: ScanNumber { scan: 1, feed: 1 },
            date: Timestamp::DEFAULT,
            position: None,
            axis: None,
            keywords: Vec::new(),
            values: Vec::new(),
            spectra: 1,
            otf: None,
        }
    }

    /// A spectrum, in kelvins.
    pub fn line(mode: Mode) -> Self {
        Self::new(DataKind::LINE, mode)
    }

    /// A series of continuum samples.
    pub fn continuum(mode: Mode) -> Self {
        Self::new(DataKind::CONT, mode)
    }

    /// The scan and feed. The default is 1.01.
    pub fn number(mut self, number: ScanNumber) -> Self {
        self.number = number;
        self
    }

    /// The source's name, of up to 16 characters.
    pub fn title(self, source: &str) -> Self {
        self.keyword("OBJECT", source)
    }

    /// When it was observed, in UT.
    pub fn date(mut self, date: Timestamp) -> Self {
        self.date = date;
        self
    }

    /// Where the source is, in degrees.
    pub fn position(mut self, system: Coordinates, horizontal: f64, vertical: f64) -> Self {
        self.position = Some((system, horizontal, vertical));
        self
    }

    /// The first x and the step: sky frequency in hertz for a line, and seconds for continuum.
    pub fn axis(mut self, start: f64, step: f64) -> Self {
        self.axis = Some((start, step));
        self
    }

    /// The line's rest frequency, in hertz. With an [`axis`](Self::axis) it gives the velocity
    /// axis too, by the radio convention in the observer's frame.
    pub fn rest_frequency(self, hertz: f64) -> Self {
        self.keyword("RESTFREQ", hertz / MEGAHERTZ)
    }

    /// Any header word, named as for [`Scan::keyword`]. It overrides what the other methods set.
    ///
    /// `TELESCOP` and `CL11TYPE` decide which words classes 9 and 11 have.
    pub fn keyword(mut self, name: &str, value: impl ToString) -> Self {
        self.keywords.push((name.trim().to_ascii_uppercase(), value.to_string()));
        self
    }

    /// The data. NaN is stored as undefined.
    pub fn values<T: Real>(mut self, values: &[T]) -> Self {
        self.values = values
            .iter()
            .map(|value| value.double())
            .map(|value| if value.is_nan() { UNDEFINED } else { value })
            .collect();
        self
    }

    /// The data as a converter's codes. SDD stores their values, as `f32`.
    pub fn codes<T: Code>(self, codes: &[T], calibration: Calibration) -> Self {
        Self { values: codes.iter().map(|&code| calibration.apply(code.into())).collect(), ..self }
    }

    /// Divides the values into equal spectra, for a polariser mode, whose name ends in `PZ`.
    pub fn spectra(mut self, count: usize) -> Self {
        self.spectra = count;
        self
    }

    /// Divides the values into the spectra of a [`Mode::OTF`] row. Each has its UT in milliseconds,
    /// its offsets in right ascension and declination, its azimuth and its elevation, in degrees.
    pub fn otf_row(mut self, pointings: &[[f32; 5]]) -> Self {
        self.spectra = pointings.len();
        self.otf = Some(pointings.to_vec());
        self
    }

    /// The scan, with its preamble and lengths computed.
    ///
    /// # Errors
    /// There are no values, or they do not divide as the mode needs; or a keyword is unknown or its value does not fit.
    pub fn build(mut self) -> Result<Scan> {
        let count = self.values.len();
        let spectra = self.spectra;
        if count == 0 {
            return Err(Error::refused("values", "there are none"));
        }
        if !count.is_multiple_of(spectra) {
            return Err(Error::refused("values", format!("{count} do not make {spectra} equal spectra")));
        }
        let mut scan = self.header(count / spectra)?;
        for array in 0..OTF_ARRAYS.len() {
            self.values.extend(self.otf.iter().flatten().map(|pointing| f64::from(pointing[array])));
        }
        scan.set_data(scan.codec().to_bytes(&self.values)?.into(), count / spectra);
        let stored = scan.division();
        if (stored.spectra, stored.is_otf) != (spectra, self.otf.is_some()) {
            let reason = "several spectra need a mode that ends in PZ, and an on-the-fly row needs LINEOTF";
            return Err(Error::refused("OBSMODE", reason));
        }
        Ok(scan)
    }

    /// A big-endian scan without data, for spectra of `points`.
    pub(in crate::sdd) fn header(&self, points: usize) -> Result<Scan> {
        let mut scan = blank();
        let (forms, others): (Vec<_>, Vec<_>) =
            self.keywords.iter().partition(|(name, _)| matches!(name.as_str(), "TELESCOP" | "CL11TYPE"));
        forms.into_iter().try_for_each(|(name, value)| scan.set_keyword(name, value))?;
        scan.reinterpret();
        scan.telescope = scan.telescope.blanked();
        scan.phases = scan.phases.blanked();
        self.describe(&mut scan)?;
        if let Some((start, step)) = self.axis {
            set_axis(&mut scan, start, step, points)?;
        }
        if self.otf.is_some() {
            scan.basic.norecord = Some(self.spectra as f64);
        }
        for (name, value) in others {
            if name == "NOINT" {
                return Err(Error::refused(name, "it is computed, so it cannot be set"));
            }
            scan.set_keyword(name, value)?;
        }
        if self.axis.is_some() && !self.keywords.iter().any(|(name, _)| matches!(name.as_str(), "X0" | "DELTAX")) {
            derive_velocities(&mut scan);
        }
        scan.lay_out()?;
        Ok(scan)
    }

    fn describe(&self, scan: &mut Scan) -> Result<()> {
        if self.number.scan == 0 || self.number.feed > 99 {
            return Err(Error::refused("number", "a scan counts from 1, and a feed goes up to 99"));
        }
        if self.mode.code.name().is_none() {
            return Err(Error::refused("mode", format!("{} is not a known code", self.mode.code)));
        }
        scan.basic.scan = Some(self.number.stored());
        scan.basic.obsmode = Some(self.mode.to_string().parse()?);
        scan.basic.precis = Some("R*4".parse()?);
        [scan.observing.utdate, scan.observing.ut] = Scan::date_words(self.date)?.map(Some);
        if let Some((system, horizontal, vertical)) = self.position {
            let name = system.keyword().ok_or_else(|| Error::refused("position", format!("{system} is no system")))?;
            scan.positions.coordcd = Some(name.parse()?);
            scan.positions.xsource = Some(horizontal);
            scan.positions.ysource = Some(vertical);
        }
        Ok(())
    }
}

/// The header that UniPOPS starts from, without classes 9 and 11.
fn blank() -> Scan {
    let mut scan = Scan {
        byte_order: ByteOrder::Big,
        basic: undefined_class(),
        pointing: undefined_class(),
        observing: undefined_class(),
        positions: undefined_class(),
        environment: undefined_class(),
        mapping: undefined_class(),
        data_parameters: undefined_class(),
        engineering: undefined_class(),
        open_parameters: undefined_class(),
        receiver: undefined_class(),
        reduction: undefined_class(),
        ..Scan::default()
    };
    let Scan { basic, observing, receiver, reduction, .. } = &mut scan;
    [basic.recordid, observing.phaseid, receiver.refpt, receiver.x0, receiver.deltax, reduction.nostac] =
        [Some(0.0); 6];
    receiver.spn = Some(1.0);
    scan
}

fn set_axis(scan: &mut Scan, start: f64, step: f64, points: usize) -> Result<()> {
    if !(start.is_finite() && step.is_finite()) || step == 0.0 || scan.is_continuum() && step < 0.0 {
        return Err(Error::refused("axis", format!("x from {start:?} in steps of {step:?} is no axis for this scan")));
    }
    scan.receiver.refpt = Some(1.0);
    if scan.is_continuum() {
        scan.observing.samprat = Some(step);
        scan.receiver.x0 = Some(start);
        scan.receiver.deltax = Some(step);
    } else {
        scan.receiver.obsfreq = Some(start / MEGAHERTZ);
        scan.receiver.freqres = Some(step / MEGAHERTZ);
        scan.receiver.bw = Some(step.abs() * points as f64 / MEGAHERTZ);
    }
    Ok(())
}

fn derive_velocities(scan: &mut Scan) {
    let words = [scan.receiver.restfreq, scan.receiver.obsfreq, scan.receiver.freqres].map(defined);
    if let [Some(rest), Some(sky), Some(step)] = words
        && rest > 0.0
        && !scan.is_continuum()
    {
        scan.receiver.x0 = Some(LIGHT * (1.0 - sky / rest));
        scan.receiver.deltax = Some(-LIGHT * step / rest);
    }
}
