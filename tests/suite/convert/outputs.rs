//! Each output against its specification's bytes, and what it cannot hold.

use std::num::NonZeroUsize;

use labfmt::convert::{ExportOptions, Names, Precision, Target};
use labfmt::{Axis, Complex, Domain, Kind, Trace};

use super::{assert_noted, exported, exported_with, frf, logic, options, read, read_with, sensor, timed, waterfall};
use crate::support::{assert_refused, numbers, snapshot};

fn as_floats(precision: Precision) -> ExportOptions {
    options(|options| options.precision = Some(precision))
}

#[test]
fn npy_has_an_aligned_header_and_scans_as_rows() {
    let (bytes, _) = exported(Target::Npy, &[waterfall()]).unwrap();
    let header = format!("{:<117}\n", "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }");
    let values = [1.0_f64, 2.0, 3.0, 4.0, 5.0, 6.1].map(f64::to_le_bytes).concat();
    assert_eq!(bytes, [b"\x93NUMPY\x01\0\x76\0", header.as_bytes(), &values].concat());
}

#[test]
fn narrow_floats_say_what_they_lose() {
    let narrowed =
        |values: &[f64], precision| exported_with(Target::Npy, &[timed("v", 1.0, values)], &as_floats(precision));
    let (bytes, notes) = narrowed(&[1.5, f64::INFINITY, f64::NAN], Precision::F16).unwrap();
    assert_eq!((&bytes[128..132], notes.len()), ([0, 0x3e, 0, 0x7c].as_slice(), 1));
    assert_noted(&narrowed(&[0.1], Precision::F32).unwrap().1, "v: values are rounded to 32-bit floats");
    assert_noted(&narrowed(&[1e-12, 0.0], Precision::F16).unwrap().1, "and 1 are so small that they become 0");
    assert_refused(narrowed(&[0.0, 70_000.0], Precision::F16), "70000.0 at point 1, which is beyond 16-bit");
    assert_refused(narrowed(&[1e300], Precision::F32), "beyond 32-bit");
    for target in [Target::Npy, Target::Mat, Target::UffBinary] {
        assert_refused(exported_with(target, &[frf("h", "1X", "2X")], &as_floats(Precision::F16)), "no 16-bit floats");
    }
}

#[test]
fn long_arrays_and_recordings_come_back() {
    let ramp = |scale: f32| (0..700_000).map(|index| index as f32 * scale).collect::<Vec<_>>();
    let traces =
        ["a", "b", "c"].into_iter().zip([1.0, -0.5, 0.25]).map(|(id, scale)| timed(id, 1.0 / 8000.0, &ramp(scale)));
    let traces: Vec<Trace> = traces.collect();
    let back = read(exported(Target::Wav, &traces).unwrap().0).unwrap().0;
    assert!(back.iter().map(numbers).eq(traces.iter().map(numbers)) && back[2].axis.step() == Some(1.0 / 8000.0));
    let stacked = read(exported(Target::Npy, &traces).unwrap().0).unwrap().0;
    assert!(numbers(&stacked[0]) == traces.iter().flat_map(numbers).collect::<Vec<_>>());
}

#[test]
fn wav_has_a_float_header_and_is_scaled_only_if_asked() {
    let traces = [timed("v", 0.125, &[Complex::new(2.0, -4.0)])];
    let (bytes, notes) = exported(Target::Wav, &traces).unwrap();
    let header = b"RIFF\x3a\0\0\0WAVEfmt \x12\0\0\0\x03\0\x02\0\x08\0\0\0\x40\0\0\0\x08\0\x20\0\0\0fact\x04\0\0\0\x01\0\0\0data\x08\0\0\0";
    assert_eq!(bytes, [header, &[2.0_f32, -4.0].map(f32::to_le_bytes).concat()[..]].concat());
    assert_noted(&notes, "unscaled and reach 4");
    let (bytes, _) = exported_with(Target::Wav, &traces, &options(|options| options.normalize = true)).unwrap();
    assert_eq!(bytes[header.len()..], [0.5_f32, -1.0].map(f32::to_le_bytes).concat());
}

#[test]
fn wav_says_what_it_cannot_hold() {
    let at_rate = |rate: f64| exported(Target::Wav, &[timed("v", rate.recip(), &[0.5])]);
    assert_eq!(at_rate(f64::from(1.0 / 48_000.0_f32).recip()).unwrap().1, ["v: not written to wav: id, unit"]);
    assert_noted(&at_rate(100.25).unwrap().1, "100.25 Hz is written as 100 Hz");
    assert_noted(&at_rate(2e9).unwrap().1, "more than WAV's header can state");
    assert_refused(at_rate(5e9), "WAV holds 1 to 4294967295");
    assert_refused(at_rate(0.1), "WAV holds 1 to");
    assert_refused(exported(Target::Wav, &[frf("h", "1X", "2X")]), "needs time");
    assert_refused(exported(Target::Wav, &[timed("v", 1.0, &[0.0; 4]).split(2).unwrap()]), "choose a scan");
    let channels = vec![timed("v", 1.0, &vec![0.0_f32; 1 << 18]); 1 << 12];
    assert_refused(exported(Target::Wav, &channels), "WAV holds 4 GiB");
}

#[test]
fn mat_elements_are_tagged_and_padded() {
    let (bytes, _) = exported(Target::Mat, &[timed("1.a", 1.0, &[Complex::new(1.0_f32, 2.0)])]).unwrap();
    assert_eq!(&bytes[116..128], b"\0\0\0\0\0\0\0\0\0\x01IM");
    let [one, two, name] = [1.0_f32.to_bits(), 2.0_f32.to_bits(), u32::from_le_bytes(*b"t1_a")];
    let words = [14, 80, 6, 8, 0x807, 0, 5, 8, 1, 1, 1, 4, name, 0, 7, 4, one, 0, 7, 4, two, 0];
    assert_eq!(bytes[128..216], words.map(u32::to_le_bytes).concat());
}

#[test]
fn uff_has_each_field_in_its_columns() {
    let mut uneven = Trace::new("log", Axis::logarithmic(Domain::Frequency, 1.0, 1.234_567_89), &[1e-120, -2.0, 3.0]);
    uneven.response = sensor("7-R", "psi");
    uneven.label = "Ω\n    -1".to_owned();
    let traces = [frf("d0.v1", "3-Tz", "55X"), waterfall(), uneven, timed("fast", 1.0 / 65536.0, &[1.0_f32; 5])];
    let (text, notes) = exported(Target::Uff, &traces).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.lines().all(|line| line.len() <= 80));
    snapshot("convert_uff", &format!("{}\n\n{text}", notes.join("\n")));
}

/// The data bytes of each dataset, having checked them against its stated counts.
pub fn uff_data(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut sets = Vec::new();
    while !bytes.is_empty() {
        let parts: Vec<&[u8]> = bytes.splitn(14, |&byte| byte == b'\n').collect();
        let field =
            |line: usize, from, to| str::from_utf8(&parts[line][from..to]).unwrap().trim().parse::<usize>().unwrap();
        let ordinate = field(8, 0, 10);
        let points = field(8, 10, 20);
        let x_count = 1 - field(8, 20, 30);
        let y_count = if ordinate >= 5 { 2 } else { 1 };
        let rest = parts[13];
        let size = if parts[1] == b"    58" {
            points * (13 * x_count + 20 * y_count) + points.div_ceil(4 / (x_count + y_count))
        } else {
            assert_eq!((&parts[1][..31], parts[1].len()), (&b"    58b     1     2          11"[..], 79));
            assert_eq!(field(1, 31, 43), points * (x_count + y_count) * if matches!(ordinate, 2 | 5) { 4 } else { 8 });
            field(1, 31, 43)
        };
        assert_eq!(parts[0], b"    -1");
        sets.push(&rest[..size]);
        bytes = rest[size..].strip_prefix(b"    -1\n").expect("the delimiter after the stated data");
    }
    sets
}

#[test]
fn uff_holds_as_much_as_it_declares() {
    let uneven = Trace::new("u", Axis::listed(Domain::Frequency, &[1.0, 2.0, 7.0]), &[Complex::new(1.0, 2.0); 3]);
    let traces = [frf("h", "3Z", "55X"), waterfall(), uneven, timed("long", 1.0, &vec![0.1; 300_001])];
    assert_eq!(uff_data(&exported(Target::Uff, &traces).unwrap().0).len(), 5);
    let binary = exported(Target::UffBinary, &traces).unwrap().0;
    assert_eq!(uff_data(&binary)[2], [4.0_f64, 5.0, 6.1].map(f64::to_le_bytes).concat());
}

#[test]
fn uff_converts_to_si_if_asked() {
    let first_value = |kind, unit: &str| {
        let mut trace = timed("v", 1.0, &[2.0]);
        trace.kind = kind;
        trace.unit = unit.to_owned();
        let (bytes, _) = exported_with(Target::UffBinary, &[trace], &options(|options| options.si = true)).unwrap();
        f64::from_le_bytes(uff_data(&bytes)[0].try_into().unwrap())
    };
    assert_eq!(first_value(Kind::Time, "g"), 2.0 * 9.80665);
    assert_eq!(first_value(Kind::PowerDensity, "g^2/Hz rms"), 2.0 * (9.80665 * 9.80665));
    assert!((first_value(Kind::FrequencyResponse, "g/lbf") - 2.0 / 0.453_592_37).abs() < 1e-12);
    assert_eq!(first_value(Kind::Time, "V"), 2.0);
}

#[test]
fn vcd_has_the_changes_of_digital_traces() {
    let traces =
        vec![timed("C1", 2e-8, &[0.5; 4]), logic("D0", 2e-8, &[0, 0, 1, 1]), logic("e1.c2", 2e-8, &[5, 5, 5, 70_000])];
    assert_refused(exported(Target::Vcd, &traces), "C1 has 0.5 at point 0");
    let (traces, notes) = Target::Vcd.gather(traces);
    assert_noted(&notes, "C1: left out, as vcd cannot hold that sort of data");
    snapshot("convert_vcd", str::from_utf8(&exported(Target::Vcd, &traces).unwrap().0).unwrap());
    let (text, notes) = exported(Target::Vcd, &[logic("D0", 1.0 / 48_000.0, &[0, 0, 0])]).unwrap();
    assert!(text.ends_with(b"#6250\n"));
    assert_noted(&notes, "rounded to the nearest 10 ns");
}

#[test]
fn fits_is_whole_blocks_of_cards_and_big_endian_rows() {
    let (bytes, _) = exported(Target::Fits, &[super::spectrum("slot1", &[1.5, -2.0])]).unwrap();
    let (headers, data) = bytes.split_at(bytes.len() - 2880);
    let cards = headers.chunks(80).map(|card| str::from_utf8(card).unwrap().trim_end()).filter(|card| !card.is_empty());
    snapshot("convert_fits", &cards.collect::<Vec<_>>().join("\n"));
    let width: usize = str::from_utf8(&bytes[2880 + 250..2880 + 270]).unwrap().trim().parse().unwrap();
    assert_eq!((bytes.len() % 2880, &data[width - 8..width]), (0, &[1.5_f32, -2.0].map(f32::to_be_bytes).concat()[..]));
    assert_refused(exported(Target::Fits, &[frf("h", "1X", "2X")]), "is complex");
}

#[test]
fn fits_tables_are_numbered_and_name_their_traces() {
    let (bytes, _) = exported(Target::Fits, &[timed("C2", 1.0, &[1.0; 3]), timed("C4", 1.0, &[2.0; 2])]).unwrap();
    let cards: Vec<&[u8]> =
        bytes.chunks(80).filter(|card| card.starts_with(b"EXTVER")).map(<[u8]>::trim_ascii).collect();
    assert!(matches!(cards[..], [[.., b'1'], [.., b'2']]));
    assert_eq!(read(bytes).unwrap().0.iter().map(|trace| trace.id.as_str()).collect::<Vec<_>>(), ["C2", "C4"]);
}

#[test]
fn a_keyword_is_no_name_for_a_variable() {
    let (bytes, _) = exported(Target::Mat, &[timed("end", 1.0, &[1.0])]).unwrap();
    assert_eq!(&bytes[168..180], b"\x01\0\0\0\x04\0\0\0end_");
}

#[test]
fn names_suit_windows() {
    let mut names = Names::default();
    let claimed = ["run.", "run ", "con", "COM¹.x", "lpt1 ", "COM10"].map(|wanted| names.claim(wanted));
    assert_eq!(claimed, ["run_", "run__2", "_con", "_COM¹.x", "lpt1_", "COM10"]);
}

#[test]
fn an_uneven_x_in_uff_says_what_each_form_keeps() {
    let uneven = [Trace::new("u", Axis::listed(Domain::Frequency, &[1_000.000_01, 2000.0, 7000.0]), &[0.1; 3])];
    assert_noted(&exported(Target::UffBinary, &uneven).unwrap().1, "u: an uneven x is rounded to 32-bit floats");
    // The binary form would keep fewer digits, so it is not advised.
    assert_eq!(exported(Target::Uff, &uneven).unwrap().1, ["u: values are rounded to 13 digits"]);
}

#[test]
fn the_bytes_are_the_same_with_any_number_of_threads() {
    let trace = [timed("v", 0.001, &(0..300_000).map(f64::from).collect::<Vec<_>>())];
    let [one, three] = [1, 3].map(|count| {
        exported_with(Target::Csv, &trace, &options(|options| options.threads = NonZeroUsize::new(count))).unwrap().0
    });
    assert!(one == three);
    for count in [1, 3] {
        let back = read_with(one.clone(), |options| options.threads = NonZeroUsize::new(count)).unwrap().0;
        assert!(numbers(&back[0]) == numbers(&trace[0]) && back[0].axis.step() == Some(0.001));
    }
}

#[test]
fn a_note_of_traces_left_out_says_how_to_get_them_all() {
    let (held, notes) = Target::Wav.gather([vec![timed("v", 1.0, &[0.0]); 16_384], vec![waterfall()]].concat());
    assert_eq!((held.len(), notes.len()), (16_383, 2));
    assert!(notes.iter().all(|note| note.contains(".npz")), "{notes:?}");
}
