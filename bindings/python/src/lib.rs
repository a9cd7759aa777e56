//! `labfmt._native`: the library's calls with plain arguments, from which `python/labfmt` makes the package.

#[path = "../../../src/bin/labfmt/main.rs"]
#[allow(dead_code, reason = "its `main` is the binary's")]
mod command;
use command::*;

mod binding;
