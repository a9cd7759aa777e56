//! Traces whose points are worked out when they are read, so that they take no memory.

use std::ops::Range;

use crate::trace::{Axis, CHUNK, Samples, Source, Trace};
use crate::wire::{ByteOrder, Codec, SampleType};

/// How many points there are to compute, and what each is like.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub(super) len: usize,
    pub(super) columns: usize,
    pub(super) is_complex: bool,
    /// Whether every number is exactly an `f32`.
    pub(super) is_single: bool,
}

impl Form {
    pub(super) fn real(len: usize) -> Self {
        Self { len, columns: 1, is_complex: false, is_single: false }
    }

    pub(super) fn of(trace: &Trace) -> Self {
        let is_complex = trace.is_complex();
        let is_single = trace.is_single_precision();
        Self { len: trace.len(), columns: trace.columns(), is_complex, is_single }
    }

    /// The samples that `fill` gives: the numbers of whole points, from its first argument on.
    pub(super) fn computed(self, fill: impl Fn(usize, &mut [f64]) + Send + Sync + 'static) -> Samples {
        let sample_type = if self.is_single { SampleType::F32 } else { SampleType::F64 };
        let source = Computed { form: self, point_size: self.columns * sample_type.size(), fill };
        Samples::new(source, Codec::new(sample_type, ByteOrder::NATIVE)).with_columns(self.columns, self.is_complex)
    }
}

struct Computed<F> {
    form: Form,
    point_size: usize,
    fill: F,
}

impl<F: Fn(usize, &mut [f64]) + Send + Sync + 'static> Source for Computed<F> {
    fn len(&self) -> usize {
        self.form.len.saturating_mul(self.point_size)
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        let end = range.end.div_ceil(self.point_size);
        let mut numbers = Vec::new();
        let mut singles = Vec::new();
        for start in (range.start / self.point_size..end).step_by(CHUNK) {
            numbers.resize(CHUNK.min(end - start) * self.form.columns, 0.0);
            (self.fill)(start, &mut numbers);
            let bytes: &[u8] = if self.form.is_single {
                singles.clear();
                singles.extend(numbers.iter().map(|&number| number as f32));
                bytemuck::cast_slice(&singles)
            } else {
                bytemuck::cast_slice(&numbers)
            };
            let offset = start * self.point_size;
            sink(&bytes[range.start.saturating_sub(offset)..(range.end - offset).min(bytes.len())]);
        }
    }
}

impl Trace {
    /// The numbers of the points in `range`, with NaN for those that do not exist or cannot be read.
    pub(super) fn numbers_in(&self, range: Range<usize>) -> Vec<f64> {
        let mut numbers = vec![f64::NAN; range.len() * self.columns()];
        // Only a read can fail here, and the `reading` that the caller runs in reports that.
        let _ = self.read_padded(range.start, range.end, &mut numbers);
        numbers
    }

    /// The length and the number of the runs that the file promises, though it may lack some points.
    pub(super) fn promised_runs(&self) -> (usize, usize) {
        let all = self.len().saturating_add(self.missing());
        if self.runs() == 1 { (all, 1) } else { (self.points(), all / self.points()) }
    }

    /// A trace with this one's description, and `runs` of `length` other points.
    pub(super) fn with_points(&self, axis: Axis, samples: Samples, (length, runs): (usize, usize)) -> Self {
        let mut trace = Self::stored(&self.id, axis, samples, length, runs);
        trace.label = self.label.clone();
        trace.title = self.title.clone();
        trace.kind = self.kind;
        trace.unit = self.unit.clone();
        trace.response = self.response.clone();
        trace.reference = self.reference.clone();
        trace.date = self.date;
        trace.pre_trigger = self.pre_trigger;
        trace.level = self.level;
        trace.window_name = self.window_name.clone();
        trace.averages = self.averages;
        trace.notes = self.notes.clone();
        trace.known_notes = self.known_notes.clone();
        trace.metadata = self.metadata.clone();
        trace.scan_axis = self.scan_axis.clone().filter(|_| !self.continuous);
        trace
    }

    /// A real trace on the same axis, whose every value is what `map` makes of a point's numbers.
    pub(super) fn mapped(&self, is_single: bool, map: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        let source = self.clone();
        let samples = Form { is_single, ..Form::real(self.len()) }.computed(move |start, values| {
            let numbers = source.numbers_in(start..start + values.len());
            values.iter_mut().zip(numbers.chunks(source.columns())).for_each(|(value, point)| *value = map(point));
        });
        self.with_points(self.axis.clone(), samples, self.promised_runs())
    }
}
