use labfmt::SampleType::{F32, F64, I16, I32, U8, U16, U32};
use labfmt::{ByteOrder, Calibration, Codec, Real, SampleType, f16};

use crate::support::assert_refused;

/// Each integer type, with its lowest and highest code.
const INTEGERS: [(SampleType, f64, f64); 5] = [
    (U8, 0.0, 255.0),
    (U16, 0.0, 65_535.0),
    (I16, -32_768.0, 32_767.0),
    (U32, 0.0, 4_294_967_295.0),
    (I32, -2_147_483_648.0, 2_147_483_647.0),
];

const VOLTS: Calibration = Calibration { centre: 100.0, gain: 0.25, offset: -3.0 };

fn big(sample_type: SampleType) -> Codec {
    Codec::new(sample_type, ByteOrder::Big)
}

fn decoded<T: Real>(codec: Codec, bytes: &[u8]) -> Vec<T> {
    let mut values = vec![T::default(); bytes.len() / codec.sample_type.size()];
    codec.decode(bytes, &mut values).unwrap();
    values
}

/// The bytes, and how many values were clipped.
fn encoded<T: Real>(codec: Codec, values: &[T]) -> labfmt::Result<(Vec<u8>, usize)> {
    let mut bytes = vec![0xaa; values.len() * codec.sample_type.size()];
    let clipped = codec.encode(values, &mut bytes)?;
    Ok((bytes, clipped))
}

/// The numbers that are stored for `values`, and how many were clipped.
fn stored<T: Real>(codec: Codec, values: &[T]) -> (Vec<f64>, usize) {
    let (bytes, clipped) = encoded(codec, values).unwrap();
    (decoded(codec.calibrated(Calibration::NONE), &bytes), clipped)
}

#[test]
fn every_type_in_both_orders_to_and_from_every_float() {
    for (sample_type, name, bytes, number) in [
        (U8, "u8", &[0xc8][..], 200.0),
        (U16, "u16", &[0x01, 0x02], 258.0),
        (I16, "i16", &[0xfe, 0xd4], -300.0),
        (U32, "u32", &[0, 0, 0x01, 0x02], 258.0),
        (I32, "i32", &[0xff, 0xff, 0xfe, 0xd4], -300.0),
        (F32, "f32", &[0xc0, 0x20, 0, 0], -2.5),
        (F64, "f64", &[0xc0, 0x04, 0, 0, 0, 0, 0, 0], -2.5),
    ] {
        assert_eq!((sample_type.to_string().as_str(), sample_type.size()), (name, bytes.len()));
        let reversed: Vec<u8> = bytes.iter().rev().copied().collect();
        for (order, bytes) in [(ByteOrder::Big, bytes), (ByteOrder::Little, &reversed)] {
            for (calibration, value) in [(Calibration::NONE, number), (VOLTS, number / 4.0 - 28.0)] {
                let codec = Codec::new(sample_type, order).calibrated(calibration);
                let single = value as f32;
                let half = f16::from_f64(value);
                let found = (decoded(codec, bytes), decoded(codec, bytes), decoded(codec, bytes));
                assert_eq!(found, (vec![value], vec![single], vec![half]), "{codec:?}");
                for outcome in [encoded(codec, &[value]), encoded(codec, &[single]), encoded(codec, &[half])] {
                    assert_eq!(outcome.unwrap(), (bytes.to_vec(), 0), "{codec:?}");
                }
            }
        }
    }
}

#[test]
fn values_go_to_the_nearest_code_and_ties_to_the_even_one() {
    // Codes 112.4, 112.5, 112.6 and 113.5.
    let volts = [0.1, 0.125, 0.15, 0.375];
    let codes = vec![112.0, 112.0, 113.0, 114.0];
    for (sample_type, low, _) in INTEGERS {
        let codec = big(sample_type).calibrated(VOLTS);
        assert_eq!(stored(codec, &volts), (codes.clone(), 0), "{sample_type}");
        assert_eq!(stored(codec, &volts.map(|volts| volts as f32)), (codes.clone(), 0), "{sample_type}");
        if low < 0.0 {
            assert_eq!(stored(big(sample_type), &[-0.4, -0.6, -1.5, -2.5]).0, [0.0, -1.0, -2.0, -2.0]);
        }
    }
}

#[test]
fn a_scale_reaches_half_a_code_beyond_its_limits() {
    for (sample_type, low, high) in INTEGERS {
        let codec = big(sample_type);
        assert_eq!(stored(codec, &[low - 0.5, low, high, high + 0.5]), (vec![low, low, high, high], 0));
        assert_refused(encoded(codec, &[low - 0.51]), "would be clipped");
        assert_refused(encoded(codec, &[high + 0.51]), "would be clipped");
    }
    assert_refused(
        encoded(big(U8).calibrated(VOLTS), &[0.0_f32, 1.0, 36.0]),
        "sample 2: 36.0 would be clipped: the scale holds -28.0 to 35.75",
    );
}

#[test]
fn clipping_stores_the_limits_and_counts_only_what_it_changed() {
    let values = [1e30, 7.0, -1e30, f32::INFINITY, 8.0, f32::NEG_INFINITY];
    for (sample_type, low, high) in INTEGERS {
        let codec = big(sample_type).clipping(true);
        let expected = (vec![high, 7.0, low, high, 8.0, low], 4);
        assert_eq!(stored(codec, &values), expected);
        assert_eq!(stored(codec, &values.map(f64::from)), expected);
    }
}

#[test]
fn nan_is_never_a_code() {
    for (sample_type, ..) in INTEGERS {
        for codec in [big(sample_type), big(sample_type).clipping(true)] {
            assert_refused(encoded(codec, &[1.0, f32::NAN]), "sample 1: NaN cannot be stored");
            assert_refused(encoded(codec, &[1.0, f64::NAN]), "sample 1: NaN cannot be stored");
        }
    }
}

#[test]
fn uncalibrated_floats_keep_every_bit() {
    for bits in [(-0.0_f32).to_bits(), 1, f32::INFINITY.to_bits(), 0x7fa0_0001] {
        let values = decoded::<f32>(big(F32), &bits.to_be_bytes());
        assert_eq!((values[0].to_bits(), encoded(big(F32), &values).unwrap().0), (bits, bits.to_be_bytes().to_vec()));
    }
    for bits in [(-0.0_f64).to_bits(), 1, f64::INFINITY.to_bits(), 0x7ff4_0000_0000_0001] {
        let values = decoded::<f64>(big(F64), &bits.to_be_bytes());
        assert_eq!((values[0].to_bits(), encoded(big(F64), &values).unwrap().0), (bits, bits.to_be_bytes().to_vec()));
    }
}

#[test]
fn f32_takes_infinity_but_makes_none() {
    assert_eq!(stored(big(F32), &[f64::NEG_INFINITY, f32::MAX.into()]), (vec![f64::NEG_INFINITY, f32::MAX.into()], 0));
    assert_refused(encoded(big(F32).clipping(true), &[0.0, 1e39]), "sample 1: 1e39 is too large for a 32-bit float");
    assert_refused(encoded(big(F32).calibrated(VOLTS), &[f32::MAX]), "too large");
}

#[test]
fn doubles_are_worked_out_in_double_precision() {
    let tenths = Calibration { centre: 0.0, gain: 0.1, offset: 1e9 };
    for sample_type in [U8, U16, I16, U32, I32, F32, F64] {
        let (three, _) = encoded(big(sample_type), &[3.0]).unwrap();
        assert_eq!(decoded::<f64>(big(sample_type).calibrated(tenths), &three), [1_000_000_000.3], "{sample_type}");
    }
    for (sample_type, ..) in INTEGERS {
        assert_eq!(stored(big(sample_type).calibrated(tenths), &[1_000_000_000.3]).0, [3.0], "{sample_type}");
    }
}

#[test]
fn a_calibration_beyond_f32_still_serves_values_within_it() {
    let power = |exponent: i32| libm::ldexp(1.0, exponent);
    for (calibration, code, value) in [
        (Calibration { centre: 0.0, gain: power(-150), offset: 0.0 }, 128.0, power(-143)),
        (Calibration { centre: 0.0, gain: power(121), offset: -power(128) }, 129.0, power(121)),
    ] {
        for sample_type in [U8, U16, I16, F32] {
            let codec = big(sample_type).calibrated(calibration);
            let bytes = encoded(big(sample_type), &[code]);
            assert_eq!(decoded::<f32>(codec, &bytes.unwrap().0), [value as f32], "{codec:?}");
            assert_eq!(stored(codec, &[value as f32]).0, [code], "{codec:?}");
        }
    }
}

#[test]
fn buffers_must_hold_the_same_number_of_samples() {
    assert_refused(big(I16).decode(&[0; 5], &mut [0.0_f32; 2]), "5 bytes are not 2 samples of type i16");
    assert_refused(big(F64).encode(&[0.0; 2], &mut [0; 8]), "8 bytes are not 2 samples of type f64");
    assert_eq!(encoded::<f32>(big(U8), &[]).unwrap(), (vec![], 0));
}
