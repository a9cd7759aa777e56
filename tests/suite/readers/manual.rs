//! The readers in the manual give the results that it shows.

use crate::support::Sandbox;

const GUIDE: &str = include_str!("../../../docs/guide.md");

fn block(language: &str) -> &'static str {
    GUIDE.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
}

fn python() -> String {
    std::env::var("LABFMT_PYTHON").expect("set LABFMT_PYTHON to a Python with tests/peers/requirements.txt")
}

#[test]
#[ignore = "needs cc and LABFMT_PYTHON"]
fn the_readers_of_the_guide_do_as_it_says() {
    let sandbox = Sandbox::new();
    sandbox.write("reader.py", block("python"));
    let run = sandbox.run(&["test", "siglent-mlg", "--", &python(), "reader.py", "{}"]);
    assert!(run.code == 0 && block("console").contains(&run.out), "{run:#?}");

    for (source, code) in [(block("c").to_owned(), 1), (block("c").replace("int16_t", "int32_t"), 0)] {
        sandbox.write("reader.c", source);
        let mut compiler = std::process::Command::new("cc");
        assert!(compiler.args(["reader.c", "-o", "reader"]).current_dir(sandbox.path("")).status().unwrap().success());
        let report = sandbox.expect(code, "test siglent-mlg -- ./reader {}").out;
        assert!(block("console").contains(&report), "{report}");
    }
}

/// A few files keep it quick. The manual's table is of the whole covering set.
#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn a_flaw_of_a_public_reader_is_named() {
    let script = format!("{}/tests/peers/reader_wfm_oxide.py", env!("CARGO_MANIFEST_DIR"));
    let options = "test siglent-bin --variant 2018 --count 12 --partial --with header.digital_enabled=off --";
    let python = python();
    let args = Vec::from_iter(options.split(' ').chain([python.as_str(), &script, "{}"]));
    let run = Sandbox::new().run(&args);
    assert!(run.code == 1 && run.out.contains("wrong values when header.probes["), "{run:#?}");
}
