//! Any bytes as a sample log, with and without its 16 MiB reserved area put back.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::sample_log(bytes));
