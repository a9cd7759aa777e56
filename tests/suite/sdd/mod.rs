mod build;
mod check;
mod commands;
mod corpus;
mod editor;
mod edits;
mod import;
mod records;
mod reshape;
mod traces;
mod utilities;

use labfmt::sdd::{self, Builder, Coordinates, Mode, Scan, ScanBuilder};

/// A line scan whose values all equal its number. Up to 68 points take four records.
fn line(number: u32, points: usize) -> ScanBuilder {
    ScanBuilder::line(Mode::PS)
        .number(sdd::ScanNumber { scan: number, feed: 1 })
        .title(&format!("W{number}"))
        .position(Coordinates::GALACTIC, 49.5, -0.25)
        .axis(115e9, 250e3)
        .values(&vec![number as f32; points])
}

fn scan(number: u32, points: usize) -> Scan {
    line(number, points).build().unwrap()
}

/// Scans 1 to `count` in a file of eight slots. The first is at byte 1024, and each takes 2048.
fn file_of(count: u32) -> sdd::File {
    (1..=count).fold(Builder::new().slots(8), |builder, number| builder.scan(scan(number, 4))).build().unwrap()
}

fn holding(scan: ScanBuilder) -> sdd::File {
    Builder::new().slots(8).scan(scan.build().unwrap()).build().unwrap()
}

/// Each slot in use, with its first and last record.
fn extents(file: &sdd::File) -> Vec<(usize, i32, i32)> {
    file.index.entries().map(|(slot, entry)| (slot, entry.first_record, entry.last_record)).collect()
}

/// Each readable trace's id and first value.
fn contents(file: &sdd::File) -> Vec<String> {
    file.traces().map(|trace| format!("{}={}", trace.id, trace.values::<f32>().unwrap()[0])).collect()
}

/// The file with `new` written over the start of a field.
fn overwritten(file: &sdd::File, path: &str, new: impl AsRef<[u8]>) -> sdd::File {
    let mut bytes = crate::support::Layout(file.to_bytes().unwrap());
    bytes.put(labfmt::File::from(file.clone()).get(path).unwrap().offset as usize, new);
    sdd::File::parse(bytes.0).unwrap()
}
