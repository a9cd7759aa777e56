//! Random SDD files.

use super::{
    Builder, Coordinates, DataKind, File, FileKind, Layout, Mode, Region, Scan, ScanBuilder, ScanNumber, parse_variant,
};
use crate::error::Result;
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, Harm, steps};
use crate::wire::tree::Node;
use crate::wire::{ByteOrder, Payload};

const SOURCES: &[&str] = &["ORIONA", "W51", "IRC+10216", "TMC-1", "SGR B2(N)", "NGC 7538 IRS1 NE", ""];

/// CO, CS and neutral hydrogen, in hertz.
const LINES: &[f64] = &[115.271_204e9, 97.980_968e9, 1.420_405_752e9];

/// A feature, with the `TELESCOP`, the `CL11TYPE` and a word of class 9 or 11 that go with it.
const SITES: &[[&str; 4]] = &[
    ["tucson", "NRAO 12M", "PROTO12M", "SIDEBAND"],
    ["green-bank", "NRAO 43M", "ORIG", "L1F2"],
    ["submillimeter", "ARO-HHT", "PROTOHHT", "BEAM_NUM"],
    ["unknown-telescope", "DISH 7", "", "VARVAL01"],
];

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] = &[
        "line",
        "continuum",
        "on-the-fly",
        "polariser",
        "falling-axis",
        "undefined-values",
        "individual-records",
        "other-sizes",
        "holes",
        "unused-slots",
        "full-index",
        "short-classes",
        "long-classes",
        "tucson",
        "green-bank",
        "submillimeter",
        "unknown-telescope",
    ];

    const DAMAGE: &[Damage] = Damage::EACH;

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let (layout, order) = parse_variant(variant)?;
        let mut builder = Builder::new().layout(layout).byte_order(order);
        let mut features = vec![];
        let mut traces = vec![];
        if dice.one_in(5) {
            features.push("individual-records");
            builder = builder.kind(FileKind::RECORDS);
        }
        let (record, entry) = if dice.one_in(4) { dice.pick(&[(256, 64), (1024, 128), (64, 64)]) } else { (512, 64) };
        features.extend(((record, entry) != (512, 64)).then_some("other-sizes"));
        let most = if dice.is_varied && dice.one_in(4) { 20 } else { 4 };
        let count = dice.length(most);
        let capacity = (count + dice.pick(&[0, 0, 3, 9])).next_multiple_of(record / entry);
        features.extend((count == capacity).then_some("full-index"));
        builder = builder.sizes(record, entry).slots(capacity);

        let mut free: Vec<usize> = (1..=capacity).collect();
        let is_scattered = dice.one_in(3);
        for number in 1..=count {
            let slot = free.remove(if is_scattered { dice.within(0..=free.len() - 1) } else { 0 });
            features.extend((slot > count).then_some("unused-slots"));
            if dice.one_in(6) {
                features.push("holes");
                builder = builder.hole(dice.within(1..=3));
            }
            let number = ScanNumber { scan: number as u32 + dice.pick(&[0, 410, 9995]), feed: dice.pick(&[1, 2, 11]) };
            let (scan, expected) = draft_scan(dice, slot, number, &mut features)?;
            builder = builder.scan_at(slot, scan);
            traces.push(expected);
        }
        features.sort_unstable();
        features.dedup();
        Ok(Draft { file: builder.build()?, features, traces })
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let entries: Vec<_> = self.index.entries().collect();
        let (slot, entry) = &entries[dice.within(0..=entries.len().checked_sub(1)?)];
        let field = |name: &str| format!("index[{}].{name}", slot - 1);
        let counts = self.bootstrap.widened();
        let ordered = |mut big_endian: Vec<u8>| {
            if self.byte_order == ByteOrder::Little {
                big_endian.reverse();
            }
            big_endian
        };
        let width = if self.bootstrap.layout() == Layout::Old { 2 } else { 4 };
        let count = |count: i32| ordered(count.to_be_bytes()[4 - width..].to_vec());
        let last = self.scans.len().checked_sub(1)?;
        let Region::Scan(scan) = &*self.scans.get(last)? else { return None };
        Some(match kind {
            Damage::Truncated => Harm::Cut(scan.size()),
            Damage::BadOffset => {
                let record = dice.pick(&[1, entry.first_record + 1, counts.index_records + counts.data_records + 9]);
                Harm::overwrite(field("first_record"), count(record))
            }
            Damage::BadCount if dice.one_in(2) => {
                Harm::overwrite("bootstrap.entries_used", count(counts.entries_used + 1))
            }
            Damage::BadCount => {
                Harm::overwrite("bootstrap.data_records", count(counts.data_records + dice.pick(&[1, -1])))
            }
            Damage::StaleDerived if dice.one_in(2) => Harm::overwrite(field("source"), *b"ELSEWHERE"),
            Damage::StaleDerived => Harm::overwrite(field("scan"), ordered((entry.scan + 1.0).to_be_bytes().to_vec())),
            Damage::UnknownCode => Harm::overwrite(field("coordinates"), ordered(vec![0, 77])),
            Damage::JunkPadding if scan.padding.is_empty() => return None,
            Damage::JunkPadding => {
                Harm::Junk { path: format!("scans[{last}].padding"), room: scan.padding.len(), legal: false }
            }
            Damage::TrailingBytes => Harm::Append,
            Damage::Any => return None,
        })
    }

    /// The index repeats the mode and the coordinates, which a scan states as text.
    fn edits_for_code(&self, path: &str, number: i64) -> Vec<(String, String)> {
        let in_the_scan = || {
            let (place, field) = path.strip_prefix("index[")?.split_once("].")?;
            let slot = place.parse::<usize>().ok()? + 1;
            let (_, entry) = self.index.entries().find(|&(used, _)| used == slot)?;
            let mut mode = entry.mode;
            let (keyword, text) = match field {
                "coordinates" => ("COORDCD", Coordinates(number as i16).keyword().unwrap_or_default().to_owned()),
                "mode.code" => {
                    mode.code = Mode(number as u8);
                    ("OBSMODE", mode.to_string())
                }
                "mode.kind" => {
                    mode.kind = DataKind(number as u8);
                    ("OBSMODE", mode.to_string())
                }
                _ => return None,
            };
            Some((format!("slot{slot}.{keyword}"), text))
        };
        in_the_scan().into_iter().chain([(path.to_owned(), number.to_string())]).collect()
    }

    fn empty(variant: &str) -> Option<Self> {
        let (layout, order) = parse_variant(variant).ok()?;
        Builder::new().layout(layout).byte_order(order).slots(8).build().ok()
    }

    /// The same scans under the smallest index, since a telescope's has a megabyte of unused slots.
    fn trimmed(&self) -> Vec<Self> {
        let scans: Vec<Scan> = self.index.entries().filter_map(|(slot, _)| self.scan(slot).ok()).collect();
        let kind = if self.geometry().has_records { FileKind::RECORDS } else { FileKind::DATA };
        let builder = Builder::new().layout(self.bootstrap.layout()).byte_order(self.byte_order).kind(kind);
        let builder = builder.slots(scans.len());
        Vec::from_iter(scans.into_iter().fold(builder, Builder::scan).build().ok())
    }
}

fn draft_scan(
    dice: &mut Dice<'_>,
    slot: usize,
    number: ScanNumber,
    features: &mut Vec<&'static str>,
) -> Result<(Scan, Expected)> {
    let nature = dice.pick(&["line", "line", "continuum", "on-the-fly", "polariser"]);
    let points = dice.length(128);
    let spectra = if matches!(nature, "on-the-fly" | "polariser") { dice.within(1..=4) } else { 1 };
    let mut builder = match nature {
        "continuum" => ScanBuilder::continuum(dice.pick(&[Mode::MAP, Mode::FIVE, Mode::DRFT, Mode::STIP])),
        "polariser" => ScanBuilder::line(Mode::PSPZ).spectra(spectra),
        "on-the-fly" => {
            let pointing = |row: usize| [3.6e6 + 100.0 * row as f32, 0.002 * row as f32, 0.0, 159.5, 50.25];
            ScanBuilder::line(Mode::OTF).otf_row(&(0..spectra).map(pointing).collect::<Vec<_>>())
        }
        _ => ScanBuilder::line(dice.pick(&[Mode::PS, Mode::FS, Mode::BSP, Mode::TPON, Mode::NONE])),
    };
    let (start, step) = if nature == "continuum" {
        builder = builder.keyword("DELTAXR", 10).keyword("DELTAYR", dice.pick(&[0, 10]));
        (dice.pick(&[0.0, 0.0, 12.5]), dice.pick(&[0.1, 0.25, 2.0]))
    } else {
        let rest = dice.pick(LINES);
        let step = dice.pick(&[100e3, 1e6, -250e3, 24_414.062_5]);
        builder = builder.rest_frequency(rest).keyword("STSYS", dice.within(40..=900));
        (rest - step * points as f64 / 2.0, step)
    };
    let [site, telescope, phases, word] = dice.pick(SITES);
    features.extend([nature, site].into_iter().chain((step < 0.0).then_some("falling-axis")));
    builder = builder.keyword("TELESCOP", telescope).keyword("CL11TYPE", phases).keyword(word, 2);
    builder = builder.number(number).title(dice.pick(SOURCES)).date(dice.date()).axis(start, step);
    let system = Coordinates(dice.within(1..=14) as i16);
    builder = builder.position(system, dice.between(0.0, 360.0), dice.between(-40.0, 90.0));

    let scale = dice.pick(&[1.0, 15.0, 0.02]);
    let mut values: Vec<f64> =
        (0..spectra).flat_map(|_| dice.resonance(points)).map(|[gain, _]| gain * scale).collect();
    if dice.one_in(5) {
        features.push("undefined-values");
        values[dice.within(0..=points - 1)] = f64::NAN;
    }
    let mut scan = builder.keyword("LST", dice.between(0.0, 24.0)).values(&values).build()?;
    reshape(dice, &mut scan, features)?;
    let expected = Expected::new(format!("slot{slot}"), steps(start, step, points), 1, values);
    // The axis is stored in `f64`, and a channel is far narrower than an `f32` of its frequency.
    Ok((scan, Expected { x_tolerance: step.abs() * 1e-6, ..expected }))
}

/// Gives some scans the short and the long classes that telescopes write.
fn reshape(dice: &mut Dice<'_>, scan: &mut Scan, features: &mut Vec<&'static str>) -> Result<()> {
    if dice.one_in(3) {
        features.push("short-classes");
        [scan.basic.savenum, scan.basic.norecord, scan.basic.recordid, scan.observing.phaseid] = [None; 4];
    }
    if dice.one_in(3) {
        features.push("long-classes");
        [scan.reduction.spare, scan.class14] = [4, dice.within(0..=2)].map(|words| Payload::zeros(words * 8));
    }
    scan.lay_out()
}
