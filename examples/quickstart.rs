//! Builds a file, edits its header, and verifies that nothing else changed.
//!
//! `cargo run --example quickstart [FOLDER]`

use std::path::PathBuf;

use labfmt::sdf::{Builder, Dataset};
use labfmt::{File, Units};

fn main() -> labfmt::Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = std::env::args_os().nth(1).map_or_else(|| temporary.path().to_owned(), PathBuf::from);
    let path = folder.join("spectrum.dat");

    // A 10 mV rms tone at 3 kHz over a noise floor. SDF holds peak volts squared.
    let power: Vec<f64> = (0..1601).map(|line| if line == 375 { 2e-4 } else { 1e-12 }).collect();
    Builder::new().dataset(Dataset::power_spectrum().axis(0.0, 8.0).vector(&power)).build()?.save(&path)?;
    let before = std::fs::read(&path)?;
    println!("built    an SDF power spectrum of {} bytes", before.len());

    let mut file = File::read(&path)?;
    file.set([("measurement.title", "Gearbox, run 7")])?;
    file.save(&path)?;
    let after = std::fs::read(&path)?;
    let title = file.get("measurement.title")?;
    println!("edited   {} = {}", title.path, title.value);

    let changed: Vec<u64> =
        (0..).zip(before.iter().zip(&after)).filter(|(_, (a, b))| a != b).map(|(at, _)| at).collect();
    assert!(changed.iter().all(|at| (title.offset..title.offset + title.size).contains(at)));
    let reread = File::read(&path)?;
    assert!(reread.to_bytes()? == after && reread.check().is_empty());
    println!("verified {} bytes changed, all in the title; it round-trips and has no findings", changed.len());

    let rms = reread.trace("d0.v0")?.in_units(Units::Rms)?;
    println!("read     {:.4} {} at {} {}", rms.values::<f64>()?[375], rms.unit, rms.x(375), rms.axis.unit);
    Ok(())
}
