use labfmt::convert::{DataOptions, import};
use labfmt::{Axis, Complex, Domain, File, Format, Kind, Trace};
use proptest::prelude::*;

use super::{assert_noted, csv, frf, read, read_with, timed, waterfall, xs};
use crate::support::{assert_refused, numbers};

#[test]
fn our_own_csv_comes_back_with_no_options() {
    let mut complex_scans = frf("h", "12", "1-Tz");
    complex_scans = complex_scans.split(3).unwrap();
    let mut odd = timed("-a (b) [c]", 1.0 / 3.0, &[1.0, f64::NAN, f64::INFINITY]);
    odd.unit = "(m/s^2)/N".to_owned();
    let log = Trace::new("log", Axis::logarithmic(Domain::Frequency, 0.1, 1.003_38), &[1.0; 50]);
    let listed = Trace::new("listed", Axis::listed(Domain::Order, &[1.0, 2.0, 4.5]), &[1.0; 3]);
    let single = Trace::new("s", Axis::linear(Domain::Velocity, -41.7, f64::from(-0.3_f32)), &[1.0; 99]);
    for trace in [frf("d0.v1", "3-Z", "55X"), waterfall(), complex_scans, odd, log, listed, single] {
        let text = csv(std::slice::from_ref(&trace));
        let (traces, notes) = read(text.clone()).unwrap();
        let [back] = &traces[..] else { panic!("{text}") };
        let facts = |t: &Trace| (t.id.clone(), t.kind, t.unit.clone(), t.axis.domain, t.scans(), t.is_complex(), xs(t));
        assert_eq!(facts(back), facts(&trace), "{text}");
        assert_eq!((csv(&traces), notes), (text, Vec::new()));
    }
}

#[test]
fn every_way_of_saving_gives_the_same_samples() {
    let clean = "time (s),a (µm),b\n0,1.5,-2\n0.25,1234.5,3e-3\n0.5,0,7\n";
    let utf16: Vec<u8> = "\u{feff}".encode_utf16().chain(clean.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let legacy: Vec<u8> = clean.chars().map(|c| c as u8).collect();
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', ",\n\n,,\n"),
        clean.replace(',', "\t"),
        clean.replace(",b\n", ",b,remark\n").replace("-2\n", "-2,checked twice\n"),
        clean.replace(",b\n", ",b\n-,-,-\n"),
        clean.replace(',', " , "),
        clean.replace(',', "   "),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', ";").replace('.', ",").replace("1234", "1.234").replace("-2", "\u{2212}2"),
        clean.replace("1234.5", "\"1,234.5\"").replace("3e", "3D"),
        format!("sep=,\nRun 7, by the door\nRecord Length,3\n1400\n\n# {clean}# the end\n\u{1a}"),
        clean.replace("time (s),a (µm),b", "Source,a,b\nSecond,µm,"),
        "Time [ms],a [µm],b\n0,1.5,-2\n250,1234.5,3e-3\n500,0,7".to_owned(),
        "X,a,b,Start,Increment,\nSequence,µm,,0,2.5e-1\n0,1.5,-2,\n1,1234.5,3e-3,\n2,0,7,".to_owned(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, legacy]) {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let (traces, _) = read(bytes).unwrap_or_else(|error| panic!("{shown}: {error}"));
        assert_eq!(csv(&traces), clean.replace("3e-3", "0.003"), "{shown}");
    }
}

#[test]
fn a_table_needs_no_header_and_may_have_settings_beside_it() {
    for text in
        ["0,5\n1,6\n2,7\n", "Interval,1e-9\n0,5\n1,6\n2,7\n", "Length,3,,0,5\nUnits,V,,1,6\n,,,2,7\n", "5\n6\n7"]
    {
        let (traces, notes) = read(text).unwrap();
        assert_eq!(csv(&traces), "time (s),data\n0,5\n1,6\n2,7\n", "{text}");
        assert_noted(&notes, "x is taken as time");
    }
}

#[test]
fn mistakes_name_their_line_and_cause() {
    for (text, message) in [
        ("t,v\n0,1\n1,\n2,3\n", "line 3: the cell in column 2 is empty"),
        ("t,a,b\r\n\r\n0,,1\r\n1,2,2\r\n2,3,3\r\n", "line 3: the cell in column 2 is empty"),
        ("t,v\n,1\n1,2\n2,3\n", "line 2: the cell in column 1 is empty"),
        ("t,v\nabc,1\n1,2\n2,3\n", "line 2: \"abc\" in column 1 is not a number"),
        ("0,x\n1,2\n2,3\n", "line 1: \"x\" in column 2 is not a number"),
        ("t,v\n0,1\n#N/A,2\n2,3\n", "line 3: \"#N/A\""),
        ("t,v\n0,1\n1,2\nt,v\n2,3\n", "line 4: \"t\""),
        ("t,v\n0,1\n1,2,9\n2,3\n", "line 3: it has more cells than the 2"),
        ("t,a,b\n0,1,\n1,2,\n", "line 2: the cell in column 3 is empty"),
        ("0,\n1,\n", "line 1: the cell in column 2 is empty"),
        ("t,v\n0 s,1\n1 s,2\n", "line 2: \"0 s\" in column 1"),
        ("t,v\n0,1\nNaN,2\n", "line 3: NaN in column 1 is out of range"),
        ("t,v\n0,1e999\n", "line 2: 1e999 in column 2 is out of range"),
        ("t\tv\n0\t1,234\n1\t2,500\n", "line 2: 1,234 may be 1234 or 1.234"),
        ("t;v\n0;1,5\n1;2.5\n", "line 3: \"2.5\" in column 2 is not a number with a decimal comma"),
        ("1,5\n0,25\n1,75\n", "one column with decimal commas"),
        ("when,v\n12:00,1\n12:61,2\n12:02,2\n", "line 3: \"12:61\" in column 1 is not a time"),
        ("when,v\n03/04/2024,1\n03/05/2024,2\n", "the day or the month first"),
        ("0.5,1\n0.25,2\n0.75,3\n", "line 3: the first column has no heading, and both rises and falls"),
        ("t,v\n", "no table of numbers"),
        ("", "empty"),
        ("\0\u{1}\u{2}", "not CSV, .npy or WAV"),
    ] {
        assert_refused(read(text), message);
    }
}

#[test]
fn options_settle_what_the_file_leaves_open() {
    let values = |text: &'static str, set: fn(&mut DataOptions)| numbers(&read_with(text, set).unwrap().0[0]);
    assert_eq!(values("0\t1,234\n1\t2,500\n", |o| o.decimal_comma = Some(true)), [1.234, 2.5]);
    assert_eq!(values("0\t1,234\n1\t2,500\n", |o| o.decimal_comma = Some(false)), [1234.0, 2500.0]);
    assert_eq!(values("1,5\n0,25\n1,75\n", |o| o.decimal_comma = Some(true)), [1.5, 0.25, 1.75]);
    assert_eq!(values("0;1,234\n1;2,500\n", |_| {}), [1.234, 2.5]);
    assert_noted(&read("level,Time (s)\n1,0\n2,1\n").unwrap().1, "x is column 2, the one named \"Time\"");
    assert_eq!(values("7,1\n3,2\n", |o| o.values_only = true), [7.0, 3.0]);

    let (traces, _) = read_with("1,2,3\n2,4,5\n", |o| o.complex = true).unwrap();
    assert_eq!(traces[0].values::<Complex<f64>>().unwrap(), [Complex::new(2.0, 3.0), Complex::new(4.0, 5.0)]);
    assert_eq!(traces[0].axis.domain, Domain::Frequency);
    assert_refused(read_with("1,2\n2,4\n", |o| o.complex = true), "there are 1 in a point");

    let (traces, notes) = read_with("5\n6\n", |o| {
        o.x_start = Some(10.0);
        o.x_step = Some(0.5);
        o.kind = Some(Kind::PowerSpectrum);
        o.unit = Some("g^2".into());
    })
    .unwrap();
    assert_eq!((csv(&traces).as_str(), notes.len()), ("frequency (Hz),data [power-spectrum] (g^2)\n10,5\n10.5,6\n", 0));
    assert_refused(read_with("5\n6\n", |o| o.x_step = Some(0.0)), "not zero");
}

fn column(xs: impl Iterator<Item = String>) -> Trace {
    read(xs.fold("time,v\n".to_owned(), |text, x| text + &x + ",1\n")).unwrap().0.remove(0)
}

#[test]
fn rounded_x_snaps_to_the_axis_that_it_came_from() {
    type Print = fn(f64) -> String;
    let cases: [(f64, f64, usize, Print); 7] = [
        (0.0, 1.0 / 44100.0, 2000, |x| format!("{x:.5}")),
        (0.0, 1.0 / 1024.0, 100, |x| format!("{x:.4}")),
        (0.0, 1.0 / 48000.0, 20_000, |x| format!("{x:.3e}")),
        (0.0, 1.0 / 3.0, 5, |x| format!("{x:.3}")),
        (-100.0 / 3000.0, 1.0 / 3000.0, 400, |x| format!("{x:.5}")),
        (0.0, 0.001, 5000, |x| format!("{:.18e}", x as f32)),
        (50.0, -0.125, 64, |x| format!("{x:.2}")),
    ];
    for (start, step, rows, print) in cases {
        let axis = column((0..rows).map(|index| print(start + index as f64 * step))).axis;
        assert_eq!(axis.step(), Some(step), "{}", print(step));
        assert!((axis.value(0) - start).abs() < 1e-15, "{} for {start}", axis.value(0));
    }
}

#[test]
fn uneven_x_stays_as_it_is_and_its_row_is_named() {
    let dropped =
        |rows: i32, gap: i32, scale: f64| (0..rows).filter(|&i| i != gap).map(|i| f64::from(i) / scale).collect();
    let cases: [(Vec<f64>, usize); 6] = [
        (dropped(1000, 500, 1.0), 502),
        (dropped(1000, 3, 1000.0), 5),
        (dropped(1000, 700, 8.0), 702),
        (vec![0.0, 0.1, 0.3, 0.4], 4),
        (vec![0.0, 0.1, 0.2, 0.35, 0.4], 5),
        (vec![0.0, 0.2, 0.5], 4),
    ];
    for (values, row) in cases {
        let trace = column(values.iter().map(f64::to_string));
        assert_eq!(xs(&trace), values);
        assert_refused(File::from_traces(Format::Star, &[trace], &Default::default()), &format!("from row {row} on"));
    }
}

#[test]
fn times_that_were_summed_in_single_precision_or_repeat_are_even() {
    for (start, step, places) in [(-0.0012, 4e-6, 7), (0.0, 1e-3, 6), (-6.0, 0.002, 8)] {
        let sums = std::iter::successors(Some(start as f32), |x| Some(x + step as f32));
        let axis = column(sums.take(3000).map(|x| format!("{x:.places$e}"))).axis;
        assert_eq!((axis.value(0), axis.step()), (start, Some(step)));
    }
    let axis = column((0..200).map(|index| format!("{:.7}", 0.0102 + f64::from(index) * 2e-8))).axis;
    assert_eq!(axis.step(), Some(2e-8));
    assert!((axis.value(0) - 0.0102).abs() < 2e-8);
}

#[test]
fn a_short_step_at_either_end_and_the_jitter_of_a_clock_are_kept() {
    let sweep: Vec<f64> = (0..40).map(|index| f64::from(1 + 5 * index) / 10.0).chain([20.0]).collect();
    let whole: Vec<f64> = (0..=20).map(|index| f64::from(2 * index)).chain([41.0]).collect();
    let late: Vec<f64> = [1.0].into_iter().chain((1..30).map(|index| f64::from(10 * index))).collect();
    let clock: Vec<f64> = (0..50).map(|index| 1.7e9 + f64::from(index) + f64::from(index % 3) / 64.0).collect();
    for values in [sweep, whole, late, clock] {
        assert_eq!(xs(&column(values.iter().map(f64::to_string))), values);
    }
}

#[test]
fn epoch_nanoseconds_keep_their_digits() {
    for point in ["", "."] {
        let trace = column((1..4).map(|index| format!("1709995507{point}{:09}", 250_000_000 + index * 100)));
        assert_eq!((trace.axis.value(0), trace.axis.step()), (0.0, Some(1e-7)));
        assert_eq!(trace.date, "2024-03-09 14:45:07.250".parse().ok());
    }
}

#[test]
fn a_unit_in_one_letter_case_is_read_as_it_is_meant() {
    for (heading, x) in [("freq_mhz", 1e8), ("FREQ_MHZ", 1e8), ("f (mHz)", 0.1), ("TIME_MS", 0.1), ("f [ghz]", 1e11)] {
        assert_eq!(read(format!("{heading},v\n100,1\n200,2\n")).unwrap().0[0].x(0), x, "{heading}");
    }
    assert_noted(&read("freq_mhz,v\n100,1\n200,2\n").unwrap().1, "mhz in the heading of x is taken as MHz");
}

proptest! {
    #[test]
    fn no_text_makes_it_panic(text in "([-0-9.,;eE \t\"#xµ()\\[\\]]{0,9}[,\n\r]|time \\(ms\\),| scan 0| real,|1e308,|NaN\n){0,14}", complex: bool) {
        let mut options = DataOptions::default();
        options.complex = complex;
        for trace in import(text.into(), &options).map_or(Vec::new(), |(traces, _)| traces) {
            prop_assert!(!numbers(&trace).is_empty() && trace.missing() == 0);
        }
    }

    #[test]
    fn x_never_moves_by_more_than_its_last_digit(
        start in -50.0..50.0,
        step in 0.01..3.0,
        places in 0_usize..5,
        nudges in prop::collection::vec(prop_oneof![30 => Just(0.0), 1 => -0.5..0.5], 3..60),
    ) {
        let print = |(index, nudge): (usize, &f64)| format!("{:.places$}", start + (index as f64 + nudge) * step);
        let printed: Vec<String> = nudges.iter().enumerate().map(print).collect();
        let stated: Vec<f64> = printed.iter().map(|x| x.parse().unwrap()).collect();
        let rounding = 0.5 * 0.1_f64.powi(places as i32) + 2e-5;
        crate::support::assert_close(&xs(&column(printed.into_iter())), &stated, rounding, "x");
    }

    #[test]
    fn any_even_axis_comes_back(start in -1e3..1e3, step in 1e-6..1e3, rows in 2_usize..200) {
        let trace = Trace::new("v", Axis::linear(Domain::Time, start, step), &vec![0.5; rows]);
        let back = read(csv(std::slice::from_ref(&trace))).unwrap().0.remove(0);
        let slack = 8.0 * f64::EPSILON * (start.abs() + step * rows as f64);
        prop_assert!(back.axis.step().is_some());
        crate::support::assert_close(&xs(&back), &xs(&trace), slack, "x");
    }
}
