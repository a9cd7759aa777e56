//! Refusing a repair where the file can be read in more than one way.

use crate::error::Error;

/// One way to read a damaged file.
pub(super) struct Explanation {
    /// What it takes to be true.
    pub(super) meaning: String,
    /// The paths and values that settle the matter that way, if any do.
    pub(super) edits: Vec<(String, String)>,
}

/// The refusal for a header that does not settle `question`, with the command for each explanation.
pub(super) fn ambiguous(question: &str, explanations: &[Explanation]) -> Error {
    let advice = |Explanation { meaning, edits }: &Explanation| {
        let edits: String = edits.iter().map(|(path, value)| format!(" {path}={value}")).collect();
        if edits.is_empty() {
            return format!(". If {meaning}, `labfmt convert` gives what there is");
        }
        format!(". If {meaning}, run `labfmt set FILE{edits} -o OUT` and repair that")
    };
    let advice: String = explanations.iter().map(advice).collect();
    Error::unsupported(format!("this cannot be repaired, as the header does not settle {question}{advice}"))
}
