use labfmt::star::{Builder, DataType, File, MiscDomain, MiscScaling, MiscType, Side};
use labfmt::{Complex, Domain, Kind};

use crate::support::numbers;

#[test]
fn unspecified_data_is_what_its_misc_type_says() {
    for (stored, scaling, domain, kind, unit) in [
        (MiscDomain::TIME, MiscScaling::LINEAR, Domain::Time, Kind::Time, "g"),
        (MiscDomain::FREQUENCY, MiscScaling::POWER, Domain::Frequency, Kind::PowerSpectrum, "g^2 rms"),
        (MiscDomain::FREQUENCY, MiscScaling::PSD, Domain::Frequency, Kind::PowerDensity, "g^2/Hz rms"),
        (MiscDomain::FREQUENCY, MiscScaling::LINEAR, Domain::Frequency, Kind::Other, "g"),
        (MiscDomain::VOLTS, MiscScaling::LINEAR, Domain::Amplitude, Kind::Other, "g"),
    ] {
        for complex in [false, true] {
            let mut misc = MiscType::default();
            misc.domain = stored;
            misc.scaling = scaling;
            misc.complex = complex;
            let file = Builder::unspecified(misc).response_unit("g").lines(&[1.0]).build().unwrap();
            let trace = file.trace("data").unwrap();
            let found = (trace.axis.domain, trace.kind, trace.unit.as_str(), trace.is_complex());
            assert_eq!(found, (domain, kind, unit, complex));
        }
    }
}

#[test]
fn of_two_filled_blocks_only_side_b_of_an_auto_spectrum_takes_the_second() {
    for (data_type, side, point) in
        [(DataType::AUTO_SPECTRUM, Side::A, 1), (DataType::AUTO_SPECTRUM, Side::B, 2), (DataType::TIME, Side::B, 1)]
    {
        let builder = Builder::frequency_response("1X".parse().unwrap(), "2X".parse().unwrap());
        let mut file = builder.lines(&[1.0]).build().unwrap();
        file.measurement.data_type = data_type;
        file.measurement.peak_type.side = side;
        assert_eq!(file.trace("data").unwrap().response.unwrap().location.point, point, "{data_type} {side}");
    }
}

#[test]
fn half_a_line_is_not_a_point() {
    let bytes = Builder::new(DataType::TIME).lines(&[1.0, 2.0]).build().unwrap().to_bytes().unwrap();
    let cut = File::parse(bytes[..bytes.len() - 4].to_vec()).unwrap();
    assert_eq!((numbers(&cut.trace("data").unwrap()), cut.lines()), (vec![1.0], vec![Complex::new(1.0, 0.0)]));
}
