//! The time base, wherever a layout keeps it, and the screen that it is counted in.

use super::blocks::Slot;
use super::extensions::Zoom;
use super::layout::Layout;
use super::quantity::{Quantity, Rate, Unit, WideQuantity, WideRate, WideUnit};
use super::vertical::OLD_PIXELS;
use super::year_2018::Timebase;
use super::{Header, each_header};
use crate::siglent::bin::File;
use crate::siglent::decimal::{exact, rate_of, tidy};
use crate::siglent::records::Switch;

/// The old platform's column of no delay.
const OLD_CENTRE_COLUMN: f64 = 349.0;

/// The geometry of a family of models.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Screen {
    pub(crate) grid: u32,
    codes_per_division: i32,
}

impl Screen {
    /// SDS1000X, SDS2000X and the X-E models.
    pub(crate) const WIDE: Self = Self { grid: 14, codes_per_division: 25 };
    /// SDS5000X, SDS2000X Plus and the HD models.
    pub(crate) const DECIMAL: Self = Self { grid: 10, codes_per_division: 30 };

    pub(crate) fn codes_per_division(self, bits: u32) -> i32 {
        self.codes_per_division << (bits - 8)
    }
}

/// What the screen shows, in seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    pub(crate) per_division: f64,
    pub(crate) delay: f64,
}

impl Sweep {
    /// The sweep that shows `span` seconds from `start`.
    pub(crate) fn showing(start: f64, span: f64, grid: u32) -> Self {
        let per_division = tidy(span / f64::from(grid));
        let starts_right = |delay| Self { per_division, delay }.start(grid) == start;
        Self { per_division, delay: exact(start + per_division * f64::from(grid) / 2.0, starts_right) }
    }

    /// The time at the left edge, if the delay is that of the centre.
    pub(crate) fn start(self, grid: u32) -> f64 {
        self.delay - self.per_division * f64::from(grid) / 2.0
    }
}

/// The seconds in a division of the old platform, or NaN past the end of its table.
fn old_per_division(index: u32) -> f64 {
    if index > 32 { f64::NAN } else { [1.0, 2.0, 5.0][index as usize % 3] * 10_u64.pow(index / 3) as f64 / 1e9 }
}

impl File {
    pub(crate) fn sweep(&self) -> Sweep {
        each_header!(&self.header,
            old => {
                let per_division = old_per_division(old.timebase_index);
                Sweep { per_division, delay: (f64::from(old.delay_pixels) - OLD_CENTRE_COLUMN) * per_division / OLD_PIXELS }
            },
            new => Sweep { per_division: new.timebase.per_division.scaled(), delay: new.timebase.delay.scaled() })
    }

    /// Stores the sweep, or on the old platform the nearest one that has the same left edge.
    pub(crate) fn set_sweep(&mut self, sweep: Sweep) {
        let pair = [sweep.per_division, sweep.delay];
        let narrow = |timebase: &mut Timebase| {
            [timebase.per_division, timebase.delay] = pair.map(|seconds| Quantity::new(seconds, Unit::S));
        };
        match &mut self.header {
            Header::Old(old) => {
                let distance = |index: &u32| libm::log(old_per_division(*index) / sweep.per_division).abs();
                old.timebase_index = (0..=32).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
                let (per_division, grid) = (old_per_division(old.timebase_index), Screen::WIDE.grid);
                let divisions = sweep.start(grid) / per_division + f64::from(grid) / 2.0;
                old.delay_pixels = (OLD_CENTRE_COLUMN + divisions * OLD_PIXELS).round() as i32;
            }
            Header::EarlyXe(header) => narrow(&mut header.timebase),
            Header::LaterXe(header) => narrow(&mut header.timebase),
            Header::Year2018(header) => narrow(&mut header.timebase),
            Header::Versioned(header) => {
                [header.timebase.per_division, header.timebase.delay] =
                    pair.map(|seconds| WideQuantity::new(seconds, WideUnit::SECONDS));
            }
        }
    }

    /// The zoom window, if that is what was saved.
    pub(crate) fn zoom(&self) -> Option<&Zoom> {
        self.v4.as_ref().map(|v4| &v4.zoom).filter(|zoom| zoom.enabled == Switch::ON)
    }

    /// The seconds between points. Only the old platform, which stores no rate, needs the `grid`.
    pub(crate) fn step(&self, slot: Slot, grid: u32) -> f64 {
        if let (Slot::Math(index), Some(extension)) = (slot, &self.extension)
            && extension.math.intervals[index] != 0.0
        {
            return extension.math.intervals[index];
        }
        each_header!(&self.header,
            _ => tidy(self.sweep().per_division * f64::from(grid) / self.points(slot).max(1) as f64),
            xe => 1.0 / xe.timebase.sample_rate.scaled(),
            packed => 1.0 / if let Slot::Line(_) = slot { packed.digital_sample_rate } else { packed.timebase.sample_rate }.scaled())
    }

    pub(crate) fn set_step(&mut self, slot: Slot, step: f64) {
        let rate = rate_of(step);
        match (slot, &mut self.header) {
            (Slot::Math(index), _) => self.extension.iter_mut().for_each(|more| more.math.intervals[index] = step),
            (Slot::Channel(_), Header::EarlyXe(header)) => header.timebase.sample_rate = Rate::of(rate),
            (Slot::Channel(_), Header::LaterXe(header)) => header.timebase.sample_rate = Rate::of(rate),
            (Slot::Channel(_), Header::Year2018(header)) => header.timebase.sample_rate = Rate::of(rate),
            (Slot::Channel(_), Header::Versioned(header)) => header.timebase.sample_rate = WideRate::of(rate),
            (Slot::Line(_), Header::Year2018(header)) => header.digital_sample_rate = Rate::of(rate),
            (Slot::Line(_), Header::Versioned(header)) => header.digital_sample_rate = WideRate::of(rate),
            _ => {}
        }
    }

    /// The time of the first point by V4's trigger index, which is 0 where it is not stored.
    pub(crate) fn indexed_start(&self, slot: Slot) -> Option<f64> {
        let v4 = self.v4.as_ref()?;
        let start = |index: f64, slot| Some(-index / rate_of(self.step(slot, 0))).filter(|_| index.is_normal());
        let own = if let Slot::Math(index) = slot { start(v4.math_trigger_indexes[index], slot) } else { None };
        own.or_else(|| {
            start(if self.zoom().is_some() { v4.zoom_trigger_index } else { v4.trigger_index }, Slot::Channel(0))
        })
    }

    /// The time of the first point by the sweep that was saved.
    pub(crate) fn screen_start(&self, grid: u32) -> f64 {
        let zoomed = |zoom: &Zoom| Sweep { per_division: zoom.per_division.scaled(), delay: zoom.delay.scaled() };
        self.zoom().map_or_else(|| self.sweep(), zoomed).start(grid)
    }

    /// The seconds that the analog record lasts.
    pub(crate) fn span(&self) -> f64 {
        self.points(Slot::Channel(0)) as f64 * self.step(Slot::Channel(0), Screen::WIDE.grid)
    }

    pub(crate) fn stored_grid(&self) -> Option<u32> {
        u32::try_from(self.extension.as_ref()?.grid).ok().filter(|&grid| grid > 0)
    }

    /// The screen to assume where the file is silent. Both families wrote the 2018 and V2 layouts,
    /// and only the length of the record tells them apart.
    pub(crate) fn screen(&self) -> Screen {
        let divisions = self.span() / self.sweep().per_division;
        let fills_ten = (divisions - 10.0).abs() < 1e-6;
        match self.layout() {
            Layout::Year2018 | Layout::V2 if fills_ten => Screen::DECIMAL,
            Layout::V3 | Layout::V4 => Screen::DECIMAL,
            _ => Screen::WIDE,
        }
    }
}
