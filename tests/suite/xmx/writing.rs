use std::io::{BufRead, Cursor};

use labfmt::xmx::{Channel, EventIdentifier, File, Flag, Take, Writer};
use labfmt::{Axis, Calibration, Domain, Format, Recorder, Trace};

use super::channels;
use crate::support::{FailingSink, Sandbox, Sparse, assert_refused, dump, findings, numbers, snapshot};

/// The file after `buffers`, flushed, with the trigger in buffer 24 of a ring of 10.
fn stage(buffers: Option<i32>) -> File {
    let mut sink = Cursor::new(Vec::new());
    let mut writer = Writer::new(&mut sink, channels(1)).unwrap();
    if let Some(buffers) = buffers {
        writer.open_event(10).unwrap();
        for number in 1..=buffers {
            writer.push(0, &[number as f32; 2]).unwrap();
            if number == 24 {
                writer.trigger().unwrap();
            }
            writer.flush().unwrap();
        }
    }
    File::parse(sink.into_inner()).unwrap()
}

#[test]
fn the_ring_goes_through_the_eight_stages_of_the_vendors_table() {
    let stages: [(Option<i32>, &[i32]); 8] = [
        (None, &[]),
        (Some(1), &[1]),
        (Some(10), &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]),
        (Some(11), &[11, 2, 3, 4, 5, 6, 7, 8, 9, 10]),
        (Some(16), &[11, 12, 13, 14, 15, 16, 7, 8, 9, 10]),
        (Some(20), &[11, 12, 13, 14, 15, 16, 17, 18, 19, 20]),
        (Some(24), &[21, 22, 23, 24, 15, 16, 17, 18, 19, 20]),
        (Some(27), &[21, 22, 23, 24, 15, 16, 17, 18, 19, 20, 25, 26, 27]),
    ];
    for (buffers, expected) in stages {
        let file = stage(buffers);
        let on_disk: Vec<i32> =
            file.events.iter().flat_map(|event| event.blocks.iter().map(|block| block.sequence)).collect();
        assert_eq!((on_disk.as_slice(), file.check()), (expected, vec![]));
    }
    let file = stage(Some(27));
    let event = &file.events[0].header;
    assert_eq!(
        [event.pre_history_buffers, event.last_pre_history_buffer, event.first_data_buffer, event.total_buffers],
        [10, 24, 25, 13]
    );
    assert_eq!((event.data_offset, file.header.history_percent), (192 + 64 + 10 * 72, 76));
    let values: Vec<f64> = (15..=27).flat_map(|number| [f64::from(number); 2]).collect();
    assert_eq!(numbers(&file.trace("e1.g1.m1.c1").unwrap()), values);
    let built =
        channels(1).event(Take::new().buffers(13).pre_history(10).overwritten(14).samples(0, &values)).build().unwrap();
    assert_eq!(built, file);
}

#[test]
fn a_recording_with_everything() {
    let builder =
        channels(2).identifier(EventIdentifier::Two).microphone(8000.0).date("2003-09-11 10:20:30.4".parse().unwrap());
    let mut writer = Writer::new(Cursor::new(Vec::new()), builder.clone()).unwrap();
    writer.open_event(1).unwrap();
    writer.push(0, &[1.0, 2.0]).unwrap();
    writer.push_words(1, &[7]).unwrap();
    writer.trigger_at(0.5).unwrap();
    writer.push_voice(b"hello").unwrap();
    let file = File::parse(writer.finish().unwrap().into_inner()).unwrap();
    let take =
        Take::new().pre_history(1).trigger_at(0.5).samples(0, &[1.0, 2.0]).words(1, &[7]).voice(b"hello".to_vec());
    assert_eq!((&file, file.events[0].voice().to_bytes()), (&builder.event(take).build().unwrap(), "hello".into()));
    snapshot("xmx_dump", &dump(file));
}

#[test]
fn mistakes_are_refused_and_the_writer_goes_on() {
    let mut writer = Writer::new(Cursor::new(Vec::new()), channels(1)).unwrap();
    assert_refused(writer.push(0, &[1.0]), "none is open");
    writer.open_event(2).unwrap();
    writer.push(0, &[1.0]).unwrap();
    writer.flush().unwrap();
    assert_refused(writer.push(1, &[1.0]), "no channel 1");
    assert_refused(writer.push(0, &[1.0, 2.0]), "pre-history hold 1");
    assert_refused(writer.push(0, &[1e39]), "too large");
    assert_refused(writer.push_voice(b"x"), "no microphone");
    assert_refused(writer.trigger_at(1.5), "not a fraction");
    writer.trigger().unwrap();
    assert_refused(writer.trigger(), "has had its trigger");
    let file = File::parse(writer.finish().unwrap().into_inner()).unwrap();
    assert_eq!((numbers(&file.trace("e1.g1.m1.c1").unwrap()), file.check()), (vec![1.0], vec![]));

    let one = || Take::new().samples(0, &[1.0, 2.0, 3.0]);
    assert_refused(channels(0).build(), "there are none");
    assert_refused(channels(2).event(one()).build(), "channel 1 has none");
    assert_refused(channels(1).event(one().buffers(4)).build(), "do not make 4 buffers");
    assert_refused(channels(1).event(one().buffers(2).pre_history(3)).build(), "3 of pre-history");
    assert_refused(channels(1).event(one().overwritten(1)).build(), "only a pre-history");
    assert_refused(channels(1).event(one().voice(vec![1])).build(), "no microphone");
    assert_refused(channels(1).channel(Channel::new("1.1.1".parse().unwrap(), 1.0)).build(), "an earlier channel");
}

/// Asserts that every trace counts up without a break, and that the last one reaches `flushed`.
fn assert_counts_up_to(file: &File, flushed: f64) {
    let traces: Vec<Vec<f64>> = file.traces().map(|trace| numbers(&trace)).collect();
    assert!(traces.iter().all(|values| values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)), "{traces:?}");
    assert!(traces.iter().flatten().fold(0.0, |most, value| value.max(most)) >= flushed, "{traces:?} lacks {flushed}");
}

fn buffer(number: usize) -> Vec<f64> {
    (0..8).map(|index| (8 * number + index) as f64).collect()
}

#[test]
fn a_failure_at_any_write_loses_nothing_flushed() {
    for (budget, tear) in (1..).flat_map(|budget| [(budget, false), (budget, true)]) {
        let mut sink = FailingSink::new(Vec::new(), budget, tear);
        let mut flushed = 0.0;
        let mut writer = Writer::new(&mut sink, channels(2)).unwrap();
        let _ = (0..14).try_for_each(|number| {
            match number % 7 {
                0 => writer.open_event(3)?,
                5 => writer.trigger()?,
                _ => {}
            }
            (0..2).try_for_each(|channel| writer.push(channel, &buffer(number)))?;
            if number % 2 == 1 {
                writer.flush()?;
                flushed = buffer(number)[7];
            }
            Ok::<_, labfmt::Error>(())
        });
        assert_eq!(writer.finish().is_ok(), !sink.has_failed);
        let mut file = File::parse(sink.disk.into_inner()).unwrap();
        assert_counts_up_to(&file, flushed);
        file.repair().unwrap();
        assert_counts_up_to(&file, flushed);
        if !sink.has_failed {
            return assert!(budget > 30 && file.check().is_empty());
        }
    }
}

#[test]
fn a_real_kill_loses_nothing_flushed() {
    const CHILD: &str = "LABFMT_TEST_RECORDING";

    if let Some(path) = std::env::var_os(CHILD) {
        let mut writer = Writer::new(std::fs::File::create(path).unwrap(), channels(1)).unwrap();
        writer.open_event(0).unwrap();
        for number in 0..1_000_000 {
            writer.push(0, &buffer(number)).unwrap();
            if number % 5000 == 7 {
                writer.flush().unwrap();
                println!("flushed {}", buffer(number)[7]);
            }
        }
        return;
    }
    let sandbox = Sandbox::new();
    let mut command = crate::support::program(std::env::current_exe().unwrap());
    command.args(["xmx::writing::a_real_kill", "--nocapture"]).env(CHILD, sandbox.path("killed.xmx"));
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = std::io::BufReader::new(child.stdout.take().unwrap()).lines();
    let flushed =
        lines.by_ref().filter_map(|line| line.unwrap().split_once("flushed ")?.1.parse().ok()).nth(2).unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_counts_up_to(&File::read(sandbox.path("killed.xmx")).unwrap(), flushed);
    sandbox.expect(0, "repair killed.xmx -o sound.xmx");
    sandbox.expect(0, "check --strict sound.xmx");
    assert_counts_up_to(&File::read(sandbox.path("sound.xmx")).unwrap(), flushed);
}

#[test]
#[ignore = "slow without --release: it encodes 4 GiB"]
fn offsets_pass_4_gib() {
    let mut writer = Writer::new(Sparse::default(), channels(1)).unwrap();
    let words = vec![0; 1 << 22];
    writer.open_event(0).unwrap();
    (0..257).for_each(|_| writer.push_words(0, &words).unwrap());
    writer.open_event(0).unwrap();
    writer.push_words(0, &[5]).unwrap();
    let disk = writer.finish().unwrap();
    let link = |event: u64| u64::from_le_bytes(disk.heads[&event][16..24].try_into().unwrap());
    assert_eq!((link(192), link(link(192))), (256 + 257 * (64 + (1 << 24)), link(192) + 132));
}

#[test]
fn a_trace_keeps_its_trigger_location_and_date() {
    for (len, before) in [(1000, 250), (1000, 1000), (17, 1), (4096, 1025)] {
        let values: Vec<f32> = (0..len).map(|index| index as f32).collect();
        let mut trace = Trace::new("e3.g2.m1.c4", Axis::linear(Domain::Time, 0.0, 0.5), &values);
        let mut sensor = labfmt::Sensor::default();
        sensor.location = "7Z".parse().unwrap();
        trace.pre_trigger = Some(before);
        trace.response = Some(sensor);
        trace.date = "2020-02-29".parse().ok();
        let (file, notes) = labfmt::File::from_traces(Format::Xmx, &[trace.clone()], &Default::default()).unwrap();
        let stored = file.trace("e3.g2.m1.c4").unwrap();
        assert_eq!(
            (stored.values::<f32>().unwrap(), stored.pre_trigger, stored.date, notes),
            (values, Some(before), trace.date, vec![])
        );
        assert_eq!(stored.response.unwrap().location.to_string(), "7Z");
    }
}

#[test]
fn a_recording_without_pre_history_is_not_triggered() {
    let file = channels(1).event(Take::new().buffers(3).samples(0, &[1.0, 2.0, 3.0])).build().unwrap();
    assert_eq!((file.header.triggered, file.header.history_percent), (Flag::NO, 0));
    assert_eq!(file.events[0].blocks.iter().map(|block| block.size).collect::<Vec<_>>(), [4; 3]);
}

#[test]
fn voice_blocks_are_numbered_apart_from_the_data() {
    let mut writer = Writer::new(Cursor::new(Vec::new()), channels(1).microphone(8000.0)).unwrap();
    writer.open_event(0).unwrap();
    writer.push(0, &[1.0]).unwrap();
    (0..3).for_each(|_| writer.push_voice(b"word").unwrap());
    let file = File::parse(writer.finish().unwrap().into_inner()).unwrap();
    assert_eq!(file.events[0].blocks.iter().map(|block| block.sequence).collect::<Vec<_>>(), [1, 1, 2, 3]);
}

#[test]
fn a_dropped_writer_keeps_all_but_its_last_64_kib_and_the_file_shows_it() {
    let mut sink = Cursor::new(Vec::new());
    let mut writer = Writer::new(&mut sink, channels(1)).unwrap();
    writer.open_event(2).unwrap();
    for number in 0..10 {
        writer.push(0, &[number as f32; 4096]).unwrap();
        if number == 2 {
            writer.trigger_at(0.5).unwrap();
        }
    }
    drop(writer);
    let file = File::parse(sink.into_inner()).unwrap();
    let trace = file.trace("e1.g1.m1.c1").unwrap();
    assert_eq!((trace.len(), trace.pre_trigger), (6 * 4096, Some(6144)));
    assert_eq!(findings(file), ["warning[truncated] events[0].header.next_offset"]);
}

#[test]
fn a_writer_from_create_finishes_when_it_is_dropped() {
    let sandbox = Sandbox::new();
    let volts = Calibration { centre: 128.0, gain: 0.25, offset: 1.0 };
    let mut writer = Writer::create(sandbox.path("a.xmx"), channels(1)).unwrap();
    writer.open_event(0).unwrap();
    writer.push_codes(0, &[0_u8, 128, 255], volts).unwrap();
    drop(writer);
    assert_refused(Writer::create(sandbox.path("a.xmx"), channels(0)), "there are none");
    let file = File::read(sandbox.path("a.xmx")).unwrap();
    assert_eq!(numbers(&file.trace("e1.g1.m1.c1").unwrap()), [-31.0, 1.0, 32.75]);
    assert_eq!(file, channels(1).event(Take::new().codes(0, &[0_u8, 128, 255], volts)).build().unwrap());
}

#[test]
fn a_ring_that_turned_after_the_last_flush_has_lost_nothing() {
    for flushed in 0..5 {
        let mut sink = Cursor::new(Vec::new());
        let mut writer = Writer::new(&mut sink, channels(2)).unwrap();
        writer.open_event(3).unwrap();
        for push in 0..11 {
            writer.push(push % 2, &buffer(push / 2)).unwrap();
            if push == flushed {
                writer.flush().unwrap();
            }
        }
        drop(writer);
        let mut file = File::parse(sink.into_inner()).unwrap();
        file.repair().unwrap();
        assert_counts_up_to(&file, buffer(5)[7]);
    }
}

#[test]
fn a_counter_without_an_id_is_stored_as_words() {
    let sandbox = Sandbox::new();
    let trace = "axis = { rate = 48000, points = 4 }\nsignal = { type = \"counter\", bits = 16 }";
    sandbox.write("r.toml", format!("version = 1\nformat = \"xmx\"\n[[trace]]\n{trace}"));
    assert!(sandbox.expect(0, "new r.toml -o a.xmx").err.contains("digital words"));
    let file = File::read(sandbox.path("a.xmx")).unwrap();
    assert_eq!(
        file.events[0].blocks.get(0).unwrap().samples.to_bytes(),
        [0_u32, 1, 2, 3].map(u32::to_le_bytes).concat()
    );
}

#[test]
fn a_recorder_keeps_free_ids_and_stores_nothing_of_a_refused_push() {
    let sandbox = Sandbox::new();
    let inputs = ["a", "e1.g1.m1.c1"].map(|id| labfmt::Channel::of_values(id, -1.0, 1.0));
    let mut recorder = Recorder::create(sandbox.path("a.xmx"), Format::Xmx, 8.0, &inputs, &Default::default()).unwrap();
    recorder.push(&[1.0, 2.0, 3.0, 4.0]).unwrap();
    assert_refused(recorder.push(&[5.0, 1e39]), "too large");
    drop(recorder);
    let file = File::read(sandbox.path("a.xmx")).unwrap();
    let values = ["e1.g1.m1.c2", "e1.g1.m1.c1"].map(|id| numbers(&file.trace(id).unwrap()));
    assert_eq!((values, file.check()), ([vec![1.0, 3.0], vec![2.0, 4.0]], vec![]));
}
