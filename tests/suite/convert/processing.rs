//! Parts, levels, logic lines and decimation.

use labfmt::convert::{Part, Processing};
use labfmt::{Axis, Complex, Domain, Kind, Trace, Units};

use super::{csv, frf, timed, waterfall, xs};
use crate::support::{assert_close, assert_refused, numbers};

fn processed(trace: &Trace, units: &[Units], set: impl FnOnce(&mut Processing)) -> labfmt::Result<Vec<Trace>> {
    let mut processing = Processing::default();
    set(&mut processing);
    processing.apply(std::slice::from_ref(trace), units).map(|(traces, _)| traces)
}

#[test]
fn a_complex_trace_has_parts_and_its_phase_has_no_decibels() {
    let h = frf("h", "1X", "2X").points_in(10.5..).unwrap();
    let all = ["mag", "phase", "real", "imag"].map(|name| name.parse().unwrap());
    let parts = processed(&h, &[], |o| o.parts = all.into()).unwrap();
    assert_close(&parts.iter().flat_map(numbers).collect::<Vec<_>>(), &[5.0, 126.869_897_6, -3.0, 4.0], 1e-6, "parts");
    let parts = processed(&h, &[Units::Db], |o| o.parts = all[..2].into()).unwrap();
    assert_eq!(
        [(&*parts[0].id, &*parts[0].unit), (&parts[1].id, &parts[1].unit)],
        [("h.mag", "dB g/N"), ("h.phase", "deg")]
    );
    assert_close(&[numbers(&parts[0])[0], numbers(&parts[1])[0]], &[13.979_400_1, 126.869_897_6], 1e-6, "decibels");
    assert_refused(processed(&h, &[Units::Db], |o| o.parts = vec![Part::Real]), "has no real part");
}

#[test]
fn an_unwrapped_phase_starts_anew_in_each_scan_and_reads_from_anywhere() {
    let degrees: Vec<f64> = (0..10_000).map(|index| f64::from(index % 5000) * -50.0).collect();
    let points: Vec<_> = degrees.iter().map(|angle| Complex::from_polar(2.0, angle.to_radians())).collect();
    let delay = Trace::new("h", Axis::linear(Domain::Frequency, 0.0, 1.0), &points).split(2).unwrap();
    let phase = processed(&delay, &[], |o| o.parts = vec![Part::Unwrapped]).unwrap().remove(0);
    assert_close(&numbers(&phase), &degrees, 1e-6, "all");
    assert_close(&numbers(&phase.scan(1).unwrap().points_in(4000.0..).unwrap()), &degrees[9000..], 1e-6, "the end");
}

#[test]
fn levels_have_a_reference_or_an_impedance() {
    let mut sound = timed("p", 1.0, &[2.0]);
    sound.unit = "Pa".to_owned();
    let level = processed(&sound, &[], |o| o.db_reference = Some(20e-6)).unwrap().remove(0);
    assert_close(&numbers(&level), &[100.0], 1e-12, "amplitude");
    assert_eq!(level.unit, "dB re 2e-5 Pa");
    let power = processed(&waterfall(), &[Units::Db], |o| o.db_reference = Some(0.1)).unwrap().remove(0);
    assert_eq!((numbers(&power)[0], power.unit.as_str()), (20.0, "dB re 0.01 V^2"));
    let dbm = processed(&timed("v", 1.0, &[0.6_f64.sqrt()]), &[Units::Dbm], |o| o.impedance = Some(600.0)).unwrap();
    assert_close(&numbers(&dbm[0]), &[0.0], 1e-12, "600 ohms");
    assert_refused(processed(&sound, &[], |o| o.db_reference = Some(0.0)), "above 0");
}

#[test]
fn decimation_keeps_steps_or_extremes() {
    let trace = timed("v", 0.5, &[0.1_f32, 9.0, -4.0, 0.0, 1.0, -2.0, 7.0]);
    let fewer =
        |trace: &Trace, by, extremes| processed(trace, &[], |o| (o.decimate, o.keep_extremes) = (Some(by), extremes));
    assert_eq!(csv(&fewer(&trace, 3, false).unwrap()), "time (s),v (V)\n0,0.1\n1.5,0\n3,7\n");
    assert_eq!(csv(&fewer(&trace, 4, true).unwrap()), "time (s),v (V)\n0,9\n1,-4\n2,-2\n3,7\n");
    let scans = fewer(&waterfall(), 2, false).unwrap().remove(0);
    assert_eq!((numbers(&scans), xs(&scans), scans.scans()), (vec![1.0, 3.0, 4.0, 6.1], vec![0.0, 16.0], 2));
    let listed = Trace::new("l", Axis::listed(Domain::Time, &[1.0, 2.0, 7.0]), &[0.0; 3]);
    assert_eq!(xs(&fewer(&listed, 2, false).unwrap()[0]), [1.0, 7.0]);
    assert_refused(fewer(&frf("h", "1X", "2X"), 2, true), "needs one of its parts");
}

#[test]
fn a_threshold_makes_a_logic_line() {
    let line = processed(&timed("v", 1.0, &[0.2, 3.3, 1.5]), &[], |o| o.threshold = Some(1.5)).unwrap().remove(0);
    assert_eq!((numbers(&line), line.kind, line.unit.as_str()), (vec![0.0, 1.0, 0.0], Kind::Digital, ""));
}
