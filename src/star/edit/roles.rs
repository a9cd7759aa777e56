//! What the fields are for, and which of them no trace depends on.

use crate::model::{Clock, Inert, Role, Side, Site};
use crate::note::Remedy;
use crate::star::{Channel, DataType, File, Unit, trace};
use crate::trace::Timestamp;

pub(crate) fn fields_for(file: &File, role: Role) -> Vec<String> {
    let paths: &[&str] = match role {
        Role::Title => &["measurement.title"],
        Role::Instrument => &["measurement.analyzer"],
        Role::Identity => &["channels[*].transducer", "channels[*].amplifier", "measurement.calibration_file"],
        Role::Comment => &["measurement.user_label", "measurement.x_label", "measurement.y_label"],
        Role::Filler => &["channels[*].reserved"],
        Role::Opaque if file.has_junk() => &["trailing"],
        Role::OtherTime if file.measurement.moment().is_none() && !file.measurement.date.to_string().is_empty() => {
            &["measurement.date", "measurement.time"]
        }
        Role::Serial | Role::Opaque | Role::OtherTime => &[],
    };
    paths.iter().map(|&path| path.to_owned()).collect()
}

pub(crate) fn clock(file: &File) -> Clock {
    let measurement = file.measurement.clone();
    let edits = move |moment: Timestamp| {
        moment.parts()?;
        let [date, time] = measurement.spell(moment);
        let mut edits = vec![("measurement.date".to_owned(), date)];
        if time != "00:00:00" || !measurement.time.to_string().is_empty() {
            edits.push(("measurement.time".to_owned(), time));
        }
        Ok(edits)
    };
    Clock { path: "measurement.date".to_owned(), reading: file.measurement.moment(), edits: Box::new(edits) }
}

pub(crate) fn site(file: &File, side: Side) -> Option<Site> {
    let (response, reference) = file.role_indexes();
    let index = if side == Side::Response { response } else { reference? };
    let path = format!("channels[{index}].location_code");
    let field = path.clone();
    let edits = move |location| {
        let mut channel = Channel::default();
        channel.set_location(location)?;
        Ok(vec![(field.clone(), channel.location_code.to_string())])
    };
    Some(Site { path, edits: Box::new(edits) })
}

pub(crate) fn inert(file: &File, path: &str) -> Option<Inert> {
    let calibrated =
        || Some(Inert::with_remedy("the lines are stored calibrated, so only new ones change a value", Remedy::Like));
    let has_bands = file.axis.zoom.bands_per_octave().is_some();
    let advice = match path {
        "measurement.calibration" => return calibrated(),
        "measurement.x_label" => "the unit of x follows `measurement.data_type`",
        "measurement.y_label" => "the unit of the values comes from `channels[*].unit`",
        "measurement.peak_type.peak" if trace::of(file).level.exponent == 0.0 => {
            "only a spectrum's amplitudes are peak or rms, and `measurement.data_type` names none"
        }
        "axis.step" if has_bands => "octave bands are fixed: set `axis.zoom` for another kind of axis",
        "axis.end" | "axis.offset" if !has_bands => "x comes from `axis.start` and `axis.step`",
        "axis.offset" => "octave bands are fixed, and `axis.start` and `axis.end` bound the valid ones",
        _ if path.starts_with("measurement.misc_type") && file.measurement.data_type != DataType::UNSPECIFIED => {
            "it describes only unspecified data: set `measurement.data_type`"
        }
        _ => {
            let (index, field) = path.strip_prefix("channels[")?.split_once("].")?;
            let channel = file.channels.get(index.parse::<usize>().ok()?)?;
            let (response, reference) = file.roles();
            let is_used = reference.is_some() || std::ptr::eq(response, channel);
            return match field {
                "calibration" | "gain" | "correction" | "correction_db" | "range" => calibrated(),
                "unit" | "unit_label" if !is_used => Some(Inert::new(format!(
                    "this data has one channel: set `channels[{}].{field}`",
                    u8::from(index == "0")
                ))),
                "unit_label" if channel.unit_label.to_string() != channel.unit_name() => Some(Inert::new(format!(
                    "the unit stays {}: set `channels[{index}].unit`, to `{}` for this label to count",
                    channel.unit_name(),
                    Unit::USER
                ))),
                _ => None,
            };
        }
    };
    Some(Inert::new(advice))
}
