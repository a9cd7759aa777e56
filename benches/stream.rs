//! Streams a file of a given size, for `compare.py` to time and to use: `stream FORMAT MIB SAMPLES PATH`.
//!
//! `SAMPLES` is the length of each push, and so of an XMX buffer or an SDF scan.

use std::error::Error;
use std::fs::File;
use std::time::Duration;

use labfmt::siglent::{Signal, mlg, slg};
use labfmt::{sdf, xmx};

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let [format, mebibytes, samples, path] = &args[..] else {
        println!("benches/compare.py runs this");
        return Ok(());
    };
    let bytes = mebibytes.parse::<usize>()? << 20;
    let samples = samples.parse::<usize>()?;
    let sink = File::create(path)?;
    let values: Vec<f32> = (0..samples).map(|index| (index as f32 / 50.0).sin()).collect();
    let mut pushes = 0..bytes / (samples * if format == "siglent-slg" { 2 } else { 4 });
    match format.as_str() {
        "sdf" => {
            let shape = sdf::Dataset::power_spectrum().scans(1).vector(&values);
            let mut writer = sdf::Writer::new(sink, sdf::Builder::new().dataset(shape))?;
            pushes.try_for_each(|_| writer.push(&values))?;
            writer.finish()?;
        }
        "xmx" => {
            let channels = (1..=4).map(|number| xmx::Channel::new(xmx::Address::new(1, 1, number), 48_000.0));
            let mut writer = xmx::Writer::new(sink, channels.fold(xmx::Builder::new(), xmx::Builder::channel))?;
            writer.open_event(0)?;
            pushes.try_for_each(|push| writer.push(push % 4, &values))?;
            writer.finish()?;
        }
        "siglent-mlg" => {
            let mut writer = mlg::Writer::new(
                sink,
                mlg::Builder::new(Duration::from_millis(1)).trace(1, mlg::Measurement::new("Mean")),
            )?;
            pushes.try_for_each(|_| writer.push(&values))?;
            writer.finish()?;
        }
        "siglent-slg" => {
            let mut writer =
                slg::Writer::new(sink, slg::Builder::new(1e6).bits(16).channel(1, Signal::default().scale(0.5)))?;
            pushes.try_for_each(|_| writer.push(&[&values]))?;
            writer.finish()?;
        }
        other => return Err(format!("{other} has no streaming writer").into()),
    }
    Ok(())
}
