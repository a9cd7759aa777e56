//! Plots, judged by the text and lines of their SVG.

use labfmt::generate::{Generator, Recipe};
use labfmt::plot::{Image, PlotOptions, plot};
use labfmt::{Axis, Complex, Domain, Format, Kind, Trace};

use crate::support::{Sandbox, corpus};

fn svg(traces: &[Trace]) -> String {
    let mut svg = Vec::new();
    plot(Image::Svg, traces, &PlotOptions::default(), &mut svg).unwrap();
    String::from_utf8(svg).unwrap()
}

#[track_caller]
fn assert_texts(svg: &str, expected: &[&str]) {
    for text in expected {
        assert!(
            svg.lines().any(|line| line == *text),
            "no text {text:?} in {:?}",
            svg.lines().filter(|line| !line.starts_with('<')).collect::<Vec<_>>()
        );
    }
}

fn template(format: Format) -> Vec<Trace> {
    let built =
        Recipe::parse(Recipe::template(format).as_bytes()).unwrap().build(".".as_ref(), &Default::default()).unwrap();
    built.files[0].1.traces().collect()
}

#[test]
fn each_kind_of_trace_gets_its_view() {
    let sdf = template(Format::Sdf);
    assert_texts(&svg(&sdf), &["scan (rpm)", "dB g²", "frequency (Hz)"]);
    assert_texts(&svg(&[sdf[0].scan(3).unwrap()]), &["magnitude (dB g²)", "d0.v0 Run-up"]);
    assert_texts(&svg(&sdf[1..]), &["magnitude (dB g/N)", "phase (°)"]);
    assert_texts(&svg(&template(Format::SiglentBin)), &["time (µs)", "C2", "D0", "D1", "V"]);
    let mut sweep = Trace::new("h", Axis::logarithmic(Domain::Frequency, 10.0, 10.0), &[Complex::new(1.0, 1.0); 4]);
    sweep.kind = Kind::FrequencyResponse;
    assert_texts(&svg(&[sweep]), &["10", "100", "1k", "10k"]);
}

#[test]
fn a_radio_spectrum_is_drawn_against_velocity() {
    let sandbox = Sandbox::new();
    sandbox.write("r.toml", Recipe::template(Format::Sdd));
    sandbox.expect(0, "new r.toml -o orion.sdd");
    assert_texts(&sandbox.expect(0, "plot orion.sdd -o -").out, &["velocity (km/s)"]);
    assert_texts(&sandbox.expect(0, "plot orion.sdd --axis frequency -o -").out, &["frequency (GHz)"]);
    sandbox.expect(0, "plot orion.sdd -o orion.PNG");
    assert!(sandbox.read("orion.PNG").starts_with(b"\x89PNG"));
    assert!(sandbox.expect(2, "plot orion.sdd -o orion.jpg").err.contains(".svg or .png"));
}

#[test]
fn a_table_is_drawn_as_chosen_on_a_logarithmic_axis() {
    let sandbox = Sandbox::new();
    let rows: String = (0..=2000).map(|hertz| format!("{hertz},1,{hertz}\n")).collect();
    sandbox.write("h.csv", format!("frequency (Hz),h real,h imag\n{rows}"));
    let run = sandbox.expect(0, "plot h.csv --parts phase --x-range :1000 --log-x -o -");
    assert_texts(&run.out, &["1", "10", "100", "1k", "deg"]);
    assert!(run.err.contains("no place for x below 1.0") && !run.out.contains("\n2k\n"), "{}", run.err);
    assert!(sandbox.expect(0, "plot h.csv --x-range 900:1000 --log-x -o -").err.contains("x stays linear"));
}

#[test]
fn a_phase_is_not_joined_where_it_wraps() {
    let lines = |degrees: [f64; 4]| {
        let values = degrees.map(|angle| Complex::from_polar(1.0, angle.to_radians()));
        let mut trace = Trace::new("h", Axis::linear(Domain::Frequency, 0.0, 1.0), &values);
        trace.kind = Kind::FrequencyResponse;
        svg(&[trace]).matches("<polyline").count()
    };
    assert_eq!(lines([-100.0, -170.0, 170.0, 100.0]), lines([-100.0, -10.0, 10.0, 100.0]) + 1);
}

#[test]
fn one_sample_in_a_million_still_shows() {
    let mut values = vec![0.0_f32; 1_000_000];
    values[654_321] = 1.0;
    let svg = svg(&[Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), &values)]);
    let line = svg.lines().max_by_key(|line| line.len()).unwrap().split("points=\"").nth(1).unwrap();
    let points: Vec<(i32, i32)> = line
        .split(' ')
        .filter_map(|point| point.split_once(','))
        .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
        .collect();
    let peak = points.iter().min_by_key(|point| point.1).unwrap();
    let first = points[0];
    let last = points[points.len() - 1];
    assert!(first.1 - peak.1 > 400 && points.len() < 3000);
    assert!((f64::from(peak.0 - first.0) / f64::from(last.0 - first.0) - 0.654).abs() < 0.003);
}

#[test]
fn text_from_a_file_stays_text() {
    let mut trace = Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), &[0.0, 1.0]);
    trace.label = "<script>&\x1b".to_owned();
    trace.unit = "</text>".to_owned();
    assert_texts(&svg(&[trace]), &["t &lt;script&gt;&amp;\u{fffd}", "&lt;/text&gt;"]);
}

#[test]
fn flat_undefined_and_extreme_values_still_plot() {
    for values in [[0.0, 0.0], [f64::NAN; 2], [f64::INFINITY, 1.0], [f64::MAX, f64::MIN], [1e-320, 0.0], [1e200, 1e200]]
    {
        for step in [1.0, 0.0, f64::NAN, -1e308] {
            assert!(svg(&[Trace::new("t", Axis::linear(Domain::Time, 0.0, step), &values)]).ends_with("</svg>\n"));
        }
    }
    for (format, index) in Format::ALL.iter().flat_map(|&format| (0..12).map(move |index| (format, index))) {
        let traces: Vec<Trace> = Generator::new(format, 3).generate(index).unwrap().file.traces().collect();
        assert!(traces.is_empty() || !svg(&traces).contains("NaN"), "{format} {index}");
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn every_readable_corpus_file_plots() {
    for case in crate::corpus::cases("").iter().filter(|case| case["format"].is_string()) {
        let sandbox = Sandbox::new();
        let path = corpus(case["file"].as_str().unwrap());
        for name in ["plot.svg", "plot.png"] {
            let run = sandbox.run(&["plot", path.to_str().unwrap(), "-o", name]);
            assert!(run.code == 0 && sandbox.read(name).len() > 2000, "{path:?}: {run:?}");
        }
    }
}
