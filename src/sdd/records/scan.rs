//! One scan: its preamble, its header and its data.

use std::ops::Range;

use super::header_word::{Class, WORD, defined, text, whole};
use super::{
    Basic, DataKind, DataParameters, Engineering, Environment, GreenBank, Mapping, Observing, ObservingMode,
    OpenParameters, Phases, Pointing, Positions, Receiver, Reduction, ScanNumber, Telescope, Tucson,
};
use crate::error::Result;
use crate::model::size;
use crate::trace::Timestamp;
use crate::wire::prelude::*;
use crate::wire::tree::{self, Choice, Node, Typed};
use crate::wire::{ByteOrder, Codec, Item, Real, Record as _, SampleType};

/// The bytes of one value, which is always an `f32`.
pub(in crate::sdd) const VALUE_SIZE: usize = 4;

pub(in crate::sdd) const CLASSES: usize = 15;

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
    /// Class 1: what the scan is.
    #[doc(alias = "class1")]
    pub basic: Basic,
    /// Class 2: pointing and focus.
    #[doc(alias = "class2")]
    pub pointing: Pointing,
    /// Class 3: time and switching.
    #[doc(alias = "class3")]
    pub observing: Observing,
    /// Class 4: positions.
    #[doc(alias = "class4")]
    pub positions: Positions,
    /// Class 5: the weather.
    #[doc(alias = "class5")]
    pub environment: Environment,
    /// Class 6: the map.
    #[doc(alias = "class6")]
    pub mapping: Mapping,
    /// Class 7: how to understand the data.
    #[doc(alias = "class7")]
    pub data_parameters: DataParameters,
    /// Class 8: the antenna's efficiencies.
    #[doc(alias = "class8")]
    pub engineering: Engineering,
    /// Class 9: the telescope's own words.
    #[doc(alias = "class9")]
    pub telescope: Telescope,
    /// Class 10: room for reduction programs.
    #[doc(alias = "class10")]
    pub open_parameters: OpenParameters,
    /// Class 11: the phases of switching.
    #[doc(alias = "class11")]
    pub phases: Phases,
    /// Class 12: the receiver channel and the x axis.
    #[doc(alias = "class12")]
    pub receiver: Receiver,
    /// Class 13: the results of reduction.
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

/// Where a scan's classes start.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Preamble {
    /// The number of classes, usually 13.
    pub class_count: i16,
    /// Each class's first 8-byte word, where the preamble is words 1 to 4. An absent class has 0.
    pub starts: [i16; 15],
}

/// What the first words of a scan say about its extent.
pub(in crate::sdd) struct Outline {
    preamble: Preamble,
    header_len: usize,
    data_len: usize,
}

impl Outline {
    /// `None` unless a scan plausibly starts at `offset`.
    pub(in crate::sdd) fn read(bytes: &Payload, offset: usize, order: ByteOrder) -> Option<Self> {
        let count =
            i16::read_if_present(bytes, offset, order).map(size).filter(|count| (1..=CLASSES).contains(count))?;
        let preamble = Preamble::read_if_present(bytes, offset, order)?;
        let first = start_of(preamble.starts[0]).filter(|&first| first >= Preamble::SIZE)?;
        let [header_len, data_len] = <[f64; 2]>::read_if_present(bytes, offset + first, order)?;
        let header_len = whole(Some(header_len))?;
        let data_len = whole(Some(data_len))?;
        let later = preamble.starts[1..count].iter().filter_map(|&start| start_of(start));
        let is_in_order = [first + 2 * WORD].into_iter().chain(later).chain([header_len]).is_sorted();
        is_in_order.then_some(Self { preamble, header_len, data_len })
    }

    pub(in crate::sdd) fn len(&self) -> usize {
        self.header_len + self.data_len
    }

    /// The bytes of each class. The last one that is present ends with the header.
    fn classes(&self) -> [Range<usize>; CLASSES] {
        let mut classes = <[Range<usize>; CLASSES]>::default();
        let mut end = self.header_len;
        for class in (0..size(self.preamble.class_count)).rev() {
            let start = start_of(self.preamble.starts[class]).unwrap_or(end);
            classes[class] = start..end;
            end = start;
        }
        classes
    }
}

fn start_of(word: i16) -> Option<usize> {
    Some(size(word).checked_sub(1)? * WORD)
}

impl Scan {
    /// `None` unless `bytes` start with a whole header.
    pub(in crate::sdd) fn decode(bytes: &Payload, order: ByteOrder) -> Option<Self> {
        let outline = Outline::read(bytes, 0, order).filter(|outline| outline.header_len <= bytes.len())?;
        let classes = outline.classes();
        let class = |number: usize| Class { bytes: bytes.slice(classes[number - 1].clone()), order };
        let basic = class(1).read(|class: &mut Basic| &mut class.spare);
        let observing = class(3).read(|class: &mut Observing| &mut class.spare);
        Some(Self {
            byte_order: order,
            gap: bytes.slice(Preamble::SIZE..classes[0].start),
            pointing: class(2).read(|class: &mut Pointing| &mut class.spare),
            positions: class(4).read(|class: &mut Positions| &mut class.spare),
            environment: class(5).read(|class: &mut Environment| &mut class.spare),
            mapping: class(6).read(|class: &mut Mapping| &mut class.spare),
            data_parameters: class(7).read(|class: &mut DataParameters| &mut class.spare),
            engineering: class(8).read(|class: &mut Engineering| &mut class.spare),
            telescope: Telescope::read(&text(basic.telescop), class(9)),
            open_parameters: class(10).read(|class: &mut OpenParameters| &mut class.spare),
            phases: Phases::read(&text(observing.cl11type), class(11)),
            receiver: class(12).read(|class: &mut Receiver| &mut class.spare),
            reduction: class(13).read(|class: &mut Reduction| &mut class.spare),
            class14: class(14).bytes,
            class15: class(15).bytes,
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
        let year = date / 10_000;
        let month = date / 100 % 100;
        let day = date % 100;
        Timestamp::from_parts([year, month, day, time / 3_600_000, time / 60_000 % 60, time / 1000 % 60, time % 1000])
    }

    /// `UTDATE` and `UT` for a moment.
    pub(in crate::sdd) fn date_words(time: Timestamp) -> Result<[f64; 2]> {
        let [year, month, day, hour, minute, second, millisecond] = time.parts()?.map(f64::from);
        Ok([(year * 1e4 + month * 100.0 + day) / 1e4, hour + minute / 60.0 + (second + millisecond / 1e3) / 3600.0])
    }

    /// Those of `UTDATE` and `UT` that name no day or no time. Telescopes leave an unused word 0.
    pub(in crate::sdd) fn impossible_times(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let date = defined(self.observing.utdate).filter(|&date| date != 0.0 && self.date().is_none());
        let hours = defined(self.observing.ut).filter(|hours| !(0.0..=24.0).contains(hours));
        [("utdate", date), ("ut", hours)].into_iter().filter_map(|(word, value)| Some((word, value?)))
    }

    /// Class 9 read in the Tucson form, whatever `TELESCOP` says.
    pub fn as_tucson(&self) -> Tucson {
        self.words_of(&self.telescope).read(|form: &mut Tucson| &mut form.spare)
    }

    /// Class 9 read in the Green Bank form, whatever `TELESCOP` says.
    pub fn as_green_bank(&self) -> GreenBank {
        self.words_of(&self.telescope).read(|form: &mut GreenBank| &mut form.spare)
    }

    /// Replaces the data with one spectrum, and sets `DATALEN`, `NOINT` and a `BW` that was that of its channels to match.
    ///
    /// # Errors
    /// A value is too large for an `f32`.
    pub fn set_values<T: Real>(&mut self, values: &[T]) -> Result<()> {
        let old_points = self.division().points;
        self.set_data(self.codec().to_bytes(values)?.into(), values.len());
        self.resize_bandwidth(old_points, values.len());
        Ok(())
    }

    /// Makes `BW` that of `new` channels, if it was that of `old`.
    pub(in crate::sdd) fn resize_bandwidth(&mut self, old: usize, new: usize) {
        if old != new && self.points_in_bandwidth() == Some(old) {
            self.receiver.bw = self.receiver.bw.map(|width| width / old as f64 * new as f64);
        }
    }

    pub(in crate::sdd) fn set_data(&mut self, data: Payload, points: usize) {
        self.basic.datalen = Some(data.len() as f64);
        self.receiver.noint = self.receiver.noint.and(Some(points as f64));
        self.data = data;
        self.padding = Payload::default();
    }

    pub(in crate::sdd) fn codec(&self) -> Codec {
        Codec::new(SampleType::F32, self.byte_order)
    }

    fn words_of(&self, class: &dyn Node) -> Class {
        // Numbers and text in memory cannot fail to encode.
        Class { bytes: tree::assemble(class, self.byte_order).unwrap_or_default(), order: self.byte_order }
    }

    /// Gives classes 9 and 11 the forms that `TELESCOP` and `CL11TYPE` now name. No byte changes.
    pub(in crate::sdd) fn reinterpret(&mut self) {
        self.telescope = Telescope::read(&text(self.basic.telescop), self.words_of(&self.telescope));
        self.phases = Phases::read(&text(self.observing.cl11type), self.words_of(&self.phases));
    }

    pub(in crate::sdd) fn is_continuum(&self) -> bool {
        self.mode().kind == DataKind::CONT
    }

    /// The seconds between the samples of a continuum scan.
    pub(in crate::sdd) fn sample_interval(&self) -> Option<f64> {
        defined(self.observing.samprat).filter(|&seconds| seconds > 0.0 && self.is_continuum())
    }

    /// The bytes of data that the header promises.
    pub(in crate::sdd) fn data_len(&self) -> usize {
        whole(self.basic.datalen).unwrap_or(0)
    }

    pub(in crate::sdd) fn is_whole(&self) -> bool {
        self.data.len() == self.data_len()
    }

    /// The records that the header and the data take.
    pub(in crate::sdd) fn records(&self, record_size: usize) -> usize {
        (whole(self.basic.headlen).unwrap_or(0) + self.data_len()).div_ceil(record_size)
    }
}
