//! `labfmt gen`

use std::path::PathBuf;

use crate::Format;
use crate::generate::{Cover, Damage, Generator, Specimen};
use serde_json::{Value, json};

use crate::cli::input;
use crate::cli::outcome::{Result, Status, fail};
use crate::cli::output::{self, Destination, Progress, counted};

/// Write random files or a covering set, valid or damaged, with a manifest of their values
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt gen sdf --cover -o all
  labfmt gen sdf --seed 1 --count 200 --with header.revision=2 -o valid
  labfmt gen siglent-bin --variant v4 --damage truncated --count 20 -o damaged")]
pub struct Args {
    #[command(flatten)]
    files: Files,
    /// Write a set that has every variant, record, code and edge of the format
    #[arg(long, conflicts_with_all = ["count", "varied"])]
    cover: bool,
    /// The number of random files
    #[arg(long, value_name = "K", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    count: u64,
    /// The directory to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
}

/// Which files to make.
#[derive(clap::Args)]
pub struct Files {
    /// The format of the files
    #[arg(value_parser = input::format_parser(), ignore_case = true)]
    pub format: Format,
    /// The same seed gives the same bytes on every platform
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Only this revision, layout or data type [default: each in turn]
    #[arg(long)]
    variant: Option<String>,
    /// Hold a field to a value, or to several with commas between; `*` stands for every index
    #[arg(long, value_name = "PATH=VALUE")]
    with: Vec<String>,
    /// One fault in each file: truncated, bad-offset, bad-count, stale-derived, unknown-code,
    /// junk-padding, trailing-bytes or any
    #[arg(long, value_name = "KIND")]
    damage: Option<Damage>,
    /// Also vary the counts that are otherwise fixed, such as SDF's channels; a seed then gives other files
    #[arg(long)]
    varied: bool,
}

impl Files {
    pub fn generator(&self) -> Result<Generator> {
        let mut generator = Generator::new(self.format, self.seed);
        generator = self.variant.iter().try_fold(generator, |generator, variant| generator.variant(variant))?;
        generator = self.damage.into_iter().try_fold(generator, Generator::damage)?;
        for hold in &self.with {
            let Some((path, values)) = hold.split_once('=') else {
                return fail(format!("--with {hold}: expected PATH=VALUE, as in --with header.revision=2"));
            };
            generator = generator.with(path, &Vec::from_iter(values.split(',')))?;
        }
        Ok(if self.varied { generator.varied() } else { generator })
    }
}

pub fn run(args: &Args) -> Result {
    let generator = args.files.generator()?;
    let cover = args.cover.then(|| generator.cover()).transpose()?;
    let count = cover.as_ref().map_or(args.count as usize, Cover::count);
    let generate = |index: usize| match &cover {
        Some(cover) => cover.generate(index),
        None => generator.generate(index as u64),
    };
    // A variant may have no place for the fault, which is better found before anything is made.
    generate(0)?;
    let folder = Destination::new(args.output.clone(), args.force);
    let manifest = folder.child("manifest.json")?;
    let mut progress = Progress::steps(counted(count, "file"), count);
    let mut failure = None;
    let written = manifest.write(&args.output, |sink| {
        write!(sink, "{{{} \"files\": [", heading(&args.files, cover.as_ref()))?;
        for index in 0..count {
            let specimen = generate(index)?;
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
    output::tell(format_args!("{}: wrote {} and manifest.json", args.output.display(), counted(count, "file")));
    for values in cover.iter().flat_map(Cover::unreached) {
        output::tell(format_args!("no valid file was found for {}", super::coverage::abridged(&values)));
    }
    Ok(Status::Success)
}

/// The members of the manifest that come before its files.
fn heading(files: &Files, cover: Option<&Cover>) -> String {
    let mut members = vec![("version", json!(1)), ("format", json!(files.format.name())), ("seed", json!(files.seed))];
    members.extend(files.varied.then(|| ("varied", json!(true))));
    members.extend((!files.with.is_empty()).then(|| ("with", json!(files.with))));
    if let Some(cover) = cover {
        members.push(("cover", json!({ "unreached": cover.unreached(), "unreached_pairs": cover.unreached_pairs() })));
    }
    Vec::from_iter(members.iter().map(|(name, value)| format!("\"{name}\": {value},"))).join(" ")
}

/// JSON has no infinity, and `null` is NaN.
fn number(value: f64) -> Value {
    if value.is_infinite() { value.to_string().into() } else { value.into() }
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
            "values": trace.values.iter().copied().map(number).collect::<Value>(),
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
