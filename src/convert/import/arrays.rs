//! Signals from the arrays of NumPy's and MATLAB's files.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::grid::{Grid, Run};
use super::ledger::{Ledger, Reading, Rules};
use super::measure::{axis_named, is_plainly_x};
use super::options::{DataOptions, Rows};
use super::signal::{Abscissa, Signal, check_count, note_once, paired};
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

    /// The struct or cell that it is in, as in `run.left` for `run.left.y`.
    fn scope(&self) -> &str {
        enclosing(&self.name).unwrap_or_default()
    }

    fn own_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    fn has_length(&self, points: usize) -> bool {
        self.runs.iter().any(|run| run.count == points)
    }

    /// With `x`, a dimension of that many points is the points.
    pub(super) fn signals(
        &self,
        x: Option<&XVector>,
        options: &DataOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Signal>> {
        let is_complex = self.grid.parts.count == 2;
        let mut is_table = false;
        let (mut traces, scans, points) = match self.long_runs()[..] {
            [] => (Run::ONE, Run::ONE, Run::ONE),
            [points] => (Run::ONE, Run::ONE, points),
            [down, across] => match options.rows.unwrap_or_else(|| likely_rows(down, across, x, options, notes)) {
                Rows::Scans => (Run::ONE, down, across),
                Rows::Traces => (down, Run::ONE, across),
                Rows::Points => {
                    is_table = true;
                    (across, Run::ONE, down)
                }
            },
            [first, second, last] => match x.map(|x| x.run.count).filter(|points| *points != last.count) {
                Some(points) if points == first.count => (last, second, first),
                Some(_) => (first, last, second),
                None => (first, second, last),
            },
            _ => {
                let shape: Vec<usize> = self.runs.iter().map(|run| run.count).collect();
                return Err(Error::unknown_version(format!(
                    "the array has shape {shape:?}, and at most 3 dimensions are read"
                )));
            }
        };
        let mut grid = Grid { scans, points, ..self.grid.clone() };
        let mut x = x.filter(|x| x.run.count == points.count).map(XVector::take);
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

/// All of a path but its last part.
fn enclosing(path: &str) -> Option<&str> {
    (!path.is_empty()).then(|| path.rsplit_once('.').map_or("", |(scope, _)| scope))
}

/// A vector that holds the x of other arrays.
pub(super) struct XVector {
    name: String,
    scope: String,
    run: Run,
    /// Whether it runs down a column, if it has the two dimensions that show that.
    is_column: Option<bool>,
    x: Abscissa,
    is_used: Cell<bool>,
}

impl XVector {
    fn take(&self) -> Abscissa {
        self.is_used.set(true);
        self.x.clone()
    }
}

fn likely_rows(down: Run, across: Run, x: Option<&XVector>, options: &DataOptions, notes: &mut Vec<Note>) -> Rows {
    if let Some(x) = x.filter(|_| down.count != across.count) {
        return if across.count == x.run.count { Rows::Scans } else { Rows::Points };
    }
    // A square's points run as its x does. The fields of a structured array all run down its records.
    let is_like_x = x.is_some_and(|x| x.is_column.unwrap_or(x.run.stride == down.stride));
    let (rows, what) = match () {
        () if down.count > across.count || is_like_x => (Rows::Points, "points"),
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
        let xs = self.take_xs(options, notes)?;
        let has_vectors = !signals.is_empty() || self.arrays.iter().any(|array| !array.long_runs().is_empty());
        let timebases = if has_vectors { self.timebases() } else { HashMap::new() };
        let mut used_numbers = HashSet::new();
        let mut numbers = Vec::new();
        for array in &self.arrays {
            match array.long_runs().len() {
                0 if has_vectors => numbers.push(&array.name),
                dimensions @ 4.. => self.others.push(format!("{} ({dimensions} dimensions)", array.name)),
                _ => {
                    let (x, timebase) = nearest_x(array, &xs, &timebases, options);
                    for mut signal in array.signals(x, options, notes)? {
                        if let Some(timebase) = timebase.filter(|_| signal.x.spacing.is_none()) {
                            signal.x = timebase.take(notes);
                            used_numbers.extend(&timebase.names);
                        }
                        signals.push(signal);
                    }
                }
            }
            check_count(signals.len())?;
        }
        numbers.retain(|name| !used_numbers.contains(name));
        self.others.extend(numbers.into_iter().map(|name| format!("{name} (one number)")));
        for x in &xs {
            if x.is_used.get() {
                notes.push(Note::new(NoteCode::XAssumed, format!("{} is taken as x", x.name)).with_remedy(Remedy::NoX));
            } else {
                self.others.push(format!("{} (the x of no trace)", x.name));
            }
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

    /// Removes the vectors whose names say that they are x: in each scope, the first of each length that another
    /// array has too.
    fn take_xs(&mut self, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Vec<XVector>> {
        /// Each is compared with every other array.
        const MOST_TRIED: usize = 1024;

        let is_named = |array: &&Array| match &options.x_column {
            Some(wanted) => array.name == *wanted || array.own_name() == wanted,
            None => array.own_name().eq_ignore_ascii_case("x") || is_plainly_x(&Heading::parse(array.own_name())),
        };
        let mut xs = Vec::<XVector>::new();
        for array in self.arrays.iter().filter(|_| !options.values_only).filter(is_named).take(MOST_TRIED) {
            let Some(column) = array.vector().filter(|column| column.points.count > 1) else { continue };
            let run = column.points;
            let is_first = !xs.iter().any(|x| x.scope == array.scope() && x.run.count == run.count);
            let has_values = self.arrays.iter().any(|other| other.name != array.name && other.has_length(run.count));
            if !is_first || !has_values || (options.x_column.is_none() && !only_rises(&column)) {
                continue;
            }
            let measure = axis_named(array.own_name());
            let spacing = Spacing::of_stored(column, measure.as_ref().map_or(0, |measure| measure.exponent), notes);
            xs.push(XVector {
                name: array.name.clone(),
                scope: array.scope().to_owned(),
                run,
                is_column: (array.runs.len() == 2).then(|| array.runs[0].count > 1),
                x: Abscissa::new(spacing, measure.as_ref()),
                is_used: Cell::new(false),
            });
        }
        if let Some(wanted) = options.x_column.as_ref().filter(|_| xs.is_empty() && !options.values_only) {
            let vectors = self.arrays.iter().filter(|array| array.vector().is_some()).map(|array| &array.name);
            return Err(Error::not_found("vector as long as another array", wanted, vectors));
        }
        self.arrays.retain(|array| !xs.iter().any(|x| x.name == array.name));
        Ok(xs)
    }

    /// For each scope, from single numbers with the names that people and PicoScope give to a rate or an interval.
    fn timebases(&self) -> HashMap<String, Timebase> {
        let find = |names: &[&str]| {
            let mut found = HashMap::new();
            for array in &self.arrays {
                let is_named = names.contains(&array.own_name().to_lowercase().replace('_', "").as_str());
                if let Some(number) = is_named.then(|| array.scalar()).flatten().filter(|number| number.is_finite()) {
                    found.entry(array.scope()).or_insert((array.name.clone(), number));
                }
            }
            found
        };
        let mut steps = find(&["dt", "tinterval"]);
        let rates = find(&["fs", "sr", "rate", "samplerate", "samplingrate"]);
        steps.extend(rates.into_iter().map(|(scope, (name, rate))| (scope, (name, rate.recip()))));
        let mut starts = find(&["t0", "tstart"]);
        let mut timebases = HashMap::new();
        for (scope, (name, step)) in steps.into_iter().filter(|(_, (_, step))| step.is_normal() && *step > 0.0) {
            let (start_name, start) = starts.remove(scope).unzip();
            let names = std::iter::once(name).chain(start_name).collect();
            timebases.insert(scope.to_owned(), Timebase { names, start: start.unwrap_or(0.0), step });
        }
        timebases
    }
}

/// An x that is given by single numbers.
struct Timebase {
    /// That of the rate or the step, and that of any start.
    names: Vec<String>,
    start: f64,
    step: f64,
}

impl Timebase {
    fn take(&self, notes: &mut Vec<Note>) -> Abscissa {
        let message = format!("arrays with no x of their own get steps of {:?} s, from {}", self.step, self.names[0]);
        note_once(notes, Note::new(NoteCode::XAssumed, message));
        Abscissa::timed(self.start, self.step)
    }
}

/// What the array's own struct says of x, or else the nearest one around it. One struct's x is another's
/// only if the caller has named it.
fn nearest_x<'a>(
    array: &Array,
    xs: &'a [XVector],
    timebases: &'a HashMap<String, Timebase>,
    options: &DataOptions,
) -> (Option<&'a XVector>, Option<&'a Timebase>) {
    let fits = |x: &&XVector| array.has_length(x.run.count);
    for scope in std::iter::successors(Some(array.scope()), |scope| enclosing(scope)) {
        let found = (xs.iter().filter(fits).find(|x| x.scope == scope), timebases.get(scope));
        if found.0.is_some() || found.1.is_some() {
            return found;
        }
    }
    let may_borrow = xs.len() == 1 && (array.scope().is_empty() || options.x_column.is_some());
    (xs.first().filter(fits).filter(|_| may_borrow), None)
}
