//! A TOML recipe.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| labfmt_fuzz::recipe(bytes));
