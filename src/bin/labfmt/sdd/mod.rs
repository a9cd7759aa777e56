//! `labfmt sdd`

mod list;

use std::path::{Path, PathBuf};

use labfmt::sdd::{File, Layout};
use labfmt::{ByteOrder, Spool};

use crate::input;
use crate::outcome::{About, Result, Status, fail};
use crate::output::{self, Destination};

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
        Utility::Reindex(rewrite) => rewrite.run(File::reindexed),
        Utility::Expand { rewrite, slots } => rewrite.run(|file, _| file.expanded(*slots)),
        Utility::Merge { files, destination } => merge(files, destination),
        Utility::Reformat { rewrite, layout, byte_order } => rewrite.run(|file, spool| {
            file.reformatted(layout.unwrap_or(file.bootstrap.layout()), byte_order.unwrap_or(file.byte_order), spool)
        }),
    }
}

fn open(path: &Path) -> Result<File> {
    let bytes = input::bytes(path)?;
    match labfmt::File::parse(bytes).about(path)? {
        labfmt::File::Sdd(file) => Ok(file),
        other => fail(format!("{}: its format is {}, not sdd", path.display(), other.format())),
    }
}

impl Rewrite {
    fn run(&self, change: impl FnOnce(&File, &Spool) -> labfmt::Result<File>) -> Result {
        self.destination.ensure_free()?;
        let changed = change(&open(&self.file)?, &self.destination.spool()).about(&self.file)?;
        write(&changed, &self.file, &self.destination)
    }
}

fn merge(paths: &[PathBuf], destination: &Destination) -> Result {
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
    write(&merged, &destination.output, destination)
}

fn write(file: &File, source: &Path, destination: &Destination) -> Result {
    destination.write(source, |sink| file.write_to(sink))?;
    let (name, scans) = (destination.output.display(), output::counted(file.index.entries().count(), "scan"));
    output::tell(format_args!("{name}: {scans} in {}", output::counted(file.index.slots(), "slot")));
    file.check().iter().for_each(|finding| output::tell(format_args!("{name}: {finding}")));
    Ok(Status::Success)
}
