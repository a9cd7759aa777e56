//! The records of a new file, before any value is read.

use super::{Builder, Dataset};
use crate::error::{Error, Result};
use crate::model::{narrow, size};
use crate::sdf::Revision;
use crate::sdf::edit::in_place::comment;
use crate::sdf::edit::scans::{scan_big, scan_struct, scan_variable};
use crate::sdf::read::groups::within_limit;
use crate::sdf::records::Revised;
use crate::sdf::trace::correction::{FLAG_COLUMN, UNIT_POWER};
use crate::sdf::{
    Application, Average, Channel, DataHeader, DataType, Detection, Domain, File, FileHeader, Flag, Measurement,
    MeasurementType, NumberType, Resolution, ScanOrder, ScanRecord, ScanVariable, Unit, VectorHeader, Window,
    WindowType,
};
use crate::trace::{Axis, Kind, Level, Timestamp};
use crate::wire::tree::Node;
use crate::wire::{Payload, Text};

impl Channel {
    /// An input in volts, with a uniform window and a sensitivity of 1.
    ///
    /// Its `scale` is `None`, which lets a [`Builder`] choose one for integer data.
    ///
    /// # Errors
    /// The label is longer than 29 characters, or is not Windows-1252.
    pub fn new(label: &str) -> Result<Self> {
        let window = Window {
            kind: WindowType::UNIFORM,
            bandwidth: 1.0,
            wide_band_factor: 1.0,
            narrow_band_factor: 1.0,
            ..Window::default()
        };
        let label = Text::named("channel label", label)?;
        let internal_unit = "V".parse()?;
        Ok(Self {
            label,
            window,
            internal_unit,
            unit: Unit::new("V")?,
            sensitivity: 1.0,
            impedance: 1e6,
            scale: None,
            ..Self::newest()
        })
    }
}

impl Builder {
    fn needs(&self, revision: Revision, path: &str, what: &str) -> Result<()> {
        if self.revision >= revision {
            return Ok(());
        }
        Err(Error::refused(path, format!("revision {} cannot hold {what}", self.revision as usize + 1)))
    }

    pub(super) fn headers(&self) -> Result<File> {
        if self.datasets.is_empty() {
            return Err(Error::refused("data", "a file needs at least one dataset"));
        }
        let mut file = File {
            signature: "B".parse()?,
            header: self.file_header()?,
            unique: self.unique.clone(),
            ..File::default()
        };
        for (index, dataset) in self.datasets.iter().enumerate() {
            let header = self
                .data_header(dataset, file.vectors.len())
                .map_err(|error| Error::refused(format!("data[{index}]"), error))?;
            file.vectors.extend(vector_headers(dataset, size(header.rows))?);
            file.data.push(header.in_revision(self.revision));
        }
        file.measurement = self.measurement(&file.data)?;
        let used =
            file.vectors.iter().flat_map(|vector| vector.channels).map(|channel| size(i32::from(channel) + 1)).max();
        for index in 0..used.unwrap_or(0).max(self.channels.len()) {
            let given = self.channels.get(index).cloned();
            file.channels.push(
                self.finished_channel(index, given.map_or_else(|| Channel::new(&format!("Chan {}", index + 1)), Ok)?)?,
            );
        }
        file.comments = self.comments.iter().map(|text| comment(text)).collect::<Result<_>>()?;
        self.add_scans(&mut file)?;
        Ok(file)
    }

    fn file_header(&self) -> Result<FileHeader> {
        let mut header = FileHeader {
            revision: self.revision as i16 + 1,
            application: self.application.unwrap_or(Application::UNKNOWN),
            ..FileHeader::newest()
        };
        header.set_date(self.date.unwrap_or(Timestamp::DEFAULT))?;
        Ok(header.in_revision(self.revision))
    }

    fn measurement(&self, data: &[DataHeader]) -> Result<Measurement> {
        let longest =
            data.iter().filter(|header| header.domain.is_spectral()).max_by_key(|header| header.valid_points());
        let (header, points) =
            longest.map_or((&data[0], data[0].valid_points()), |header| (header, header.valid_points()));
        let lines = self.valid_lines.clone().unwrap_or(0..points);
        if lines.is_empty() || lines.end > points {
            return Err(Error::refused("valid lines", format!("{lines:?} is not within the {points} lines")));
        }
        let (start, step) = header.spacing();
        let is_even = header.x_resolution == Resolution::LINEAR;
        let (low, high) = match header.domain {
            Domain::FREQUENCY if is_even => (start + step * lines.start as f64, start + step * (lines.end - 1) as f64),
            // An analyzer samples at 2.56 times its span.
            Domain::TIME if is_even && step.is_normal() => (0.0, 1.0 / (2.56 * step)),
            _ => (0.0, 0.0),
        };
        // HP's validator refuses a block size of 0, whatever the axis.
        let block_size = if header.domain == Domain::TIME { points } else { 2 * (points - 1) }.max(1);
        let is_capture = data[0].data_type == DataType::TIME && data[0].is_scanned() && data[0].y_type.is_integer();
        let mut measurement = Measurement {
            center_frequency_old: low.midpoint(high) as f32,
            span_old: (high - low) as f32,
            block_size: block_size.try_into().unwrap_or(i32::MAX),
            zoom: Flag::of(low != 0.0),
            average: if self.averages.is_some() { Average::UNKNOWN } else { Average::NONE },
            average_count: self.averages.map_or(1, |count| count.try_into().unwrap_or(i32::MAX)),
            title: Text::named("measurement.title", &self.title)?,
            center_frequency: Some(low.midpoint(high)),
            span: Some(high - low),
            kind: Some(if is_capture { MeasurementType::CAPTURE } else { MeasurementType::FFT }),
            detection: Some(Detection::UNKNOWN),
            ..Measurement::newest()
        };
        measurement.set_valid_lines(&lines)?;
        Ok(measurement.in_revision(self.revision))
    }

    fn data_header(&self, dataset: &Dataset, first_vector: usize) -> Result<DataHeader> {
        let Dataset { data_type, domain, spacing: (start, step), vectors, columns, .. } = dataset;
        let first = &vectors.first().ok_or_else(|| Error::refused("vectors", "there are none"))?.values;
        let numbers = first.len() * first.columns();
        if vectors.iter().any(|other| (other.values.len(), other.values.columns()) != (first.len(), first.columns())) {
            return Err(Error::refused("vectors", "they must all have one length, and be all real or all complex"));
        }
        if !vectors.len().is_multiple_of(*columns) {
            return Err(Error::refused("columns", format!("{} vectors do not fill {columns} columns", vectors.len())));
        }
        if data_type.is_envelope() && first.is_complex() {
            return Err(Error::refused("vectors", "compressed time takes five real numbers for each point"));
        }
        let per_point = if data_type.is_envelope() { FLAG_COLUMN + 1 } else { first.columns() };
        let scans = dataset.scans.unwrap_or(1);
        if numbers == 0 || scans == 0 || !numbers.is_multiple_of(per_point.saturating_mul(scans)) {
            return Err(Error::refused(
                "vectors",
                format!("{numbers} numbers do not make {scans} scans of points with {per_point} each"),
            ));
        }
        let points = numbers / per_point / scans;
        if points > size(i16::MAX) {
            self.needs(Revision::Three, "points", &format!("{points} points in a scan; 32767 is the most"))?;
        }
        let kind = data_type.kind();
        let is_complex = first.is_complex();
        let default_title = || format!("{:.15}", data_type.name().unwrap_or_default().replace('-', " "));
        let mut header = DataHeader {
            title: Text::named("title", &dataset.title.clone().unwrap_or_else(default_title))?,
            domain: *domain,
            data_type: *data_type,
            x_start_old: *start as f32,
            x_step_old: *step as f32,
            x_resolution: dataset.resolution,
            x_type: NumberType::DOUBLE,
            x_per_point: 1,
            y_type: dataset.number_type,
            y_per_point: if is_complex { 1 } else { narrow("y_per_point", per_point)? },
            complex: Flag::of(is_complex),
            normalized: Flag::of(dataset.exponents() == [0, 0]),
            power: Flag::of(Level::of(kind).power || kind == Kind::Coherence),
            valid: Flag::YES,
            first_vector: narrow("first_vector", first_vector)?,
            rows: narrow("rows", vectors.len() / columns)?,
            columns: narrow("columns", *columns)?,
            x_unit: Unit::new(dataset.x_unit.as_ref().unwrap_or(&Axis::linear(domain.common(), 0.0, 1.0).unit))?,
            y_unit_valid: Flag::of(dataset.y_unit.is_some()),
            y_unit: Unit::new(dataset.y_unit.as_deref().unwrap_or_default())?,
            x_start: Some(*start),
            x_step: Some(*step),
            scanned: Some(Flag::of(dataset.scans.is_some())),
            window_applied: Some(Flag::of(domain.is_spectral() || dataset.is_windowed)),
            oversampling: Some(1),
            ..DataHeader::newest()
        };
        header.set_points(within_limit(points)?);
        Ok(header)
    }

    /// Fills the fields that the caller left out, and refuses those that the revision would lose.
    fn finished_channel(&self, index: usize, given: Channel) -> Result<Channel> {
        let delay = given.delay.filter(|delay| *delay != 0.0).unwrap_or(given.delay_old.into());
        let zero = Some(0.0);
        let channel = Channel {
            record_type: Channel::TYPE,
            extra: Payload::default(),
            delay_old: delay as f32,
            attributes: given.attributes.or(Some(0)),
            alias_protected: given.alias_protected.or(Some(Flag::NO)),
            digital: given.digital.or(Some(Flag::NO)),
            scale: given.scale.or(Some(1.0)),
            offset: given.offset.or(zero),
            gate_begin: given.gate_begin.or(zero),
            gate_end: given.gate_end.or(zero),
            user_delay: given.user_delay.or(zero),
            delay: Some(delay),
            carrier_frequency: given.carrier_frequency.or(zero),
            number: given.number.filter(|number| *number != 0).or(Some(narrow("channels", index)?)),
            module_number: given.module_number.or(Some(0)),
            ..given
        };
        let since_two = [channel.offset, channel.gate_begin, channel.gate_end, channel.user_delay];
        if channel.scale != Some(1.0) || since_two != [zero; 4] {
            self.needs(Revision::Two, &format!("channels[{index}]"), "a scale, an offset, a gate or a user's delay")?;
        }
        if channel.carrier_frequency != zero {
            self.needs(Revision::Three, &format!("channels[{index}]"), "a carrier frequency")?;
        }
        Ok(channel.in_revision(self.revision))
    }

    fn add_scans(&self, file: &mut File) -> Result<()> {
        let mut counts = self.datasets.iter().filter_map(|dataset| dataset.scans);
        let has_variables = !self.scan_variables.is_empty() || self.scan_flags.is_some();
        let Some(scans) = counts.next() else {
            return if self.has_scan_labels() {
                Err(Error::refused("scans", "they have values, but no dataset is scanned"))
            } else {
                Ok(())
            };
        };
        if let Some(other) = counts.find(|&other| other != scans) {
            return Err(Error::refused(
                "scans",
                format!("all scanned datasets must have the same number, not {scans} and {other}"),
            ));
        }
        if scans > 1 && self.datasets.iter().any(|dataset| dataset.scans.is_none()) {
            self.needs(Revision::Two, "scans", "scanned and unscanned results together")?;
        }
        let order = self.scan_order.unwrap_or(ScanOrder::SCAN);
        // The size is checked here, before a value is made for each of a vast number of scans.
        file.scan_records.push(scan_big(order));
        let mut sized = file.clone();
        sized.set_scan_counts(scans, scans)?;
        within_limit(sized.layout().y_size.saturating_add(4 * scans).saturating_add(sized.size()))?;
        file.scan_records.truncate(has_variables.into());

        let (unit, labels) = self.scan_values.clone().unwrap_or_else(|| default_labels(file, scans));
        let flags = self
            .scan_flags
            .iter()
            .flatten()
            .map(|flags| flags.to_bits().map(u32::to_be_bytes))
            .collect::<Result<Vec<_>>>()?;
        let lengths =
            self.scan_variables.iter().map(|(_, _, values)| values.len()).chain(self.scan_flags.as_ref().map(Vec::len));
        if let Some(found) = lengths.chain([labels.len()]).find(|&found| found != scans) {
            return Err(Error::refused("scan values", format!("there are {found} for {scans} scans")));
        }
        file.scan = Some(scan_struct(order, Unit::new(&unit)?, &labels)?);
        for (name, unit, values) in &self.scan_variables {
            file.scan_records.push(ScanRecord::Variable(scan_variable(name, unit, values)?));
        }
        if self.scan_flags.is_some() {
            let values = flags.into_flattened().into();
            file.scan_records.push(ScanRecord::Variable(ScanVariable {
                value_type: NumberType::LONG,
                values,
                ..scan_variable("flags", "", &[])?
            }));
        }
        file.set_scan_counts(scans, scans)
    }
}

/// The time at which each scan of a capture starts, or else a count.
fn default_labels(file: &File, scans: usize) -> (String, Vec<f64>) {
    let first = &file.data[0];
    let is_capture = first.is_scanned() && first.domain == Domain::TIME && first.y_type.is_integer();
    let (unit, step) = if is_capture { ("s", first.spacing().1 * first.valid_points() as f64) } else { ("count", 1.0) };
    (unit.to_owned(), (0..scans).map(|scan| f64::from((scan as f64 * step) as f32)).collect())
}

fn vector_headers(dataset: &Dataset, rows: usize) -> Result<Vec<VectorHeader>> {
    let header = |(index, vector): (usize, &super::dataset::Vector)| {
        let by_place = (index % rows, dataset.has_reference().then_some(rows + index / rows));
        let (response, reference) = vector.channels.unwrap_or(by_place);
        let channels = [narrow("channels", response)?, reference.map_or(Ok(-1), |index| narrow("channels", index))?];
        Ok(VectorHeader {
            channels,
            powers: dataset.exponents().map(|exponent| exponent * UNIT_POWER),
            ..VectorHeader::newest()
        })
    };
    dataset.vectors.iter().enumerate().map(header).collect()
}
