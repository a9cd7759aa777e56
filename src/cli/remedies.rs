//! The command's words for each remedy.

use crate::Remedy;

pub fn worded(remedy: Remedy) -> Option<String> {
    let words = match remedy {
        Remedy::Repair => "`labfmt repair` puts that right",
        Remedy::Check => "`labfmt check` says more",
        Remedy::AllPoints => "--all-points keeps the rest",
        Remedy::Target => "add --to with one of them",
        Remedy::ChooseTraces => "choose others with --trace",
        Remedy::SeveralFiles => "to get them all, write to a directory (a name that ends in /) or to .npz",
        Remedy::Archive => ".npz and .mat keep all",
        Remedy::BinaryUff => "--to uff58b keeps all",
        Remedy::TextUff => "--to uff keeps more",
        Remedy::Si => "--si converts it",
        Remedy::Normalize => "--normalize avoids that",
        Remedy::NoX => "--no-x reads it as values",
        Remedy::Rate => "--rate or --x-step changes that",
        Remedy::Domain => "--domain changes that",
        Remedy::Rows => "--rows changes that",
        Remedy::Resample => {
            "--resample hold (for logic levels) or --resample linear, with --rate, puts it on an even axis"
        }
        Remedy::Digital => "name it with --digital to read it",
        Remedy::DropOpaque => "--drop-opaque removes them",
        Remedy::Convert => "`labfmt convert` gives what there is",
        Remedy::DecimalMark => "give --decimal point or --decimal comma",
        Remedy::Threshold => "--threshold makes a logic line",
        Remedy::ChooseScan => "choose a scan with --scan",
        Remedy::Like => "`labfmt calibrate` scales them, and `labfmt convert --like` stores new values",
        Remedy::Setting => "under [settings], or with `labfmt convert --setting`, it keeps the values",
        Remedy::Calibrate => "use `labfmt calibrate --unit`",
        Remedy::EachScan => "--scans changes only those that pass",
    };
    Some(words.to_owned())
}

/// An error's message, with the flag or the command that helps.
pub fn message(error: &crate::Error) -> String {
    error.worded(worded, set_command)
}

fn set_command(edits: &[(String, String)]) -> String {
    let mut command = "labfmt set FILE".to_owned();
    for (path, value) in edits {
        // A shell would take brackets for a pattern.
        command += &format!(" {}={value}", path.replace('[', ".").replace(']', ""));
    }
    format!("run `{command} -o OUT`")
}
