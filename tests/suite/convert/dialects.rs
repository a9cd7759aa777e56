//! Text in the shape that instruments and programs save. All of it is made up here.

use labfmt::convert::Resampling;
use labfmt::{Domain, Kind};

use super::{assert_noted, csv, read, read_with, xs};
use crate::support::{assert_close, assert_refused, numbers};

#[track_caller]
fn assert_reads(text: &str, expected: &str) {
    let (traces, _) = read(text.to_owned()).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(csv(&traces), expected, "{text}");
}

#[test]
fn units_are_found_however_they_are_written() {
    let rows = "0,1\n0.5,2\n";
    for (header, heading) in [
        ("x-axis,1\nsecond,Volt\n", "1 (V)"),
        ("Source,CH1\nSecond,Volts\n", "CH1 (V)"),
        ("Time,Channel A\n(s),(mV)\n\n", "Channel A (mV)"),
        ("Model,X1\nSerial,A7\nSecond,Volt\n", "Volt (V)"),
        ("Time (s),Load\n,N\n", "Load (N)"),
        ("in s,C1 in A\n", "C1 (A)"),
        ("t/s,U/mV\n", "U (mV)"),
        ("Time（s）,Load（N）\n", "Load (N)"),
        ("Time(s),CH1V\n", "CH1 (V)"),
        ("time,v(out)\n", "v(out) (V)"),
        ("Time (s),I(mA)\n", "I (mA)"),
        ("Vertical Units,CH1:A CH2:V\nSource,CH1\nSecond,Value\n", "CH1 (A)"),
    ] {
        assert_reads(&format!("{header}{rows}"), &format!("time (s),{heading}\n{rows}"));
    }
}

#[test]
fn rows_without_values_around_the_record_are_passed_over() {
    let (traces, notes) = read("t,a,b\n0,,\n1,5,6\n2,7,8\n3,,\n4,,\n").unwrap();
    assert_eq!(csv(&traces), "time (s),a,b\n1,5,6\n2,7,8\n");
    assert_noted(&notes, "1 before the record, and 2 after it");
    let (traces, _) = read("x-axis,1,2\nsecond,Volt,Volt\n0,1,\n1,2,5\n2,3,6\n").unwrap();
    assert_eq!((xs(&traces[0]), xs(&traces[1])), (vec![0.0, 1.0, 2.0], vec![1.0, 2.0]));
}

#[test]
fn a_scopes_settings_give_names_units_and_x() {
    let two = "time (s),CH1 (V),CH2 (A)\n0,1,3\n0.5,2,4\n";
    assert_reads("Model,M\nVertical Units,V,A\n,,\nTIME,CH1,CH2\n0,1,3\n0.5,2,4\n", two);
    assert_reads("Vertical Units,V,,Vertical Units,A\nTIME,CH1,,TIME,CH2\n0,1,,0,3\n0.5,2,,0.5,4\n", two);
    assert_reads(
        "Record Length,2,,0,1,,Record Length,2,,0,3\nSource,CH1,,0.5,2,,Source,CH2,,0.5,4\n\
         Horizontal Units,s,,,,,Horizontal Units,s\nVertical Units,Volts,,,,,Vertical Units,A\n",
        two,
    );
    assert_reads("CH1V,CH2A,t0 = 0s, tInc = 5e-1,\n1,3,,\n2,4,,\n", two);
    assert_reads(
        "Horizontal Units,Hz\nVertical Units,dB\nTIME,MATH\n0,1\n5,2\n",
        "frequency (Hz),MATH (dB)\n0,1\n5,2\n",
    );
    assert_reads("Sample Interval,0.25\nZero Index,1\nCH1\n7\n8\n9\n", "time (s),CH1\n-0.25,7\n0,8\n0.25,9\n");
    assert_reads("Sample Interval,0.25\nTIME,CH1\n4,7\n4,8\n5,9\n", "time (s),CH1\n4,7\n4.25,8\n4.5,9\n");
}

#[test]
fn each_makers_words_for_its_settings_are_known() {
    let two = "time (s),CH1 (V),CH2 (A)\n0,1,3\n0.5,2,4\n";
    let rows = "0,1,3\n0.5,2,4\n";
    for header in [
        "Channel,CH1,,Channel,CH2\nVertical Units,V,,Vertical Units,A\n,\nTIME,CH1,CH2\n",
        "Horizontal Unit,s,\nVertical Unit,V,A\nTIME,CH1,CH2\n",
        "XUnits:,Second,Second\nYUnits:,Volt,Ampere\nTime Tags (Channel 1),CH1,CH2\n",
        "Time,CH1,CH2\nWhere,Front,Rear\ns,V,A\n",
    ] {
        assert_reads(&format!("{header}{rows}"), two);
    }
    assert_reads(
        "Source,CH1,Source,CH2\nVertical Units,V,Vertical Units,A\nWaveform Data,,Waveform Data,\n0,1,0,3\n0.5,2,0.5,4\n",
        two,
    );
    assert_reads(
        "TraceName,CH1,CH2\nVUnit,V,A\nHResolution,0.5,0.5\nHOffset,-1,-1\nTime,10:00:00,10:00:00\n,1,3\n,9,4\n,2,5\n",
        "time (s),CH1 (V),CH2 (A)\n-1,1,3\n-0.5,9,4\n0,2,5\n",
    );
    for header in ["X Axis Units,Hz\nY Axis Units,dBm\nDATA\n", "! FREQ UNIT Hz\n! DATA UNIT dBm\nBEGIN\n"] {
        assert_reads(&format!("{header}10,-3.5\n20,-4\n"), "frequency (Hz),data (dBm)\n10,-3.5\n20,-4\n");
    }
    assert_reads("; Samplerate: 2 kHz\na,b\n0,1\n1,1\n0,0\n", "time (s),a,b\n0,0,1\n0.0005,1,1\n0.001,0,0\n");
    assert_reads("Time,X(CH1)\nSecond,Volt\n0,1\n1,∞\n", "time (s),X(CH1) (V)\n0,1\n1,inf\n");
    assert_reads("Position,Load\nmm,kp\n0,1\n1,2\n", "x (mm),Load (kp)\n0,1\n1,2\n");
    assert_reads("Time(s),CH1,t0 = 0s, tInc = 1,\n0,5,,\n1,6,,\n", "time (s),CH1\n0,5\n1,6\n");
}

#[test]
fn logic_lines_beside_analog_channels_keep_their_own_x() {
    let text = "Waveform Type,ANALOG,,Waveform Type,DIGITAL,\nLabel,clock,,Label,CS,\nTIME,CH1,,TIME,D1,D0\n0,1.5,,0,0,1\n1,2,,4,1,1\n";
    let (traces, _) = read(text).unwrap();
    let described = traces.iter().map(|trace| (trace.label.as_str(), trace.kind, trace.x(1))).collect::<Vec<_>>();
    assert_eq!(described, [("clock", Kind::Time, 1.0), ("CS", Kind::Digital, 4.0), ("D0", Kind::Digital, 4.0)]);
    let (traces, _) = read("Time[s], A, Time[s], B\n0, 0, 0, 1\n1, 1, 7, 0\n3, 0, , \n").unwrap();
    assert_eq!((xs(&traces[0]), xs(&traces[1])), (vec![0.0, 1.0, 3.0], vec![0.0, 7.0]));
    assert_refused(read("Time[s], Data[Hex]\n0, 10\n1, 11\n"), "Data is in Hex");
}

#[test]
fn a_scopes_segments_are_scans_with_their_trigger_times() {
    let text = "LECROY,1,Waveform\nSegments,2,SegmentSize,3\nSegment,TrigTime,TimeSinceSegment1\n\
        #1,09-Mar-2024 14:45:07,0\n#2,09-Mar-2024 14:45:08,0.75\nTime,Ampl\n0,1\n1,2\n2,3\n0,4\n1,5\n2,6\n";
    for text in [text.to_owned(), text.replace(',', " ")] {
        let trace = read(text).unwrap().0.remove(0);
        assert_eq!(
            (trace.scans(), xs(&trace), trace.date),
            (2, vec![0.0, 1.0, 2.0], "2024-03-09 14:45:07".parse().ok())
        );
        assert_eq!((numbers(&trace)[4], trace.scan_axis.unwrap().value(1)), (5.0, 0.75));
    }
}

#[test]
fn touchstones_option_line_names_the_columns() {
    assert_reads(
        "! a\n# MHz S RI R 50\n1 0.5 -1\n2 0 1\n",
        "frequency (Hz),S11 real,S11 imag\n1000000,0.5,-1\n2000000,0,1\n",
    );
    assert_reads("# Hz S DB R 50\n1 -3 90\n", "frequency (Hz),S11.mag (dB),S11.phase (deg)\n1,-3,90\n");
    assert_refused(read("# Hz S DB R 50\n1 1 2 3 4 5 6\n"), "one or two ports");
}

#[test]
fn rigol_may_have_no_column_of_x_and_pods_in_hexadecimal() {
    assert_reads("CH1,Start,Increment,\nVolt,-1e0,5e-1\n4e-1,\n-2e0,\n", "time (s),CH1 (V)\n-1,0.4\n-0.5,-2\n");
    assert_reads(
        "CH1,CH2,Start,Increment,\nVolt,Volt,0,2\n1.5,3,\n2,4,\n",
        "time (s),CH1 (V),CH2 (V)\n0,1.5,3\n2,2,4\n",
    );
    assert_reads(
        "X,CH1,D7-D0,Start,Increment,\nSequence,Volt,,0,2\n0,1.5,0x00,\n1,2,0x1F,\n",
        "time (s),CH1 (V),D7-D0 [digital]\n0,1.5,0\n2,2,31\n",
    );
}

#[test]
fn time_may_fall_beside_a_count_of_the_rows() {
    assert_reads("#,Time(ms),CH1(mV)\n0,500,1\n1,250,2\n2,0,3\n", "time (s),CH1 (mV)\n0.5,1\n0.25,2\n0,3\n");
}

#[test]
fn rows_of_i_and_q_are_paired_and_other_settings_are_named() {
    let (traces, notes) = read("Model,M\nSample Interval,1\nIQ_span,5\nTIME,CH1\n0,1\n1,2\n2,3\n3,4\n").unwrap();
    assert_eq!(csv(&traces), "time (s),CH1 real,CH1 imag\n0,1,2\n2,3,4\n");
    assert_noted(&notes, "settings not read: Model, IQ_span");
}

#[test]
fn a_table_reads_alike_however_wide_and_on_any_number_of_threads() {
    for (width, rows, threads) in [(3, 250_000, 1), (3, 250_000, 3), (40, 20, 1)] {
        let row = |row: usize| (0..width).map(|column| format!("{}.5,", row * (column + 1))).collect::<String>() + "\n";
        let text: String = (0..rows).map(row).collect();
        let (traces, _) = read_with(text, |o| o.threads = std::num::NonZeroUsize::new(threads)).unwrap();
        let last = numbers(&traces[width - 2]);
        assert!(last.into_iter().eq((0..rows).map(|row| (row * width) as f64 + 0.5)), "{width} {threads}");
    }
}

#[test]
fn an_analysers_traces_each_have_their_settings() {
    let text = "Type;FSX;\nx-Unit;Hz;\ny-Unit;dBm;\nTRACE 1:\nValues;2;\n100,5;-80,5;\n101,5;-70;\nTrace 2:;;\nTrace Mode;BLANK;\n\
        Trace;3;\ny-Unit;dBµV;\nValues;3;\n100;1;\n102;2;\n";
    let (traces, _) = read(text).unwrap();
    assert_eq!(csv(&traces[..1]), "frequency (Hz),Trace1 (dBm)\n100.5,-80.5\n101.5,-70\n");
    assert_eq!((traces[1].id.as_str(), traces[1].unit.as_str(), traces[1].missing()), ("Trace3", "dBµV", 1));
}

/// A LabVIEW file with a segment for each start, second and rows.
fn lvm(x_columns: &str, segments: &[(&str, u8, &str)]) -> String {
    let head = format!(
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\nX_Columns\t{x_columns}\n***End_of_Header***\t\n"
    );
    let (gap, names) = if x_columns == "Multi" { ("\t", "a (left)\tX_Value\tb") } else { ("", "a (left)\tb") };
    segments.iter().fold(head, |text, (start, second, rows)| {
        let both = |key: &str, value: &str| format!("{key}\t{value}\t{gap}{value}\t\n");
        let time = format!("14:45:{second:02},5");
        let settings = [("Date", "2024/03/09"), ("Time", &time), ("Y_Unit_Label", "Volts"), ("X_Dimension", "Time")];
        let settings =
            settings.into_iter().chain([("X0", *start), ("Delta_X", "0,500000")]).map(|(key, value)| both(key, value));
        format!(
            "{text}\t\nChannels\t2\n{}***End_of_Header***\nX_Value\t{names}\tComment\n{rows}",
            settings.collect::<String>()
        )
    })
}

#[test]
fn labview_has_no_column_of_x_or_one_or_one_each() {
    for (x_columns, rows) in [
        ("No", "\t1,5\t3\tfirst\n\t2\t4\n"),
        ("One", "1\t1,5\t3\t17\n1,5\t2\t4\n"),
        ("Multi", "1\t1,5\t1\t3\tfirst\n1,5\t2\t1,5\t4\n"),
    ] {
        let (traces, notes) = read(lvm(x_columns, &[("1,0E+0", 0, rows)])).unwrap();
        assert_eq!(csv(&traces), "time (s),a (left) (V),b (V)\n1,1.5,3\n1.5,2,4\n");
        assert_eq!(traces[1].date, "2024-03-09 14:45:00.5".parse().ok());
        assert_noted(&notes, "comments");
    }
}

#[test]
fn labview_channels_may_be_empty_short_or_sparse() {
    let (traces, notes) = read(lvm("One", &[("0", 0, "0\t\t3\n0,5\t\t4\n")])).unwrap();
    assert_eq!(csv(&traces), "time (s),b (V)\n0,3\n0.5,4\n");
    assert_noted(&notes, "\"a (left)\" in column 2 is empty");
    let (traces, _) = read(lvm("Multi", &[("0", 0, "0\t1\t0\t3\n\t\t2\t4\n")])).unwrap();
    assert_eq!((traces[0].len(), xs(&traces[1])), (1, vec![0.0, 2.0]));
    let (traces, notes) = read(lvm("One", &[("0", 0, "0\t1\t3\n1\t2\t\n2\t1\t4\n3\t2\t\n")])).unwrap();
    assert_close(&numbers(&traces[1]), &[3.0, f64::NAN, 4.0, f64::NAN], 0.0, "b");
    assert_noted(&notes, "2 empty cells");
}

#[test]
fn labview_segments_are_joined_or_scans_or_apart() {
    let rows = "\t1\t3\n\t2\t4\n";
    let longer = "\t1\t3\n\t2\t4\n\t5\t6\n";
    let traces = |segments: &[(&str, u8, &str)]| read(lvm("No", segments)).unwrap().0;
    assert_eq!(xs(&traces(&[("0", 0, rows), ("1", 1, rows)])[1]), [0.0, 0.5, 1.0, 1.5]);
    let scans = traces(&[("0", 0, rows), ("0", 7, rows)]).remove(1);
    assert_eq!((scans.scans(), scans.scan_axis.unwrap().value(1)), (2, 7.0));
    assert_eq!(xs(&traces(&[("0", 0, "\t1\t3\n"), ("0", 2, "\t1\t3\n"), ("0", 7, "\t1\t3\n")])[0]), [0.0, 2.0, 7.0]);
    let apart = traces(&[("0", 0, rows), ("9", 9, longer)]);
    assert_eq!((apart.len(), apart[3].id.as_str(), xs(&apart[3])), (4, "b.2", vec![9.0, 9.5, 10.0]));
}

#[test]
fn ltspice_has_probes_complex_cells_and_steps() {
    assert_reads("time\tV(a)\tI(R1)\tV(a)*I(R1)\n0e0\t1\t2\t2\n", "time (s),V(a) (V),I(R1) (A),V(a)*I(R1)\n0,1,2,2\n");
    for cell in ["(2.0e+01dB,9.0e+01°)", "0.0e+00,1.0e+01", "(1e1,90\u{fffd})"] {
        let (traces, _) = read(format!("Freq.\tV(out)\n1.0e+01\t{cell}\n")).unwrap();
        assert_close(&numbers(&traces[0]), &[0.0, 10.0], 1e-14, cell);
        assert_eq!(traces[0].axis.domain, Domain::Frequency);
    }
    let stepped = |x: &str| {
        let run = |value: &str, x: &str| format!("Step Information: R={value}  (Run: 1/2)\n0e0\t1\n{x}\t2\n");
        read(format!("time\tV(out)\n{}{}", run("470", "1e0"), run("4.7K", x))).unwrap().0
    };
    let scans = stepped("1e0").remove(0);
    assert_eq!((scans.scans(), scans.scan_axis.unwrap().value(1)), (2, 4700.0));
    let apart = stepped("2e0");
    assert_eq!((apart[1].label.as_str(), xs(&apart[1])), ("V(out) R=4.7K", vec![0.0, 2.0]));
}

#[test]
fn x_may_be_any_column() {
    assert_reads("a (V),Time (ms),b\n5,0,1\n3,500,2\n", "time (s),a (V),b\n0,5,1\n0.5,3,2\n");
    assert_reads("#,Frequency (Hz),Gain (dB)\n1,10,3\n2,20,4\n", "frequency (Hz),Gain (dB)\n10,3\n20,4\n");
    for wanted in ["depth", "2"] {
        let (traces, _) = read_with("a,Depth (m)\n5,1\n3,2\n", |o| o.x_column = Some(wanted.to_owned())).unwrap();
        assert_eq!(csv(&traces), "x (m),a\n1,5\n2,3\n");
    }
    assert_refused(read_with("a,depth\n5,1\n", |o| o.x_column = Some("dept".to_owned())), "did you mean `depth`");
    assert_noted(&read("Timestamp,b\n45361.5,1\n45362,2\n").unwrap().1, "no unit, so it is taken as seconds");
    let notes = labfmt::convert::read("a,b\n5,1\n3,2\n4,3\n".into(), &Default::default()).unwrap().notes;
    assert!(notes.iter().any(|note| note.remedy == Some(labfmt::Remedy::NoX)), "{notes:?}");
}

#[test]
fn dates_and_clock_times_are_x() {
    for (first, second, date) in [
        ("2024-02-29T23:59:59.750+01:00", "2024-02-29T23:00:00.250Z", "2024-02-29 23:59:59.750"),
        ("2024/12/31 23:59:59.5", "2025/01/01 00:00:00", "2024-12-31 23:59:59.5"),
        ("09.03.2024,14:45:00", "09.03.2024,14:45:00.5", "2024-03-09 14:45"),
        ("3/12/2024 11:59:59.5 PM", "3/13/2024 12:00:00 AM", "2024-03-12 23:59:59.5"),
        ("03/04/2024 10:00:00", "03/04/2024 10:00:00.5", ""),
        ("23:59:59.75", "00:00:00.25", ""),
    ] {
        let (traces, _) = read(format!("{first},1.5\n{second},2\n")).unwrap_or_else(|error| panic!("{first}: {error}"));
        assert_eq!(
            (csv(&traces).as_str(), traces[0].date),
            ("time (s),data\n0,1.5\n0.5,2\n", date.parse().ok()),
            "{first}"
        );
    }
}

#[test]
fn uneven_points_are_resampled_only_if_asked() {
    let edges = "Time [s],Channel 0\n0,0\n0.000002,1\n0.000003,0\n0.000007,1\n";
    let at = |resample, step| read_with(edges, |o| (o.resample, o.x_step) = (resample, step));
    let held = at(Some(Resampling::Hold), Some(1e-6)).unwrap().0.remove(0);
    assert_eq!((numbers(&held), held.kind), (vec![0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0], Kind::Digital));
    let joined = at(Some(Resampling::Linear), Some(1e-6)).unwrap().0.remove(0);
    assert_close(&numbers(&joined), &[0.0, 0.5, 1.0, 0.0, 0.25, 0.5, 0.75, 1.0], 1e-9, "linear");
    assert_noted(&at(Some(Resampling::Hold), Some(2e-6)).unwrap().1, "less than a step apart");
    assert_noted(&at(None, Some(1e-6)).unwrap().1, "the timing is lost");
    assert_eq!(at(Some(Resampling::Hold), None).unwrap_err().kind(), labfmt::ErrorKind::Refused);
    assert_refused(at(Some(Resampling::Hold), Some(1e-30)), "would have");
}
