//! C's words for each remedy: the call that helps, where it has one.

use labfmt::Remedy;

pub(crate) fn worded(remedy: Remedy) -> Option<String> {
    let words = match remedy {
        Remedy::Repair => "labfmt_file_repair puts that right",
        Remedy::Check => "labfmt_file_findings says more",
        Remedy::ChooseTraces => "labfmt_file_trace_at gives the others",
        Remedy::ChooseScan => "labfmt_trace_scan chooses a scan",
        Remedy::Convert => "labfmt_file_trace_at gives what there is",
        Remedy::SeveralFiles => "build a file for each",
        _ => return None,
    };
    Some(words.to_owned())
}

/// An error's message, with the call that helps.
pub(crate) fn message(error: &labfmt::Error) -> String {
    error.worded(worded, set_calls)
}

fn set_calls(edits: &[(String, String)]) -> String {
    let edits: Vec<String> = edits.iter().map(|(path, value)| format!("{path} to {value}")).collect();
    format!("set {} with labfmt_file_set_text", edits.join(", "))
}
