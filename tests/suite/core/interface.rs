//! What a user of the crate expects of its types.

use std::error::Error as _;
use std::io;

use labfmt::sdf::{self, Builder, Dataset};
use labfmt::{Axis, Calibration, Domain, Error, File, Format, InPlace, Trace, Units, Value};

use crate::support::{Sandbox, assert_close, numbers};

fn spectrum() -> sdf::File {
    let dataset = Dataset::power_spectrum().axis(0.0, 8.0).vector(&[2.0, 8.0]);
    Builder::new().title("Gearbox").dataset(dataset).build().unwrap()
}

#[test]
fn records_compare_with_text_iterate_and_come_back_from_the_enum() {
    let mut file = File::from(spectrum());
    file.set_value("measurement.overlap", 12.5).unwrap();
    assert_eq!(file.get("measurement.overlap").unwrap().value.as_f64(), Some(12.5));
    assert_eq!(file.get("common.title").unwrap().value.as_str(), Some("Gearbox"));
    assert!(labfmt::xmx::File::try_from(file.clone()).is_err());
    assert!(sdf::File::try_from(file).unwrap().measurement.title == "Gearbox");
}

#[test]
fn a_typed_edit_gets_the_copies_that_set_would_update() {
    let before = File::from(spectrum());
    let mut typed = spectrum();
    let mut by_path = File::from(spectrum());
    typed.measurement.center_frequency = Some(440.0);
    let mut typed = File::from(typed);
    assert_eq!(typed.update_copies(&before).unwrap().len(), 1);
    by_path.set_value("measurement.center_frequency", 440).unwrap();
    assert!(typed == by_path);
}

#[test]
fn errors_name_their_file_and_become_io_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("stub.dat", &spectrum().to_bytes().unwrap()[..20]);
    let error = File::read(sandbox.path("stub.dat")).unwrap_err();
    assert!(error.to_string().contains("stub.dat") && error.file().is_some() && error.offset().is_some(), "{error:?}");

    let error = File::read(sandbox.path("none.dat")).unwrap_err();
    assert!(error.source().is_some_and(|cause| cause.is::<io::Error>()));
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::NotFound);
}

#[test]
fn a_visitor_stops_with_an_error_of_its_own() {
    #[derive(Debug)]
    enum Stop {
        At(String),
        Failed,
    }
    impl From<Error> for Stop {
        fn from(_: Error) -> Self {
            Self::Failed
        }
    }
    let file = File::from(spectrum());
    let stop = |path| file.try_visit_fields(path, |field| Err(Stop::At(field.path)));
    assert!(matches!(stop(""), Err(Stop::At(path)) if path == "signature"));
    assert!(matches!(stop("nothing"), Err(Stop::Failed)));
}

#[test]
fn findings_and_values_serialize() {
    let bytes = spectrum().to_bytes().unwrap();
    let findings = serde_json::to_value(File::from_slice(&bytes[..bytes.len() - 1]).unwrap().check()).unwrap();
    assert_eq!((&findings[0]["code"], &findings[0]["severity"]), (&"truncated".into(), &"error".into()));
    assert_eq!(serde_json::to_string(&[Value::from(3), Value::from("3")]).unwrap(), r#"[3,"3"]"#);
}

#[test]
#[cfg(unix)]
fn a_file_that_is_shortened_while_open_gives_an_error_that_names_it() {
    use crate::support::assert_refused;

    let sandbox = Sandbox::new();
    let trace = Trace::new("a", Axis::linear(Domain::Time, 0.0, 1.0), &vec![1.0_f32; 3 << 20]);
    File::from_traces(Format::SiglentBin, &[trace], &Default::default()).unwrap().0.save(sandbox.path("long")).unwrap();
    let file = File::open(sandbox.path("long")).unwrap();
    std::fs::File::options().write(true).open(sandbox.path("long")).unwrap().set_len(1 << 20).unwrap();
    assert_refused(file.traces().next().unwrap().values::<f32>(), "long: it has been shortened");
    assert_refused(file.save(sandbox.path("copy")), "shortened");
    assert!(!sandbox.path("copy").exists());
}

#[test]
fn a_trace_does_not_keep_its_file_locked() {
    let sandbox = Sandbox::new();
    spectrum().save(sandbox.path("a.dat")).unwrap();
    let trace = InPlace::open(sandbox.path("a.dat")).unwrap().trace("d0.v0").unwrap();
    std::fs::File::open(sandbox.path("a.dat")).unwrap().try_lock().unwrap();
    assert_eq!(numbers(&trace), [2.0, 8.0]);
}

#[test]
fn codes_are_stored_exactly_where_a_format_has_them() {
    let codes = [0_u8, 1, 127, 128, 255];
    let volts = Calibration { centre: 128.0, gain: 0.04, offset: 0.0 };
    let given = Trace::from_codes("a", Axis::linear(Domain::Time, 0.0, 1e-3), &codes, volts);
    for &format in Format::ALL {
        let (file, _) = File::from_traces(format, std::slice::from_ref(&given), &Default::default()).unwrap();
        let stored = file.traces().next().unwrap();
        assert_close(&numbers(&stored), &numbers(&given), 1e-6, format.name());
        let steps = stored.codes().ok().map(|stored| Vec::from_iter(stored.iter().map(|code| code - stored[0])));
        let has_codes = [Format::Sdf, Format::SiglentBin, Format::SiglentSlg].contains(&format);
        if has_codes || steps.is_some() {
            assert_eq!(steps, Some(codes.map(i64::from).to_vec()), "{format}");
        }
    }
}

#[test]
fn dbm_is_into_50_ohms_unless_the_input_is_terminated() {
    let mut file = File::from(spectrum());
    for (impedance, used) in [(1e6, 50.0), (600.0, 600.0)] {
        file.set_value("channels[*].impedance", impedance).unwrap();
        let dbm = file.trace("d0.v0").unwrap().in_units(Units::Dbm).unwrap();
        // The first line is 2 V² peak.
        assert_close(&numbers(&dbm)[..1], &[10.0 * f64::log10(2.0 / used * 1000.0)], 1e-4, "dBm");
        assert!(dbm.notes.concat().contains(&format!("{used} ")) && dbm.notes.concat().contains("peak"), "{dbm:?}");
    }
}
