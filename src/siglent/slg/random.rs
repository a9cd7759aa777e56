//! Random sample logs.

use super::{Builder, File, bits_of};
use crate::error::Result;
use crate::model::random::Damage::{
    Any, BadCount, BadOffset, JunkPadding, StaleDerived, TrailingBytes, Truncated, UnknownCode,
};
use crate::model::random::{Damage, Dice, Draft, Generated, Harm, steps};
use crate::siglent::Signal;
use crate::siglent::random::{Parts, UNKNOWN};

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] =
        &["raw-codes", "dc-level", "amperes", "all-channels", "several-sectors", "full-last-sector"];

    const DAMAGE: &[Damage] = &[Truncated, BadOffset, BadCount, StaleDerived, UnknownCode, JunkPadding, TrailingBytes];

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let bits = bits_of(variant).unwrap_or(8);
        let rate = dice.pick(&[25_000.0, 1.0, 500.0, 1e6]);
        let short = dice.length(400);
        let points = dice.pick(&[short, short, short, 2500, 2501, 5000 + short]);
        let mut builder = Builder::new(rate).bits(bits).date(dice.date());
        builder = builder.instrument("SDS1104X-E", &dice.label(31), "6.1.37R9");
        let mut parts = Parts::new(dice);
        let numbers = parts.numbers(4);
        parts.note("all-channels", numbers.len() == 4);
        parts.note("several-sectors", points > 2500);
        parts.note("full-last-sector", points == 2500);
        for number in numbers {
            let x = steps(0.0, 1.0 / rate, points);
            let codes = f64::from(25_u32 << (bits - 8));
            builder = builder.channel(number, parts.signal(format!("C{number}"), x, bits, codes, true));
        }
        Ok(parts.finish(builder.build()?))
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let recording = &self.recording;
        let last = self.sectors.len() - 1;
        Some(match kind {
            Truncated => Harm::Cut((recording.data_end_offset - recording.data_start_offset) as usize),
            BadOffset => {
                let path = dice.pick(&["recording.first_sector_offset", "recording.last_sector_offset"]);
                Harm::overwrite(path, dice.pick(&[0, recording.data_end_offset + 1, u64::MAX]).to_le_bytes())
            }
            BadCount => {
                let points = dice.pick(&[recording.points + 1, recording.points - 1, u64::MAX]);
                Harm::overwrite("recording.points", points.to_le_bytes())
            }
            StaleDerived => Harm::overwrite("recording.duration", (recording.duration * 3.0).to_le_bytes()),
            UnknownCode => Harm::overwrite(dice.pick(&["product.version", "channels[0].unit"]), UNKNOWN),
            JunkPadding if (1..2400).contains(&(recording.points % 2500)) && dice.one_in(2) => {
                Harm::Junk { path: format!("sectors[{last}].data"), room: 64, legal: false }
            }
            JunkPadding => Harm::Junk { path: "reserved".to_owned(), room: 64, legal: true },
            TrailingBytes => Harm::Append,
            Any => return None,
        })
    }

    fn empty(variant: &str) -> Option<Self> {
        Builder::new(500.0).bits(bits_of(variant)?).channel(1, Signal::default().scale(1.0)).build().ok()
    }
}
