//! The integration tests, in one binary so that they link once.

mod support;

mod archive;
mod between;
mod branches;
mod calibrating;
mod cli;
mod conversions;
mod convert;
mod core;
mod corpus;
mod generated;
mod guarantees;
mod losses;
mod manual;
mod meaning;
mod plots;
mod readers;
mod recipes;
mod recording;
mod reshaping;
mod settings;
mod views;

mod scopes;
mod sdd;
mod sdf;
mod siglent;
mod star;
mod xmx;

include!("../../src/file/list.rs");

/// Runs the generic suites on each format of the library's list.
macro_rules! every_format {
    (() $($(#[$doc:meta])* $variant:ident($model:ty) = $name:literal, $extension:literal;)*) => {
        #[allow(non_snake_case, reason = "each module has the name of its format")]
        mod every_format {
            $(mod $variant {
                use labfmt::Format;

                crate::guarantees::suite!(Format::$variant);
                crate::generated::suite!(Format::$variant);
                crate::readers::cover::suite!(Format::$variant);
                crate::meaning::suite!(Format::$variant);
                crate::archive::suite!(Format::$variant);
                crate::reshaping::suite!(Format::$variant);
                crate::settings::suite!(Format::$variant);
                crate::calibrating::suite!(Format::$variant);
            })*
        }
    };
}

with_formats!(every_format());
