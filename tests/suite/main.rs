//! The integration tests, in one binary so that they link once.

mod support;

mod archive;
mod between;
mod branches;
mod cli;
mod convert;
mod core;
mod corpus;
mod generated;
mod guarantees;
mod manual;
mod meaning;
mod plots;
mod recipes;
mod recording;
mod reshaping;
mod views;

mod sdd;
mod sdf;
mod siglent;
mod star;
mod xmx;

/// Runs the generic suites on a format. `derived` matches the paths that an edit may change besides its own.
macro_rules! every_format {
    ($($name:ident: $format:expr, derived $derived:expr;)*) => {
        mod every_format {
            $(mod $name {
                use labfmt::Format;

                crate::guarantees::suite!($format, $derived);
                crate::generated::suite!($format);
                crate::meaning::suite!($format);
                crate::archive::suite!($format);
                crate::reshaping::suite!($format);
            })*
        }
    };
}

every_format! {
    sdf: Format::Sdf, derived |path| path.ends_with("_old");
    star: Format::Star, derived |_| false;
    xmx: Format::Xmx, derived |_| false;
    sdd: Format::Sdd, derived crate::sdd::is_derived;
    siglent_bin: Format::SiglentBin, derived crate::siglent::is_derived;
    siglent_mlg: Format::SiglentMlg, derived crate::siglent::is_derived;
    siglent_slg: Format::SiglentSlg, derived crate::siglent::is_derived;
}
