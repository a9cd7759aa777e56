//! A row's columns as the header words of an SDD scan, in that header's units.

use super::axes::{Coordinates, Position};
use super::row::Row;
use crate::convert::sdfits::{SCALED, TEXTS, VELOCITY_WORDS};
use crate::wire::tree::Value;

/// `feed` tells rows of one scan apart where no column does.
pub(super) fn of(row: Row<'_>, at: &Coordinates, position: &Position, feed: usize) -> Vec<(String, Value)> {
    let feed = row.number("SUBSCAN").unwrap_or(feed as f64).clamp(0.0, 99.0);
    let system = &position.system;
    let equinox = row.number("EQUINOX").or_else(|| row.text("EQUINOX").strip_prefix(['J', 'B'])?.parse().ok());
    let own_code = row.text("COORDCD");
    let code = match (system.get(..2), equinox) {
        _ if !own_code.is_empty() => &own_code,
        (Some("GL"), _) => "GALACTIC",
        (Some("AZ"), _) => "AZEL",
        (Some("RA"), _) if row.text("RADESYS") == "GAPPT" => "APPRADC",
        (Some("RA"), Some(1950.0)) => "1950RADC",
        (Some("RA"), Some(2000.0)) => "2000RADC",
        (Some("RA"), Some(_)) => "EPOCRADC",
        _ => "",
    };
    let is_epoch = system.starts_with("RA") && matches!(code, "AZEL" | "APPHADC" | "INDRADC" | "USERDEF");
    let [x, y] = if is_epoch { ["EPOCRA", "EPOCDEC"] } else { ["XSOURCE", "YSOURCE"] };
    let numbers = [
        (
            "SCAN",
            row.number("SCAN")
                .filter(|scan| *scan >= 1.0)
                .map(|scan| scan + if scan.fract() == 0.0 { feed / 100.0 } else { 0.0 }),
        ),
        (x, position.longitude),
        (y, position.latitude),
        ("EPOCH", equinox),
        ("REFPT", at.pixel),
        ("BW", row.quantity("BANDWID", "Hz").map(|hertz| hertz / 1e6)),
        ("TAMB", celsius(row)),
    ];
    let scaled = SCALED.map(|(name, unit, word, factor)| match name {
        "PRESSURE" if is_in_mercury(row) => (word, row.number(name)),
        "VCORR" => (word, frame_velocity(row, at).map(|velocity| velocity / factor)),
        "RESTFREQ" => (word, row.rest_frequency().map(|hertz| hertz / factor)),
        _ => (word, row.quantity(name, unit).map(|value| value / factor)),
    });
    let numbers = numbers.into_iter().chain(scaled).filter_map(|(word, number)| Some((word, Value::F64(number?))));

    let texts = TEXTS.into_iter().map(|(word, width)| match word {
        "COORDCD" => (word, code.to_owned()),
        // Other telescopes' modes mean nothing to UniPOPS.
        "OBSMODE" => (
            word,
            Some(row.text(word))
                .filter(|mode| mode.len() <= width && (mode.starts_with("LINE") || mode.starts_with("CONT")))
                .unwrap_or_default(),
        ),
        _ => (word, row.text(word).chars().filter(|c| c.is_ascii_graphic() || *c == ' ').take(width).collect()),
    });
    let texts =
        texts.chain([("VELDEF", velocity_definition(&row.text("VELDEF")))]).filter(|(_, text)| !text.is_empty());
    numbers
        .chain(texts.map(|(word, text)| (word, Value::Text(text))))
        .map(|(word, value)| (word.to_owned(), value))
        .collect()
}

/// What is still to be taken from a velocity to put it in VELDEF's frame, in m/s. Green Bank calls it VFRAME.
fn frame_velocity(row: Row<'_>, at: &Coordinates) -> Option<f64> {
    let frame_of = |text: &str| text.split_once('-').map(|(_, frame)| frame.trim_matches('-').to_owned());
    let x_type = at.types.get(at.x).map_or("", String::as_str);
    match frame_of(x_type).filter(|frame| !matches!(frame.as_str(), "OBS" | "TOP" | "TOPO")) {
        // The frequencies have been moved to a frame already.
        Some(frame) if x_type.starts_with("FREQ") => (Some(frame) == frame_of(&row.text("VELDEF"))).then_some(0.0),
        _ => row.quantity("VCORR", "m/s").or_else(|| row.quantity("VFRAME", "m/s")),
    }
}

fn celsius(row: Row<'_>) -> Option<f64> {
    let field = row.field("TAMBIENT");
    let scale = field.unit().to_lowercase().replace(['°', ' ', '_'], "").replace("degrees", "").replace("deg", "");
    match scale.as_str() {
        "c" | "celsius" => field.number(row),
        "f" | "fahrenheit" => Some((field.number(row)? - 32.0) / 1.8),
        "k" => Some(field.number(row)? - 273.15),
        _ => Some(row.quantity("TAMBIENT", "K")? - 273.15),
    }
}

/// Green Bank's pressure is in millimetres of mercury, and does not always say so.
fn is_in_mercury(row: Row<'_>) -> bool {
    let field = row.field("PRESSURE");
    field.unit() == "mmHg" || (field.unit().is_empty() && field.number(row).is_some_and(|pressure| pressure < 2000.0))
}

/// From `OPTI-HEL` to `OPTLHELO`.
fn velocity_definition(text: &str) -> String {
    let word =
        |part: &str| VELOCITY_WORDS.iter().find(|(_, fits)| *fits == part).map_or(part, |(own, _)| own).to_owned();
    text.split('-').map(word).collect::<String>().chars().filter(char::is_ascii_graphic).take(8).collect()
}
