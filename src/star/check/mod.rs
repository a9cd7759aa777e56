//! Finding damage.

pub(super) mod count;

use num_complex::Complex;

use self::count::Rest;
use super::edit::lines;
use super::{Channel, DataType, File, Flag, LINE_SIZE, MAX_LINES, Measurement, trace};
use crate::finding::FindingCode::{BadCount, BadValue, StaleDerived, Truncated};
use crate::model::{Report, size};

pub(super) const COUNT: &str = "measurement.line_count";

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    inspect_count(file, report);
    inspect_lines(file, report);
    if file.measurement.calibration != 1.0 {
        let factor = file.measurement.calibration;
        report.warning(
            BadValue,
            "measurement.calibration",
            format_args!("it must be 1, and {factor:?} is not applied"),
        );
    }
    if file.measurement.has_impossible_date() {
        report.warning(BadValue, "measurement.date", format_args!("there is no day {}", file.measurement.date));
    }
    if file.measurement.has_impossible_time() {
        report.warning(BadValue, "measurement.time", format_args!("there is no time {}", file.measurement.time));
    }
    let start = file.axis.start;
    let step = file.axis.step;
    if file.axis.zoom.bands_per_octave().is_none() && !(start.is_finite() && step.is_finite() && step > 0.0) {
        report.warning(
            BadValue,
            "axis.step",
            format_args!("x from {start:?} in steps of {step:?} is not a rising axis"),
        );
    }
    for (index, channel) in file.channels.iter().enumerate() {
        if channel.location().point > Channel::LAST_POINT {
            let code = channel.location_code;
            let hint = if code < 0 { "; its writer may mark a reversed direction with bit 15 alone" } else { "" };
            report.warning(
                BadValue,
                &format!("channels[{index}].location_code"),
                format_args!("{code} is beyond point 3000{hint}"),
            );
        }
    }
}

fn inspect_count(file: &File, report: &mut Report<'_>) {
    let count = file.measurement.line_count;
    let found = file.data.len();
    let needed = size(count) * LINE_SIZE;
    let most = file.axis.zoom.most_bands().unwrap_or(MAX_LINES);
    if count < 0 {
        report.error(BadCount, COUNT, format_args!("{count} is negative"));
    } else if size(count) > most {
        report.warning(BadCount, COUNT, format_args!("STAR reads at most {most} lines on this axis, not {count}"));
    }
    if found < needed {
        let hint = if found * 2 == needed { "; that would fit real samples without imaginary parts" } else { "" };
        report.error(Truncated, "data", format_args!("{count} lines need {needed} bytes, and there are {found}{hint}"));
    }
    match count::rest(file) {
        Rest::Junk => report.trailing("trailing", &file.trailing),
        _ if count < 0 => {}
        Rest::Lines(held) => {
            report.error(BadCount, COUNT, format_args!("it is {count}, and the file has {held} lines"))
        }
        Rest::Unclear(held) => {
            report.error(BadCount, COUNT, format_args!("it is {count}, and the file may have {held} lines"));
            report.trailing("trailing", &file.trailing);
        }
    }
}

fn inspect_lines(file: &File, report: &mut Report<'_>) {
    let lines = file.lines();
    let data_type = file.measurement.data_type;
    if let Some(index) = lines.iter().position(|line| line.im != 0.0).filter(|_| !trace::nature(file).complex) {
        let message =
            format_args!("{data_type} data is real, but line {index} has an imaginary part, which is not shown");
        report.warning(BadValue, "data", message);
    }
    if data_type == DataType::CALIBRATION
        && let Some(index) = lines.iter().position(|&line| !lines::is_normalised(line))
    {
        report.warning(BadValue, "data", format_args!("calibration line {index} does not have magnitude 1"));
    }
    if lines.len() == size(file.measurement.line_count) {
        for (index, stored, value) in stale_extremes(&file.measurement, &lines) {
            report.warning(
                StaleDerived,
                lines::PATHS[index],
                format_args!("it is {stored:?}, and the lines give {value:?}"),
            );
        }
    }
}

/// The index, stored value and right value of each min/max field that is wrong.
pub(super) fn stale_extremes(measurement: &Measurement, lines: &[Complex<f32>]) -> Vec<(usize, f32, f32)> {
    if measurement.extremes_defined != Flag::YES {
        return Vec::new();
    }
    let stored = measurement.clone().extremes_mut().map(|field| *field);
    // Another writer's arithmetic may differ in the last digits.
    let agrees =
        |stored: f32, value: f32| stored == value || value.is_finite() && (stored - value).abs() <= value.abs() * 1e-5;
    let computed = lines::compute(lines);
    (0..stored.len())
        .map(|index| (index, stored[index], computed[index]))
        .filter(|&(_, stored, value)| !agrees(stored, value))
        .collect()
}
