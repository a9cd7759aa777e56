//! NumPy archives.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::data_starting(b"PK", bytes));
