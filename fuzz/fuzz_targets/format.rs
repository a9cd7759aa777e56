//! Any bytes, as a file of the format that `LABFMT_FORMAT` names.

#![no_main]

use std::sync::LazyLock;

static FORMAT: LazyLock<labfmt::Format> =
    LazyLock::new(|| std::env::var("LABFMT_FORMAT").expect("LABFMT_FORMAT is set").parse().expect("it names a format"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::bytes_survive(bytes.to_vec().into(), *FORMAT));
