//! `Recorder`, on every format that has a streaming writer.

use std::io::BufRead;
use std::path::Path;

use labfmt::{Axis, Calibration, Channel, Domain, ErrorKind, File, Format, Recorder, Trace};

use crate::support::{Sandbox, assert_close, assert_refused, numbers, program};

/// Whether the format says that it has no streaming writer.
fn is_built_whole(format: Format) -> bool {
    let sandbox = Sandbox::new();
    start(&sandbox.path("probe"), format).is_err_and(|error| error.kind() == ErrorKind::Unsupported)
}

fn streamed() -> impl Iterator<Item = Format> {
    let formats: Vec<Format> = Format::ALL.iter().copied().filter(|&format| !is_built_whole(format)).collect();
    assert!(formats.len() >= 5, "only {formats:?} are streamed");
    formats.into_iter()
}
const BLOCK: usize = 1000;

/// Two, if the format holds so many.
fn channel_count(format: Format) -> usize {
    let trace = |id| Trace::new(id, Axis::linear(Domain::Time, 0.0, 1.0), &[0.0, 1.0]);
    if File::build(format, &[trace("a"), trace("b")], &Default::default()).is_ok() { 2 } else { 1 }
}

fn start(path: &Path, format: Format) -> labfmt::Result<Recorder> {
    let channel = |id| Channel::of_codes::<u8>(id, Calibration { centre: 128.0, gain: 0.04, offset: 0.0 }).unit("V");
    Recorder::create(path, format, 1000.0, &[channel("a"), channel("b")][..channel_count(format)], &Default::default())
}

fn code(channel: usize, frame: usize) -> u8 {
    ((frame + 100 * channel) % 251) as u8
}

fn push_block(recorder: &mut Recorder, block: usize) {
    let channels = recorder.channels();
    let frames = block * BLOCK..(block + 1) * BLOCK;
    let frames = frames.flat_map(|frame| (0..channels).map(move |channel| code(channel, frame)));
    recorder.push_codes(&Vec::from_iter(frames)).unwrap();
}

#[track_caller]
fn assert_holds(file: &File, frames: usize) {
    assert_eq!((file.traces().count(), file.check()), (channel_count(file.format()), vec![]), "{}", file.format());
    for (channel, trace) in file.traces().enumerate() {
        assert!(trace.len() >= frames, "{}: {} of {frames} frames", file.format(), trace.len());
        let pushed: Vec<f64> = (0..trace.len()).map(|frame| (f64::from(code(channel, frame)) - 128.0) * 0.04).collect();
        assert_close(&numbers(&trace), &pushed, 1e-5, file.format().name());
    }
}

#[test]
fn a_recorder_that_is_dropped_keeps_all_that_was_pushed() {
    for format in streamed() {
        let sandbox = Sandbox::new();
        let mut recorder = start(&sandbox.path("run"), format).unwrap();
        (0..41).for_each(|block| push_block(&mut recorder, block));
        if recorder.channels() == 2 {
            assert_refused(recorder.push(&[0.0_f32; 3]), "not whole frames");
        }
        drop(recorder);
        assert_holds(&File::read(sandbox.path("run")).unwrap(), 41 * BLOCK);
    }
}

#[test]
fn codes_and_singles_are_stored_as_the_same_values_in_double_precision_are() {
    let line = Calibration { centre: 3.0, gain: -0.25, offset: 1.5 };
    let codes = Vec::from_iter((0..=u16::MAX).step_by(5).map(|code| code as i16).chain([i16::MIN, i16::MAX, 0, 0]));
    let doubles = Vec::from_iter(codes.iter().map(|&code| line.apply(code.into())));
    let singles = Vec::from_iter(doubles.iter().map(|&value| value as f32));
    for (format, ids) in streamed().flat_map(|format| [(format, ["C2", "C1"]), (format, ["T2", "T1"])]) {
        let sandbox = Sandbox::new();
        let channels = &ids.map(|id| Channel::of_codes::<i16>(id, line))[..channel_count(format)];
        let record = |push: &dyn Fn(&mut Recorder) -> labfmt::Result<()>| {
            let mut recorder =
                Recorder::create(sandbox.path("run"), format, 1e3, channels, &Default::default()).unwrap();
            push(&mut recorder).and_then(|()| recorder.finish()).unwrap();
            sandbox.read("run")
        };
        let plain = record(&|recorder| recorder.push(&doubles));
        assert!(record(&|recorder| recorder.push_codes(&codes)) == plain, "{format}: codes");
        assert!(record(&|recorder| recorder.push(&singles)) == plain, "{format}: singles");
    }
}

#[test]
fn a_second_thread_changes_no_byte_and_no_refusal() {
    let mut frames = Vec::from_iter((0..1_200_000).map(|index| f32::from(code(0, index)) * 0.01));
    frames[1_100_000] = 1e3;
    for format in streamed() {
        let sandbox = Sandbox::new();
        let [alone, helped] = [1, 2].map(|threads| {
            let mut recorder = start(&sandbox.path("run"), format).unwrap().threads(threads.try_into().unwrap());
            let refusal = recorder.push(&frames).err().map(|error| error.to_string());
            recorder.finish().unwrap();
            (refusal, sandbox.read("run"))
        });
        assert!(alone == helped && alone.1.len() > 1_000_000, "{format}");
        let place = format!("counting from frame {}: ", 1_048_576 / channel_count(format));
        assert!(alone.0.is_none_or(|refusal| refusal.starts_with(&place)), "{format}");
    }
}

#[test]
fn a_format_without_a_writer_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("run", "old");
    for format in [Format::Star, Format::Sdd] {
        assert!(start(&sandbox.path("run"), format).is_err() && sandbox.read("run") == b"old", "{format}");
    }
}

/// Runs itself again as the recorder that is killed.
#[test]
fn a_real_kill_loses_nothing_that_was_flushed() {
    const CHILD: &str = "LABFMT_RECORD_AS";
    if let Ok(format) = std::env::var(CHILD) {
        let mut recorder = start("run".as_ref(), format.parse().unwrap()).unwrap();
        for block in 0..20_000 {
            push_block(&mut recorder, block);
            if block % 37 == 7 {
                recorder.flush().unwrap();
                println!("flushed {}", (block + 1) * BLOCK);
            }
        }
        return;
    }
    for format in streamed() {
        let sandbox = Sandbox::new();
        let mut command = program(std::env::current_exe().unwrap());
        command.args(["recording::a_real_kill", "--nocapture"]).env(CHILD, format.name()).current_dir(sandbox.path(""));
        let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
        let mut lines = std::io::BufReader::new(child.stdout.take().unwrap()).lines();
        let flushed = lines.by_ref().filter_map(|line| line.unwrap().split_once("flushed ")?.1.parse().ok()).nth(2);
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());

        let mut file = File::read(sandbox.path("run")).unwrap();
        file.repair().unwrap_or_else(|error| panic!("{format}: {error}"));
        assert_holds(&file, flushed.unwrap());
    }
}
