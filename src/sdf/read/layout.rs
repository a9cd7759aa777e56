//! Where each result lies in the X and Y records.
//!
//! Sizes come from the data headers alone, since results may share vector headers. The arithmetic
//! saturates, so a hostile count gives a place past the end of any file.

use std::ops::Range;

use crate::model::size;
use crate::sdf::{DataHeader, File, Resolution, ScanBig, ScanOrder, ScanRecord, ScanVariable};
use crate::wire::Payload;

#[derive(Clone, Copy)]
pub(crate) struct Scans {
    /// Strides go by this.
    pub(crate) stored: usize,
    pub(crate) valid: usize,
    pub(crate) order: ScanOrder,
}

/// One result's place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    /// The first byte of its first vector's first scan.
    pub(crate) start: usize,
    pub(crate) point_size: usize,
    pub(crate) vector_size: usize,
    /// The bytes of all its vectors in one scan.
    pub(crate) scan_size: usize,
    pub(crate) scan_stride: usize,
    /// The scans that hold data: 1 for an unscanned result.
    pub(crate) scans: usize,
    /// Its arbitrary x values, for all its vectors.
    pub(crate) x: Range<usize>,
    pub(crate) x_vector_size: usize,
}

pub(crate) struct Layout {
    /// `None` for a result whose sample type, or that of one before it, is unknown.
    pub(crate) places: Vec<Option<Place>>,
    /// The bytes that Y should have.
    pub(crate) y_size: usize,
    pub(crate) x_size: usize,
}

impl Layout {
    /// The bytes that Y must have for every valid point of these results.
    pub(crate) fn valid_end(&self, data: &[DataHeader]) -> usize {
        let ends = data.iter().zip(&self.places).filter_map(|(header, place)| Some(place.as_ref()?.valid_end(header)));
        ends.max().unwrap_or(0)
    }
}

impl Place {
    /// The first byte of one vector in one scan.
    pub(crate) fn offset(&self, vector: usize, scan: usize) -> usize {
        self.start
            .saturating_add(scan.saturating_mul(self.scan_stride))
            .saturating_add(vector.saturating_mul(self.vector_size))
    }

    /// The end of the last valid point. Real files leave out the invalid ones after it.
    pub(crate) fn valid_end(&self, header: &DataHeader) -> usize {
        match (header.vector_count(), self.scans) {
            (0, _) | (_, 0) => 0,
            (vectors, scans) => self
                .offset(vectors - 1, scans - 1)
                .saturating_add(header.valid_points().saturating_mul(self.point_size)),
        }
    }
}

impl File {
    pub(crate) fn scan_big(&self) -> Option<&ScanBig> {
        self.scan_records.iter().find_map(|record| if let ScanRecord::Big(big) = record { Some(big) } else { None })
    }

    /// The values that each scan has beyond those of [`File::scan`].
    pub fn scan_variables(&self) -> impl Iterator<Item = &ScanVariable> {
        self.scan_records
            .iter()
            .filter_map(|record| if let ScanRecord::Variable(variable) = record { Some(variable) } else { None })
    }

    /// The scans that are read: as counted, or the one that Y holds although none is counted.
    pub(crate) fn scans(&self) -> Scans {
        let counted = self.counted_scans();
        if counted.stored == 0 && self.holds_one_scan() { Scans { stored: 1, valid: 1, ..counted } } else { counted }
    }

    fn holds_one_scan(&self) -> bool {
        let [once, each] = self.y_sizes();
        let found = self.y.as_ref().map_or(0, |y| y.values.len());
        found.saturating_sub(once).checked_div(each) == Some(1)
    }

    /// The bytes of Y that the unscanned results take, and those that each scan takes.
    pub(crate) fn y_sizes(&self) -> [usize; 2] {
        let mut sums = [0_usize; 2];
        for header in &self.data {
            let sum = &mut sums[usize::from(header.is_scanned())];
            *sum = sum.saturating_add(header.scan_size().unwrap_or(0));
        }
        sums
    }

    pub(crate) fn counted_scans(&self) -> Scans {
        let (stored, last, order) = match (self.scan_big(), &self.scan) {
            (Some(big), _) => (big.scans, big.last_valid_index, big.order),
            (None, Some(scan)) => (scan.scans.into(), scan.last_valid_index.into(), scan.order),
            (None, None) => (1, 0, ScanOrder::SCAN),
        };
        Scans { stored: size(stored), valid: size(i64::from(last) + 1).min(size(stored)), order }
    }

    /// Y's values. They run on into its gap, in case its stored size is too small.
    pub(crate) fn y_bytes(&self) -> Payload {
        self.y.as_ref().map(|y| Payload::concat([&y.values, &self.y_gap])).unwrap_or_default()
    }

    /// The results in file order, gathered where they are interleaved scan by scan.
    pub(crate) fn runs(&self) -> Vec<Vec<usize>> {
        let is_by_scan = self.scans().order != ScanOrder::DEPTH;
        let mut runs: Vec<Vec<usize>> = Vec::new();
        let mut shared = None;
        for (index, header) in self.data.iter().enumerate() {
            let run = if is_by_scan && header.is_scanned() { *shared.get_or_insert(runs.len()) } else { runs.len() };
            runs.resize(runs.len().max(run + 1), Vec::new());
            runs[run].push(index);
        }
        runs
    }

    pub(crate) fn layout(&self) -> Layout {
        let scans = self.scans();
        let mut places: Vec<Option<Place>> = self.data.iter().map(|header| sizes(header, scans)).collect();
        let x_size = self.place_x(&mut places);
        let mut at = 0_usize;
        let mut is_lost = false;
        for run in self.runs() {
            is_lost |= run.iter().any(|&index| places[index].is_none());
            let stride = run
                .iter()
                .flat_map(|&index| &places[index])
                .fold(0_usize, |sum, place| sum.saturating_add(place.scan_size));
            let mut start = at;
            for &index in &run {
                places[index] = places[index].take().filter(|_| !is_lost).map(|place| Place {
                    start,
                    scan_stride: stride,
                    ..place
                });
                start = start.saturating_add(places[index].as_ref().map_or(0, |place| place.scan_size));
            }
            at =
                at.saturating_add(stride.saturating_mul(if self.data[run[0]].is_scanned() { scans.stored } else { 1 }));
        }
        Layout { places, y_size: at, x_size }
    }

    /// Returns the bytes that X should have.
    fn place_x(&self, places: &mut [Option<Place>]) -> usize {
        let mut at = 0_usize;
        let mut shared = None;
        for (header, place) in self.data.iter().zip(places) {
            let Some(place) = place.as_mut().filter(|_| header.x_resolution.is_arbitrary()) else { continue };
            let is_shared = header.x_resolution == Resolution::ARBITRARY_PER_FILE;
            let start = if is_shared { *shared.get_or_insert(at) } else { at };
            let vectors =
                if header.x_resolution == Resolution::ARBITRARY_PER_VECTOR { header.vector_count() } else { 1 };
            place.x = start..start.saturating_add(place.x_vector_size.saturating_mul(vectors));
            at = at.max(place.x.end);
        }
        at
    }
}

fn sizes(header: &DataHeader, scans: Scans) -> Option<Place> {
    let points = size(header.stored_points());
    let point_size = header.y_type.size()? * header.numbers_per_point();
    let vector_size = point_size.saturating_mul(points);
    let x_point_size =
        if header.x_resolution.is_arbitrary() { header.x_type.size()? * size(header.x_per_point).max(1) } else { 0 };
    Some(Place {
        point_size,
        vector_size,
        scan_size: header.scan_size()?,
        scans: if header.is_scanned() { scans.valid } else { 1 },
        x_vector_size: x_point_size.saturating_mul(points),
        ..Place::default()
    })
}
