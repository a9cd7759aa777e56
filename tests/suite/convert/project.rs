use labfmt::convert::{Names, to_star_project};
use labfmt::star::{File, Side};
use labfmt::{Kind, Trace};

use super::{assert_noted, frf, sensor, timed, waterfall};
use crate::support::{assert_refused, numbers};

fn project(traces: &[Trace]) -> (Vec<String>, Vec<File>, Vec<String>) {
    let (files, notes) = to_star_project(traces, &Default::default()).unwrap();
    assert!(files.iter().all(|(_, file)| file.check().is_empty()));
    let (names, files) = files.into_iter().unzip();
    (names, files, notes)
}

#[test]
fn frfs_keep_their_locations_units_and_date() {
    let traces = [frf("a", "3-Z", "55X"), frf("b", "999Tx", "55X")];
    let (names, files, notes) = project(&traces);
    assert_eq!((names, notes), (vec!["055X003Z.FRF".to_owned(), "055X999U.FRF".to_owned()], Vec::new()));
    let facts = |t: &Trace| {
        (t.response.clone(), t.reference.clone(), t.unit.clone(), t.date, t.label.clone(), t.x(2), numbers(t))
    };
    assert_eq!(facts(&files[0].trace("data").unwrap()), facts(&traces[0]));
    assert_refused(to_star_project(&[waterfall()], &Default::default()), "choose a scan");
}

#[test]
fn no_two_traces_get_one_name() {
    let (names, _, notes) = project(&[timed("001X", 1.0, &[1.0]), frf("a", "3X", "1Z"), frf("b", "3-X", "1Z"), {
        let mut located = timed("c", 1.0, &[1.0]);
        located.response = sensor("1X", "g");
        located
    }]);
    assert_eq!(names, ["001X_2.TIM", "001Z003X.FRF", "001Z003X_2.FRF", "001X.TIM"]);
    assert_noted(&notes, "a (3X/1Z) and b (3-X/1Z) would both be 001Z003X.FRF");
    assert_noted(&notes, "001X: named by its id");
}

#[test]
fn the_auto_spectra_of_a_driving_point_are_sides_a_and_b() {
    let power = |unit: &str| {
        let mut trace = waterfall().scan(0).unwrap();
        trace.kind = Kind::PowerSpectrum;
        trace.response = sensor("7Z", unit);
        trace
    };
    let (names, files, _) = project(&[power("g"), power("N")]);
    assert_eq!((names, files[0].name().side), (vec!["007ZB.APS".to_owned(), "007ZA.APS".to_owned()], Side::B));
    assert_eq!(files[0].trace("data").unwrap().response, sensor("7Z", "g"));
    assert_eq!(project(&[power("g"), power("g")]).0, ["007ZA.APS", "007ZA_2.APS"]);
}

#[test]
fn names_are_safe_on_every_system() {
    let mut names = Names::default();
    let given = ["a/b\\c:d", "", "nul.txt", "-rf", "A_B_C_D", "a_b_c_d_2", "é\n"].map(|text| names.claim(text));
    assert_eq!(given, ["a_b_c_d", "_", "_nul.txt", "_rf", "A_B_C_D_2", "a_b_c_d_2_2", "é_"]);
    assert_eq!(names.claim(&"é".repeat(300)).len(), 200);
}
