use labfmt::xmx::{File, Take};
use labfmt::{DigitalWidth, Domain, Kind, TraceOptions};

use super::{assert_repairs_to_sound, channels, patched, ramp, sound};
use crate::support::{assert_refused, findings, numbers};

#[test]
fn any_range_of_a_ring_reads_in_time_order() {
    let trace = sound().trace("E2.G1.M1.C2").unwrap();
    for (start, end) in (0..=8).flat_map(|start| (start..=8).map(move |end| (start, end))) {
        let mut values = vec![0.0; end - start];
        trace.read_into(start, &mut values).unwrap();
        assert_eq!(values, ramp(8)[start..end]);
    }
    let facts = ["trigger_buffer", "trigger_position", "start_from_trigger", "end_from_trigger"]
        .map(|name| trace.fact(name).unwrap().to_string());
    assert_eq!((trace.x(1), trace.pre_trigger, facts), (0.25, Some(5), ["5", "1", "-4", "4"].map(String::from)));
}

#[test]
fn a_broken_or_looping_chain_is_reported_read_and_repaired() {
    for (link, words) in [(308, "loops back"), (0, "loops back"), (333 + 64, "is broken"), (1 << 40, "is broken")] {
        let file = patched("events[0].header.next_offset", i64::to_le_bytes(link));
        assert_eq!(findings(file.clone()), ["error[bad-offset] events[0].header.next_offset"]);
        assert!(file.check()[0].message.contains(words));
        assert_eq!(numbers(&file.trace("e2.g1.m1.c1").unwrap()), ramp(8));
        assert_repairs_to_sound(file);
    }
}

#[test]
fn an_event_that_the_chain_skips_is_not_mixed_into_another() {
    let file = patched("events[0].header.next_offset", sound().events[1].header.next_offset.to_le_bytes());
    assert_eq!(numbers(&file.trace("e1.g1.m1.c2").unwrap()), ramp(8));
    assert!(findings(file.clone()).contains(&"error[bad-offset] events[0].blocks[7].gap".to_owned()));
    assert_repairs_to_sound(file);
}

#[test]
fn a_wrong_block_size_does_not_swallow_its_neighbours() {
    for size in [-1, 7, 100, i32::MAX] {
        let file = patched("events[0].blocks[0].size", size.to_le_bytes());
        assert_eq!(findings(file.clone()), ["error[bad-size] events[0].blocks[0].size"]);
        assert_eq!(numbers(&file.trace("e1.g1.m1.c2").unwrap()), ramp(8));
        assert_repairs_to_sound(file);
    }
}

#[test]
fn wrong_counts_are_repaired() {
    for (path, count) in [
        ("header.channel_count", 1),
        ("header.channel_count", 9),
        ("header.event_count", 1),
        ("header.event_offset", 5),
    ] {
        assert_repairs_to_sound(patched(path, i32::to_le_bytes(count)));
    }
}

#[test]
fn a_missing_and_a_repeated_buffer_are_reported() {
    // Buffer 4 of the first channel becomes a second buffer 5.
    let file = patched("events[0].blocks[0].sequence", 5_i32.to_le_bytes());
    let messages: Vec<String> = file.check().into_iter().map(|finding| finding.message).collect();
    assert_eq!(messages, ["g1.m1.c1 lacks buffer 4", "g1.m1.c1 repeats buffer 5"]);
    let trace = file.trace("e1.g1.m1.c1").unwrap();
    assert_eq!((trace.len(), trace.missing(), trace.notes.len()), (6, 2, 2));

    let mut wild = patched("events[0].blocks[6].sequence", i32::MAX.to_le_bytes());
    wild.events[0].header.total_buffers = 9;
    assert_refused(wild.repair(), "far more than it has");
}

#[test]
fn a_missing_terminator_is_a_warning_and_a_cut_block_an_error() {
    let bytes = sound().to_bytes().unwrap();
    let cut = |by: usize| File::parse(bytes[..bytes.len() - by].to_vec()).unwrap();
    for by in [1, 64] {
        assert_eq!(findings(cut(by)), ["warning[truncated] events[1].header.next_offset"]);
        assert_repairs_to_sound(cut(by));
    }
    assert_eq!(findings(cut(67))[1], "error[truncated] events[1].blocks[7].size");
    let trace = cut(67).trace("e2.g1.m1.c2").unwrap();
    assert_eq!((numbers(&trace), trace.missing()), (ramp(7), 1));
}

#[test]
fn gaps_are_kept_and_offsets_followed_in_either_order() {
    let mut file = sound();
    file.header_gap = vec![1; 4].into();
    file.channels_gap = vec![2; 8].into();
    file.events[0].gap = vec![3; 5].into();
    file.header.channel_offset += 4;
    file.header.event_offset += 12;
    file.events.iter_mut().for_each(|event| event.header.next_offset += 17);
    let read = File::parse(file.to_bytes().unwrap()).unwrap();
    assert_eq!((numbers(&read.trace("e1.g1.m1.c1").unwrap()), read.check()), (ramp(8), vec![]));

    let mut last = sound();
    last.header.event_offset = 76;
    last.header.channel_offset = sound().to_bytes().unwrap().len() as i32 - 232;
    last.events
        .iter_mut()
        .for_each(|event| (event.header.next_offset, event.header.data_offset) = (event.header.next_offset - 232, 0));
    let read = File::parse(last.to_bytes().unwrap()).unwrap();
    assert_eq!((numbers(&read.trace("e2.g1.m1.c1").unwrap()), read.check()), (ramp(8), vec![]));
}

#[test]
fn digital_channels_are_read_as_the_caller_and_the_bit_mode_say() {
    let words = [0xaa12_34bb, 0xaa12_34bb, 0x00ff_ff00, 0];
    let read = |bit_mode, name: &str, width| {
        let file = channels(1).bit_mode(bit_mode).event(Take::new().buffers(2).words(0, &words)).build().unwrap();
        let mut options = TraceOptions::default();
        options.digital = vec![name.to_owned()];
        options.digital_width = width;
        file.trace_with("e1.g1.m1.c1", &options).and_then(|trace| trace.codes())
    };
    assert_eq!(read(32, "g1.m1.c1", None).unwrap(), words.map(i64::from));
    assert_eq!(read(16, "e1.g1.m1.c1", None).unwrap(), [0x1234, 0x1234, 0xffff, 0]);
    assert_eq!(read(32, "1.1.1", Some(DigitalWidth::Bits16)).unwrap()[2], 0xffff);
    assert_refused(read(32, "g1.m1.c2", None), "did you mean `g1.m1.c1`");
}

#[test]
fn an_edit_may_not_orphan_a_channel_or_break_a_link() {
    for edit in [
        ("channels[0].address.group", "2"),
        ("events[0].header.next_offset", "9"),
        ("events[1].blocks[2].size", "4"),
        ("channels[0].sample_rate", "0"),
    ] {
        assert_refused(labfmt::File::from(sound()).set([edit]), "would break the file");
    }
}

#[test]
fn only_the_named_channel_of_the_named_event_is_digital() {
    let mut options = TraceOptions::default();
    options.digital = vec!["e2.g1.m1.c1".to_owned()];
    let is_digital = |id| sound().trace_with(id, &options).unwrap().kind == Kind::Digital;
    assert_eq!(["e2.g1.m1.c1", "e2.g1.m1.c2", "e1.g1.m1.c1"].map(is_digital), [true, false, false]);
}

#[test]
fn without_a_usable_rate_x_counts_samples() {
    for rate in [0.0, -4.0, f32::INFINITY] {
        let trace = patched("channels[0].sample_rate", rate.to_le_bytes()).trace("e1.g1.m1.c1").unwrap();
        assert_eq!((trace.axis.domain, trace.x(3)), (Domain::Index, 3.0), "{rate}");
    }
}

#[test]
fn a_trigger_without_a_place_in_its_buffer_comes_at_the_end_of_the_pre_history() {
    for position in [0, 99] {
        let mut file = sound();
        // The trigger is in buffer 5, which is the third block as the ring lies.
        file.events[0].blocks.get_mut(2).unwrap().trigger_position = position;
        assert_eq!(file.trace("e1.g1.m1.c1").unwrap().pre_trigger, Some(6), "{position}");
    }
    let untriggered = channels(1).event(Take::new().samples(0, &ramp(2))).build().unwrap();
    assert_eq!(untriggered.trace("e1.g1.m1.c1").unwrap().pre_trigger, None);
}

#[test]
fn lost_buffers_count_as_missing_samples() {
    let mut file = channels(1).event(Take::new().buffers(5).samples(0, &ramp(10))).build().unwrap();
    let kept = file.events[0].blocks.iter().filter(|block| ![2, 3, 4].contains(&block.sequence));
    file.events[0].blocks = kept.map(|block| block.into_owned()).collect();
    let trace = file.trace("e1.g1.m1.c1").unwrap();
    assert_eq!((numbers(&trace), trace.missing()), (vec![0.0, 1.0, 8.0, 9.0], 6));
}
