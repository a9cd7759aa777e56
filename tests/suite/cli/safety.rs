//! The command on the only copy of a file.

use std::process::Stdio;

use super::sandbox;
use crate::support::Sandbox;

fn recipe(format: &str, points: u64) -> String {
    format!("version=1\nformat='{format}'\n[[trace]]\naxis={{rate=4096,points={points}}}\nsignal={{type='ramp'}}\n")
}

/// Large enough to be mapped.
fn with_large_file() -> Sandbox {
    let sandbox = Sandbox::new();
    let channel = labfmt::Channel::of_values("a", -1.0, 1.0);
    let path = sandbox.path("large.xmx");
    let mut recorder =
        labfmt::Recorder::create(path, labfmt::Format::Xmx, 4096.0, &[channel], &Default::default()).unwrap();
    recorder.push(&vec![0.3_f32; 9 << 20]).unwrap();
    recorder.finish().unwrap();
    sandbox
}

#[test]
fn no_output_replaces_an_input_that_it_did_not_come_from() {
    let sandbox = sandbox();
    sandbox.expect(0, "set a.dat header.year=1990 -o b/");
    sandbox.expect(0, "convert a.dat -o data.csv");
    std::fs::hard_link(sandbox.path("a.dat"), sandbox.path("same.csv")).unwrap();
    sandbox.write("one/a.dat", sandbox.read("a.dat"));
    sandbox.write("recipe.toml", recipe("xmx", 4));
    sandbox.expect(0, "dump a.dat -o a.json");
    let contents = || ["a.dat", "b/a.dat", "data.csv", "recipe.toml", "a.json"].map(|name| sandbox.read(name));
    let before = contents();
    for line in [
        "set one b header.year=1999 -o b",
        "set a.dat --copy-from b/a.dat --field header.year -o b/a.dat",
        "convert b --to sdf -o b",
        "convert a.dat -o ./a.dat",
        "convert data.csv -o data.csv",
        "convert data.csv --like a.dat -o a.dat",
        "convert a.dat -o same.csv",
        "dump a.dat -o a.dat",
        "build a.json -o a.json",
        "new recipe.toml -o recipe.toml",
    ] {
        assert!(sandbox.expect(2, &format!("{line} --force")).err.contains("input"), "{line}");
        assert!(contents() == before, "{line}");
    }
}

#[test]
fn a_large_file_can_be_its_own_output() {
    let sandbox = with_large_file();
    sandbox.expect(0, "set large.xmx common.date=2024-03-09 -o large.xmx --force");
    sandbox.expect(0, "repair large.xmx -o large.xmx --force");
    assert!(sandbox.expect(0, "get large.xmx common.date").out.starts_with("2024-03-09"));
}

#[test]
fn edits_at_the_same_time_all_take_effect() {
    let sandbox = sandbox();
    for round in 1..=4 {
        let paths = ["measurement.title", "measurement.overlap", "channels.0.label", "channels.0.serial_number"];
        let start = |(index, path): (usize, &str)| {
            let mut command = sandbox.command(&["set", "a.dat", &format!("{path}={round}.0")]);
            command.args(if index % 2 == 0 { &["-i"][..] } else { &["-o", "a.dat", "--force"] });
            command.stderr(Stdio::null()).spawn().unwrap()
        };
        let children: Vec<_> = paths.into_iter().enumerate().map(start).collect();
        assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
        let file = labfmt::File::read(sandbox.path("a.dat")).unwrap();
        assert_eq!(paths.map(|path| file.get(path).unwrap().value.to_string()), [(); 4].map(|()| format!("{round}.0")));
    }
}

#[test]
fn a_recipe_beyond_the_free_space_is_refused_with_its_size() {
    let sandbox = Sandbox::new();
    sandbox.write("huge.toml", recipe("xmx", 1 << 40) + "repeat=100\n");
    let message = sandbox.expect(2, "new huge.toml -o huge.xmx").err;
    assert!(message.contains("TiB") && message.contains("free") && !sandbox.path("huge.xmx").exists(), "{message}");
}

#[test]
fn side_files_are_passed_over() {
    let sandbox = sandbox();
    sandbox.write("segments.awg", "?");
    assert!(sandbox.expect(0, "check .").err.contains("1 ok, 1 skipped"));
}

#[test]
#[cfg(windows)]
fn wildcards_drive_letters_and_backslashes_work() {
    let sandbox = sandbox();
    sandbox.write("b.dat", sandbox.read("a.dat"));
    assert!(sandbox.expect(0, "check *.dat").err.contains("2 files: 2 ok"));
    let whole = sandbox.path("a.dat");
    let folder = format!("{}\\", sandbox.path("out").display());
    assert_eq!(sandbox.run(&["set", whole.to_str().unwrap(), "header.year=1999", "-o", &folder]).code, 0);
    assert_eq!(sandbox.expect(0, "get out\\a.dat header.year").out, "1999\n");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Stdio};

    use super::{Sandbox, sandbox, with_large_file};

    /// A conversion of `large.xmx` that has begun to write.
    fn converting(sandbox: &Sandbox) -> Child {
        let mut child =
            sandbox.command(&["convert", "large.xmx", "-o", "large.uff"]).stderr(Stdio::piped()).spawn().unwrap();
        while entries(sandbox) == 1 {
            assert!(child.try_wait().unwrap().is_none());
        }
        child
    }

    fn entries(sandbox: &Sandbox) -> usize {
        std::fs::read_dir(sandbox.path("")).unwrap().count()
    }

    #[test]
    fn a_signal_to_stop_leaves_no_file() {
        let sandbox = with_large_file();
        let mut child = converting(&sandbox);
        assert!(Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap().success());
        assert_eq!((child.wait().unwrap().signal(), entries(&sandbox)), (Some(15), 1));
    }

    #[test]
    fn an_input_that_is_shortened_is_named() {
        let sandbox = with_large_file();
        let child = converting(&sandbox);
        std::fs::File::options().write(true).open(sandbox.path("large.xmx")).unwrap().set_len(1000).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            String::from_utf8_lossy(&output.stderr).contains("large.xmx: another program shortened it"),
            "{output:?}"
        );
        assert_eq!((output.status.code(), entries(&sandbox)), (Some(2), 1));
    }

    #[test]
    fn a_dangling_link_is_one_failure() {
        let sandbox = sandbox();
        std::os::unix::fs::symlink("gone.dat", sandbox.path("0.dat")).unwrap();
        let run = sandbox.expect(2, "check .");
        assert!(run.err.contains("0.dat: the link leads nowhere") && run.err.ends_with("1 ok, 1 failed\n"), "{run:?}");
    }
}
