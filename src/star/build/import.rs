//! From a trace of any origin to a file.

use num_complex::Complex;

use crate::error::{Error, Result};
use crate::note::{Note, Remedy};
use crate::star::trace::USER_LABEL;
use crate::star::{
    Builder, Channel, Coupling, DataType, File, MAX_LINES, Measurement, MiscDomain, MiscType, ORDER, Window, Zoom,
};
use crate::trace::{Domain, ImportOptions, Kind, Sensor, Trace};
use crate::wire::Text;

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<File> {
    let [trace] = traces else {
        let count = traces.len();
        return Err(
            Error::does_not_fit(format!("a STAR file holds one trace, not {count}")).with_remedy(Remedy::SeveralFiles)
        );
    };
    let trace = trace.single_scan("STAR")?;
    if trace.len() > MAX_LINES {
        return Err(trace.unsuited(&format!("has {} points, and STAR holds at most {MAX_LINES}", trace.len())));
    }
    let data_type = options.variant.as_deref().map_or(Ok(data_type_for(&trace)), str::parse)?;
    let nature = data_type.nature();
    let mut builder = match data_type {
        DataType::UNSPECIFIED => Builder::unspecified(misc_type_for(&trace)),
        _ => Builder::new(data_type),
    };
    let (response, reference) = trace.sensors(nature.kind);
    let unit = |unit: &str| Text::<8>::fit(unit).to_string();
    builder = builder.response(response.location).response_unit(&unit(&response.unit));
    store_sensor(&response, &mut builder.file.channels[usize::from(nature.two_channels)]);
    if nature.two_channels {
        store_sensor(&reference, &mut builder.file.channels[0]);
        builder = builder.reference(reference.location).reference_unit(&unit(&reference.unit));
    }
    // STAR has one title. The measurement's takes it, and then the trace's own goes beside it.
    let (title, user_label) = match trace.title.as_str() {
        "" => (&trace.label, trace.fact(USER_LABEL).map(ToString::to_string).unwrap_or_default()),
        _ => (&trace.title, trace.label.clone()),
    };
    builder = builder.title(&Text::<128>::fit(title).to_string());
    builder.file.measurement.user_label = Text::fit(&user_label);
    builder = builder.peak(trace.is_peak().unwrap_or(true));
    if let Some(date) = trace.date {
        builder = builder.date(date);
    }
    store_analysis(&trace, &mut builder.file.measurement);
    trace.encode_f32(ORDER, &options.spool, notes)?;
    let mut lines: Vec<Complex<f64>> = trace.values()?;
    let Some((zoom, first_band)) = octave_bands(&trace) else {
        let (start, step) = trace.even_axis("STAR")?;
        return builder.axis(start, step).lines(&lines).build();
    };
    // Line 0 is always the lowest band, so those below the trace are stored as zeros and marked invalid.
    lines.splice(..0, std::iter::repeat_n(Complex::default(), first_band));
    let mut file = builder.octaves(zoom).lines(&lines).build()?;
    file.axis.start = crate::star::trace::axis(&file).value(first_band) as f32;
    Ok(file)
}

fn store_sensor(sensor: &Sensor, channel: &mut Channel) {
    channel.transducer = Text::fit(&sensor.name);
    channel.coupling = if sensor.is_ac_coupled { Coupling::AC } else { Coupling::DC };
}

/// Stores the window, its noise bandwidth and the averages.
fn store_analysis(trace: &Trace, measurement: &mut Measurement) {
    if let Some(name) = &trace.window_name {
        measurement.window = Window::of_common(name);
        if measurement.window == Window::USER {
            measurement.window_name = Text::fit(name);
        }
    }
    let bandwidth = trace.level.noise_bandwidth.filter(|_| measurement.window.has_bandwidth());
    if let Some((bandwidth, step)) = bandwidth.zip(trace.axis.step()) {
        measurement.window_value = (bandwidth / step.abs()) as f32;
    }
    measurement.averages = trace.averages.map_or(1, |count| count.try_into().unwrap_or(i16::MAX));
}

fn data_type_for(trace: &Trace) -> DataType {
    let own = trace.fact(crate::star::trace::DATA_TYPE).and_then(|name| name.to_string().parse::<DataType>().ok());
    if let Some(own) = own.filter(|own| own.name().is_some() && trace.kind == Kind::Other && trace.samples.is_linear())
    {
        return own;
    }
    let wanted = match (trace.kind, trace.axis.domain, trace.is_complex()) {
        (Kind::Digital, ..) => Kind::Time,
        (Kind::Other, Domain::Frequency, true) => Kind::FrequencyResponse,
        (kind, ..) => kind,
    };
    let suits = |data_type: &DataType| {
        let nature = data_type.nature();
        wanted != Kind::Other
            && (nature.kind, nature.domain) == (wanted, trace.axis.domain)
            && (nature.complex || !trace.is_complex())
    };
    let mut known = DataType::KNOWN.iter().map(|&(_, data_type)| data_type);
    known.find(suits).filter(|_| !trace.level.decibels).unwrap_or(DataType::UNSPECIFIED)
}

fn misc_type_for(trace: &Trace) -> MiscType {
    let domain = match trace.axis.domain {
        Domain::Frequency => MiscDomain::FREQUENCY,
        Domain::Amplitude => MiscDomain::VOLTS,
        _ => MiscDomain::TIME,
    };
    MiscType { domain, complex: trace.is_complex(), ..MiscType::default() }
}

/// The kind of octave axis whose bands the trace's x values are, and the first one's index.
fn octave_bands(trace: &Trace) -> Option<(Zoom, usize)> {
    if trace.axis.domain != Domain::Frequency || trace.axis.step().is_some() {
        return None;
    }
    [Zoom::OCTAVE, Zoom::THIRD_OCTAVE].into_iter().find_map(|zoom| {
        let bands = f64::from(zoom.bands_per_octave()?);
        let band = |index: usize| libm::log2(trace.axis.value(index)) * bands - 1.0;
        let first = band(0).round();
        // Nominal centres, such as 20 kHz for 20643 Hz, are within a sixth of a band.
        let fits = (0..trace.len()).all(|index| (band(index) - first - index as f64).abs() < 0.17);
        (fits && first >= 0.0 && first + trace.len() as f64 <= zoom.most_bands()? as f64)
            .then_some((zoom, first as usize))
    })
}
