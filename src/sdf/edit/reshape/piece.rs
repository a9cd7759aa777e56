//! One result of a reshaped file: its header, its values and its x.

use std::ops::Range;
use std::ptr;

use crate::error::{Error, Result};
use crate::model::{Part, narrow, size};
use crate::note::Note;
use crate::sdf::read::layout::Place;
use crate::sdf::trace::{self, Address, WRAP, correction};
use crate::sdf::{DataHeader, DataType, File, Resolution};
use crate::trace::{Axis, ImportOptions, Trace};
use crate::wire::Payload;

/// A logical file that traces come from.
pub(super) struct Source<'a> {
    pub(super) file: &'a File,
    /// The file that it is, or is chained to.
    pub(super) root: &'a File,
    pub(super) scan_axis: Axis,
    places: Vec<Option<Place>>,
}

impl<'a> Source<'a> {
    pub(super) fn new(file: &'a File, root: &'a File) -> Self {
        Self { file, root, scan_axis: trace::scan_axis(file), places: file.layout().places }
    }
}

/// Vectors of one result that are to have one shape.
pub(super) struct Piece<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) result: usize,
    pub(super) vectors: Vec<Vector>,
    pub(super) first_scan: usize,
    pub(super) scans: usize,
    /// The points of each scan that are to be marked valid.
    pub(super) valid: Range<usize>,
    points: usize,
    /// The steps of x before the first point.
    skipped: usize,
    is_continuous: bool,
    place: &'a Place,
}

pub(super) struct Vector {
    pub(super) index: usize,
    /// The valid points of all scans, as they are stored.
    values: Payload,
}

impl<'a> Piece<'a> {
    pub(super) fn new(
        source: &'a Source<'a>,
        Address { result, vector, .. }: Address,
        part: &Part<'_, File>,
        options: &ImportOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let header = &source.file.data[result];
        let Part { own, new, .. } = part;
        let place = source.places[result].as_ref().ok_or_else(|| own.unsuited("has an unknown sample type"))?;
        let (mut points, mut scans) = scan_shape(header, part)?;
        let values = if header.data_type.is_counter() {
            let counts = counter_values(source.file, header, place, part)?;
            points = counts.len() / place.point_size;
            scans = place.scans;
            counts
        } else if part.is_given && correction::has_flag_column(header) {
            correction::encode(header, own.codec().clipping(options.clip), &new.numbers()?)?.into()
        } else {
            part.bytes(options, notes)?
        };
        let valid = match (part.is_given, points == own.points()) {
            (true, true) => own.valid.clone(),
            (false, _) if !new.valid.is_empty() => new.valid.clone(),
            _ => 0..points,
        };
        let mut first_scan = part.first_scan;
        let mut skipped = part.first_point;
        if own.continuous {
            (first_scan, skipped) = (first_scan + skipped / own.points(), skipped + first_scan * own.points());
        }
        let vectors = vec![Vector { index: vector, values }];
        Ok(Self {
            source,
            result,
            vectors,
            first_scan,
            scans,
            valid,
            points,
            skipped,
            is_continuous: own.continuous,
            place,
        })
    }

    pub(super) fn old_header(&self) -> &'a DataHeader {
        &self.source.file.data[self.result]
    }

    pub(super) fn is_alike(&self, other: &Self) -> bool {
        let shape = |piece: &Self| (piece.result, piece.first_scan, piece.scans, piece.skipped, piece.points);
        ptr::eq(self.source, other.source) && shape(self) == shape(other)
    }

    fn keeps_points(&self) -> bool {
        let header = self.old_header();
        // Only the last of a counter's vectors is part full.
        let full = if header.data_type.is_counter() { header.vector_count() - 1 } else { 0 };
        self.points == (full.saturating_mul(size(header.stored_points()))).saturating_add(header.valid_points())
    }

    pub(super) fn keeps_shape(&self) -> bool {
        self.keeps_points() && (self.skipped, self.first_scan, self.scans) == (0, 0, self.place.scans)
    }

    /// Whether it is unscanned, or has a flag that can make it so.
    pub(super) fn can_be_unscanned(&self) -> bool {
        self.old_header().scanned.is_some()
    }

    /// Whether one list of scans serves both. The scans of a capture are placed by its own x.
    pub(super) fn shares_scans(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other].map(|piece| piece.source.scan_axis.skip(piece.first_scan));
        self.scans == other.scans && (self.is_continuous && other.is_continuous || own.matches(&theirs, self.scans))
    }

    pub(super) fn values(&self) -> Vec<Payload> {
        self.vectors.iter().map(|vector| vector.values.clone()).collect()
    }

    /// Its header, with the old index of its first vector header.
    pub(super) fn header(&self) -> Result<DataHeader> {
        let mut header = self.old_header().clone();
        let is_counter = header.data_type.is_counter();
        if is_counter && self.scans > 1 {
            return Err(Error::does_not_fit(format!(
                "result {} is a counter with scans, which cannot be moved",
                self.result
            )));
        }
        if !self.keeps_points() {
            let points = match header.points {
                Some(_) => narrow("points", self.points)?,
                None => i16::try_from(self.points).map(i32::from).map_err(|_| too_long(self.points))?,
            };
            header.set_points(points);
        }
        if !is_counter || !self.keeps_points() {
            let rows = self.rows();
            header.rows = narrow("rows", rows)?;
            header.columns = narrow("columns", self.vectors.len() / rows)?;
        }
        if self.skipped > 0 && !is_counter && !header.x_resolution.is_arbitrary() {
            let (start, step) = header.spacing();
            let skipped = self.skipped as f64;
            let is_even = header.x_resolution == Resolution::LINEAR;
            let start = if is_even { start + skipped * step } else { start * libm::pow(step, skipped) };
            header.x_start = header.x_start.and(Some(start));
            header.x_start_old = start as f32;
        }
        Ok(header)
    }

    /// The rows that the vectors make: those of a grid if they fill one, or else one for each.
    fn rows(&self) -> usize {
        let old = size(self.old_header().rows).max(1);
        let columns: Vec<&[Vector]> = self.vectors.chunk_by(|a, b| a.index / old == b.index / old).collect();
        let rows_of = |column: &[Vector]| column.iter().map(|vector| vector.index % old).collect::<Vec<_>>();
        let is_grid = columns.iter().all(|column| rows_of(column) == rows_of(columns[0]));
        if is_grid { columns[0].len() } else { self.vectors.len() }
    }

    /// Its share of the X record, for a header that stores `points`.
    pub(super) fn x(&self, points: usize) -> Result<Payload> {
        let header = self.old_header();
        let place = self.place;
        let Some(x) = self.source.file.x.as_ref().filter(|_| header.x_resolution.is_arbitrary()) else {
            return Ok(Payload::default());
        };
        if self.skipped + self.points > header.valid_points() {
            let result = self.result;
            let listed = header.valid_points();
            return Err(Error::does_not_fit(format!(
                "result {result} lists {listed} values of x, so it cannot have more points"
            )));
        }
        let point_size = place.x_vector_size / size(header.stored_points());
        let axis = |index: usize| {
            x.values.take(place.x.start + index * place.x_vector_size + self.skipped * point_size, points * point_size)
        };
        Ok(match header.x_resolution {
            Resolution::ARBITRARY_PER_VECTOR => {
                Payload::concat(&self.vectors.iter().map(|vector| axis(vector.index)).collect::<Vec<_>>())
            }
            _ => axis(0),
        })
    }
}

fn too_long(points: usize) -> Error {
    Error::does_not_fit(format!("only revision 3 holds {points} points in a scan; 32767 is the most"))
}

/// The points in a scan, and the scans.
fn scan_shape(header: &DataHeader, Part { own, new, is_given, .. }: &Part<'_, File>) -> Result<(usize, usize)> {
    let len = new.len();
    let most = if header.points.is_some() { usize::MAX } else { size(i16::MAX) };
    let points = match (own.continuous, *is_given) {
        (_, true) if len == own.len() && (own.continuous || new.scans() == 1) => own.points(),
        (true, true) if len.is_multiple_of(own.points()) => own.points(),
        // A capture that is too long for one scan takes the longest that divide it.
        (true, _) if *is_given || new.scans() == 1 => {
            (1..=len.min(most)).rfind(|&points| len.is_multiple_of(points)).unwrap_or(1)
        }
        _ => new.points(),
    };
    if len == 0 || !len.is_multiple_of(points) {
        return Err(own.unsuited("would end in part of a scan: repair its file first"));
    }
    if len > points && own.scan_axis.is_none() {
        return Err(own.unsuited(&format!("is not scanned, so it cannot take {} scans", len / points)));
    }
    Ok((points, len / points))
}

/// The stored readings of a counter that give the part's times or speeds.
fn counter_values(file: &File, header: &DataHeader, place: &Place, part: &Part<'_, File>) -> Result<Payload> {
    let Part { own, new, first_point, .. } = part;
    let is_speed = header.data_type == DataType::TACHOMETER;
    let stored: &Trace = own.stored_form.as_deref().ok_or_else(|| own.unsuited("has no stored counts"))?;
    let old: Vec<f64> = stored.values()?;
    if !part.is_given {
        if !old[..=*first_point].is_sorted() {
            return Err(own.unsuited("comes from a counter that has wrapped by then, so its times cannot be kept"));
        }
        let count = new.len() + usize::from(is_speed);
        return Ok(file.y_bytes().take(place.start + first_point * place.point_size, count * place.point_size));
    }
    let (clock, pulses_per_turn) = header.spacing();
    let delay = file.inputs(header, 0)?[0].and_then(|(channel, _)| channel.user_delay).unwrap_or(0.0);
    let mut ticks = old[..usize::from(is_speed)].to_vec();
    for (index, value) in new.values::<f64>()?.into_iter().enumerate() {
        let last = ticks.last().copied().unwrap_or(0.0);
        let next =
            if is_speed { last + 60.0 * clock / (value * pulses_per_turn) } else { (value + delay) * clock }.round();
        if !(0.0..WRAP).contains(&(next - last)) {
            return Err(own.unsuited(&format!("comes from a counter, which cannot give {value:?} at point {index}")));
        }
        ticks.push(next);
    }
    Ok(stored.codec().to_bytes(&ticks.iter().map(|ticks| ticks % WRAP).collect::<Vec<_>>())?.into())
}
