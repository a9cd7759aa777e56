//! Finding what some test files exercise.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::error::Result;
use crate::file::Format;
use crate::generate::{Catalogue, Coverage};
use crate::operations::{Host, Input, Inputs, Loader, OpenOptions, for_each};

/// What `inputs` have and lack, for each format among them. A file that cannot be read is given to
/// `unreadable`, and counts for nothing.
///
/// # Errors
/// The host cancels.
pub fn coverage(
    inputs: &Inputs,
    host: &dyn Host,
    mut unreadable: impl FnMut(&Input, crate::Error),
) -> Result<Vec<Coverage>> {
    let catalogues: HashMap<Format, OnceLock<Catalogue>> =
        Format::ALL.iter().map(|&it| (it, OnceLock::new())).collect();
    let catalogue = |format: Format| catalogues[&format].get_or_init(|| Catalogue::of(format));
    let loader = Loader::new(host);
    let facts_of = |input: &Input| {
        let file = loader.open_input(input, &OpenOptions::default())?.value;
        Ok((file.format(), catalogue(file.format()).held(&file, &[], usize::MAX)?.anywhere))
    };

    let mut found = HashMap::<Format, Found>::new();
    for_each(inputs, host, facts_of, |input, outcome| {
        match outcome {
            Ok((format, is_held)) => found.entry(format).or_default().add(&is_held),
            Err(error) => unreadable(input, error),
        }
        Ok(())
    })?;
    let present = Format::ALL.iter().filter_map(|&format| Some((format, found.get(&format)?)));
    present.map(|(format, found)| Coverage::new(format, found.files, catalogue(format), &found.is_held)).collect()
}

/// The facts that the files of one format have between them.
#[derive(Default)]
struct Found {
    files: usize,
    is_held: Vec<bool>,
}

impl Found {
    fn add(&mut self, is_held: &[bool]) {
        self.files += 1;
        self.is_held.resize(is_held.len(), false);
        for (by_any, by_this) in self.is_held.iter_mut().zip(is_held) {
            *by_any |= by_this;
        }
    }
}
