//! XMX's code tables, and the addresses of its inputs.

use std::fmt;
use std::str::FromStr;

use super::Address;
use crate::error::{Error, Result};
use crate::wire::codes;

codes! {
    /// Yes or no.
    pub struct Flag(i32) { NO = 0, YES = 1 }

    /// A direction of measurement.
    pub struct Direction(i32) { NONE = 0, X = 1, Y = 2, Z = 3 }
}

impl Address {
    const MODULES: i32 = 6;
    const CHANNELS: i32 = 4;
    const GROUPS: i32 = 8;

    /// The address of one input.
    pub fn new(group: i32, module: i32, channel: i32) -> Self {
        Self { group, module, channel }
    }

    /// Every input that a recorder can have, in order.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let of_module =
            |group: i32, module: i32| (1..=Self::CHANNELS).map(move |channel| Self::new(group, module, channel));
        (1..=Self::GROUPS).flat_map(move |group| (1..=Self::MODULES).flat_map(move |module| of_module(group, module)))
    }

    pub(in crate::xmx) fn exists(self) -> bool {
        (1..=Self::GROUPS).contains(&self.group)
            && (1..=Self::MODULES).contains(&self.module)
            && (1..=Self::CHANNELS).contains(&self.channel)
    }

    pub(in crate::xmx) fn key(self) -> [i32; 3] {
        [self.group, self.module, self.channel]
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "g{}.m{}.c{}", self.group, self.module, self.channel)
    }
}

impl FromStr for Address {
    type Err = Error;

    /// Reads `g1.m2.c3`, or the recorder's own `1.2.3`.
    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let number = |part: &str, letter: char| part.strip_prefix(letter).unwrap_or(part).parse().ok();
        let address = || match lower.split('.').collect::<Vec<_>>()[..] {
            [group, module, channel] => {
                Some(Self::new(number(group, 'g')?, number(module, 'm')?, number(channel, 'c')?))
            }
            _ => None,
        };
        address()
            .ok_or_else(|| Error::refused("channel", format!("expected an address such as g1.m2.c3, found {text:?}")))
    }
}

/// Takes apart a trace id such as `e1.g1.m2.c3`.
pub(in crate::xmx) fn split_id(id: &str) -> Option<(i32, Address)> {
    let (event, address) = id.strip_prefix(['e', 'E'])?.split_once('.')?;
    Some((event.parse().ok()?, address.parse().ok()?))
}
