//! Random measure logs.

use std::time::Duration;

use super::{Builder, File, Header, Measurement, Origin};
use crate::error::Result;
use crate::model::random::Damage::{
    Any, BadCount, BadOffset, JunkPadding, StaleDerived, TrailingBytes, Truncated, UnknownCode,
};
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, Harm, steps};
use crate::siglent::random::{Parts, UNKNOWN};

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] = &["all-traces", "meter", "two-sources", "missing-value"];

    const DAMAGE: &[Damage] = &[Truncated, BadCount, StaleDerived, UnknownCode, JunkPadding, TrailingBytes];

    fn draft(dice: &mut Dice<'_>, _: &str) -> Result<Draft<Self>> {
        const MEASUREMENTS: &[(&str, &str, f64)] = &[
            ("Pk-Pk", "V", 3.3),
            ("Freq", "Hz", 1e6),
            ("Rise", "s", 2e-9),
            ("+Duty", "%", 50.0),
            ("Phase", "°", -90.0),
        ];

        let interval = dice.pick(&[1000, 100, 1, 600_000]);
        let points = dice.length(300);
        let mut builder = Builder::new(Duration::from_millis(interval)).date(dice.date());
        builder = builder.instrument("SDS2104X Plus", &dice.label(31), "1.3.9R6");
        let mut parts = Parts::new(dice);
        let numbers = parts.numbers(8);
        parts.note("all-traces", numbers.len() == 8);
        for number in numbers {
            let (name, unit, level) = parts.dice.pick(MEASUREMENTS);
            let mut values: Vec<f64> =
                parts.dice.waveform(points).iter().map(|drift| level * (1.0 + 0.05 * drift)).collect();
            if parts.maybe("missing-value", true, 10) {
                values[points / 2] = f64::NAN;
            }
            let mut measurement = Measurement::new(name).source(parts.dice.pick(&["C1", "C2", "F1"])).unit(unit);
            if parts.note("two-sources", name == "Phase") {
                measurement = measurement.second_source("C4");
            }
            if parts.maybe("meter", true, 6) {
                measurement = measurement.origin(Origin::METER);
            }
            builder = builder.trace(number, measurement.values(&values));
            parts.traces.push(Expected::new(
                format!("T{number}"),
                steps(0.0, interval as f64 / 1000.0, points),
                1,
                values,
            ));
        }
        Ok(parts.finish(builder.build()?))
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let Header { points, trace_count, .. } = self.header;
        Some(match kind {
            Truncated => Harm::Cut(self.data.len()),
            BadCount => Harm::overwrite("header.points", dice.pick(&[points + 1, points - 1, u32::MAX]).to_le_bytes()),
            StaleDerived => Harm::overwrite("header.trace_count", (trace_count + 1).to_le_bytes()),
            UnknownCode => Harm::overwrite(dice.pick(&["product.version", "header.origins[0]"]), UNKNOWN),
            JunkPadding => Harm::after_nul("product.model", &self.product.model)?,
            TrailingBytes => Harm::Append,
            BadOffset | Any => return None,
        })
    }

    fn empty(_: &str) -> Option<Self> {
        Builder::new(Duration::from_secs(1)).trace(1, Measurement::new("Pk-Pk").source("C1").unit("V")).build().ok()
    }
}
