//! Choices on the way from a file to traces, and from traces to a file.

use crate::wire::Spool;

/// What a caller knows and a file does not say. Each format uses its own and ignores the rest.
///
/// ```
/// let mut options = labfmt::TraceOptions::default();
/// options.codes_per_division = Some(30.0);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TraceOptions {
    /// SDD: the x axis of a spectrum.
    pub spectral_axis: SpectralAxis,
    /// XMX: the channels that hold digital words, as `g1.m2.c3` or as whole trace ids.
    pub digital: Vec<String>,
    /// XMX: the valid bits of a digital word. By default the file's bit mode decides.
    pub digital_width: Option<DigitalWidth>,
    /// Siglent: the codes in one vertical division.
    pub codes_per_division: Option<f64>,
    /// Siglent: the horizontal divisions on the screen.
    pub grid: Option<u32>,
    /// Siglent: how the vertical offset enters the value.
    pub offset_sign: Option<OffsetSign>,
}

/// The x axis of a radio spectrum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SpectralAxis {
    /// Sky frequency, in hertz.
    #[default]
    Frequency,
    /// Radial velocity, in kilometres per second.
    Velocity,
    /// The channel's number, from 1.
    Channel,
    /// What every plot has by default: the velocity where the file defines it, and otherwise the frequency.
    Plotted,
}

/// The valid bits of a digital word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DigitalWidth {
    /// Bits 8 to 23.
    Bits16,
    /// All 32.
    Bits32,
}

/// How an oscilloscope's vertical offset enters a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OffsetSign {
    /// It is added, as the vendor's document says.
    Plus,
    /// It is subtracted, as real files show.
    Minus,
}

/// How [`File::build`](crate::File::build) builds its file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// One of [`Format::variants`](crate::Format::variants). By default, the one that suits best.
    pub variant: Option<String>,
    /// Stores the nearest code for a value that no scale holds, instead of failing.
    pub clip: bool,
    /// Where the samples wait until the file is written.
    pub spool: Spool,
    /// Paths and values, as for [`File::set`](crate::File::set), that hold before the samples are stored.
    /// The values read back as given, whatever these say of sample type, order, scale or sensitivity.
    /// A setting under which they cannot is refused, unless `clip` allows it.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, File, Format, ImportOptions, Trace};
    ///
    /// let trace = Trace::new("C1", Axis::linear(Domain::Time, 0.0, 1e-6), &[0.0, 1.65]);
    /// let mut options = ImportOptions::default();
    /// options.settings.push(("header.probes[0]".into(), "10".into()));
    /// let file = File::build(Format::SiglentBin, &[trace], &options)?.value;
    /// assert!((file.trace("C1")?.values::<f64>()?[1] - 1.65).abs() < 1e-4);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    pub settings: Vec<(String, String)>,
    /// Whether they are for a recording, and have been tried on a small one.
    pub(crate) is_recording: bool,
}
