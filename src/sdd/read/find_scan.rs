//! From a slot or a scan number to a scan.

use crate::error::{Error, Result};
use crate::model::size;
use crate::sdd::File;
use crate::sdd::records::{Entry, Geometry, Region, Scan, ScanNumber, whole};
use crate::wire::tree::Node;

impl File {
    /// The scan in `slot`, from 1. No other scan is decoded.
    ///
    /// # Errors
    /// The slot does not exist or is unused, or no readable scan is where its entry says.
    pub fn scan(&self, slot: usize) -> Result<Scan> {
        self.locate(slot).map(|(_, scan)| scan)
    }

    /// The first slot that holds this scan and feed. As in UniPOPS, feed 0 means feed 1.
    ///
    /// ```
    /// use labfmt::sdd::{Builder, Mode, ScanBuilder};
    ///
    /// let scan = ScanBuilder::line(Mode::PS).number("412.01".parse()?).values(&[0.5]).build()?;
    /// let file = Builder::new().scan_at(9, scan).build()?;
    /// assert_eq!(file.find("412".parse()?), Some(9));
    /// assert_eq!(file.find("412.02".parse()?), None);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    pub fn find(&self, number: ScanNumber) -> Option<usize> {
        // The index's `f32` loses the feed of a large number, so the header has the last word.
        let is_near = |entry: &Entry| (f64::from(entry.scan) - number.stored()).abs() <= 1.0 + number.stored() * 1e-6;
        let mut near = self.index.entries().filter(|(_, entry)| is_near(entry));
        let found = near.find(|(slot, entry)| {
            let stored = self.scan(*slot).map_or(entry.number(), |scan| scan.number());
            stored.map(ScanNumber::with_a_feed) == Some(number.with_a_feed())
        });
        found.map(|(slot, _)| slot)
    }

    pub(in crate::sdd) fn geometry(&self) -> Geometry {
        Geometry::of(&self.bootstrap, self.byte_order)
    }

    /// The scan in `slot`, and its place in `scans`.
    pub(in crate::sdd) fn locate(&self, slot: usize) -> Result<(usize, Scan)> {
        let geometry = self.geometry();
        geometry.ensure_slot(slot)?;
        let unreadable = |why: String| Error::damaged(format!("slot {slot} {why}"));
        let entry = self.index.entry(slot).ok_or_else(|| match self.index.entries().next() {
            _ if slot > self.index.slots() => unreadable("is in a part of the index that is cut off".to_owned()),
            Some((first, _)) => unreadable(format!("is empty; the first in use is slot{first}")),
            None => unreadable("is empty, like every other".to_owned()),
        })?;
        let record = entry.first_record;
        let offset = geometry.offset_of(&entry);
        let region = offset.and_then(|offset| self.region_at(offset));
        region.and_then(|region| Some((region, self.scan_in(region)?))).ok_or_else(|| {
            if offset.is_some_and(|offset| offset >= self.scans.size() + self.trailing.len()) {
                unreadable(format!("is missing: its scan starts at record {record}, past the end of the file"))
            } else {
                unreadable(format!("points at record {record}, where no whole scan header starts"))
            }
        })
    }

    /// A slot that points at `scan`, which is in `place`.
    pub(in crate::sdd) fn slot_at(&self, place: usize, scan: &Scan) -> Option<usize> {
        let geometry = self.geometry();
        let record = geometry.index_records + 1 + self.scans.offset_of(place) / geometry.record_size;
        let points_there =
            |slot: &usize| self.index.entry(*slot).is_some_and(|entry| size(entry.first_record) == record);
        // It is nearly always one of the first two, which spares an edit of every scan a search for each.
        whole(scan.basic.savenum).into_iter().chain([place + 1]).chain(1..=self.index.slots()).find(points_there)
    }

    fn region_at(&self, offset: usize) -> Option<usize> {
        let mut low = 0;
        let mut high = self.scans.len();
        while low < high {
            let middle = low.midpoint(high);
            match self.scans.offset_of(middle).cmp(&offset) {
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    pub(in crate::sdd) fn scan_in(&self, region: usize) -> Option<Scan> {
        match self.scans.get(region)?.into_owned() {
            Region::Scan(scan) => Some(*scan),
            Region::Hole(_) => None,
        }
    }

    /// Every region with its place in `scans` and its offset from the end of the index.
    pub(in crate::sdd) fn regions(&self) -> impl Iterator<Item = (usize, usize, Region)> + '_ {
        self.scans.iter().enumerate().scan(0, |end, (place, region)| {
            let offset = *end;
            *end += region.size();
            Some((place, offset, region.into_owned()))
        })
    }
}
