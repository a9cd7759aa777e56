//! What each pixel of a view shows.

use labfmt::view::{Curve, Point, Span, Style, View};
use labfmt::{Axis, Complex, Domain, Format, Kind, Trace};

fn curve(trace: Trace) -> (Curve, Span) {
    let mut view = View::of(&[trace]).unwrap();
    (view.panels.pop().unwrap().curves.remove(0), view.x)
}

fn span(low: f64, high: f64) -> Span {
    Span { low, high, is_logarithmic: false }
}

#[test]
fn every_pixel_has_its_least_and_greatest_on_any_ordered_axis() {
    let values: Vec<f64> = (0..40_000_u32).map(|index| f64::from(index.wrapping_mul(2_654_435_761) >> 8)).collect();
    let listed: Vec<f64> = (0..40_000).map(|index| f64::from(index).powi(2) / 40_000.0).collect();
    let axes = [
        Axis::linear(Domain::Time, 0.0, 1.0),
        Axis::linear(Domain::Time, 40_000.0, -1.0),
        Axis::logarithmic(Domain::Time, 10.0, 1.0002),
        Axis::listed(Domain::Time, &listed),
    ];
    for (axis, is_logarithmic) in axes.iter().flat_map(|axis| [(axis, false), (axis, true)]) {
        let low = 100.123;
        let high = 25_000.456;
        let points = curve(Trace::new("t", axis.clone(), &values)).0.outline(Span { low, high, is_logarithmic }, 50);
        let points = points.unwrap();
        let place = |x: f64| if is_logarithmic { (x / low).ln() / (high / low).ln() } else { (x - low) / (high - low) };
        let by_pixel = |points: &mut dyn Iterator<Item = (f64, f64)>| {
            let mut pixels = [(f64::MAX, f64::MIN); 50];
            for (x, y) in points.filter(|(x, _)| (low..high).contains(x)) {
                let pixel = &mut pixels[(place(x) * 50.0) as usize];
                *pixel = (pixel.0.min(y), pixel.1.max(y));
            }
            pixels
        };
        let mut all = values.iter().enumerate().map(|(index, &y)| (axis.value(index), y));
        assert_eq!(by_pixel(&mut points.iter().copied()), by_pixel(&mut all), "{axis:?} {is_logarithmic}");
        assert!(points.len() <= 104);
    }
}

#[test]
fn a_span_between_two_points_gives_both() {
    for axis in [Axis::linear(Domain::Time, 0.0, 1.0), Axis::listed(Domain::Time, &[0.0, 1.0, 2.0, 3.5, 4.0])] {
        let points = curve(Trace::new("t", axis, &[5.0, 6.0, 7.0, 8.0, 9.0])).0.outline(span(1.2, 1.4), 9).unwrap();
        assert_eq!(points[..2], [(1.0, 6.0), (2.0, 7.0)]);
    }
}

#[test]
fn an_axis_that_turns_back_keeps_its_order() {
    let (curve, x) = curve(Trace::new("t", Axis::listed(Domain::Time, &[1.0, 3.0, 0.0, 2.0]), &[5.0, 6.0, 7.0, 8.0]));
    assert_eq!(x, span(0.0, 3.0));
    assert_eq!(curve.outline(x, 9).unwrap(), [(1.0, 5.0), (3.0, 6.0), (0.0, 7.0), (2.0, 8.0)]);
}

#[test]
fn a_phase_breaks_where_it_wraps() {
    let values = [170.0_f64, 179.0, -172.0].map(|degrees| Complex::from_polar(1.0, degrees.to_radians()));
    let mut trace = Trace::new("h", Axis::linear(Domain::Frequency, 0.0, 1.0), &values);
    trace.kind = Kind::FrequencyResponse;
    assert_eq!(View::of(&[trace.clone()]).unwrap().panels[1].style, Style::Phase);
    let (phase, x) = curve(trace);
    let degrees: Vec<String> = phase.outline(x, 9).unwrap().iter().map(|point| format!("{:.0}", point.1)).collect();
    assert_eq!(degrees, ["170", "179", "NaN", "-172"]);
}

#[test]
fn a_heat_map_has_the_greatest_of_each_cell() {
    let values: Vec<f64> = (0..32).map(f64::from).collect();
    let (curve, x) = curve(Trace::new("w", Axis::linear(Domain::Time, 0.0, 1.0), &values).split(4).unwrap());
    let whole = curve.heat_map(x, 2, 2).unwrap();
    assert_eq!((whole.x, whole.scans), (vec![1.5, 5.5], span(-0.5, 3.5)));
    assert_eq!(whole.rows, [[11.0, 15.0], [27.0, 31.0]]);
    assert_eq!(curve.heat_map(span(2.5, 3.5), 9, 1).unwrap().rows, [[26.0, 27.0, 28.0]]);
}

fn waterfall(speeds: &[f64]) -> View {
    let values: Vec<f64> = (0..2 * speeds.len()).map(|index| index as f64).collect();
    let mut trace = Trace::new("w", Axis::linear(Domain::Time, 0.0, 1.0), &values).split(speeds.len()).unwrap();
    trace.scan_axis = Some(Axis::listed(Domain::Rpm, speeds));
    View::of(&[trace]).unwrap()
}

#[test]
fn each_row_of_a_heat_map_is_at_its_own_speed_if_the_speeds_are_in_order() {
    let edges = |speeds: &[f64]| {
        let view = waterfall(speeds);
        let map = view.panels[0].curves[0].heat_map(view.x, 9, 9).unwrap();
        (map.row_edges, map.scan_unit)
    };
    assert_eq!(edges(&[600.0, 700.0, 1500.0]), (vec![550.0, 650.0, 1100.0, 1900.0], "rpm".into()));
    assert_eq!(edges(&[900.0, 700.0, 600.0]), (vec![1000.0, 800.0, 650.0, 550.0], "rpm".into()));
    assert_eq!(edges(&[600.0, 900.0, 700.0]), (vec![-0.5, 0.5, 1.5, 2.5], String::new()));

    for (speeds, up) in [([600.0, 700.0, 1500.0], 0.3), ([600.0, 700.0, 650.0], 0.5)] {
        let view = waterfall(&speeds);
        let cell = view.picture(view.x, 600, 600).unwrap().readout(0.9, up).unwrap().points[0][0].clone().unwrap();
        assert_eq!([cell.x, cell.value, cell.scan.unwrap()], ["1 s", "3", "scan 1, 700 rpm"]);
    }
}

#[test]
fn each_curve_reads_its_own_x_and_nothing_beyond_its_end() {
    let long = Trace::new("a", Axis::linear(Domain::Time, 0.0, 1.0), &[1.0, 2.0, 3.0, 4.0, 5.0]);
    let short = Trace::new("b", Axis::listed(Domain::Time, &[0.0, 1.25, 2.0]), &[7.0, 8.0, f64::NAN]);
    let view = View::of(&[long, short]).unwrap();
    let picture = view.picture(view.x, 600, 600).unwrap();
    let read = |x: f64| {
        let readout = picture.readout(picture.x.place(x), 0.0).unwrap();
        let shown =
            |point: &Option<Point>| point.as_ref().map_or(String::new(), |it| format!("{} at {}", it.value, it.x));
        [readout.x.clone(), shown(&readout.points[0][0]), shown(&readout.points[0][1])]
    };
    assert_eq!(read(1.2), ["1.25 s", "2 at 1 s", "8 at 1.25 s"]);
    assert_eq!(read(1.9), ["2 s", "3 at 2 s", "no value at 2 s"]);
    assert_eq!(read(3.1), ["3 s", "4 at 3 s", ""]);
}

#[test]
fn x_has_only_the_digits_of_its_step() {
    let trace = Trace::new("C1", Axis::linear(Domain::Time, -7e-6, 1e-9), &vec![0.0_f32; 14_000]);
    assert_ne!(trace.x(7000), 0.0);
    let view = View::of(&[trace]).unwrap();
    for (width, next) in [(2e-6, "0.004 µs"), (1e-8, "4 ns")] {
        let picture = view.picture(span(-width, width), 4000, 900).unwrap();
        let read = |x: f64| picture.readout(picture.x.place(x), 0.0).unwrap().x;
        assert_eq!((read(0.0).split(' ').next(), read(4e-9).as_str()), (Some("0"), next));
        for tick in &picture.x.ticks {
            let unit = if width > 1e-6 { 1e-6 } else { 1e-9 };
            assert!((picture.x.value(tick.place) / unit - tick.label.parse::<f64>().unwrap()).abs() < 1e-9, "{tick:?}");
        }
    }
}

#[test]
fn a_trace_that_cannot_share_the_view_has_its_reason() {
    let timed = Trace::new("a", Axis::linear(Domain::Time, 0.0, 1.0), &[1.0, 2.0]);
    let mut slow = timed.clone();
    slow.axis.unit = "min".into();
    let view = View::of(&[timed.clone(), slow, timed.split(2).unwrap(), timed]).unwrap();
    assert_eq!(view.shown, [0, 3]);
    assert_eq!(view.left_out, [(1, "has x in another unit"), (2, "is a heat map, which takes the whole plot")]);
}

#[test]
fn every_field_and_record_of_every_format_has_a_meaning_of_its_own() {
    for &format in Format::ALL {
        for field in format.fields() {
            let path = field.path.replace("[*]", "[0]");
            for end in path.match_indices(['.', '[']).map(|(end, _)| end).chain([path.len()]) {
                let meaning = format.meaning(&path[..end]).unwrap_or_default();
                assert!(meaning.len() > 3, "{format}: {} has no meaning", &path[..end]);
            }
        }
    }
    // A record that serves many purposes says which.
    let [scale, offset] =
        ["scales", "offsets"].map(|name| Format::SiglentBin.meaning(&format!("header.{name}[0].value")));
    assert!(scale.unwrap().contains("V/div") && !offset.unwrap().contains("V/div"));
}
