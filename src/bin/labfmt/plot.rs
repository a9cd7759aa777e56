//! `labfmt plot`

use std::path::PathBuf;

use labfmt::SpectralAxis;
use labfmt::convert::Chosen;
use labfmt::plot::{Image, PlotOptions, plot};

use crate::choosing::Choosing;
use crate::identity;
use crate::input::{Interpreting, Reading};
use crate::outcome::{About, Result, Status, fail};
use crate::output::{self, Destination};

/// Draw a file's traces as SVG or PNG, in the view that suits them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt plot run7.dat -o run7.svg
  labfmt plot scope.bin --trace C1,D0 --size 1600x900 -o scope.png")]
pub struct Args {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// The kind of image [default: from the output's extension, or svg for standard output]
    #[arg(long, value_parser = ["svg", "png"])]
    to: Option<String>,
    /// The title [default: the file's name]
    #[arg(long)]
    title: Option<String>,
    /// The width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1000x600", value_parser = size)]
    size: (u32, u32),
    #[command(flatten)]
    choosing: Choosing,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    interpreting: Interpreting,
}

fn size(text: &str) -> std::result::Result<(u32, u32), &'static str> {
    text.split_once('x')
        .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()))
        .ok_or("expected a size such as 1000x600")
}

pub fn run(args: &Args) -> Result {
    let (path, destination) = (&args.file, &args.destination);
    let extension = destination.output.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    let image = match args.to.as_deref().or(extension.as_deref()) {
        Some("png") => Image::Png,
        Some("svg") => Image::Svg,
        _ if destination.is_standard_output() => Image::Svg,
        _ => return fail(format!("{}: end the name in .svg or .png, or give --to", destination.output.display())),
    };
    identity::protect([path]);
    destination.ensure_free()?;
    let file = args.reading.open(path)?;
    let mut reading = args.interpreting.options();
    if args.interpreting.axis.is_none() {
        reading.spectral_axis = SpectralAxis::Velocity;
    }
    let Chosen { traces, mut notes, .. } = args.choosing.selection().take(&file, &reading).about(path)?;

    let mut options = PlotOptions::default();
    (options.width, options.height) = args.size;
    options.title =
        args.title.clone().unwrap_or_else(|| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
    notes.extend(destination.write(path, |sink| plot(image, &traces, &options, sink))?);
    output::tell_notes(path, &notes);
    Ok(Status::Success)
}
