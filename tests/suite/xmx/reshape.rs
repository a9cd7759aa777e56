use labfmt::xmx::{self, Address, Builder, Channel, Take};
use labfmt::{Axis, Domain, Excerpt, File, Trace};

use super::ramp;
use crate::support::numbers;

/// Two events of two channels at 4 and 8 Hz, with a wrapped ring, voice and fields that no trace shows.
fn recording() -> File {
    let channel = |number, rate| {
        let mut channel = Channel::new(Address::new(1, 1, number), rate);
        channel.range_index = 12;
        channel.slope = 9.81;
        channel.module_type = 44;
        channel
    };
    let take = Take::new().buffers(4).pre_history(3).overwritten(2).trigger_at(0.5).voice(b"hello".to_vec());
    let take = take.samples(0, &ramp(8)).samples(1, &ramp(16));
    let builder = Builder::new().microphone(8000.0).bit_mode(16).channel(channel(1, 4.0)).channel(channel(2, 8.0));
    builder.event(take.clone()).event(take).build().unwrap().into()
}

/// The file as it reads back, which must have no finding.
fn sound(file: &File) -> xmx::File {
    let file = xmx::File::parse(file.to_bytes().unwrap()).unwrap();
    assert_eq!(file.check(), []);
    file
}

fn excerpt(ids: &[&str]) -> Excerpt {
    let mut excerpt = Excerpt::default();
    excerpt.ids = ids.iter().map(|id| id.to_string()).collect();
    excerpt
}

fn ids(file: &File) -> String {
    file.traces().map(|trace| trace.id).collect::<Vec<_>>().join(" ")
}

fn given(id: &str, values: &[f64]) -> Trace {
    Trace::new(id, Axis::linear(Domain::Time, 0.0, 0.25), values)
}

#[test]
fn an_extracted_trace_keeps_its_headers_its_ring_and_the_voice() {
    let (file, notes) = recording().extract(&excerpt(&["e2.g1.m1.c2"]), &Default::default()).unwrap();
    let kept = sound(&file);
    let source = sound(&recording());
    assert_eq!((ids(&file), notes), ("e2.g1.m1.c2".to_owned(), vec![]));
    assert_eq!((&kept.channels[..], kept.header.bit_mode), (&source.channels[1..], 16));
    let blocks = source.events[1].blocks.iter().filter(|block| block.address.channel != 1);
    assert!(kept.events[0].blocks.iter().eq(blocks));
    assert_eq!(kept.events[0].voice().to_bytes(), "hello");
    assert_eq!(kept.events[0].header.data_offset, 192 + 64 + 3 * 80);
}

#[test]
fn extracted_channels_merge_back_into_their_events() {
    let halves = [["e1.g1.m1.c1", "e2.g1.m1.c1"], ["e1.g1.m1.c2", "e2.g1.m1.c2"]]
        .map(|ids| recording().extract(&excerpt(&ids), &Default::default()).unwrap().0);
    let (file, notes) = File::merged(&halves, &Excerpt::default(), &Default::default()).unwrap();
    assert_eq!((sound(&file), notes), (sound(&recording()), vec![]));
}

#[test]
fn a_merge_gives_way_where_events_or_addresses_are_taken() {
    let other = Builder::new().channel(Channel::new(Address::new(1, 1, 1), 2.0));
    let other = other.event(Take::new().samples(0, &[5.0, 6.0, 7.0])).build().unwrap().into();
    let (file, _) = File::merged(&[recording(), recording(), other], &Excerpt::default(), &Default::default()).unwrap();
    let file = sound(&file);
    assert_eq!(file.events.iter().map(|event| event.header.number).collect::<Vec<_>>(), [1, 2, 3, 4]);
    assert_eq!(numbers(&file.trace("e4.g1.m1.c2").unwrap()), ramp(16));
    assert_eq!(numbers(&file.trace("e1.g1.m1.c3").unwrap()), [5.0, 6.0, 7.0]);
}

#[test]
fn a_crop_keeps_the_trigger_at_its_sample_and_says_that_x_starts_again() {
    for (range, values, before) in
        [(0.0..=1.5, 0..7, Some(5)), (0.5..=9.0, 2..8, Some(3)), (1.5..=9.0, 6..8, None), (0.0..=0.5, 0..3, None)]
    {
        let mut excerpt = Excerpt::default();
        excerpt.x_range = Some(range);
        let (file, notes) = recording().extract(&excerpt, &Default::default()).unwrap();
        let file = sound(&file);
        let notes = notes.join("\n");
        let trace = file.trace("e2.g1.m1.c1").unwrap();
        assert_eq!((numbers(&trace), trace.pre_trigger), (ramp(8)[values.clone()].to_vec(), before));
        assert_eq!(notes.contains("x starts at 0.0"), values.start > 0, "{notes}");
        assert_eq!((file.channels[0].range_index, file.events[1].voice().len()), (12, 5));
    }
}

#[test]
fn as_many_given_values_change_only_the_samples() {
    let mut file = recording();
    let falling: Vec<f64> = ramp(8).into_iter().rev().collect();
    file.replace_trace("e1.g1.m1.c1", &given("a", &falling)).unwrap();
    assert_eq!(numbers(&sound(&file).trace("e1.g1.m1.c1").unwrap()), falling);
    file.replace_trace("e1.g1.m1.c1", &given("a", &ramp(8))).unwrap();
    assert_eq!(file.to_bytes().unwrap(), recording().to_bytes().unwrap());
}

#[test]
fn given_values_may_have_any_length() {
    for len in [1, 3, 7, 9, 100] {
        let mut file = recording();
        file.replace_trace("e1.g1.m1.c1", &given("a", &ramp(len))).unwrap();
        let (both, _) =
            file.with_values(&[given("a", &ramp(len + 1)), given("b", &ramp(2 * len))], &Default::default()).unwrap();
        let lengths = |file: &File| {
            let file = sound(file);
            assert!(file.traces().all(|trace| numbers(&trace) == ramp(trace.len())));
            file.traces().map(|trace| trace.len()).collect::<Vec<_>>()
        };
        assert_eq!((lengths(&file), lengths(&both)), (vec![len, 16, 8, 16], vec![len + 1, 2 * len, 8, 16]));
    }
}

#[test]
fn traces_are_added_and_removed() {
    let mut file = recording();
    file.add_trace(&given("e2.g3.m1.c1", &ramp(5))).unwrap();
    assert_eq!(numbers(&sound(&file).trace("e2.g3.m1.c1").unwrap()), ramp(5));
    file.remove_trace("e2.g3.m1.c1").unwrap();
    assert_eq!(file.to_bytes().unwrap(), recording().to_bytes().unwrap());

    let mut later = file.trace("e1.g1.m1.c2").unwrap();
    later.id = "e7.g1.m1.c2".to_owned();
    file.add_trace(&later).unwrap();
    file.remove_trace("e1.g1.m1.c1").unwrap();
    assert_eq!(ids(&file), "e1.g1.m1.c2 e2.g1.m1.c1 e2.g1.m1.c2 e7.g1.m1.c2");
    assert_eq!(sound(&file).channels, sound(&recording()).channels);
}
