//! Where the responses and the references were measured.

use super::paths::CommonPath;
use super::{File, each_file};
use crate::model::{Model, Side, Site};
use crate::trace::{Location, Trace};

impl Side {
    pub(crate) fn location_in(self, trace: &Trace) -> Option<Location> {
        let sensor = match self {
            Self::Response => &trace.response,
            Self::Reference => &trace.reference,
        };
        sensor.as_ref().map(|sensor| sensor.location)
    }
}

impl File {
    /// The fields that say where one side of one of this file's traces was measured.
    pub(crate) fn site(&self, trace: &Trace, side: Side) -> Option<Site> {
        side.location_in(trace).and_then(|_| each_file!(self, file => file.site(&trace.id, side)))
    }

    /// What `common.response` or `common.reference` stands for: that side of the first function of two
    /// channels, or else of the first trace.
    pub(super) fn common_site(&self, common: &CommonPath, side: Side) -> Option<(Site, Location)> {
        let mut first = None;
        for trace in self.traces() {
            let Some(site) = self.site(&trace, side).filter(|site| common.covers(&site.path)) else { continue };
            let found = Some(site).zip(side.location_in(&trace));
            if trace.reference.is_some() {
                return found;
            }
            first = first.or(found);
        }
        first
    }
}
