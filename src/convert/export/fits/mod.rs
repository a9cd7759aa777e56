//! SDFITS: a binary table named `SINGLE DISH`, with a row for each spectrum.

mod row;

use std::collections::HashMap;

use row::{OTF_ARRAYS, cells, number, own_cells, pointings};

use super::floats::{Floats, Precision};
use super::output::Output;
use super::{ExportOptions, ascii};
use crate::convert::sdfits::{BLOCK, CARD};
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::Trace;
use crate::wire::ByteOrder;

pub(super) fn write(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let precision = options.precision.unwrap_or(Precision::exact_for(traces)).unless_half("FITS")?;
    // The rows of a table have one length, and its DATA column has one unit.
    let mut tables = Vec::<Vec<(&Trace, (f64, f64))>>::new();
    let mut places = HashMap::new();
    for trace in traces {
        trace.scan(0)?.single_real("SDFITS")?;
        let place = *places.entry((trace.run_length(), &trace.unit)).or_insert(tables.len());
        tables.resize_with(places.len(), Vec::new);
        tables[place].push((trace, trace.even_axis("SDFITS")?));
    }
    if tables.len() > 1 {
        let message = format!("the spectra differ in length or unit, so they are in {} tables", tables.len());
        out.notes.push(Note::new(NoteCode::Arranged, message));
    }
    out.notes.push(Note::new(NoteCode::MetadataLost, "SDFITS has columns for the main header words only"));
    let primary =
        [card("SIMPLE", "T"), card("BITPIX", 8), card("NAXIS", 0), card("EXTEND", "T"), text_card("ORIGIN", "labfmt")];
    out.put(header(&primary))?;
    for (version, members) in (1..).zip(tables) {
        let points = members[0].0.run_length();
        let unit = members[0].0.unit.as_str();
        let id_width = members.iter().map(|(trace, _)| ascii(&trace.id, 200).len()).fold(8, usize::max);
        let has_offsets = members.iter().any(|(trace, _)| trace.fact(OTF_ARRAYS).is_some());
        let cells = |trace: &Trace, axis: (f64, f64), run: usize, pointing: Option<[f64; 5]>| {
            let mut cells = cells(trace, axis, run, pointing);
            cells.extend(own_cells(trace, run, id_width));
            let offsets = [("RAOFFSET", 1), ("DECOFFST", 2)].into_iter().filter(|_| has_offsets);
            cells.extend(offsets.map(|(name, which)| number(name, "deg", pointing.map(|pointing| pointing[which]))));
            cells
        };
        let rows = members.iter().map(|(trace, _)| trace.runs()).sum::<usize>();
        let columns = cells(members[0].0, members[0].1, 0, None);
        let width = columns.iter().map(|cell| cell.bytes.len()).sum::<usize>() + points * precision.size();
        let data = format!("{points}{}", if precision == Precision::F32 { 'E' } else { 'D' });
        let columns = columns.iter().map(|cell| (cell.name, cell.form.as_str(), cell.unit));
        out.put(table_header(
            version,
            width,
            rows,
            points,
            &columns.chain([("DATA", data.as_str(), unit)]).collect::<Vec<_>>(),
        ))?;
        for (trace, axis) in members {
            trace.note_padding(points, out.notes);
            let pointings = pointings(trace, out.notes);
            for run in 0..trace.runs() {
                cells(trace, axis, run, pointings.get(run).copied())
                    .iter()
                    .try_for_each(|cell| out.put(&cell.bytes))?;
                let first = run * points;
                let order = ByteOrder::Big;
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

fn card(keyword: &str, value: impl ToString) -> String {
    format!("{keyword:<8}= {:>20}", value.to_string())
}

fn text_card(keyword: &str, value: &str) -> String {
    format!("{keyword:<8}= '{:<8}'", ascii(value, 32).replace('\'', "''"))
}

/// From the name, form and unit of each column.
fn table_header(version: usize, width: usize, rows: usize, points: usize, columns: &[(&str, &str, &str)]) -> String {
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
    cards.extend([text_card("EXTNAME", "SINGLE DISH"), card("EXTVER", version), card("NMATRIX", 1)]);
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
