//! What each pixel of a view shows.

use labfmt::view::{Curve, Span, Style, View};
use labfmt::{Axis, Complex, Domain, Kind, Trace};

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
