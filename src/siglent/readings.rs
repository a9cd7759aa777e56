//! Refusing a repair where the file can be read in more than one way.

use crate::error::Error;

/// One way to read a damaged file.
pub(super) struct Reading {
    /// What it takes to be true.
    pub(super) meaning: String,
    /// The paths and values that settle the matter that way, if any do.
    pub(super) edits: Vec<(String, String)>,
}

/// The refusal for a header that does not settle `question`, with the command for each reading.
pub(super) fn ambiguous(question: &str, readings: &[Reading]) -> Error {
    let advice = |Reading { meaning, edits }: &Reading| {
        let edits: String = edits.iter().map(|(path, value)| format!(" {path}={value}")).collect();
        if edits.is_empty() {
            return format!(". If {meaning}, `labfmt convert` gives what there is");
        }
        format!(". If {meaning}, run `labfmt set FILE{edits} -o OUT` and repair that")
    };
    let advice: String = readings.iter().map(advice).collect();
    Error::unsupported(format!("this cannot be repaired, as the header does not settle {question}{advice}"))
}
