//! Keeping notes short when there are thousands of traces or files.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::Note;

/// More notes than this that differ only in their names and numbers become one.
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

/// Makes one note of those that say the same of several traces or files. Where many differ only in
/// their names and numbers, the one with the largest bound stands for them all.
pub(crate) fn folded(notes: Vec<Note>) -> Vec<Note> {
    if notes.len() < 2 {
        return notes;
    }
    let same = |note: &Note| (note.code, note.remedy, note.traces.is_empty(), note.field.clone(), note.message.clone());
    let distinct: Vec<Note> = grouped(notes, same).into_iter().map(merged).collect();

    let mut folded = Vec::new();
    for alike in grouped(distinct, |note| (note.code, note.origin)) {
        let names_several_files = alike.iter().any(|note| note.files != alike[0].files);
        let names_traces = alike.iter().all(|note| !note.traces.is_empty());
        if alike.len() > MOST_ALIKE && (names_traces || names_several_files) {
            folded.push(exemplified(alike));
        } else {
            folded.extend(alike);
        }
    }
    folded
}

/// The notes, with the items of one list about the same traces as one note.
pub(super) fn with_lists_joined(notes: &[Note]) -> Vec<Note> {
    let list_of = |&(place, note): &(usize, &Note)| match &note.item {
        Some(item) => (None, item.heading.clone(), note.files.clone(), note.traces.clone()),
        None => (Some(place), String::new(), Vec::new(), Vec::new()),
    };
    let mut joined = Vec::new();
    for list in grouped(notes.iter().enumerate().collect(), list_of) {
        let mut line = list[0].1.clone();
        if let Some(first) = &line.item {
            let names: Vec<&str> = list.iter().filter_map(|(_, note)| Some(&*note.item.as_ref()?.name)).collect();
            line.message = format!("{}: {}", first.heading, names.join(", "));
            line.remedy = list.iter().find_map(|(_, note)| note.remedy);
        }
        joined.push(line);
    }
    joined
}

/// The items that have one key, for each key in the order that it first occurs.
fn grouped<T, K: Hash + Eq>(items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut places = HashMap::new();
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(item);
    }
    groups
}

/// The first of `notes`, about all their files and traces, and with the largest of their bounds.
fn merged(notes: Vec<Note>) -> Note {
    let mut notes = notes.into_iter();
    let mut whole = notes.next().expect("a group has a member");
    for note in notes {
        whole.files.extend(note.files);
        whole.traces.extend(note.traces);
        whole.bound = whole.bound.into_iter().chain(note.bound).reduce(f64::max);
    }
    drop_repeats(&mut whole.files);
    drop_repeats(&mut whole.traces);
    whole
}

/// Like [`merged`], for notes whose messages differ.
fn exemplified(notes: Vec<Note>) -> Note {
    let mut example = &notes[0];
    for note in &notes {
        if note.bound > example.bound {
            example = note;
        }
    }
    let file = example.files.first().filter(|_| notes.iter().any(|note| note.files != example.files));
    let subject = file.map(|file| file.display().to_string()).or(example.traces.first().cloned()).unwrap_or_default();
    let mut message = example.message.clone();
    if !example.is_example {
        message += &format!(" (in {subject}, and likewise in the others)");
    }
    let field = example.field.clone().filter(|_| notes.iter().all(|note| note.field == example.field));
    Note { message, field, item: None, is_example: true, ..merged(notes) }
}

fn drop_repeats<T: Hash + Eq + Clone>(items: &mut Vec<T>) {
    if items.len() > 1 {
        let mut seen = HashSet::new();
        items.retain(|item| seen.insert(item.clone()));
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::folded;
    use crate::note::{Note, NoteCode, sentences};

    #[test]
    fn notes_that_differ_only_in_their_numbers_become_the_worst_of_them() {
        let change = |n: u8| Note::new(NoteCode::ValuesChanged, format!("off by {n}")).up_to(n.into());
        let mut notes: Vec<Note> = [2, 5, 1, 3].iter().map(|&n| change(n).about(&format!("C{n}"))).collect();
        notes.extend(["C1", "C2", "C1"].map(|id| Note::new(NoteCode::Cropped, "cut").about(id)));
        let notes = folded(notes);
        assert_eq!(sentences(&notes), ["C2, C5, C1, C3: off by 5 (in C5, and likewise in the others)", "C1, C2: cut"]);
        assert_eq!(notes[0].bound, Some(5.0));
    }

    #[test]
    fn different_things_under_one_code_all_stay() {
        let notes = vec![
            Note::new(NoteCode::Arranged, "one").about("C1"),
            Note::new(NoteCode::Arranged, "two").about("C1"),
            Note::new(NoteCode::Arranged, "three").about("C1"),
            Note::new(NoteCode::Arranged, "four").about("C1"),
        ];
        assert_eq!(folded(notes.clone()), notes);
    }

    #[test]
    fn a_note_on_many_files_is_said_once_with_their_count() {
        let notes =
            ["a", "b", "c"].map(|file| Note::new(NoteCode::Cropped, "cut").about("C1").in_file(Path::new(file)));
        assert_eq!(sentences(&folded(notes.into())), ["3 files, from a: C1: cut"]);
    }

    #[test]
    fn the_items_of_a_list_share_a_line_and_keep_their_codes() {
        let items = [(NoteCode::DateLost, "date"), (NoteCode::WindowLost, "window")];
        let notes = folded(items.map(|(code, name)| Note::item(code, "not written", name).about("C1")).into());
        assert_eq!(notes.len(), 2);
        assert_eq!(sentences(&notes), ["C1: not written: date, window"]);
    }
}
