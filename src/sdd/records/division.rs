//! How a scan's data divide into spectra.

use super::{DataKind, Mode, ObservingMode, Scan, VALUE_SIZE, defined, text, whole};

/// The arrays that follow the spectra of an on-the-fly row.
pub(in crate::sdd) const OTF_ARRAYS: [&str; 5] = ["time", "ra_offset", "dec_offset", "azimuth", "elevation"];

/// How a scan's values divide into spectra.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::sdd) struct Division {
    pub(in crate::sdd) points: usize,
    pub(in crate::sdd) spectra: usize,
    /// Whether [`OTF_ARRAYS`] follow.
    pub(in crate::sdd) is_otf: bool,
}

impl Division {
    pub(in crate::sdd) fn values(self) -> usize {
        self.spectra * (self.points + if self.is_otf { OTF_ARRAYS.len() } else { 0 })
    }
}

impl Scan {
    pub(in crate::sdd) fn division(&self) -> Division {
        let values = self.data_len() / VALUE_SIZE;
        let points = whole(self.receiver.noint).filter(|&points| points > 0).unwrap_or(values);
        let rows = values / (points + OTF_ARRAYS.len());
        let is_otf = self.is_on_the_fly() && rows > 0;
        let spectra = match self.is_polariser() {
            _ if is_otf => rows,
            true => (values / points.max(1)).max(1),
            false => 1,
        };
        Division { points, spectra, is_otf }
    }

    fn is_on_the_fly(&self) -> bool {
        self.mode() == ObservingMode { kind: DataKind::LINE, code: Mode::OTF }
    }

    fn is_polariser(&self) -> bool {
        text(self.basic.obsmode).ends_with("PZ")
    }

    /// The points in each spectrum, if the data are that many whole ones.
    pub(in crate::sdd) fn points_for(&self, spectra: usize) -> Option<usize> {
        let values = self.data_len() / VALUE_SIZE;
        let arrays = if self.is_on_the_fly() { OTF_ARRAYS.len() } else { 0 };
        values.checked_div(spectra)?.checked_sub(arrays).filter(|&points| points > 0 && values.is_multiple_of(spectra))
    }

    /// The channels of a line scan by `BW` and `FREQRES`, if they make a whole number.
    pub(in crate::sdd) fn points_in_bandwidth(&self) -> Option<usize> {
        let points = (defined(self.receiver.bw)? / defined(self.receiver.freqres)?).abs();
        whole(Some(points.round()))
            .filter(|&whole| whole > 0 && (points - whole as f64).abs() < 0.01 && !self.is_continuum())
    }

    /// The `NOINT` that the other words show, where the stored one does not account for the data.
    pub(in crate::sdd) fn evident_points(&self) -> Option<usize> {
        let values = self.data_len() / VALUE_SIZE;
        let counted = self.division().values();
        let by_bandwidth = self.points_in_bandwidth();
        if counted == values {
            None
        } else if self.is_on_the_fly() {
            let by_rows = whole(self.basic.norecord).and_then(|rows| self.points_for(rows));
            by_rows.or(by_bandwidth.filter(|&points| values.is_multiple_of(points + OTF_ARRAYS.len())))
        } else if self.is_polariser() {
            by_bandwidth.filter(|&points| values.is_multiple_of(points))
        } else {
            (counted > values || by_bandwidth == Some(values)).then_some(values)
        }
    }
}
