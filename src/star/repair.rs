//! Repairing damage.

use super::check::count::{self, Rest};
use super::check::{COUNT, stale_extremes};
use super::edit::lines;
use super::{File, LINE_SIZE, trace};
use crate::error::{Error, Explanation, Result};
use crate::model::{correct, discard, narrow, size};
use crate::wire::Payload;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    let counted = size(file.measurement.line_count);
    let is_packed = file.data.len() * 2 == counted * LINE_SIZE
        && !trace::nature(file).complex
        && file.lines().iter().any(|line| line.im != 0.0);
    if is_packed {
        return Err(Error::unrepairable(
            "it seems to hold real samples without imaginary parts, a layout that is not read",
        ));
    }
    match count::rest(file) {
        Rest::Junk => {}
        Rest::Lines(held) => {
            let all = Payload::concat([&file.data, &file.trailing]);
            file.data = all.take(0, held * LINE_SIZE);
            file.trailing = all.slice(held * LINE_SIZE..);
        }
        Rest::Unclear(held) => return Err(two_readings(file, counted, held)),
    }
    let held = file.data.len() / LINE_SIZE;
    discard(&mut steps, "of a line that was cut off", &mut file.data.slice(held * LINE_SIZE..));
    discard(&mut steps, "after the last line", &mut file.trailing);
    file.data = file.data.take(0, held * LINE_SIZE);
    correct(&mut steps, COUNT, &mut file.measurement.line_count, narrow(COUNT, held)?);
    if held < counted && count::lines_on_axis(file).is_some_and(|on_axis| on_axis > held + 1 || on_axis == counted) {
        let end = file.last_x();
        correct(&mut steps, "axis.end", &mut file.axis.end, end);
    }
    for (index, _, value) in stale_extremes(&file.measurement, &file.lines()) {
        correct(&mut steps, lines::PATHS[index], file.measurement.extremes_mut()[index], value);
    }
    Ok(steps)
}

fn two_readings(file: &File, counted: usize, held: usize) -> Error {
    let all_lines =
        Explanation { meaning: format!("it has {held} lines"), edits: vec![(COUNT.to_owned(), held.to_string())] };
    let some_junk = Explanation {
        meaning: format!("it has {counted} and then junk"),
        edits: vec![("axis.end".to_owned(), format!("{:?}", file.last_x()))],
    };
    Error::ambiguous("how many lines it has", vec![all_lines, some_junk])
}
