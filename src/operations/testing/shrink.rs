//! Making a file smaller and plainer for as long as a reader still fails on it.

use std::time::{Duration, Instant};

use crate::error::Result;
use crate::file::{File, each_file};
use crate::finding::FindingCode;
use crate::generate::leaves::{self, Entry};
use crate::generate::overlaid;
use crate::generate::variation::{self, Fate};
use crate::model::Model;
use crate::model::random::Generated;
use crate::trace::Trace;
use crate::wire::tree::Value;
use crate::wire::{Payload, stored_text};

/// What takes the place of a character that need not be what it was.
pub(super) const NEUTRAL: char = 'x';

/// What the samples become when they are flattened.
#[derive(Clone, Copy)]
pub(super) enum Level {
    Zero,
    /// A value that shows a wrong scale, as zero does not.
    Plain,
}

impl Level {
    pub(super) fn of(self, trace: &Trace) -> f64 {
        let codec = trace.codec();
        match (self, codec.limits()) {
            (Self::Zero, limits) => {
                let code = limits.map_or(0.0, |(lowest, highest)| codec.calibration.centre.clamp(lowest, highest));
                codec.calibration.apply(code)
            }
            (Self::Plain, Some((lowest, highest))) if trace.kind != crate::Kind::Digital => {
                // Its bytes differ, so that it shows a wrong byte order too.
                codec.calibration.apply((lowest + (highest - lowest) * 0.62).round())
            }
            (Self::Plain, _) => 1.0,
        }
    }

    pub(super) fn applied(self, file: &File) -> Option<File> {
        variation::reshaped(file, &|_, trace| {
            // Such a trace is worked out from other numbers, as speeds are from pulses.
            if trace.stored_form.is_some() {
                return Fate::Kept;
            }
            Fate::Refilled { numbers: vec![self.of(trace); trace.len() * trace.columns()], scans: trace.scans() }
        })
    }
}

/// The two directions in which a trace can be cropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    Scans,
    Points,
}

impl Extent {
    fn of_trace(self, trace: &Trace) -> usize {
        if self == Self::Scans { trace.scans() } else { trace.points() }
    }

    /// The most that any trace has.
    pub(super) fn of(self, file: &File) -> usize {
        file.traces().map(|trace| self.of_trace(&trace)).max().unwrap_or(0)
    }

    /// `file` with `count` at most in each trace: the first ones, or else the last.
    pub(super) fn cropped(self, file: &File, count: usize, keeps_first: bool) -> Option<File> {
        variation::reshaped(file, &|_, trace| {
            let all = self.of_trace(trace);
            let range = if keeps_first { 0..count.min(all) } else { all.saturating_sub(count)..all };
            match self {
                _ if all <= count => Fate::Kept,
                Self::Scans => Fate::Cropped { scans: range, points: 0..trace.points() },
                // That would cut holes in its time.
                Self::Points if trace.continuous && trace.scans() > 1 => Fate::Kept,
                Self::Points => Fate::Cropped { scans: 0..trace.scans(), points: range },
            }
        })
    }
}

/// A file on which a reader fails, and which each step replaces with a simpler one if it can.
pub(super) struct Shrinker<'a> {
    pub(super) file: File,
    /// The findings that the file had at first. It gets no others. Without a list, it may get any.
    pub(super) allowed: Option<Vec<FindingCode>>,
    still_fails: &'a mut dyn FnMut(&File) -> Result<bool>,
    deadline: Option<Instant>,
}

impl<'a> Shrinker<'a> {
    pub(super) fn new(file: File, still_fails: &'a mut dyn FnMut(&File) -> Result<bool>) -> Self {
        let allowed = Some(file.check().iter().map(|finding| finding.code).collect());
        Self { file, allowed, still_fails, deadline: None }
    }

    /// It tries nothing more after this long.
    pub(super) fn within(self, time: Option<Duration>) -> Self {
        Self { deadline: time.map(|time| Instant::now() + time), ..self }
    }

    /// Takes `candidate` if it is as sound as the file, and the reader fails on it in the same way.
    pub(super) fn attempt(&mut self, candidate: Option<File>) -> Result<bool> {
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Ok(false);
        }
        let vetted = match &self.allowed {
            Some(allowed) => candidate.and_then(|file| variation::reread(&file, allowed)),
            None => candidate.filter(|file| file.assemble().is_ok()),
        };
        let Some(candidate) = vetted else { return Ok(false) };
        let is_taken = candidate == self.file || (self.still_fails)(&candidate)?;
        if is_taken {
            self.file = candidate;
        }
        Ok(is_taken)
    }

    /// Makes as many of `changes` as it can, by halves. `apply` passes over any that the format refuses.
    pub(super) fn as_many_as_possible<T>(
        &mut self,
        changes: &[T],
        apply: &dyn Fn(&File, &T) -> Option<File>,
    ) -> Result<()> {
        by_halves(changes, &mut |some| {
            let changed = some.iter().fold(self.file.clone(), |file, change| apply(&file, change).unwrap_or(file));
            self.attempt(Some(changed))
        })
    }

    /// Finds the least count from `least` up to the present one that `with` may cut the file down to.
    pub(super) fn fewest(
        &mut self,
        mut least: usize,
        mut present: usize,
        with: &dyn Fn(&File, usize) -> Option<File>,
    ) -> Result<()> {
        let mut tries = 0;
        while least < present {
            // Most flaws need next to nothing, so the least counts come first.
            let count = if tries < 2 { least } else { least.midpoint(present) };
            tries += 1;
            if self.attempt(with(&self.file, count))? {
                present = count;
            } else {
                least = count + 1;
            }
        }
        Ok(())
    }

    /// Drops traces, scans, points and records, and flattens the samples to the first of `levels` that will do.
    pub(super) fn drop_data(&mut self, levels: &[Level]) -> Result<()> {
        self.drop_traces()?;
        for extent in [Extent::Scans, Extent::Points] {
            self.fewest(1, extent.of(&self.file), &|file, count| extent.cropped(file, count, true))?;
            // What is left ends with what matters, which may be all that does.
            self.attempt(extent.cropped(&self.file, 1, false))?;
        }
        for level in levels {
            if self.attempt(level.applied(&self.file))? {
                break;
            }
        }
        self.drop_records()
    }

    fn drop_traces(&mut self) -> Result<()> {
        // Ids change as traces go, so each try starts from the whole file.
        let whole = self.file.clone();
        let positions: Vec<usize> = (0..whole.traces().count()).collect();
        let mut is_dropped = vec![false; positions.len()];
        by_halves(&positions, &mut |some| {
            let mut wanted = is_dropped.clone();
            some.iter().for_each(|&position| wanted[position] = true);
            let fate = |position: usize, _: &Trace| if wanted[position] { Fate::Dropped } else { Fate::Kept };
            let is_taken = self.attempt(variation::reshaped(&whole, &fate))?;
            if is_taken {
                is_dropped = wanted;
            }
            Ok(is_taken)
        })
    }

    fn drop_records(&mut self) -> Result<()> {
        let mut without_opaque = self.file.clone();
        let dropped = each_file!(&mut without_opaque, model => model.drop_opaque());
        self.attempt(dropped.ok().map(|_| without_opaque))?;
        let mut next = 0;
        while let Some(trimmed) = each_file!(&self.file, model => model.trimmed().into_iter().nth(next).map(File::from))
        {
            let is_smaller = leaves::root(&trimmed).size() < leaves::root(&self.file).size();
            if !(is_smaller && self.attempt(Some(trimmed))?) {
                next += 1;
            }
        }
        Ok(())
    }

    /// Makes as many characters of the text at `path` neutral as it can, and shortens it.
    pub(super) fn neutralise(&mut self, path: &str) -> Result<()> {
        let mut letters = letters_at(&self.file, path);
        let places: Vec<usize> = (0..letters.len()).collect();
        by_halves(&places, &mut |some| {
            let mut changed = letters.clone();
            for &place in some {
                changed[place] = NEUTRAL;
            }
            let is_taken = self.attempt(with_text(&self.file, path, &String::from_iter(&changed)))?;
            if is_taken {
                letters = changed;
            }
            Ok(is_taken)
        })?;
        // A single letter that matters may lie far in.
        let text = String::from_iter(&letters);
        let core = text.trim_matches(NEUTRAL);
        if !core.is_empty() && self.attempt(with_text(&self.file, path, core))? {
            return Ok(());
        }
        self.fewest(1, letters.len(), &|file, count| with_text(file, path, &String::from_iter(&letters[..count])))
    }
}

/// Calls `attempt` on all of `items`, and on each half of whatever it turns down, the later half first.
fn by_halves<T>(items: &[T], attempt: &mut dyn FnMut(&[T]) -> Result<bool>) -> Result<()> {
    if items.is_empty() || attempt(items)? || items.len() == 1 {
        return Ok(());
    }
    let (earlier, later) = items.split_at(items.len() / 2);
    by_halves(later, attempt)?;
    by_halves(earlier, attempt)
}

/// The text at `path`, with the trailing blanks that it does not show and that a reader may count.
fn letters_at(file: &File, path: &str) -> Vec<char> {
    let (Some(field), Ok(bytes)) = (file.find(path), file.assemble()) else { return Vec::new() };
    let stored = bytes.peek(field.offset as usize, field.size as usize);
    let len = stored.iter().take_while(|&&byte| byte != 0).count();
    field.value.to_string().chars().chain(std::iter::repeat(' ')).take(len).collect()
}

pub(super) fn text_of(entry: &Entry) -> Option<&str> {
    if let Value::Text(text) = &entry.value { Some(text) } else { None }
}

pub(super) fn with_text(file: &File, path: &str, text: &str) -> Option<File> {
    variation::edited(file, &[(path.to_owned(), text.to_owned())]).or_else(|| {
        // An instrument may fill a field to its last byte, where `set` keeps room for a NUL.
        let field = file.find(path).filter(|field| field.size == text.chars().count() as u64 && field.size > 0)?;
        overwritten(file, field.offset as usize, stored_text(text).into())
    })
}

/// `file` with other bytes at `offset`.
pub(super) fn overwritten(file: &File, offset: usize, new: Payload) -> Option<File> {
    let changed = overlaid(&file.assemble().ok()?, offset, new);
    with_bytes(file, file.sealed(changed).ok()?)
}

/// `bytes`, parsed in the format and the layout of `file`.
pub(super) fn with_bytes(file: &File, bytes: Payload) -> Option<File> {
    each_file!(file, model => model.decode_again(bytes).ok().map(File::from))
}
