//! The records, as they lie in the file.

mod bootstrap;
mod codes;
mod conditions;
mod division;
mod geometry;
mod header_word;
mod index;
mod observation;
mod phases;
mod scan;
mod spectrum;
mod telescope;

pub use bootstrap::{Bootstrap, NewBootstrap, OldBootstrap};
pub use codes::{Coordinates, DataKind, FileKind, Layout, Mode, ScanFormat, ScanNumber};
pub use conditions::{DataParameters, Engineering, Environment, Mapping};
pub(super) use division::{Division, OTF_ARRAYS};
pub(super) use geometry::{ENTRY_SIZE, Geometry, RECORD_SIZE, counted};
pub(super) use header_word::{UNDEFINED, WORD, defined, text, undefined_class, whole};
pub use index::{Entry, Index, ObservingMode, OldEntry};
pub use observation::{Basic, Observing, Pointing, Positions};
pub use phases::{HhtPhases, OriginalPhases, Phases, TucsonPhases, TucsonVariable, Variable};
pub(super) use scan::{CLASSES, Outline, VALUE_SIZE};
pub use scan::{Preamble, Region, Scan};
pub use spectrum::{OpenParameters, Receiver, Reduction};
pub use telescope::{GreenBank, Telescope, Tucson};
