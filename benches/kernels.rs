//! Decoding and encoding samples, beside a plain copy of the same `f32` buffer. It prints a table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use labfmt::{ByteOrder, Calibration, Codec, Result, SampleType};

/// Beyond the last cache, and within the second.
const SAMPLES: [usize; 2] = [32 << 20, 32 << 10];
const ROUNDS: usize = 15;

fn codecs() -> [(&'static str, Codec); 3] {
    let line = |centre: f64, gain: f64| Calibration { centre, gain, offset: 0.125 };
    [
        ("u8", Codec::new(SampleType::U8, ByteOrder::Little).calibrated(line(128.0, 0.01))),
        ("u16", Codec::new(SampleType::U16, ByteOrder::Little).calibrated(line(32_768.0, 4e-5))),
        ("f32be", Codec::new(SampleType::F32, ByteOrder::Big).calibrated(line(0.0, 21.97))),
    ]
}

/// The best times of decoding and of encoding, over that of a copy.
fn ratios(codec: Codec, samples: usize) -> Result<[f64; 2]> {
    let values: Vec<f32> = (0..samples).map(|index| (index % 1000) as f32 / 1000.0).collect();
    let mut decoded = values.clone();
    let mut stored = vec![0; samples * codec.sample_type.size()];
    let time = |best: &mut Duration, work: &mut dyn FnMut() -> Result<()>| {
        let start = Instant::now();
        (0..SAMPLES[0] / samples).try_for_each(|_| work()).map(|()| *best = start.elapsed().min(*best))
    };
    let [mut copying, mut decoding, mut encoding] = [Duration::MAX; 3];
    for _ in 0..ROUNDS {
        time(&mut copying, &mut || {
            black_box(&mut decoded).copy_from_slice(&values);
            Ok(())
        })?;
        time(&mut encoding, &mut || codec.encode(&values, black_box(&mut stored)).map(drop))?;
        time(&mut decoding, &mut || codec.decode(&stored, black_box(&mut decoded)))?;
    }
    Ok([decoding, encoding].map(|best| best.div_duration_f64(copying)))
}

fn main() -> Result<()> {
    println!("| Times memcpy | Decode, 128 MiB | Encode, 128 MiB | Decode, 128 KiB | Encode, 128 KiB |");
    println!("|---|---|---|---|---|");
    for (name, codec) in codecs() {
        let cells = [ratios(codec, SAMPLES[0])?, ratios(codec, SAMPLES[1])?];
        println!(
            "| `{name}` |{}",
            String::from_iter(cells.as_flattened().iter().map(|ratio| format!(" {ratio:.2} |")))
        );
    }
    Ok(())
}
