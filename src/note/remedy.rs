//! What a user can do about a note or an error.

use std::fmt;

macro_rules! remedies {
    ($(#[doc = $doc:literal] $variant:ident = $name:literal, $words:literal;)*) => {
        /// What a user can do about a note or an error.
        ///
        /// Each front end words it as its own flag, keyword or button. It displays in words that suit any.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Remedy {
            $(#[doc = $doc] $variant,)*
        }

        impl Remedy {
            /// Every remedy.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in JSON, such as `all-points`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }

        impl fmt::Display for Remedy {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $words,)* })
            }
        }
    };
}

remedies! {
    /// Repair the file.
    Repair = "repair", "repairing the file puts that right";
    /// Check the file.
    Check = "check", "checking the file says more";
    /// Take the points that the file does not mark valid too.
    AllPoints = "all-points", "taking all points keeps the rest";
    /// Say what kind of file to write.
    Target = "target", "say which to write";
    /// Name the traces to take.
    ChooseTraces = "choose-traces", "choose others by id";
    /// Write a file for each trace, or one that holds any traces.
    SeveralFiles = "several-files", "a directory or an .npz file takes them all";
    /// Write a file that holds all that is known of a trace.
    Archive = "archive", ".npz and .mat keep all";
    /// Write UFF in its binary form.
    BinaryUff = "binary-uff", "binary UFF keeps all";
    /// Write UFF as text.
    TextUff = "text-uff", "text UFF keeps more";
    /// Convert the values to SI units.
    Si = "si", "converting to SI avoids that";
    /// Scale the samples so that they peak at 1.
    Normalize = "normalize", "normalizing avoids that";
    /// Take the first column for values.
    NoX = "no-x", "it can be read as values instead";
    /// Give the sample rate, or the step of x.
    Rate = "rate", "a given rate or step changes that";
    /// Say what x measures.
    Domain = "domain", "a given domain changes that";
    /// Say what the rows of a matrix are.
    Rows = "rows", "they can be taken otherwise";
    /// Work out the values on an even axis.
    Resample = "resample", "resampling at a given rate puts it on an even axis";
    /// Name the channels that hold digital words.
    Digital = "digital", "name it as digital to read it";
    /// Have a scrub remove the records that are not understood.
    DropOpaque = "drop-opaque", "dropping opaque records removes them";
    /// Convert the file as it is, without a repair.
    Convert = "convert", "converting it gives what there is";
    /// Say whether the decimal mark is a point or a comma.
    DecimalMark = "decimal-mark", "say whether the decimal mark is a point or a comma";
    /// Make a logic line of an analog trace.
    Threshold = "threshold", "a threshold makes a logic line";
    /// Name the scan to take.
    ChooseScan = "choose-scan", "choose a scan";
    /// Store new values under a file's headers.
    Like = "like", "new values can be stored under the same headers";
    /// Give the field as a setting, which holds before the samples are stored.
    Setting = "setting", "given as a setting, it keeps the values";
    /// Test and change each scan by itself.
    EachScan = "each-scan", "taking each scan by itself changes only those that pass";
    /// Calibrate a file to change the unit of its values.
    Calibrate = "calibrate", "calibrating changes a file's unit";
}
