//! The time base, wherever a layout keeps it, and the screen that it is counted in.

use super::blocks::Slot;
use super::extensions::Zoom;
use super::layout::Layout;
use super::quantity::{Magnitude, Quantity, Rate, Unit, WideQuantity, WideRate, WideUnit};
use super::vertical::OLD_PIXELS;
use super::year_2018::Timebase;
use super::{Header, each_header};
use crate::siglent::bin::File;
use crate::siglent::decimal::{exact, rate_of, tidy};
use crate::siglent::records::Switch;

/// The old platform's column of no delay.
const OLD_CENTRE_COLUMN: f64 = 349.0;

/// The trigger index of the very first point, since 0 means that none is stored.
pub(crate) const FIRST_POINT: f64 = f64::MIN_POSITIVE;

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
                let per_division = old_per_division(old.timebase_index);
                let grid = Screen::WIDE.grid;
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
        if let (Slot::Memory(index), Some(v4)) = (slot, &self.v4) {
            return v4.memory.intervals[index];
        }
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
        let v4 = self.v4.as_ref().filter(|_| !matches!(slot, Slot::Memory(_)))?;
        let start = |index: f64, slot| {
            index.is_normal().then(|| if index == FIRST_POINT { 0.0 } else { -index / rate_of(self.step(slot, 0)) })
        };
        let own = if let Slot::Math(index) = slot { start(v4.math_trigger_indexes[index], slot) } else { None };
        own.or_else(|| {
            start(if self.zoom().is_some() { v4.zoom_trigger_index } else { v4.trigger_index }, Slot::Channel(0))
        })
    }

    /// Gives a math trace of V4 a start of its own.
    pub(crate) fn set_math_start(&mut self, slot: Slot, start: f64) {
        let index = trigger_index(start, self.step(slot, 0));
        if let (Slot::Math(at), Some(v4)) = (slot, &mut self.v4) {
            v4.math_trigger_indexes[at] = if index == 0.0 { FIRST_POINT } else { index };
        }
    }

    /// The sweep that `slot` was saved from.
    fn saved_sweep(&self, slot: Slot) -> Sweep {
        let (per_division, delay) = match (slot, &self.v4, self.zoom()) {
            (Slot::Memory(at), Some(v4), _) => (v4.memory.per_division[at], v4.memory.delays[at]),
            (_, _, Some(zoom)) => (zoom.per_division, zoom.delay),
            _ => return self.sweep(),
        };
        Sweep { per_division: per_division.scaled(), delay: delay.scaled() }
    }

    /// Adds to the delay of that sweep, in any layout but the old one.
    pub(crate) fn delay_by(&mut self, slot: Slot, seconds: f64) {
        let delay = self.saved_sweep(slot).delay + seconds;
        let is_zoom = self.zoom().is_some();
        let (value, magnitude) = match (slot, &mut self.v4) {
            (Slot::Memory(at), Some(v4)) => {
                let WideQuantity { value, magnitude, .. } = &mut v4.memory.delays[at];
                (value, magnitude)
            }
            (_, Some(v4)) if is_zoom => (&mut v4.zoom.delay.value, &mut v4.zoom.delay.magnitude),
            _ => each_header!(&mut self.header,
                _ => return, new => (&mut new.timebase.delay.value, &mut new.timebase.delay.magnitude)),
        };
        *value = tidy(delay);
        *magnitude = Magnitude::ONE;
    }

    /// The time of the first point by that sweep.
    pub(crate) fn screen_start(&self, slot: Slot, grid: u32) -> f64 {
        self.saved_sweep(slot).start(grid)
    }

    /// The time of the first point.
    pub(crate) fn start(&self, slot: Slot, grid: u32) -> f64 {
        self.indexed_start(slot).unwrap_or_else(|| self.screen_start(slot, grid))
    }

    /// The seconds that the record of `slot` lasts.
    pub(crate) fn duration(&self, slot: Slot) -> f64 {
        self.points(slot) as f64 * self.step(slot, Screen::WIDE.grid)
    }

    /// The seconds that the analog record lasts.
    pub(crate) fn span(&self) -> f64 {
        self.duration(Slot::Channel(0))
    }

    /// The numbers of points with which `slot` would last so many seconds, to within a point.
    pub(crate) fn counts_lasting(&self, slot: Slot, seconds: f64) -> Vec<usize> {
        let points = seconds / self.step(slot, Screen::WIDE.grid);
        let is_near = |count: &f64| (1.0..=u32::MAX.into()).contains(count) && (count - points).abs() < 0.99;
        [points.floor(), points.ceil()].into_iter().filter(is_near).map(|count| count as usize).collect()
    }

    /// The numbers of points with which `slot` would fill a screen. The old platform's always does.
    pub(crate) fn screen_counts(&self, slot: Slot) -> Vec<usize> {
        let grids = match self.layout() {
            Layout::Old => vec![],
            Layout::Year2018 | Layout::V2 => vec![Screen::WIDE.grid, Screen::DECIMAL.grid],
            _ => vec![self.grid()],
        };
        let filling = |grid| self.counts_lasting(slot, self.saved_sweep(slot).per_division * f64::from(grid));
        grids.into_iter().flat_map(filling).collect()
    }

    pub(crate) fn stored_grid(&self) -> Option<u32> {
        u32::try_from(self.extension.as_ref()?.grid).ok().filter(|&grid| grid > 0)
    }

    /// The horizontal divisions, as stored or else assumed.
    pub(crate) fn grid(&self) -> u32 {
        self.stored_grid().unwrap_or_else(|| self.screen().grid)
    }

    /// The screen of most models that write this layout.
    pub(crate) fn usual_screen(&self) -> Screen {
        if self.layout() >= Layout::V2 { Screen::DECIMAL } else { Screen::WIDE }
    }

    /// The screen to assume where the file is silent. Either family may have written the 2018 and
    /// V2 layouts, and only the length of the record tells them apart.
    pub(crate) fn screen(&self) -> Screen {
        let fills = |screen: Screen| (self.span() / self.sweep().per_division - f64::from(screen.grid)).abs() < 1e-6;
        match self.layout() {
            Layout::Year2018 if fills(Screen::DECIMAL) => Screen::DECIMAL,
            Layout::V2 if fills(Screen::WIDE) => Screen::WIDE,
            _ => self.usual_screen(),
        }
    }

    /// Fits the sweep to a record whose new length would have another `screen` assumed, and with
    /// that other values and times. Returns whether it had to.
    pub(crate) fn keep_screen(&mut self, screen: Screen) -> bool {
        let has_changed = self.screen() != screen && self.span() > 0.0;
        if has_changed {
            self.set_sweep(Sweep::showing(self.sweep().start(screen.grid), self.span(), screen.grid));
        }
        has_changed
    }
}

/// The index that puts the first point at `start`.
pub(crate) fn trigger_index(start: f64, step: f64) -> f64 {
    exact(-start / step, |index| -index / rate_of(step) == start)
}
