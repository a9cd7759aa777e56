use labfmt::{Axis, Complex, Domain, Trace};

use crate::support::{assert_refused, numbers};

/// The values 0 to 5, from 10 s in steps of 0.5 s.
fn ramp() -> Trace {
    Trace::new("ramp", Axis::linear(Domain::Time, 10.0, 0.5), &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0])
}

#[test]
fn scans_restart_their_x_unless_they_are_continuous() {
    let mut trace = ramp().split(3).unwrap();
    assert_eq!((trace.scans(), trace.points(), trace.len(), trace.x(3)), (3, 2, 6, 10.5));
    assert_eq!((numbers(&trace.scan(2).unwrap()), trace.joined().scans()), (vec![4.0, 5.0], 3));
    trace.continuous = true;
    assert_eq!((trace.x(3), trace.joined().scans(), trace.joined().points()), (11.5, 1, 6));
    assert_refused(trace.scan(3), "scans 0 to 2, and no scan 3");
    assert_refused(ramp().split(4), "do not make 4 equal scans");
    assert_refused(ramp().split(0), "do not make 0 equal scans");
}

#[test]
fn any_range_of_real_points_reads_as_complex() {
    let mut points = [Complex::new(9.0_f32, 9.0); 2];
    ramp().read_into(4, &mut points).unwrap();
    assert_eq!(points, [Complex::new(4.0, 0.0), Complex::new(5.0, 0.0)]);
    assert_refused(ramp().read_into(5, &mut points), "5..7 is out of range");
}

#[test]
fn complex_points_are_read_whole() {
    let trace = Trace::new("z", ramp().axis, &[Complex::new(1.0, 2.0), Complex::new(3.0, 4.0)]);
    assert_eq!((trace.columns(), numbers(&trace)), (2, vec![1.0, 2.0, 3.0, 4.0]));
    assert_refused(trace.values::<f64>(), "is complex");
    assert_refused(trace.read_columns_into(0, &mut [0.0; 3]), "3 will not do");
    assert_refused(trace.codes(), "stored as floats");
}
