//! `labfmt sdd list`

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde_json::{Map, json};

use crate::Value;
use crate::cli::input::Reading;
use crate::cli::outcome::{About, Result, Status};
use crate::cli::output;
use crate::operations::sdd::{ListOptions, Listed, list};
use crate::sdd::{DataKind, Mode, ScanNumber};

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

fn as_json(scan: &Listed) -> Map<String, serde_json::Value> {
    let is_in_json = |value: &Value| value.as_f64().is_none_or(f64::is_finite);
    scan.facts().into_iter().map(|(key, value)| (key.to_owned(), json!(value.filter(is_in_json)))).collect()
}

fn cells(scan: &Listed) -> [String; 12] {
    let entry = &scan.entry;
    let fixed = |number: f64, digits: usize| match number.abs() {
        ..1e9 => format!("{number:.digits$}"),
        size if size.is_finite() => format!("{number:.1e}"),
        _ => "-".to_owned(),
    };
    let remark = match scan.record_and_phase {
        _ if !scan.is_readable => "missing".to_owned(),
        Some((record, phase)) => format!("record {record}, phase {phase}"),
        None => String::new(),
    };
    [
        scan.slot.to_string(),
        scan.number.map_or("-".to_owned(), |number| number.to_string()),
        output::escaped(&entry.source.to_string()).into_owned(),
        entry.mode.to_string(),
        entry.coordinates.keyword().unwrap_or("-").to_owned(),
        fixed(entry.horizontal.into(), 4),
        fixed(entry.vertical.into(), 4),
        fixed(entry.rest_frequency, 3),
        fixed(entry.resolution.into(), 4),
        fixed(entry.lst.into(), 3),
        scan.date.clone().unwrap_or("-".to_owned()),
        remark,
    ]
}

fn table_line(cells: [String; 12]) -> String {
    let [slot, scan, source, mode, system, x, y, rest, step, lst, date, remark] = cells;
    let place = format!("{slot:>5} {scan:>9}  {source:16}  {mode:8}  {system:8} {x:>9} {y:>9}");
    format!("{place} {rest:>11} {step:>10} {lst:>7}  {date:10}  {remark}").trim_end().to_owned()
}

pub fn run(args: &Args) -> Result {
    let (kind, mode) = args.mode.unwrap_or_default();
    let options = ListOptions { source: args.source.clone(), scans: args.scans.clone(), kind, mode };
    let scans = list(&Reading::default().open(&args.file)?, &options).about(&args.file)?;
    let mut out = output::stdout();
    if args.json {
        write!(out, "[")?;
        for (index, scan) in scans.iter().enumerate() {
            write!(out, "{}", if index == 0 { "" } else { ", " })?;
            output::json(&mut out, &as_json(scan))?;
        }
        writeln!(out, "]")?;
    } else {
        let heads = ["slot", "scan", "source", "mode", "system", "x", "y", "rest", "resolution", "lst", "date", ""];
        for row in std::iter::once(heads.map(str::to_owned)).chain(scans.iter().map(cells)) {
            output::line(&mut out, table_line(row))?;
        }
    }
    out.flush()?;
    Ok(Status::Success)
}
