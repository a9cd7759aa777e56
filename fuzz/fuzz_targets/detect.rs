//! Detection, and whatever it lets through.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::detect(bytes));
