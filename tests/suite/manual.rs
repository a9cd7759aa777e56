//! The commands in the documentation, and what users may have stored.

use std::path::Path;

use labfmt::File;
use labfmt::generate::Recipe;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
#[cfg(unix)]
fn the_commands_of_the_readme_and_the_guide_run() {
    for (page, last_output) in [("README.md", "runup.png"), ("docs/guide.md", "mended.xmx")] {
        let text = std::fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
        let script: String = text.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
        let sandbox = crate::support::Sandbox::new();
        let program = Path::new(env!("CARGO_BIN_EXE_labfmt")).parent().unwrap();
        let path = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
        let mut bash = std::process::Command::new("bash");
        let output = bash
            .args(["-euxo", "pipefail", "-c", &script])
            .env("PATH", path)
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        assert!(
            output.status.success() && sandbox.path(last_output).exists(),
            "{page}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

/// These files are never regenerated. A change that breaks one needs a migration.
#[test]
fn dumps_and_recipes_of_version_1_still_build_the_same_file() {
    for format in labfmt::Format::ALL {
        let stored = |extension| std::fs::read(format!("{ROOT}/tests/stored/v1/{format}.{extension}")).unwrap();
        let from_dump = File::from_dump(&stored("json")).unwrap();
        let from_recipe = Recipe::parse(&stored("toml")).unwrap().build(".".as_ref(), &Default::default()).unwrap();
        assert!(from_recipe.files[0].1 == from_dump, "{format}");
        assert_eq!((from_dump.format(), from_dump.check()), (*format, vec![]));
    }
}
