//! `.npy` and WAV input, laid out by hand.

use labfmt::convert::Rows;
use labfmt::{Domain, f16};
use proptest::prelude::*;

use super::{assert_noted, csv, read, read_with};
use crate::support::{assert_refused, numbers};

pub fn npy(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

pub fn wav(tag: u16, channels: u16, bits: u16, stated: u32, data: &[u8]) -> Vec<u8> {
    let frame = channels * bits / 8;
    let format = [tag, channels, 8000, 0, 0, 0, frame, bits].map(u16::to_le_bytes).concat();
    [b"RIFF\0\0\0\0WAVELIST\x01\0\0\0x\0fmt \x10\0\0\0", &format[..], b"data", &stated.to_le_bytes(), data].concat()
}

#[test]
fn npy_of_every_type_in_either_order() {
    let cases: [(&str, Vec<u8>, f64); 11] = [
        ("b1", vec![1], 1.0),
        ("i1", vec![0xfe], -2.0),
        ("u1", vec![0xfe], 254.0),
        ("i2", (-300_i16).to_le_bytes().into(), -300.0),
        ("u2", 40_000_u16.to_le_bytes().into(), 40_000.0),
        ("i4", (-70_000_i32).to_le_bytes().into(), -70_000.0),
        ("i8", (-5_000_000_000_i64).to_le_bytes().into(), -5e9),
        ("u8", (1_u64 << 63).to_le_bytes().into(), 2.0_f64.powi(63)),
        ("f2", f16::from_f32(-1.5).to_le_bytes().into(), -1.5),
        ("f4", 0.25_f32.to_le_bytes().into(), 0.25),
        ("f8", 0.1_f64.to_le_bytes().into(), 0.1),
    ];
    for (code, mut bytes, value) in cases {
        for order in ["<", ">"] {
            let (traces, _) = read(npy(&format!("{order}{code}"), false, "2,", &bytes.repeat(2))).unwrap();
            assert_eq!(numbers(&traces[0]), [value; 2], "{order}{code}");
            bytes.reverse();
        }
    }
    let (traces, _) = read(npy(">c8", false, "1,", &[1.0_f32, -2.0].map(f32::to_be_bytes).concat())).unwrap();
    assert_eq!((traces[0].is_complex(), numbers(&traces[0])), (true, vec![1.0, -2.0]));
    assert_noted(&read(npy("<i8", false, "", &(i64::MAX - 9).to_le_bytes())).unwrap().1, "rounded");
}

#[test]
fn the_rows_of_a_matrix_are_scans_traces_or_points() {
    for (is_fortran, wide, tall) in
        [(false, [9, 2, 3, 4, 5, 6], [1, 9, 3, 8, 5, 7]), (true, [9, 4, 2, 5, 3, 6], [1, 3, 5, 9, 8, 7])]
    {
        let wide = npy("|u1", is_fortran, "2, 3", &wide);
        let tall = npy("|i1", is_fortran, "3, 2", &tall);
        assert_eq!(csv(&read(wide.clone()).unwrap().0), "time (s),data scan 0,data scan 1\n0,9,4\n1,2,5\n2,3,6\n");
        assert_eq!(
            csv(&read_with(wide, |o| o.rows = Some(Rows::Traces)).unwrap().0),
            "time (s),data1,data2\n0,9,4\n1,2,5\n2,3,6\n"
        );
        assert_eq!(csv(&read(tall.clone()).unwrap().0), "time (s),data\n1,9\n3,8\n5,7\n");
        assert_eq!(read_with(tall.clone(), |o| o.values_only = true).unwrap().0.len(), 2);
        assert_eq!(numbers(&read_with(tall, |o| o.complex = true).unwrap().0[0]), [1.0, 9.0, 3.0, 8.0, 5.0, 7.0]);
    }
    let (traces, _) = read(npy("|u1", false, "2, 2, 2", &[1, 2, 3, 4, 5, 6, 7, 8])).unwrap();
    assert_eq!((traces[1].scans(), numbers(&traces[1])), (2, vec![5.0, 6.0, 7.0, 8.0]));
}

#[test]
fn bad_arrays_are_refused() {
    assert_refused(read(npy("<f8", false, "99999999999, 99999999999", &[0; 8])), "cut off in the array");
    assert_refused(read(npy("<f8", false, "0, 99999999999", &[])), "no values");
    assert_refused(read(npy("|O", false, "1,", &[0; 8])), "holds |O");
    assert_refused(read(npy("|u1", false, "2, 2, 2, 2", &[0; 16])), "3 dimensions");
    assert_refused(
        read_with(npy("|u1", false, "70000, 2", &[0; 140_000]), |o| o.rows = Some(Rows::Traces)),
        "more than the 65536 traces",
    );
    assert_refused(read(wav(2, 1, 4, 4, &[0; 4])), "format 2");
    assert_refused(read(wav(1, 0, 16, 4, &[0; 4])), "channels");
}

#[test]
fn wav_is_scaled_to_full_scale() {
    for (tag, bits, data) in [
        (1, 8, vec![0, 192]),
        (1, 16, vec![0, 0x80, 0, 0x40]),
        (1, 24, vec![0, 0, 0x80, 0, 0, 0x40]),
        (1, 32, vec![0, 0, 0, 0x80, 0, 0, 0, 0x40]),
        (1, 64, [i64::MIN, 1 << 62].map(i64::to_le_bytes).concat()),
        (3, 32, [-1.0_f32, 0.5].map(f32::to_le_bytes).concat()),
        (3, 64, [-1.0_f64, 0.5].map(f64::to_le_bytes).concat()),
    ] {
        let (traces, _) = read(wav(tag, 2, bits, u32::MAX, &data.repeat(2))).unwrap();
        assert_eq!(csv(&traces), "time (s),data1,data2\n0,-1,0.5\n0.000125,-1,0.5\n", "{bits} bits");
        let (traces, _) = read_with(wav(tag, 2, bits, data.len() as u32, &data), |o| o.complex = true).unwrap();
        assert_eq!((traces[0].axis.domain, numbers(&traces[0])), (Domain::Time, vec![-1.0, 0.5]));
    }
}

#[test]
fn companded_wav_has_the_levels_of_g711() {
    let levels = |tag: u16, codes: [u8; 4]| {
        let trace = read(wav(tag, 1, 8, 4, &codes)).unwrap().0.remove(0);
        numbers(&trace).iter().map(|level| level * 32_768.0).collect::<Vec<_>>()
    };
    assert_eq!(levels(7, [0xff, 0x80, 0x00, 0xfe]), [0.0, 32_124.0, -32_124.0, 8.0]);
    assert_eq!(levels(6, [0xd5, 0x55, 0xaa, 0x2a]), [8.0, -8.0, 32_256.0, -32_256.0]);
}

#[test]
fn a_structured_array_has_a_trace_for_each_field() {
    let descr = "[('v', '>i2'), ('', '|V2'), ('time_ms', '<f4'), ('tag', '|S1'), ('pair', '|u1', (2,))]";
    let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': (3,), }}\n");
    let mut bytes = [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat();
    for row in 0..3_u8 {
        bytes.extend([&[1, row, 0, 0][..], &f32::from(row).to_le_bytes(), b"a", &[9 - row, 7]].concat());
    }
    let (traces, notes) = read(bytes).unwrap();
    assert_eq!(csv(&traces), "time (s),v,pair.1,pair.2\n0,256,9,7\n0.001,257,8,7\n0.002,258,7,7\n");
    assert_noted(&notes, "tag (of type |S1)");
}

#[test]
fn a_cut_off_wav_gives_its_whole_frames() {
    let (traces, _) = read(wav(1, 2, 16, 40, &[0; 11])).unwrap();
    assert_eq!((traces[1].len(), traces[1].missing()), (2, 8));
}

proptest! {
    #[test]
    fn no_damage_makes_it_panic(which in 0..3_usize, edits: [(prop::sample::Index, u8); 2], kept: prop::sample::Index, cut: bool) {
        let files = [npy("<c8", true, "3, 2", &[7; 48]), npy(">i2", false, "4, 3", &[7; 24]), wav(1, 3, 24, 18, &[7; 18])];
        let mut bytes = files[which].clone();
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        if cut {
            bytes.truncate(kept.index(bytes.len()));
        }
        for trace in read(bytes).map_or(Vec::new(), |(traces, _)| traces) {
            prop_assert!(!numbers(&trace).is_empty());
        }
    }
}
