//! What the fields are for.

use crate::error::Result;
use crate::finding::Severity;
use crate::model::{Clock, Role, Side, Site, size};
use crate::sdf::check::counts;
use crate::sdf::read::groups::uncounted;
use crate::sdf::trace::Address;
use crate::sdf::{File, ScanRecord};
use crate::trace::Location;
use crate::wire::Payload;

pub(crate) fn fields_for(file: &File, role: Role) -> Vec<String> {
    let own = |file: &File| match role {
        Role::Title => vec!["measurement.title", "data[*].title"],
        Role::Instrument => vec!["header.application"],
        Role::Serial => vec!["channels[*].serial_number"],
        Role::Comment => vec!["comments[*].text", "scan_records[*].name"],
        Role::Filler => idle_gaps(file).chain(["comments[*].spare"]).collect(),
        Role::Opaque => vec![
            "unique[*].body",
            "header.extra",
            "measurement.extra",
            "data[*].extra",
            "vectors[*].extra",
            "channels[*].extra",
            "scan_records[*].extra",
            "comments[*].extra",
        ],
        Role::Identity | Role::OtherTime => Vec::new(),
    };
    let mut paths = Vec::new();
    for (prefix, file) in file.logical() {
        paths.extend(own(file).into_iter().map(|path| [prefix.as_str(), path].concat()));
        // A label such as `Chan 1` is the instrument's, and alone says which input a channel is.
        let is_numbered =
            |label: &str| label.strip_prefix("Chan").is_some_and(|rest| rest.trim().parse::<u16>().is_ok());
        let typed = file
            .channels
            .iter()
            .enumerate()
            .filter(|(_, it)| role == Role::Title && !is_numbered(&it.label.to_string()));
        paths.extend(typed.map(|(index, _)| format!("{prefix}channels[{index}].label")));
    }
    paths
}

/// The gaps that hold no lost record, no values and no numbers of scans to come.
fn idle_gaps(file: &File) -> impl Iterator<Item = &'static str> {
    let is_idle = |(name, gap): &(&str, &Payload)| match *name {
        "y_gap" => {
            let stated = file.y.as_ref().map_or(0, |y| y.values.len());
            stated >= file.layout().y_size && counts::uncounted_scans(file).is_none()
        }
        "scan_gap" if file.is_streamed() => false,
        _ => uncounted(gap).is_none() && file.y.is_some(),
    };
    file.gaps().filter(is_idle).map(|(name, _)| name)
}

pub(crate) fn clocks(file: &File) -> Vec<Clock> {
    let clock = |(prefix, file): (String, &File)| {
        let path = prefix.clone() + "header.year";
        let header = file.header.clone();
        let edits = move |date| {
            let mut header = header.clone();
            header.set_date(date)?;
            let stamps = [("year", header.year), ("month_day", header.month_day), ("hour_minute", header.hour_minute)];
            Ok(stamps.map(|(field, stamp)| (format!("{prefix}header.{field}"), stamp.to_string())).into())
        };
        Clock { path, reading: file.header.date(), edits: Box::new(edits) }
    };
    file.logical().map(clock).collect()
}

pub(crate) fn site(file: &File, id: &str, side: Side) -> Option<Site> {
    let address = Address::of(id)?;
    let (prefix, file) = file.logical().nth(address.logical)?;
    let vector = file.vectors.get(size(file.data.get(address.result)?.first_vector) + address.vector)?;
    let channel = format!("{prefix}channels[{}]", vector.channels[usize::from(side == Side::Reference)]);
    let path = format!("{channel}.point");
    let edits = move |Location { point, direction }| {
        Ok(vec![
            (format!("{channel}.point"), point.to_string()),
            (format!("{channel}.direction"), direction.to_string()),
        ])
    };
    Some(Site { path, edits: Box::new(edits) })
}

pub(crate) fn drop_opaque(file: &mut File) -> Result<Vec<String>> {
    // New offsets would hide what is wrong with a damaged file, so its records stay where they are.
    let can_move = file.check().iter().all(|finding| finding.severity != Severity::Error);
    let has_unique = file.logical().any(|(_, file)| !file.unique.is_empty());
    let mut steps = file.drop_own_opaque("", can_move);
    for (index, chained) in file.chained.iter_mut().enumerate() {
        steps.extend(chained.drop_own_opaque(&format!(" of chained file {}", index + 1), can_move));
    }
    if can_move && has_unique {
        file.restate_layout()?;
    }
    Ok(steps)
}

impl File {
    fn drop_own_opaque(&mut self, whose: &str, can_move: bool) -> Vec<String> {
        let mut steps = Vec::new();
        if can_move {
            let dropped = self.unique.drain(..);
            steps.extend(
                dropped.map(|record| format!("dropped a unique record{whose}, of type {}", record.record_type)),
            );
        }
        let mut unknown = vec![&mut self.header.extra, &mut self.measurement.extra];
        unknown.extend(self.unique.iter_mut().map(|record| &mut record.body));
        unknown.extend(self.data.iter_mut().map(|record| &mut record.extra));
        unknown.extend(self.vectors.iter_mut().map(|record| &mut record.extra));
        unknown.extend(self.channels.iter_mut().map(|record| &mut record.extra));
        unknown.extend(self.comments.iter_mut().map(|record| &mut record.extra));
        unknown.extend(self.scan_records.iter_mut().map(|record| match record {
            ScanRecord::Big(big) => &mut big.extra,
            ScanRecord::Variable(variable) => &mut variable.extra,
        }));
        let mut zeroed = 0;
        for bytes in unknown.into_iter().filter(|bytes| !bytes.is_zero()) {
            zeroed += bytes.len();
            *bytes = Payload::zeros(bytes.len());
        }
        steps.extend((zeroed > 0).then(|| format!("zeroed {zeroed} bytes{whose} that are in no known field")));
        steps
    }
}
