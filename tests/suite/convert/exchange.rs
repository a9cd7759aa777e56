//! UFF, MAT, SDFITS and other input as other tools write it, laid out by hand.

use labfmt::convert::{Resampling, Target, is_data};
use labfmt::{Complex, Direction, Kind};
use proptest::prelude::*;

use super::{assert_noted, csv, exported, frf, logic, read, read_with, spectrum, timed, waterfall, xs};
use crate::support::{assert_refused, numbers};

/// A dataset 58 or 58b of a rotation over a force.
fn dataset(opening: &str, form: &str, data: &[u8]) -> Vec<u8> {
    let axis = |code: u8, unit: &str| format!("{code:10}    0    0    0 {:20} {unit}\r\n", "NONE");
    let head = format!(
        "    -1\r\n{opening}\r\nBracket\r\n\r\n09-Mar-24 14:45:07\r\nNONE\r\nNONE\r\n\
         {:5}{:10}{:5}{:10} {:10}{:10}{:4} {:10}{:10}{:4}\r\n{form}\r\n",
        4, 0, 0, 0, "tip", 12, -5, "NONE", 3, 1
    );
    let axes = [axis(18, "Hz"), axis(12, "m/s^2"), axis(13, "N"), axis(0, "NONE")].concat();
    [head.as_bytes(), axes.as_bytes(), data, b"    -1\r\n"].concat()
}

const GEOMETRY: &[u8] = b"    -1\n    15\n         1         0         0        -1\n    -1\n";

#[test]
fn uff_text_is_read_among_other_datasets() {
    let data = b"-1.00000E+000-2.00000E+000 3.000000D+00  4.00000-100  0.00000E+00  0.00000E+00\r\n";
    let (traces, notes) = read([GEOMETRY, &dataset("    58", "5 2 1 10.0 0.5 0.0", data)].concat()).unwrap();
    let trace = &traces[0];
    assert_eq!((numbers(trace), xs(trace)), (vec![-1.0, -2.0, 3.0, 4e-100], vec![10.0, 10.5]));
    assert_eq!(
        (trace.kind, trace.unit.as_str(), trace.label.as_str()),
        (Kind::FrequencyResponse, "(m/s^2)/N", "Bracket")
    );
    let response = trace.response.as_ref().unwrap();
    assert_eq!((response.name.as_str(), response.location.direction), ("tip", Direction::MINUS_TY));
    assert_eq!(trace.date, "2024-03-09 14:45:07".parse().ok());
    assert_eq!(notes, ["UFF datasets not read: 15"]);
    assert_refused(read(GEOMETRY), "has no dataset 58 with a function's values, only datasets 15");
    assert_refused(read(dataset("    58", "2 1 1 0 1 0", b"  1.0 oops\n")), "line 14: expected the numbers");
    assert_eq!(read(dataset("    58", "2 4000000000 1 0 1 0", b"1.0 2.0\n")).unwrap().0[0].missing(), 3_999_999_998);
}

#[test]
fn uff_bytes_are_counted_by_their_points() {
    let opening = |order: u8, size: u8| format!("    58b{order:6}     2          11{size:12}");
    let big = [1.0_f32, 2.0, 3.0, 4.0].map(f32::to_be_bytes).concat();
    // Some writers state half the bytes of complex data.
    let whole = dataset(&opening(2, 8), "5 2 1 0 1 0", &big);
    assert_eq!(numbers(&read(whole.clone()).unwrap().0[0]), [1.0, 2.0, 3.0, 4.0]);
    let cut = read(whole[..whole.len() - 10].to_vec()).unwrap().0.remove(0);
    assert_eq!((cut.len(), cut.missing()), (1, 1));
    let narrow =
        [(1.0_f32, 0.1_f64), (2.0, 0.2), (7.0, 0.3)].map(|(x, y)| [&x.to_le_bytes()[..], &y.to_le_bytes()].concat());
    let wide = [1.0, 0.1, 2.0, 0.2, 7.0, 0.3_f64].map(f64::to_le_bytes).concat();
    for data in [narrow.concat(), wide] {
        let trace = read(dataset(&opening(1, data.len() as u8), "4 3 0 0 0 0", &data)).unwrap().0.remove(0);
        assert_eq!((xs(&trace), numbers(&trace)), (vec![1.0, 2.0, 7.0], vec![0.1, 0.2, 0.3]));
    }
}

fn tagged(kind: u32, bytes: &[u8]) -> Vec<u8> {
    let padding = vec![0; bytes.len().next_multiple_of(8) - bytes.len()];
    [&kind.to_be_bytes(), &(bytes.len() as u32).to_be_bytes(), bytes, &padding].concat()
}

fn variable(name: &str, flags: u32, shape: [u32; 2], parts: &[Vec<u8>]) -> Vec<u8> {
    let words = |words: [u32; 2]| words.map(u32::to_be_bytes).concat();
    tagged(
        14,
        &[tagged(6, &words([flags, 0])), tagged(5, &words(shape)), tagged(1, name.as_bytes()), parts.concat()].concat(),
    )
}

/// A big-endian MAT-file.
fn mat(variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}\x01\0MI", "MATLAB 5.0 MAT-file").into_bytes(), variables.concat()].concat()
}

fn compressed(variable: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    std::io::copy(&mut flate2::read::ZlibEncoder::new(variable, flate2::Compression::fast()), &mut stream).unwrap();
    tagged(15, &stream)[..8 + stream.len()].to_vec()
}

#[test]
fn mat_variables_are_traces_on_the_x_that_one_of_them_names() {
    // The times are doubles stored as bytes, in an element small enough to share its tag.
    let time = variable("t", 6, [1, 3], &[vec![0, 3, 0, 2, 2, 4, 6, 0]]);
    let parts = [tagged(2, &[1, 2, 3]), tagged(9, &[0.5, 0.25, -1.0_f64].map(f64::to_be_bytes).concat())];
    let fields = [tagged(5, &[0, 0, 0, 4]), tagged(1, b"z\0\0\0"), variable("", 0x806, [3, 1], &parts)];
    let bytes =
        mat(&[compressed(&time), variable("s", 2, [1, 1], &fields), variable("note", 4, [1, 1], &[tagged(16, b"a")])]);
    let (traces, notes) = read(bytes).unwrap();
    assert_eq!(csv(&traces), "time (s),s.z real,s.z imag\n2,1,0.5\n4,2,0.25\n6,3,-1\n");
    assert_noted(&notes, "note (text)");
    let rated = mat(&[variable("Fs", 6, [1, 1], &[tagged(2, &[8])]), variable("y", 6, [2, 1], &[tagged(2, &[5, 6])])]);
    assert_eq!(csv(&read(rated).unwrap().0), "time (s),y\n0,5\n0.125,6\n");
    assert_refused(read(mat(&[variable("y", 6, [1 << 30, 1 << 30], &[tagged(2, &[5])])])), "of them, found 1");
}

/// A FITS file with one table, from its cards and bytes.
pub fn fits(cards: &str, data: &[u8]) -> Vec<u8> {
    let header = |cards: &str| {
        let card = |card: &str| {
            card.split_once('=').map_or(format!("{card:80}"), |(key, value)| format!("{key:8}= {value:70}"))
        };
        format!("{:2880}", cards.split(';').chain(["END"]).map(card).collect::<String>()).into_bytes()
    };
    [
        header("SIMPLE=T;BITPIX=8;NAXIS=0"),
        header(&format!("XTENSION='BINTABLE';BITPIX=8;NAXIS=2;{cards}")),
        data.to_vec(),
    ]
    .concat()
}

#[test]
fn sdfits_columns_may_be_keywords_scaled_or_in_the_heap() {
    let axis = "CTYPE1='FREQ';CUNIT1='MHz';CRVAL1=1.42D3 / centre;CDELT1=-0.5;CRPIX1=2;OBJECT='M''31';TTYPE1='DATA';TFIELDS=1;NAXIS1=8;NAXIS2=1";
    let stored = [1_i16, 2, 3, 4].map(i16::to_be_bytes).concat();
    let trace =
        read(fits(&format!("{axis};TFORM1='4I';TSCAL1=0.5;TDIM1='(2,2)';TUNIT1='Jy'"), &stored)).unwrap().0.remove(0);
    assert_eq!((numbers(&trace), xs(&trace), trace.scans()), (vec![0.5, 1.0, 1.5, 2.0], vec![1.4205e9, 1.42e9], 2));
    assert_eq!((trace.label.as_str(), trace.unit.as_str(), trace.kind), ("M'31", "Jy", Kind::SpectralLine));
    let heap = |count: u32| {
        fits(
            &format!("{axis};TFORM1='1PI(4)';PCOUNT=8"),
            &[&[count, 2].map(u32::to_be_bytes).concat()[..], &stored].concat(),
        )
    };
    assert_eq!(numbers(&read(heap(3)).unwrap().0[0]), [2.0, 3.0, 4.0]);
    assert_refused(read(heap(u32::MAX)), "cut off in a spectrum in the heap");
    assert_refused(
        read(fits("NAXIS1=0;NAXIS2=0;TFIELDS=0;EXTNAME='EVENTS'", &[])),
        "no SDFITS table with spectra, only bintable \"EVENTS\"",
    );
}

#[test]
fn vcd_is_a_list_of_changes_that_can_be_held() {
    let lines = [logic("D0", 2e-8, &[0, 0, 1, 1]), logic("word", 2e-8, &[5, 5, 5, 700])];
    let bytes = exported(Target::Vcd, &lines).unwrap().0;
    let (held, _) = read_with(bytes, |o| (o.resample, o.x_step) = (Some(Resampling::Hold), Some(2e-8))).unwrap();
    assert_eq!([numbers(&held[0]), numbers(&held[1])], [[0.0, 0.0, 1.0, 1.0, 1.0], [5.0, 5.0, 5.0, 700.0, 700.0]]);
}

#[test]
fn what_is_known_but_not_read_says_what_it_is() {
    let level_4 = [&[0, 1, 1, 0, 2].map(u32::to_le_bytes).concat()[..], b"a\0", &[0; 8]].concat();
    let npz = exported(Target::Npz, &[timed("v", 1.0, &[1.0])]).unwrap().0;
    let mut flipped = npz.clone();
    flipped[165] ^= 1;
    for (bytes, words) in [
        (
            format!("{:124}\0\x02IM", "MATLAB 7.3 MAT-file").into_bytes(),
            "7.3, an HDF5 file, which is not read; load it",
        ),
        (level_4, "level 4"),
        (b"\x89HDF\r\n\x1a\n".to_vec(), "HDF5"),
        (b"PK\x05\x06".to_vec(), "zip archive"),
        (npz[..200].to_vec(), "cut off or damaged"),
        (flipped, "v.npy is damaged"),
    ] {
        assert!(is_data(&bytes), "{words}");
        assert_refused(read(bytes), words);
    }
}

#[test]
fn decompression_is_bounded() {
    let member = compressed(&variable("", 9, [1 << 22, 1], &[tagged(2, &vec![0; 1 << 22])]));
    let bomb = mat(&vec![member; 200]);
    assert_refused(read(bomb), "the file grows beyond");
}

fn samples() -> Vec<Vec<u8>> {
    let uneven = labfmt::Trace::new(
        "u",
        labfmt::Axis::listed(labfmt::Domain::Time, &[1.0, 2.0, 7.0]),
        &[Complex::new(1.0, 2.0); 3],
    );
    let any = [frf("h", "1X", "2Z"), waterfall(), uneven];
    let lines = [logic("D0", 1.0, &[0, 1]), logic("w", 1.0, &[7, 9])];
    let of = |target: Target, traces: &[labfmt::Trace]| exported(target, traces).unwrap().0;
    let mut files = [Target::Uff, Target::UffBinary, Target::Mat, Target::Npz].map(|target| of(target, &any)).to_vec();
    files.extend([
        of(Target::Fits, &[spectrum("s", &[1.0; 4]).split(2).unwrap()]),
        of(Target::Sigrok, &lines),
        of(Target::Vcd, &lines),
        b"! a\n# MHz Z DB R 75\n1 1 2 3 4 5 6 7 8\n2 1 2 3 4\n5 6 7 8\n1 1 2 3 4\n".to_vec(),
        b"LabVIEW Measurement,\n***End_of_Header***\nChannels,2\nSamples,2,1\nDelta_X,1,2\n***End_of_Header***\n\
          X_Value,a,b\n0,1,2\n1,2\nX_Value,a,b\n2,1,2\n3,2\n"
            .to_vec(),
    ]);
    files
}

proptest! {
    #[test]
    fn no_damage_makes_it_panic(which: prop::sample::Index, edits: [(prop::sample::Index, u8); 3], kept: Option<prop::sample::Index>) {
        static SAMPLES: std::sync::LazyLock<Vec<Vec<u8>>> = std::sync::LazyLock::new(samples);
        let mut bytes = which.get(&SAMPLES).clone();
        for (at, byte) in edits {
            // Digits do more harm to a header of text than other bytes do.
            *at.get_mut(&mut bytes) = if byte < 128 { b'0' + byte % 10 } else { byte };
        }
        bytes.truncate(kept.map_or(usize::MAX, |kept| kept.index(bytes.len())));
        for trace in read(bytes).map_or(Vec::new(), |(traces, _)| traces) {
            prop_assert_eq!(numbers(&trace).len(), trace.len() * trace.columns());
        }
    }
}
