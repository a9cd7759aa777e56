//! Counts that do not fit the lines.

use labfmt::star::{Builder, DataType, File, Flag, Zoom};

use crate::support::{assert_refused, findings};

/// The last line is no extreme, so the min/max fields cannot tell whether it belongs.
fn spectrum() -> Builder {
    Builder::new(DataType::AUTO_SPECTRUM).axis(400.0, 0.001).lines(&[1.0, 9.0, 4.0, 5.0])
}

fn counting(file: &File, count: i16, tail: &[u8]) -> File {
    let mut bytes = [&file.to_bytes().unwrap(), tail].concat();
    bytes[20..22].copy_from_slice(&count.to_le_bytes());
    File::parse(bytes).unwrap()
}

#[test]
fn a_wrong_count_is_an_error_and_repair_keeps_every_line() {
    let even = spectrum().build().unwrap();
    let bands = spectrum().octaves(Zoom::THIRD_OCTAVE).build().unwrap();
    let mut one_step_on = even.clone();
    let mut no_extremes = even.clone();
    one_step_on.axis.end = 400.004;
    no_extremes.measurement.extremes_defined = Flag::NO;
    for (index, sound) in [even, bands, one_step_on, no_extremes].iter().enumerate() {
        for count in [-1, 0, 1, 3, 5, i16::MAX].into_iter().filter(|&count| (index, count) != (2, 5)) {
            let mut file = counting(sound, count, &[]);
            assert!(findings(file.clone()).iter().any(|it| it.starts_with("error")), "file {index}, count {count}");
            file.repair().unwrap();
            assert_eq!(&file, sound, "file {index}, count {count}");
        }
    }
}

#[test]
fn padding_that_could_pass_for_lines_is_not_taken_for_them() {
    let mut sound = spectrum().lines(&[0.0, 9.0, 4.0, 5.0]).build().unwrap();
    for end in [400.003, 400.004] {
        sound.axis.end = end;
        let mut file = counting(&sound, 4, &[0; 64]);
        assert_eq!(findings(file.clone()), ["warning[trailing-bytes] trailing"]);
        file.repair().unwrap();
        assert_eq!(file, sound);
    }
}

#[test]
fn two_readings_are_refused_with_a_command_for_each_that_works() {
    let mut unbounded = spectrum().build().unwrap();
    unbounded.axis.end = 0.0;
    let file = labfmt::File::from(counting(&unbounded, 3, &[]));
    let refusal = file.clone().repair().unwrap_err().to_string();
    let lines = |command: &str| {
        let mut edited = file.clone();
        edited.set(command.split(' ').filter_map(|word| word.split_once('='))).unwrap();
        edited.repair().unwrap();
        edited.trace("data").unwrap().len()
    };
    assert_eq!(refusal.lines().skip(1).map(lines).collect::<Vec<_>>(), [4, 3]);
}

#[test]
fn real_samples_without_imaginary_parts_are_not_repaired_into_pairs() {
    let mut bytes = spectrum().build().unwrap().to_bytes().unwrap();
    bytes.truncate(652);
    bytes.extend([1.0_f32, 9.0, 4.0, 5.0].map(f32::to_le_bytes).as_flattened());
    assert_refused(File::parse(bytes).unwrap().repair(), "without imaginary parts");
}
