//! CSV input, and what the formats make of it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::data(bytes));
