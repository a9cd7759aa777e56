//! Giving a reader one file.

use std::time::Duration;

use super::{Failure, Reader, Trial};
use crate::error::Result;
use crate::generate::Expected;
use crate::operations::Host;
use crate::operations::host::ensure_not_cancelled;
use crate::storage::Loan;
use crate::wire::Payload;

/// A reader, and the terms on which it is run.
#[derive(Clone, Copy)]
pub(super) struct Bench<'a> {
    pub(super) reader: &'a dyn Reader,
    pub(super) host: &'a dyn Host,
    pub(super) timeout: Duration,
    pub(super) is_partial: bool,
}

impl Bench<'_> {
    /// The reader gets a copy in a folder of its own, so that nothing it does can harm another file.
    pub(super) fn run(&self, name: &str, bytes: &Payload, key: Option<&[Expected]>) -> Result<Option<Failure>> {
        ensure_not_cancelled(self.host)?;
        let loan = Loan::of(name, bytes)?;
        let Self { reader, host, timeout, is_partial } = *self;
        let mut failure = reader.read(&Trial { path: loan.path(), key, is_partial, timeout, host })?;
        // The path is new each time, and would make one message look like many.
        if let Some(failure) = &mut failure {
            failure.detail = failure.detail.replace(&*loan.path().to_string_lossy(), "FILE");
        }
        Ok(failure)
    }
}
