//! Makes a UniPOPS file, adds scans to it as an observation would, and finds one again.
//!
//! `cargo run --example sdd_survey -- survey.sdd`

use std::path::PathBuf;

use labfmt::sdd::{self, Coordinates, Mode, ScanNumber};

/// The lowest transition of carbon monoxide, in hertz.
const CO: f64 = 115.271_204e9;

fn main() -> labfmt::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = std::env::args_os().nth(1).map_or_else(|| folder.path().join("survey.sdd"), PathBuf::from);
    sdd::Builder::new().slots(64).build()?.save(&path)?;

    let mut editor = sdd::Editor::open(&path)?;
    for scan in 1..=5 {
        let centre = 54.0 + 4.0 * f64::from(scan);
        let kelvins: Vec<f64> = (0..128).map(|at| 12.0 * (-((f64::from(at) - centre) / 6.0).powi(2)).exp()).collect();
        let spectrum = sdd::ScanBuilder::line(Mode::PS)
            .number(ScanNumber { scan, feed: 1 })
            .title(&format!("FIELD {scan}"))
            .position(Coordinates::GALACTIC, 49.0 + 0.25 * f64::from(scan), -0.4)
            .axis(CO - 64.0 * 250e3, 250e3)
            .rest_frequency(CO)
            .keyword("STSYS", 310)
            .values(&kelvins)
            .build()?;
        editor.append(&spectrum)?;
    }
    editor.finish()?;

    let file = sdd::File::read(&path)?;
    if let Some(slot) = file.find("4.01".parse()?) {
        let scan = file.scan(slot)?;
        println!("slot {slot} holds {}, at {} K", scan.keyword("OBJECT")?, scan.keyword("STSYS")?);
    }
    Ok(())
}
