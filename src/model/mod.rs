//! What a format supplies, and what every format gets in return.

mod api;
mod calibration;
pub(crate) mod checksum;
mod part;
#[cfg(feature = "convert")]
mod project;
#[cfg(feature = "random")]
pub(crate) mod random;
mod recording;
mod report;
mod role;
pub(crate) mod scope;
mod settings;
mod tape;

use std::fmt::Display;
use std::path::Path;

pub(crate) use api::file_api;
pub(crate) use calibration::{ChannelInfo, Correction};
pub(crate) use part::{Homes, Part};
#[cfg(feature = "convert")]
pub(crate) use project::Project;
pub(crate) use recording::{CodeRecording, Recording};
pub(crate) use report::{Depth, Report};
pub(crate) use role::{Clock, Inert, Role, Side, Site};
pub(crate) use settings::{Given, Settings, is_among};
pub use tape::Storage;
pub(crate) use tape::Tape;

use crate::error::{Error, Result};
use crate::finding::{Finding, FindingCode, Severity};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::tree::{self, Typed};
use crate::wire::{ByteOrder, Payload, reading};

pub(crate) type Traces<'a> = Box<dyn Iterator<Item = Trace> + 'a>;

/// The model of one format's files. Its fields, in order, are the file's bytes.
pub(crate) trait Model: Typed + Default {
    /// The revisions or layouts that can be built, by name.
    const VARIANTS: &[&str];

    /// The fields, or whole records, that bear on how samples are stored or calibrated. A path may have `[*]`.
    ///
    /// [`Self::import`] and [`Self::record`] call [`Settings::apply`] once they have made their headers,
    /// choose what was not given to suit what was, and store the samples as the headers then say.
    const SETTINGS: &[&str] = &[];

    /// Whether it has a [`Self::shifted`], for which the file is copied before each assignment.
    const HAS_SHIFTED_FIELDS: bool = false;

    /// Whether its files have no magic number and are known only by their structure, so that detection tries it last.
    const IS_GUESSED: bool = false;

    /// What stands between the instrument's model and its serial number, if one text field has both.
    const SERIAL_MARK: Option<char> = None;

    /// Whether it stores the unit of x. If not, x is converted to its domain's usual unit before [`Self::import`].
    const STORES_X_UNIT: bool = false;

    /// Whether its usual extension is another format's too, and means that one unless the source is of this.
    #[cfg(feature = "convert")]
    const YIELDS_EXTENSION: bool = false;

    /// Whether its files also go by this extension, in any letter case, besides the usual one and its name.
    #[cfg(feature = "convert")]
    fn has_other_extension(_extension: &str) -> bool {
        false
    }

    /// The rules for naming its files, if each holds one trace and is named for it.
    #[cfg(feature = "convert")]
    fn project() -> Option<&'static dyn Project<Self>> {
        None
    }

    /// The extension for this file, where that depends on what it holds.
    #[cfg(feature = "random")]
    fn own_extension(&self) -> Option<&'static str> {
        None
    }

    /// Whether these bytes are of this format, even if damaged. An error says why a near miss is
    /// refused, and is shown if no other format claims the bytes.
    fn recognise(bytes: &Payload) -> Result<bool>;

    /// Gives every byte a place. It fails only where the structure cannot be found.
    fn decode(bytes: Payload) -> Result<Self>;

    /// Decodes as one of [`Self::VARIANTS`], for a format whose files do not state theirs.
    fn decode_as(_bytes: Payload, _variant: &str) -> Result<Self> {
        Err(Error::unsupported("files of this format state their own layout, so it cannot be overridden"))
    }

    /// Decodes what `self` is about to be written as.
    fn decode_again(&self, bytes: Payload) -> Result<Self> {
        Self::decode(bytes)
    }

    fn byte_order(&self) -> ByteOrder;

    fn variant(&self) -> String;

    /// The facts that `info` shows, as names and values. Empty values are left out.
    fn summary(&self) -> Vec<(&'static str, String)>;

    /// Reports all that is wrong or unusual, except unknown codes outside lazy lists.
    fn inspect(&self, report: &mut Report<'_>);

    /// The `u64` field that holds the sum of all the bytes before it, if it has one and its place is sure.
    /// `check` then verifies it, and every edit keeps it right.
    fn checksum_path(&self) -> Option<&'static str> {
        None
    }

    /// The traces that can be read, whole or in part.
    fn each_trace(&self, options: &TraceOptions) -> Traces<'_>;

    /// Refuses options that name something this file does not have.
    fn accept(&self, _options: &TraceOptions) -> Result<()> {
        Ok(())
    }

    /// One trace. Override it where that is quicker, or to say why a trace cannot be read.
    fn find_trace(&self, id: &str, options: &TraceOptions) -> Result<Trace> {
        find_among(self.each_trace(options), id)
    }

    /// Turns a format's own shorthand into a field path.
    fn expand_path(&self, _path: &str) -> Option<String> {
        None
    }

    /// Reads again any bytes whose meaning depends on `path`, which has just been set. No byte changes.
    fn reinterpret(&mut self, _path: &str) -> Result<()> {
        Ok(())
    }

    /// Whether setting another field can change the one at `path`, which has `[*]` for each index.
    /// The test of guarantee 3 holds [`Self::derived`] and [`Self::shifted`] to this.
    fn is_derived(_path: &str) -> bool {
        false
    }

    /// The paths and values of the fields that must follow `path`, which has just been set.
    fn derived(&self, _path: &str) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The fields that move by as much as `path` did. `before` is the file just before that one assignment.
    fn shifted(&self, _before: &Self, _path: &str) -> Vec<(String, String)> {
        Vec::new()
    }

    /// Whether setting `path`, in a lazy list, can change no finding but those of
    /// [`Self::inspect_near`] and of [`Depth::Headers`].
    fn is_local(&self, _path: &str) -> bool {
        false
    }

    /// Reports on the one element of a lazy list that the local `path` lies in.
    fn inspect_near(&self, _path: &str, _report: &mut Report<'_>) {}

    /// If `path` looks as if values, x or units depend on it and none does: what to set instead.
    fn inert(&self, _path: &str) -> Option<Inert> {
        None
    }

    /// The fields that play `role`, the chief one first. A path may have `[*]`, or be absent from this file.
    fn fields_for(&self, _role: Role) -> Vec<String> {
        Vec::new()
    }

    /// Every date and time, the measurement's own first. Copies that [`Self::derived`] keeps up are left out.
    fn clocks(&self) -> Vec<Clock> {
        Vec::new()
    }

    /// The fields that hold the point and direction of one side of the trace `id`.
    fn site(&self, _id: &str, _side: Side) -> Option<Site> {
        None
    }

    /// Its inputs, with the traces that depend on each. By default each analog trace is a channel.
    fn channel_infos(&self) -> Vec<ChannelInfo> {
        ChannelInfo::one_for_each(self.each_trace(&TraceOptions::default()))
    }

    /// Changes what header fields it has for the scale and the unit of the channel `name`, and no others.
    ///
    /// The caller updates their copies, rewrites through [`Self::reshape`] the samples of each trace that
    /// does not yet read as it should, and notes a unit that was not stored.
    fn correct_channel(&mut self, _name: &str, _correction: &Correction) -> Result<()> {
        Ok(())
    }

    /// Like [`Self::correct_channel`], for a trace that is a function of its channels, or shares them.
    fn correct_trace(&mut self, _trace: &Trace, _correction: &Correction) -> Result<()> {
        Ok(())
    }

    /// Blanks whatever has taken on another meaning since `built`, the new file of which this is an edit.
    /// Returns whether there was any.
    fn blank_reinterpreted(&mut self, _built: &Self) -> bool {
        false
    }

    /// The edits that let `addition`, a file that was built of `trace` alone, join this one.
    fn edits_to_join(&self, _addition: &Self, _trace: &Trace, _notes: &mut Vec<Note>) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The part of [`Self::fields_for`] within the row at the full path `row`, if it can be had without the others.
    fn fields_in_row(&self, _row: &str, _role: Role) -> Option<Vec<String>> {
        None
    }

    /// Like [`Self::fields_in_row`], for [`Self::clocks`].
    fn clocks_in_row(&self, _row: &str) -> Option<Vec<Clock>> {
        None
    }

    /// The shorthands of the parts that each have a header of their own, and so a row in a table.
    fn rows(&self) -> Vec<String> {
        Vec::new()
    }

    /// Removes, or failing that zeroes, all that has [`Role::Opaque`]. It says what it did, a line a step.
    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// Recomputes what is derived and drops what is cut off. It says what it did, a line a step.
    ///
    /// Each sample stays in its own trace at its own x. Where the file allows two readings, it
    /// refuses and shows the `set` command for each.
    fn repair(&mut self) -> Result<Vec<String>>;

    /// Whether a file of this variant can say that values are in `unit`. If it cannot, they are
    /// converted to a unit that it can, where there is one, before [`Self::import`].
    fn holds_unit(_unit: &str, _variant: Option<&str>) -> bool {
        true
    }

    /// Whether one file can hold both traces. Those that it cannot get a file each in a directory.
    #[cfg(feature = "convert")]
    fn holds_both(_first: &Trace, _other: &Trace) -> bool {
        true
    }

    /// Builds a file from at least one trace. The variant, if given, is one of [`Self::VARIANTS`].
    /// Limits are checked before any sample is read.
    ///
    /// It stores samples with [`Trace::encode`], which proves the bound of their rounding, and it notes
    /// what it assumes. What else it loses is found by the caller, who reads each trace back.
    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)>;

    /// A file that holds these parts, at least one, each under the headers that it has now. What
    /// belongs to no trace comes from the first part's file. Ids stay wherever the format allows.
    ///
    /// It fails with [`Error::Unsupported`] where one file cannot hold the parts like that.
    fn reshape(_parts: &[Part<'_, Self>], _options: &ImportOptions, _notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        Err(Error::unsupported("files of this format cannot be reshaped"))
    }

    /// Starts a streaming writer in the empty file `sink`. The channels share an even time axis, and
    /// each has two points: the lowest and the highest value to come, as codes if codes will come.
    fn record(
        _sink: Tape,
        _channels: &[Trace],
        _options: &ImportOptions,
        _notes: &mut Vec<Note>,
    ) -> Result<Box<dyn Recording>> {
        Err(Error::unsupported("files of this format are built whole, and cannot be streamed"))
    }
}

pub(crate) fn find_among(traces: Traces<'_>, id: &str) -> Result<Trace> {
    let mut others = Vec::new();
    for trace in traces {
        if trace.id.eq_ignore_ascii_case(id) {
            return Ok(trace);
        }
        others.push(trace.id);
    }
    Err(Error::not_found("trace", id, others))
}

/// Decodes the file at `path` from memory. Errors name it.
pub(crate) fn read<T>(path: &Path, decode: impl FnOnce(Payload) -> Result<T>) -> Result<T> {
    let loaded = Payload::load(path, |file| Ok(file.read_all()?.into()));
    loaded.and_then(|loaded| decode(loaded.bytes)).map_err(|error| error.in_file(path))
}

/// Decodes the file at `path`, leaving in it what is not needed yet. Errors name it.
pub(crate) fn open<T>(path: &Path, decode: impl FnOnce(Payload) -> Result<T>) -> Result<T> {
    reading(|| decode(Payload::load(path, Payload::of_file_if_large)?.bytes)).map_err(|error| error.in_file(path))
}

/// The file's bytes, proved to read back as the same file.
///
/// Parsing the result is what upholds guarantee 2 for every format at once. It costs little,
/// because payloads are shared with the model and compared by address.
pub(crate) fn assemble<M: Model>(file: &M) -> Result<Payload> {
    reading(|| {
        let (bytes, read) = read_back(file)?;
        if read.same(file) { Ok(bytes) } else { Err(tree::reads_back_differently(file, &read)) }
    })
}

/// The file's bytes, and what they parse as.
pub(crate) fn read_back<M: Model>(file: &M) -> Result<(Payload, M)> {
    let bytes = tree::assemble(file, file.byte_order())?;
    let read = file.decode_again(bytes.clone());
    Ok((bytes, read.map_err(|error| Error::refused("file", format!("it would not read back: {error}")))?))
}

pub(crate) fn check<M: Model>(file: &M, depth: Depth) -> Vec<Finding> {
    check_near(file, depth, &[])
}

/// Like [`check`], and also of the elements that these local paths lie in, one path for each.
pub(crate) fn check_near<M: Model>(file: &M, depth: Depth, paths: &[&str]) -> Vec<Finding> {
    findings(file, depth, |report| {
        paths.iter().for_each(|path| file.inspect_near(path, report));
        report.unknown_codes("", file);
        if depth == Depth::Everything {
            checksum::inspect(file, report);
        }
    })
}

/// The findings about the structure. It spares the walk over every field, which is most of a small file's check.
pub(crate) fn check_structure<M: Model>(file: &M) -> Vec<Finding> {
    let mut found = findings(file, Depth::Everything, |_| {});
    found.retain(|finding| finding.code.is_structural());
    found
}

/// What the format finds, and what `more` adds.
fn findings<M: Model>(file: &M, depth: Depth, more: impl FnOnce(&mut Report<'_>)) -> Vec<Finding> {
    let findings = reading(|| {
        let mut report = Report::new(file, depth);
        file.inspect(&mut report);
        more(&mut report);
        Ok(report.finish())
    });
    findings.unwrap_or_else(|error| {
        let code = FindingCode::Truncated;
        let severity = Severity::Error;
        let message = error.to_string();
        vec![Finding { code, severity, offset: 0, path: String::new(), message, count: 1, remedy: None }]
    })
}

/// The last step of every builder, which upholds guarantee 5 for whatever the caller has set.
pub(crate) fn validated<M: Model>(file: M) -> Result<M> {
    match check(&file, Depth::Everything).into_iter().next() {
        Some(finding) => Err(Error::refused(finding.path, finding.message)),
        None => assemble(&file).map(|_| file),
    }
}

/// Repairs a copy, and keeps it only if no error remains.
pub(crate) fn repair<M: Model>(file: &mut M) -> Result<Vec<String>> {
    let mut repaired = file.clone();
    let steps = reading(|| repaired.repair())?;
    if let Some(finding) =
        check(&repaired, Depth::Everything).into_iter().find(|finding| finding.severity == Severity::Error)
    {
        return Err(Error::unrepairable(finding));
    }
    assemble(&repaired)?;
    *file = repaired;
    Ok(steps)
}

/// Sets a field during a repair, and records the step if that changes it.
pub(crate) fn correct<T: Typed + Display>(steps: &mut Vec<String>, path: &str, field: &mut T, value: T) {
    if !field.same(&value) {
        steps.push(format!("set {path} to {value} (it was {field})"));
        *field = value;
    }
}

/// Empties a payload during a repair, and records the step if it held anything.
pub(crate) fn discard(steps: &mut Vec<String>, what: &str, bytes: &mut Payload) {
    if !bytes.is_empty() {
        steps.push(format!("dropped {} bytes {what}", std::mem::take(bytes).len()));
    }
}

/// Fits a count or an offset into its field, or says that the format cannot hold it.
pub(crate) fn narrow<T: TryFrom<usize>>(path: &str, count: usize) -> Result<T> {
    T::try_from(count)
        .map_err(|_| Error::refused(path, format!("{count} is more than its {}-bit field holds", 8 * size_of::<T>())))
}

/// A stored count or offset as a size. A negative one counts as zero.
pub(crate) fn size(stored: impl Into<i128>) -> usize {
    usize::try_from(stored.into().max(0)).unwrap_or(usize::MAX)
}
