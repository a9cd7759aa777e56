//! Tektronix's `.isf`, which is only imported.

use labfmt::{NoteCode, Noted, Trace, convert};

use super::xs;
use crate::support::{assert_refused, numbers};

const PREAMBLE: &str = ":WFMPRE:BYT_NR 1;BN_FMT RI;WFID \"Ch2, a;b: c\";XUNIT \"s\";XINCR 0.5;YMULT 2;YOFF 1;YZERO 10;";

fn read(more: &str, curve: &[u8]) -> labfmt::Result<Noted<Vec<Trace>>> {
    convert::read([PREAMBLE.as_bytes(), more.as_bytes(), curve].concat().into(), &Default::default())
}

#[test]
fn every_encoding_gives_the_same_trace() {
    for (more, curve) in
        [("", &b":CURVE #12\x01\xff"[..]), ("ENC BIN;", b":CURV #0\x01\xff\n"), ("encdg ASCII;", b":CURVE 1,-1\n")]
    {
        let read = read(&format!("XZE -1;PT_O 2.0;NR_P 2;{more}"), curve).unwrap();
        let [trace] = &read.value[..] else { panic!("{read:?}") };
        assert_eq!(
            (&*trace.id, xs(trace), numbers(trace), &read.notes[..]),
            ("C2", vec![-2.0, -1.5], vec![10.0, 6.0], &[][..])
        );
    }
}

#[test]
fn a_second_record_of_pairs_in_either_order_gives_minima_and_maxima() {
    let envelope = [b":CURVE #11\x01", PREAMBLE.as_bytes(), b"PT_FMT ENV;:CURVE #14\x01\x02\x04\x03\n\r\n"].concat();
    let traces = read("", &envelope).unwrap().value;
    assert_eq!(Vec::from_iter(traces.iter().map(|trace| &*trace.id)), ["C2", "C2.min", "C2.max"]);
    assert_eq!(
        (numbers(&traces[1]), numbers(&traces[2]), xs(&traces[2])),
        (vec![10.0, 14.0], vec![12.0, 16.0], vec![0.0, 1.0])
    );
}

#[test]
fn all_of_the_input_is_accounted_for() {
    let curve = b":CURVE #11\x01";
    assert!(read("COLOUR RED;", curve).unwrap().notes[0].message.contains("COLOUR"));
    assert_eq!(read("", b":CURVE #11\x01junk").unwrap().notes[0].code, NoteCode::InputPassedOver);
    assert_eq!(read("", b":CURVE #13\x01").unwrap().value[0].missing(), 2);
    for (more, name) in
        [("XMULT 2;", "XMULT"), ("YMULT 3;", "YMULT"), ("PT_FMT XY;", "PT_FMT"), ("BIT_NR 12;", "BIT_NR")]
    {
        assert_refused(read(more, curve), name);
    }
    let whole = [PREAMBLE.as_bytes(), curve].concat();
    assert!((0..whole.len()).all(|len| convert::read(whole[..len].to_vec().into(), &Default::default()).is_err()));
}
