//! Streams a sample log to disk, then saves one stretch of it as an oscilloscope's waveform.
//!
//! `cargo run --example siglent_logger [FOLDER]`

use std::f64::consts::TAU;
use std::path::PathBuf;

use labfmt::siglent::{Signal, bin, slg};

const RATE: usize = 25_000;

fn main() -> labfmt::Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = std::env::args_os().nth(1).map_or_else(|| temporary.path().to_owned(), PathBuf::from);
    let log_path = folder.join("supply.slg");
    let waveform_path = folder.join("ripple.bin");

    // A writer has seen no samples yet, so it needs a scale: 20 mV/div around 12 V.
    let builder = slg::Builder::new(RATE as f64).channel(1, Signal::default().scale(0.02).offset(-12.0));
    // If a `?` below returns early, dropping this writer still finishes the file.
    let mut writer = slg::Writer::create(&log_path, builder)?;
    for second in 0..10 {
        let ripple = |index: usize| 0.005 * f64::from(second) * (TAU * 100.0 * index as f64 / RATE as f64).sin();
        let volts: Vec<f64> = (0..RATE).map(|index| 12.0 + ripple(index)).collect();
        writer.push(&[&volts])?;
        // From here on, a crash loses none of this second.
        writer.flush()?;
    }
    writer.finish()?;

    let log = slg::File::read(&log_path)?.trace("C1")?;
    let mut stretch = [0.0_f64; 1000];
    log.read_into(9 * RATE, &mut stretch)?;
    let waveform = bin::Builder::new(bin::Layout::V4)
        .axis(log.x(9 * RATE), 1.0 / RATE as f64)
        .channel(1, Signal::from_values(&stretch).probe(10.0))
        .build()?;
    waveform.save(&waveform_path)?;

    println!("{}: {} points", log_path.display(), log.len());
    println!("{}: {} points from {} s", waveform_path.display(), stretch.len(), waveform.trace("C1")?.x(0));
    Ok(())
}
