//! Covering sets, for every format.

use std::collections::BTreeSet;

use labfmt::generate::{Cover, Generator};
use labfmt::operations::testing::{self, TestOptions};
use labfmt::{File, Format, Value};

use super::{cover_of, shown, sound};
use crate::support::{Sandbox, assert_refused, numbers};

macro_rules! suite {
    ($format:expr) => {
        #[test]
        fn the_covering_set_has_the_codes_and_a_sound_reader_passes() {
            crate::readers::cover::has_the_codes_and_a_sound_reader_passes($format);
        }
    };
}
pub(crate) use suite;

fn files(cover: &Cover) -> impl Iterator<Item = File> {
    (0..cover.count()).map(|index| cover.generate(index).unwrap().file)
}

/// It counts the codes itself, from the descriptions of the fields.
pub fn has_the_codes_and_a_sound_reader_passes(format: Format) {
    let cover = cover_of(format);
    assert!(cover.count() <= 400);
    let coded: Vec<_> = format.fields().into_iter().filter(|field| !field.codes.is_empty()).collect();
    let all = coded.iter().flat_map(|field| field.codes.iter().map(|(name, _)| (field.path.clone(), name.clone())));
    let mut missing: BTreeSet<(String, String)> = all.collect();
    let total = missing.len();
    let mut variants = BTreeSet::new();
    let specimens = (0..cover.count()).map(|index| {
        let specimen = cover.generate(index)?;
        variants.insert(specimen.file.variant());
        for field in specimen.file.fields("")?.into_iter().filter(|it| matches!(it.value, Value::Code { .. })) {
            let parts = field.path.split('[').map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()));
            missing.remove(&(Vec::from_iter(parts).join("[*"), field.value.to_string()));
        }
        Ok(specimen)
    });
    let reader = testing::function(|path| Ok(sound(path)?.1));
    let report = testing::test_specimens(specimens, &reader, &TestOptions::default(), &()).unwrap();
    assert!(report.passed() && report.files.len() == cover.count(), "{report}");

    assert_eq!(variants.len(), format.variants().len());
    assert!(missing.len() * 10 <= total, "{missing:?}");
    let unreached = cover.unreached();
    for (path, code) in missing {
        assert!(unreached.iter().any(|it| it.subject == path && it.values.contains(&code)), "{path} = {code}");
    }
}

#[test]
fn the_sdf_set_has_the_edges_and_the_pairs() {
    let mut seen = BTreeSet::new();
    for file in files(cover_of(Format::Sdf)) {
        let [title, y_type, resolution, complex] =
            ["measurement.title", "data[0].y_type", "data[0].x_resolution", "data[0].complex"]
                .map(|path| shown(&file, path).concat());
        seen.extend([format!("title of {}", title.chars().count()), format!("ASCII {}", title.is_ascii())]);
        let order = shown(&file, "scan.order").concat();
        seen.extend([resolution, complex.clone(), order.clone(), file.variant()].map(|it| format!("{y_type} {it}")));
        seen.insert(format!("{complex} {order}"));
        seen.insert(format!("{y_type} offset {}", shown(&file, "channels[0].offset").concat()));
        for trace in file.traces() {
            seen.extend([format!("{} points", trace.points()), format!("{} scans", trace.scans())]);
            let stored = numbers(&trace.in_units(labfmt::Units::Raw).unwrap());
            let is_edge = |number: &f64| !number.is_finite() || [-32768.0, 32767.0].contains(number);
            seen.extend(stored.iter().copied().filter(is_edge).map(|number| number.to_string()));
            seen.extend(
                stored.iter().any(|&it| it.is_subnormal() || (it as f32).is_subnormal()).then(|| "tiny".into()),
            );
        }
    }
    let edges = "title of 0,title of 59,ASCII false,1 points,32767 points,32768 points,65536 points,65536 scans,\
                 NaN,inf,-inf,tiny,-32768,32767,yes depth,short offset 12.5";
    let others = ["linear", "logarithmic", "arbitrary-per-file", "yes", "no", "depth", "scan", "rev1", "rev2", "rev3"];
    let pairs = ["short", "long", "float", "double"].map(|y_type| others.map(|other| format!("{y_type} {other}")));
    let wanted = edges.split(',').map(str::to_owned).chain(pairs.into_iter().flatten());
    assert_eq!(Vec::from_iter(wanted.filter(|it| !seen.contains(it))), [""; 0]);
}

#[test]
fn held_fields_keep_their_values() {
    let generator = Generator::new(Format::SiglentMlg, 3).with("header.origins[*]", &["1"]).unwrap();
    let generator = generator.with("header.interval_ms", &["100", "1000"]).unwrap();
    let random = (0..10).map(|index| generator.generate(index).unwrap().file);
    let mut intervals = BTreeSet::new();
    for file in files(&generator.cover().unwrap()).chain(random) {
        assert_eq!((file.check(), shown(&file, "header.origins[*]")), (vec![], vec!["meter".to_owned(); 8]));
        intervals.extend(shown(&file, "header.interval_ms"));
    }
    assert_eq!(Vec::from_iter(intervals), ["100", "1000"]);

    let sdf = || Generator::new(Format::Sdf, 0);
    let shorts = sdf().with("data[*].y_type", &["short"]).unwrap().with("header.revision", &["2"]).unwrap();
    for file in (0..6).map(|index| shorts.generate(index).unwrap().file) {
        assert!(file.variant() == "rev2" && shown(&file, "data[*].y_type").iter().all(|it| it == "short"));
    }
    assert_refused(sdf().with("header.revison", &["2"]), "did you mean `header.revision`");
    assert_refused(sdf().with("data[0].y_type", &["dubble"]), "double");
    let impossible = Generator::new(Format::SiglentMlg, 0).with("product.file_type", &["NONE"]).unwrap();
    assert_refused(impossible.generate(0), "product.file_type = NONE");
}

#[test]
fn coverage_says_what_a_folder_lacks() {
    let sandbox = Sandbox::new();
    let told = sandbox.expect(0, "gen siglent-mlg --cover -o all").err;
    assert!(told.contains("no valid file was found for scans: 32767, 32768, 65536"), "{told}");
    sandbox.expect(0, "check --strict all");
    let manifest: serde_json::Value = serde_json::from_slice(&sandbox.read("all/manifest.json")).unwrap();
    assert!(manifest["cover"]["unreached"].is_array() && manifest["files"].to_string().contains("\"-inf\""));
    assert!(!sandbox.expect(0, "coverage all").out.contains("lacks"));

    sandbox.expect(0, "gen siglent-mlg --count 2 --with header.origins.*=0 -o few");
    let text = sandbox.expect(0, "coverage few").out;
    assert!(text.contains("codes: 4 of 5\n    lacks header.origins[*]: meter\n"), "{text}");
    let json: serde_json::Value = serde_json::from_str(&sandbox.expect(0, "coverage few --json").out).unwrap();
    assert_eq!(json[0]["codes"]["lacks"], serde_json::json!([{ "subject": "header.origins[*]", "values": ["meter"] }]));
    sandbox.write("few/broken.mlg", "not a log");
    assert!(sandbox.expect(2, "coverage few").err.contains("broken.mlg"));
}
