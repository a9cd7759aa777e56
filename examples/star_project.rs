//! Writes a STAR project for a beam's first bending mode, then lists it.
//!
//! `cargo run --example star_project [FOLDER]`

use std::f64::consts::PI;
use std::path::PathBuf;

use labfmt::{Complex, Direction, Location, star};

fn main() -> labfmt::Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = std::env::args_os().nth(1).map_or_else(|| temporary.path().to_owned(), PathBuf::from);

    for point in 1..=5 {
        let shape = (PI * f64::from(point) / 6.0).sin();
        let response = |line: u32| {
            let ratio = 0.25 * f64::from(line) / 42.0;
            shape / Complex::new(1.0 - ratio * ratio, 0.04 * ratio)
        };
        let file = star::Builder::frequency_response("3Z".parse()?, Location { point, direction: Direction::Z })
            .response_unit("g")
            .reference_unit("N")
            .axis(0.0, 0.25)
            .lines(&(0..400).map(response).collect::<Vec<_>>())
            .build()?;
        file.save(folder.join(file.file_name()?))?;
    }

    for (_, path) in star::list_project(&folder)? {
        println!("{}: peak {:.1} g/N", path.display(), star::File::read(&path)?.measurement.max_magnitude);
    }
    Ok(())
}
