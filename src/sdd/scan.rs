//! One scan: its preamble, its header and its data.

use std::ops::Range;

use super::words::{Class, WORD, Words, defined, text, whole};
use super::{
    Basic, DataKind, DataParameters, Engineering, Environment, GreenBank, Mapping, Mode, Observing, ObservingMode,
    OpenParameters, Phases, Pointing, Positions, Preamble, Receiver, Reduction, ScanNumber, Telescope, Tucson,
};
use crate::error::{Error, Result};
use crate::model::{narrow, size};
use crate::trace::Timestamp;
use crate::wire::prelude::*;
use crate::wire::tree::{self, Choice, Node, Typed};
use crate::wire::{ByteOrder, Codec, Item, Real, Record as _, SampleType};

/// The bytes of one value, which is always an `f32`.
pub(super) const VALUE_SIZE: usize = 4;

/// The arrays that follow the spectra of an on-the-fly row.
pub(super) const OTF_ARRAYS: [&str; 5] = ["time", "ra_offset", "dec_offset", "azimuth", "elevation"];

const CLASSES: usize = 15;

/// A run of records after the index.
#[derive(Clone, Debug, Choice!)]
pub enum Region {
    /// Records that hold no readable scan. They are zero where one was deleted or moved.
    Hole(Payload),
    /// A scan, whether or not the index lists it.
    Scan(Box<Scan>),
}

impl Item for Region {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        Scan::decode(&bytes, order).map_or(Self::Hole(bytes), |scan| Self::Scan(scan.into()))
    }
}

/// One scan. Each header field has the name of its UniPOPS keyword, and [`Scan::keyword`] finds it by that.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct Scan {
    /// The order of the numbers in `data` and in spare words, which is that of the scan's file.
    pub byte_order: ByteOrder,
    /// Where the classes start.
    pub preamble: Preamble,
    /// Any words between the preamble and class 1.
    pub gap: Payload,
    /// Class 1.
    #[doc(alias = "class1")]
    pub basic: Basic,
    /// Class 2.
    #[doc(alias = "class2")]
    pub pointing: Pointing,
    /// Class 3.
    #[doc(alias = "class3")]
    pub observing: Observing,
    /// Class 4.
    #[doc(alias = "class4")]
    pub positions: Positions,
    /// Class 5.
    #[doc(alias = "class5")]
    pub environment: Environment,
    /// Class 6.
    #[doc(alias = "class6")]
    pub mapping: Mapping,
    /// Class 7.
    #[doc(alias = "class7")]
    pub data_parameters: DataParameters,
    /// Class 8.
    #[doc(alias = "class8")]
    pub engineering: Engineering,
    /// Class 9.
    #[doc(alias = "class9")]
    pub telescope: Telescope,
    /// Class 10.
    #[doc(alias = "class10")]
    pub open_parameters: OpenParameters,
    /// Class 11.
    #[doc(alias = "class11")]
    pub phases: Phases,
    /// Class 12.
    #[doc(alias = "class12")]
    pub receiver: Receiver,
    /// Class 13.
    #[doc(alias = "class13")]
    pub reduction: Reduction,
    /// Class 14, which has no defined words.
    pub class14: Payload,
    /// Class 15, which has no defined words.
    pub class15: Payload,
    /// The values, as `f32`. [`Scan::set_values`] replaces them.
    pub data: Payload,
    /// The rest of the last record.
    pub padding: Payload,
}

/// What the first words of a scan say about its extent.
pub(super) struct Outline {
    preamble: Preamble,
    header_len: usize,
    data_len: usize,
}

impl Outline {
    /// `None` unless a scan plausibly starts at `offset`.
    pub(super) fn read(bytes: &Payload, offset: usize, order: ByteOrder) -> Option<Self> {
        let count =
            i16::read_if_present(bytes, offset, order).map(size).filter(|count| (1..=CLASSES).contains(count))?;
        let preamble = Preamble::read_if_present(bytes, offset, order)?;
        let first = start_of(preamble.starts[0]).filter(|&first| first >= Preamble::SIZE)?;
        let [header_len, data_len] = <[f64; 2]>::read_if_present(bytes, offset + first, order)?;
        let (header_len, data_len) = (whole(Some(header_len))?, whole(Some(data_len))?);
        let later = preamble.starts[1..count].iter().filter_map(|&start| start_of(start));
        let is_in_order = [first + 2 * WORD].into_iter().chain(later).chain([header_len]).is_sorted();
        is_in_order.then_some(Self { preamble, header_len, data_len })
    }

    pub(super) fn len(&self) -> usize {
        self.header_len + self.data_len
    }

    /// The bytes of each class. The last one that is present ends with the header.
    fn classes(&self) -> [Range<usize>; CLASSES] {
        let (mut classes, mut end) = (<[Range<usize>; CLASSES]>::default(), self.header_len);
        for class in (0..size(self.preamble.class_count)).rev() {
            let start = start_of(self.preamble.starts[class]).unwrap_or(end);
            (classes[class], end) = (start..end, start);
        }
        classes
    }
}

fn start_of(word: i16) -> Option<usize> {
    Some(size(word).checked_sub(1)? * WORD)
}

/// How a scan's values divide into spectra.
#[derive(Clone, Copy)]
pub(super) struct Division {
    pub(super) points: usize,
    pub(super) spectra: usize,
    /// Whether [`OTF_ARRAYS`] follow.
    pub(super) is_otf: bool,
}

impl Division {
    pub(super) fn values(self) -> usize {
        self.spectra * (self.points + if self.is_otf { OTF_ARRAYS.len() } else { 0 })
    }
}

impl Scan {
    /// `None` unless `bytes` start with a whole header.
    pub(super) fn decode(bytes: &Payload, order: ByteOrder) -> Option<Self> {
        let outline = Outline::read(bytes, 0, order).filter(|outline| outline.header_len <= bytes.len())?;
        let classes = outline.classes();
        let words = |class: usize| Words::new(bytes.slice(classes[class - 1].clone()), order);
        let (basic, observing) = (Basic::read(words(1)), Observing::read(words(3)));
        Some(Self {
            byte_order: order,
            gap: bytes.slice(Preamble::SIZE..classes[0].start),
            pointing: Class::read(words(2)),
            positions: Class::read(words(4)),
            environment: Class::read(words(5)),
            mapping: Class::read(words(6)),
            data_parameters: Class::read(words(7)),
            engineering: Class::read(words(8)),
            telescope: Telescope::read(&text(basic.telescop), words(9)),
            open_parameters: Class::read(words(10)),
            phases: Phases::read(&text(observing.cl11type), words(11)),
            receiver: Class::read(words(12)),
            reduction: Class::read(words(13)),
            class14: words(14).rest(),
            class15: words(15).rest(),
            data: bytes.take(outline.header_len, outline.data_len),
            padding: bytes.slice(outline.len()..),
            preamble: outline.preamble,
            basic,
            observing,
        })
    }

    /// The scan and feed, from `SCAN`.
    pub fn number(&self) -> Option<ScanNumber> {
        ScanNumber::from_stored(self.basic.scan?)
    }

    /// `OBSMODE` as codes.
    pub fn mode(&self) -> ObservingMode {
        ObservingMode::from_keyword(&text(self.basic.obsmode))
    }

    /// When it was observed, from `UTDATE` and `UT`. Without a valid `UT` the time is midnight.
    pub fn date(&self) -> Option<Timestamp> {
        const DAY: i64 = 86_400_000;

        let date = (defined(self.observing.utdate)? * 1e4).round() as i64;
        let hours = self.observing.ut.filter(|hours| (0.0..24.0).contains(hours)).unwrap_or(0.0);
        let time = ((hours * 3.6e6).round() as i64).min(DAY - 1);
        let (year, month, day) = (date / 10_000, date / 100 % 100, date % 100);
        Timestamp::from_parts([year, month, day, time / 3_600_000, time / 60_000 % 60, time / 1000 % 60, time % 1000])
    }

    /// Class 9 read in the Tucson form, whatever `TELESCOP` says.
    pub fn as_tucson(&self) -> Tucson {
        Tucson::read(self.words_of(&self.telescope))
    }

    /// Class 9 read in the Green Bank form, whatever `TELESCOP` says.
    pub fn as_green_bank(&self) -> GreenBank {
        GreenBank::read(self.words_of(&self.telescope))
    }

    /// Replaces the data with one spectrum, and sets `DATALEN` and `NOINT` to match.
    ///
    /// # Errors
    /// A value is too large for an `f32`.
    pub fn set_values<T: Real>(&mut self, values: &[T]) -> Result<()> {
        self.set_data(self.codec().to_bytes(values)?.into(), values.len());
        Ok(())
    }

    pub(super) fn set_data(&mut self, data: Payload, points: usize) {
        self.basic.datalen = Some(data.len() as f64);
        self.receiver.noint = self.receiver.noint.and(Some(points as f64));
        (self.data, self.padding) = (data, Payload::default());
    }

    pub(super) fn codec(&self) -> Codec {
        Codec::new(SampleType::F32, self.byte_order)
    }

    fn words_of(&self, class: &dyn Node) -> Words {
        // Numbers and text in memory cannot fail to encode.
        Words::new(tree::assemble(class, self.byte_order).unwrap_or_default(), self.byte_order)
    }

    /// Gives classes 9 and 11 the forms that `TELESCOP` and `CL11TYPE` now name. No byte changes.
    pub(super) fn reinterpret(&mut self) {
        self.telescope = Telescope::read(&text(self.basic.telescop), self.words_of(&self.telescope));
        self.phases = Phases::read(&text(self.observing.cl11type), self.words_of(&self.phases));
    }

    pub(super) fn is_continuum(&self) -> bool {
        self.mode().kind == DataKind::CONT
    }

    /// The bytes of data that the header promises.
    pub(super) fn data_len(&self) -> usize {
        whole(self.basic.datalen).unwrap_or(0)
    }

    pub(super) fn is_whole(&self) -> bool {
        self.data.len() == self.data_len()
    }

    /// The records that the header and the data take.
    pub(super) fn records(&self, record_size: usize) -> usize {
        (whole(self.basic.headlen).unwrap_or(0) + self.data_len()).div_ceil(record_size)
    }

    pub(super) fn division(&self) -> Division {
        let values = self.data_len() / VALUE_SIZE;
        let points = whole(self.receiver.noint).filter(|&points| points > 0).unwrap_or(values);
        let rows = values / (points + OTF_ARRAYS.len());
        let is_otf = self.mode() == ObservingMode { kind: DataKind::LINE, code: Mode::OTF } && rows > 0;
        let spectra = match text(self.basic.obsmode).ends_with("PZ") {
            _ if is_otf => rows,
            true => (values / points.max(1)).max(1),
            false => 1,
        };
        Division { points, spectra, is_otf }
    }

    /// Computes the preamble and `HEADLEN` from the lengths of the classes.
    pub(crate) fn lay_out(&mut self) -> Result<()> {
        /// `byte_order`, `preamble` and `gap` come before class 1.
        const FIRST_CLASS: usize = 3;

        let count = 13 + if self.class15.is_empty() { usize::from(!self.class14.is_empty()) } else { 2 };
        self.preamble = Preamble { class_count: count as i16, ..Preamble::default() };
        // UniPOPS wants the end of the last class too, where there is room for it.
        for class in 0..CLASSES.min(count + 1) {
            self.preamble.starts[class] = narrow("preamble.starts", self.child_offset(FIRST_CLASS + class) / WORD + 1)?;
        }
        self.basic.headlen = Some(self.child_offset(FIRST_CLASS + CLASSES) as f64);
        Ok(())
    }

    /// The bytes of the scan in whole records, proved to read back as the same scan.
    pub(super) fn to_records(&self, record_size: usize) -> Result<Payload> {
        let len = self.size() - self.padding.len();
        let padded = Self { padding: Payload::zeros(len.next_multiple_of(record_size) - len), ..self.clone() };
        let bytes = tree::assemble(&padded, self.byte_order)?;
        match Self::decode(&bytes, self.byte_order) {
            _ if !self.is_whole() => Err(Error::refused(
                "data",
                format!("DATALEN is {}, and there are {}", self.data_len(), self.data.len()),
            )),
            Some(read_back) if read_back.same(&padded) => Ok(bytes),
            Some(read_back) => Err(tree::reads_back_differently(&padded, &read_back)),
            None => Err(Error::refused("preamble", "it does not fit the header's classes and HEADLEN")),
        }
    }
}
