//! Touchstone files of one or two ports, whose option line, such as `# GHz S MA R 50`, is their only header.

use crate::convert::heading::Heading;
use crate::convert::import::csv::sheet::Line;
use crate::convert::import::csv::table::{Place, Table};
use crate::convert::import::measure::Measure;
use crate::error::{Error, Result};
use crate::trace::Domain;

pub(in super::super) fn describe(table: &mut Table<'_>, above: &[Line]) -> Result<()> {
    let options = |line: &Line| {
        let text = line.cells.join(" ").to_uppercase();
        let words: Vec<String> = text.strip_prefix('#')?.split_whitespace().map(str::to_owned).collect();
        let exponent = [("HZ", 0), ("KHZ", 3), ("MHZ", 6), ("GHZ", 9)]
            .into_iter()
            .find_map(|(unit, exponent)| (words.first()? == unit).then_some(exponent))?;
        let [parameter, form] = words.get(1..3)?.first_chunk()?.clone();
        (parameter.len() == 1 && ["RI", "MA", "DB"].contains(&form.as_str())).then_some((exponent, parameter, form))
    };
    let Some((exponent, parameter, form)) = above.iter().find_map(options) else { return Ok(()) };
    let is_first_version = !above.iter().any(|line| line.cell(0).starts_with('['));
    if !matches!(table.channels.len(), 2 | 8) || !is_first_version {
        return Err(Error::unknown_version(
            "this is a Touchstone file, and only version 1 with one or two ports is read",
        ));
    }
    for (index, channel) in table.channels.iter_mut().enumerate() {
        let name = format!("{parameter}{}", ["11", "21", "12", "22"][index / 2]);
        let (name, part, unit) = match (form.as_str(), index % 2) {
            ("RI", second) => (name, Some(["real", "imag"][second].to_owned()), ""),
            (form, 0) => (name + ".mag", None, if form == "DB" { "dB" } else { "" }),
            _ => (name + ".phase", None, "deg"),
        };
        channel.heading = Heading { name, part, unit: unit.to_owned(), ..Heading::default() };
        channel.place = channel.place.column().map_or(Place::Unknown, Place::Column);
        channel.measure = Some(Measure { domain: Domain::Frequency, exponent, unit: None });
    }
    Ok(())
}
