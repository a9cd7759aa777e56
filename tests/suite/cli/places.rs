//! Editing points and directions, and single scans.

use labfmt::sdf::{Application, Builder, Dataset};
use labfmt::{Axis, Domain, File, Format, Kind, Noted, Trace, sdd, star};

use crate::support::{Sandbox, assert_refused};

fn text(file: &File, path: &str) -> String {
    file.get(path).unwrap().value.to_string()
}

#[test]
fn the_common_locations_are_those_of_the_traces() {
    let mut response = Trace::new("t", Axis::linear(Domain::Frequency, 0.0, 1.0), &[1.0, 2.0]);
    response.kind = Kind::FrequencyResponse;
    for format in [Format::Sdf, Format::Star] {
        let mut file = File::build(format, &[response.clone()], &Default::default()).unwrap().value;
        file.set([("common.response", "7-Y"), ("common.reference", "12TX")]).unwrap();
        let trace = file.traces().next().unwrap();
        let found = [trace.response, trace.reference].map(|sensor| sensor.unwrap().location.to_string());
        assert_eq!(found, ["7-Y", "12U"]);
        assert_eq!(found, ["common.response", "common.reference"].map(|path| text(&file, path)));
        assert_refused(file.set([("common.response", "up")]), "common.response");
    }

    let waveforms = ["a", "b"].map(|id| Trace::new(id, Axis::linear(Domain::Time, 0.0, 1.0), &[1.0, 2.0]));
    let mut file = File::build(Format::Xmx, &waveforms, &Default::default()).unwrap().value;
    file.set([("common.response", "7Y"), ("channels[1].common.response", "8Z")]).unwrap();
    assert_eq!(Vec::from_iter(file.traces().map(|trace| trace.response.unwrap().location.to_string())), ["7Y", "8Z"]);
    assert_refused(file.set([("common.response", "7-Y")]), "only the directions X, Y and Z");
    assert_refused(file.get("common.reference"), "no such field");
}

#[test]
fn a_response_given_to_convert_changes_no_other_field() {
    let sandbox = Sandbox::new();
    let results = Dataset::frequency_response().vector(&[1.0, 2.0]).vector(&[3.0, 4.0]);
    let file = File::from(Builder::new().application(Application::HP35670A).dataset(results).build().unwrap());
    file.save(sandbox.path("in.dat")).unwrap();
    assert_eq!(sandbox.expect(0, "convert in.dat --response 5-Z,6X -o out.dat").err, "");
    let mut expected = file;
    let edits = [("0.point", "5"), ("0.direction", "-z"), ("1.point", "6"), ("1.direction", "x")];
    expected.set(edits.map(|(field, value)| (format!("channels.{field}"), value))).unwrap();
    assert!(sandbox.read("out.dat") == expected.to_bytes().unwrap());

    // They share their reference's channel, so two references need other headers.
    assert!(sandbox.expect(0, "convert in.dat --reference 1X,2X -o two.dat").err.contains("shares a channel"));
    let two = File::read(sandbox.path("two.dat")).unwrap();
    assert_eq!(Vec::from_iter(two.traces().map(|trace| trace.reference.unwrap().location.point)), [1, 2]);
}

#[test]
fn a_star_file_that_outgrows_its_name_has_a_finding() {
    let sandbox = Sandbox::new();
    let built = star::Builder::frequency_response("55X".parse().unwrap(), "3Z".parse().unwrap()).lines(&[1.0]).build();
    built.unwrap().save(sandbox.path("055X003Z.FRF")).unwrap();
    assert!(!sandbox.expect(0, "set 055X003Z.FRF common.response=7Z -o 055X007Z.FRF").err.contains("misnamed"));
    assert!(sandbox.expect(0, "set 055X003Z.FRF common.response=7Z -i").err.contains("misnamed"));
    let found = sandbox.expect(1, "check --strict 055X003Z.FRF 055X007Z.FRF").out;
    assert!(found.starts_with("055X003Z.FRF: warning[misnamed]") && found.lines().count() == 1, "{found}");

    for spelling in ["m/s^2", "m/s²", "metres-per-second-squared"] {
        sandbox.expect(0, &format!("set 055X007Z.FRF channels.1.unit={spelling} -f -o spelt.frf"));
        assert_eq!(sandbox.expect(0, "get spelt.frf channels.1.unit").out, "metres-per-second-squared\n");
    }
}

fn night() -> sdd::File {
    let scan = |(scan, source)| {
        let builder = sdd::ScanBuilder::line(sdd::Mode::PS).number(sdd::ScanNumber { scan, feed: 1 });
        builder.title(source).axis(1e9, 1e6).values(&[1.0, 2.0]).build().unwrap()
    };
    [(7, "W51"), (8, "ORIONA"), (9, "W51")]
        .map(scan)
        .into_iter()
        .fold(sdd::Builder::new(), sdd::Builder::scan)
        .build()
        .unwrap()
}

fn each(file: &File, word: &str) -> Vec<String> {
    Vec::from_iter(file.fields(&format!("slot*.{word}")).unwrap().iter().map(|field| field.value.to_string()))
}

#[test]
fn with_scans_only_those_that_match_are_changed() {
    let sandbox = Sandbox::new();
    night().save(sandbox.path("night.sdd")).unwrap();
    let set = |arguments: &str| {
        let said = sandbox.expect(0, &format!("set night.sdd {arguments} -f -o out.sdd")).err;
        let file = File::read(sandbox.path("out.sdd")).unwrap();
        assert_eq!(file.check(), []);
        (file, said)
    };
    for arguments in [
        "OBJECT=W51M --where OBJECT=W51",
        "slot*.OBJECT=W51M --where slot*.OBJECT=W51",
        "common.title=W51M --where SCAN!=8.01",
    ] {
        assert_eq!(each(&set(&format!("--scans {arguments}")).0, "OBJECT"), ["W51M", "ORIONA", "W51M"], "{arguments}");
    }
    assert_eq!(each(&set("--scans --shift-dates 1h --where OBJECT=ORIONA").0, "UT"), ["0.0", "1.0", "0.0"]);

    let (file, said) = set("slot*.OBJECT=W51M --where slot*.OBJECT=W51");
    assert_eq!(each(&file, "OBJECT"), ["W51M"; 3]);
    assert!(said.contains("do not match are changed too: slot2; --scans"), "{said}");
    assert!(!set("slot1.OBJECT=W51M --where slot*.OBJECT=W51").1.contains("do not match"));
    assert!(sandbox.expect(2, "set night.sdd --scans OBJCT=W51M --dry-run").err.contains("object"));
}

#[test]
fn a_new_sdd_scan_has_its_own_number_and_bandwidth() {
    let file = File::from(night());
    let longer = Trace::new("new", Axis::linear(Domain::Frequency, 1e9, 1e6), &[1.0; 5]);
    let file = file.with_trace(&longer).unwrap().value;
    let file = file.with_trace(&file.trace("slot1").unwrap()).unwrap().value;
    assert_eq!(each(&file, "SCAN"), ["7.01", "8.01", "9.01", "10.01", "11.01"]);

    let file = file.with_trace_replaced("slot2", &longer).unwrap().value;
    assert_eq!((each(&file, "BW")[..2].join(" "), file.check()), ("2.0 5.0".into(), vec![]));
}

#[test]
fn a_built_sdd_class_is_blank_in_the_form_that_a_field_gives_it() {
    let spectrum = Trace::new("new", Axis::linear(Domain::Frequency, 1e9, 1e6), &[1.0; 5]);
    let built = || File::build(Format::Sdd, std::slice::from_ref(&spectrum), &Default::default()).unwrap();
    let fields = [("CL11TYPE", "PROTOHHT"), ("TAUS", "0.25"), ("TELESCOP", "NRAO 12M")];
    let Noted { value: file, .. } = built().with_fields(fields).unwrap();
    assert_eq!(["LINENAME", "TATMS", "TAUS", "SYNFREQ"].map(|word| text(&file, word)), ["", "inf", "0.25", "inf"]);
    assert_eq!(file.check(), []);

    for fields in [[("CL11TYPE", "PROTO12M"), ("TELESCOP", "NRAO 43M")], [("CL11TYPE", "OTHER"), ("TELESCOP", "X")]] {
        let file = built().with_fields(fields).unwrap().value;
        let words = [file.fields("slot1.phases").unwrap(), file.fields("slot1.telescope").unwrap()].concat();
        let is_blank = |shown: String| ["", "inf"].contains(&&*shown) || shown.starts_with('<');
        assert!(words.iter().all(|word| is_blank(word.value.to_string())), "{words:?}");
        assert_eq!(file.check(), []);
    }
}
