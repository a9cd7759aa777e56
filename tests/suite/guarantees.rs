//! The five guarantees, written once for every format.

use labfmt::generate::{Generator, strategy};
use labfmt::{File, Format, Severity, Value};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use crate::support::{dump, fields, numbers, setting};

macro_rules! suite {
    ($format:expr) => {
        crate::guarantees::suite!($format => bytes_survive values_survive text_is_lossless built_files_are_valid);
        crate::guarantees::suite!($format => every_prefix_is_noticed repairs_are_sound fields_cover_every_byte);
        crate::guarantees::suite!($format => edits_are_local);
    };
    ($format:expr => $($test:ident)*) => {$(
        #[test]
        fn $test() {
            crate::guarantees::$test($format);
        }
    )*};
}
pub(crate) use suite;

/// Seeded and quick. `LABFMT_CASES` and `LABFMT_SEED` make a longer or a different run.
fn run<S: Strategy>(strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let config = Config {
        cases: setting("LABFMT_CASES", 48),
        rng_seed: RngSeed::Fixed(setting("LABFMT_SEED", 1).into()),
        failure_persistence: None,
        max_shrink_iters: 40,
        ..Config::default()
    };
    // The failing value can be megabytes long, and the seed reproduces it.
    if let Err(failure) = TestRunner::new(config).run(&strategy, test) {
        panic!("{:.3000}", failure.to_string());
    }
}

/// The bytes of a valid file after a few hits on its fields, and perhaps a cut or an addition.
fn mangled(format: Format) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), Just(0), Just(1), Just(0x7f), Just(0xff)];
    let hits = prop::collection::vec((any::<Index>(), any::<Index>(), byte), 0..6);
    let ending =
        (prop::option::weighted(0.3, any::<Index>()), prop::collection::vec(any::<u8>(), 0..40), any::<bool>());
    (strategy(format), hits, ending).prop_map(|(file, hits, (cut, extra, has_extra))| {
        let mut bytes = file.to_bytes().unwrap();
        let mut fields = fields(&file);
        fields.retain(|field| field.size > 0);
        for (field, within, byte) in hits {
            let field = field.get(&fields);
            bytes[field.offset as usize + within.index(field.size as usize)] = byte;
        }
        if let Some(field) = cut.map(|cut| cut.get(&fields[fields.len() / 2..])) {
            bytes.truncate((field.offset + field.size / 2) as usize);
        }
        bytes.extend(extra.iter().filter(|_| has_extra));
        bytes
    })
}

/// Runs `test` on each mangled file that parses, and fails if too few do.
fn run_on_mangled(format: Format, test: impl Fn(File, &[u8]) -> TestCaseResult) {
    let counts = std::cell::Cell::new((0, 0));
    run(mangled(format), |bytes| {
        let parsed = File::parse_as(bytes.clone(), format, None).ok();
        counts.set((counts.get().0 + 1, counts.get().1 + usize::from(parsed.is_some())));
        parsed.map_or(Ok(()), |file| test(file, &bytes))
    });
    let (tried, parsed) = counts.get();
    assert!(parsed * 3 > tried, "only {parsed} of {tried} mangled files parsed");
}

pub fn bytes_survive(format: Format) {
    run_on_mangled(format, |file, bytes| {
        prop_assert!(file.to_bytes()? == bytes, "the bytes differ");
        // Reading a damaged file must not panic either.
        file.check();
        for trace in file.traces().take(50) {
            prop_assert_eq!(numbers(&trace.cropped()).len(), trace.cropped().len() * trace.columns());
        }
        Ok(())
    });
}

/// Another value for a field, as a person would type it.
fn another(value: &Value, choice: u8) -> String {
    match value {
        Value::Integer(number) => (number + i128::from(choice % 5) - 2).to_string(),
        Value::Code { .. } | Value::Bool(_) => (choice % 4).to_string(),
        Value::F32(_) | Value::F64(_) => ["0.375", "-12", "1e9", "nan"][usize::from(choice % 4)].to_owned(),
        Value::Bytes(bytes) => format!("hex:{}", "5a".repeat(bytes.len().min(4096))),
        _ => ["", "Ü", "new", "a longer text"][usize::from(choice % 4)].to_owned(),
    }
}

pub fn values_survive(format: Format) {
    // Editing the dump changes the model with none of the care that `set` takes.
    run((strategy(format), any::<Index>(), -2_i64..5), |(file, line, change)| {
        prop_assert!(File::parse(file.to_bytes()?)? == file, "it reads back differently");
        let mut lines: Vec<String> = dump(file).lines().map(str::to_owned).collect();
        let number_in = |line: &str| line.rsplit_once(": ")?.1.trim_end_matches(',').parse::<i64>().ok();
        let numbered: Vec<usize> = (2..lines.len()).filter(|&index| number_in(&lines[index]).is_some()).collect();
        let line = &mut lines[*line.get(&numbered)];
        let number = number_in(line).unwrap();
        *line = line.replace(&format!(": {number}"), &format!(": {}", number.saturating_add(change)));
        if let Ok(changed) = File::from_dump(lines.join("\n").as_bytes()) {
            let read_back = File::parse_as(changed.to_bytes()?, format, None);
            prop_assert!(read_back? == changed, "a changed file reads back differently");
        }
        Ok(())
    });
}

pub fn edits_are_local(format: Format) {
    let is_derived = |path: &str| format.field(path).is_some_and(|field| field.is_derived);
    let accepted = std::cell::Cell::new(0);
    run((strategy(format), any::<Index>(), any::<u8>()), |(file, field, choice)| {
        let fields = fields(&file);
        let field = field.get(&fields);
        let mut edited = file.clone();
        let before = file.to_bytes()?;
        let Ok(edit) = edited.set([(&field.path, another(&field.value, choice))]) else {
            prop_assert!(edited == file, "a refused edit of {} changed the file", field.path);
            return Ok(());
        };
        accepted.set(accepted.get() + 1);
        let mut after = edited.to_bytes()?;
        let mut expected = before;
        prop_assert_eq!(
            File::parse(after.clone())?.get(&field.path)?.value.to_string(),
            edit.changes[0].new.to_string()
        );
        for change in &edit.changes {
            prop_assert!(
                change.path == field.path || is_derived(&change.path),
                "{} changed {}",
                field.path,
                change.path
            );
            let changed = file.get(&change.path)?;
            let range = changed.offset as usize..(changed.offset + changed.size) as usize;
            after[range.clone()].fill(0);
            expected[range].fill(0);
        }
        prop_assert!(after == expected, "setting {} changed other bytes", field.path);
        prop_assert!(edited.check().iter().all(|finding| finding.severity == Severity::Warning));
        Ok(())
    });
    assert!(accepted.get() >= 10, "only {} edits were accepted", accepted.get());
}

pub fn text_is_lossless(format: Format) {
    run_on_mangled(format, |file, bytes| {
        prop_assert!(File::from_dump(dump(file).as_bytes())?.to_bytes()? == bytes, "the bytes differ");
        Ok(())
    });
}

pub fn built_files_are_valid(format: Format) {
    run(strategy(format), |file| {
        let read_back = File::parse(file.to_bytes()?)?;
        prop_assert_eq!(read_back.format(), format);
        prop_assert_eq!(read_back.check(), []);
        prop_assert_eq!(file.clone().repair()?, Vec::<String>::new());
        Ok(())
    });
}

pub fn fields_cover_every_byte(format: Format) {
    run_on_mangled(format, |file, bytes| {
        let mut end = 0;
        for field in fields(&file) {
            let shares_a_word = field.offset + field.size == end;
            prop_assert!(field.offset == end || shares_a_word, "{} starts at {}, not {end}", field.path, field.offset);
            end = field.offset + field.size;
        }
        prop_assert_eq!(end, bytes.len() as u64);
        Ok(())
    });
}

pub fn repairs_are_sound(format: Format) {
    run_on_mangled(format, |mut file, bytes| {
        if file.repair().is_err() {
            prop_assert!(file.to_bytes()? == bytes, "a failed repair changed the file");
            return Ok(());
        }
        let mut repaired = File::parse_as(file.to_bytes()?, format, None)?;
        prop_assert!(repaired.check().iter().all(|finding| finding.severity == Severity::Warning));
        prop_assert_eq!(repaired.repair()?, Vec::<String>::new());
        Ok(())
    });
}

pub fn every_prefix_is_noticed(format: Format) {
    let generator = Generator::new(format, 1).variant(format.variants().last().unwrap()).unwrap();
    let smallest = (0..8).map(|index| generator.generate(index).unwrap().bytes).min_by_key(Vec::len).unwrap();
    let bytes = labfmt::Bytes::from(smallest);
    // The middle of a sample log is 16 MiB of reserved zeros.
    for len in (0..bytes.len()).filter(|&len| len < 5000 || bytes.len() - len < 5000 || len % 1_000_003 == 0) {
        if let Ok(file) = File::parse_as(bytes.slice(..len), format, None) {
            assert!(!file.check().is_empty(), "the first {len} of {} bytes pass for a sound file", bytes.len());
            file.traces().for_each(|trace| drop(numbers(&trace)));
        }
    }
}
