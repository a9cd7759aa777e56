//! `Format` and `File`, and the ways to reach a format's model from them, all made from the one list.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

include!("list.rs");

/// Evaluates an expression with the model inside a [`File`].
macro_rules! each_file {
    ($any:expr, $file:ident => $body:expr) => {
        $crate::file::with_formats!(each_file($any, $file, $body))
    };
    (($any:expr, $file:ident, $body:expr) $($(#[$doc:meta])* $variant:ident($model:ty) = $name:literal, $extension:literal;)*) => {
        match $any { $($crate::file::File::$variant($file) => $body,)* }
    };
}

/// Evaluates an expression with a name for the model of a [`Format`].
macro_rules! each_format {
    ($format:expr, $alias:ident => $body:expr) => {
        $crate::file::with_formats!(each_format($format, $alias, $body))
    };
    (($format:expr, $alias:ident, $body:expr) $($(#[$doc:meta])* $variant:ident($model:ty) = $name:literal, $extension:literal;)*) => {
        match $format {
            $($crate::file::Format::$variant => {
                type $alias = $model;
                $body
            })*
        }
    };
}

macro_rules! define_formats {
    (() $(#[doc = $doc:literal] $variant:ident($model:ty) = $name:literal, $extension:literal;)*) => {
        /// A file format. It displays as, and parses from, its [`name`](Self::name).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = $doc] $variant,)*
        }

        /// A file of any format.
        ///
        /// Each variant holds that format's own model, whose records are public fields. The methods
        /// here reach the same fields by path. `From` and `TryFrom` go between the two.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "a program holds few files, and boxes would burden every match")]
        pub enum File {
            $(#[doc = $doc] $variant($model),)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line and in JSON, such as `siglent-bin`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What its files are, in a line for a person to read.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => $doc.trim_start(),)* }
            }

            /// A usual extension for its files, without the dot.
            pub fn extension(self) -> &'static str {
                match self { $(Self::$variant => $extension,)* }
            }
        }

        impl File {
            /// The file's format.
            pub fn format(&self) -> Format {
                match self { $(Self::$variant(_) => Format::$variant,)* }
            }
        }

        $(
            impl From<$model> for File {
                fn from(file: $model) -> Self {
                    Self::$variant(file)
                }
            }

            impl TryFrom<File> for $model {
                type Error = Error;

                fn try_from(file: File) -> Result<Self> {
                    match file {
                        File::$variant(file) => Ok(file),
                        other => Err(Error::unknown_format(format!("its format is {}, not {}", other.format(), $name))),
                    }
                }
            }
        )*
    };
}

pub(crate) use {each_file, each_format, with_formats};

with_formats!(define_formats());

#[cfg(feature = "convert")]
impl Format {
    /// The format that an output's extension means, in any letter case. `source` is the input's format.
    pub(crate) fn for_extension(extension: &str, source: Option<Self>) -> Option<Self> {
        let is_meant = |format: &Self| format.has_extension(extension) && !format.yields_extension();
        source.filter(|source| source.has_extension(extension)).or_else(|| Self::ALL.iter().copied().find(is_meant))
    }

    /// Whether one of its files can hold both traces.
    pub(crate) fn holds_both(self, first: &crate::Trace, other: &crate::Trace) -> bool {
        each_format!(self, M => <M as crate::model::Model>::holds_both(first, other))
    }

    fn has_extension(self, extension: &str) -> bool {
        use crate::model::Model;

        self.extension().eq_ignore_ascii_case(extension) || each_format!(self, M => M::has_other_extension(extension))
    }

    fn yields_extension(self) -> bool {
        each_format!(self, M => <M as crate::model::Model>::YIELDS_EXTENSION)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| Error::not_among("format", name, Self::ALL.iter().map(|format| format.name())))
    }
}

#[cfg(all(test, feature = "convert"))]
mod tests {
    use super::Format;

    #[test]
    fn an_extension_means_one_format_unless_the_source_has_it() {
        for &format in Format::ALL {
            let extension = format.extension();
            let owners = Format::ALL.iter().filter(|other| other.has_extension(extension) && !other.yields_extension());
            assert_eq!(owners.count(), 1, "all but one of the formats with .{extension} need YIELDS_EXTENSION");
            assert_eq!(Format::for_extension(extension, Some(format)), Some(format));
        }
        assert_eq!(Format::for_extension("BIN", Some(Format::Sdf)), Some(Format::SiglentBin));
    }
}
