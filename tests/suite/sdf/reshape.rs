//! Extracting, cropping, merging and refilling, with the headers kept.

use labfmt::generate::Generator;
use labfmt::sdf::{self, Builder, Dataset, Revision, Scope};
use labfmt::{Axis, Difference, Domain, Excerpt, File, Format, Trace};

use crate::support::{assert_close, assert_refused, corpus, findings, numbers, setting};

fn excerpt(change: impl FnOnce(&mut Excerpt)) -> Excerpt {
    let mut excerpt = Excerpt::default();
    change(&mut excerpt);
    excerpt
}

fn extracted(file: &File, change: impl FnOnce(&mut Excerpt)) -> File {
    let (part, _) = file.extract(&excerpt(change), &Default::default()).unwrap();
    File::parse(part.to_bytes().unwrap()).unwrap()
}

fn typed(file: &File) -> &sdf::File {
    let File::Sdf(file) = file else { panic!("it is {}", file.format()) };
    file
}

#[track_caller]
fn assert_same(found: &Trace, wanted: &Trace, what: &str) {
    let x = |trace: &Trace| (0..trace.len()).map(|index| trace.x(index)).collect::<Vec<_>>();
    let facts = |trace: &Trace| (trace.unit.clone(), trace.label.clone(), trace.response.clone(), numbers(trace));
    assert_eq!(facts(found), facts(wanted), "{what}");
    let largest = x(wanted).into_iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    assert_close(&x(found), &x(wanted), largest * 1e-7, what);
}

/// Takes each trace out alone, without its first point, and without its first scan, and gives it its own values.
fn assert_reshapes(file: &File, name: &str) {
    let before = findings(file.clone());
    for trace in file.traces() {
        let what = format!("{name} {}", trace.id);
        let joined = trace.joined();
        let mut cases = vec![(excerpt(|_| ()), trace.clone())];
        if joined.points() > 2 {
            let range = joined.x(1)..=f64::INFINITY;
            cases.push((excerpt(|it| it.x_range = Some(range.clone())), trace.points_in(range).unwrap()));
        }
        if trace.scans() > 1 {
            cases.push((excerpt(|it| it.scans = Some(1..=usize::MAX)), trace.scans_in(1..).unwrap()));
        }
        for (mut excerpt, wanted) in cases {
            excerpt.ids = vec![trace.id.clone()];
            let (part, _) =
                file.extract(&excerpt, &Default::default()).unwrap_or_else(|error| panic!("{what}: {error}"));
            let found = part.trace("d0.v0").unwrap();
            assert_same(&found, &wanted, &what);
            assert!(findings(part).iter().all(|finding| before.contains(finding)), "{what}: {excerpt:?}");
            if let Some(axis) = wanted.scan_axis.filter(|_| !trace.continuous) {
                assert!(axis.matches(found.scan_axis.as_ref().unwrap(), found.scans()), "{what}: scan values");
            }
        }
    }
    let (same, _) = file.with_values(&file.traces().collect::<Vec<_>>(), &Default::default()).unwrap();
    same.diff(file, |difference| {
        let is_header = matches!(&difference, Difference::Field { path, .. } if !path.ends_with("y.values"));
        assert!(!is_header, "{name}: {difference:?}");
        Ok::<(), labfmt::Error>(())
    })
    .unwrap();
    for (found, given) in same.traces().zip(file.traces()) {
        let peak = numbers(&given).into_iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        assert_close(&numbers(&found), &numbers(&given), peak * 1e-6, name);
    }
}

#[test]
fn every_trace_of_a_random_file_survives_each_kind_of_reshaping() {
    let generator = Generator::new(Format::Sdf, 3).varied();
    let files: Vec<File> =
        (0..setting("LABFMT_CASES", 48)).map(|it| generator.generate(it.into()).unwrap().file).collect();
    let mut merges = 0;
    for (index, pair) in files.windows(2).enumerate() {
        assert_reshapes(&pair[0], &format!("file {index}"));
        let Ok((both, _)) = File::merged(pair, &Excerpt::default(), &Default::default()) else { continue };
        assert_eq!((both.check(), both.traces().count()), (vec![], pair.iter().flat_map(File::traces).count()));
        for (found, wanted) in both.traces().zip(pair.iter().flat_map(File::traces)) {
            assert_same(&found, &wanted, &format!("files from {index}, {}", found.id));
        }
        merges += 1;
    }
    assert!(merges * 4 >= files.len(), "only {merges} pairs could be merged");
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn every_trace_of_a_corpus_file_survives_each_kind_of_reshaping() {
    let paths = ["sdf", "sdf/made"].into_iter().flat_map(|folder| std::fs::read_dir(corpus(folder)).unwrap());
    let files: Vec<_> =
        paths.filter_map(|entry| Some((File::read(entry.as_ref().ok()?.path()).ok()?, entry.ok()?))).collect();
    assert!(files.len() >= 9);
    for (file, entry) in files {
        assert_reshapes(&file, &entry.file_name().to_string_lossy());
        let last = extracted(&file, |it| it.ids = file.traces().last().into_iter().map(|trace| trace.id).collect());
        assert_eq!(typed(&last).unique, typed(&file).unique);
    }
}

fn responses() -> File {
    let grid = (0..4).fold(Dataset::frequency_response().axis(0.0, 2.0).columns(2), |dataset, vector| {
        dataset.vector(&[f64::from(vector); 6])
    });
    let builder = Builder::new().valid_lines(1..5).unique(1500, vec![1, 2]).comment("first").comment("second");
    let mut file = builder.dataset(Dataset::time().vector(&[7.0])).dataset(grid).build().unwrap();
    for (index, comment) in (0..).zip(&mut file.comments) {
        comment.scope = Scope::DATA;
        comment.scope_index = index;
    }
    file.into()
}

#[test]
fn a_row_of_a_grid_keeps_its_channels_and_its_comment() {
    let row = extracted(&responses(), |it| it.ids = vec!["d1.v1".to_owned(), "d1.v3".to_owned()]);
    let file = typed(&row);
    let channels: Vec<_> = file.vectors.iter().map(|vector| vector.channels).collect();
    assert_eq!((file.data[0].rows, file.data[0].columns, channels), (1, 2, vec![[1, 2], [1, 3]]));
    let comments: Vec<_> = file.comments.iter().map(|it| (it.text.to_string(), it.scope_index)).collect();
    assert_eq!((comments, file.unique.len()), (vec![("second".to_owned(), 0)], 1));
}

#[test]
fn a_crop_keeps_the_same_lines_valid() {
    let shown = extracted(&responses(), |it| it.x_range = Some(4.0..=10.0)).trace("d0.v0").unwrap().cropped();
    assert_eq!((shown.x(0), shown.len()), (4.0, 3));
}

#[test]
fn a_trace_comes_and_goes_and_can_change_its_length() {
    let original = responses();
    let new = Trace::new("t", Axis::linear(Domain::Time, 0.0, 0.5), &[1.0_f32, 2.0, 3.0]);
    let mut file = original.clone();
    file.add_trace(&new).unwrap();
    assert_eq!(numbers(&file.trace("d2.v0").unwrap()), [1.0, 2.0, 3.0]);
    file.remove_trace("d2.v0").unwrap();
    assert_eq!(file, original);
    file.replace_trace("d0.v0", &new).unwrap();
    assert_eq!((numbers(&file.trace("d0.v0").unwrap()), file.check()), (vec![1.0, 2.0, 3.0], vec![]));
    assert_same(&file.trace("d1.v3").unwrap(), &original.trace("d1.v3").unwrap(), "the others");
}

#[test]
fn a_longer_capture_keeps_its_scale_and_the_length_of_its_scans() {
    let capture = Dataset::capture(4.0).full_scale(32_767.0).scans(2).vector(&[0.0; 4]);
    let mut file = File::from(Builder::new().dataset(capture).build().unwrap());
    file.replace_trace("d0.v0", &Trace::new("t", Axis::linear(Domain::Time, 0.0, 0.25), &[5.0; 8])).unwrap();
    assert_eq!(file.trace("d0.v0").unwrap().codes().unwrap(), [5; 8]);
    assert_eq!((typed(&file).scan.as_ref().unwrap().numbers(), file.check()), (vec![0.0, 0.5, 1.0, 1.5], vec![]));
}

#[test]
fn a_crop_too_long_for_one_scan_of_revision_2_takes_several() {
    let capture = Dataset::capture(1.0).scans(4).vector(&(0..40_000).map(f64::from).collect::<Vec<_>>());
    assert_reshapes(&Builder::new().revision(Revision::Two).dataset(capture).build().unwrap().into(), "capture");
}

#[test]
fn waterfalls_with_other_scans_are_chained_where_the_revision_can() {
    let merged = |revision| {
        let waterfall =
            |scans| Builder::new().revision(revision).dataset(Dataset::power_spectrum().scans(scans).vector(&[1.0; 6]));
        let files = [2, 2, 3].map(|scans| File::from(waterfall(scans).build().unwrap()));
        File::merged(&files, &Excerpt::default(), &Default::default())
    };
    let ids: Vec<String> = merged(Revision::Three).unwrap().0.traces().map(|trace| trace.id).collect();
    assert_eq!(ids, ["d0.v0", "d1.v0", "f1.d0.v0"]);
    assert_refused(merged(Revision::Two), "only revision 3 can chain");
}
