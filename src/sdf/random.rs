//! Random SDF files.

use std::collections::BTreeSet;

use num_complex::Complex;

use super::{
    Application, Builder, Channel, DataType, Dataset, File, NumberType, Revision, ScanFlags, ScanOrder, ScanRecord,
    Unit, WindowCorrection, WindowType,
};
use crate::error::Result;
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, Harm, steps};
use crate::model::{size, validated};

/// One logical file as it is being made.
struct Plan<'a, 'b> {
    dice: &'a mut Dice<'b>,
    revision: Revision,
    builder: Builder,
    channels: usize,
    results: usize,
    features: Vec<&'static str>,
    traces: Vec<Expected>,
}

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    #[rustfmt::skip]
    const FEATURES: &[&str] = &[
        "spectrum", "frequency-response", "waterfall", "capture", "tachometer", "log-axis", "axis-per-file", "axis-per-result",
        "axis-per-vector", "short", "long", "float", "double", "depth-order", "scanned-and-unscanned", "scan-variables",
        "over-32767-scans", "window-correction", "engineering-units", "comment", "unique-record", "chained",
    ];

    const DAMAGE: &[Damage] = Damage::EACH;

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let revision = if variant == "rev1" {
            Revision::One
        } else if variant == "rev2" {
            Revision::Two
        } else {
            Revision::Three
        };
        if dice.is_covering && dice.one_in(3) {
            return in_any_storage(dice, revision);
        }
        let Plan { mut builder, mut features, mut traces, .. } = plan(dice, revision)?;
        if revision == Revision::Three && dice.one_in(6) {
            let next = plan(dice, revision)?;
            builder = builder.chain(next.builder.build()?);
            features.push("chained");
            traces.extend(next.traces.into_iter().map(|trace| Expected { id: format!("f1.{}", trace.id), ..trace }));
        }
        features.sort_unstable();
        features.dedup();
        Ok(Draft { file: builder.build()?, features, traces })
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let header = &self.header;
        Some(match kind {
            // Leaves at least one whole point, so that `repair` has something to keep.
            Damage::Truncated => Harm::Cut(
                self.chained
                    .last()
                    .unwrap_or(self)
                    .y
                    .as_ref()?
                    .values
                    .len()
                    .checked_sub(40)
                    .filter(|&most| most > 0)?,
            ),
            Damage::BadOffset => {
                let (path, offset) = dice.pick(&[
                    ("header.channel_offset", header.channel_offset),
                    ("header.vector_offset", header.vector_offset),
                    ("header.y_offset", header.y_offset),
                ]);
                Harm::overwrite(path, dice.pick(&[offset + 1, -1, i32::MAX]).to_be_bytes())
            }
            Damage::BadCount => {
                let (path, count) = dice
                    .pick(&[("header.data_count", header.data_count), ("header.channel_count", header.channel_count)]);
                Harm::overwrite(path, dice.pick(&[count + 1, -1, i16::MAX]).to_be_bytes())
            }
            Damage::StaleDerived => {
                Harm::overwrite("data[0].x_step_old", (3.0 * self.data[0].x_step? as f32).to_be_bytes())
            }
            Damage::UnknownCode => Harm::overwrite(
                dice.pick(&["header.application", "measurement.average", "channels[0].window.kind"]),
                777_i16.to_be_bytes(),
            ),
            Damage::JunkPadding => Harm::after_nul("measurement.title", &self.measurement.title)?,
            Damage::TrailingBytes => Harm::Append,
            Damage::Any => return None,
        })
    }

    fn trimmed(&self) -> Vec<Self> {
        let mut copies = vec![Self { comments: Vec::new(), ..self.clone() }, self.clone(), self.clone()];
        copies[1].scan_records.retain(|record| matches!(record, ScanRecord::Big(_)));
        copies[2].drop_unused_channels();
        for index in 0..self.comments.len() {
            let mut copy = self.clone();
            copy.comments.remove(index);
            copies.push(copy);
        }
        copies.retain_mut(|copy| copy.update_layout().is_ok());
        copies
    }
}

impl File {
    fn drop_unused_channels(&mut self) {
        let used = BTreeSet::from_iter(self.vectors.iter().flat_map(|vector| vector.channels).filter(|&at| at >= 0));
        self.channels = used.iter().filter_map(|&at| self.channels.get(size(at)).cloned()).collect();
        for at in self.vectors.iter_mut().flat_map(|vector| &mut vector.channels).filter(|at| **at >= 0) {
            *at = used.range(..*at).count() as i16;
        }
    }
}

fn plan<'a, 'b>(dice: &'a mut Dice<'b>, revision: Revision) -> Result<Plan<'a, 'b>> {
    let application = dice.code(Application::KNOWN);
    let builder = Builder::new().revision(revision).application(application).title(&dice.label(59)).date(dice.date());
    let channels = if dice.is_varied { dice.within(1..=9) } else { 4 };
    let mut plan = Plan { dice, revision, builder, channels, results: 0, features: Vec::new(), traces: Vec::new() };
    for number in 1..=channels {
        let channel = plan.channel(number)?;
        plan.with(|builder| builder.channel(channel));
    }
    match plan.dice.within(0..=if revision == Revision::One { 2 } else { 3 }) {
        0 => plan.spectra(DataType::POWER_SPECTRUM, None, "spectrum"),
        1 => plan.spectra(DataType::FREQUENCY_RESPONSE, None, "frequency-response"),
        2 => plan.waterfall(),
        _ => plan.capture(),
    }
    if plan.dice.is_varied && revision > Revision::One {
        for _ in 0..plan.dice.pick(&[0, 0, 1, 3]) {
            plan.spectra(DataType::POWER_SPECTRUM, None, "spectrum");
        }
    }
    for _ in 0..plan.some(3, "unique-record") {
        let len = 2 * plan.dice.within(0..=30);
        let body = plan.dice.junk(len);
        plan.with(|builder| builder.unique(1500, body));
    }
    for _ in 0..if revision == Revision::Three { plan.some(3, "comment") } else { 0 } {
        let text = plan.dice.label(300);
        plan.with(|builder| builder.comment(&text));
    }
    Ok(plan)
}

/// Two spectra of whole numbers, which every type can hold in every revision, on any axis and in any order.
fn in_any_storage(dice: &mut Dice<'_>, revision: Revision) -> Result<Draft<File>> {
    const TYPES: [(&str, NumberType); 4] = [
        ("short", NumberType::SHORT),
        ("long", NumberType::LONG),
        ("float", NumberType::FLOAT),
        ("double", NumberType::DOUBLE),
    ];
    const LARGEST: usize = 1000;

    let (type_name, y_type) = dice.pick(&TYPES);
    let (_, x_type) = dice.pick(&TYPES);
    let columns = dice.within(1..=2);
    let scans = dice.pick(&[None, Some(3)]);
    let points = dice.within(2..=40);
    let mut channel = Channel::new("Chan 1")?;
    if y_type.is_integer() && revision > Revision::One && dice.one_in(2) {
        channel.offset = Some(12.5);
    }
    let mut builder = Builder::new().revision(revision).channel(channel);
    let mut features = vec![type_name, if scans.is_some() { "waterfall" } else { "spectrum" }];
    if scans.is_some() && dice.one_in(2) {
        builder = builder.scan_order(ScanOrder::DEPTH);
        features.push("depth-order");
    }

    let mut plan = Plan { dice, revision, builder, channels: 1, results: 0, features, traces: Vec::new() };
    let data_type = if columns == 2 { DataType::LINEAR_SPECTRUM } else { DataType::POWER_SPECTRUM };
    for _ in 0..if scans.is_some() { 2 } else { 1 } {
        let (mut dataset, axes) = plan.axis(Dataset::new(data_type).number_type(y_type), points, 2);
        let mut expected = Vec::new();
        for x in axes {
            let count = points * columns * scans.unwrap_or(1);
            let values: Vec<f64> = (0..count).map(|_| plan.dice.within(0..=LARGEST) as f64).collect();
            dataset = match columns {
                2 => dataset.vector(bytemuck::cast_slice::<_, Complex<f64>>(&values)),
                _ => dataset.vector(&values),
            };
            let mut trace = Expected::new("", x, columns, values);
            if y_type == NumberType::SHORT {
                trace.y_tolerance = LARGEST as f64 / 32_767.0;
            }
            expected.push(trace);
        }
        plan.add(scans.into_iter().fold(dataset, Dataset::scans), expected);
    }
    let Plan { builder, mut features, traces, .. } = plan;
    features.sort_unstable();
    features.dedup();
    Ok(Draft { file: with_x_as(builder.build()?, x_type)?, features, traces })
}

/// `file`, whose arbitrary axes are doubles, with those in another type.
fn with_x_as(mut file: File, x_type: NumberType) -> Result<File> {
    let (Some(x), Some(old), Some(new)) = (&mut file.x, NumberType::DOUBLE.codec(), x_type.codec()) else {
        return Ok(file);
    };
    let mut values = vec![0.0_f64; x.values.len() / size_of::<f64>()];
    old.decode(&x.values.to_bytes(), &mut values)?;
    x.values = new.to_bytes(&values)?.into();
    for header in file.data.iter_mut().filter(|header| header.x_resolution.is_arbitrary()) {
        header.x_type = x_type;
    }
    file.restate_layout()?;
    validated(file)
}

impl Plan<'_, '_> {
    fn with(&mut self, change: impl FnOnce(Builder) -> Builder) {
        self.builder = change(std::mem::take(&mut self.builder));
    }

    fn maybe(&mut self, times: usize, feature: &'static str) -> bool {
        let chosen = self.dice.one_in(times);
        self.features.extend(chosen.then_some(feature));
        chosen
    }

    /// How many records to add: now and then one, or several if counts vary.
    fn some(&mut self, times: usize, feature: &'static str) -> usize {
        match self.maybe(times, feature) {
            true if self.dice.is_varied => self.dice.within(1..=3),
            is_chosen => is_chosen.into(),
        }
    }

    /// The rows of a result: up to `usual`, or up to one for each channel if counts vary.
    fn rows(&mut self, usual: usize) -> usize {
        self.dice.within(1..=if self.dice.is_varied { self.channels } else { usual })
    }

    fn add(&mut self, dataset: Dataset, expected: Vec<Expected>) {
        let result = self.results;
        self.traces.extend(
            expected
                .into_iter()
                .enumerate()
                .map(|(vector, trace)| Expected { id: format!("d{result}.v{vector}"), ..trace }),
        );
        self.results += 1;
        self.with(|builder| builder.dataset(dataset));
    }

    fn channel(&mut self, number: usize) -> Result<Channel> {
        let mut channel = Channel::new(&format!("Chan {number}"))?;
        let location = self.dice.location(3000);
        channel.point = location.point as i16;
        channel.direction = location.direction;
        if self.maybe(4, "window-correction") {
            let window = &mut channel.window;
            window.kind = WindowType::HANNING;
            window.correction = self.dice.code(WindowCorrection::KNOWN);
            window.bandwidth = 1.5;
            window.wide_band_factor = 1.632_993;
            window.narrow_band_factor = 2.0;
        }
        if self.maybe(4, "engineering-units") {
            channel.unit = Unit::new(self.dice.pick(&["g", "N", "Pa"]))?;
            channel.sensitivity = self.dice.pick(&[0.01, 0.1, 2.5]);
        }
        Ok(channel)
    }

    /// Gives `dataset` an axis, and returns it with the x of each vector.
    fn axis(&mut self, mut dataset: Dataset, points: usize, vectors: usize) -> (Dataset, Vec<Vec<f64>>) {
        let uneven =
            |shift: usize| -> Vec<f64> { (0..points).map(|index| (10 + shift + index * index) as f64).collect() };
        let (feature, x) = match self.dice.within(0..=7) {
            4 => {
                dataset = dataset.log_axis(20.0, 1.031_25);
                ("log-axis", (0..points).map(|index| 20.0 * libm::pow(1.031_25, index as f64)).collect())
            }
            // Only the first result may take the file's one shared axis, since lengths differ.
            5 if self.results == 0 => {
                dataset = dataset.shared_axis(&uneven(0));
                ("axis-per-file", uneven(0))
            }
            6 => {
                dataset = dataset.listed_axis(&uneven(1));
                ("axis-per-result", uneven(1))
            }
            7 if vectors > 1 => {
                self.features.push("axis-per-vector");
                let axes: Vec<Vec<f64>> = (0..vectors).map(uneven).collect();
                return (axes.iter().fold(dataset, |dataset, x| dataset.listed_axis(x)), axes);
            }
            _ => {
                let start = self.dice.pick(&[0.0, 0.0, -13.984_375, 9e5]);
                let step = self.dice.pick(&[8.0, 0.0625, 390.625]);
                return (dataset.axis(start, step), vec![steps(start, step, points); vectors]);
            }
        };
        self.features.push(feature);
        (dataset, vec![x; vectors])
    }

    fn spectra(&mut self, data_type: DataType, scans: Option<usize>, feature: &'static str) {
        let is_complex = data_type != DataType::POWER_SPECTRUM;
        let is_long = scans.is_some_and(|scans| scans > 100);
        let (points, rows) = if is_long { (1, 1) } else { (self.dice.length(120), self.rows(2)) };
        let columns = if data_type == DataType::FREQUENCY_RESPONSE { self.dice.within(1..=2) } else { 1 };
        let (type_name, number_type) = self.dice.pick(&[("float", NumberType::FLOAT), ("double", NumberType::DOUBLE)]);
        self.features.extend([feature, type_name]);
        let (mut dataset, axes) =
            self.axis(Dataset::new(data_type).number_type(number_type).columns(columns), points, rows * columns);
        let scale = self.dice.pick(&[1.0, 1e-9, 4e3]);
        let mut expected = Vec::new();
        for x in axes {
            let pairs: Vec<[f64; 2]> = (0..scans.unwrap_or(1)).flat_map(|_| self.dice.resonance(points)).collect();
            let values: Vec<f64> =
                pairs.iter().flat_map(|pair| &pair[..=usize::from(is_complex)]).map(|part| part * scale).collect();
            dataset = if is_complex {
                dataset.vector(bytemuck::cast_slice::<_, Complex<f64>>(&values))
            } else {
                dataset.vector(&values)
            };
            expected.push(Expected::new("", x, 1 + usize::from(is_complex), values));
        }
        self.add(scans.into_iter().fold(dataset, Dataset::scans), expected);
    }

    fn waterfall(&mut self) {
        let is_newest = self.revision == Revision::Three;
        let scans = if is_newest && self.maybe(4, "over-32767-scans") { 32_768 } else { self.dice.length(6) };
        if self.revision > Revision::One && self.maybe(3, "scanned-and-unscanned") {
            self.spectra(DataType::POWER_SPECTRUM, None, "spectrum");
        }
        self.spectra(DataType::POWER_SPECTRUM, Some(scans), "waterfall");
        if scans < 100 && self.dice.one_in(2) {
            self.spectra(DataType::LINEAR_SPECTRUM, Some(scans), "waterfall");
        }
        if self.maybe(2, "depth-order") {
            self.with(|builder| builder.scan_order(ScanOrder::DEPTH));
        }
        self.with(|builder| builder.scan_values("rpm", &steps(600.0, 25.0, scans)));
        if is_newest && scans < 100 && self.maybe(2, "scan-variables") {
            let flags: Vec<ScanFlags> =
                (0..scans).map(|_| ScanFlags::from_bits(self.dice.word() as u32 & 0x0303_8303)).collect();
            self.with(|builder| builder.scan_variable("time", "s", &steps(0.0, 0.1, scans)).scan_flags(&flags));
        }
    }

    fn capture(&mut self) {
        let points = self.dice.length(96);
        let scans = self.dice.length(5);
        let rows = self.rows(3);
        let rate = self.dice.pick(&[32_768.0, 48_000.0, 1e7]);
        let amplitude = self.dice.pick(&[1.0, 0.003, 40.0]);
        let (type_name, number_type, codes) =
            self.dice.pick(&[("short", NumberType::SHORT, 32_767.0), ("long", NumberType::LONG, 1e6)]);
        self.features.extend(["capture", type_name]);
        let record = points as f64 / rate;
        let mut time = (Dataset::capture(rate).scans(scans).number_type(number_type).full_scale(amplitude), Vec::new());
        let mut overloads = (Dataset::new(DataType::OVERLOAD).axis(0.0, record).scans(scans), Vec::new());
        let mut envelope = (
            Dataset::new(DataType::COMPRESSED_TIME).axis(0.0, record).number_type(number_type).full_scale(amplitude),
            Vec::new(),
        );
        for _ in 0..rows {
            let volts: Vec<f64> = self.dice.waveform(points * scans).iter().map(|value| value * amplitude).collect();
            let flags: Vec<f64> = (0..scans).map(|_| f64::from(self.dice.one_in(4))).collect();
            let bounds = volts.chunks(points).zip(&flags).flat_map(|(scan, &flag)| {
                [
                    scan.iter().copied().fold(amplitude, f64::min),
                    0.0,
                    scan.iter().copied().fold(-amplitude, f64::max),
                    0.0,
                    flag,
                ]
            });
            let bounds: Vec<f64> = bounds.collect();
            let coded = |x: Vec<f64>, columns: usize, values: Vec<f64>| Expected {
                y_tolerance: amplitude / codes,
                ..Expected::new("", x, columns, values)
            };
            time.0 = time.0.vector(&volts);
            overloads.0 = overloads.0.vector(&flags);
            envelope.0 = envelope.0.vector(&bounds);
            time.1.push(coded(steps(0.0, 1.0 / rate, points), 1, volts));
            overloads.1.push(Expected::new("", vec![0.0], 1, flags));
            envelope.1.push(coded(steps(0.0, record, scans), 5, bounds));
        }
        for (dataset, expected) in [time, overloads, envelope] {
            self.add(dataset, expected);
        }
        if self.maybe(2, "tachometer") {
            let clock: f64 = 2e7;
            let counts: Vec<u32> =
                (1..=self.dice.within(2..=20) as u32).map(|pulse| 400_000 * pulse - 900 * pulse * pulse).collect();
            let times = counts[1..].iter().map(|&count| f64::from(count) / clock).collect();
            let speeds = counts.windows(2).map(|pair| 60.0 / (f64::from(pair[1] - pair[0]) / clock) / 2.0).collect();
            self.add(Dataset::tachometer(clock, 2.0, &counts), vec![Expected::new("", times, 1, speeds)]);
        }
    }
}
