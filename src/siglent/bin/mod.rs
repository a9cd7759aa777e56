//! Waveforms that an oscilloscope saves as `.bin`, in seven [`Layout`]s.
//!
//! The files have no magic number, so the layout is told from structure and size. Whatever a layout
//! does not store is assumed, said in [`Trace::notes`], and open to [`TraceOptions`].
//!
//! ```
//! use labfmt::siglent::{Signal, bin};
//! use labfmt::{OffsetSign, TraceOptions};
//!
//! let signal = Signal::from_codes(&[153]).scale(5.0).offset(-7.5);
//! let bytes = bin::Builder::new(bin::Layout::Year2018).channel(1, signal).build()?.to_bytes()?;
//! let file = bin::File::parse(bytes)?;
//! assert_eq!(file.layout(), bin::Layout::Year2018);
//! assert_eq!(file.trace("C1")?.values::<f64>()?, [12.5]);
//!
//! let mut as_published = TraceOptions::default();
//! as_published.offset_sign = Some(OffsetSign::Plus);
//! assert_eq!(file.trace_with("C1", &as_published)?.values::<f64>()?, [-2.5]);
//! # Ok::<(), labfmt::Error>(())
//! ```

mod build;
mod check;
mod edit;
#[cfg(feature = "random")]
mod random;
mod read;
mod records;
mod repair;
mod trace;

use bytes::Bytes;

pub use crate::model::Storage;
pub use build::Builder;
pub use build::stream::Writer;
pub use records::Header;
pub use records::extensions::{Extension, Math, Memory, MemoryKind, SampleOrder, V4Extension, Zoom};
pub use records::layout::Layout;
pub use records::old::OldHeader;
pub use records::quantity::{Magnitude, Power, Quantity, Rate, Unit, UnitKind, WideQuantity, WideRate, WideUnit};
pub use records::versioned::{SampleWidth, VersionedHeader, WideTimebase};
pub use records::xe::{EarlyXeChannel, EarlyXeHeader, LaterXeChannel, LaterXeHeader};
pub use records::year_2018::{Timebase, Year2018Header};

use super::edit::without_effect;
use super::{ORDER, positive};
use crate::error::{Error, Result};
use crate::model::{self, ChannelInfo, Correction, Homes, Inert, Model, Part, Report, Role, Tape, Traces, file_api};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::ByteOrder;
use crate::wire::prelude::*;

/// One saved waveform, with the traces that were on.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The layout that the caller named, if detection does not find it. It takes no bytes.
    pub forced_layout: Option<Layout>,
    /// 2 or 3 in the layouts V2 and V3 alike, and 4 in V4. Earlier layouts have none.
    pub version: Option<u32>,
    /// Where the samples start, in bytes. Only V4 has it.
    #[doc = unit!("byte")]
    pub data_offset: Option<u32>,
    /// The channels' settings and the time base.
    pub header: Header,
    /// What V3 and V4 add: the screen's geometry, and math traces.
    pub extension: Option<Extension>,
    /// What V4 alone adds: CH5 to CH8, zoom, and the trigger's position.
    pub v4: Option<Box<V4Extension>>,
    /// The bytes between the last known field and the samples.
    pub reserved: Payload,
    /// One block for each saved trace: analog channels, then math, then digital lines.
    pub data: Vec<Payload>,
    /// Whatever follows the last block, such as the samples of memory traces.
    pub trailing: Payload,
}

file_api!(File);

impl File {
    /// Parses in `layout`, whatever detection would say.
    ///
    /// # Errors
    /// The bytes end before that layout's last field.
    pub fn parse_as(bytes: impl Into<Bytes>, layout: Layout) -> Result<Self> {
        read::forced(&bytes.into().into(), layout)
    }

    /// The layout that the fields make up.
    pub fn layout(&self) -> Layout {
        match self.header {
            Header::Old(_) => Layout::Old,
            Header::EarlyXe(_) => Layout::EarlyXe,
            Header::LaterXe(_) => Layout::LaterXe,
            Header::Year2018(_) => Layout::Year2018,
            Header::Versioned(_) if self.v4.is_some() => Layout::V4,
            Header::Versioned(_) if self.extension.is_some() => Layout::V3,
            Header::Versioned(_) => Layout::V2,
        }
    }
}

impl Model for File {
    const VARIANTS: &[&str] = &Layout::NAMES;
    const SETTINGS: &[&str] = build::settings::SETTINGS;

    const IS_GUESSED: bool = true;

    fn recognise(bytes: &Payload) -> Result<bool> {
        Ok(!read::detect::candidates(bytes)?.is_empty())
    }

    fn decode(bytes: Payload) -> Result<Self> {
        read::decode(&bytes, read::detect::layout(&bytes)?)
    }

    fn decode_as(bytes: Payload, variant: &str) -> Result<Self> {
        read::forced(&bytes, variant.parse()?)
    }

    fn decode_again(&self, bytes: Payload) -> Result<Self> {
        match self.forced_layout {
            Some(layout) => Ok(Self { forced_layout: Some(layout), ..read::decode(&bytes, layout)? }),
            None => Self::decode(bytes),
        }
    }

    fn byte_order(&self) -> ByteOrder {
        ORDER
    }

    fn variant(&self) -> String {
        self.layout().to_string()
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let sweep = self.sweep();
        let [per_division, delay] = [sweep.per_division, sweep.delay].map(super::decimal::tidy);
        vec![
            ("time base", format!("{per_division:?} s/div")),
            ("delay", format!("{delay:?} s")),
            ("samples", format!("{}-bit", self.bits())),
            ("saved from", self.zoom().map(|_| "the zoom window".to_owned()).unwrap_or_default()),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, options: &TraceOptions) -> Traces<'_> {
        Box::new(trace::all(self, options).into_iter())
    }

    fn accept(&self, options: &TraceOptions) -> Result<()> {
        if options.grid == Some(0) {
            return Err(Error::refused("grid", "expected at least 1 division, found 0"));
        }
        options.codes_per_division.map_or(Ok(()), |codes| positive("codes per division", codes).map(drop))
    }

    const HAS_SHIFTED_FIELDS: bool = true;

    fn is_derived(path: &str) -> bool {
        path.contains("trigger_index")
    }

    fn shifted(&self, before: &Self, _: &str) -> Vec<(String, String)> {
        edit::delay::shifted(self, before)
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::inert::advice(self, path).map(without_effect).map(Inert::new)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::fields_for(self, role)
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        edit::drop_opaque(self)
    }

    fn channel_infos(&self) -> Vec<ChannelInfo> {
        edit::calibrate::channel_infos(self)
    }

    fn correct_channel(&mut self, name: &str, correction: &Correction) -> Result<()> {
        edit::calibrate::correct_channel(self, name, correction)
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    fn holds_unit(unit: &str, variant: Option<&str>) -> bool {
        variant.map_or(Ok(Layout::V4), str::parse).is_ok_and(|layout| layout.has_unit(unit))
    }

    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        build::import::from_traces(traces, options, notes)
    }

    fn reshape(parts: &[Part<'_, Self>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        edit::reshape::reshape(parts, options, notes)
    }

    fn record(
        sink: Tape,
        channels: &[Trace],
        options: &ImportOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Box<dyn model::Recording>> {
        build::import::record(sink, channels, options, notes)
    }
}
