//! What a user can do about an error, in the words of their own front end.

use super::{Error, Explanation, prefix};
use crate::note::Remedy;

impl Error {
    /// What the user can do about it.
    pub fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::Unsupported { remedy, .. } | Self::Refused { remedy, .. } | Self::Syntax { remedy, .. } => *remedy,
            _ => None,
        }
    }

    /// The message, with the caller's own words for a remedy, and for setting the edits of an
    /// [`Explanation`]. `Display` has words that suit any caller.
    pub fn worded(
        &self,
        word_remedy: impl Fn(Remedy) -> Option<String>,
        word_edits: impl Fn(&[(String, String)]) -> String,
    ) -> String {
        let fault = match self {
            Self::Unsupported { reason, file, .. } => format!("{}{reason}", prefix(file.as_deref())),
            Self::Refused { path, reason, .. } => format!("{path}: {reason}"),
            Self::Syntax { line, reason, .. } => format!("line {line}: {reason}"),
            _ => return self.to_string(),
        };
        fault + &advice(self.remedy(), self.explanations(), word_remedy, word_edits)
    }

    /// Only the variants that have a reason can have a remedy.
    pub(crate) fn with_remedy(mut self, given: impl Into<Option<Remedy>>) -> Self {
        if let Self::Unsupported { remedy, .. } | Self::Refused { remedy, .. } | Self::Syntax { remedy, .. } = &mut self
        {
            *remedy = given.into();
        }
        self
    }
}

/// The end of a message, in words that suit any front end.
pub(super) fn neutral(remedy: Option<Remedy>, explanations: &[Explanation]) -> String {
    let word_edits = |edits: &[(String, String)]| {
        let assignments: Vec<String> = edits.iter().map(|(path, value)| format!("{path}={value}")).collect();
        format!("set {}", assignments.join(" "))
    };
    advice(remedy, explanations, |remedy| Some(remedy.to_string()), word_edits)
}

fn advice(
    remedy: Option<Remedy>,
    explanations: &[Explanation],
    word_remedy: impl Fn(Remedy) -> Option<String>,
    word_edits: impl Fn(&[(String, String)]) -> String,
) -> String {
    let mut text = remedy.and_then(&word_remedy).map_or_else(String::new, |words| format!("; {words}"));
    for Explanation { meaning, edits } in explanations {
        if !edits.is_empty() {
            text += &format!("\n  If {meaning}, {} and repair that", word_edits(edits));
        } else if let Some(words) = word_remedy(Remedy::Convert) {
            text += &format!("\n  If {meaning}, {words}");
        }
    }
    text
}
