//! The cells of a row, from a trace's metadata: by UniPOPS keyword, and in that header's units.

use crate::convert::export::ascii;
use crate::convert::sdfits::{AXES, SCALED, TEXTS, VELOCITY_WORDS};
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Sensor, Timestamp, Trace};
use crate::wire::tree::Value;

/// The metadata in which an SDD on-the-fly row has its five arrays, as big-endian `f32`.
pub(super) const OTF_ARRAYS: &str = "OTF_ARRAYS";

pub(super) struct Cell {
    pub(super) name: &'static str,
    pub(super) unit: &'static str,
    pub(super) form: String,
    pub(super) bytes: Vec<u8>,
}

pub(super) fn number(name: &'static str, unit: &'static str, value: Option<f64>) -> Cell {
    Cell { name, unit, form: "1D".to_owned(), bytes: value.unwrap_or(f64::NAN).to_be_bytes().into() }
}

fn integer(name: &'static str, value: f64) -> Cell {
    Cell { name, unit: "", form: "1J".to_owned(), bytes: (value as i32).to_be_bytes().into() }
}

fn text(name: &'static str, width: usize, value: &str) -> Cell {
    Cell { name, unit: "", form: format!("{width}A"), bytes: format!("{:<width$}", ascii(value, width)).into() }
}

/// For each spectrum of an on-the-fly row: its UT in milliseconds, offsets, azimuth and elevation.
pub(super) fn pointings(trace: &Trace, notes: &mut Vec<Note>) -> Vec<[f64; 5]> {
    let (Some(Value::Bytes(arrays)), Some(times)) = (trace.fact(OTF_ARRAYS), &trace.scan_axis) else {
        return Vec::new();
    };
    let numbers: Vec<f64> =
        arrays.to_bytes().as_chunks().0.iter().map(|bytes| f32::from_be_bytes(*bytes).into()).collect();
    let count = numbers.len() / 5;
    let runs = trace.runs();
    // The trace may be some of the row's spectra, and their times say which.
    let fits = |first: &usize| {
        runs == count || (0..runs).all(|run| (numbers[first + run] / 1e3 - times.value(run)).abs() < 1e-6)
    };
    let mut firsts = (0..(count + 1).saturating_sub(runs)).filter(fits);
    let (Some(first), None) = (firsts.next(), firsts.next()) else {
        let message = "its times do not tell its spectra apart, so their pointings are left out";
        notes.push(Note::new(NoteCode::MetadataLost, message).about(&trace.id));
        return Vec::new();
    };
    (first..first + runs).map(|row| std::array::from_fn(|which| numbers[which * count + row])).collect()
}

/// The columns that SDFITS does not define, by which a trace comes back as it was.
pub(super) fn own_cells(trace: &Trace, run: usize, id_width: usize) -> [Cell; 8] {
    let location =
        |sensor: &Option<Sensor>| sensor.as_ref().map(|sensor| sensor.location.to_string()).unwrap_or_default();
    let scans = trace.scan_axis.as_ref().filter(|_| !trace.continuous);
    [
        text("TRACE", id_width, &trace.id),
        text("KIND", 24, &trace.kind.to_string()),
        text("RESPONSE", 12, &location(&trace.response)),
        text("REFERENC", 12, &location(&trace.reference)),
        number("TRIGGER", "", trace.pre_trigger.map(|point| point as f64)),
        number("SCANPOS", "", scans.map(|axis| axis.value(run))),
        text("SCANTYPE", 12, &scans.map(|axis| axis.domain.to_string()).unwrap_or_default()),
        text("SCANUNIT", 8, scans.map_or("", |axis| &axis.unit)),
    ]
}

/// The columns of SDFITS, but for the spectrum.
pub(super) fn cells(trace: &Trace, (start, step): (f64, f64), run: usize, pointing: Option<[f64; 5]>) -> Vec<Cell> {
    let word = |keyword: &str| match (keyword, pointing, trace.fact(keyword)) {
        ("UT", Some([milliseconds, ..]), _) => Some(milliseconds / 3.6e6),
        ("AZ", Some([.., azimuth, _]), _) => Some(azimuth),
        ("EL", Some([.., elevation]), _) => Some(elevation),
        (.., Some(&Value::F64(number))) if number.is_finite() => Some(number),
        _ => None,
    };
    let words = |keyword: &str| trace.fact(keyword).map(Value::to_string).unwrap_or_default();
    // A continuum scan keeps other things in the words that a spectrum has its frequencies in.
    let line_word = |keyword: &str| word(keyword).filter(|_| !words("OBSMODE").starts_with("CONT"));
    let known = AXES.into_iter().find(|(domain, ..)| *domain == trace.axis.domain);
    let (_, axis_type, usual_unit, scale) = known.unwrap_or((Domain::Other, "OFFSET", None, 1.0));
    let is_usual = trace.axis.unit == Axis::linear(trace.axis.domain, 0.0, 1.0).unit;
    let (axis_unit, scale) =
        usual_unit.filter(|_| is_usual).map_or((trace.axis.unit.as_str(), 1.0), |unit| (unit, scale));
    let pixel = word("REFPT").filter(|pixel| pixel.abs() < 1e6).unwrap_or(1.0);
    let Frame { axes, words: [x, y], system, equinox } = Frame::of(&words("COORDCD"), word("EPOCH"));
    let scan = word("SCAN").unwrap_or(0.0);
    let bandwidth = line_word("BW").filter(|width| *width != 0.0).map(|width| width * 1e6);
    let spanned = (trace.axis.domain == Domain::Frequency).then(|| step.abs() * trace.run_length() as f64);
    let object = if trace.fact("OBJECT").is_some() { words("OBJECT") } else { trace.label.clone() };
    let mut cells = vec![
        text("OBJECT", 32, &object),
        integer("SCAN", scan.trunc()),
        integer("SUBSCAN", (scan.fract() * 100.0).round()),
        integer("INT", run as f64),
        text("DATE-OBS", 23, &trace.date.map(date).unwrap_or_default()),
        text("CTYPE1", 8, axis_type),
        text("CUNIT1", 8, axis_unit),
        number("CRVAL1", "", Some((start + (pixel - 1.0) * step) * scale)),
        number("CDELT1", "", Some(step * scale)),
        number("CRPIX1", "", Some(pixel)),
        text("CTYPE2", 8, axes[0]),
        number("CRVAL2", "deg", word(x)),
        text("CTYPE3", 8, axes[1]),
        number("CRVAL3", "deg", word(y)),
        text("RADESYS", 8, system),
        number("EQUINOX", "", equinox),
        text("VELDEF", 8, &velocity_definition(&words("VELDEF"))),
        number("BANDWID", "Hz", bandwidth.or(spanned)),
        number("TAMBIENT", "K", word("TAMB").map(|celsius| celsius + 273.15)),
    ];
    cells.extend(SCALED.map(|(name, unit, keyword, factor)| {
        let is_of_a_line = unit == "Hz" || matches!(keyword, "X0" | "DELTAX");
        number(name, unit, if is_of_a_line { line_word(keyword) } else { word(keyword) }.map(|value| value * factor))
    }));
    cells.extend(TEXTS.map(|(name, width)| text(name, width, &words(name))));
    cells
}

/// The coordinate system of a position, and the header words that hold it.
struct Frame {
    axes: [&'static str; 2],
    words: [&'static str; 2],
    system: &'static str,
    equinox: Option<f64>,
}

impl Frame {
    fn of(code: &str, epoch: Option<f64>) -> Self {
        let by_epoch = epoch.map_or("", |epoch| if epoch < 1984.0 { "FK4" } else { "FK5" });
        let (axes, words) = match code {
            "GALACTIC" => (["GLON", "GLAT"], ["XSOURCE", "YSOURCE"]),
            "AZEL" | "APPHADC" | "INDRADC" | "USERDEF" => (["RA", "DEC"], ["EPOCRA", "EPOCDEC"]),
            _ if code.ends_with("ECL") => (["ELON", "ELAT"], ["XSOURCE", "YSOURCE"]),
            _ => (["RA", "DEC"], ["XSOURCE", "YSOURCE"]),
        };
        let (system, equinox) = match code {
            "1950RADC" | "1950ECL" => ("FK4", Some(1950.0)),
            "2000RADC" => ("FK5", Some(2000.0)),
            "APPRADC" | "APPECL" => ("GAPPT", None),
            "GALACTIC" | "MEANRADC" | "MEANECL" => ("", None),
            _ => (by_epoch, epoch),
        };
        Self { axes, words, system, equinox }
    }
}

/// From `OPTLHELO` to `OPTI-HEL`.
fn velocity_definition(word: &str) -> String {
    let Some((convention, frame)) = word.split_at_checked(4) else { return word.to_owned() };
    let [convention, frame] = [convention, frame]
        .map(|part| VELOCITY_WORDS.iter().find(|(own, _)| *own == part).map_or(part, |(_, fits)| fits));
    format!("{convention}-{frame:.3}")
}

fn date(date: Timestamp) -> String {
    date.to_string().replace(' ', "T")
}
