//! Cropping and refilling, with the headers kept.

use labfmt::star::{Builder, DataType, Window, Zoom};
use labfmt::{Axis, Difference, Domain, Excerpt, File, Trace};

use crate::support::{assert_refused, numbers};

fn spectrum() -> Builder {
    Builder::new(DataType::AUTO_SPECTRUM).window(Window::HANNING).axis(2.0, 2.0).lines(&[9.0, 2.0, 3.0, 1.0])
}

fn changed(before: &File, after: &File) -> Vec<String> {
    let mut paths = Vec::new();
    let listed = before.diff(after, |difference| {
        if let Difference::Field { path, .. } = difference {
            paths.push(path.trim_start_matches("measurement.").to_owned());
        }
        Ok::<(), labfmt::Error>(())
    });
    listed.unwrap();
    paths
}

#[test]
fn a_crop_keeps_each_line_at_its_x_on_both_kinds_of_axis() {
    let mut excerpt = Excerpt::default();
    excerpt.x_range = Some(4.0..=8.0);
    for (builder, lines) in [(spectrum(), &[2.0, 3.0, 1.0][..]), (spectrum().octaves(Zoom::OCTAVE), &[2.0, 3.0])] {
        let (part, notes) = File::from(builder.build().unwrap()).extract(&excerpt, &Default::default()).unwrap();
        let shown = part.trace("data").unwrap().cropped();
        assert_eq!((shown.x(0), numbers(&shown), part.check(), notes), (4.0, lines.to_vec(), vec![], vec![]));
    }
}

#[test]
fn new_lines_change_only_what_derives_from_them() {
    let file = File::from(spectrum().build().unwrap());
    let with = |lines: &[f32]| {
        let given = Trace::new("t", Axis::linear(Domain::Frequency, 2.0, 2.0), lines);
        changed(&file, &file.with_values(&[given], &Default::default()).unwrap().0)
    };
    assert_eq!(with(&[9.0, 2.0, 3.0, 0.5]), ["min_real", "data"]);
    assert_eq!(with(&[9.0, 1.0]), ["line_count", "axis.end", "data"]);
    assert_refused(file.clone().add_trace(&file.trace("data").unwrap()), "holds one trace");
}
