//! `labfmt sdd list`

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::sdd::{DataKind, Entry, File, FileKind, Mode, ScanNumber};
use serde_json::{Value, json};

use crate::cli::outcome::{Result, Status};
use crate::cli::output;

/// List the scans in the index
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt sdd list sdd.mwp_001
  labfmt sdd list sdd.mwp_001 --source orion --scans 40-60 --mode PS --json")]
pub struct Args {
    /// The file to read
    file: PathBuf,
    /// Only sources whose name holds this text, in any letter case
    #[arg(long, value_name = "TEXT")]
    source: Option<String>,
    /// Only these scans: 412, 412.03 for one feed, 400-420, 400- or -420
    #[arg(long, alias = "scan", value_name = "RANGE", value_parser = scan_range, allow_hyphen_values = true)]
    scans: Option<RangeInclusive<ScanNumber>>,
    /// Only this observing mode: LINE, CONT, a code such as PS, or both as in LINEPS
    #[arg(long, value_parser = mode_filter)]
    mode: Option<(Option<DataKind>, Option<Mode>)>,
    /// Print an array with an object for each scan
    #[arg(long)]
    json: bool,
}

fn scan_range(text: &str) -> std::result::Result<RangeInclusive<ScanNumber>, String> {
    let (low, high) = text.split_once("..").or(text.split_once(['-', ':'])).unwrap_or((text, text));
    let bound = |text: &str, scan: u32, feed: u8| match text {
        "" => Ok(ScanNumber { scan, feed }),
        _ if text.contains('.') => text.parse(),
        _ => text.parse().map(|number| ScanNumber { feed, ..number }),
    };
    match bound(low, 0, 0).and_then(|low| Ok(low..=bound(high, u32::MAX, 99)?)) {
        Ok(range) if range.is_empty() => Err("the range ends before it starts".to_owned()),
        outcome => outcome.map_err(|error| error.to_string()),
    }
}

fn mode_filter(text: &str) -> crate::Result<(Option<DataKind>, Option<Mode>)> {
    match text.split_at_checked(4).map(|(kind, code)| (kind.parse(), code)) {
        Some((Ok(kind), "")) => Ok((Some(kind), None)),
        Some((Ok(kind), code)) => Ok((Some(kind), Some(code.parse()?))),
        _ => Ok((None, Some(text.parse()?))),
    }
}

impl Args {
    fn admits(&self, entry: &Entry) -> bool {
        let (kind, code) = self.mode.unwrap_or_default();
        self.source.as_ref().is_none_or(|text| entry.source.to_string().to_lowercase().contains(&text.to_lowercase()))
            && self.scans.as_ref().is_none_or(|range| entry.number().is_some_and(|number| range.contains(&number)))
            && kind.is_none_or(|kind| kind == entry.mode.kind)
            && code.is_none_or(|code| code == entry.mode.code)
    }
}

/// One entry, with what its scan adds.
struct Row {
    slot: usize,
    entry: Entry,
    number: Option<ScanNumber>,
    date: Option<String>,
    record_and_phase: Option<(i16, i16)>,
    is_readable: bool,
}

impl Row {
    fn new(file: &File, slot: usize, entry: Entry) -> Self {
        // The index rounds both the date and a large scan number, so the header's are better.
        let scan = file.scan(slot).ok();
        let number = scan.as_ref().map_or(entry.number(), |scan| scan.number());
        let date = scan.as_ref().and_then(|scan| scan.date());
        let date = date.map(|date| format!("{:04}-{:02}-{:02}", date.year, date.month, date.day));
        let record_and_phase = entry.record_and_phase().filter(|_| file.bootstrap.kind() == Some(FileKind::RECORDS));
        Self { slot, entry, number, date, record_and_phase, is_readable: scan.is_some() }
    }

    fn json(&self) -> Value {
        let Self { slot, entry, number, date, record_and_phase, is_readable } = self;
        // By way of its digits, so that 0.1 is not widened to 0.10000000149.
        let single = |number: f32| number.to_string().parse::<f64>().ok();
        json!({
            "slot": slot,
            "scan": number.map(|number| number.scan),
            "feed": number.map(|number| number.feed),
            "source": entry.source.to_string(),
            "mode": entry.mode.to_string(),
            "coordinates": entry.coordinates.keyword(),
            "horizontal": single(entry.horizontal),
            "vertical": single(entry.vertical),
            "rest_frequency": entry.rest_frequency,
            "resolution": single(entry.resolution),
            "lst": single(entry.lst),
            "date": date,
            "record": record_and_phase.map(|(record, _)| record),
            "phase": record_and_phase.map(|(_, phase)| phase),
            "first_record": entry.first_record,
            "last_record": entry.last_record,
            "readable": is_readable,
        })
    }

    fn cells(&self) -> [String; 12] {
        let entry = &self.entry;
        let fixed = |number: f64, digits: usize| match number.abs() {
            ..1e9 => format!("{number:.digits$}"),
            size if size.is_finite() => format!("{number:.1e}"),
            _ => "-".to_owned(),
        };
        let remark = match self.record_and_phase {
            _ if !self.is_readable => "missing".to_owned(),
            Some((record, phase)) => format!("record {record}, phase {phase}"),
            None => String::new(),
        };
        [
            self.slot.to_string(),
            self.number.map_or("-".to_owned(), |number| number.to_string()),
            output::escaped(&entry.source.to_string()).into_owned(),
            entry.mode.to_string(),
            entry.coordinates.keyword().unwrap_or("-").to_owned(),
            fixed(entry.horizontal.into(), 4),
            fixed(entry.vertical.into(), 4),
            fixed(entry.rest_frequency, 3),
            fixed(entry.resolution.into(), 4),
            fixed(entry.lst.into(), 3),
            self.date.clone().unwrap_or("-".to_owned()),
            remark,
        ]
    }
}

fn table_line(cells: [String; 12]) -> String {
    let [slot, scan, source, mode, system, x, y, rest, step, lst, date, remark] = cells;
    let place = format!("{slot:>5} {scan:>9}  {source:16}  {mode:8}  {system:8} {x:>9} {y:>9}");
    format!("{place} {rest:>11} {step:>10} {lst:>7}  {date:10}  {remark}").trim_end().to_owned()
}

pub fn run(args: &Args) -> Result {
    let file = super::open(&args.file)?;
    let mut out = output::stdout();
    let rows = file.index.entries().filter(|(_, entry)| args.admits(entry));
    let rows = rows.map(|(slot, entry)| Row::new(&file, slot, entry));
    if args.json {
        write!(out, "[")?;
        for (index, row) in rows.enumerate() {
            write!(out, "{}", if index == 0 { "" } else { ", " })?;
            output::json(&mut out, &row.json())?;
        }
        writeln!(out, "]")?;
    } else {
        let heads = ["slot", "scan", "source", "mode", "system", "x", "y", "rest", "resolution", "lst", "date", ""];
        for cells in std::iter::once(heads.map(str::to_owned)).chain(rows.map(|row| row.cells())) {
            output::line(&mut out, table_line(cells))?;
        }
    }
    out.flush()?;
    Ok(Status::Success)
}
