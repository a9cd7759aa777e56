//! NumPy and WAV input, which differ from the CSV target in their seeds.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::data(bytes));
