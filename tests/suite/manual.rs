//! The commands in the documentation, and what users may have stored.

use labfmt::File;
use labfmt::generate::Recipe;

use crate::support::Sandbox;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
#[cfg(unix)]
fn the_commands_of_the_readme_and_the_guides_run() {
    for (page, last_output) in [
        ("README.md", "runup.png"),
        ("docs/guide.md", "mended.xmx"),
        ("docs/archive.md", "like.dat"),
        ("docs/calibration.md", "newtons.dat"),
    ] {
        let text = std::fs::read_to_string(format!("{ROOT}/{page}")).unwrap();
        let script: String = text.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
        let sandbox = Sandbox::new();
        let labfmt = sandbox.command(&[]);
        let words = [labfmt.get_program()].into_iter().chain(labfmt.get_args());
        let words: String = words.map(|word| format!("'{}' ", word.display())).collect();
        let script = format!("labfmt() {{ {words}\"$@\"; }}\n{script}");
        let mut bash = std::process::Command::new("bash");
        let output = bash.args(["-euxo", "pipefail", "-c", &script]).current_dir(sandbox.path("")).output().unwrap();
        assert!(
            output.status.success() && sandbox.path(last_output).exists(),
            "{page}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn the_manual_lists_every_code_of_a_note_as_the_source_has_it() {
    let row = |code: &labfmt::NoteCode| format!("| `{code}` | {} | {} |\n", code.class(), code.description());
    let table: String = labfmt::NoteCode::ALL.iter().map(row).collect();
    let page = std::fs::read_to_string(format!("{ROOT}/docs/notes.md")).unwrap();
    assert!(page.ends_with(&format!("|---|\n{table}")), "docs/notes.md must end with:\n{table}");
}

/// These files are never regenerated. A change that breaks one needs a migration.
#[test]
fn dumps_and_recipes_of_version_1_still_build_the_same_file() {
    for format in labfmt::Format::ALL {
        let stored = |extension| std::fs::read(format!("{ROOT}/tests/stored/v1/{format}.{extension}")).unwrap();
        let from_dump = File::from_dump(&stored("json")).unwrap();
        let from_recipe = Recipe::parse(&stored("toml")).unwrap().build(".".as_ref(), &Default::default()).unwrap();
        let differences = from_recipe.files[0].1.differences(&from_dump).unwrap();
        // HP's utilities cannot read the block size of 0 that this recipe first gave.
        let corrected = if *format == labfmt::Format::Sdf { vec!["measurement.block_size"] } else { vec![] };
        assert_eq!(
            Vec::from_iter(differences.iter().map(|found| serde_json::json!(found)["path"].take())),
            corrected,
            "{format}"
        );
        assert_eq!((from_dump.format(), from_dump.check()), (*format, vec![]));
    }
}

#[test]
fn a_journal_of_each_version_still_undoes() {
    let stored = |name: &str| std::fs::read(format!("{ROOT}/tests/stored/{name}")).unwrap();
    let mut file = File::from_dump(&stored("v1/sdf.json")).unwrap();
    let original = file.to_bytes().unwrap();
    file.set([("measurement.title", "Journalled"), ("header.year", "1999")]).unwrap();
    for (version, journal) in [("v1", "archive/sdf.journal"), ("v2", "logs/sdf.journal")] {
        let sandbox = Sandbox::new();
        sandbox.write("archive/sdf.dat", file.to_bytes().unwrap());
        sandbox.write(journal, stored(&format!("{version}/sdf.journal")));
        sandbox.expect(0, &format!("undo {journal}"));
        assert!(sandbox.read("archive/sdf.dat") == original);
    }
}
