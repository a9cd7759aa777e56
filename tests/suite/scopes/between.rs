//! What all the scopes' formats do alike, and what goes from one to another.

use labfmt::{Excerpt, File, Format, NoteCode, Value};

use super::{sequence, xs};
use crate::support::{Sandbox, assert_refused, numbers};

const SCOPES: [Format; 3] = [Format::LecroyTrc, Format::KeysightBin, Format::TekWfm];

fn built(format: Format, trace: labfmt::Trace) -> File {
    File::parse(File::build(format, &[trace], &Default::default()).unwrap().value.to_bytes().unwrap()).unwrap()
}

#[test]
fn a_sequence_keeps_its_values_times_and_each_scans_x_between_any_two() {
    for (from, to) in SCOPES.into_iter().flat_map(|from| SCOPES.map(|to| (from, to))) {
        let first = built(from, sequence()).traces().next().unwrap();
        let kept = built(to, first).traces().next().unwrap();
        let what = format!("{from} to {to}");
        let starts = [0, 1, 2].map(|scan| kept.scan(scan).unwrap().x(0));
        let times = [0, 1, 2].map(|scan| kept.scan_axis.as_ref().unwrap().value(scan));
        assert_eq!((starts, times, kept.date), ([-1.0, -0.875, -1.25], [0.0, 0.25, 7.5], sequence().date), "{what}");
        if ![from, to].contains(&Format::KeysightBin) {
            assert_eq!((kept.codes().unwrap(), numbers(&kept)), (sequence().codes().unwrap(), numbers(&sequence())));
        }
    }
}

#[test]
fn a_crop_keeps_each_scans_x() {
    let mut excerpt = Excerpt::default();
    excerpt.scans = Some(1..=2);
    excerpt.x_range = Some(-0.5..=0.2);
    for format in SCOPES {
        let part = built(format, sequence()).excerpt(&excerpt, &Default::default()).unwrap().value;
        let kept = part.traces().next().unwrap();
        assert_eq!(kept.scans(), 2);
        assert_eq!([0, 1].map(|scan| xs(&kept.scan(scan).unwrap())), [[-0.375, 0.125], [-0.75, -0.25]], "{format}");
        assert_eq!((numbers(&kept), part.check()), (vec![-123.0, 2.0, 377.0, 502.0], vec![]), "{format}");
    }
}

#[test]
fn an_output_with_one_x_keeps_the_offsets_or_says_so() {
    let sandbox = Sandbox::new();
    built(Format::LecroyTrc, sequence()).save(sandbox.path("in.trc")).unwrap();
    assert!(sandbox.expect(0, "convert in.trc -o all.csv").err.contains("x offset"));
    sandbox.expect(0, "convert in.trc -o all.npz");
    for input in ["in.trc", "all.npz"] {
        let run = sandbox.expect(0, &format!("convert {input} --scan 2 --to csv -o -"));
        assert!(run.out.lines().nth(1) == Some("-1.25,252") && !run.err.contains("x offset"), "{run:?}");
    }
}

#[test]
fn the_probe_and_the_codes_go_to_siglent_and_back() {
    let mut trace = sequence().scan(0).unwrap();
    trace.metadata.push(("probe".into(), Value::F64(10.0)));
    let siglent = built(Format::SiglentBin, built(Format::LecroyTrc, trace.clone()).trace("C2").unwrap());
    let back = File::build(Format::LecroyTrc, &[siglent.trace("C2").unwrap()], &Default::default()).unwrap();
    assert_eq!(back.value.get("descriptor.probe").unwrap().value, Value::F32(10.0));
    assert_eq!(back.value.trace("C2").unwrap().codes().unwrap(), trace.codes().unwrap());
    assert!(back.notes.iter().all(|note| note.code != NoteCode::ValuesChanged));
}

#[test]
fn bin_means_keysight_only_from_keysight_and_one_channel_formats_get_a_file_each() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "time (s),C1 (V),C2 (V)\n0,1,2\n1,3,4\n");
    sandbox.expect(0, "convert in.csv --to keysight-bin -o first.bin");
    sandbox.expect(0, "convert first.bin --trace C2 -o second.bin");
    sandbox.expect(0, "convert in.csv -o third.bin");
    let formats = ["second.bin", "third.bin"].map(|name| File::read(sandbox.path(name)).unwrap().format());
    assert_eq!(formats, [Format::KeysightBin, Format::SiglentBin]);
    sandbox.expect(0, "convert first.bin --to lecroy-trc -o each/");
    assert_eq!(std::fs::read_dir(sandbox.path("each")).unwrap().count(), 2);
}

#[test]
fn namesakes_are_refused_by_name() {
    let wavedesc = |before: &[u8], template: &[u8]| [before, b"WAVEDESC\0\0\0\0\0\0\0\0", template, &[0; 400]].concat();
    let sandbox = Sandbox::new();
    for (bytes, name) in [
        (b";$FILEVERSION=1.1\n1 2\n3 4\n".to_vec(), "CAN bus"),
        (b"PathFileType\t4\n1\t2\n3\t4\n".to_vec(), "motion capture"),
        (b"MAGIC 1000\r\n#15abcde".to_vec(), "AWG"),
        ([b"LLWFM #3500", &[7_u8; 500][..]].concat(), "LLWFM"),
        ([b"\xa5\xa5\x38\x00", &[7_u8; 500][..]].concat(), "Rigol"),
        (wavedesc(b"", b"DSO"), "template \"DSO\""),
        (wavedesc(b"\x80\x01\x01\0\0\0\0\x0b", b"LECROY_2_3"), "VICP"),
    ] {
        sandbox.write("in", &bytes);
        assert_refused(File::parse(bytes), name);
        assert!(sandbox.expect(2, "convert in -o out.csv").err.contains(name), "{name}");
    }
}
