use labfmt::convert::{Target, export};
use labfmt::{Axis, Domain, Trace};

use super::arrays_in::wav;
use super::{assert_noted, csv, exported, frf, read, timed, waterfall};
use crate::support::{FailingSink, assert_refused, numbers};

#[test]
fn the_header_says_what_each_column_is() {
    assert_eq!(
        csv(&[frf("d0.v1", "3-Z", "55X")]),
        "frequency (Hz),d0.v1 [frequency-response 3-Z/55X] real (g/N),d0.v1 [frequency-response 3-Z/55X] imag (g/N)\n\
         10,1.5,-0.25\n10.25,0.1,2e-9\n10.5,-3,4\n"
    );
}

#[test]
fn a_waterfall_becomes_columns_and_a_capture_is_joined() {
    assert_eq!(
        csv(&[waterfall()]),
        "frequency (Hz),w [power-spectrum] scan 0 at 1500.0 rpm (V^2),w [power-spectrum] scan 1 at 1750.5 rpm (V^2)\n\
         0,1,4\n8,2,5\n16,3,6.1\n"
    );
    let mut capture = timed("c", 0.5, &[1.0, 2.0, 3.0, 4.0]).split(2).unwrap();
    capture.continuous = true;
    assert_eq!(csv(&[capture]), "time (s),c (V)\n0,1\n0.5,2\n1,3\n1.5,4\n");
}

#[test]
fn only_traces_that_share_an_axis_share_a_file() {
    let traces = [timed("a", 1.0, &[1.0]), timed("slow", 2.0, &[2.0, 3.0]), timed("b", 1.0, &[4.0, 5.0])];
    let (held, notes) = Target::Csv.gather(traces[1..].to_vec());
    assert_eq!(held.len(), 1);
    assert_noted(&notes, "b: left out, as one csv file cannot hold that together with slow;");
    assert_refused(exported(Target::Csv, &traces[1..]), "trace b differs from slow");
    let (text, notes) = exported(Target::Csv, &[traces[0].clone(), traces[2].clone()]).unwrap();
    assert_eq!(text, b"time (s),a (V),b (V)\n0,1,4\n1,NaN,5\n");
    assert_noted(&notes, "a: it ends early, so 1 points are written as NaN");
}

#[test]
fn text_is_never_a_formula() {
    let mut trace = timed("=1+1", 1.0, &[-1.0]);
    trace.unit = "a,\"b\"\n; @c".to_owned();
    assert_eq!(csv(&[trace]), "time (s),\"'=1+1 (a,\"\"b\"\" ; '@c)\"\n0,-1\n");
}

#[test]
fn digits_read_back_exactly_over_many_blocks() {
    let mut values: Vec<f64> =
        (1..=300_000_u64).map(|index| f64::from_bits(index.wrapping_mul(0x9e37_79b9_7f4a_7c15))).collect();
    values.retain(|value| !value.is_nan());
    values.extend([-0.0, f64::MIN, -f64::MIN_POSITIVE, 5e-324, f64::NEG_INFINITY, -1.234_567_890_123_456_7e-5]);
    let trace = Trace::new("v", Axis::linear(Domain::Time, -0.007, 1.0 / 48_000.0), &values);
    let text = csv(std::slice::from_ref(&trace));
    assert_eq!(text.lines().count(), 1 + values.len());
    for (index, row) in text.lines().skip(1).enumerate() {
        let cells: Vec<u64> = row.split(',').map(|cell| cell.parse::<f64>().unwrap().to_bits()).collect();
        assert_eq!(cells, [trace.x(index).to_bits(), values[index].to_bits()], "{row}");
    }
}

#[test]
fn a_decimal_axis_has_decimal_x() {
    for (start, step, places) in
        [(0, 1, 1), (-4321, 1, 3), (-30_000, 7, 9), (2500, -1, 6), (-1_000_000, 125, 6), (98_000, 1, 4)]
    {
        let decimal = |ticks: i64| format!("{ticks}e-{places}").parse::<f64>().unwrap();
        // An instrument's start is often a sum that is off in its last bit.
        let axis = Axis::linear(Domain::Time, decimal(start) * (1.0 + f64::EPSILON), decimal(step));
        let text = csv(&[Trace::new("v", axis, &[0.0_f32; 12_000])]);
        let xs: Vec<f64> = (0..12_000).map(|index| decimal(start + index * step)).collect();
        assert!(text == csv(&[Trace::new("v", Axis::listed(Domain::Time, &xs), &[0.0_f32; 12_000])]), "{start} {step}");
    }
}

#[test]
fn every_code_of_a_long_trace_has_its_own_digits() {
    for bits in [8, 16] {
        let codes: Vec<u8> = (0..=u16::MAX).cycle().take(140_000).flat_map(u16::to_le_bytes).collect();
        let traces = read(wav(1, 1, bits, u32::MAX, &codes)).unwrap().0;
        assert!(numbers(&read(csv(&traces)).unwrap().0[0]) == numbers(&traces[0]), "{bits} bits");
    }
}

#[test]
fn a_failing_sink_stops_the_workers() {
    let traces = [timed("v", 1.0, &vec![0.5_f32; 500_000])];
    for budget in [0, 1, 4] {
        let sink = FailingSink::new(Vec::new(), budget, false);
        assert_refused(export(Target::Csv, &traces, &Default::default(), sink, |_| {}), "no storage space");
    }
}
