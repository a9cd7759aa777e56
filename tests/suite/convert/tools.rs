//! Exchange with sigrok-cli, sox and fitsverify, which are Debian packages of those names.

use std::process::Command;

use labfmt::Kind;
use labfmt::convert::Target;

use super::{exported, logic, read, spectrum, timed, waterfall};
use crate::support::{Sandbox, numbers};

/// What the tool prints, having succeeded with no complaint.
#[track_caller]
fn run(sandbox: &Sandbox, line: &str) -> Vec<u8> {
    let (tool, args) = line.split_once(' ').unwrap();
    let output = Command::new(tool).args(args.split(' ')).current_dir(sandbox.path("")).output().expect(tool);
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    // sigrok-cli 0.7.2 fails so once it has printed any analog session, its own too.
    let is_its_own_fault = err.trim() == "g_atomic_ref_count_dec: assertion 'old_value > 0' failed";
    assert!(output.status.success() && err.is_empty() || is_its_own_fault, "{line}: {out}{err}");
    output.stdout
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_logic_and_analog_channels() {
    let sandbox = Sandbox::new();
    let traces =
        [timed("C1", 1e-6, &[0.5, -1.25, 3.0]), logic("D0", 1e-6, &[0, 1, 1]), logic("w", 1e-6, &[512, 0, 513])];
    sandbox.write("all.sr", exported(Target::Sigrok, &traces).unwrap().0);
    sandbox.write("analog.sr", exported(Target::Sigrok, &traces[..1]).unwrap().0);
    let printed = |line: &str| String::from_utf8(run(&sandbox, line)).unwrap();
    let settings = printed("sigrok-cli -i all.sr --show");
    let bits = printed("sigrok-cli -i all.sr -O bits");
    assert!(settings.contains("Samplerate: 1000000") && settings.contains("Channels: 18"), "{settings}");
    assert!(["D0:011", "w.0:001", "w.9:101"].iter().all(|line| bits.contains(line)), "{bits}");
    for name in ["all.sr", "analog.sr"] {
        let levels = printed(&format!("sigrok-cli -i {name} -O analog"));
        assert!(["C1: 0.50", "C1: -1.25", "C1: 3.00"].iter().all(|line| levels.contains(line)), "{levels}");
    }
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigroks_own_session_is_read() {
    let sandbox = Sandbox::new();
    run(&sandbox, "sigrok-cli -d demo:logic_channels=10 --channels D1,D9,A0 --samples 5000 -o demo.sr");
    let (traces, _) = read(sandbox.read("demo.sr")).unwrap();
    let words = run(&sandbox, "sigrok-cli -i demo.sr --channels D1,D9 -O binary");
    let bit = |byte: usize| {
        words.iter().skip(byte).step_by(2).take(5000).map(|byte| f64::from(byte >> 1 & 1)).collect::<Vec<_>>()
    };
    assert!(numbers(&traces[0]) == bit(0) && numbers(&traces[1]) == bit(1));
    assert_eq!((traces[1].kind, traces[1].axis.step()), (Kind::Digital, Some(5e-6)));
    assert_eq!((traces[2].id.as_str(), traces[2].len(), numbers(&traces[2])[0].abs()), ("A0", 5000, 10.0));
}

#[test]
#[ignore = "needs sox"]
fn sox_reads_many_channels_and_agrees_on_every_companded_byte() {
    let sandbox = Sandbox::new();
    let channels = [0.5, 0.25, -0.125, 0.0].map(|level| timed("v", 0.001, &[level, -level]));
    sandbox.write("four.wav", exported(Target::Wav, &channels).unwrap().0);
    let frames = [16_384_i16, 8192, -4096, 0, -16_384, -8192, 4096, 0].map(i16::to_le_bytes).concat();
    assert_eq!(run(&sandbox, "sox -D four.wav -t raw -L -e signed -b 16 -"), frames);
    for tag in [6, 7] {
        sandbox.write("codes.wav", super::arrays_in::wav(tag, 1, 8, 256, &(0..=255).collect::<Vec<u8>>()));
        run(&sandbox, "sox -V1 -D codes.wav -e signed -b 16 linear.wav");
        let [ours, theirs] = ["codes.wav", "linear.wav"].map(|name| numbers(&read(sandbox.read(name)).unwrap().0[0]));
        assert_eq!(ours, theirs);
    }
}

#[test]
#[ignore = "needs fitsverify"]
fn fitsverify_finds_no_error() {
    let sandbox = Sandbox::new();
    sandbox.write("out.fits", exported(Target::Fits, &[spectrum("slot1", &[1.5, -2.0]), waterfall()]).unwrap().0);
    assert!(run(&sandbox, "fitsverify -e -q out.fits").starts_with(b"verification OK"));
}
