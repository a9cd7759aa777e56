//! What follows an edit, what has no effect, what may hold text, and reshaping.

pub(super) mod calibrate;
pub(super) mod delay;
pub(super) mod inert;
pub(super) mod reshape;

use super::repair::counts::{Verdict, judge};
use super::{File, Header};
use crate::error::Result;
use crate::model::Role;
use crate::wire::Payload;
use crate::wire::tree::{self, Value};

/// A waveform has no text fields, so only its gaps have a role.
pub(super) fn fields_for(file: &File, role: Role) -> Vec<String> {
    // Between the settings of the first three layouts lies the rest of the instrument's state.
    let (undocumented, is_padded) = match &file.header {
        Header::Old(_) => {
            let gaps = ["08", "24", "cc", "ec", "110", "24c"];
            (gaps.map(|offset| format!("header.reserved_{offset}")).into(), false)
        }
        Header::EarlyXe(_) | Header::LaterXe(_) => {
            let own = (0..4).flat_map(|at| ["before_scale", "after_offset"].map(|gap| format!("channels[{at}].{gap}")));
            let gaps = own.chain(["before_channels", "after_channels"].map(str::to_owned));
            (gaps.map(|gap| format!("header.{gap}")).collect(), false)
        }
        Header::Year2018(_) | Header::Versioned(_) => {
            let gaps = [
                "memory.after_kinds",
                "memory.after_offsets",
                "memory.after_delays",
                "memory.after_probes",
                "reserved",
            ];
            (gaps.iter().filter(|_| file.v4.is_some()).map(|gap| format!("v4.{gap}")).collect(), true)
        }
    };
    let is_finished = file.progress().is_none();
    let has_junk = is_finished && file.memory_traces().is_empty() && judge(file) == Verdict::Stands;
    let (mut paths, has_reserved, has_trailing): (Vec<String>, _, _) = match role {
        Role::Filler => (Vec::new(), is_padded, has_junk),
        Role::Opaque => (undocumented, !is_padded, false),
        _ => return Vec::new(),
    };
    paths.extend((has_reserved && is_finished).then(|| "reserved".to_owned()));
    paths.extend(has_trailing.then(|| "trailing".to_owned()));
    paths
}

/// Every field has a fixed place, so these are zeroed and not removed.
pub(super) fn drop_opaque(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    for path in fields_for(file, Role::Opaque) {
        let Some(Value::Bytes(bytes)) = tree::value_at(file, &path) else { continue };
        if bytes != Payload::zeros(bytes.len()) {
            tree::assign(file, &path, &format!("hex:{}", "00".repeat(bytes.len())))?;
            steps.push(format!("zeroed the {} bytes of {path}", bytes.len()));
        }
    }
    Ok(steps)
}
