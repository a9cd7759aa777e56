//! Edits that move records.

use crate::error::{Error, Result};
use crate::finding::Severity;
use crate::model::{narrow, size};
use crate::sdf::build::{ScanEncoder, wrong_length};
use crate::sdf::read::groups::within_limit;
use crate::sdf::records::{COMMENT, Y_VALUES};
use crate::sdf::trace::correction;
use crate::sdf::{Comment, DataHeader, File, ScanOrder, Values};
use crate::wire::tree::{Node, Typed};
use crate::wire::{Codec, Joiner, LongText, Payload, Sample, Spool, numbers_of};

impl File {
    /// Adds a comment about the whole file.
    ///
    /// ```
    /// # use labfmt::sdf::{Builder, Dataset};
    /// # let mut file = Builder::new().dataset(Dataset::time().vector(&[1.0])).build()?;
    /// file.add_comment("Bearing replaced before this run")?;
    /// assert_eq!(file.remove_comment(0)?.text.to_string(), "Bearing replaced before this run");
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The file is damaged or older than revision 3, or the text is not Windows-1252.
    pub fn add_comment(&mut self, text: &str) -> Result<()> {
        self.restructure(|file| {
            file.comments.push(comment(text)?);
            Ok(())
        })
    }

    /// Removes a comment, and returns it.
    ///
    /// # Errors
    /// The file is damaged, or has no such comment.
    pub fn remove_comment(&mut self, index: usize) -> Result<Comment> {
        self.restructure(|file| match file.comments.len() {
            count if index < count => Ok(file.comments.remove(index)),
            count => Err(Error::refused("comments", format!("there are {count}, and no comment {index}"))),
        })
    }

    /// Replaces the values of one vector in one scan. They are in the units that its trace has.
    ///
    /// The length may change if the result has nothing else of that length: no other vector or
    /// scan, and no arbitrary axis.
    ///
    /// # Errors
    /// The file is damaged, the vector or scan does not exist, or the values do not fit.
    pub fn replace_vector<T: Sample>(&mut self, result: usize, vector: usize, scan: usize, values: &[T]) -> Result<()> {
        self.restructure(|file| {
            let found = file.data.get(result).zip(file.layout().places.into_iter().nth(result).flatten());
            let (header, place) =
                found.filter(|(header, place)| vector < header.vector_count() && scan < place.scans).ok_or_else(
                    || Error::refused("vector", format!("the file has no d{result}.v{vector} in scan {scan}")),
                )?;
            let numbers = numbers_for(header, values);
            let points = numbers.len() / header.numbers_per_point();
            let start = place.offset(vector, scan);
            let is_alone = header.vector_count() == 1
                && !header.x_resolution.is_arbitrary()
                && (!header.is_scanned() || file.scans().stored == 1);
            let is_same_length = points == header.valid_points();
            if points == 0 || !numbers.len().is_multiple_of(header.numbers_per_point()) || !(is_same_length || is_alone)
            {
                return Err(wrong_length(header.valid_points() * header.numbers_per_point(), numbers.len()));
            }
            let bytes = Payload::from(correction::encode(header, file.codec(header, vector)?, &numbers)?);
            let replaced = if is_same_length { bytes.len() } else { place.vector_size };
            if !is_same_length {
                let points = if header.points.is_some() {
                    narrow("points", points)?
                } else {
                    narrow::<i16>("points", points)?.into()
                };
                file.data[result].set_points(points);
            }
            file.splice_y(&[(start, replaced, bytes)])
        })
    }

    /// Appends a scan. `values` has every vector of every scanned result, one after another, and
    /// `labels` has the scan's value for [`File::scan`] and then for each scan variable. There is none
    /// for [`File::scan`] in a streamed file, which numbers its scans, or once there are over 32767.
    ///
    /// Each call takes time in proportion to the scans so far. For many, use a [`Writer`](crate::sdf::Writer).
    ///
    /// ```
    /// # use labfmt::sdf::{Builder, Dataset};
    /// let waterfall = Dataset::power_spectrum().scans(2).vector(&[1.0, 2.0, 3.0, 4.0]);
    /// let mut file = Builder::new().scan_values("rpm", &[600.0, 900.0]).dataset(waterfall).build()?;
    /// file.append_scan(&[1200.0], &[5.0, 6.0])?;
    /// assert_eq!(file.trace("d0.v0")?.scan(2)?.values::<f32>()?, [5.0, 6.0]);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The file is damaged or has no scanned result, a length is wrong, or the revision holds no more scans.
    pub fn append_scan<T: Sample>(&mut self, labels: &[f64], values: &[T]) -> Result<()> {
        self.restructure(|file| {
            let scans = file.scans();
            let places = file.layout().places;
            let encoder = ScanEncoder::new(file)?;
            let mut bytes = vec![0; size(within_limit(encoder.size())?)];
            encoder.encode_into(values, &mut bytes)?;
            let mut rest = Payload::from(bytes);
            let mut splices = Vec::<(usize, usize, Payload)>::new();
            for (_, place) in
                file.data.iter().zip(places.into_iter().flatten()).filter(|(header, _)| header.is_scanned())
            {
                let block = rest.take(0, place.scan_size);
                rest = rest.slice(block.len()..);
                // A new scan is inserted where its run ends. A stored one that was not yet valid is overwritten.
                let is_new = scans.valid == scans.stored;
                let follows =
                    splices.last().filter(|_| is_new && scans.order != ScanOrder::DEPTH).map(|&(start, ..)| start);
                splices.push((
                    follows.unwrap_or(place.offset(0, scans.valid)),
                    if is_new { 0 } else { block.len() },
                    block,
                ));
            }
            file.splice_y(&splices)?;
            file.label_scan(scans.valid, labels)?;
            file.set_scan_counts(scans.stored.max(scans.valid + 1), scans.valid + 1)
        })
    }

    /// Makes an edit on a copy, and keeps it only if it succeeds.
    pub(super) fn restructure<T>(&mut self, edit: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(damage) = self.check().into_iter().find(|finding| finding.severity == Severity::Error) {
            return Err(Error::damaged(format!("repair the file before moving its records: {damage}")));
        }
        let mut edited = self.clone();
        let outcome = edit(&mut edited)?;
        edited.restate_layout()?;
        *self = edited;
        Ok(outcome)
    }

    pub(crate) fn codec(&self, header: &DataHeader, vector: usize) -> Result<Codec> {
        let inputs = self.inputs(header, if header.data_type.is_counter() { 0 } else { vector })?;
        correction::codec(header, inputs)
            .ok_or_else(|| Error::refused("y_type", format!("{} is not a sample type", header.y_type)))
    }

    /// Replaces stretches of Y, each given in order as a start, a length and new bytes.
    fn splice_y(&mut self, splices: &[(usize, usize, Payload)]) -> Result<()> {
        let stated = self.y.as_ref().map(|y| y.values.clone()).unwrap_or_default();
        let is_short = stated.len() < self.layout().y_size;
        let old = if is_short { self.y_bytes() } else { stated };
        let mut new = Joiner::new();
        let mut done = 0;
        for (start, len, bytes) in splices {
            new.push(&old.slice(done..*start))?;
            // A real file may lack the invalid points at its very end.
            new.push(&Payload::zeros(size(within_limit(*start)?).saturating_sub(old.len().max(done))))?;
            new.push(bytes)?;
            done = start + len;
        }
        new.push(&old.slice(done..))?;
        let gap = if is_short { Payload::default() } else { self.y_gap.clone() };
        self.set_y(new.finish()?);
        self.y_gap = gap;
        Ok(())
    }

    /// Y with the valid points of each vector replaced. `results` has those of all its scans, or nothing
    /// for a vector that stays. All else comes from `old`, or is zeros as far as that is too short.
    pub(crate) fn filled_y(&self, old: &Payload, results: &[Vec<Payload>], spool: &Spool) -> Result<Payload> {
        let layout = self.layout();
        let mut out = Joiner::spooled(spool);
        let catch_up = |out: &mut Joiner, end: usize| {
            if out.len() < end {
                out.push(&old.slice(out.len()..end))?;
                out.push(&Payload::zeros(end - out.len()))?;
            }
            Ok::<_, Error>(())
        };
        for run in self.runs() {
            let placed = || run.iter().filter_map(|&result| Some((result, layout.places[result].as_ref()?)));
            let lengths = placed().flat_map(|(result, _)| &results[result]).map(Payload::len);
            // A hostile count of scans must not cost more than the bytes that there are.
            let scans = placed().map(|(_, place)| place.scans).max().unwrap_or(0).min(lengths.max().unwrap_or(0));
            for (scan, (result, place)) in (0..scans).flat_map(|scan| placed().map(move |placed| (scan, placed))) {
                let header = &self.data[result];
                let len = if header.data_type.is_counter() {
                    place.scan_size
                } else {
                    header.valid_points() * place.point_size
                };
                for (vector, bytes) in results[result].iter().enumerate().filter(|(_, bytes)| bytes.len() > scan * len)
                {
                    catch_up(&mut out, place.offset(vector, scan))?;
                    out.push(&bytes.take(scan * len, len))?;
                }
            }
        }
        catch_up(&mut out, if old.is_empty() { layout.y_size } else { old.len() })?;
        Ok(out.finish()?)
    }

    /// Replaces Y's values, and whatever followed them.
    pub(crate) fn set_y(&mut self, values: Payload) {
        let record_size = self.y.as_ref().map_or(0, |y| y.record_size);
        self.y = Some(Values { record_type: Y_VALUES, record_size, values });
        self.y_gap = Payload::default();
    }
}

/// The numbers of `values`, with imaginary parts of zero added where a complex result needs them.
fn numbers_for<T: Sample>(header: &DataHeader, values: &[T]) -> Vec<f64> {
    let numbers = numbers_of(values);
    match (header.complex.is_set(), T::PARTS) {
        (true, 1) => numbers.into_iter().flat_map(|real| [real, 0.0]).collect(),
        (false, 2) => Vec::new(),
        _ => numbers,
    }
}

pub(crate) fn comment(text: &str) -> Result<Comment> {
    let text: LongText = text.parse().map_err(|error: Error| error.in_field("comment"))?;
    // HP's records all have even sizes, which keeps the next one aligned.
    let text_size = narrow("comment", text.size())?;
    let spare = Payload::zeros(text.size() % 2);
    let header_size = Comment::SIZE as i32;
    Ok(Comment {
        record_type: COMMENT,
        unique_record: -1,
        header_size,
        text_size,
        scope_index: -1,
        text,
        spare,
        ..Comment::default()
    })
}
