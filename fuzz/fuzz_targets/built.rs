//! An arbitrary file of any format is valid and reads back the same.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::built(bytes));
