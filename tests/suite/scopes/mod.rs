//! The formats of LeCroy, Keysight, Rigol and Tektronix oscilloscopes.

mod between;
mod corpus;
mod isf;
mod keysight;
mod lecroy;
mod peers;
mod tektronix;

use labfmt::{Axis, Calibration, Domain, File, Trace};

fn ids(file: &File) -> Vec<String> {
    file.traces().map(|trace| trace.id).collect()
}

fn xs(trace: &Trace) -> Vec<f64> {
    (0..trace.points()).map(|point| trace.x(point)).collect()
}

/// Three segments of four codes, each with its own trigger.
fn sequence() -> Trace {
    let codes: Vec<i16> = (-6..6).map(|code| code * 1000).collect();
    let line = Calibration { centre: 0.0, gain: 0.125, offset: 2.0 };
    let mut trace = Trace::from_codes("C2", Axis::linear(Domain::Time, -1.0, 0.5), &codes, line).split(3).unwrap();
    trace.scan_axis = Some(Axis::listed(Domain::Time, &[0.0, 0.25, 7.5]));
    trace.date = Some("2024-03-09 14:45:07".parse().unwrap());
    trace.unit = "V".into();
    trace.with_x_offsets(&[0.0, 0.125, -0.25]).unwrap()
}
