//! The records of a sample log.

pub(super) mod geometry;

use crate::siglent::records::{DateTime, Switch};
use crate::wire::prelude::*;
use crate::wire::tree::Typed;
use crate::wire::{ByteOrder, Item, Record as _, codes};

codes! {
    /// What a channel measures.
    pub struct Unit(u32) { V = 0, A = 1 }
}

/// The counts, the offsets and the time base.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Recording {
    /// The number of channels that are on.
    #[doc(alias = "enable_ch_num")]
    pub channel_count: u32,
    /// The sectors of each channel.
    #[doc(alias = "sector_num")]
    pub sectors_per_channel: u32,
    /// The width of a division on the screen when logging began, in seconds. It plays no part in x.
    #[doc = unit!("s")]
    #[doc(alias = "tdiv_value")]
    pub time_per_division: f64,
    /// The rate of the samples, in hertz. Setting it by path also sets the duration.
    #[doc = unit!("Hz")]
    pub sample_rate: f64,
    /// The length of the recording, in seconds.
    #[doc = unit!("s")]
    #[doc(alias = "record_time")]
    pub duration: f64,
    /// The points of each channel.
    #[doc(alias = "points_number")]
    pub points: u64,
    /// Where the first sector starts, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "start_sector_offset")]
    pub first_sector_offset: u64,
    /// Where the last sector starts, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "end_sector_offset")]
    pub last_sector_offset: u64,
    /// Where the sectors' area starts, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "start_data_offset")]
    pub data_start_offset: u64,
    /// Where the sectors' area ends, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "end_data_offset")]
    pub data_end_offset: u64,
    /// The bits in a sample, 8 to 16. More than 8 take two bytes.
    #[doc(alias = "data_bit_index")]
    pub bits: u32,
    /// When logging began.
    pub start_time: DateTime,
    /// Reserved.
    pub reserved: Reserved<408>,
}

impl Recording {
    pub(crate) fn true_duration(&self) -> f64 {
        self.points as f64 / self.sample_rate
    }

    /// Whether the duration is off by more than an instrument's own clock would explain.
    pub(crate) fn has_stale_duration(&self) -> bool {
        let duration = self.true_duration();
        let slack = 1.0 / self.sample_rate;
        duration.is_finite() && !(0.0..=slack.abs() + duration.abs() * 1e-3).contains(&(self.duration - duration).abs())
    }
}

/// One channel's settings: `value = (code - zero_code) * value_per_code - offset`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Channel {
    /// Whether it is in the file.
    #[doc(alias = "ch_act")]
    pub enabled: Switch,
    /// The probe, in a table that the document does not give.
    pub probe_index: u32,
    /// The factor of a custom probe. It plays no part in the values.
    #[doc(alias = "probe_custom_val")]
    pub custom_probe: f64,
    /// The height of a division on the screen, in volts or the channel's unit. It plays no part in the values.
    #[doc = unit!("V")]
    #[doc(alias = "vdiv_val")]
    pub scale: f64,
    /// The vertical offset, in volts or the channel's unit. It is subtracted.
    #[doc = unit!("V")]
    #[doc(alias = "vpos_val")]
    pub offset: f64,
    /// The value of one step of the code, in volts or the channel's unit.
    #[doc = unit!("V")]
    #[doc(alias = "value_per_adc_code")]
    pub value_per_code: f64,
    /// The code at the centre of the screen.
    #[doc(alias = "zero_adc_code")]
    pub zero_code: u32,
    /// The unit, which counts where the label is empty.
    #[doc(alias = "unit_index")]
    pub unit: Unit,
    /// The unit, as text.
    #[doc(alias = "unit_string")]
    pub unit_label: Text<8>,
    /// Reserved.
    pub reserved: Reserved<200>,
}

/// A run of one channel's points.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Sector {
    /// Its place among its channel's sectors.
    #[doc(alias = "sector_index")]
    pub index: u64,
    /// The index of its first point in the channel.
    #[doc(alias = "data_index_start")]
    pub first_point: u64,
    /// The index of its last point.
    #[doc(alias = "data_index_end")]
    pub last_point: u64,
    /// The points that it holds. Only a channel's last sector is not full.
    #[doc(alias = "data_num")]
    pub points: u64,
    /// Its channel. The builder counts from 0, and a file that counts from 1 is read as well.
    #[doc(alias = "ch")]
    pub channel: u32,
    /// Reserved.
    pub reserved: Reserved<24>,
    /// The codes, little-endian, then zeros to the end of the sector.
    pub data: Payload,
}

impl Sector {
    /// Whether its three counts agree, which chance and zeros never bring about.
    pub(crate) fn is_coherent(&self) -> bool {
        self.points > 0 && self.last_point.checked_sub(self.first_point) == Some(self.points - 1)
    }

    /// Makes it the sector `index` of its channel, with `points` of `capacity`.
    pub(crate) fn place(&mut self, index: u64, points: usize, capacity: usize) {
        self.index = index;
        self.first_point = index.saturating_mul(capacity as u64);
        self.points = points as u64;
        self.last_point = self.first_point.saturating_add(self.points.saturating_sub(1));
    }
}

impl Item for Sector {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        Self { data: bytes.slice(Self::SIZE..), ..Self::read_if_present(&bytes, 0, order).unwrap_or_default() }
    }
}
