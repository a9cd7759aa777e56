//! `labfmt calibrate`

use std::path::PathBuf;

use clap::ArgGroup;

use crate::CalibrateOptions;
use crate::cli::editing::{Editing, Teller};
use crate::cli::host::Terminal;
use crate::cli::input::Reading;
use crate::cli::outcome::Result;
use crate::operations;
use crate::table::Condition;

/// Correct a channel's sensitivity or probe, or scale a trace
#[derive(clap::Args)]
#[command(
    group = ArgGroup::new("amount").args(["sensitivity", "probe", "scale"]),
    group = ArgGroup::new("correction").args(["sensitivity", "probe", "scale", "unit"]).required(true).multiple(true),
    after_help = "Examples:
  labfmt calibrate frf.dat --channel 1 --sensitivity 100mV/g --in-place --journal fix.journal
  labfmt calibrate scope.bin --channel C1 --probe 10 -o fixed.bin
  labfmt calibrate run7.xmx --trace e1.g1.m1.c1 --scale 2.5 --unit N -o fixed.xmx
  labfmt calibrate archive/ --channel 0 --unit m/s^2 --where 'common.date = 2024-03' --dry-run"
)]
pub struct Args {
    /// Files, or directories to search
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The channel, by the format's name for it, its label, or SDF's index in `channels`. All its traces follow
    #[arg(long, value_name = "NAME", conflicts_with = "trace")]
    channel: Option<String>,
    /// The one trace to change
    #[arg(long, value_name = "ID")]
    trace: Option<String>,
    /// The right sensitivity, such as 100mV/g, in place of the file's
    #[arg(long, value_name = "VOLTS/UNIT")]
    sensitivity: Option<String>,
    /// The right probe factor, in place of the file's
    #[arg(long, value_name = "FACTOR")]
    probe: Option<f64>,
    /// Multiply the values by this
    #[arg(long, value_name = "FACTOR", allow_hyphen_values = true)]
    scale: Option<f64>,
    /// The unit that the values then have. Alone, it converts them
    #[arg(long)]
    unit: Option<String>,
    /// Calibrate only the files that pass, as for `labfmt table`
    #[arg(long = "where", value_name = "'PATH OP VALUE'")]
    conditions: Vec<Condition>,
    #[command(flatten)]
    editing: Editing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let calibrate = CalibrateOptions {
        channel: args.channel.clone(),
        trace: args.trace.clone(),
        sensitivity: args.sensitivity.clone(),
        probe: args.probe,
        scale: args.scale,
        unit: args.unit.clone(),
        ..CalibrateOptions::default()
    };
    let options = args.editing.options(&args.reading);
    let inputs = operations::find(&args.files, &Terminal)?;
    let mut teller = Teller::new(&inputs, &options, args.editing.printing)?;
    let tell = |input: &_, edited| teller.tell(input, edited);
    let outcome = operations::calibrate(inputs, &args.conditions, &calibrate, &options, &Terminal, tell);
    teller.finish(outcome)
}
