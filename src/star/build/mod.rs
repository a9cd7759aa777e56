//! Building a valid file.

pub(super) mod import;

use num_complex::Complex;

use crate::error::{Error, Result};
use crate::model::validated;
use crate::star::{Channel, DataType, File, Header, MiscType, Side, Window, Zoom, trace};
use crate::trace::{Axis, Domain, Location, Timestamp, Trace};
use crate::wire::{Calibration, Code, Sample, Text};

/// Builds a measurement of any data type. Mistakes are reported by [`build`](Self::build).
///
/// ```
/// use labfmt::star::{Builder, Side};
///
/// let power = Builder::auto_spectrum("3Z".parse()?, Side::B)
///     .title("Gearbox, run 7")
///     .response_unit("g")
///     .axis(0.0, 0.25)
///     .lines(&[0.5, 8.0, 0.25])
///     .build()?;
/// assert_eq!(power.file_name()?, "003ZB.APS");
/// assert!(power.check().is_empty());
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    file: File,
    response: (Location, String),
    reference: (Location, String),
    title: String,
    date: Option<Timestamp>,
    lines: Vec<Complex<f64>>,
}

impl Builder {
    /// A measurement of any type, with x counting from 0 in steps of 1.
    pub fn new(data_type: DataType) -> Self {
        let channel = Channel { calibration: 1.0, gain: 1.0, ..Channel::default() };
        let mut file = File { header: Header::STANDARD, channels: [channel.clone(), channel], ..File::default() };
        let measurement = &mut file.measurement;
        measurement.data_type = data_type;
        measurement.calibration = 1.0;
        measurement.averages = 1;
        measurement.window = Window::RECTANGULAR;
        measurement.microphone_pair = (data_type == DataType::CALIBRATION).into();
        measurement.peak_type.side = if data_type == DataType::AUTO_SPECTRUM { Side::A } else { Side::NONE };
        file.axis.step = 1.0;
        let (response, reference) = Default::default();
        Self { file, response, reference, title: String::new(), date: None, lines: Vec::new() }
    }

    /// The `response` divided by the `excitation`.
    pub fn frequency_response(excitation: Location, response: Location) -> Self {
        Self::new(DataType::FREQUENCY_RESPONSE).reference(excitation).response(response)
    }

    /// A waveform.
    pub fn time(location: Location) -> Self {
        Self::new(DataType::TIME).response(location)
    }

    /// The power spectrum of the analyzer's channel A or B.
    pub fn auto_spectrum(location: Location, side: Side) -> Self {
        let mut builder = Self::new(DataType::AUTO_SPECTRUM).response(location);
        builder.file.measurement.peak_type.side = side;
        builder
    }

    /// The calibration of microphone `pair` 1, 2 or 3. Its lines are normalised to magnitude 1.
    pub fn calibration(pair: u8) -> Self {
        let mut builder = Self::new(DataType::CALIBRATION);
        builder.file.measurement.microphone_pair = pair;
        builder
    }

    /// Data of no standard type, described by `misc_type`.
    pub fn unspecified(misc_type: MiscType) -> Self {
        let mut builder = Self::new(DataType::UNSPECIFIED);
        builder.file.measurement.misc_type = misc_type;
        builder
    }

    /// Where the response, or the only channel, was measured.
    pub fn response(mut self, location: Location) -> Self {
        self.response.0 = location;
        self
    }

    /// Where the excitation was, for a function of two channels.
    pub fn reference(mut self, location: Location) -> Self {
        self.reference.0 = location;
        self
    }

    /// The response's unit, such as `g` or `m/s^2`. One that STAR lacks is stored as a user's unit.
    pub fn response_unit(mut self, unit: &str) -> Self {
        unit.clone_into(&mut self.response.1);
        self
    }

    /// The excitation's unit, such as `N`.
    pub fn reference_unit(mut self, unit: &str) -> Self {
        unit.clone_into(&mut self.reference.1);
        self
    }

    /// The measurement's name.
    pub fn title(mut self, title: &str) -> Self {
        title.clone_into(&mut self.title);
        self
    }

    /// When it was measured, to the second.
    pub fn date(mut self, date: Timestamp) -> Self {
        self.date = Some(date);
        self
    }

    /// The window that was applied. The default is rectangular.
    pub fn window(mut self, window: Window) -> Self {
        self.file.measurement.window = window;
        self
    }

    /// Whether a spectrum's amplitudes are peak. The default is rms.
    pub fn peak(mut self, peak: bool) -> Self {
        self.file.measurement.peak_type.peak = peak;
        self
    }

    /// An evenly spaced axis, in hertz or seconds. STAR stores it as `f32`.
    pub fn axis(mut self, start: f64, step: f64) -> Self {
        self.file.axis.start = start as f32;
        self.file.axis.step = step as f32;
        self.file.axis.zoom = Zoom::BASEBAND;
        self
    }

    /// An octave axis. Line 0 is the band at 2 Hz, or at 1.26 Hz in thirds.
    pub fn octaves(mut self, zoom: Zoom) -> Self {
        self.file.axis.step = 0.0;
        self.file.axis.zoom = zoom;
        self
    }

    /// The calibrated values, real or complex.
    pub fn lines<T: Sample>(mut self, lines: &[T]) -> Self {
        // Any sample reads as a complex number.
        self.lines = Trace::new("", Axis::linear(Domain::Index, 0.0, 1.0), lines).values().unwrap_or_default();
        self
    }

    /// A converter's codes, and the line that turns them into values. STAR stores the values, as `f32`.
    pub fn codes<T: Code>(self, codes: &[T], calibration: Calibration) -> Self {
        self.lines(&codes.iter().map(|&code| calibration.apply(code.into())).collect::<Vec<f64>>())
    }

    /// The file, with its count, last x and min/max fields computed.
    ///
    /// # Errors
    /// There are no lines, or [`File::set_lines`] refuses them; or a text, location or code does not fit.
    pub fn build(self) -> Result<File> {
        let Self { mut file, response, reference, title, date, lines } = self;
        let data_type = file.measurement.data_type;
        let pair = file.measurement.microphone_pair;
        if lines.is_empty() {
            return Err(Error::refused("lines", "there are none"));
        }
        if data_type == DataType::CALIBRATION && !(1..=3).contains(&pair) {
            return Err(Error::refused("measurement.microphone_pair", format!("expected 1, 2 or 3, found {pair}")));
        }
        if data_type.nature().two_channels {
            fill(&mut file.channels[0], &reference)?;
        } else if reference != Default::default() {
            return Err(Error::refused("reference", format!("{data_type} data has one channel")));
        }
        let uses_second = data_type.nature().two_channels || file.measurement.peak_type.side == Side::B;
        fill(&mut file.channels[usize::from(uses_second)], &response)?;
        file.measurement.title = Text::named("measurement.title", &title)?;
        if let Some(date) = date {
            date.parts()?;
            let [date, time] = file.measurement.spell(date);
            file.measurement.date = date.parse()?;
            file.measurement.time = time.parse()?;
        }
        file.set_lines(&lines)?;
        if file.axis.zoom.bands_per_octave().is_some() {
            file.axis.start = trace::axis(&file).value(0) as f32;
        } else if file.axis.start != 0.0 && trace::nature(&file).domain == Domain::Frequency {
            (file.axis.zoom, file.axis.offset) = (Zoom::ZOOM, file.axis.start.midpoint(file.axis.end));
        }
        validated(file)
    }
}

fn fill(channel: &mut Channel, (location, unit): &(Location, String)) -> Result<()> {
    channel.set_location(*location)?;
    channel.set_unit(unit)
}
