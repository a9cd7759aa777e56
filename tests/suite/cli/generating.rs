use labfmt::Format;
use labfmt::generate::Generator;

use super::json;
use crate::support::{Sandbox, assert_close, snapshot};

#[test]
fn generated_files_pass_a_strict_check_and_match_their_manifest() {
    for format in Format::ALL {
        let sandbox = Sandbox::new();
        sandbox.expect(0, &format!("gen {format} --seed 9 --count 3 -o out"));
        sandbox.expect(0, "check --strict out");
        let manifest = json(std::str::from_utf8(&sandbox.read("out/manifest.json")).unwrap());
        assert_eq!(
            (manifest["files"].as_array().unwrap().len(), manifest["format"].as_str()),
            (3, Some(format.name()))
        );
        for entry in manifest["files"].as_array().unwrap() {
            let file = labfmt::File::read(sandbox.path("out").join(entry["file"].as_str().unwrap())).unwrap();
            assert_eq!(entry["variant"], file.variant());
            for trace in entry["traces"].as_array().unwrap() {
                let values: Vec<f64> = trace["values"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|value| value.as_f64().unwrap_or(f64::NAN))
                    .collect();
                let found = crate::support::numbers(&file.trace(trace["id"].as_str().unwrap()).unwrap());
                assert_close(&found, &values, trace["y_tolerance"].as_f64().unwrap(), format.name());
            }
        }
        assert!(sandbox.expect(2, &format!("gen {format} --count 1 -o out")).err.contains("--force"));
    }
}

#[test]
fn the_manifest_says_which_faults_a_strict_check_reports() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "gen star --variant time --damage any --count 20 -o out");
    let manifest = json(std::str::from_utf8(&sandbox.read("out/manifest.json")).unwrap());
    for entry in manifest["files"].as_array().unwrap() {
        assert!(entry["variant"] == "time" && entry["damage"]["offset"].is_u64());
        sandbox.expect(
            (entry["damage"]["legal"] == false).into(),
            &format!("check --strict out/{}", entry["file"].as_str().unwrap()),
        );
    }
}

#[test]
fn a_fault_or_variant_that_a_format_lacks_is_refused_before_anything_is_made() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox.expect(2, "gen star --damage bad-offset -o out").err.contains("they can have truncated, bad-count")
    );
    assert!(
        sandbox
            .expect(2, "gen sdf --variant rev1 --damage stale-derived -o out")
            .err
            .contains("rev1 files cannot have")
    );
    assert!(sandbox.expect(2, "gen sdf --variant rev4 -o out").err.contains("did you mean `rev1`"));
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_seed_gives_the_same_bytes_everywhere() {
    let digest = |format: &Format| {
        let files = (0..9).map(|index| Generator::new(*format, 1).generate(index).unwrap().bytes);
        // FNV-1a, over the ends of each file: the middle of a sample log is zeros.
        let ends = files.flat_map(|bytes| {
            [&bytes[..bytes.len().min(1 << 16)], &bytes[bytes.len().saturating_sub(1 << 16)..]].concat()
        });
        format!(
            "{format} {:016x}\n",
            ends.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        )
    };
    snapshot("generated_digests", &Format::ALL.iter().map(digest).collect::<String>());
}
