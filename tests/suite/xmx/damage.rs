//! A repair keeps each sample at its own time, or refuses.

use labfmt::xmx::{File, Take};

use super::{assert_repairs_to_sound, channels, patched, ramp, sound};
use crate::support::{assert_close, assert_refused, findings, numbers};

const NAN: f64 = f64::NAN;

fn without_buffers(take: Take, lost: &[i32]) -> File {
    let mut file = channels(1).event(take).build().unwrap();
    let kept = file.events[0].blocks.iter().filter(|block| !lost.contains(&block.sequence));
    file.events[0].blocks = kept.map(|block| block.into_owned()).collect();
    file
}

fn repaired_values(mut file: File) -> Vec<f64> {
    file.repair().unwrap();
    assert_eq!(file.check(), []);
    numbers(&file.trace("e1.g1.m1.c1").unwrap())
}

#[test]
fn a_cut_anywhere_in_any_ring_leaves_each_sample_at_its_time() {
    for (buffers, overwritten) in [3, 4].into_iter().flat_map(|buffers| (0..4).map(move |lost| (buffers, lost))) {
        let values = ramp(2 * buffers);
        let take = Take::new().buffers(buffers).pre_history(3).overwritten(overwritten);
        let bytes =
            channels(2).event(take.samples(0, &values).samples(1, &values)).build().unwrap().to_bytes().unwrap();
        for len in (372..bytes.len()).step_by(3) {
            let mut file = File::parse(bytes[..len].to_vec()).unwrap();
            assert!(file.traces().all(|trace| trace.len() + trace.missing() == values.len()), "cut to {len}");
            file.repair().unwrap();
            for trace in file.traces() {
                let found = numbers(&trace);
                assert!(found.iter().zip(&values).all(|(a, b)| a.is_nan() || a == b), "cut to {len}: {found:?}");
            }
        }
    }
}

#[test]
fn a_lost_oldest_buffer_is_missing_and_is_filled() {
    let take = Take::new().buffers(4).samples(0, &ramp(8));
    for (take, oldest) in [(take.clone(), 1), (take.pre_history(3).overwritten(7), 8)] {
        let file = without_buffers(take, &[oldest]);
        assert_eq!(file.trace("e1.g1.m1.c1").unwrap().missing(), 2);
        assert_close(&repaired_values(file), &[NAN, NAN, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], 0.0, "filled");
    }
}

#[test]
fn a_header_that_counts_slots_of_the_ring_is_no_sign_of_loss() {
    for overwritten in 0..8 {
        let take = Take::new().buffers(4).pre_history(3).overwritten(overwritten).samples(0, &ramp(8));
        let mut file = channels(1).event(take).build().unwrap();
        let header = &mut file.events[0].header;
        header.total_buffers = header.first_data_buffer;
        header.last_pre_history_buffer = (overwritten as i32 + 2) % 3 + 1;
        header.first_data_buffer = 4;
        assert_eq!(file.check(), [], "{overwritten}");
    }
}

#[test]
fn a_gap_before_a_short_last_buffer_has_the_usual_length() {
    let file = without_buffers(Take::new().buffers(3).samples(0, &ramp(7)), &[2]);
    assert_close(&repaired_values(file), &[0.0, 1.0, 2.0, NAN, NAN, NAN, 6.0], 0.0, "filled");
    let mut unknown = without_buffers(Take::new().buffers(2).samples(0, &ramp(7)), &[1]);
    assert_refused(unknown.repair(), "do not show how long");
}

#[test]
fn one_wrong_number_is_corrected_from_the_order_on_the_disk() {
    for block in 0..8 {
        for sequence in [0, 3, 4, 5, 6, 7, i32::MAX] {
            let file = patched(&format!("events[0].blocks[{block}].sequence"), sequence.to_le_bytes());
            if file != sound() {
                assert!(findings(file.clone()).iter().any(|finding| finding.starts_with("error[bad-sequence]")));
                assert_repairs_to_sound(file);
            }
        }
    }
}

#[test]
fn two_buffers_under_one_number_are_refused_with_an_edit_for_each_explanation() {
    let mut file = patched("events[0].blocks[6].address.channel", 2_i32.to_le_bytes());
    file.events[0].blocks.get_mut(6).unwrap().samples = vec![0; 8].into();
    file.events[0].blocks.get_mut(6).unwrap().sequence = 4;
    let refusal = file.repair().unwrap_err();
    let edits = refusal.explanations().iter().flat_map(|explanation| &explanation.edits);
    let edits: Vec<_> = edits.map(|(path, value)| (path.as_str(), value.as_str())).collect();
    assert_eq!(edits, [("events[0].blocks[1].sequence", "7"), ("events[0].blocks[6].sequence", "7")]);
    for edit in edits {
        let mut reading = labfmt::File::from(file.clone());
        reading.set([edit]).unwrap();
        reading.repair().unwrap();
    }
}

#[test]
fn an_exact_copy_of_a_buffer_is_dropped() {
    let mut file = sound();
    let copy = file.events[1].blocks.get(2).unwrap().into_owned();
    file.events[1].blocks.push(copy);
    assert_repairs_to_sound(file);
}

#[test]
fn samples_behind_a_small_size_or_a_damaged_identifier_are_an_error_and_come_back() {
    for block in 0..8 {
        for (field, bytes) in [("size", 4_i32.to_le_bytes()), ("identifier[1]", [0; 4])] {
            let file = patched(&format!("events[0].blocks[{block}].{field}"), bytes);
            assert!(findings(file.clone()).iter().any(|finding| finding.starts_with("error")), "{block} {field}");
            assert_repairs_to_sound(file);
        }
    }
}

#[test]
fn an_impossible_date_is_a_warning() {
    assert_eq!(findings(patched("header.month", 13_i16.to_le_bytes())), ["warning[bad-value] header.year"]);
    assert_eq!(findings(patched("header.year", [0; 14])), [""; 0]);
}
