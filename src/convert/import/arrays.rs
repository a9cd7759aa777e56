//! Signals from the arrays of NumPy's and MATLAB's files.

use std::collections::{HashMap, HashSet};

use super::grid::{Grid, Run};
use super::ledger::{Ledger, Reading, Rules};
use super::measure::{axis_named, is_plainly_x};
use super::options::{DataOptions, Rows};
use super::signal::{Abscissa, Signal, check_count, paired};
use super::spacing::{Spacing, only_rises};
use crate::convert::heading::Heading;
use crate::convert::info::Info;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy, listed};
use crate::trace::{Axis, Domain};

const VARIABLES: Rules = Rules::naming_all("variables");

pub(super) struct Array {
    pub(super) name: String,
    /// Its first number.
    pub(super) grid: Grid,
    /// Its dimensions, in the order of its indices. None is empty.
    pub(super) runs: Vec<Run>,
}

/// What a file of named arrays holds.
#[derive(Default)]
pub(super) struct Contents {
    pub(super) arrays: Vec<Array>,
    pub(super) texts: HashMap<String, String>,
    /// Whatever else there is, as its name and what it is.
    pub(super) others: Vec<String>,
}

impl Array {
    fn long_runs(&self) -> Vec<Run> {
        self.runs.iter().copied().filter(|run| run.count > 1).collect()
    }

    /// Its numbers, if they are real and lie along one dimension.
    fn vector(&self) -> Option<Grid> {
        let runs = self.long_runs();
        let points = runs.first().copied().unwrap_or(Run::ONE);
        (runs.len() <= 1 && self.grid.parts.count == 1).then(|| Grid { points, ..self.grid.clone() })
    }

    fn scalar(&self) -> Option<f64> {
        self.vector().filter(|grid| grid.points.count == 1)?.samples().first_number(0)
    }

    /// With `x`, a dimension of that many points is the points.
    pub(super) fn signals(
        &self,
        x: Option<(usize, Abscissa)>,
        options: &DataOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Signal>> {
        let is_complex = self.grid.parts.count == 2;
        let mut is_table = false;
        let known =
            |across: Run| x.as_ref().map(|(len, _)| if across.count == *len { Rows::Scans } else { Rows::Points });
        let (mut traces, scans, points) = match self.long_runs()[..] {
            [] => (Run::ONE, Run::ONE, Run::ONE),
            [points] => (Run::ONE, Run::ONE, points),
            [down, across] => {
                match options.rows.or(known(across)).unwrap_or_else(|| usual_rows(down, across, options, notes)) {
                    Rows::Scans => (Run::ONE, down, across),
                    Rows::Traces => (down, Run::ONE, across),
                    Rows::Points => {
                        is_table = true;
                        (across, Run::ONE, down)
                    }
                }
            }
            [traces, scans, points] => (traces, scans, points),
            _ => {
                let shape: Vec<usize> = self.runs.iter().map(|run| run.count).collect();
                return Err(Error::unknown_version(format!(
                    "the array has shape {shape:?}, and at most 3 dimensions are read"
                )));
            }
        };
        let mut grid = Grid { scans, points, ..self.grid.clone() };
        let mut x = x.filter(|(len, _)| *len == points.count).map(|(_, x)| x);
        let is_all_values = is_complex || options.values_only || options.complex && traces.count % 2 == 0;
        if x.is_none() && is_table && !is_all_values && only_rises(&grid) {
            notes.push(
                Note::new(NoteCode::XAssumed, "the first column only rises, so it is taken as x")
                    .with_remedy(Remedy::NoX),
            );
            x = Some(Abscissa::new(Spacing::of_stored(grid.clone(), 0, notes), None));
            grid.first += traces.stride;
            traces.count -= 1;
        }
        let columns: Vec<_> = paired(traces.count, options.complex && !is_complex)?.collect();
        let signals = columns.iter().enumerate().map(|(number, &(index, count))| {
            let parts = if is_complex { grid.parts } else { Run { count, stride: traces.stride } };
            let numbers = Grid { first: grid.first + index * traces.stride, parts, ..grid.clone() };
            let trace = numbers.trace();
            grid.element.note_rounding(&trace, notes);
            let is_one_of_many = columns.len() > 1 && !self.name.is_empty();
            let name = if is_one_of_many { format!("{}.{}", self.name, number + 1) } else { self.name.clone() };
            Signal::named(&name, trace, x.clone().unwrap_or_default())
        });
        Ok(signals.collect())
    }

    /// The signal that our own export described with `info`, if the arrays still fit that.
    fn described(&self, info: &Info, xs: &Array, scans: Option<&Array>, notes: &mut Vec<Note>) -> Option<Signal> {
        let xs = xs.vector()?;
        let mut runs = self.long_runs();
        // NumPy's and MATLAB's indices are in opposite orders, but the numbers lie alike.
        runs.sort_by_key(|run| std::cmp::Reverse(run.stride));
        let mut take =
            |count: usize| if count == 1 { Some(Run::ONE) } else { runs.pop().filter(|run| run.count == count) };
        let is_complex = self.grid.parts.count == 2;
        let parts = if is_complex { self.grid.parts } else { take(info.columns())? };
        let points = take(xs.points.count)?;
        let grid = Grid { scans: runs.pop().unwrap_or(Run::ONE), points, parts, ..self.grid.clone() };
        runs.is_empty().then_some(())?;
        let mut trace = grid.trace();
        trace.samples = trace.samples.with_columns(parts.count, is_complex);
        trace.scan_axis = scans.and_then(Array::vector).map(|values| Axis::stored(Domain::Other, values.samples()));
        Some(Signal::described(info, trace, Spacing::of_stored(xs, 0, notes)))
    }
}

fn usual_rows(down: Run, across: Run, options: &DataOptions, notes: &mut Vec<Note>) -> Rows {
    let (rows, what) = match () {
        () if down.count > across.count => (Rows::Points, "points"),
        () if options.complex => (Rows::Traces, "traces"),
        () => (Rows::Scans, "scans"),
    };
    let message = format!("the {} rows of {} are taken as {what}", down.count, across.count);
    notes.push(Note::new(NoteCode::LayoutAssumed, message).with_remedy(Remedy::Rows));
    rows
}

impl Contents {
    /// `format` names the file in an error.
    pub(super) fn signals(mut self, format: &str, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
        let mut signals = self.take_described(notes);
        let mut texts: Vec<String> = self.texts.keys().map(|name| format!("{name} (text)")).collect();
        texts.sort();
        self.others.extend(texts);
        let x = self.take_x(options, notes);
        let has_vectors = !signals.is_empty() || self.arrays.iter().any(|array| !array.long_runs().is_empty());
        let timebase = self.timebase(notes).filter(|_| has_vectors);
        for array in &self.arrays {
            match array.long_runs() {
                runs if runs.is_empty() && has_vectors => self.others.push(format!("{} (one number)", array.name)),
                runs if runs.len() > 3 => self.others.push(format!("{} ({} dimensions)", array.name, runs.len())),
                runs => {
                    let x = x.clone().filter(|(len, _)| runs.iter().any(|run| run.count == *len));
                    signals.extend(array.signals(x, options, notes)?);
                }
            }
            check_count(signals.len())?;
        }
        for signal in signals.iter_mut().filter(|signal| signal.x.spacing.is_none()) {
            signal.x = timebase.clone().unwrap_or_default();
        }
        if signals.is_empty() {
            return Err(Error::no_data(match listed(&self.others).as_str() {
                "" => format!("the {format} holds no arrays"),
                others => format!("the {format} holds no full array of numbers, only {others}"),
            }));
        }
        let mut ledger = Ledger::default();
        ledger.enter(&VARIABLES, &self.others);
        Ok(Reading { signals, ledger })
    }

    /// Removes the arrays that our own export wrote, and returns their signals.
    fn take_described(&mut self, notes: &mut Vec<Note>) -> Vec<Signal> {
        let by_name: HashMap<&str, &Array> = self.arrays.iter().map(|array| (array.name.as_str(), array)).collect();
        let mut signals = Vec::new();
        let mut used = HashSet::new();
        for array in &self.arrays {
            let [x, scans, info] = ["_x", "_scans", "_info"].map(|suffix| array.name.clone() + suffix);
            let described = self.texts.get(&info).and_then(|json| Info::parse(json)).zip(by_name.get(x.as_str()));
            let positions = by_name.get(scans.as_str()).copied();
            if let Some(signal) = described.and_then(|(info, xs)| array.described(&info, xs, positions, notes)) {
                signals.push(signal);
                self.texts.remove(&info);
                used.extend([array.name.clone(), x, scans]);
            }
        }
        self.arrays.retain(|array| !used.contains(&array.name));
        signals
    }

    /// Removes a vector whose name says that it is x, if another array has its length.
    fn take_x(&mut self, options: &DataOptions, notes: &mut Vec<Note>) -> Option<(usize, Abscissa)> {
        let own_name = |array: &Array| array.name.rsplit('.').next().unwrap_or_default().to_owned();
        let is_named = |array: &Array| match &options.x_column {
            Some(wanted) => array.name == *wanted,
            None => own_name(array).eq_ignore_ascii_case("x") || is_plainly_x(&Heading::parse(&own_name(array))),
        };
        let named = self.arrays.iter().enumerate().filter(|(_, array)| !options.values_only && is_named(array));
        let (index, xs) =
            named.take(16).filter_map(|(index, array)| Some((index, array.vector()?))).find(|(index, xs)| {
                let fits = |(at, other): (usize, &Array)| {
                    at != *index && other.long_runs().iter().any(|run| run.count == xs.points.count)
                };
                self.arrays.iter().enumerate().any(fits) && (options.x_column.is_some() || only_rises(xs))
            })?;
        let array = self.arrays.remove(index);
        let measure = axis_named(&own_name(&array));
        notes.push(Note::new(NoteCode::XAssumed, format!("{} is taken as x", array.name)).with_remedy(Remedy::NoX));
        let len = xs.points.count;
        let exponent = measure.as_ref().map_or(0, |measure| measure.exponent);
        Some((len, Abscissa::new(Spacing::of_stored(xs, exponent, notes), measure.as_ref())))
    }

    /// From single numbers with the names that people and PicoScope give to a rate or an interval.
    fn timebase(&self, notes: &mut Vec<Note>) -> Option<Abscissa> {
        let find = |names: &[&str]| {
            let named =
                self.arrays.iter().filter(|array| names.contains(&array.name.to_lowercase().replace('_', "").as_str()));
            named.filter_map(|array| Some((&array.name, array.scalar().filter(|number| number.is_finite())?))).next()
        };
        let rate = find(&["fs", "sr", "rate", "samplerate", "samplingrate"]).map(|(name, rate)| (name, rate.recip()));
        let (name, step) =
            rate.or_else(|| find(&["dt", "tinterval"])).filter(|(_, step)| step.is_normal() && *step > 0.0)?;
        let message = format!("arrays with no x of their own get steps of {step:?} s, from {name}");
        notes.push(Note::new(NoteCode::XAssumed, message));
        Some(Abscissa::timed(find(&["t0", "tstart"]).map_or(0.0, |(_, start)| start), step))
    }
}
