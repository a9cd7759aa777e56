//! Any bytes as this format: parse, check, traces, write and repair.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::bytes_survive(
    bytes.to_vec().into(),
    labfmt::Format::SiglentMlg
));
