//! A trace as bytes of its own, to hand to another process.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use super::{Axis, Direction, Level, Location, Samples, Sensor, Timestamp, Trace};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::wire::tree::Value;
use crate::wire::{ByteOrder, Calibration, Codec, Payload, SampleType, Spool};

const VERSION: u32 = 1;

/// A float by its bits, since JSON has no NaN.
type Bits = u64;

#[derive(Serialize, Deserialize)]
struct PackedTrace {
    version: u32,
    id: String,
    label: String,
    title: String,
    kind: String,
    unit: String,
    axis: PackedAxis,
    scan_axis: Option<PackedAxis>,
    continuous: bool,
    sensors: [Option<PackedSensor>; 2],
    date: Option<String>,
    pre_trigger: Option<usize>,
    /// Each with its code.
    notes: Vec<(String, String)>,
    metadata: Vec<(String, PackedValue)>,
    level: Level,
    window: Option<String>,
    averages: Option<u32>,
    given_codes: bool,
    points: usize,
    scans: usize,
    valid: std::ops::Range<usize>,
    samples: PackedSamples,
}

#[derive(Serialize, Deserialize)]
struct PackedAxis {
    domain: String,
    unit: String,
    spacing: PackedSpacing,
    cropped: usize,
    variables: Vec<(String, Self)>,
}

#[derive(Serialize, Deserialize)]
enum PackedSpacing {
    Linear { start: Bits, step: Bits },
    Logarithmic { start: Bits, ratio: Bits },
    Listed(Vec<Bits>),
}

#[derive(Serialize, Deserialize)]
struct PackedSensor {
    name: String,
    unit: String,
    point: u32,
    direction: i16,
    is_ac_coupled: bool,
}

#[derive(Serialize, Deserialize)]
enum PackedValue {
    Integer(i128),
    F32(u32),
    F64(Bits),
    Bool(bool),
    Text(String),
    Code { number: i64, name: Option<String> },
    Bytes(String),
}

#[derive(Serialize, Deserialize)]
struct PackedSamples {
    sample_type: String,
    is_big_endian: bool,
    /// The centre, the gain and the offset.
    calibration: [Bits; 3],
    columns: usize,
    is_complex: bool,
    base64: String,
}

impl Trace {
    /// Its samples and all that is known of it, as bytes that [`unpack`](Self::unpack) takes in any
    /// process. They have none of its file but that.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, Trace};
    ///
    /// let trace = Trace::new("a", Axis::logarithmic(Domain::Frequency, 125.0, 2.0), &[1.0, 2.0]);
    /// let copy = Trace::unpack(&trace.pack()?)?;
    /// assert_eq!((copy.x(1), copy.values::<f64>()?), (250.0, vec![1.0, 2.0]));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// Its file can no longer be read.
    pub fn pack(&self) -> Result<Vec<u8>> {
        let coded = self.coded_notes();
        let packed = PackedTrace {
            version: VERSION,
            id: self.id.clone(),
            label: self.label.clone(),
            title: self.title.clone(),
            kind: self.kind.to_string(),
            unit: self.unit.clone(),
            axis: PackedAxis::of(&self.axis, self.window.points)?,
            scan_axis: self.scan_axis.as_ref().map(|axis| PackedAxis::of(axis, self.scans())).transpose()?,
            continuous: self.continuous,
            sensors: [&self.response, &self.reference].map(|sensor| sensor.as_ref().map(PackedSensor::of)),
            date: self.date.map(|date| date.to_string()),
            pre_trigger: self.pre_trigger,
            notes: coded.iter().map(|note| note.code.name().to_owned()).zip(self.notes.clone()).collect(),
            metadata: self.metadata.iter().map(|(name, value)| (name.clone(), PackedValue::of(value))).collect(),
            level: self.level,
            window: self.window_name.clone(),
            averages: self.averages,
            given_codes: self.given_codes,
            points: self.window.points,
            scans: self.window.scans,
            valid: self.valid.clone(),
            samples: PackedSamples::of(self)?,
        };
        serde_json::to_vec(&packed).map_err(not_packed)
    }

    /// The trace that [`pack`](Self::pack) made these bytes of.
    ///
    /// # Errors
    /// They are no such bytes.
    pub fn unpack(bytes: &[u8]) -> Result<Self> {
        let packed: PackedTrace = serde_json::from_slice(bytes).map_err(not_packed)?;
        if packed.version != VERSION {
            return Err(not_packed(format!("its version is {}, not {VERSION}", packed.version)));
        }
        let [response, reference] = packed.sensors.map(|sensor| sensor.map(PackedSensor::unpack));
        let metadata = packed.metadata.into_iter().map(|(name, value)| Ok((name, value.unpack()?)));
        let mut trace = Self {
            label: packed.label,
            title: packed.title,
            kind: packed.kind.parse()?,
            unit: packed.unit,
            scan_axis: packed.scan_axis.map(PackedAxis::unpack).transpose()?,
            continuous: packed.continuous,
            response,
            reference,
            date: packed.date.map(|date| date.parse::<Timestamp>()).transpose()?,
            pre_trigger: packed.pre_trigger,
            metadata: metadata.collect::<Result<_>>()?,
            level: packed.level,
            window_name: packed.window,
            averages: packed.averages,
            given_codes: packed.given_codes,
            valid: packed.valid,
            ..Self::stored(&packed.id, packed.axis.unpack()?, packed.samples.unpack()?, packed.points, packed.scans)
        };
        for (name, sentence) in packed.notes {
            let code = NoteCode::ALL.iter().find(|code| code.name() == name);
            trace.note(Note::new(code.copied().unwrap_or(NoteCode::Remark), sentence));
        }
        Ok(trace)
    }
}

fn not_packed(why: impl std::fmt::Display) -> Error {
    Error::refused("packed trace", why)
}

fn from_base64(text: &str) -> Result<Payload> {
    Ok(STANDARD.decode(text).map_err(not_packed)?.into())
}

impl PackedAxis {
    fn of(axis: &Axis, points: usize) -> Result<Self> {
        let (start, cropped) = axis.origin();
        let start = start.to_bits();
        let (spacing, cropped) = match (axis.step(), axis.ratio()) {
            (Some(step), _) => (PackedSpacing::Linear { start, step: step.to_bits() }, cropped),
            (_, Some(ratio)) => (PackedSpacing::Logarithmic { start, ratio: ratio.to_bits() }, cropped),
            _ => {
                let mut values = vec![0.0; points.min(axis.listed_len())];
                axis.read_into(0, &mut values)?;
                (PackedSpacing::Listed(values.into_iter().map(f64::to_bits).collect()), 0)
            }
        };
        let variables = axis.variables().map(|(name, values)| Ok((name.to_owned(), Self::of(&values, points)?)));
        let variables = variables.collect::<Result<_>>()?;
        Ok(Self { domain: axis.domain.to_string(), unit: axis.unit.clone(), spacing, cropped, variables })
    }

    fn unpack(self) -> Result<Axis> {
        let domain = self.domain.parse()?;
        let number = f64::from_bits;
        let axis = match self.spacing {
            PackedSpacing::Linear { start, step } => Axis::linear(domain, number(start), number(step)),
            PackedSpacing::Logarithmic { start, ratio } => Axis::logarithmic(domain, number(start), number(ratio)),
            PackedSpacing::Listed(values) => Axis::listed(domain, &Vec::from_iter(values.into_iter().map(number))),
        };
        // They are counted from the axis's first point, and its variables from the first that is left.
        let variables = self.variables.into_iter().map(|(name, values)| Ok((name, values.unpack()?)));
        let variables = variables.collect::<Result<Vec<_>>>()?;
        let axis = axis.in_unit(&self.unit).skip(self.cropped);
        Ok(if variables.is_empty() { axis } else { axis.counted_anew().with_variables(variables) })
    }
}

impl PackedSensor {
    fn of(sensor: &Sensor) -> Self {
        let Sensor { name, unit, location, is_ac_coupled } = sensor.clone();
        Self { name, unit, point: location.point, direction: location.direction.0, is_ac_coupled }
    }

    fn unpack(self) -> Sensor {
        let location = Location { point: self.point, direction: Direction(self.direction) };
        Sensor { name: self.name, unit: self.unit, location, is_ac_coupled: self.is_ac_coupled }
    }
}

impl PackedValue {
    fn of(value: &Value) -> Self {
        match value.clone() {
            Value::Integer(number) => Self::Integer(number),
            Value::F32(number) => Self::F32(number.to_bits()),
            Value::F64(number) => Self::F64(number.to_bits()),
            Value::Bool(bit) => Self::Bool(bit),
            Value::Text(text) => Self::Text(text),
            Value::Code { number, name } => Self::Code { number, name },
            Value::Bytes(bytes) => Self::Bytes(STANDARD.encode(bytes.to_bytes())),
        }
    }

    fn unpack(self) -> Result<Value> {
        Ok(match self {
            Self::Integer(number) => Value::Integer(number),
            Self::F32(bits) => Value::F32(f32::from_bits(bits)),
            Self::F64(bits) => Value::F64(f64::from_bits(bits)),
            Self::Bool(bit) => Value::Bool(bit),
            Self::Text(text) => Value::Text(text),
            Self::Code { number, name } => Value::Code { number, name },
            Self::Bytes(text) => Value::Bytes(from_base64(&text)?),
        })
    }
}

impl PackedSamples {
    /// The stored numbers where their calibration alone gives the values, and otherwise the values.
    fn of(trace: &Trace) -> Result<Self> {
        let (codec, bytes) = if trace.samples.is_calibrated_only() {
            (trace.codec(), trace.stored_bytes(&Spool::default())?.try_to_bytes()?)
        } else {
            let sample_type = if trace.is_single_precision() { SampleType::F32 } else { SampleType::F64 };
            let codec = Codec::new(sample_type, ByteOrder::Little);
            (codec, codec.to_bytes(&trace.numbers::<f64>()?)?.into())
        };
        let Calibration { centre, gain, offset } = codec.calibration;
        Ok(Self {
            sample_type: codec.sample_type.to_string(),
            is_big_endian: codec.order == ByteOrder::Big,
            calibration: [centre, gain, offset].map(f64::to_bits),
            columns: trace.columns(),
            is_complex: trace.is_complex(),
            base64: STANDARD.encode(bytes),
        })
    }

    fn unpack(self) -> Result<Samples> {
        use SampleType::{F32, F64, I8, I16, I32, U8, U16, U32};

        let sample_type =
            [U8, U16, U32, I8, I16, I32, F32, F64].into_iter().find(|it| it.to_string() == self.sample_type);
        let sample_type =
            sample_type.ok_or_else(|| not_packed(format!("{} is no type of sample", self.sample_type)))?;
        let order = if self.is_big_endian { ByteOrder::Big } else { ByteOrder::Little };
        let [centre, gain, offset] = self.calibration.map(f64::from_bits);
        let codec = Codec::new(sample_type, order).calibrated(Calibration { centre, gain, offset });
        let bytes = from_base64(&self.base64)?;
        let columns = self.columns.min(bytes.len().max(2));
        Ok(Samples::new(bytes, codec).with_columns(columns, self.is_complex))
    }
}
