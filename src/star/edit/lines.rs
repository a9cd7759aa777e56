//! The lines, and the five min/max fields that are computed from them.

use num_complex::Complex;

use crate::error::{Error, Result};
use crate::model::size;
use crate::star::{DataType, File, Flag, LINE_SIZE, MAX_LINES, Measurement, ORDER};
use crate::trace::Trace;
use crate::wire::{Codec, Payload, Sample, SampleType};

/// STAR widens a range narrower than this, so that no plot has a height of zero.
const TINY: f32 = 1e-18;

pub(crate) const PATHS: [&str; 5] = [
    "measurement.min_real",
    "measurement.max_real",
    "measurement.min_imaginary",
    "measurement.max_imaginary",
    "measurement.max_magnitude",
];

fn magnitude(line: Complex<f32>) -> f64 {
    libm::hypot(line.re.into(), line.im.into())
}

fn range(parts: impl Iterator<Item = f32> + Clone) -> [f32; 2] {
    let parts = parts.filter(|part| !part.is_nan());
    let low = parts.clone().reduce(f32::min).unwrap_or(0.0);
    let high = parts.reduce(f32::max).unwrap_or(0.0);
    if high - low < TINY { [low - low.abs() - 2.0 * TINY, high + high.abs() + 2.0 * TINY] } else { [low, high] }
}

/// The values for [`PATHS`].
pub(crate) fn compute(lines: &[Complex<f32>]) -> [f32; 5] {
    let [min_real, max_real] = range(lines.iter().map(|line| line.re));
    let [min_imaginary, max_imaginary] = range(lines.iter().map(|line| line.im));
    let largest = lines.iter().map(|&line| magnitude(line)).fold(0.0, f64::max) as f32;
    // Adding zero turns -0 into 0: `min` and `max` may return either, depending on the platform.
    [min_real, max_real, min_imaginary, max_imaginary, if largest < TINY { 2.0 * TINY } else { largest }]
        .map(|limit| limit + 0.0)
}

pub(crate) fn decode(bytes: &Payload) -> Vec<Complex<f32>> {
    let mut lines = vec![Complex::default(); bytes.len() / LINE_SIZE];
    let parts = bytemuck::cast_slice_mut::<_, f32>(&mut lines);
    match bytes.try_to_bytes() {
        Ok(bytes) => Codec::new(SampleType::F32, ORDER).decode_some(&bytes, parts),
        Err(_) => parts.fill(f32::NAN),
    }
    lines
}

pub(crate) fn is_normalised(line: Complex<f32>) -> bool {
    (magnitude(line) - 1.0).abs() < 1e-4
}

impl Measurement {
    pub(crate) fn extremes_mut(&mut self) -> [&mut f32; 5] {
        [
            &mut self.min_real,
            &mut self.max_real,
            &mut self.min_imaginary,
            &mut self.max_imaginary,
            &mut self.max_magnitude,
        ]
    }
}

impl File {
    /// The whole lines that the file holds. Real data has imaginary parts of zero. They are NaN if
    /// they [can no longer be read](crate::catch_failed_reads).
    pub fn lines(&self) -> Vec<Complex<f32>> {
        decode(&self.data)
    }

    /// Replaces the lines, and recomputes their count, the five min/max fields and the last x.
    /// Calibration data is normalised to magnitude 1.
    ///
    /// ```
    /// # use labfmt::star;
    /// let mut file = star::Builder::time("1Z".parse()?).axis(0.0, 0.5).lines(&[1.0]).build()?;
    /// file.set_lines(&[4.0, -3.0])?;
    /// assert_eq!((file.measurement.line_count, file.measurement.min_real), (2, -3.0));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// There are more than 32000 lines, or than the octave axis has bands; a value is too large
    /// for `f32`; the data type is real and a line is not; or a calibration line has no phase.
    pub fn set_lines<T: Sample>(&mut self, lines: &[T]) -> Result<()> {
        let refuse = |reason: String| Err(Error::refused("lines", reason));
        let data_type = self.measurement.data_type;
        let most = self.axis.zoom.most_bands().unwrap_or(MAX_LINES);
        if lines.len() > most {
            return refuse(format!("there are {}, and STAR holds at most {most} on this axis", lines.len()));
        }
        let mut lines: Vec<Complex<f64>> = Trace::new("", crate::star::trace::axis(self), lines).values()?;
        for (index, line) in lines.iter_mut().enumerate() {
            let length = libm::hypot(line.re, line.im);
            if data_type == DataType::CALIBRATION {
                if !length.is_normal() {
                    return refuse(format!("line {index} is {line}, which cannot be normalised to magnitude 1"));
                }
                *line = line.unscale(length);
            } else if line.im != 0.0 && !crate::star::trace::nature(self).complex {
                return refuse(format!("line {index} is {line}, and {data_type} data is real"));
            }
        }
        self.data = Codec::new(SampleType::F32, ORDER).to_bytes(bytemuck::cast_slice::<_, f64>(&lines))?.into();
        self.measurement.line_count = lines.len() as i16;
        self.axis.end = self.last_x();
        self.measurement.extremes_defined = Flag::YES;
        self.update_extremes();
        Ok(())
    }

    /// The x of the last line that is counted.
    pub(crate) fn last_x(&self) -> f32 {
        crate::star::trace::axis(self).value(size(self.measurement.line_count).saturating_sub(1)) as f32
    }

    pub(crate) fn update_extremes(&mut self) {
        let extremes = compute(&self.lines());
        for (field, value) in self.measurement.extremes_mut().into_iter().zip(extremes) {
            *field = value;
        }
    }
}
