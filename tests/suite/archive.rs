//! What fixing an archive needs, written once for every format.

use labfmt::generate::{Damage, Generator};
use labfmt::table::{Query, Sheet, Table};
use labfmt::{Field, File, Format, ScrubOptions, Value};

use crate::support::{Sandbox, fields, numbers, setting};

macro_rules! suite {
    ($format:expr) => {
        crate::archive::suite!($format => every_field_is_described a_field_set_to_its_own_text_keeps_its_bytes);
        crate::archive::suite!($format => an_opened_file_equals_a_parsed_one a_shift_and_its_opposite_cancel);
        crate::archive::suite!($format => scrubbing_changes_no_trace an_untouched_table_changes_nothing);
    };
    ($format:expr => $($test:ident)*) => {$(
        #[test]
        fn $test() {
            crate::archive::$test($format);
        }
    )*};
}
pub(crate) use suite;

fn generator(format: Format) -> Generator {
    Generator::new(format, setting("LABFMT_SEED", 1).into()).varied()
}

fn files_of(generator: Generator) -> impl Iterator<Item = (u64, File)> {
    let file = move |index| (index, File::parse(generator.generate(index).unwrap().bytes).unwrap());
    (0..u64::from(setting("LABFMT_CASES", 48)) / 4).map(file)
}

/// Valid files, and some with junk where there should be none.
pub fn files(format: Format) -> impl Iterator<Item = (u64, File)> {
    files_of(generator(format)).chain(files_of(generator(format).damage(Damage::JunkPadding).unwrap()))
}

pub fn every_field_is_described(format: Format) {
    let described = format.fields();
    let mut seen = std::collections::HashSet::new();
    let unexplained: Vec<_> = described.iter().filter(|info| info.meaning.is_empty()).map(|info| &info.path).collect();
    assert_eq!(unexplained, [""; 0]);
    for (index, file) in files(format) {
        let is_new = |field: &Field| seen.insert(field.path.replace(char::is_numeric, ""));
        let unknown = fields(&file).into_iter().filter(is_new).find(|field| format.field(&field.path).is_none());
        assert_eq!(unknown.map(|field| field.path), None, "file {index}");
    }
}

pub fn a_field_set_to_its_own_text_keeps_its_bytes(format: Format) {
    for (index, mut file) in files(format) {
        let before = file.to_bytes().unwrap();
        let mut all = fields(&file);
        all.retain(|field| field.value.as_bytes().is_none());
        all.truncate(1500);
        let edits = all.iter().map(|field| (&field.path, labfmt::escaped(&field.value.to_string()).into_owned()));
        let edit = file.set(edits).unwrap_or_else(|error| panic!("file {index}: {error}"));
        assert!(file.to_bytes().unwrap() == before && edit.warnings.is_empty(), "file {index}");
    }
}

pub fn an_opened_file_equals_a_parsed_one(format: Format) {
    let sandbox = Sandbox::new();
    for (index, file) in files(format) {
        let name = index.to_string();
        let bytes = file.to_bytes().unwrap();
        sandbox.write(&name, &bytes);
        let mut reader = std::io::Cursor::new([b"prefix", &bytes[..]].concat());
        reader.set_position(6);
        for other in [File::open(sandbox.path(&name)), File::from_reader(reader), File::from_slice(&bytes)] {
            let other = other.unwrap();
            assert!(other == file && other.check() == file.check() && other.to_bytes().unwrap() == bytes, "{index}");
        }
    }
}

pub fn a_shift_and_its_opposite_cancel(format: Format) {
    let mut moved = 0;
    for (index, mut file) in files_of(generator(format)) {
        let date = |file: &File| file.get("common.date").ok()?.value.to_string().parse::<labfmt::Timestamp>().ok();
        let before = date(&file);
        let dates = |file: &File| Vec::from_iter(file.traces().map(|trace| trace.date));
        let shift = "36h30m".parse().unwrap();
        let original = dates(&file);
        let edit = file.shift_dates(shift).unwrap_or_else(|error| panic!("file {index}: {error}"));
        let Some(before) = before else {
            assert!(!edit.notes.is_empty(), "file {index} has no date, and nothing says so");
            continue;
        };
        assert_eq!((date(&file), file.check()), (before.shifted(shift).ok(), vec![]), "file {index}");
        file.shift_dates("-1d12h30m".parse().unwrap()).unwrap();
        assert_eq!((date(&file), dates(&file)), (Some(before), original), "file {index}");
        moved += 1;
    }
    // A format that stores dates shows one in a file that is built with one.
    let mut dated = labfmt::Trace::new("a", labfmt::Axis::linear(labfmt::Domain::Time, 0.0, 1.0), &[1.0, 2.0]);
    dated.date = Some("2024-03-09".parse().unwrap());
    let built = File::build(format, &[dated], &Default::default()).unwrap().value;
    assert!(moved > 0 || built.traces().all(|trace| trace.date.is_none()));
}

pub fn scrubbing_changes_no_trace(format: Format) {
    let bits =
        |file: &File| -> Vec<u64> { file.traces().flat_map(|trace| numbers(&trace)).map(f64::to_bits).collect() };
    let mut thorough = ScrubOptions::default();
    thorough.titles = true;
    thorough.comments = true;
    thorough.dates = true;
    thorough.drop_opaque = true;
    for (index, mut file) in files(format) {
        let has_serial = file.set([("common.serial", "Q4711")]).is_ok();
        let before = bits(&file);
        if has_serial {
            let _ = file.set([("common.title", "of Q4711")]);
        }
        for options in [&ScrubOptions::default(), &thorough] {
            file.scrub(options).unwrap_or_else(|error| panic!("file {index}: {error}"));
            let bytes = file.to_bytes().unwrap();
            assert!(bits(&file) == before && !String::from_utf8_lossy(&bytes).contains("Q4711"), "file {index}");
            assert_eq!(file.hidden_text().unwrap(), [], "file {index}");
            file.scrub(options).unwrap();
            assert!(file.to_bytes().unwrap() == bytes, "file {index}: a second scrub found more");
        }
    }
}

pub fn an_untouched_table_changes_nothing(format: Format) {
    for (index, mut file) in files(format).step_by(3) {
        let mut query = Query::default();
        let mut all = fields(&file);
        let mut csv = Vec::new();
        all.retain(|field| !matches!(field.value, Value::Bytes(_)));
        query.fields = all.into_iter().take(120).map(|field| field.path).chain(["common.*".to_owned()]).collect();
        Table::new(&query, query.rows("a", &file).unwrap()).write_csv(&mut csv).unwrap();
        let edit = Sheet::parse(&csv).unwrap().apply("a", &mut file).unwrap_or_else(|error| panic!("{index}: {error}"));
        assert_eq!(edit, Default::default(), "file {index}");
    }
}
