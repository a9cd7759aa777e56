//! The page's words for each remedy: the control that helps, where it has one.

use labfmt::{Note, Remedy};

pub fn lines(notes: &[Note]) -> Vec<String> {
    Note::lines(notes, worded)
}

pub fn worded(remedy: Remedy) -> Option<String> {
    let words = match remedy {
        Remedy::Repair => "Repair puts that right",
        Remedy::Check => "the Findings tab says more",
        Remedy::AllPoints => "\"With the points not marked valid\" keeps the rest",
        Remedy::ChooseTraces => "plot others, and export the traces in the plot",
        Remedy::ChooseScan => "plot one scan, and export the traces and scan in the plot",
        Remedy::SeveralFiles => "the format npz takes them all",
        Remedy::Archive => "the formats npz and mat keep all",
        Remedy::BinaryUff => "the format uff58b keeps all",
        Remedy::TextUff => "the format uff keeps more",
        Remedy::DropOpaque => "\"Remove records that are not understood\" removes them",
        Remedy::Convert => "Export gives what there is",
        Remedy::Like => "Calibrate scales them",
        Remedy::Rate => "give a sample rate under Import",
        Remedy::DecimalMark => "choose the decimal mark under Import",
        Remedy::Domain => "say what x measures under Import",
        Remedy::Rows => "say what the rows are under Import",
        Remedy::Resample => "resample it at a sample rate under Import",
        Remedy::NoX => "\"The first column is values\" reads it otherwise",
        Remedy::Si => "\"Convert the values to SI units\" avoids that",
        Remedy::Normalize => "\"Scale the samples to peak at 1\" avoids that",
        _ => return None,
    };
    Some(words.to_owned())
}

/// An error's message, with the control that helps.
pub fn message(error: &(dyn std::error::Error + 'static)) -> String {
    match error.downcast_ref::<labfmt::Error>() {
        Some(error) => error.worded(worded, set_in_fields),
        None => error.to_string(),
    }
}

fn set_in_fields(edits: &[(String, String)]) -> String {
    let edits: Vec<String> = edits.iter().map(|(path, value)| format!("{path} to {value}")).collect();
    format!("set {} in the Fields tab", edits.join(", "))
}
