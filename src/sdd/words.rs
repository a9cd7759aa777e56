//! Header classes: runs of 8-byte words that may end early or run on.

use crate::wire::{ByteOrder, Payload, Record, Text};

/// The bytes in one word of a header.
pub(super) const WORD: usize = 8;

/// One word of blank-padded text.
pub(super) type Word = Text<WORD, b' '>;

/// The words of one class, taken from the front.
pub(super) struct Words {
    bytes: Payload,
    order: ByteOrder,
    at: usize,
    has_run_out: bool,
}

impl Words {
    pub(super) fn new(bytes: Payload, order: ByteOrder) -> Self {
        Self { bytes, order, at: 0, has_run_out: false }
    }

    /// The next field. Once one does not fit, no later one is read from what remains.
    pub(super) fn take<T: Record>(&mut self) -> Option<T> {
        self.has_run_out |= self.at + T::SIZE > self.bytes.len();
        let field = if self.has_run_out { None } else { T::read_if_present(&self.bytes, self.at, self.order) }?;
        self.at += T::SIZE;
        Some(field)
    }

    pub(super) fn up_to<T: Record>(&mut self, most: usize) -> Vec<T> {
        (0..most).map_while(|_| self.take()).collect()
    }

    pub(super) fn rest(&mut self) -> Payload {
        self.bytes.slice(self.at..)
    }
}

pub(super) trait Class {
    fn read(words: Words) -> Self;
}

/// What UniPOPS stores where it has no value: +infinity, or blanks.
pub(super) trait Undefined {
    fn undefined() -> Self;
}

impl Undefined for f64 {
    fn undefined() -> Self {
        Self::INFINITY
    }
}

impl<const N: usize> Undefined for Text<N, b' '> {
    fn undefined() -> Self {
        Self::default()
    }
}

impl<T: Undefined, const N: usize> Undefined for [T; N] {
    fn undefined() -> Self {
        std::array::from_fn(|_| T::undefined())
    }
}

/// A number that is present and has a value.
pub(super) fn defined(word: Option<f64>) -> Option<f64> {
    word.filter(|number| number.is_finite())
}

/// A number that is whole and not negative.
pub(super) fn whole(word: Option<f64>) -> Option<usize> {
    // The limit is far beyond any file, and keeps sums of a few such counts from overflowing.
    word.filter(|number| number.fract() == 0.0 && (0.0..(usize::MAX / 16) as f64).contains(number))
        .map(|number| number as usize)
}

/// Text without its padding. An absent word is blank.
pub(super) fn text<const N: usize>(word: Option<Text<N, b' '>>) -> String {
    word.map(|text| text.to_string()).unwrap_or_default()
}

/// Defines classes, in which each field is present as far as the class reaches.
macro_rules! classes {
    ($(
        $(#[$($outer:tt)*])*
        pub struct $name:ident { $($(#[$($attribute:tt)*])* $field:ident: $type:ty,)* }
    )*) => {$(
        $(#[$($outer)*])*
        ///
        /// A field is `None` where the class ends before it. An undefined number is infinite.
        #[derive(Clone, Debug, $crate::wire::tree::Group!)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$($attribute)*])* pub $field: Option<$type>,)*
            /// The words after the last known one.
            pub spare: $crate::Payload,
        }

        impl $crate::sdd::words::Class for $name {
            fn read(mut words: $crate::sdd::words::Words) -> Self {
                Self { $($field: words.take(),)* spare: words.rest() }
            }
        }

        impl $crate::sdd::words::Undefined for $name {
            fn undefined() -> Self {
                Self { $($field: Some($crate::sdd::words::Undefined::undefined()),)* spare: Default::default() }
            }
        }

        $crate::wire::tree::struct_node!(@arbitrary $name, input, $($field: input.arbitrary()?,)* spare: input.arbitrary()?);
    )*};
}
pub(super) use classes;
