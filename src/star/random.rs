//! Random STAR measurements.

use num_complex::Complex;

use super::{Builder, DataType, File, MAX_LINES, MiscDomain, MiscScaling, MiscType, Side, Window, Zoom};
use crate::error::Result;
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, Harm, steps};
use crate::trace::Domain;

const UNITS: &[&str] = &["g", "m/s^2", "N", "lbf", "Pa", "V", "µm", ""];

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] = &[
        "baseband",
        "offset-axis",
        "octaves",
        "third-octaves",
        "most-lines",
        "reversed-direction",
        "four-digit-point",
    ];

    const DAMAGE: &[Damage] = &[
        Damage::Truncated,
        Damage::BadCount,
        Damage::StaleDerived,
        Damage::UnknownCode,
        Damage::JunkPadding,
        Damage::TrailingBytes,
    ];

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let data_type: DataType = variant.parse()?;
        let mut nature = data_type.nature();
        let mut features = Vec::new();
        let response = dice.location(3000);
        features.extend((response.direction.0 < 0).then_some("reversed-direction"));
        features.extend((response.point > 999).then_some("four-digit-point"));
        let mut builder = match data_type {
            DataType::AUTO_SPECTRUM => Builder::auto_spectrum(response, dice.pick(&[Side::A, Side::B])),
            DataType::CALIBRATION => Builder::calibration(dice.pick(&[1, 2, 3])),
            DataType::UNSPECIFIED => {
                let domain = dice.code(MiscDomain::KNOWN);
                let scaling = dice.code(MiscScaling::KNOWN);
                nature.complex = dice.one_in(2);
                Builder::unspecified(MiscType { domain, scaling, complex: nature.complex, reserved: 0 })
            }
            _ => Builder::new(data_type),
        };
        builder = builder.response(response).response_unit(dice.pick(UNITS)).peak(dice.one_in(2));
        builder = builder.title(&dice.label(127)).date(dice.date()).window(dice.code(Window::KNOWN));
        if nature.two_channels {
            builder = builder.reference(dice.location(999)).reference_unit(dice.pick(UNITS));
        }

        let x = if nature.domain == Domain::Frequency && dice.one_in(4) {
            let (feature, zoom, bands, most) =
                dice.pick(&[("octaves", Zoom::OCTAVE, 1.0, 14), ("third-octaves", Zoom::THIRD_OCTAVE, 3.0, 43)]);
            features.push(feature);
            builder = builder.octaves(zoom);
            (1..=dice.within(1..=most)).map(|band| libm::exp2(band as f64 / bands)).collect()
        } else {
            let start = dice.pick(&[0.0, 0.0, 12.5, 400.0]);
            let step = dice.pick(&[0.25, 1.0, 0.001, 8.0]);
            let points = if dice.one_in(40) { MAX_LINES } else { dice.length(400) };
            features.push(if start == 0.0 { "baseband" } else { "offset-axis" });
            features.extend((points == MAX_LINES).then_some("most-lines"));
            builder = builder.axis(start, step);
            steps(start, step, points)
        };

        // The smallest scale brings in the rule for ranges under 1e-18.
        let scale = dice.pick(&[1.0, 1.0, 250.0, 1e-4, 1e-22, 1e30]);
        let pairs = match nature.domain {
            Domain::Time => dice.waveform(x.len()).into_iter().map(|value| [value, 0.0]).collect(),
            _ => dice.resonance(x.len()),
        };
        let lines: Vec<_> = pairs
            .iter()
            .map(|&[re, im]| Complex::new(re, if nature.complex { im } else { 0.0 }).scale(scale))
            .collect();
        let columns = 1 + usize::from(nature.complex);
        let stored = lines.iter().map(|line| match data_type {
            DataType::CALIBRATION => line.unscale(libm::hypot(line.re, line.im)),
            _ => *line,
        });
        let values = stored.flat_map(|line| [line.re, line.im].into_iter().take(columns)).collect();
        Ok(Draft {
            file: builder.lines(&lines).build()?,
            features,
            traces: vec![Expected::new("data", x, columns, values)],
        })
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let measurement = &self.measurement;
        Some(match kind {
            Damage::Truncated => Harm::Cut(self.data.len()),
            Damage::BadCount => {
                let count = dice.pick(&[measurement.line_count + 1, measurement.line_count - 1, -1, i16::MAX]);
                Harm::overwrite("measurement.line_count", count.to_le_bytes())
            }
            Damage::StaleDerived => {
                Harm::overwrite("measurement.max_magnitude", (measurement.max_magnitude / 2.0).to_le_bytes())
            }
            Damage::UnknownCode => Harm::overwrite(
                dice.pick(&["measurement.window", "channels[0].unit", "channels[1].coupling"]),
                77_i16.to_le_bytes(),
            ),
            Damage::JunkPadding => Harm::after_nul("measurement.title", &measurement.title)?,
            Damage::TrailingBytes => Harm::Append,
            Damage::BadOffset | Damage::Any => return None,
        })
    }
}
