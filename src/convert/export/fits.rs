//! SDFITS: a binary table named `SINGLE DISH`, with a row for each spectrum.
//!
//! The columns come from a trace's metadata, by UniPOPS keyword and in that header's units.

use std::collections::BTreeMap;

use super::floats::{Floats, Precision};
use super::output::Output;
use super::{ExportOptions, ascii};
use crate::error::Result;
use crate::trace::{Domain, Timestamp, Trace};
use crate::wire::ByteOrder;
use crate::wire::tree::Value;

const BLOCK: usize = 2880;
const CARD: usize = 80;

/// Each column that is a header word in other units: its name and unit, the word, and the factor.
#[rustfmt::skip]
const SCALED: [(&str, &str, &str, f64); 16] = [
    ("TIME", "s", "UT", 3600.0), ("LST", "s", "LST", 3600.0),
    ("EXPOSURE", "s", "EFFINT", 1.0), ("DURATION", "s", "INTTIME", 1.0),
    ("TSYS", "K", "STSYS", 1.0), ("TCAL", "K", "TCAL", 1.0), ("TRX", "K", "TRX", 1.0),
    ("RESTFREQ", "Hz", "RESTFREQ", 1e6), ("OBSFREQ", "Hz", "OBSFREQ", 1e6), ("FREQRES", "Hz", "FREQRES", 1e6),
    ("VELOCITY", "m/s", "VELOCITY", 1e3), ("VCORR", "m/s", "RVSYS", 1e3),
    ("AZIMUTH", "deg", "AZ", 1.0), ("ELEVATIO", "deg", "EL", 1.0),
    ("HUMIDITY", "", "HUMIDITY", 0.01),
    // Real files have millimetres of mercury, though the format's document says centimetres.
    ("PRESSURE", "Pa", "PRESSURE", 133.322_387),
];

/// The columns that are header words as they stand, and their widths.
const TEXTS: [(&str, usize); 8] = [
    ("TELESCOP", 8),
    ("OBSERVER", 16),
    ("PROJID", 8),
    ("FRONTEND", 8),
    ("BACKEND", 8),
    ("OBSMODE", 8),
    ("COORDCD", 8),
    ("POLARIZ", 8),
];

struct Cell {
    name: &'static str,
    unit: &'static str,
    form: String,
    bytes: Vec<u8>,
}

fn number(name: &'static str, unit: &'static str, value: Option<f64>) -> Cell {
    Cell { name, unit, form: "1D".to_owned(), bytes: value.unwrap_or(f64::NAN).to_be_bytes().into() }
}

fn integer(name: &'static str, value: f64) -> Cell {
    Cell { name, unit: "", form: "1J".to_owned(), bytes: (value as i32).to_be_bytes().into() }
}

fn text(name: &'static str, width: usize, value: &str) -> Cell {
    Cell { name, unit: "", form: format!("{width}A"), bytes: format!("{:<width$}", ascii(value, width)).into() }
}

pub(super) fn write(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let precision = options.precision.unwrap_or(Precision::exact_for(traces)).unless_half("FITS")?;
    // The rows of a table have one length, and its DATA column has one unit.
    let mut tables = BTreeMap::<(usize, &str), Vec<(&Trace, (f64, f64))>>::new();
    for trace in traces {
        trace.scan(0)?.single_real("SDFITS")?;
        tables.entry((trace.run_length(), &trace.unit)).or_default().push((trace, trace.even_axis("SDFITS")?));
    }
    if tables.len() > 1 {
        out.notes.push(format!("the spectra differ in length or unit, so they are in {} tables", tables.len()));
    }
    out.notes.push("SDFITS has columns for the main header words only".to_owned());
    let primary =
        [card("SIMPLE", "T"), card("BITPIX", 8), card("NAXIS", 0), card("EXTEND", "T"), text_card("ORIGIN", "labfmt")];
    out.put(header(&primary))?;
    for ((points, unit), members) in tables {
        let rows = members.iter().map(|(trace, _)| trace.runs()).sum::<usize>();
        let columns = cells(members[0].0, members[0].1, 0);
        let width = columns.iter().map(|cell| cell.bytes.len()).sum::<usize>() + points * precision.size();
        let data = format!("{points}{}", if precision == Precision::F32 { 'E' } else { 'D' });
        let columns = columns.iter().map(|cell| (cell.name, cell.form.as_str(), cell.unit));
        out.put(table_header(
            width,
            rows,
            points,
            &columns.chain([("DATA", data.as_str(), unit)]).collect::<Vec<_>>(),
        ))?;
        for (trace, axis) in members {
            trace.note_padding(points, out.notes);
            for run in 0..trace.runs() {
                cells(trace, axis, run).iter().try_for_each(|cell| out.put(&cell.bytes))?;
                let (first, order) = (run * points, ByteOrder::Big);
                let floats = Floats {
                    rows: points,
                    points: points.min(trace.len() - first),
                    order,
                    ..Floats::of(trace, precision)
                };
                out.floats(floats, |start, numbers| trace.read_padded(first + start, usize::MAX, numbers))?;
            }
        }
        out.put(vec![0; (width * rows).next_multiple_of(BLOCK) - width * rows])?;
    }
    Ok(())
}

/// Everything in a row but its spectrum.
fn cells(trace: &Trace, (start, step): (f64, f64), run: usize) -> Vec<Cell> {
    let word = |keyword: &str| match trace.fact(keyword) {
        Some(&Value::F64(number)) if number.is_finite() => Some(number),
        _ => None,
    };
    let words = |keyword: &str| trace.fact(keyword).map(Value::to_string).unwrap_or_default();
    // A continuum scan keeps other things in the words that a spectrum has its frequencies in.
    let line_word = |keyword: &str| word(keyword).filter(|_| !words("OBSMODE").starts_with("CONT"));
    let (axis_type, axis_unit, scale) = match trace.axis.domain {
        Domain::Frequency => ("FREQ-OBS", "Hz", 1.0),
        Domain::Velocity => ("VELO", "m/s", 1e3),
        Domain::Time => ("TIME", "s", 1.0),
        Domain::Index => ("CHANNEL", "", 1.0),
        _ => ("OFFSET", trace.axis.unit.as_str(), 1.0),
    };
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
        number(name, unit, if unit == "Hz" { line_word(keyword) } else { word(keyword) }.map(|value| value * factor))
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
    let convention = convention.replace("OPTL", "OPTI").replace("RELV", "RELA");
    format!("{convention}-{:.3}", frame.replace("EART", "GEO"))
}

fn date(date: Timestamp) -> String {
    date.to_string().replace(' ', "T")
}

fn card(keyword: &str, value: impl ToString) -> String {
    format!("{keyword:<8}= {:>20}", value.to_string())
}

fn text_card(keyword: &str, value: &str) -> String {
    format!("{keyword:<8}= '{:<8}'", ascii(value, 32).replace('\'', "''"))
}

/// From the name, form and unit of each column.
fn table_header(width: usize, rows: usize, points: usize, columns: &[(&str, &str, &str)]) -> String {
    let sizes = [
        ("BITPIX", 8),
        ("NAXIS", 2),
        ("NAXIS1", width),
        ("NAXIS2", rows),
        ("PCOUNT", 0),
        ("GCOUNT", 1),
        ("TFIELDS", columns.len()),
    ];
    let mut cards = vec![text_card("XTENSION", "BINTABLE")];
    cards.extend(sizes.map(|(keyword, size)| card(keyword, size)));
    for (number, (name, form, unit)) in (1..).zip(columns) {
        let fields =
            [("TTYPE", name), ("TFORM", form), ("TUNIT", unit)].into_iter().filter(|(_, value)| !value.is_empty());
        cards.extend(fields.map(|(keyword, value)| text_card(&format!("{keyword}{number}"), value)));
    }
    cards.extend([text_card("EXTNAME", "SINGLE DISH"), card("NMATRIX", 1)]);
    // The shape of DATA, whose second and third axes are the position.
    cards.extend(
        [("MAXIS", 3), ("MAXIS1", points), ("MAXIS2", 1), ("MAXIS3", 1)].map(|(keyword, size)| card(keyword, size)),
    );
    header(&cards)
}

fn header(cards: &[String]) -> String {
    let text: String = cards.iter().map(String::as_str).chain(["END"]).map(|card| format!("{card:<CARD$}")).collect();
    format!("{text:<0$}", text.len().next_multiple_of(BLOCK))
}
