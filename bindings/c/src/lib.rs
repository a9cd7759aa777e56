//! The C interface to labfmt.
//!
//! cbindgen writes `include/labfmt.h` from these modules, so their doc comments are the C manual. The rules
//! for pointers, on which every `unsafe` block here rests, open that header; their source is `cbindgen.toml`.

// In the order of the header. The blank lines keep rustfmt from sorting them.
mod status;

mod about;
mod file;

mod fields;
mod trace;

mod samples;

mod builder;
mod recorder;

mod notes;

mod pointers;
mod remedies;

/// The header lets handles move between threads, and lets threads share those that they only read.
const _: () = {
    const fn movable<T: Send>() {}
    const fn shared<T: Send + Sync>() {}
    shared::<file::File>();
    shared::<trace::Trace>();
    shared::<builder::Builder>();
    movable::<recorder::Recorder>();
};
