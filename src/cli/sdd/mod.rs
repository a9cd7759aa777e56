//! `labfmt sdd`

mod list;

use std::path::{Path, PathBuf};

use crate::cli::editing::{Document, Printing};
use crate::cli::host::Terminal;
use crate::cli::outcome::{About, Result, Status};
use crate::cli::output::{self, Destination};
use crate::operations::Edited;
use crate::operations::sdd::{self, Rewrite};
use crate::sdd::Layout;
use crate::{ByteOrder, Noted};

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
    Reindex(Files),
    /// Give the index more slots
    #[command(after_help = "Example:
  labfmt sdd expand full.sdd --slots 4096 -o roomy.sdd")]
    Expand {
        #[command(flatten)]
        files: Files,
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
        #[command(flatten)]
        printing: Printing,
    },
    /// Change the layout or the byte order
    #[command(after_help = "Example:
  labfmt sdd reformat sun.sdd --layout new --byte-order little -o linux.sdd")]
    Reformat {
        #[command(flatten)]
        files: Files,
        /// The form of the bootstrap and the index [default: the file's own]
        #[arg(long, value_name = "old|new")]
        layout: Option<Layout>,
        /// The order of every number [default: the file's own]
        #[arg(long, value_name = "big|little")]
        byte_order: Option<ByteOrder>,
    },
}

#[derive(clap::Args)]
struct Files {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(Args { utility }: &Args) -> Result {
    match utility {
        Utility::List(args) => list::run(args),
        Utility::Reindex(files) => files.rewrite(Rewrite::Reindex),
        Utility::Expand { files, slots } => files.rewrite(Rewrite::Expand { slots: *slots }),
        Utility::Reformat { files, layout, byte_order } => {
            files.rewrite(Rewrite::Reformat { layout: *layout, byte_order: *byte_order })
        }
        Utility::Merge { files, destination, printing } => {
            let destination = destination.place();
            printing.ensure_apart(&destination)?;
            tell(destination.path(), sdd::merge_files(files, &destination, &Terminal)?, *printing)
        }
    }
}

impl Files {
    fn rewrite(&self, how: Rewrite) -> Result {
        let destination = self.destination.place();
        self.printing.ensure_apart(&destination)?;
        let rewritten = sdd::rewrite_file(&self.file, how, &destination, &Terminal).about(&self.file)?;
        tell(&self.file, rewritten, self.printing)
    }
}

fn tell(path: &Path, Noted { value: edited, notes }: Noted<Edited>, printing: Printing) -> Result {
    if printing.json {
        let mut document = Document::default();
        document.add(path, edited);
        return document.print(notes, Status::Success);
    }
    output::tell_coded(&notes);
    for step in &edited.steps {
        output::tell(format_args!("{}: {step}", edited.output.as_deref().unwrap_or(path).display()));
    }
    Ok(Status::Success)
}
