//! The dimensions: how numbers become values, and indexes become x.

use super::codes::{Arrangement, Base, NumberType, Sweep};
use crate::wire::prelude::*;
use crate::wire::tree::Choice;

/// An explicit dimension, whose numbers are stored: a value is `number * scale + offset`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Vertical {
    /// The value of one code.
    pub scale: f64,
    /// The value of the code 0.
    pub offset: f64,
    /// The range of the codes, which is 0 in all known files.
    pub size: u32,
    /// The unit of the values.
    pub unit: Text<20>,
    /// The lowest and the highest value. They are often 0 or uninitialised.
    pub extent: [f64; 2],
    /// The smallest step of the codes.
    pub resolution: f64,
    /// The value of the ground reference.
    pub reference: f64,
    /// The type of a stored number.
    #[doc(alias = "format")]
    pub number_type: NumberType,
    /// How the stored numbers make up points.
    #[doc(alias = "storage_type")]
    pub arrangement: Arrangement,
    /// The codes that would mean no value, over range, under range, highest and lowest. No file is known to use them.
    pub special_codes: [i32; 5],
}

/// An implicit dimension, whose values follow from the index: x is `offset + (index + trigger_fraction) * scale`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Horizontal {
    /// The distance between stored numbers. Pairs are twice as far apart.
    pub scale: f64,
    /// The x of the first point, before its frame's `trigger_fraction` is added.
    pub offset: f64,
    /// The numbers in a frame. Some models count those before and after the record too.
    pub size: u32,
    /// The unit of x.
    pub unit: Text<20>,
    /// The lowest and the highest x. They are often 0 or uninitialised.
    pub extent: [f64; 2],
    /// The smallest step of x, or 0.
    pub resolution: f64,
    /// The x of the horizontal reference.
    pub reference: f64,
    /// The spacing of real points among interpolated ones. It has no part in x.
    pub spacing: u32,
}

/// How a dimension was shown on the screen. No value or x depends on it.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct View {
    /// The units in a division.
    pub scale: f64,
    /// Their name.
    pub unit: Text<20>,
    /// The position, in divisions.
    pub position: f64,
    /// The points in a pixel.
    pub density: Density,
    /// Where the trigger is in the record.
    #[doc = unit!("%")]
    pub trigger_position: f64,
    /// The delay from the trigger to the horizontal reference.
    pub trigger_delay: f64,
}

/// The points in a pixel.
#[derive(Clone, Copy, Debug, Choice!)]
pub enum Density {
    /// In version 3.
    Real(f64),
    /// In versions 1 and 2.
    Whole(u32),
}

/// How the samples of an implicit dimension were taken.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct TimeBase {
    /// The spacing of real points among interpolated ones.
    pub spacing: u32,
    /// The kind of acquisition.
    pub sweep: Sweep,
    /// What it measures.
    pub base: Base,
}
