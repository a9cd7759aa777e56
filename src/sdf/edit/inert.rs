//! The fields that look as if a trace depends on them, where none does.

use crate::model::size;
use crate::sdf::{Channel, DataHeader, Domain, File, Flag, ScanRecord, Unit, WindowCorrection};
use crate::wire::tree;

/// What to set instead of `path`, which has just been set.
pub(crate) fn inert(file: &File, path: &str) -> Option<String> {
    let (prefix, file) = file.logical().filter(|(prefix, _)| path.starts_with(prefix)).last()?;
    let path = &path[prefix.len()..];
    if let Some(newer) = path.strip_suffix("_old").filter(|newer| tree::route(file, newer).is_some()) {
        return Some(format!("the newer field wins: set `{prefix}{newer}`"));
    }
    let (record, field) = path.strip_suffix("_old").unwrap_or(path).split_once('.')?;
    let (group, index) = record.trim_end_matches(']').split_once('[').unwrap_or((record, "0"));
    let index = index.parse::<usize>().ok()?;
    let at = format!("{prefix}{record}");
    match (group, field) {
        ("header", "revision") => Some("each record's size decides its layout: convert to another variant".to_owned()),
        ("measurement", "center_frequency" | "span" | "block_size" | "zoom") => {
            Some(format!("x comes from `{prefix}data[*].x_start` and `{prefix}data[*].x_step`"))
        }
        ("measurement", "start_index" | "stop_index") if !file.data.iter().any(|it| it.domain.is_spectral()) => {
            Some(format!("only spectra are cropped to it: set `{prefix}data[*].last_valid_index`"))
        }
        ("data", _) => of_result(file.data.get(index)?, &at, field),
        ("channels", _) => of_channel(file, index, &at, field),
        ("scan", _) => of_unit(&file.scan.as_ref()?.unit, &format!("{at}.unit"), field.strip_prefix("unit.")?),
        ("scan_records", _) => match file.scan_records.get(index)? {
            ScanRecord::Variable(variable) => {
                of_unit(&variable.unit, &format!("{at}.unit"), field.strip_prefix("unit.")?)
            }
            ScanRecord::Big(_) => None,
        },
        _ => None,
    }
}

fn of_result(header: &DataHeader, at: &str, field: &str) -> Option<String> {
    let is_listed = header.x_resolution.is_arbitrary();
    match field.split_once('.') {
        Some(("y_unit", _)) if !header.y_unit_valid.is_set() => {
            Some(format!("the unit comes from the channels: set theirs, or `{at}.y_unit_valid=yes`"))
        }
        Some(("y_unit", field)) => of_unit(&header.y_unit, &format!("{at}.y_unit"), field),
        Some(("x_unit", field)) => of_unit(&header.x_unit, &format!("{at}.x_unit"), field),
        None if is_listed && matches!(field, "x_start" | "x_step") => {
            Some(format!("x is listed in the X record, as long as `{at}.x_resolution` is arbitrary"))
        }
        None if !is_listed && matches!(field, "x_type" | "x_per_point") || field == "oversampling" => {
            Some(format!("x comes from `{at}.x_start` and `{at}.x_step`"))
        }
        _ => None,
    }
}

fn of_channel(file: &File, index: usize, at: &str, field: &str) -> Option<String> {
    let Channel { window, unit, .. } = file.channels.get(index)?;
    // Whether a result of this sort has a vector that uses the channel on one of its first `sides`.
    let serves = |sides: usize, is_of_sort: &dyn Fn(&DataHeader) -> bool| {
        file.data.iter().filter(|header| is_of_sort(header)).any(|header| {
            let mut vectors = file.vectors.iter().skip(size(header.first_vector)).take(header.vector_count());
            vectors.any(|vector| vector.channels[..sides].iter().any(|&channel| usize::try_from(channel) == Ok(index)))
        })
    };
    let is_windowed =
        |header: &DataHeader| header.domain.is_spectral() && header.window_applied.is_none_or(Flag::is_set);
    let is_applied = |modes: &[WindowCorrection]| modes.contains(&window.correction) && serves(2, &is_windowed);
    let to_scale = || format!("set `{at}.sensitivity` to scale the values");
    let is_calibration = matches!(field, "sensitivity" | "scale" | "offset" | "impedance" | "delay" | "user_delay")
        || field.starts_with("unit.")
        || field.starts_with("window.");
    Some(match field {
        _ if is_calibration && !serves(2, &|_| true) => {
            "no vector uses this channel: set it in one that `vectors[*].channels` names".to_owned()
        }
        "range" | "weighting" => format!("it only records a setting: {}", to_scale()),
        "internal_unit" => format!("the unit of the values is `{at}.unit.label`"),
        "scale" | "offset" if !serves(1, &DataHeader::is_scaled) => {
            format!("only integer data has one: {}", to_scale())
        }
        "delay" if !serves(1, &|header| header.domain == Domain::TIME) => {
            "it moves only a time axis: set `data[*].x_start`".to_owned()
        }
        "user_delay" if !serves(1, &|header| header.data_type.is_counter()) => {
            format!("it moves only tachometer and trigger times: set `{at}.delay`")
        }
        "carrier_frequency" | "gate_begin" | "gate_end" => {
            "x comes from `data[*].x_start` and `data[*].x_step`".to_owned()
        }
        "window.narrow_band_factor" if !is_applied(&[WindowCorrection::NONE, WindowCorrection::WIDE_BAND]) => {
            format!(
                "it applies only to a spectrum that `{at}.window.correction` leaves to be corrected: {}",
                to_scale()
            )
        }
        "window.wide_band_factor" if !is_applied(&[WindowCorrection::WIDE_BAND]) => {
            format!("it applies only to a spectrum whose `{at}.window.correction` is wide-band: {}", to_scale())
        }
        "window.kind"
            if serves(2, &is_windowed)
                && window.kind.usual_bandwidth().is_some_and(|usual| (window.bandwidth / usual - 1.0).abs() > 0.05) =>
        {
            format!(
                "levels follow `{at}.window.bandwidth` and the window's two factors, which are still another window's"
            )
        }
        _ => return of_unit(unit, &format!("{at}.unit"), field.strip_prefix("unit.")?),
    })
}

/// Other programs convert by a unit's factor and exponents, and labfmt goes by its label.
fn of_unit(unit: &Unit, at: &str, field: &str) -> Option<String> {
    let name = unit.name();
    let dimensions = unit.dimensions();
    let usual = Unit::new(if name.eq_ignore_ascii_case("sec") { "s" } else { &name }).unwrap_or_default();
    if usual.dimensions().iter().all(|&(_, exponent)| exponent == 0) {
        return match field {
            "label" if dimensions.iter().any(|&(_, exponent)| exponent != 0) && !name.is_empty() => Some(format!(
                "no value is converted, and `{at}.factor` and the exponents may still be those of the old unit"
            )),
            "factor" => {
                Some("a unit's factor is never applied: set `channels[*].sensitivity` to scale the values".to_owned())
            }
            _ => None,
        };
    }
    let is_same_size = (unit.factor / usual.factor - 1.0).abs() < 1e-4;
    let factor = (!is_same_size).then(|| format!("{at}.factor={}", usual.factor));
    let stale = usual.dimensions().into_iter().filter(|wanted| !dimensions.contains(wanted));
    let edits: Vec<String> =
        factor.into_iter().chain(stale.map(|(field, exponent)| format!("{at}.{field}={exponent}"))).collect();
    (!edits.is_empty()).then(|| {
        format!(
            "no value is converted, and the label {name} does not fit the factor and exponents: set `{}`",
            edits.join(" ")
        )
    })
}
