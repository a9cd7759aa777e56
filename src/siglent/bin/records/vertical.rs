//! A channel's vertical settings, wherever its layout keeps them.

use super::blocks::Slot;
use super::layout::Layout;
use super::quantity::{Quantity, Unit, WideQuantity, WideUnit};
use super::{Header, each_header};
use crate::error::Result;
use crate::siglent::PROBES;
use crate::siglent::bin::File;
use crate::siglent::decimal::tidy;
use crate::wire::tree;

/// The old platform's screen: the row of no offset, and the pixels in a division either way.
const OLD_CENTRE_ROW: f64 = 220.0;
pub(crate) const OLD_PIXELS: f64 = 50.0;

/// The settings as stored, before the probe factor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vertical {
    pub(crate) scale: f64,
    pub(crate) offset: f64,
    /// 0 where the layout has none.
    pub(crate) probe: f64,
    /// 0 where the layout has none.
    pub(crate) codes_per_division: i32,
    pub(crate) unit: String,
}

/// The paths of the numbers that make up a [`Vertical`].
#[derive(Default)]
pub(crate) struct VerticalFields {
    pub(crate) scale: String,
    pub(crate) offset: String,
    pub(crate) probe: Option<String>,
    pub(crate) codes: Option<String>,
}

impl Vertical {
    /// A channel that is not in use.
    pub(crate) fn idle(codes_per_division: i32) -> Self {
        Self { scale: 1.0, offset: 0.0, probe: 1.0, codes_per_division, unit: "V".to_owned() }
    }

    /// The probe factor, unless the field holds nothing or junk.
    pub(crate) fn known_probe(&self) -> Option<f64> {
        Some(self.probe).filter(|probe| PROBES.contains(probe))
    }

    fn narrow(&self) -> (Quantity, Quantity) {
        let unit = Unit::from_symbol(&self.unit).unwrap_or(Unit::NONE);
        (Quantity::new(self.scale, unit), Quantity::new(self.offset, unit))
    }

    fn wide(&self) -> (WideQuantity, WideQuantity) {
        let unit = WideUnit::from_symbol(&self.unit).unwrap_or(WideUnit::VOLTS);
        (WideQuantity::new(self.scale, unit), WideQuantity::new(self.offset, unit))
    }
}

impl Layout {
    pub(crate) fn has_unit(self, symbol: &str) -> bool {
        match self {
            Self::Old => symbol == "V",
            Self::EarlyXe | Self::LaterXe | Self::Year2018 => Unit::from_symbol(symbol).is_some(),
            Self::V2 | Self::V3 | Self::V4 => WideUnit::from_symbol(symbol).is_some(),
        }
    }
}

impl File {
    /// The settings of an analog or math trace, and the path of its scale.
    pub(crate) fn vertical(&self, slot: Slot) -> Option<(Vertical, String)> {
        macro_rules! found {
            ($path:literal, $scale:expr, $offset:expr, $probe:expr, $codes:expr) => {{
                let unit = $scale.unit.symbol();
                let offset = $offset.scaled();
                let scale = $scale.scaled();
                (Vertical { scale, offset, probe: $probe, codes_per_division: $codes, unit }, format!($path))
            }};
        }
        Some(match slot {
            Slot::Line(_) => return None,
            Slot::Math(at) => {
                let math = &self.extension.as_ref()?.math;
                found!("extension.math.scales[{at}]", math.scales[at], math.offsets[at], 0.0, math.codes_per_division)
            }
            Slot::Memory(at) => {
                let own = &self.v4.as_ref()?.memory;
                found!(
                    "v4.memory.scales[{at}]",
                    own.scales[at],
                    own.offsets[at],
                    own.probes[at],
                    own.codes_per_division[at]
                )
            }
            Slot::Channel(index @ 4..) => {
                let v4 = self.v4.as_ref()?;
                let at = index - 4;
                found!("v4.scales[{at}]", v4.scales[at], v4.offsets[at], v4.probes[at], v4.codes_per_division[at])
            }
            Slot::Channel(at) => each_header!(&self.header,
            old => {
                let scale = f64::from(old.scales_mv[at]) / 1000.0;
                let offset = (f64::from(old.offset_pixels[at]) - OLD_CENTRE_ROW) * scale / OLD_PIXELS;
                (Vertical { scale, offset, probe: 0.0, ..Vertical::idle(0) }, format!("header.scales_mv[{at}]"))
            },
            xe => found!("header.channels[{at}].scale", xe.channels[at].scale, xe.channels[at].offset, 0.0, 0),
            packed => {
                let codes = self.extension.as_ref().map_or(0, |extension| extension.codes_per_division[at]);
                found!("header.scales[{at}]", packed.scales[at], packed.offsets[at], packed.probes[at], codes)
            }),
        })
    }

    pub(crate) fn vertical_fields(&self, slot: Slot) -> Option<VerticalFields> {
        let (_, record) = self.vertical(slot)?;
        if self.layout() == Layout::Old {
            let offset = record.replace("scales_mv", "offset_pixels");
            return Some(VerticalFields { scale: record, offset, probe: None, codes: None });
        }
        let beside = |name: &str| {
            let path = record.replace("scales", name).replace("header.codes", "extension.codes");
            tree::value_at(self, &path).map(|_| path)
        };
        Some(VerticalFields {
            scale: format!("{record}.value"),
            offset: format!("{}.value", record.replace("scale", "offset")),
            probe: beside("probes"),
            codes: beside("codes_per_division"),
        })
    }

    /// Multiplies the float at `path`.
    pub(crate) fn multiply(&mut self, path: &str, factor: f64) -> Result<()> {
        let number = tree::value_at(self, path).and_then(|value| value.as_f64()).unwrap_or_default();
        tree::assign(self, path, &format!("{:?}", tidy(number * factor))).map(drop)
    }

    /// The codes in a vertical division of `slot`, as stored or else assumed.
    pub(crate) fn codes_per_division(&self, slot: Slot) -> i32 {
        let stored = self.vertical(slot).map(|(vertical, _)| vertical.codes_per_division).filter(|&codes| codes > 0);
        stored.unwrap_or_else(|| self.screen().codes_per_division(self.bits()))
    }

    /// The paths of the settings that `slot` has to itself. Slots of one kind list them in one order.
    pub(crate) fn setting_paths(&self, slot: Slot) -> Vec<Option<String>> {
        let each = |record: &str, fields: &[&str], at: usize| -> Vec<String> {
            fields.iter().map(|field| format!("{record}.{field}[{at}]")).collect()
        };
        let display = |at| each("v4", &["interpolation", "first_positions"], at);
        let paths = match (slot, self.layout()) {
            (Slot::Channel(at), Layout::Old) => each("header", &["scales_mv", "offset_pixels", "scale_indexes"], at),
            (Slot::Channel(at), Layout::EarlyXe | Layout::LaterXe) => {
                let fields = ["before_scale", "scale", "offset", "after_offset"];
                fields.map(|field| format!("header.channels[{at}].{field}")).into()
            }
            (Slot::Channel(at), _) => {
                let [main, more] = if at < 4 { ["header", "extension"] } else { ["v4", "v4"] };
                let own = each(main, &["scales", "offsets", "probes"], at % 4);
                let zoomed = each("v4.zoom", &["scales", "offsets"], at);
                [own, each(more, &["codes_per_division"], at % 4), zoomed, display(at)].concat()
            }
            (Slot::Math(at), _) => {
                let own = each("extension.math", &["scales", "offsets", "intervals"], at);
                [own, each("v4", &["math_trigger_indexes"], at), display(8 + at)].concat()
            }
            (Slot::Line(at), _) => display(12 + at),
            (Slot::Memory(at), _) => {
                let vertical = each("v4.memory", &["scales", "offsets", "probes", "codes_per_division"], at);
                [vertical, each("v4.memory", &["per_division", "delays", "intervals"], at)].concat()
            }
        };
        paths.into_iter().map(|path| tree::route(self, &path).map(|_| path)).collect()
    }

    /// Stores as much of `vertical` as the layout has room for.
    pub(crate) fn set_vertical(&mut self, slot: Slot, vertical: &Vertical) {
        let Vertical { scale, offset, probe, codes_per_division, .. } = *vertical;
        match (slot, &mut self.header, &mut self.extension, &mut self.v4) {
            (Slot::Math(at), _, Some(extension), _) => {
                (extension.math.scales[at], extension.math.offsets[at]) = vertical.wide();
                extension.math.codes_per_division = codes_per_division;
            }
            (Slot::Channel(index @ 4..), _, _, Some(v4)) => {
                let at = index - 4;
                (v4.scales[at], v4.offsets[at]) = vertical.wide();
                v4.probes[at] = probe;
                v4.codes_per_division[at] = codes_per_division;
            }
            (Slot::Channel(at @ ..4), header, extension, _) => {
                extension.iter_mut().for_each(|extension| extension.codes_per_division[at] = codes_per_division);
                match header {
                    Header::Old(old) => {
                        old.scales_mv[at] = (scale * 1000.0) as f32;
                        old.offset_pixels[at] = (OLD_CENTRE_ROW + offset / scale * OLD_PIXELS).round() as i32;
                    }
                    Header::EarlyXe(xe) => (xe.channels[at].scale, xe.channels[at].offset) = vertical.narrow(),
                    Header::LaterXe(xe) => (xe.channels[at].scale, xe.channels[at].offset) = vertical.narrow(),
                    Header::Year2018(new) => {
                        ((new.scales[at], new.offsets[at]), new.probes[at]) = (vertical.narrow(), probe)
                    }
                    Header::Versioned(new) => {
                        ((new.scales[at], new.offsets[at]), new.probes[at]) = (vertical.wide(), probe)
                    }
                }
            }
            _ => {}
        }
    }
}
