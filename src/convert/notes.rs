//! Keeping notes short when a file has thousands of traces.

use std::collections::HashMap;

use crate::trace::Trace;

/// `C1, C2, C3 and 5 more`.
pub(super) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 8;

    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| name.as_ref().to_owned()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

pub(super) fn ids(traces: &[Trace]) -> String {
    listed(traces.iter().map(|trace| &trace.id))
}

/// Makes one line of those that have the form `id: text` and the same text.
pub(crate) fn folded(notes: Vec<String>) -> Vec<String> {
    let (mut lines, mut places) = (Vec::<(Vec<&str>, &str)>::new(), HashMap::new());
    for note in &notes {
        let (id, text) = note.split_once(": ").filter(|(id, _)| !id.contains(' ')).unwrap_or(("", note));
        let place = *places.entry((id.is_empty(), text)).or_insert(lines.len());
        match lines.get_mut(place) {
            Some((ids, _)) if ids.last() == Some(&id) => {}
            Some((ids, _)) => ids.push(id),
            None => lines.push((vec![id], text)),
        }
    }
    lines
        .into_iter()
        .map(|(ids, text)| if ids == [""] { text.to_owned() } else { format!("{}: {text}", listed(ids)) })
        .collect()
}
