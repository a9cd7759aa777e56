//! What calibrating needs to know of a file's channels, and what it asks of their headers.

use crate::trace::{Kind, Trace};
use crate::wire::tree::Value;

/// One input of the instrument.
#[derive(Clone, Debug)]
pub(crate) struct ChannelInfo {
    /// What the format calls it.
    pub(crate) name: String,
    /// Whatever else a user may call it, such as its label.
    pub(crate) aliases: Vec<String>,
    pub(crate) unit: String,
    /// Its units for each volt at the input, where the file says: a probe's factor, or 1 over a sensitivity.
    pub(crate) gain: Option<f64>,
    /// The id of each trace that depends on it, and the power to which it does.
    pub(crate) powers: Vec<(String, f64)>,
}

impl ChannelInfo {
    /// The channel of a trace that has one to itself. Its gain is the trace's metadata entry `probe`.
    pub(crate) fn of(trace: &Trace) -> Self {
        Self {
            name: trace.id.clone(),
            aliases: vec![trace.label.clone()],
            unit: trace.unit.clone(),
            gain: trace.fact("probe").and_then(Value::as_f64).filter(|probe| probe.is_normal()),
            powers: vec![(trace.id.clone(), 1.0)],
        }
    }

    /// A channel for each of `traces` but the digital ones.
    pub(crate) fn one_for_each(traces: impl Iterator<Item = Trace>) -> Vec<Self> {
        traces.filter(|trace| trace.kind != Kind::Digital).map(|trace| Self::of(&trace)).collect()
    }
}

/// What is to become of a channel or a trace.
#[derive(Clone, Debug)]
pub(crate) struct Correction {
    /// What its values are multiplied by. It is finite and not 0, and may be negative.
    pub(crate) factor: f64,
    /// The [gain](ChannelInfo::gain) to record, if the factor is a change of that. It is above 0.
    pub(crate) gain: Option<f64>,
    /// Its unit from now on, if that changes.
    pub(crate) unit: Option<String>,
}
