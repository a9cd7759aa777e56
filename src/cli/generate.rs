//! `labfmt gen`

use std::path::PathBuf;

use crate::Format;
use crate::generate::{Damage, Generator, Specimen};
use serde_json::{Value, json};

use crate::cli::input;
use crate::cli::outcome::{Result, Status};
use crate::cli::output::{self, Destination, Progress, counted};

/// Write random files, valid or damaged, with a manifest of their values
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt gen sdf --seed 1 --count 200 -o valid
  labfmt gen siglent-bin --variant v4 --damage truncated --count 20 -o damaged")]
pub struct Args {
    /// The format to write
    #[arg(value_parser = input::format_parser(), ignore_case = true)]
    format: Format,
    /// The same seed gives the same bytes on every platform
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The number of files
    #[arg(long, value_name = "K", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    count: u64,
    /// Only this revision, layout or data type [default: each in turn]
    #[arg(long)]
    variant: Option<String>,
    /// One fault in each file: truncated, bad-offset, bad-count, stale-derived, unknown-code,
    /// junk-padding, trailing-bytes or any
    #[arg(long, value_name = "KIND")]
    damage: Option<Damage>,
    /// Also vary the counts that are otherwise fixed, such as SDF's channels; a seed then gives other files
    #[arg(long)]
    varied: bool,
    /// The directory to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: &Args) -> Result {
    let mut generator = Generator::new(args.format, args.seed);
    generator = args.variant.iter().try_fold(generator, |generator, variant| generator.variant(variant))?;
    generator = args.damage.into_iter().try_fold(generator, Generator::damage)?;
    generator = if args.varied { generator.varied() } else { generator };
    // A variant may have no place for the fault, which is better found before anything is made.
    generator.generate(0)?;
    let folder = Destination::new(args.output.clone(), args.force);
    let manifest = folder.child("manifest.json")?;
    let mut progress = Progress::steps(counted(args.count as usize, "file"), args.count as usize);
    let mut failure = None;
    let written = manifest.write(&args.output, |sink| {
        let varied = if args.varied { " \"varied\": true," } else { "" };
        write!(
            sink,
            "{{\"version\": 1, \"format\": \"{}\", \"seed\": {},{varied} \"files\": [",
            args.format, args.seed
        )?;
        for index in 0..args.count {
            let specimen = generator.generate(index)?;
            failure = folder
                .child(&specimen.name)
                .and_then(|place| place.prepare().and_then(|()| Ok(specimen.save(&place.output)?)))
                .err();
            if failure.is_some() {
                return Err(std::io::Error::other("a file was not written").into());
            }
            write!(sink, "{}\n{}", if index == 0 { "" } else { "," }, entry(&specimen))?;
            progress.advance(1);
        }
        Ok(sink.write_all(b"\n]}\n")?)
    });
    failure.map_or(written, Err)?;
    drop(progress);
    output::tell(format_args!(
        "{}: wrote {} and manifest.json",
        args.output.display(),
        counted(args.count as usize, "file")
    ));
    Ok(Status::Success)
}

fn entry(specimen: &Specimen) -> Value {
    let traces = specimen.traces.iter().map(|trace| {
        json!({
            "id": trace.id,
            "points": trace.x.len(),
            "scans": trace.scans(),
            "columns": trace.columns,
            "x_tolerance": trace.x_tolerance,
            "y_tolerance": trace.y_tolerance,
            "x": trace.x,
            "values": trace.values,
        })
    });
    let damage = specimen.fault.as_ref();
    json!({
        "file": specimen.name,
        "variant": specimen.file.variant(),
        "features": specimen.features,
        "damage": damage.map(|fault| json!({ "kind": fault.kind.to_string(), "offset": fault.offset, "path": fault.path, "legal": fault.legal })),
        "traces": traces.collect::<Value>(),
    })
}
