//! What each header word is for, in the terms that all formats share.

use crate::error::Result;
use crate::finding::Severity;
use crate::model::{Clock, Inert, Role};
use crate::note::Remedy;
use crate::sdd::File;
use crate::sdd::records::{Phases, Region, Scan, defined};
use crate::trace::Timestamp;
use crate::wire::tree::{self, Place, Shape, Step};

/// What to set instead of the word or the index field at `path`, if no trace depends on it.
pub(in crate::sdd) fn inert(file: &File, path: &str) -> Option<Inert> {
    const LINE_AXIS: &str = "a line's x comes from OBSFREQ, FREQRES and REFPT, or as a velocity from X0 and DELTAX";
    const CONTINUUM_AXIS: &str = "a continuum scan's x comes from SAMPRAT";

    let calibrated = || Some(Inert::with_remedy("the values are calibrated already", Remedy::Like));
    let name = path.rsplit('.').next()?;
    if path.starts_with("index[") {
        let is_axis = matches!(name, "resolution" | "rest_frequency");
        return is_axis
            .then(|| Inert::new("the index only repeats the header; set the scan's own word, such as FREQRES"));
    }
    let scan = file.scan_in(super::keywords::split(path)?.0)?;
    let is_timed_alone = scan.sample_interval().is_some_and(|interval| scan.receiver.deltax != Some(interval));
    let advice = match (name, scan.is_continuum()) {
        ("restfreq" | "bw" | "spn" | "samprat" | "velocity" | "rvsys" | "veldef", false) => LINE_AXIS,
        ("obsfreq" | "bw" | "spn" | "velocity" | "rvsys" | "veldef", true) => CONTINUUM_AXIS,
        ("x0" | "deltax" | "refpt", true) if is_timed_alone => CONTINUUM_AXIS,
        ("restfreq" | "freqres", true) => return calibrated(),
        ("tcal" | "typecal" | "appeff" | "beameff" | "antgain" | "etal" | "etafss" | "baseoff" | "bologain", _) => {
            return calibrated();
        }
        ("precis", _) => "the data are read as R*4 whatever it says; for another type, convert them",
        _ => return None,
    };
    Some(Inert::new(advice))
}

/// The fields that play `role` in any file.
fn patterns_for(role: Role) -> &'static [&'static str] {
    match role {
        Role::Title => &["scans[*].basic.object"],
        Role::Instrument => &["scans[*].basic.telescop"],
        Role::Identity => &["scans[*].basic.observer", "scans[*].basic.obsid", "scans[*].basic.projid"],
        Role::Comment => {
            &["scans[*].open_parameters.openpar[*]", "scans[*].receiver.rx_info", "scans[*].phases.linename"]
        }
        Role::Filler => &["bootstrap.padding", "index[*].padding", "scans[*].gap", "scans[*].padding"],
        Role::OtherTime => &["scans[*].observing.lst"],
        Role::Serial | Role::Opaque => &[],
    }
}

/// The place in `scans` that a path such as `scans[3]` names.
fn place_of(row: &str) -> Option<usize> {
    row.strip_prefix("scans[")?.strip_suffix(']')?.parse().ok()
}

pub(in crate::sdd) fn fields_in_row(row: &str, role: Role) -> Option<Vec<String>> {
    // These two depend on what is wrong with the whole file.
    if place_of(row).is_none() || matches!(role, Role::Filler | Role::Opaque) {
        return None;
    }
    let words = patterns_for(role).iter().filter_map(|pattern| pattern.strip_prefix("scans[*]"));
    Some(words.map(|word| format!("{row}{word}")).collect())
}

pub(in crate::sdd) fn fields_for(file: &File, role: Role) -> Vec<String> {
    let mut paths: Vec<String> = patterns_for(role).iter().map(|&path| path.to_owned()).collect();
    // The index is all that is left of a scan that is cut off.
    let of_lost_scans = |field: &'static str| {
        let lost = file.index.entries().filter(|&(slot, _)| file.scan(slot).is_err());
        lost.map(move |(slot, _)| format!("index[{}].{field}", slot - 1))
    };
    match role {
        Role::Title => paths.extend(of_lost_scans("source")),
        Role::OtherTime => paths.extend(of_lost_scans("date")),
        Role::Filler => paths.extend(Some(unused_records(file)).filter(|_| !may_hide_scans(file)).unwrap_or_default()),
        Role::Opaque => paths.extend(opaque(file)),
        _ => {}
    }
    paths
}

/// The holes and the trailing bytes that are not zero.
fn unused_records(file: &File) -> Vec<String> {
    let holes = file.regions().filter(|(.., region)| matches!(region, Region::Hole(bytes) if !bytes.is_zero()));
    let holes = holes.map(|(place, ..)| format!("scans[{place}]"));
    holes.chain((!file.trailing.is_zero()).then(|| "trailing".to_owned())).collect()
}

/// Whether the unused records may be scans that are damaged or not counted.
fn may_hide_scans(file: &File) -> bool {
    file.trailing.len() >= file.geometry().record_size
        || file.check().iter().any(|finding| finding.severity == Severity::Error)
}

/// The header words of no known type that are not zero, and any records that may hide scans.
fn opaque(file: &File) -> Vec<String> {
    let mut paths =
        Some(unused_records(file)).filter(|paths| !paths.is_empty() && may_hide_scans(file)).unwrap_or_default();
    for (place, _, region) in file.regions() {
        let Region::Scan(mut scan) = region else { continue };
        [scan.gap, scan.data, scan.padding] = Default::default();
        let mut start = Place { path: format!("scans[{place}]"), ..Place::default() };
        let Ok(()) = tree::walk::<std::convert::Infallible>(&*scan, &mut start, &mut |node, place| {
            if matches!(node.shape(), Shape::Leaf(leaf) if leaf.payload().is_some_and(|bytes| !bytes.is_zero())) {
                paths.push(place.path.clone());
            }
            Ok(Step::Into)
        });
    }
    paths
}

/// Zeroes them, so that no class moves.
pub(in crate::sdd) fn drop_opaque(file: &mut File) -> Result<Vec<String>> {
    let paths = opaque(file);
    for path in &paths {
        let len = tree::locate(file, path)?.size;
        tree::assign(file, path, &format!("zeros:{len}"))?;
    }
    Ok(match &paths[..] {
        [] => Vec::new(),
        [path] => vec![format!("zeroed {path}")],
        [path, others @ ..] => vec![format!("zeroed {path} and {} more runs of unknown words", others.len())],
    })
}

/// Each scan's clocks, those of the first slot first.
pub(in crate::sdd) fn clocks(file: &File) -> Vec<Clock> {
    let first = file.index.entries().find_map(|(slot, _)| file.locate(slot).ok()).map(|(place, _)| place);
    let others = (0..file.scans.len()).filter(|&place| Some(place) != first);
    first.into_iter().chain(others).flat_map(|place| clocks_of_scan(file, place)).collect()
}

pub(in crate::sdd) fn clocks_in_row(file: &File, row: &str) -> Option<Vec<Clock>> {
    Some(clocks_of_scan(file, place_of(row)?))
}

fn clocks_of_scan(file: &File, place: usize) -> Vec<Clock> {
    let Some(scan) = file.scan_in(place) else { return Vec::new() };
    let mut clocks = Vec::from_iter(scan.observing.utdate.map(|_| observation_clock(place, &scan)));
    if let Phases::Hht(phases) = &scan.phases {
        clocks.extend(defined(phases.burn_time).filter(|&seconds| seconds > 0.0).map(|at| writing_clock(place, at)));
    }
    clocks
}

fn observation_clock(place: usize, scan: &Scan) -> Clock {
    let path = format!("scans[{place}].observing");
    let reading = scan.date();
    let has_ut = scan.observing.ut.is_some();
    let stored = reading.and_then(|time| Scan::date_words(time).ok());
    let is_timed = defined(scan.observing.ut).is_some();
    let edits = {
        let path = path.clone();
        move |time: Timestamp| {
            let [date, hours] = Scan::date_words(time)?;
            let mut edits = Vec::new();
            // A word that reads right already keeps the digits that a reading rounds off.
            if stored.is_none_or(|[old, _]| old != date) {
                edits.push((format!("{path}.utdate"), date.to_string()));
            }
            if has_ut && stored.is_none_or(|[_, old]| old != hours || !is_timed && hours != 0.0) {
                edits.push((format!("{path}.ut"), hours.to_string()));
            }
            Ok(edits)
        }
    };
    Clock { path: format!("{path}.utdate"), reading, edits: Box::new(edits) }
}

/// The Submillimeter Telescope's time of writing, in seconds since 1970.
fn writing_clock(place: usize, seconds: f64) -> Clock {
    let epoch = Timestamp { year: 1970, ..Timestamp::DEFAULT }.milliseconds();
    let path = format!("scans[{place}].phases.burn_time");
    let reading = Timestamp::from_milliseconds(epoch.saturating_add((seconds * 1e3).round() as i64));
    let word = path.clone();
    let edits =
        move |time: Timestamp| Ok(vec![(word.clone(), ((time.milliseconds() - epoch) as f64 / 1e3).to_string())]);
    Clock { path, reading, edits: Box::new(edits) }
}
