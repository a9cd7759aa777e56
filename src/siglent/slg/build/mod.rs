//! Building a valid log.

pub(super) mod import;
mod rounds;
pub(super) mod settings;
pub(super) mod stream;

use super::records::geometry::{Geometry, HEADERS_END};
use super::{BITS, FILE_TYPE, File, ORDER, SLOTS, Sector, trace};
use crate::error::{Error, Result};
use crate::model::{Settings, validated};
use crate::note::Note;
use crate::siglent::decimal::one_two_five;
use crate::siglent::encoder::Encoder;
use crate::siglent::records::{DateTime, Product, Switch};
use crate::siglent::signal::Signal;
use crate::siglent::{by_index, common_len, positive};
use crate::trace::Timestamp;
use crate::wire::tree::Typed;
use crate::wire::{List, Payload, Spool, reading};

/// Builds a sample log, or the start of one for a [`Writer`](super::Writer).
///
/// ```
/// use labfmt::siglent::{Signal, slg};
///
/// let ramp: Vec<f32> = (0..3000).map(|index| index as f32 / 1000.0).collect();
/// let log = slg::Builder::new(1000.0).bits(12).channel(1, Signal::from_values(&ramp)).build()?;
/// assert_eq!((log.sectors.len(), log.recording.duration), (2, 3.0));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    sample_rate: f64,
    bits: u32,
    date: Timestamp,
    instrument: [String; 3],
    clip: bool,
    settings: Settings,
    signals: Vec<(usize, Signal)>,
}

impl Builder {
    /// A log of 16-bit samples, so many for each second.
    pub fn new(sample_rate: f64) -> Self {
        let date = Timestamp::DEFAULT;
        let instrument = Default::default();
        Self {
            sample_rate,
            bits: *BITS.end(),
            date,
            instrument,
            clip: false,
            settings: Settings::default(),
            signals: Vec::new(),
        }
    }

    /// The bits in a sample, 8 to 16.
    pub fn bits(self, bits: u32) -> Self {
        Self { bits, ..self }
    }

    /// When logging began.
    pub fn date(self, date: Timestamp) -> Self {
        Self { date, ..self }
    }

    /// The instrument that the log claims to be from.
    pub fn instrument(self, model: &str, serial_number: &str, software_version: &str) -> Self {
        Self { instrument: [model, serial_number, software_version].map(str::to_owned), ..self }
    }

    /// Whether a value beyond its scale is stored as the nearest code, instead of being an error.
    pub fn clip(self, clip: bool) -> Self {
        Self { clip, ..self }
    }

    /// Adds the channel `number`, 1 to 4. A signal without samples needs a scale or a calibration.
    pub fn channel(mut self, number: usize, mut signal: Signal) -> Self {
        if signal.trace.id.is_empty() {
            signal.trace.id = format!("C{number}");
        }
        self.signals.push((number, signal));
        self
    }

    /// The log, with its counts, offsets, sectors and any missing scale computed.
    ///
    /// # Errors
    /// There is no channel; channels differ in length; a number or a text does not fit; or a value
    /// is NaN or would be clipped.
    pub fn build(self) -> Result<File> {
        Ok(self.assemble(&Spool::default(), &mut Vec::new())?.0)
    }

    /// The log, and how to store more of each channel.
    fn assemble(self, spool: &Spool, notes: &mut Vec<Note>) -> Result<(File, Vec<Encoder>)> {
        let Self { sample_rate, bits, date, instrument, clip, settings, signals } = self;
        let signals = by_index("channel", signals, SLOTS)?;
        let points = common_len(signals.iter().map(|(_, signal)| &signal.trace))?;
        let mut file = File { product: Product::new(FILE_TYPE, &instrument)?, ..File::default() };
        let recording = &mut file.recording;
        recording.sample_rate = positive("sample rate", sample_rate)?;
        recording.bits = bits;
        recording.start_time = DateTime::new(date)?;
        let given = settings.apply(&mut file)?;
        let bits = file.recording.bits;
        if !BITS.contains(&bits) {
            return Err(Error::refused("bits", format!("expected 8 to 16, found {bits}")));
        }
        signals.iter().for_each(|(slot, _)| file.channels[*slot].enabled = Switch::ON);
        let geometry = Geometry::usual(&file);
        geometry.describe(&mut file.recording, points)?;
        // The screen is not part of the data, so this is a plausible one: a sector to a division.
        file.recording.time_per_division = one_two_five(geometry.capacity() as f64 / sample_rate);
        let mut columns = Vec::new();
        let mut encoders = Vec::new();
        for (slot, signal) in &signals {
            let (channel, scaling) = settings::channel(signal, bits, *slot, &file.channels[*slot], &given)?;
            file.channels[*slot] = channel;
            let encoder = scaling.encoder(trace::codec(&file.channels[*slot], bits).clipping(clip));
            columns.push(encoder.encode(signal, spool, notes)?);
            encoders.push(encoder);
        }
        settings.apply(&mut file)?;
        file.reserved = Payload::zeros(geometry.start - HEADERS_END);
        file.sectors = List::strided(sectors(&geometry, columns, points)?, ORDER, geometry.sector_size);
        Ok((validated(file)?, encoders))
    }
}

/// The sectors of `columns`, worked out as they are read. A check reads each header, and so needs no samples.
fn sectors(geometry: &Geometry, columns: Vec<Payload>, points: usize) -> Result<Payload> {
    let len = points.div_ceil(geometry.capacity()) * geometry.round_size();
    let geometry = geometry.clone();
    let sectors = Payload::computed(len, 1, move |mut at, mut bytes| {
        let mut take = |at: &mut usize, most: usize| {
            *at += most.min(bytes.len());
            bytes.split_off_mut(..most.min(bytes.len())).filter(|place| !place.is_empty())
        };
        loop {
            let position = at / geometry.sector_size;
            let within = at % geometry.sector_size;
            let round = position / columns.len();
            let column = &columns[position % columns.len()];
            let used = Sector::SIZE + geometry.points_in(round, points) * geometry.width;
            let end = [Sector::SIZE, used].into_iter().find(|&end| within < end).unwrap_or(geometry.sector_size);
            let Some(place) = take(&mut at, end - within) else { return Ok(()) };
            if within < Sector::SIZE {
                place.copy_from_slice(&geometry.header(position, points)?[within..][..place.len()]);
            } else if within < used {
                column.read_into(round * geometry.capacity() * geometry.width + within - Sector::SIZE, place)?;
            } else {
                place.fill(0);
            }
        }
    });
    if len < Payload::LONG { reading(|| Ok(sectors.to_bytes().into())) } else { Ok(sectors) }
}
