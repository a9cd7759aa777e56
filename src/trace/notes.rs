//! Keeping notes short when a file has thousands of traces.

use std::collections::HashMap;

use crate::error::Error;

/// More lines of one pattern than this become one.
const MOST_ALIKE: usize = 3;

/// `C1, C2, C3 and 5 more`.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 8;

    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| name.as_ref().to_owned()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The note for a trace that was not asked for by name, and cannot be had as the others are.
pub(crate) fn left_out(id: &str, error: &Error) -> String {
    format!("{id}: left out, as {}", error.to_string().replacen(&format!("trace {id}"), "it", 1))
}

/// Makes one line of notes that have the form `id: text` and the same text. Where many texts differ
/// only in their numbers and quotations, the first stands for them all.
pub fn folded(notes: Vec<String>) -> Vec<String> {
    let mut lines = Vec::<(Vec<&str>, &str)>::new();
    let mut places = HashMap::new();
    for note in &notes {
        let (id, text) = note.split_once(": ").filter(|(id, _)| !id.contains(' ')).unwrap_or(("", note));
        let place = *places.entry((id.is_empty(), text)).or_insert(lines.len());
        match lines.get_mut(place) {
            Some((ids, _)) if ids.last() == Some(&id) => {}
            Some((ids, _)) => ids.push(id),
            None => lines.push((vec![id], text)),
        }
    }
    let mut alike = HashMap::<String, Vec<usize>>::new();
    for (place, (_, text)) in lines.iter().enumerate().filter(|(_, (ids, _))| !ids[0].is_empty()) {
        alike.entry(pattern(text)).or_default().push(place);
    }
    let line = |(place, (ids, text)): (usize, &(Vec<&str>, &str))| match alike.get(&pattern(text)) {
        _ if ids[0].is_empty() => Some((*text).to_owned()),
        Some(places) if places.len() > MOST_ALIKE => (places[0] == place).then(|| {
            let others = listed(places[1..].iter().flat_map(|&other| &lines[other].0));
            format!("{}: {text}; likewise {others}", listed(ids))
        }),
        _ => Some(format!("{}: {text}", listed(ids))),
    };
    lines.iter().enumerate().filter_map(line).collect()
}

/// `text` without its quotations, and without the words that have a digit.
fn pattern(text: &str) -> String {
    let unquoted = text.split('"').step_by(2).flat_map(str::split_whitespace);
    unquoted.filter(|word| !word.contains(|c: char| c.is_ascii_digit())).collect()
}

#[cfg(test)]
mod tests {
    use super::folded;

    #[test]
    fn notes_that_differ_only_in_their_values_become_one_line() {
        let notes = (1..=5).map(|n| format!("C{n}: its label \"Run {n}\" is stored as \"R\""));
        let others = ["C1: it is cut", "C2: it is cut", "a general remark"].map(String::from);
        assert_eq!(
            folded(notes.chain(others).collect()),
            [
                "C1: its label \"Run 1\" is stored as \"R\"; likewise C2, C3, C4, C5",
                "C1, C2: it is cut",
                "a general remark"
            ]
        );
    }
}
