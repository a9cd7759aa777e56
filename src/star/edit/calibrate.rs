//! Calibrating. The lines are stored calibrated, so the headers hold only the units.

use crate::error::Result;
use crate::model::{ChannelInfo, Correction};
use crate::star::{File, trace};
use crate::trace::{Kind, Level, Trace, channel_units};

const RESPONSE: &str = "response";
const REFERENCE: &str = "reference";

/// They do not go by number, since the vendor's channel 1 is `channels[0]`.
pub(crate) fn channel_infos(file: &File) -> Vec<ChannelInfo> {
    let kind = trace::nature(file).kind;
    let (response, reference) = file.role_indexes();
    let powers = match kind {
        // How sound power or intensity follows from a microphone's sensitivity is not documented.
        Kind::Other => return Vec::new(),
        Kind::FrequencyResponse | Kind::ImpulseResponse => [1.0, -1.0],
        _ if reference.is_some() => [Level::of(kind).exponent / 2.0; 2],
        _ => [Level::of(kind).exponent; 2],
    };
    let info = |name: &str, index: usize, power: f64| {
        let channel = &file.channels[index];
        let letter = ["A", "B"][index].to_owned();
        let location = (channel.location_code != 0).then(|| channel.location().to_string());
        ChannelInfo {
            name: name.to_owned(),
            aliases: [letter, channel.transducer.to_string()].into_iter().chain(location).collect(),
            unit: channel.unit_name(),
            gain: None,
            powers: vec![(trace::ID.to_owned(), power)],
        }
    };
    let mut infos = vec![info(RESPONSE, response, powers[0])];
    infos.extend(reference.map(|index| info(REFERENCE, index, powers[1])));
    infos
}

pub(crate) fn correct_channel(file: &mut File, name: &str, correction: &Correction) -> Result<()> {
    let (response, reference) = file.role_indexes();
    let index = reference.filter(|_| name == REFERENCE).unwrap_or(response);
    correction.unit.as_ref().map_or(Ok(()), |unit| file.channels[index].set_unit(unit))
}

pub(crate) fn correct_trace(file: &mut File, trace: &Trace, correction: &Correction) -> Result<()> {
    let Some(unit) = &correction.unit else { return Ok(()) };
    let (response, reference) = file.role_indexes();
    let (response_unit, reference_unit) = channel_units(trace.kind, unit);
    file.channels[response].set_unit(&response_unit)?;
    reference.map_or(Ok(()), |index| file.channels[index].set_unit(&reference_unit))
}
