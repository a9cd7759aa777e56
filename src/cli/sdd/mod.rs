//! `labfmt sdd`

mod list;

use std::path::{Path, PathBuf};

use crate::sdd::{File, Layout};
use crate::{ByteOrder, Spool};

use crate::cli::editing::{self, Outcome};
use crate::cli::identity;
use crate::cli::input::Reading;
use crate::cli::outcome::{About, Result, Status, fail};
use crate::cli::output::{self, Destination};

/// List, reindex, expand, merge and reformat UniPOPS files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt sdd list sdd.mwp_001 --source orion
  labfmt sdd reformat sdd.mwp_001 --byte-order little -o linux.sdd")]
pub struct Args {
    #[command(subcommand)]
    utility: Utility,
}

#[derive(clap::Subcommand)]
enum Utility {
    List(list::Args),
    /// Rebuild the index from the scans, even where it is zeroed
    #[command(after_help = "Example:
  labfmt sdd reindex damaged.sdd -o rebuilt.sdd")]
    Reindex(Rewrite),
    /// Give the index more slots
    #[command(after_help = "Example:
  labfmt sdd expand full.sdd --slots 4096 -o roomy.sdd")]
    Expand {
        #[command(flatten)]
        rewrite: Rewrite,
        /// The slots that the index is to have, rounded up to whole records
        #[arg(long, value_name = "N")]
        slots: usize,
    },
    /// Put the scans of several files into one, in the layout and byte order of the first
    #[command(after_help = "Example:
  labfmt sdd merge monday.sdd tuesday.sdd -o week.sdd")]
    Merge {
        /// The files to read, in order
        #[arg(required = true, num_args = 2.., value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        destination: Destination,
    },
    /// Change the layout or the byte order
    #[command(after_help = "Example:
  labfmt sdd reformat sun.sdd --layout new --byte-order little -o linux.sdd")]
    Reformat {
        #[command(flatten)]
        rewrite: Rewrite,
        /// The form of the bootstrap and the index [default: the file's own]
        #[arg(long, value_name = "old|new")]
        layout: Option<Layout>,
        /// The order of every number [default: the file's own]
        #[arg(long, value_name = "big|little")]
        byte_order: Option<ByteOrder>,
    },
}

#[derive(clap::Args)]
struct Rewrite {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(Args { utility }: &Args) -> Result {
    match utility {
        Utility::List(args) => list::run(args),
        Utility::Reindex(rewrite) => rewrite.run(|file, spool| {
            let reindexed = file.reindexed(spool)?;
            tell_dropped(&rewrite.file, &file.slots_dropped_by_reindex());
            Ok(reindexed)
        }),
        Utility::Expand { rewrite, slots } => rewrite.run(|file, _| file.expanded(*slots)),
        Utility::Merge { files, destination } => merge(files, destination),
        Utility::Reformat { rewrite, layout, byte_order } => rewrite.run(|file, spool| {
            file.reformatted(layout.unwrap_or(file.bootstrap.layout()), byte_order.unwrap_or(file.byte_order), spool)
        }),
    }
}

fn open(path: &Path) -> Result<File> {
    as_sdd(Reading::default().open(path)?, path)
}

fn as_sdd(file: crate::File, path: &Path) -> Result<File> {
    File::try_from(file).about(path)
}

impl Rewrite {
    fn run(&self, change: impl FnOnce(&File, &Spool) -> crate::Result<File>) -> Result {
        let Self { file: path, destination } = self;
        let outcome = editing::rewrite(path, destination, &Reading::default(), false, |file| {
            let changed = change(&as_sdd(file.clone(), path)?, &destination.spool()).about(path)?;
            let lines = describe(&changed);
            *file = changed.into();
            Ok(Outcome::Changed { lines, messages: Vec::new() })
        })?;
        if let Outcome::Changed { lines, .. } = outcome {
            output::tell_notes(&destination.output, &lines);
        }
        Ok(Status::Success)
    }
}

/// Names the slots, a run at a time.
fn tell_dropped(path: &Path, slots: &[usize]) {
    let run =
        |run: &[usize]| if let [first, .., last] = run { format!("{first} to {last}") } else { run[0].to_string() };
    let runs: Vec<String> = slots.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    if !runs.is_empty() {
        let count = slots.len();
        let runs = runs.join(", ");
        output::tell_notes(
            path,
            &[format!("dropped the index entries that lead to no whole scan, {count} in all: slots {runs}")],
        );
    }
}

fn merge(paths: &[PathBuf], destination: &Destination) -> Result {
    identity::protect(paths);
    destination.ensure_free()?;
    let files = paths.iter().map(|path| open(path)).collect::<Result<Vec<File>>>()?;
    let merged = File::merged(&files, &destination.spool()).or_else(|error| {
        let names: Vec<String> = (1..).zip(paths).map(|(n, path)| format!("file {n} is {}", path.display())).collect();
        fail(format!("{error} ({})", names.join(", ")))
    })?;
    // Scans that no entry lists are left behind, which must not go unsaid.
    for (path, file) in paths.iter().zip(&files) {
        file.check().iter().for_each(|finding| output::tell(format_args!("{}: {finding}", path.display())));
    }
    destination.write(&destination.output, |sink| merged.write_to(sink))?;
    output::tell_notes(&destination.output, &describe(&merged));
    Ok(Status::Success)
}

fn describe(file: &File) -> Vec<String> {
    let scans = output::counted(file.index.entries().count(), "scan");
    let slots = output::counted(file.index.slots(), "slot");
    [format!("{scans} in {slots}")].into_iter().chain(file.check().iter().map(ToString::to_string)).collect()
}
