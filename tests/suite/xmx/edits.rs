use labfmt::xmx::{self, Take};
use labfmt::{File, ScrubOptions};

use super::{channels, patched, sound};

#[test]
fn a_calibration_field_says_that_it_changes_no_value() {
    let warnings = |field: &str| File::from(sound()).set([(format!("channels[0].{field}"), "11")]).unwrap().warnings;
    for field in ["slope", "offset", "range_index"] {
        assert!(warnings(field)[0].message.contains("engineering units already"), "{field}");
    }
    assert_eq!(warnings("sample_rate"), []);
}

#[test]
fn a_year_of_two_digits_keeps_its_form_while_it_can() {
    let mut file = File::from(patched("header.year", 1_i16.to_le_bytes()));
    for (shift, year, date) in [("-1h", "0", "2000-12-31 23:00:00"), ("-366d", "1999", "1999-12-31 23:00:00")] {
        file.shift_dates(shift.parse().unwrap()).unwrap();
        assert_eq!(["header.year", "common.date"].map(|path| file.get(path).unwrap().value.to_string()), [year, date]);
    }
}

#[test]
fn a_scrub_names_the_voice_track_and_can_erase_it() {
    let take = Take::new().samples(0, &[1.0]).voice(b"hello".to_vec());
    let mut file = channels(1).microphone(8000.0).event(take).build().unwrap();
    file.trailing = b"junk".to_vec().into();
    let mut file = File::from(file);
    let parts = |file: &File| {
        let file = xmx::File::parse(file.to_bytes().unwrap()).unwrap();
        [file.events[0].voice(), file.trailing].map(|bytes| bytes.to_bytes().to_vec())
    };
    assert!(file.scrub(&ScrubOptions::default()).unwrap().concat().contains("events[0].blocks[1].samples"));
    assert_eq!(parts(&file), [b"hello".to_vec(), vec![0; 4]]);
    let mut options = ScrubOptions::default();
    options.drop_opaque = true;
    file.scrub(&options).unwrap();
    assert_eq!(parts(&file), [vec![0; 5], vec![0; 4]]);
}
