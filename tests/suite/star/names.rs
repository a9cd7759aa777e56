use labfmt::star::{self, Builder, DataType, Digits, Name};

use crate::support::{Sandbox, assert_refused};

#[test]
fn names_survive_in_both_widths() {
    let narrow = ["003ZB.APS", "055XA.APS", "055X003Z.CPS", "055X003Z.COH", "999W.F4", "MICPAIR3.CAL", "001R002T.IRF"];
    for (digits, names) in [(Digits::Three, &narrow[..]), (Digits::Four, &["0055X3000U.FRF", "0012Y.TIM"])] {
        for name in names {
            assert_eq!(name.to_lowercase().parse::<Name>().unwrap().format(digits).unwrap(), *name);
        }
    }
}

#[test]
fn other_names_are_refused() {
    for name in [
        "55X.TIM",
        "055X.FRF",
        "055X003Z.TIM",
        "000X.TIM",
        "3001X.TIM",
        "055Q.TIM",
        "055XA.TIM",
        "MICPAIR4.CAL",
        "055é.TIM",
        "",
    ] {
        assert_refused(name.parse::<Name>(), "not a STAR name");
    }
}

#[test]
fn a_name_widens_for_its_points_and_drops_their_signs() {
    let file =
        Builder::frequency_response("5-X".parse().unwrap(), "1200Z".parse().unwrap()).lines(&[1.0]).build().unwrap();
    assert_eq!(file.file_name().unwrap(), "0005X1200Z.FRF");
    assert_refused(file.name().format(Digits::Three), "999");
    assert_refused(Builder::new(DataType::TIME).lines(&[1.0]).build().unwrap().file_name(), "direction");
    assert_refused(Builder::new(DataType::SYNTHESIZED_FRF).lines(&[1.0]).build().unwrap().file_name(), "no extension");
}

#[test]
fn a_project_is_listed_by_point_direction_and_type() {
    let sandbox = Sandbox::new();
    let sorted = ["0002X.TIM", "001Z002Y.FRF", "001Z002Y.coh", "010XB.APS"];
    for name in sorted.iter().chain(&["notes.txt", "003X.TIM/inside"]) {
        sandbox.write(name, "");
    }
    let listed = star::list_project(sandbox.path("")).unwrap();
    assert_eq!(listed.iter().map(|(_, path)| path.file_name().unwrap()).collect::<Vec<_>>(), sorted);
}
