//! Decoding and encoding samples, beside a plain copy of the same `f32` buffer.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use labfmt::{ByteOrder, Calibration, Codec, SampleType};

fn codecs() -> [(&'static str, Codec); 3] {
    let line = |centre: f64, gain: f64| Calibration { centre, gain, offset: 0.125 };
    [
        ("u8", Codec::new(SampleType::U8, ByteOrder::Little).calibrated(line(128.0, 0.01))),
        ("u16", Codec::new(SampleType::U16, ByteOrder::Little).calibrated(line(32_768.0, 4e-5))),
        ("f32be", Codec::new(SampleType::F32, ByteOrder::Big).calibrated(line(0.0, 21.97))),
    ]
}

fn main() -> labfmt::Result<()> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    // Beyond the last cache, and within the second.
    for (name, samples) in [("large", 32 << 20), ("small", 32 << 10)] {
        let values: Vec<f32> = (0..samples).map(|index| (index % 1000) as f32 / 1000.0).collect();
        let mut decoded = values.clone();
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(samples as u64));
        group.bench_function("memcpy", |bencher| bencher.iter(|| black_box(&mut decoded).copy_from_slice(&values)));
        for (name, codec) in codecs() {
            let mut stored = vec![0; samples * codec.sample_type.size()];
            codec.encode(&values, &mut stored)?;
            group.bench_function(format!("decode-{name}"), |bencher| {
                bencher.iter(|| codec.decode(&stored, black_box(&mut decoded)))
            });
            group.bench_function(format!("encode-{name}"), |bencher| {
                bencher.iter(|| codec.encode(&values, black_box(&mut stored)))
            });
        }
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
