//! The header of each layout, and one way to reach a setting in any of them.

pub(super) mod blocks;
pub(super) mod extensions;
pub(super) mod horizontal;
pub(super) mod layout;
pub(super) mod old;
pub(super) mod progress;
pub(super) mod quantity;
pub(super) mod versioned;
pub(super) mod vertical;
pub(super) mod xe;
pub(super) mod year_2018;

use self::old::OldHeader;
use self::versioned::VersionedHeader;
use self::xe::{EarlyXeHeader, LaterXeHeader};
use self::year_2018::Year2018Header;
use crate::wire::tree::Choice;

/// The settings that every layout has in some form.
#[derive(Clone, Debug, Choice!)]
#[non_exhaustive]
pub enum Header {
    /// The layout `old`.
    Old(Box<OldHeader>),
    /// The layout `early-xe`.
    EarlyXe(Box<EarlyXeHeader>),
    /// The layout `later-xe`.
    LaterXe(Box<LaterXeHeader>),
    /// The layout `2018`.
    Year2018(Box<Year2018Header>),
    /// The layouts `v2`, `v3` and `v4`.
    Versioned(Box<VersionedHeader>),
}

/// Evaluates one expression for the old header, and another for all that share field names.
macro_rules! each_header {
    ($header:expr, $old:pat => $if_old:expr, $new:ident => $otherwise:expr) => {
        each_header!($header, $old => $if_old, $new => $otherwise, $new => $otherwise)
    };
    ($header:expr, $old:pat => $if_old:expr, $xe:pat => $if_xe:expr, $packed:pat => $if_packed:expr) => {
        match $header {
            Header::Old($old) => $if_old,
            Header::EarlyXe($xe) => $if_xe,
            Header::LaterXe($xe) => $if_xe,
            Header::Year2018($packed) => $if_packed,
            Header::Versioned($packed) => $if_packed,
        }
    };
}
pub(super) use each_header;
