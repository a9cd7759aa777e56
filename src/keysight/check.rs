//! What is wrong or unusual in a file.

use super::{Content, File, Waveform};
use crate::finding::FindingCode::{BadCount, BadSize, BadValue, StaleDerived, Truncated};
use crate::model::{Report, size};
use crate::wire::tree::Node;

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    if file.is_raw() {
        return raw(file, report);
    }
    for (index, waveform) in file.waveforms.iter().enumerate() {
        inspect_waveform(file, &format!("waveforms[{index}]"), &waveform, report);
    }

    let found = file.waveforms.len();
    let count = size(file.header.waveform_count);
    let stated = file.header.file_size.get();
    if found < count && (stated > file.size() || !file.trailing.is_empty()) {
        report.error(Truncated, "trailing", format_args!("the file has {found} of its {count} waveforms"));
    } else if found != count {
        report.warning(BadCount, "header.waveform_count", format_args!("it is {count}, and the file has {found}"));
    }
    if file.header.is_unfinished() {
        report.warning(StaleDerived, "header.file_size", "it is 0, as in a recording that was not finished");
    } else if found >= count && !file.sound_sizes().contains(&stated) {
        let message = format!("it is {stated}, and the waveforms end at {}", file.sound_sizes()[0]);
        report.warning(StaleDerived, "header.file_size", message);
    }
    if found >= count {
        report.trailing("trailing", &file.trailing);
    }
}

impl File {
    /// What the header may say of the file's size: the truth, and what an MSO5000 counts.
    pub(super) fn sound_sizes(&self) -> [usize; 2] {
        let mut sizes = [self.header.size(); 2];
        for (index, waveform) in self.waveforms.iter().enumerate() {
            let held: usize = waveform.buffers.iter().map(|buffer| buffer.data.len()).sum();
            let stated = waveform.buffers.iter().fold(0, |all: usize, buffer| all.saturating_add(buffer.size.get()));
            let with_headers = stated.saturating_add(waveform.size() - held);
            sizes[0] = sizes[0].saturating_add(with_headers);
            sizes[1] = sizes[1].saturating_add(if index > 0 && self.header.is_rigol() { stated } else { with_headers });
        }
        sizes
    }
}

fn inspect_waveform(file: &File, path: &str, waveform: &Waveform, report: &mut Report<'_>) {
    let Waveform { header, buffers, .. } = waveform;
    report.unknown_codes(path, waveform);
    if buffers.len() < size(header.buffer_count) {
        let message = format!("the waveform has {} of its {} buffers", buffers.len(), header.buffer_count);
        report.error(Truncated, &format!("{path}.header.buffer_count"), message);
    }
    if header.points > 0 && !(header.x_increment.is_normal() && header.x_origin.is_finite()) {
        let message = format!("x from {:?} in steps of {:?} is no axis", header.x_origin, header.x_increment);
        report.warning(BadValue, &format!("{path}.header.x_increment"), message);
    }

    for (index, buffer) in buffers.iter().enumerate() {
        let field = |name: &str| format!("{path}.buffers[{index}].{name}");
        let stated = buffer.size.get();
        let counted = buffer.counted_size(header);
        if buffer.data.len() < stated {
            report.error(Truncated, &field("data"), format_args!("it has {} of its {stated} bytes", buffer.data.len()));
        }
        if file.form_of(header, buffer).is_none() {
            let is_known = buffer.content != Content::UNKNOWN && buffer.content.name().is_some();
            let message = format!("{} in samples of {} bytes cannot be read", buffer.content, buffer.bytes_per_point);
            if is_known {
                report.error(BadSize, &field("bytes_per_point"), message);
            } else {
                report.warning(BadValue, &field("content"), message);
            }
        } else if stated > counted && file.header.is_unfinished() {
            report.warning(BadSize, &field("size"), "it has room for points that were never recorded");
        } else if stated != counted {
            report.error(
                BadCount,
                &field("size"),
                format_args!("it is {stated}, and {} points take {counted}", header.points),
            );
        }
    }
}

fn raw(file: &File, report: &mut Report<'_>) {
    let message = "the headers are an MSO5074's placeholders, and the samples raw codes without a scale";
    report.warning(BadValue, "waveforms[0].header.x_increment", message);
    let len_of =
        |index: usize| file.waveforms.get(index).and_then(|waveform| Some(waveform.buffers.first()?.data.len()));
    let last = file.waveforms.len() - 1;
    if len_of(last) < len_of(0) {
        report.error(Truncated, &format!("waveforms[{last}]"), "it has fewer codes than the first channel");
    }
}
