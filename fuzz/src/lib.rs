//! What the fuzz targets assert.

use std::io::{self, Write};

use labfmt::convert::{self, DataOptions};
use labfmt::generate::Recipe;
use labfmt::{Bytes, File, Format, Severity, Trace, Units};
use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};

/// Fails unless it is given exactly these bytes. It spares a copy of a sample log's 16 MiB.
struct Expect<'a>(&'a [u8]);

impl Write for Expect<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let expected = self.0.split_off(..bytes.len()).expect("no more bytes are written than were read");
        assert!(std::ptr::eq(expected, bytes) || expected == bytes, "the bytes differ");
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn read_all(trace: &Trace) {
    for view in [Ok(trace.joined()), Ok(trace.cropped()), trace.scan(trace.scans() - 1), trace.in_units(Units::Psd)]
        .iter()
        .flatten()
    {
        let points = view.len().min(2000);
        view.read_columns_into(view.len() - points, &mut vec![0.0_f32; points * view.columns()])
            .expect("a trace has its points");
        std::hint::black_box((view.x(0), view.x(view.len()), view.missing()));
    }
}

fn exercise(mut file: File, bytes: &[u8]) {
    let mut expect = Expect(bytes);
    file.write_to(&mut expect).expect("a parsed file can be written");
    assert!(expect.0.is_empty(), "bytes are lost");
    std::hint::black_box((file.check(), file.summary(), file.variant()));
    file.traces().take(40).for_each(|trace| read_all(&trace));
    if file.repair().is_ok() {
        assert!(file.check().iter().all(|finding| finding.severity == Severity::Warning));
    }
}

/// Guarantee 1, and that nothing panics on the way.
pub fn bytes_survive(bytes: Bytes, format: Format) {
    if let Ok(file) = File::parse_as(bytes.clone(), format, None) {
        exercise(file, &bytes);
    }
}

pub fn sample_log(bytes: &[u8]) {
    const HEADERS: usize = 0x680;
    const SECTORS: usize = 0x100_1000;

    bytes_survive(bytes.to_vec().into(), Format::SiglentSlg);
    if let Some((headers, sectors)) = bytes.split_at_checked(HEADERS) {
        let mut whole = vec![0; SECTORS + sectors.len()];
        whole[..HEADERS].copy_from_slice(headers);
        whole[SECTORS..].copy_from_slice(sectors);
        bytes_survive(whole.into(), Format::SiglentSlg);
    }
}

/// Guarantees 1 and 4, for whatever detection accepts.
pub fn detect(bytes: &[u8]) {
    if let Ok(file) = File::parse(bytes.to_vec()) {
        let mut json = Vec::new();
        file.dump(&mut json).expect("memory takes a dump");
        assert!(File::from_dump(&json).expect("a dump builds") == file, "a dump builds another file");
        exercise(file, bytes);
    }
}

/// Guarantees 2 and 5.
fn assert_valid(file: &File) {
    assert_eq!(file.check(), []);
    assert!(
        File::parse(file.to_bytes().expect("a built file can be written")).expect("it parses") == *file,
        "it reads back differently"
    );
}

pub fn built(bytes: &[u8]) {
    // Every script describes a file, so a refusal would be a builder's fault.
    assert_valid(&File::arbitrary(&mut Unstructured::new(bytes)).expect("the builders take what the generators make"));
}

pub fn dump(bytes: &[u8]) {
    if let Ok(file) = File::from_dump(bytes) {
        file.write_to(io::sink()).expect("a file from a dump can be written");
        std::hint::black_box(file.check());
    }
}

pub fn recipe(bytes: &[u8]) {
    // A recipe may ask for any amount of work, and may name any file on the disk.
    let is_small = |recipe: &Recipe| recipe.points() < 20_000 && !bytes.windows(4).any(|word| word == b"data");
    if let Some(Ok(built)) = Recipe::parse(bytes)
        .ok()
        .filter(is_small)
        .map(|recipe| recipe.build("no such folder".as_ref(), &Default::default()))
    {
        for (_, file) in built.files {
            assert!(file.check().iter().all(|finding| finding.severity == Severity::Warning));
        }
    }
}

/// Keeps a target to the importer whose files begin with `start`.
pub fn data_starting(start: &[u8], bytes: &[u8]) {
    if bytes.starts_with(start) {
        data(bytes);
    }
}

/// No import panics, and what it gives can be read and stored.
pub fn data(bytes: &[u8]) {
    let mut options = DataOptions::default();
    options.complex = bytes.len().is_multiple_of(5);
    options.values_only = bytes.len().is_multiple_of(11);
    let Ok((traces, _)) = convert::import(bytes.to_vec().into(), &options) else { return };
    traces.iter().take(40).for_each(read_all);
    // A small file may inflate to a great deal, or list a great many traces.
    if traces.len() > 200 || traces.iter().map(Trace::len).sum::<usize>() > 100_000 {
        return;
    }
    let formats: Vec<Format> = Format::ALL.iter().copied().filter(|&format| format != Format::SiglentSlg).collect();
    if let Ok((file, _)) = File::from_traces(formats[bytes.len() % formats.len()], &traces, &Default::default()) {
        assert_valid(&file);
    }
}
