//! From each channel's pieces of segments to signals.

use std::collections::HashMap;
use std::ops::Range;

use super::segment::Piece;
use crate::convert::import::grid::{Element, Grid, Run};
use crate::convert::import::moment::SECOND;
use crate::convert::import::signal::{Abscissa, Signal, note_once};
use crate::convert::import::spacing::{Digits, Spacing, first_turn, shifted};
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain};
use crate::wire::Payload;

/// A column, and a range of the numbers in it.
type Stretch = (usize, Range<usize>);

pub(super) struct Assembly<'n> {
    columns: Vec<Payload>,
    digits: Vec<Digits>,
    /// Many channels may share a column of x.
    spacings: HashMap<Vec<Stretch>, Spacing>,
    notes: &'n mut Vec<Note>,
}

impl<'n> Assembly<'n> {
    pub(super) fn new(columns: Vec<Payload>, digits: Vec<Digits>, notes: &'n mut Vec<Note>) -> Self {
        Self { columns, digits, spacings: HashMap::new(), notes }
    }

    /// The pieces of one channel are joined if each takes up where the last ended, are scans if all have the same
    /// x, and are otherwise a trace each.
    pub(super) fn signals(&mut self, pieces: &mut [Piece]) -> Vec<Signal> {
        // A channel with an axis of its own may happen to agree with the column of x in some segments.
        if pieces.iter().any(|piece| piece.xs().is_none()) && pieces.iter().all(|piece| piece.channel.step.is_some()) {
            for piece in pieces.iter_mut() {
                piece.channel.x_column = None;
            }
        }
        let pieces = &*pieces;
        let gaps: usize = pieces.iter().map(Piece::gaps).sum();
        if gaps > 0 {
            let message = format!("{gaps} empty cells of {:?} are read as NaN", pieces[0].channel.identity.name);
            self.notes.push(Note::new(NoteCode::ValuesAssumed, message));
        }
        if pieces.windows(2).all(|pair| self.continues(&pair[0], &pair[1])) {
            return vec![self.joined(pieces)];
        }
        if pieces.iter().all(|piece| self.has_same_x(&pieces[0], piece)) {
            return vec![self.scans(pieces)];
        }
        // A logger that writes one sample at a time may state the time of each as its start.
        if pieces.iter().all(|piece| piece.values().len() == 1 && piece.channel.x_column.is_none()) {
            let starts: Vec<f64> = pieces.iter().map(start).collect();
            let measure = &pieces[0].channel.identity.measure;
            let spacing = Spacing::of_stored(Grid::of_doubles(&starts, 1), measure.exponent, self.notes);
            return vec![signal(pieces, self.values(pieces), Abscissa::new(spacing, Some(measure)))];
        }
        let message = format!("the {} segments differ in x, so each is a trace of its own", pieces.len());
        note_once(self.notes, Note::new(NoteCode::Arranged, message));
        let mut signals: Vec<Signal> = pieces.chunks(1).map(|piece| self.joined(piece)).collect();
        for (number, signal) in (1..).zip(&mut signals) {
            signal.trace.id += &format!(".{number}");
        }
        signals
    }

    fn continues(&self, earlier: &Piece, later: &Piece) -> bool {
        match (earlier.xs(), later.xs()) {
            (Some((before, earlier)), Some((after, later))) => {
                let x = |column: usize, at: usize| self.grid(&[(column, at..at + 1)]).samples().first_number(0);
                x(before, earlier.end - 1) < x(after, later.start)
            }
            (None, None) if earlier.channel.step == later.channel.step => earlier.channel.step.is_none_or(|step| {
                let rows = earlier.values().len() as f64;
                // The step is printed with few digits, so its error grows with the rows.
                let slack = if rows > 1.0 { 0.5 } else { 0.0 } + rows * 1e-5;
                ((start(later) - start(earlier)) / step - rows).abs() < slack
            }),
            _ => false,
        }
    }

    fn has_same_x(&self, one: &Piece, other: &Piece) -> bool {
        let numbers = |stretch: Stretch| self.grid(&[stretch]).bytes;
        one.values().len() == other.values().len()
            && match (one.xs(), other.xs()) {
                (Some(one), Some(other)) => numbers(one) == numbers(other),
                (None, None) => (start(one), one.channel.step) == (start(other), other.channel.step),
                _ => false,
            }
    }

    fn joined(&mut self, pieces: &[Piece]) -> Signal {
        let x = self.x(pieces);
        signal(pieces, self.values(pieces), x)
    }

    fn scans(&mut self, pieces: &[Piece]) -> Signal {
        let instants: Option<Vec<i128>> = pieces.iter().map(|piece| piece.channel.moment?.instant(false)).collect();
        let times: Option<Vec<f64>> = instants
            .map(|instants| instants.iter().map(|instant| (instant - instants[0]) as f64 / SECOND as f64).collect());
        let values = self.values(pieces);
        let points = pieces[0].values().len();
        // Segments of one sample each are told apart only by their times.
        if let (1, Some(times)) = (points, &times) {
            let x =
                Abscissa { spacing: Some(Spacing::of_list(times, self.notes)), domain: Some(Domain::Time), unit: None };
            return signal(pieces, values, x);
        }
        let scans = Run { count: pieces.len(), stride: points * size_of::<f64>() };
        let mut signal = signal(pieces, Grid { scans, ..values.rows(0..points) }, self.x(&pieces[..1]));
        signal.trace.scan_axis = times.map(|times| Axis::listed(Domain::Time, &times));
        signal
    }

    fn x(&mut self, pieces: &[Piece]) -> Abscissa {
        let first = &pieces[0];
        let measure = &first.channel.identity.measure;
        let stretches = merged(pieces.iter().filter_map(Piece::xs));
        let Some(&(column, _)) = stretches.first() else {
            let [start, step] = [Some(start(first)), first.channel.step].map(|x| Some(shifted(x?, measure.exponent)));
            let even = start.zip(step).map(|(start, step)| Abscissa::new(Spacing::Even { start, step }, Some(measure)));
            return even.unwrap_or_default();
        };
        let xs = self.grid(&stretches);
        let digits = self.digits[column];
        let interval = first.channel.step.filter(|_| measure.exponent == 0 && first.channel.samples != Some(1));
        let found = || {
            let stated = interval.and_then(|step| Spacing::stated(&xs, digits, step, self.notes));
            let spacing = stated.unwrap_or_else(|| Spacing::of(xs.clone(), digits, measure.exponent, self.notes));
            if matches!(spacing, Spacing::Uneven { .. }) && first_turn(&xs).is_some() {
                note_once(self.notes, Note::new(NoteCode::Doubtful, "x both rises and falls, and is kept as it is"));
            }
            spacing.in_rows()
        };
        let spacing = self.spacings.entry(stretches).or_insert_with(found).clone();
        Abscissa::new(spacing, Some(measure))
    }

    fn values(&self, pieces: &[Piece]) -> Grid {
        self.grid(&merged(pieces.iter().map(|piece| (piece.channel.column, piece.values()))))
    }

    fn grid(&self, stretches: &[Stretch]) -> Grid {
        let size = size_of::<f64>();
        let part = |(column, range): &Stretch| self.columns[*column].take(range.start * size, range.len() * size);
        let bytes = Payload::concat(&stretches.iter().map(part).collect::<Vec<_>>());
        let rows = bytes.len() / size;
        Grid::table(bytes, Element::DOUBLE, rows, 1)
    }
}

/// The x of the first value of a piece that has no column of x.
fn start(piece: &Piece) -> f64 {
    piece.channel.start + piece.skipped() as f64 * piece.channel.step.unwrap_or(0.0)
}

/// With each that follows on from the one before made part of it.
fn merged(stretches: impl Iterator<Item = Stretch>) -> Vec<Stretch> {
    let mut merged = Vec::<Stretch>::new();
    for (column, range) in stretches {
        match merged.last_mut() {
            Some((last_column, last)) if (*last_column, last.end) == (column, range.start) => last.end = range.end,
            _ => merged.push((column, range)),
        }
    }
    merged
}

fn signal(pieces: &[Piece], values: Grid, x: Abscissa) -> Signal {
    let channel = &pieces[0].channel;
    let mut signal = Signal::named(&channel.identity.name, values.trace(), x);
    signal.trace.unit.clone_from(&channel.identity.unit);
    // LabVIEW counts time from 1904, which is what a channel with no date shows.
    signal.trace.date = channel.moment.and_then(|moment| moment.timestamp(false)).filter(|date| date.year > 1904);
    signal
}
