//! `labfmt plot`

use std::path::PathBuf;

use crate::SpectralAxis;
use crate::cli::choosing::Choosing;
use crate::cli::host::Terminal;
use crate::cli::input::{Interpreting, Reading};
use crate::cli::outcome::{About, Result, Status, fail};
use crate::cli::output::{self, Destination};
use crate::cli::written;
use crate::operations::{self, DrawOptions};
use crate::plot::{Image, PlotOptions};

/// Draw a file's traces as SVG or PNG, in the view that suits them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt plot run7.dat -o run7.svg
  labfmt plot scope.bin --trace C1,D0 --size 1600x900 -o scope.png")]
pub struct Args {
    /// An instrument's file, or another tool's that `convert` reads with no options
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
    /// Make x logarithmic
    #[arg(long)]
    log_x: bool,
    /// Print the output and the notes as JSON
    #[arg(long)]
    json: bool,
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
    let path = &args.file;
    let destination = &args.destination;
    let extension = destination.output.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    let image = match args.to.as_deref().or(extension.as_deref()) {
        Some("png") => Image::Png,
        Some("svg") => Image::Svg,
        _ if destination.is_standard_output() => Image::Svg,
        _ => return fail(format!("{}: end the name in .svg or .png, or give --to", destination.output.display())),
    };
    written::ensure_apart(args.json, destination)?;

    let (width, height) = args.size;
    let title =
        args.title.clone().unwrap_or_else(|| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
    let mut options = DrawOptions {
        open: args.reading.options(),
        reading: args.interpreting.options(),
        selection: args.choosing.selection(),
        looks: PlotOptions { width, height, title, log_x: args.log_x, ..PlotOptions::default() },
        image,
    };
    if args.interpreting.axis.is_none() {
        options.reading.spectral_axis = SpectralAxis::Plotted;
    }
    let notes = operations::draw(path, &destination.place(), &options, &Terminal).about(path)?;
    if args.json {
        written::print_json(std::slice::from_ref(&destination.output), &notes, &[])?;
    } else {
        output::tell_coded(&notes);
    }
    Ok(Status::Success)
}
