//! A file's lines as a trace.

use super::records::codes::Nature;
use super::{Channel, Coupling, DataType, File, LINE_SIZE, MiscDomain, MiscScaling, ORDER, Side, Window};
use crate::model::size;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Kind, Level, Samples, Sensor, Strided, Trace, compound_unit};
use crate::wire::tree::Value;
use crate::wire::{Codec, SampleType};

/// The id of a file's one trace.
pub(super) const ID: &str = "data";

/// The metadata entry for a data type that no [`Kind`] names.
pub(super) const DATA_TYPE: &str = "star_data_type";

/// The metadata entry for the free text beside the title.
pub(super) const USER_LABEL: &str = "user_label";

/// The data type's nature, or for unspecified data what `misc_type` says.
pub(super) fn nature(file: &File) -> Nature {
    let standard = file.measurement.data_type.nature();
    let misc = file.measurement.misc_type;
    if file.measurement.data_type != DataType::UNSPECIFIED {
        return standard;
    }
    let (domain, kind) = match (misc.domain, misc.scaling) {
        (MiscDomain::TIME, _) => (Domain::Time, Kind::Time),
        (MiscDomain::FREQUENCY, MiscScaling::POWER) => (Domain::Frequency, Kind::PowerSpectrum),
        (MiscDomain::FREQUENCY, MiscScaling::PSD) => (Domain::Frequency, Kind::PowerDensity),
        (MiscDomain::FREQUENCY, _) => (Domain::Frequency, Kind::Other),
        (MiscDomain::VOLTS, _) => (Domain::Amplitude, Kind::Other),
        _ => (Domain::Other, Kind::Other),
    };
    Nature { domain, kind, complex: misc.complex, ..standard }
}

pub(super) fn axis(file: &File) -> Axis {
    match file.axis.zoom.bands_per_octave() {
        Some(bands) => {
            let centre = |band: usize| libm::exp2((band + 1) as f64 / f64::from(bands));
            let count = size(file.measurement.line_count).max(1);
            Axis::listed(Domain::Frequency, &(0..count).map(centre).collect::<Vec<_>>())
        }
        None => Axis::linear(nature(file).domain, widened(file.axis.start), widened(file.axis.step)),
    }
}

/// The short decimal that an `f32` stands for, such as 0.001, or else its exact value.
fn widened(stored: f32) -> f64 {
    format!("{stored:.4e}").parse().ok().filter(|&decimal: &f64| decimal as f32 == stored).unwrap_or(stored.into())
}

impl File {
    /// The measured channel, and the excitation if the data type has one.
    pub(super) fn roles(&self) -> (&Channel, Option<&Channel>) {
        let (response, reference) = self.role_indexes();
        (&self.channels[response], reference.map(|index| &self.channels[index]))
    }

    /// The indexes of its [`roles`](Self::roles) in `channels`.
    pub(super) fn role_indexes(&self) -> (usize, Option<usize>) {
        let [first, second] = &self.channels;
        if self.measurement.data_type.nature().two_channels {
            return (1, Some(0));
        }
        // The document does not say which block a single channel uses, so take the one that is filled.
        let is_side_b =
            self.measurement.data_type == DataType::AUTO_SPECTRUM && self.measurement.peak_type.side == Side::B;
        (usize::from(second.location_code != 0 && (is_side_b || first.location_code == 0)), None)
    }
}

fn sensor(channel: &Channel) -> Sensor {
    Sensor {
        name: channel.transducer.to_string(),
        unit: channel.unit_name(),
        location: channel.location(),
        is_ac_coupled: channel.coupling == Coupling::AC,
    }
}

pub(super) fn of(file: &File) -> Trace {
    let Nature { kind, complex, .. } = nature(file);
    let points = size(file.measurement.line_count);
    let codec = Codec::new(SampleType::F32, ORDER);
    let whole_lines = file.data.take(0, file.data.len() / LINE_SIZE * LINE_SIZE);
    let samples = if complex {
        Samples::new(whole_lines, codec).with_columns(2, true)
    } else {
        Samples::new(Strided::new(whole_lines, LINE_SIZE / 2, LINE_SIZE), codec)
    };
    let mut trace = Trace::stored(ID, axis(file), samples, points, 1);
    let (response, reference) = file.roles();
    trace.response = Some(sensor(response));
    trace.reference = reference.map(sensor);
    trace.unit = compound_unit(kind, &response.unit_name(), &reference.map(Channel::unit_name).unwrap_or_default());
    trace.label = file.measurement.title.to_string();
    trace.kind = kind;
    if kind == Kind::Other && file.measurement.data_type != DataType::UNSPECIFIED {
        trace.metadata.push((DATA_TYPE.to_owned(), Value::Text(file.measurement.data_type.to_string())));
    }
    let user_label = file.measurement.user_label.to_string();
    if !user_label.trim().is_empty() {
        trace.metadata.push((USER_LABEL.to_owned(), Value::Text(user_label)));
    }
    trace.date = file.measurement.moment();
    if trace.date.is_some() && file.measurement.has_ambiguous_date() {
        let message = format!("the date {} is read with its month first", file.measurement.date);
        trace.note(Note::new(NoteCode::DateAssumed, message));
    }
    if trace.axis.domain == Domain::Frequency && kind != Kind::Other {
        trace.level = Level { peak: Some(file.measurement.peak_type.peak), ..Level::of(kind) };
        if trace.level.exponent > 0.0 && !file.measurement.peak_type.peak {
            trace.unit = format!("{} rms", trace.unit).trim().to_owned();
        }
    }
    describe_analysis(file, &mut trace);
    if let Some(bands) = file.axis.zoom.bands_per_octave() {
        // The limits may be nominal centres, such as 20000 for 20643, so allow half a band.
        let slack = libm::exp2(0.5 / f64::from(bands));
        let limits = f64::from(file.axis.start) / slack..=f64::from(file.axis.end) * slack;
        let mut valid = (0..points).filter(|&band| limits.contains(&trace.axis.value(band)));
        if let Some(first) = valid.next() {
            trace.valid = first..valid.next_back().unwrap_or(first) + 1;
        }
    }
    trace
}

/// The window, its noise bandwidth and the averages.
fn describe_analysis(file: &File, trace: &mut Trace) {
    let measurement = &file.measurement;
    let is_spectrum = trace.axis.domain == Domain::Frequency;
    trace.window_name = match measurement.window {
        Window::USER => Some(measurement.window_name.to_string()).filter(|name| !name.is_empty()),
        Window::RECTANGULAR if !is_spectrum => None,
        window => window.common().map(str::to_owned),
    };
    trace.averages = u32::try_from(measurement.averages).ok().filter(|&count| count > 1);
    let line_width = trace.axis.step().filter(|_| is_spectrum && measurement.window.has_bandwidth());
    let bandwidth = line_width.map(|width| width * widened(measurement.window_value));
    trace.level.noise_bandwidth = bandwidth.filter(|width| width.is_normal() && *width > 0.0);
}
