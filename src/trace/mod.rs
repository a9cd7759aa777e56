//! What all formats have in common: samples with an axis, units and a calibration.

mod axis;
mod calendar;
mod codes;
mod conversion;
mod describe;
mod level;
pub(crate) mod losses;
mod narrow;
mod options;
mod packed;
mod samples;
mod segments;
mod store;
mod survey;
mod unit;
pub(crate) mod written;

use std::num::NonZeroUsize;
use std::ops::Range;

pub use axis::{Axis, Domain};
pub use calendar::Shift;
pub(crate) use conversion::factor_between;
pub use describe::{Direction, Kind, Location, Sensor, Timestamp};
pub use level::Units;
pub(crate) use level::{Level, channel_units, compound_unit};
pub(crate) use narrow::first_where;
pub use options::{DigitalWidth, ImportOptions, OffsetSign, SpectralAxis, TraceOptions};
pub(crate) use samples::{Packed, Samples, Source, Strided};
pub(crate) use segments::Trigger;
pub(crate) use survey::Survey;
pub(crate) use unit::Unit;

use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::wire::tree::Value;
use crate::wire::{Codec, Real, Sample, reading};

/// The points that a long job decodes at a time: few enough to stay in the cache.
pub(crate) const CHUNK: usize = 1 << 14;

/// One signal of a file: one or more scans of points, with an axis and units.
///
/// A trace shares its file's bytes and decodes them only when asked, so it is cheap to clone and
/// to narrow. Points are counted through all scans, one scan after another.
///
/// ```
/// use labfmt::{Axis, Domain, Trace};
///
/// let trace = Trace::new("ramp", Axis::linear(Domain::Time, 0.0, 0.5), &[0.0, 1.0, 2.0, 3.0]);
/// let mut last_two = [0.0_f32; 2];
/// trace.read_into(2, &mut last_two)?;
/// assert_eq!((trace.x(2), last_two), (1.0, [2.0, 3.0]));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trace {
    /// What selects it in its file, such as `d0.v3`, `slot1` or `C1`.
    pub id: String,
    /// Its title in the file.
    pub label: String,
    /// What it measures.
    pub kind: Kind,
    /// The unit of its values.
    pub unit: String,
    /// The x values of one scan.
    pub axis: Axis,
    /// What sets the scans apart, such as time or speed, where the file says.
    pub scan_axis: Option<Axis>,
    /// Whether each scan takes up where the last one ended, as in a time capture.
    pub continuous: bool,
    /// The measured channel.
    pub response: Option<Sensor>,
    /// The excitation, for a function of two channels.
    pub reference: Option<Sensor>,
    /// When it was measured.
    pub date: Option<Timestamp>,
    /// The number of points before the trigger, for a recording with pre-history.
    pub pre_trigger: Option<usize>,
    /// What had to be assumed or left out to give these values, as sentences. See [`Self::coded_notes`].
    pub notes: Vec<String>,
    /// The notes that those sentences were made from.
    pub(crate) known_notes: Vec<Note>,
    /// Further facts that only some formats have, by name.
    pub metadata: Vec<(String, Value)>,
    /// The title of the whole measurement, where the file has one besides the label.
    pub(crate) title: String,
    pub(crate) level: Level,
    /// The analysis window, by a name that formats share, such as `uniform`, `hann` or `flat-top`.
    pub(crate) window_name: Option<String>,
    /// The number of records that were averaged.
    pub(crate) averages: Option<u32>,
    /// Whether the caller gave it as codes, and so wants them kept.
    pub(crate) given_codes: bool,
    pub(crate) samples: Samples,
    /// The points of each scan that the file marks valid.
    pub(crate) valid: Range<usize>,
    /// The numbers that these values were worked out from, where that takes more than calibration.
    pub(crate) stored_form: Option<Box<Self>>,
    /// How many threads may work through it when it is stored. `None` is one for each core.
    threads: Option<NonZeroUsize>,
    window: Window,
}

/// Which of the stored points a trace shows.
#[derive(Clone, Copy, Debug)]
struct Window {
    first: usize,
    points: usize,
    /// Stored points from the start of one scan to the next.
    pitch: usize,
    scans: usize,
}

impl Trace {
    /// A trace of one scan, from values in memory.
    pub fn new<T: Sample>(id: &str, axis: Axis, values: &[T]) -> Self {
        Self::stored(id, axis, Samples::of_values(values), values.len(), 1)
    }

    /// A trace whose headers promise `scans` of `points` each. The samples may hold fewer.
    pub(crate) fn stored(id: &str, axis: Axis, samples: Samples, points: usize, scans: usize) -> Self {
        Self {
            id: id.to_owned(),
            label: String::new(),
            kind: if axis.domain == Domain::Time { Kind::Time } else { Kind::Other },
            unit: String::new(),
            axis,
            scan_axis: None,
            continuous: false,
            response: None,
            reference: None,
            date: None,
            pre_trigger: None,
            notes: Vec::new(),
            known_notes: Vec::new(),
            metadata: Vec::new(),
            title: String::new(),
            level: Level::default(),
            window_name: None,
            averages: None,
            given_codes: false,
            samples,
            valid: 0..points,
            stored_form: None,
            threads: Some(NonZeroUsize::MIN),
            window: Window { first: 0, points, pitch: points, scans },
        }
    }

    /// The points in one scan. The last scan of a damaged file may have fewer.
    pub fn points(&self) -> usize {
        self.window.points.min(self.len())
    }

    /// The number of scans. An unscanned trace has one.
    pub fn scans(&self) -> usize {
        self.len().div_ceil(self.window.points.max(1)).max(1)
    }

    /// The points that can be read, over all scans.
    pub fn len(&self) -> usize {
        let Window { first, points, pitch, scans } = self.window;
        let stored = self.samples.points().saturating_sub(first);
        let whole_scans = stored / pitch.max(1);
        (whole_scans * points + (stored - whole_scans * pitch).min(points)).min(points.saturating_mul(scans))
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The points that the headers promise and the file lacks. It is zero for a sound file.
    pub fn missing(&self) -> usize {
        self.window.points.saturating_mul(self.window.scans) - self.len()
    }

    /// The numbers in one point: 1 for real data, 2 for complex, 5 for SDF compressed time.
    pub fn columns(&self) -> usize {
        self.samples.columns()
    }

    /// Whether each point is a complex number.
    pub fn is_complex(&self) -> bool {
        self.samples.is_complex()
    }

    /// How the numbers are stored, and their calibration.
    pub fn codec(&self) -> Codec {
        self.samples.codec
    }

    /// Whether every value is exactly an `f32`, so that reading it as one loses nothing.
    pub fn is_single_precision(&self) -> bool {
        self.samples.is_single_precision()
    }

    /// The x value of point `index`. It restarts in each scan unless the trace is continuous.
    ///
    /// It is that of the first scan. Where scans have an [`x_offset`](Self::x_offset), [`scan`](Self::scan) adds it.
    pub fn x(&self, index: usize) -> f64 {
        self.axis.value(if self.continuous { index } else { index % self.window.points.max(1) })
    }

    /// Every point, calibrated.
    ///
    /// # Errors
    /// As for [`Self::read_into`].
    pub fn values<T: Sample>(&self) -> Result<Vec<T>> {
        let mut values = vec![T::default(); self.len()];
        self.read_into(0, &mut values)?;
        Ok(values)
    }

    /// Fills `values` with the calibrated points from `start` on, reading no other samples.
    ///
    /// # Errors
    /// The range must exist. A real type refuses complex data; a complex one takes real data.
    pub fn read_into<T: Sample>(&self, start: usize, values: &mut [T]) -> Result<()> {
        let points = values.len();
        let parts = T::flatten_mut(values);
        match (self.columns(), T::PARTS) {
            (1, 1) => self.read_columns_into(start, parts),
            (2, 2) if self.is_complex() => self.read_columns_into(start, parts),
            (1, _) => {
                self.read_columns_into(start, &mut parts[..points])?;
                for point in (0..points).rev() {
                    parts[2 * point] = parts[point];
                    parts[2 * point + 1] = Default::default();
                }
                Ok(())
            }
            _ if self.is_complex() => Err(self.unsuited("is complex: read it as `Complex`, or by columns")),
            (columns, _) => Err(self.unsuited(&format!("has {columns} numbers in each point: read it by columns"))),
        }
    }

    /// Fills `numbers` with points from `start` on, [`Self::columns`] numbers for each.
    ///
    /// # Errors
    /// The buffer must take whole points, and they must exist.
    pub fn read_columns_into<T: Real>(&self, start: usize, mut numbers: &mut [T]) -> Result<()> {
        let columns = self.columns();
        let Window { first, points, pitch, .. } = self.window;
        if !numbers.len().is_multiple_of(columns) {
            return Err(
                self.unsuited(&format!("has {columns} numbers in each point, so {} will not do", numbers.len()))
            );
        }
        let end = start.saturating_add(numbers.len() / columns);
        if end > self.len() {
            return Err(self.unsuited(&format!("has {} points, so {start}..{end} is out of range", self.len())));
        }
        let mut at = start;
        while at < end {
            let scan = at / points;
            let point = at % points;
            let count = if points == pitch { end - at } else { (points - point).min(end - at) };
            let (run, rest) = numbers.split_at_mut(count * columns);
            reading(|| {
                self.samples.read(first + scan * pitch + point, run);
                Ok(())
            })?;
            numbers = rest;
            at += count;
        }
        Ok(())
    }

    /// One scan, from 0, with its own x.
    ///
    /// # Errors
    /// The scan must exist.
    pub fn scan(&self, index: usize) -> Result<Self> {
        if index >= self.scans() {
            return Err(self.unsuited(&format!("has scans 0 to {}, and no scan {index}", self.scans() - 1)));
        }
        let window = Window { first: self.window.first + index * self.window.pitch, scans: 1, ..self.window };
        let scan_axis = self.scan_axis.as_ref().map(|axis| axis.skip(index));
        Ok(Self { window, scan_axis, ..self.clone() }.at_own_x())
    }

    /// A continuous trace as one long scan. Any other trace is returned as it is.
    #[must_use]
    pub fn joined(&self) -> Self {
        if !self.continuous || self.window.scans <= 1 || self.window.points != self.window.pitch {
            return self.clone();
        }
        let points = self.window.points.saturating_mul(self.window.scans);
        let window = Window { points, pitch: points, scans: 1, ..self.window };
        Self { window, valid: 0..points, scan_axis: None, ..self.clone() }
    }

    /// The same points, divided into `scans` of equal length.
    ///
    /// # Errors
    /// The trace must be one scan whose length is a multiple of `scans`.
    pub fn split(&self, scans: usize) -> Result<Self> {
        if self.window.scans != 1 || scans == 0 || !self.len().is_multiple_of(scans) {
            return Err(self.unsuited(&format!("has {} points, which do not make {scans} equal scans", self.len())));
        }
        let points = self.len() / scans;
        Ok(Self { window: Window { points, pitch: points, scans, ..self.window }, valid: 0..points, ..self.clone() })
    }

    /// Only the points that the file marks valid, such as a spectrum's alias-free lines.
    #[must_use]
    pub fn cropped(&self) -> Self {
        let end = self.valid.end.min(self.window.points);
        let start = self.valid.start.min(end);
        let window = Window { first: self.window.first + start, points: end - start, ..self.window };
        Self { window, valid: 0..end - start, axis: self.axis.skip(start), ..self.clone() }
    }

    /// Like [`Self::cropped`], except for a capture of several scans, in which that would cut holes.
    pub(crate) fn usable(&self) -> Self {
        if self.continuous && self.scans() > 1 { self.clone() } else { self.cropped() }
    }

    /// The same trace with other `values`: its axis, names, units and all else stay.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, Trace};
    ///
    /// let trace = Trace::new("a", Axis::linear(Domain::Time, 0.0, 0.5), &[1.0, 2.0, 3.0, 4.0]).split(2)?;
    /// let quiet = trace.with_values(&[0.0; 4])?;
    /// assert_eq!((quiet.id.as_str(), quiet.scans(), quiet.x(1)), ("a", 2, 0.5));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// There must be a value for each point, unless it is one scan whose x follows a rule.
    pub fn with_values<T: Sample>(&self, values: &[T]) -> Result<Self> {
        let mut samples = Samples::of_values(values);
        if T::PARTS == 1 && !self.is_complex() && values.len() == self.len() * self.columns() {
            samples = samples.with_columns(self.columns(), false);
        }
        let len = samples.points();
        let mut new = Self { samples, given_codes: false, stored_form: None, ..self.clone() };
        if len == self.len() || len == self.points() * self.scans() {
            new.window = Window { first: 0, points: self.points(), pitch: self.points(), scans: self.scans() };
        } else if self.scans() == 1 && self.axis.step().or(self.axis.ratio()).is_some() {
            new.window = Window { first: 0, points: len, pitch: len, scans: 1 };
            new.valid = 0..len;
        } else {
            return Err(self.unsuited(&format!("has {} points, so {len} values will not do", self.len())));
        }
        Ok(new)
    }

    /// The metadata entry of that name.
    pub fn fact(&self, name: &str) -> Option<&Value> {
        self.metadata.iter().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    /// Its [`notes`](Self::notes) with their codes. A line that a program added is a [`NoteCode::Remark`].
    pub fn coded_notes(&self) -> Vec<Note> {
        let coded = |sentence: &String| {
            let known = self.known_notes.iter().find(|note| note.to_string() == *sentence);
            known.cloned().unwrap_or_else(|| Note::new(NoteCode::Remark, sentence)).about(&self.id)
        };
        self.notes.iter().map(coded).collect()
    }

    pub(crate) fn note(&mut self, note: Note) {
        self.notes.push(note.to_string());
        self.known_notes.push(note);
    }

    pub(crate) fn note_all(&mut self, notes: Vec<Note>) {
        for note in notes {
            self.note(note);
        }
    }

    /// Every number of every point.
    pub(crate) fn numbers<T: Real>(&self) -> Result<Vec<T>> {
        let mut numbers = vec![T::default(); self.len() * self.columns()];
        self.read_columns_into(0, &mut numbers)?;
        Ok(numbers)
    }

    /// Visits all points in constant memory: the index of the first, then their numbers.
    pub(crate) fn each_chunk<T: Real>(&self, visit: impl FnMut(usize, &[T]) -> Result<()>) -> Result<()> {
        self.each_chunk_in(0..self.len(), visit)
    }

    fn each_chunk_in<T: Real>(
        &self,
        points: Range<usize>,
        mut visit: impl FnMut(usize, &[T]) -> Result<()>,
    ) -> Result<()> {
        let end = points.end;
        let columns = self.columns();
        let step = CHUNK.div_ceil(columns);
        let mut buffer = vec![T::default(); step.min(points.len()) * columns];
        points.step_by(step).try_for_each(|start| {
            let numbers = &mut buffer[..step.min(end - start) * columns];
            self.read_columns_into(start, numbers)?;
            visit(start, numbers)
        })
    }

    /// The error for a request that this trace cannot meet. `why` follows its name.
    pub(crate) fn unsuited(&self, why: &str) -> Error {
        Error::unsuited(&self.id, why)
    }
}
