//! The kinds of note. The manual's list is made from this one.

use std::fmt;

/// How much a [`Note`](crate::Note) matters. It displays as its [`name`](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NoteClass {
    /// Something of the input is not in the output.
    Lost,
    /// Numbers have changed, by no more than the note's bound.
    Rounded,
    /// The input does not say, so a choice was made.
    Assumed,
    /// Nothing was lost or assumed.
    Information,
}

impl NoteClass {
    /// Its name in JSON: `lost`, `rounded`, `assumed` or `information`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lost => "lost",
            Self::Rounded => "rounded",
            Self::Assumed => "assumed",
            Self::Information => "information",
        }
    }

    /// Whether the output falls short of its input, which a strict operation refuses.
    pub fn is_loss(self) -> bool {
        matches!(self, Self::Lost | Self::Rounded)
    }
}

macro_rules! note_codes {
    ($(#[doc = $doc:literal] $variant:ident = $name:literal, $class:ident;)*) => {
        /// The kind of a [`Note`](crate::Note). It displays as its [`name`](Self::name), which is stable.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum NoteCode {
            $(#[doc = $doc] $variant,)*
        }

        impl NoteCode {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in JSON, Python and C, such as `values-rounded`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The class of all notes with this code.
            pub fn class(self) -> NoteClass {
                match self { $(Self::$variant => NoteClass::$class,)* }
            }

            /// What it means, in a line for a person to read.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => $doc.trim_start(),)* }
            }
        }
    };
}

note_codes! {
    /// A trace is not in the output.
    TraceLeftOut = "trace-left-out", Lost;
    /// Only the points that the file marks valid were taken.
    Cropped = "cropped", Lost;
    /// A trace is stored with another number of points.
    PointsChanged = "points-changed", Lost;
    /// Decimating or resampling left out what lies between the new points.
    DetailLost = "detail-lost", Lost;
    /// Each point is stored with fewer numbers, such as its real part alone.
    PartsLost = "parts-lost", Lost;
    /// Values read back differently, by more than their rounding.
    ValuesChanged = "values-changed", Lost;
    /// Values beyond the scale are stored as its ends.
    ValuesClipped = "values-clipped", Lost;
    /// Values are NaN or infinite on one side, and not on the other.
    ValuesUndefined = "values-undefined", Lost;
    /// x starts elsewhere.
    XShifted = "x-shifted", Lost;
    /// The points have another x, from an option or from the file that lent its headers.
    XReplaced = "x-replaced", Lost;
    /// x is stored as measuring something else.
    XDomainLost = "x-domain-lost", Lost;
    /// The unit of x is not stored, or is stored as another.
    XUnitLost = "x-unit-lost", Lost;
    /// What sets the scans apart is not stored.
    ScanAxisLost = "scan-axis-lost", Lost;
    /// The unit of the values is not stored, or is stored as another.
    UnitLost = "unit-lost", Lost;
    /// What the values measure is not stored, or is stored as something else.
    KindLost = "kind-lost", Lost;
    /// The name of a trace or its channel is not stored.
    NameLost = "name-lost", Lost;
    /// A label is not stored, or not in full.
    LabelLost = "label-lost", Lost;
    /// The title of the measurement is not stored, or not in full.
    TitleLost = "title-lost", Lost;
    /// That an input was AC coupled is not stored.
    CouplingLost = "coupling-lost", Lost;
    /// The point or direction of the response is not stored.
    LocationLost = "location-lost", Lost;
    /// The point or direction of the excitation is not stored.
    ReferenceLost = "reference-lost", Lost;
    /// The date is not stored, or is stored as another.
    DateLost = "date-lost", Lost;
    /// The trigger's place is not stored.
    TriggerLost = "trigger-lost", Lost;
    /// Which points are valid is not stored.
    ValidRangeLost = "valid-range-lost", Lost;
    /// The analysis window is not stored.
    WindowLost = "window-lost", Lost;
    /// The number of averages is not stored.
    AveragesLost = "averages-lost", Lost;
    /// The input impedance is not stored.
    ImpedanceLost = "impedance-lost", Lost;
    /// The noise bandwidth is not stored.
    BandwidthLost = "bandwidth-lost", Lost;
    /// Whether values are peak or rms is not stored.
    ScalingLost = "scaling-lost", Lost;
    /// Further facts of a trace or its file, which the message names, are not stored.
    MetadataLost = "metadata-lost", Lost;
    /// Records or bytes that belong to no trace are not in the output.
    RecordLeftOut = "record-left-out", Lost;
    /// Part of the input is not read.
    InputPassedOver = "input-passed-over", Lost;
    /// Part of an edit was left undone.
    NotApplied = "not-applied", Lost;
    /// Damage has taken points of a trace, or moved them from their x.
    PointsMissing = "points-missing", Lost;
    /// The input is damaged, so traces or values may be missing.
    FileDamaged = "file-damaged", Lost;
    /// A scrubbed file still holds, or may hold, a serial number or a name.
    SecretRemains = "secret-remains", Lost;
    /// The output could not be compared with its source, so there may be other losses.
    Unchecked = "unchecked", Lost;

    /// Values are rounded to the output's codes, floats or digits.
    ValuesRounded = "values-rounded", Rounded;
    /// x is rounded.
    XRounded = "x-rounded", Rounded;
    /// A date is stored as nearly as its field allows.
    DateRounded = "date-rounded", Rounded;

    /// The file does not say how its codes become values.
    ScaleAssumed = "scale-assumed", Assumed;
    /// The file does not say what x is, or which column holds it.
    XAssumed = "x-assumed", Assumed;
    /// The input has no unit, and the output must have one.
    UnitAssumed = "unit-assumed", Assumed;
    /// An impedance or a bandwidth is taken as the usual one.
    LevelAssumed = "level-assumed", Assumed;
    /// A date can be read in two ways.
    DateAssumed = "date-assumed", Assumed;
    /// The file does not say how its numbers are arranged.
    LayoutAssumed = "layout-assumed", Assumed;
    /// Text is not Unicode, and is read as Windows-1252.
    EncodingAssumed = "encoding-assumed", Assumed;
    /// Values that were not given are filled in.
    ValuesAssumed = "values-assumed", Assumed;
    /// Traces are paired with a file's own by their order.
    PairingAssumed = "pairing-assumed", Assumed;
    /// The file itself marks something as not valid, or disagrees with itself.
    Doubtful = "doubtful", Assumed;
    /// A line that a program added to a trace's notes.
    Remark = "remark", Assumed;

    /// Values or x were converted, and mean the same.
    Converted = "converted", Information;
    /// No header field could make a change, so the samples are rewritten.
    SamplesRewritten = "samples-rewritten", Information;
    /// Where the traces are in the output, or were in the input.
    Arranged = "arranged", Information;
    /// A trace or a file has another name than its user may expect.
    Renamed = "renamed", Information;
    /// The output is valid, and some other program will misread or refuse it.
    ReaderLimit = "reader-limit", Information;
    /// An option has no effect on this input or output.
    OptionUnused = "option-unused", Information;
    /// An edit changed scans that do not pass its conditions, because others in their file do.
    ScansUnmatched = "scans-unmatched", Information;
    /// The output has a finding, as `check` would report it.
    Finding = "finding", Information;
    /// An edit of the file was interrupted, and is not part of what was read.
    EditInterrupted = "edit-interrupted", Information;
    /// A rollback file lies beside the file, and was not applied since it does not fit.
    RollbackStale = "rollback-stale", Information;
}

impl NoteCode {
    /// Whether it says that a damaged input did not give all that was asked for.
    pub(crate) fn is_damage(self) -> bool {
        matches!(self, Self::PointsMissing | Self::FileDamaged)
    }
}

impl fmt::Display for NoteClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for NoteCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
