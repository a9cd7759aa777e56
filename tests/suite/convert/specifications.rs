//! What the specifications allow that the peers cannot write, and what each reader says of what it leaves.

use labfmt::convert::Target;
use labfmt::{Kind, NoteCode, Trace};

use super::arrays_in::wav;
use super::exchange::fits;
use super::{assert_noted, csv, exported, exported_with, options, read, timed, xs};
use crate::support::{assert_close, assert_refused, numbers};

fn is_complete(bytes: impl Into<labfmt::Bytes>) -> bool {
    labfmt::convert::read(bytes.into(), &Default::default()).unwrap().is_complete()
}

/// A table of `rows` spectra with two points, and further cards.
fn spectra(cards: &str, form: &str, rows: usize, data: &[u8]) -> Vec<u8> {
    let width = if form == "2K" { 16 } else { 8 };
    let table = format!("NAXIS1={width};NAXIS2={rows};TFIELDS=1;TTYPE1='DATA';TFORM1='{form}';EXTNAME='SINGLE DISH'");
    fits(&format!("{table};{cards};CTYPE1='FREQ';CRVAL1=100;CDELT1=2"), data)
}

#[test]
fn a_fits_keyword_is_used_or_harmless_or_named_or_refused() {
    let with = |cards: &str| read(spectra(cards, "2J", 1, &[0; 8]));
    assert_eq!(with("CRPIX1=1;TDISP1='I5';BSCALE=1;PC1_2=0").unwrap().1, [""; 0]);
    assert_eq!(with("CRPIX1=1;WINDDIRE=270;NEWWORD='x'").unwrap().1, ["FITS keywords not read: WINDDIRE, NEWWORD"]);
    for (cards, words) in [
        ("BSCALE=2", "not understood: BSCALE"),
        ("ZTABLE=T", "not understood: ZTABLE"),
        ("CTYPE1='FREQ-TAB'", "CTYPE1 is \"FREQ-TAB\""),
        ("CTYPE1='FREQ-V2F'", "no RESTFRQ"),
        ("PC1_2=0.5", "PC1_2 makes it depend"),
        ("CDELT1='wide'", "CDELT1 is \"wide\""),
        ("TSCAL1='half'", "TSCAL1"),
        ("TDIM1='(3)'", "TDIM1"),
    ] {
        assert_refused(with(cards), words);
    }
    let (traces, notes) = with("OBJECT='a'").unwrap();
    assert_eq!(xs(&traces[0]), [102.0, 104.0]);
    assert_noted(&notes, "no CRPIX1, which is taken as 0");
}

#[test]
fn fits_has_unsigned_longs_empty_rows_old_dates_and_cut_tables() {
    let stored = [i64::MIN + 5, i64::MIN + 6].map(i64::to_be_bytes).concat();
    let trace =
        read(spectra("TZERO1=9223372036854775808;DATE-OBS='22/12/65';UT=90000", "2K", 1, &stored)).unwrap().0.remove(0);
    assert_eq!((numbers(&trace), trace.date), (vec![5.0, 6.0], "1965-12-23 01:00".parse().ok()));
    let heap = [0, 0, 1, 0, 7_i32].map(i32::to_be_bytes).concat();
    let (traces, notes) = read(spectra("PCOUNT=4", "1PJ", 2, &heap)).unwrap();
    assert_eq!((traces[0].id.as_str(), numbers(&traces[0])), ("row2", vec![7.0]));
    assert_noted(&notes, "no values: row1");
    assert!(!is_complete(spectra("CRPIX1=1", "2J", 3, &[0; 20])));
}

#[test]
fn a_fits_column_is_converted_from_its_unit_or_named() {
    let table = "NAXIS1=12;NAXIS2=1;TFIELDS=2;TTYPE1='DATA';TFORM1='1E';TFORM2='1D';CTYPE1='FREQ';CDELT1=1";
    let with = |name: &str, unit: &str, value: f64| {
        read(fits(&format!("{table};TTYPE2='{name}';TUNIT2='{unit}'"), &[&[0; 4][..], &value.to_be_bytes()].concat()))
            .unwrap()
    };
    for (name, unit, value, word, expected) in [
        ("TAMBIENT", "deg C", 21.0, "TAMB", 21.0),
        ("TAMBIENT", "K", 294.15, "TAMB", 21.0),
        ("HUMIDITY", "%", 40.0, "HUMIDITY", 40.0),
        ("PRESSURE", "hPa", 1013.25, "PRESSURE", 760.0),
        ("RESTFRQ", "MHZ", 1420.4, "RESTFREQ", 1420.4),
        ("VELOCITY", "KM/S", 10.0, "VELOCITY", 10.0),
    ] {
        let found = with(name, unit, value).0[0].fact(word).unwrap().as_f64().unwrap();
        assert_close(&[found], &[expected], 1e-3, name);
    }
    assert_noted(&with("TSYS", "Jy", 30.0).1, "SDFITS columns not read: TSYS (in Jy)");
    assert_noted(&with("FLAGGED", "", 1.0).1, "SDFITS columns not read: FLAGGED");
}

/// A dataset 58 of one point, with the data type and unit of its records 8 to 11.
fn function(function_type: u8, z: f64, records: [(u8, &str); 4]) -> String {
    let record = |(code, unit): (u8, &str)| format!("{code:10}    0    0    0 {:20} {unit}\n", "NONE");
    let places = format!("{function_type:5}{:10}{:5}{:10} {:10}{:10}{:4} {3:10}{4:10}{5:4}", 0, 0, 0, "NONE", 1, 3);
    let titles = "NONE\n".repeat(5);
    format!("    -1\n    58\n{titles}{places}\n2 1 1 0 1 {z}\n{}  2.0\n    -1\n", records.map(record).concat())
}

/// The function type, z, and the data types of records 8 to 11.
fn codes(uff: &[u8]) -> Vec<f64> {
    let lines: Vec<&str> = str::from_utf8(uff).unwrap().lines().collect();
    let word = |line: usize, index: usize| lines[line].split_whitespace().nth(index).unwrap().parse().unwrap();
    vec![word(7, 0), word(8, 5), word(9, 0), word(10, 0), word(11, 0), word(12, 0)]
}

#[test]
fn every_function_and_data_type_of_uff_is_carried_back_out() {
    const DATA_TYPES: [u8; 15] = [1, 2, 3, 5, 6, 8, 9, 11, 12, 13, 15, 16, 17, 18, 19];

    for function_type in 0..=27 {
        for (index, &data_type) in DATA_TYPES.iter().enumerate() {
            let other = |step: usize| (DATA_TYPES[(index + step) % DATA_TYPES.len()], "NONE");
            let first = function(function_type, 2.5, [other(3), (data_type, "NONE"), other(7), other(11)]);
            let second = exported(Target::Uff, &read(first.clone()).unwrap().0).unwrap().0;
            let third = exported(Target::Uff, &read(second.clone()).unwrap().0).unwrap().0;
            assert_eq!([codes(&second), codes(&third)], [codes(first.as_bytes()), codes(first.as_bytes())], "{first}");
        }
    }
}

#[test]
fn a_denominator_of_uff_means_what_its_function_makes_of_it() {
    for (function_type, numerator, denominator, unit) in [
        (9, (12, "g^2"), (18, "Hz"), "g^2/Hz"),
        (9, (12, "g^2"), (19, "rpm"), "(g^2)/rpm"),
        (3, (12, "g"), (13, "N"), "g*N"),
        (2, (12, "g"), (12, "g"), "g^2"),
        (6, (12, "g"), (13, "N"), ""),
        (5, (12, "g"), (12, "m/s^2"), "g/(m/s^2)"),
    ] {
        let first = function(function_type, 0.0, [(18, "Hz"), numerator, denominator, (0, "NONE")]);
        let traces = read(first.clone()).unwrap().0;
        let second = exported(Target::Uff, &traces).unwrap().0;
        assert_eq!(codes(&second), codes(first.as_bytes()));
        assert_eq!([traces[0].unit.as_str(), &read(second).unwrap().0[0].unit], [unit; 2]);
    }
}

#[test]
fn uff_says_where_a_label_and_its_system_of_units_disagree_and_where_z_is_lost() {
    let si = "    -1\n   164\n         1SI\n 1.0D+00 1.0D+00 1.0D+00\n 2.7315D+02\n    -1\n";
    let (traces, notes) = read(si.to_owned() + &function(1, 900.0, [(17, "s"), (12, "g"), (0, ""), (19, "")])).unwrap();
    assert_eq!(notes, ["values labelled g are taken as that, though the file's units give m/s^2"]);
    assert_eq!(traces[0].fact("z").unwrap().to_string(), "900 rpm");
    assert_noted(&exported(Target::Csv, &traces).unwrap().1, "not written to csv: z");
}

#[test]
fn si_converts_any_unit_that_has_such_a_form_and_names_the_others() {
    let in_si = |kind: Kind, unit: &str| {
        let mut trace = timed("v", 1.0, &[1.0]);
        (trace.kind, trace.unit) = (kind, unit.to_owned());
        let (bytes, notes) = exported_with(Target::UffBinary, &[trace], &options(|options| options.si = true)).unwrap();
        (read(bytes).unwrap().0.remove(0), notes)
    };
    for (kind, unit, si, factor) in [
        (Kind::Time, "mV", "V", 1e-3),
        (Kind::Time, "lbf/in", "N/m", 175.126_835_246),
        (Kind::Other, "g^2/Hz", "m^2/s^4/Hz", 96.170_384_222),
        (Kind::PowerDensity, "g^2/Hz", "(m/s^2)^2/Hz", 96.170_384_222),
        (Kind::FrequencyResponse, "mV/g", "V/(m/s^2)", 1.019_716_213e-4),
        (Kind::Time, "deg/s", "rad/s", 0.017_453_292_52),
    ] {
        let (trace, notes) = in_si(kind, unit);
        assert_eq!((trace.unit.as_str(), notes), (si, vec![format!("v: values converted from {unit} to {si}")]));
        assert_close(&numbers(&trace), &[factor], factor * 1e-9, unit);
    }
    for unit in ["furlong", "dB V", "°F"] {
        assert_noted(&in_si(Kind::Time, unit).1, &format!("its unit, {unit}, is not converted to SI"));
    }
}

#[test]
fn wav_names_its_chunks_and_takes_no_tag_for_samples() {
    let with = |tail: &[u8]| read([&wav(1, 1, 16, 4, &[0, 64, 0, 32])[..], tail].concat());
    assert_eq!(with(b"cue \x02\0\0\0abJUNK\0\0\0\0").unwrap().1[1..], ["WAV chunks not read: LIST x?fm, cue"]);
    assert_refused(with(b"LIST\x04\0\0\0wavl"), "not understood: LIST wavl");
    let (traces, notes) = with(format!("{:128}", "TAGA song").as_bytes()).unwrap();
    assert_eq!(numbers(&traces[0]), [0.5, 0.25]);
    assert_noted(&notes, "the last 128 bytes are no chunk");
    let bext = [&b"bext\x52\x01\0\0"[..], &[0; 320], b"2024:03:0914.45.07"].concat();
    assert_eq!(with(&bext).unwrap().0[0].date, "2024-03-09 14:45:07".parse().ok());
}

#[test]
fn vcd_has_weak_levels_text_and_sections_that_may_be_missing() {
    let dump = "$var reg 1 ! sda $end $var string 1 # state $end $var wire 64 % w $end $attrbegin misc 07 $end";
    let changes = format!(" #0 H! sIDLE # b{} % #1 L! #2 W! #3\n", "1".repeat(60));
    let (traces, notes) = read(dump.to_owned() + &changes).unwrap();
    assert_close(&numbers(&traces[0]), &[1.0, 0.0, f64::NAN, f64::NAN], 0.0, "sda");
    assert_eq!((xs(&traces[1]), numbers(&traces[1])[0]), (vec![0.0, 3.0], 2_f64.powi(60)));
    for words in ["no $timescale", "state (text)", "$attrbegin", "w: values are rounded", "sda: a value with a bit"] {
        assert_noted(&notes, words);
    }
    let shifted = read("$timescale 10 ns $end $timezero -1 $end $var wire 1 ! a $end #0 1! #4\n").unwrap().0;
    assert_eq!(xs(&shifted[0]), [-1e-8, 3e-8]);
    assert!(!is_complete(format!("{dump}{changes}b10")));
}

#[test]
fn touchstone_keeps_its_own_numbers_and_refuses_what_it_cannot_read() {
    let expected = "frequency (Hz),Z11.mag (dB Ohm),Z11.phase (deg)\n1000,23,-90\n";
    assert_eq!(csv(&read("# db khz R 10 z\n1 3 -90\n").unwrap().0), expected);
    let wrapped = read("# Hz S RI\n1 1 2 3 4\n5 6 7 8\n2 1 2 3 4\n5 6 7 9\n").unwrap().0;
    assert_eq!(numbers(&wrapped[3]), [7.0, 8.0, 7.0, 9.0]);
    assert!(!is_complete("# Hz S RI R 50\n1 0 0\n2 0 0\n3 0"));
    let four_ports = format!("# Hz S RI R 50\n1{}", " 1 2 3 4 5 6 7 8\n".repeat(4));
    for (text, words) in [
        (four_ports.as_str(), "has 4 ports"),
        ("[Version] 2.0\n# Hz S RI R 50\n1 0 0\n", "version 2"),
        ("# THz S RI R 50\n1 0 0\n", "not understood: THZ"),
        ("# Hz H RI R 50\n1 0 0\n", "need two ports"),
        ("# Hz S RI R 50\n1 0 0\n2 0 x\n", "line 3: \"x\""),
        ("# Hz S RI R 50\n1 0 0\n2 0 0\n3 0\n4 0 0\n", "line 4: this frequency has 2 numbers"),
    ] {
        assert_refused(read(text.to_owned()), words);
    }
    for table in ["#\n# a comment\n1 2 3\n2 3 4\n", "# Hz dB\n1 2\n2 3\n"] {
        assert_eq!(xs(&read(table).unwrap().0[0]), [1.0, 2.0], "{table}");
    }
}

/// A LabVIEW file with two channels, whose cells are between bars here.
fn lvm(file_tags: &str, tags: &str, rows: &str) -> String {
    let head = format!("LabVIEW Measurement\nSeparator|Tab\n{file_tags}\n***End_of_Header***\n\nChannels|2\n{tags}\n");
    format!("{head}***End_of_Header***\nX_Value|a\\2Cb|c|Comment\n{rows}").replace('|', "\t")
}

#[test]
fn labview_has_units_of_x_packets_and_counts_that_show_a_cut() {
    let tags = "Samples|2|1\nX_Unit_Label|ms|ms\nY_Dimension|Force|Force\nX0|0|0\nDelta_X|1|2\nUUT_Name|rig";
    let (traces, notes) = read(lvm("X_Columns|No", tags, "|1|5\n|2\n|3|6\n|4\n")).unwrap();
    let described = |trace: &Trace| (trace.id.clone(), trace.unit.clone(), xs(trace), numbers(trace));
    assert_eq!(described(&traces[1]), ("c".into(), "N".into(), vec![0.0, 0.002], vec![5.0, 6.0]));
    assert_eq!((traces[0].id.as_str(), notes), ("a,b", vec!["LabVIEW tags not read: UUT_Name".to_owned()]));

    let cut = labfmt::convert::read(lvm("", "Samples|3|3", "0|1|2\n").into(), &Default::default()).unwrap();
    assert!(cut.notes.iter().any(|note| note.code == NoteCode::PointsMissing));
    assert!(!is_complete(lvm("", "Samples|1|1", "0|1|2\n\nChannels|2\nSamp")));
    let rowless = |count: u8| {
        let header = |count: u8| format!("Channels|2\nSamples|{count}|{count}\nX0|0|0\n***End_of_Header***\n");
        lvm("", "Samples|1|1", &format!("0|1|2\n{}{}1|1|2\n", header(count), header(1)))
    };
    assert!(is_complete(rowless(0)) && !is_complete(rowless(4)));
    for (file_tags, tags, rows, words) in [
        ("X_Columns|Some", "", "0|1|2\n", "X_Columns \"some\""),
        ("Reader_Version|3", "", "0|1|2\n", "Reader_Version \"3\""),
        ("", "Delta_X|1|1\nDelta_X|2|2", "0|1|2\n", "not understood: Delta_X"),
        ("", "", "0|1|2\noops|1|2\n2|1|2\n", "line 11: \"oops\" is no number"),
        ("", "", "0|1|2\nChannels|60000\n***End_of_Header***\n1|2\n", "far fewer than the header's 60001 cells"),
        ("", "", "0|1|2\n|1|2\n", "line 11: the value in column 2 has no x"),
    ] {
        assert_refused(read(lvm(file_tags, tags, rows)), words);
    }
}
