//! What `check` finds in a waveform, what `repair` keeps, and what `set` refuses.

use labfmt::File;
use labfmt::siglent::Signal;
use labfmt::siglent::bin::{self, Builder, Layout};

use super::laid_out::{old, v4, v4_channel, year_2018};
use super::{ids, values};
use crate::support::{self, assert_close, assert_refused, findings};

fn cut(bytes: &[u8], by: usize) -> bin::File {
    bin::File::parse(bytes[..bytes.len() - by].to_vec()).unwrap()
}

/// C1 and C2 with 28 points each, then D0 with 16.
fn three_traces(layout: Layout) -> Vec<u8> {
    let ramp = |first: u16| Signal::from_codes(&(first..first + 28).collect::<Vec<_>>());
    let builder = Builder::new(layout).bits(8).axis(0.0, 0.5).channel(1, ramp(0)).channel(2, ramp(100));
    builder.digital(0, &[true; 16]).digital_step(0.875).build().unwrap().to_bytes().unwrap()
}

#[test]
fn a_cut_file_gives_what_it_has() {
    let file = cut(&three_traces(Layout::V4), 5);
    let sizes: Vec<_> = file.traces().map(|trace| (trace.len(), trace.missing())).collect();
    assert_eq!(sizes, [(28, 0), (25, 3), (0, 16)]);
    assert_eq!(findings(file), ["error[truncated] data[1]", "error[truncated] data[2]"]);
}

#[test]
fn repair_shortens_or_drops_whichever_keeps_more() {
    for (by, expected) in [(1, &[28, 28, 8][..]), (2, &[28, 28]), (15, &[15, 15]), (16, &[28]), (57, &[1])] {
        let mut file = cut(&three_traces(Layout::V4), by);
        let whole = cut(&three_traces(Layout::V4), 0);
        file.repair().unwrap();
        assert_eq!(file.traces().map(|trace| trace.len()).collect::<Vec<_>>(), expected, "{by} bytes short");
        assert!(ids(&file).iter().all(|id| values(&whole, id).starts_with(&values(&file, id))));
        assert_eq!(file.check(), []);
    }
    assert_refused(cut(&three_traces(Layout::V4), 58).repair(), "too little is left");
}

#[test]
fn repair_keeps_volts_and_times_where_they_rest_on_the_length() {
    let mut bytes = year_2018();
    bytes.quantity(0xd4, 0.4, 5).word(0xf4, 4).put(0x802, [128, 128]);
    let mut file = cut(&bytes.0, 1);
    file.repair().unwrap();
    assert_close(&[values(&file, "C1")[0], file.trace("C1").unwrap().x(0) * 1e9], &[18.7, -2.0], 1e-9, "C1");
}

#[test]
fn an_old_file_is_never_shortened_since_its_length_is_its_rate() {
    let mut file = cut(&three_traces(Layout::Old), 5);
    assert_eq!(
        file.repair().unwrap(),
        ["dropped C2, which had 25 of its 28 points", "dropped D0, which had 0 of its 16 points"]
    );
    assert_eq!((file.trace("C1").unwrap().x(1), file.check()), (0.5, vec![]));
}

#[test]
fn an_old_file_without_a_count_is_judged_by_its_size() {
    assert_eq!(findings(cut(&old().0, 3))[0], "error[bad-count] header.points");
    assert_eq!(findings(old().word(0, 999).waveform()), ["warning[bad-count] header.points"]);
    assert_refused(cut(&old().word(0x104, 1).0, 3).repair(), "header.points=350");
    let mut miscounted = old().word(4, 8).word(0x10, 2).put(0x14, [1]).put(0x1470 + 700, [0]).waveform();
    assert_eq!(findings(miscounted.clone()), ["warning[stale-derived] header.line_count"]);
    assert_eq!(miscounted.repair().unwrap(), ["set header.line_count to 1 (it was 2)"]);
}

#[test]
fn a_wrong_data_offset_yields_to_the_size() {
    for offset in [0, 0x1002, u32::MAX] {
        let mut file = v4_channel().word(4, offset).waveform();
        assert_eq!(findings(file.clone()), ["error[bad-offset] data_offset"]);
        file.repair().unwrap();
        assert_eq!(file, v4_channel().waveform());
    }
}

#[test]
fn settings_that_give_no_values_are_errors() {
    let found = |bytes: &mut support::Layout| findings(bytes.waveform());
    assert_eq!(found(v4_channel().double(0x18, 0.0)), ["error[bad-value] header.scales[0]"]);
    assert_eq!(found(v4_channel().word(0xc0, 17))[0], "error[bad-value] header.scales[0]");
    assert_eq!(found(v4_channel().double(0x1c4, f64::NAN)), ["error[bad-value] header.timebase"]);
    assert_eq!(found(v4_channel().put(0x264, [2]))[0], "error[bad-value] header.sample_width");
    assert_eq!(found(v4_channel().put(0x265, [2]))[0], "error[bad-value] extension.sample_order");
    assert_eq!(found(v4_channel().word(0x1ec, 0))[0], "error[bad-count] data[0]");
    assert_eq!(found(&mut v4()), ["warning[bad-value] header"]);
    assert_eq!(findings(cut(&v4().0, 1))[1], "error[truncated] reserved");
}

#[test]
fn repair_leaves_the_bytes_of_memory_traces() {
    let mut file = v4_channel().word(0x664, 1).put(0x1004, [7; 10]).waveform();
    assert_eq!(findings(file.clone()), ["warning[bad-value] v4.memory.enabled"]);
    assert_eq!((file.repair().unwrap().len(), file.trailing.len()), (0, 10));
}

#[test]
fn set_refuses_what_would_move_the_samples() {
    for bytes in [old(), v4_channel()] {
        assert_refused(File::from(bytes.waveform()).set([("header.enabled[1]", "on")]), "break the file");
    }
    let mut file = File::from(v4_channel().waveform());
    for edit in
        [("data_offset", "4098"), ("header.timebase.points", "1"), ("header.sample_width", "byte"), ("version", "3")]
    {
        assert_refused(file.set([edit]), "break the file");
    }
    file.set([("header.probes[0]", "10")]).unwrap();
    assert_eq!(values(&file, "C1"), [7.5, -2.5]);
}
