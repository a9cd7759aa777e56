use labfmt::sdf::{Builder, Channel, Dataset, File, Revision, ScanOrder};

use crate::support::{assert_refused, findings, numbers};

fn waterfall(order: ScanOrder, scans: usize) -> Builder {
    let values = |first: usize| (first..first + 2 * scans).map(|value| value as f64).collect::<Vec<_>>();
    Builder::new()
        .scan_order(order)
        .scan_values("rpm", &values(0)[..scans])
        .unique(1500, vec![1, 2, 3, 4])
        .dataset(Dataset::power_spectrum().scans(scans).vector(&values(10)).vector(&values(20)))
        .dataset(Dataset::time().vector(&[7.0]))
        .dataset(Dataset::power_spectrum().scans(scans).vector(&values(30)))
}

#[test]
fn appending_a_scan_gives_the_file_that_a_builder_would() {
    for order in [ScanOrder::SCAN, ScanOrder::DEPTH] {
        let mut file = waterfall(order, 2).scan_variable("t", "s", &[0.0, 1.0]).build().unwrap();
        assert_refused(file.append_scan(&[2.0], &[0.0; 6]), "each scan has 2");
        assert_refused(file.append_scan(&[2.0, 5.0], &[0.0; 5]), "expected 6 numbers");
        file.append_scan(&[2.0, 5.0], &[14.0, 15.0, 24.0, 25.0, 34.0, 35.0]).unwrap();
        assert_eq!(file, waterfall(order, 3).scan_variable("t", "s", &[0.0, 1.0, 5.0]).build().unwrap());
    }
}

#[test]
fn a_stored_scan_that_is_not_yet_valid_is_used_first() {
    let whole = waterfall(ScanOrder::SCAN, 3).build().unwrap();
    let mut file = whole.clone();
    file.replace_vector(2, 0, 2, &[0.0, 0.0]).unwrap();
    file.scan.as_mut().unwrap().last_valid_index = 1;
    file.append_scan(&[2.0], &[14.0, 15.0, 24.0, 25.0, 34.0, 35.0]).unwrap();
    assert_eq!(file, whole);
}

#[test]
fn the_32768th_scan_needs_revision_3() {
    let full = |revision| {
        Builder::new().revision(revision).dataset(Dataset::time().scans(32_767).vector(&[0.0; 32_767])).build().unwrap()
    };
    assert_refused(full(Revision::Two).append_scan(&[0.0], &[1.0]), "only revision 3");
    let mut file = full(Revision::Three);
    file.append_scan(&[5.0], &[1.0]).unwrap();
    let last = File::parse(file.to_bytes().unwrap()).unwrap().trace("d0.v0").unwrap().scan(32_767).unwrap();
    assert_eq!((numbers(&last), last.scan_axis.unwrap().value(0), file.check()), (vec![1.0], 5.0, vec![]));
}

#[test]
fn replacing_a_vector_moves_what_follows() {
    let mut file = waterfall(ScanOrder::DEPTH, 2).build().unwrap();
    file.replace_vector(0, 1, 1, &[-1.0, -2.0]).unwrap();
    file.replace_vector(1, 0, 0, &[1.0, 2.0, 3.0]).unwrap();
    let file = File::parse(file.to_bytes().unwrap()).unwrap();
    let found: Vec<_> = file.traces().map(|trace| numbers(&trace)).skip(1).collect();
    assert_eq!(found, [vec![20.0, 21.0, -1.0, -2.0], vec![1.0, 2.0, 3.0], vec![30.0, 31.0, 32.0, 33.0]]);
    assert_eq!((file.unique[0].body.len(), file.check()), (4, vec![]));
    assert_refused(file.clone().replace_vector(0, 0, 0, &[1.0]), "expected 2 numbers");
    assert_refused(file.clone().replace_vector(0, 0, 2, &[1.0]), "no d0.v0 in scan 2");
}

#[test]
fn a_comment_comes_and_goes_without_a_trace() {
    let original = waterfall(ScanOrder::SCAN, 2).chain(waterfall(ScanOrder::SCAN, 1).build().unwrap()).build().unwrap();
    let mut file = original.clone();
    file.add_comment("Prüfstand").unwrap();
    assert_eq!(
        (file.header.comment_offset, file.header.y_offset),
        (Some(original.header.y_offset), original.header.y_offset + 34)
    );
    let mut file = File::parse(file.to_bytes().unwrap()).unwrap();
    assert_eq!((file.remove_comment(0).unwrap().text.to_string().as_str(), &file), ("Prüfstand", &original));
    assert_refused(file.remove_comment(0), "no comment 0");
}

#[test]
fn setting_a_new_field_updates_its_old_copy_and_stands_for_it_in_old_revisions() {
    let built = |revision| {
        labfmt::File::from(
            Builder::new().revision(revision).dataset(Dataset::time().vector(&[1.0, 2.0])).build().unwrap(),
        )
    };
    let paths = |revision| {
        let edit = built(revision).set([("data.0.x_step", "0.1")]).unwrap();
        edit.changes
            .into_iter()
            .map(|change| format!("{} {} {}", change.path, change.new, change.derived))
            .collect::<Vec<_>>()
    };
    assert_eq!(paths(Revision::Three), ["data[0].x_step 0.1 false", "data[0].x_step_old 0.1 true"]);
    assert_eq!(paths(Revision::One), ["data[0].x_step_old 0.1 false"]);
    assert_refused(built(Revision::One).set([("channels[0].scale", "2")]), "does not have the field");
}

#[test]
fn counts_and_offsets_that_would_break_the_file_are_refused() {
    let mut file = labfmt::File::from(waterfall(ScanOrder::SCAN, 2).build().unwrap());
    for edit in [
        ("header.data_count", "2"),
        ("header.data_count", "4"),
        ("header.y_offset", "12"),
        ("header.next_file_offset", "300"),
        ("data[0].points", "3"),
        ("data[0].rows", "1"),
        ("data[0].y_type", "short"),
        ("data[0].record_size", "134"),
        ("scan.scans", "1"),
        ("vectors[0].channels[0]", "5"),
    ] {
        assert_refused(file.set([edit]), "would break the file");
    }
}

#[test]
fn headers_that_traces_need_cannot_be_removed_by_hand() {
    type Removal = fn(&mut File);
    let removals: [(Removal, &str); 7] = [
        (|file| file.data.clear(), "data: without them no trace"),
        (|file| file.data.truncate(2), "describe"),
        (|file| file.vectors.clear(), "no value is corrected"),
        (|file| file.vectors.truncate(1), "vector header, number 1, is missing"),
        (|file| file.channels.clear(), "channel header, number 0, is missing"),
        (|file| file.scan = None, "describe"),
        (|file| file.y = None, "y: without them no trace"),
    ];
    for (remove, words) in removals {
        let mut file = waterfall(ScanOrder::SCAN, 2).build().unwrap();
        remove(&mut file);
        let before = file.clone();
        assert_refused(file.update_layout(), words);
        assert_eq!(file, before);
    }
}

#[test]
fn an_impossible_date_or_time_is_a_warning_at_its_field() {
    for (path, stamp) in [("month_day", "1345"), ("month_day", "230"), ("hour_minute", "1260"), ("year", "-3")] {
        let mut file = labfmt::File::from(waterfall(ScanOrder::SCAN, 2).build().unwrap());
        file.set([(format!("header.{path}"), stamp)]).unwrap();
        assert_eq!(findings(file), [format!("warning[bad-value] header.{path}")]);
    }
    let mut unset = waterfall(ScanOrder::SCAN, 2).build().unwrap();
    unset.header.year = 0;
    unset.header.month_day = 0;
    assert_eq!(unset.check(), []);
}

#[test]
fn a_field_that_no_trace_depends_on_names_what_to_set_instead() {
    let advice = |edits: &str| {
        let spectrum = Dataset::power_spectrum().vector(&[1.0, 2.0]);
        let builder = Builder::new().channel(Channel::new("a").unwrap()).channel(Channel::new("idle").unwrap());
        let mut file = labfmt::File::from(builder.dataset(spectrum).build().unwrap());
        let edit = file.set(edits.split(' ').filter_map(|edit| edit.split_once('='))).unwrap();
        edit.warnings.iter().map(ToString::to_string).collect::<String>()
    };
    for (edits, words) in [
        ("channels.0.range=10", "channels[0].sensitivity"),
        ("channels.0.scale=2", "only integer data"),
        ("channels.0.delay=1", "data[*].x_start"),
        ("channels.0.window.wide_band_factor=2", "wide-band"),
        ("channels.0.window.kind=flat-top", "window.bandwidth"),
        ("channels.1.sensitivity=2", "no vector uses"),
        ("channels.0.unit.label=g", "channels[0].unit.factor=9.80665"),
        ("channels.0.unit.label=mV", "old unit"),
        ("channels.0.unit.factor=1000", "does not fit"),
        ("data.0.x_unit.label=rpm", "data[0].x_unit.factor"),
        ("data.0.y_unit.label=Pa", "y_unit_valid"),
        ("data.0.x_step_old=2", "`data[0].x_step`"),
        ("measurement.span=100", "x_step"),
    ] {
        assert!(advice(edits).contains(words), "{edits}: {:?}", advice(edits));
    }
    let whole_unit =
        "channels.0.unit.label=N channels.0.unit.length=2 channels.0.unit.time=-4 channels.0.unit.current=0";
    for edits in ["channels.0.sensitivity=2", "channels.0.window.narrow_band_factor=2", "data.0.x_step=2", whole_unit] {
        assert_eq!(advice(edits), "", "{edits}");
    }
}
