//! Accounting for all that a file holds.
//!
//! A reader hands back a [`Ledger`] with its signals. In it is each keyword, column, chunk or dataset that
//! it met and did not use. The format's [`Rules`] then decide: what is harmless is dropped, what bears on x,
//! the values or their units refuses the file, and anything else is named in a note. So a name that no one
//! foresaw is never passed over in silence.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use wildmatch::WildMatch;

use super::signal::Signal;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};

/// What a reader hands back.
pub(super) struct Reading {
    pub(super) signals: Vec<Signal>,
    pub(super) ledger: Ledger,
}

/// What becomes of one sort of thing when it is not used. Names are matched in any case, with `*` and `?`.
pub(super) struct Rules {
    /// The sort, in the plural, such as `WAV chunks`.
    pub(super) what: &'static str,
    /// Those that have no bearing on the values, and whose loss no one would mind.
    pub(super) harmless: &'static [&'static str],
    /// Those that bear on x, the values or their units.
    pub(super) vital: &'static [&'static str],
}

impl Rules {
    /// For things that are always named.
    pub(super) const fn naming_all(what: &'static str) -> Self {
        Self { what, harmless: &[], vital: &[] }
    }
}

/// Things by name, which remember whether they were asked for. A reader cannot use one without saying so.
pub(super) struct Items<T> {
    items: Vec<Item<T>>,
    places: HashMap<String, usize>,
}

struct Item<T> {
    name: String,
    value: T,
    is_used: Cell<bool>,
}

impl<T> Default for Items<T> {
    fn default() -> Self {
        Self { items: Vec::new(), places: HashMap::new() }
    }
}

impl<T: PartialEq> Items<T> {
    /// The first of a name counts. A later one that differs can never be used, and so reaches the ledger.
    pub(super) fn insert(&mut self, name: &str, value: T) {
        let first = *self.places.entry(name.to_owned()).or_insert(self.items.len());
        if self.items.get(first).is_none_or(|earlier| earlier.value != value) {
            self.items.push(Item { name: name.to_owned(), value, is_used: Cell::new(false) });
        }
    }
}

impl<T> Items<T> {
    /// The one of that name, which from now on counts as used.
    pub(super) fn get(&self, name: &str) -> Option<&T> {
        let item = &self.items[*self.places.get(name)?];
        item.is_used.set(true);
        Some(&item.value)
    }

    /// Asking this does not count as using it.
    pub(super) fn contains(&self, name: &str) -> bool {
        self.places.contains_key(name)
    }

    /// The names that were never asked for, in the order of the file.
    pub(super) fn unused(&self) -> impl Iterator<Item = &str> {
        self.items.iter().filter(|item| !item.is_used.get()).map(|item| item.name.as_str())
    }
}

/// All that a reader met and did not use.
#[derive(Default)]
pub(super) struct Ledger {
    accounts: Vec<Account>,
}

struct Account {
    rules: &'static Rules,
    /// Each once, in the order of the file.
    names: Vec<String>,
    known: HashSet<String>,
}

impl Ledger {
    /// Records things of one sort that were not used.
    pub(super) fn enter<S: AsRef<str>>(&mut self, rules: &'static Rules, names: impl IntoIterator<Item = S>) {
        let account = self.account(rules);
        for name in names {
            if account.known.insert(name.as_ref().to_owned()) {
                account.names.push(name.as_ref().to_owned());
            }
        }
    }

    fn account(&mut self, rules: &'static Rules) -> &mut Account {
        let place = self.accounts.iter().position(|account| account.rules.what == rules.what);
        let place = place.unwrap_or(self.accounts.len());
        if place == self.accounts.len() {
            self.accounts.push(Account { rules, names: Vec::new(), known: HashSet::new() });
        }
        &mut self.accounts[place]
    }

    /// Refuses what is vital, and names what is not harmless.
    pub(super) fn settle(self, notes: &mut Vec<Note>) -> Result<()> {
        for Account { rules, mut names, .. } in self.accounts {
            let is_harmless = matcher(rules.harmless);
            let is_vital = matcher(rules.vital);
            let vital: Vec<&String> = names.iter().filter(|name| is_vital(name)).collect();
            if !vital.is_empty() {
                return Err(Error::unsupported(format!(
                    "these {} bear on x, the values or their units, and are not understood: {}",
                    rules.what,
                    named(&vital)
                )));
            }
            names.retain(|name| !is_harmless(name));
            if !names.is_empty() {
                let message = format!("{} not read: {}", rules.what, named(&Vec::from_iter(&names)));
                notes.push(Note::new(NoteCode::InputPassedOver, message));
            }
        }
        Ok(())
    }
}

fn matcher(patterns: &[&str]) -> impl Fn(&str) -> bool + use<> {
    let patterns: Vec<WildMatch> = patterns.iter().map(|pattern| WildMatch::new_case_insensitive(pattern)).collect();
    move |name| patterns.iter().any(|pattern| pattern.matches(name))
}

/// More are shown than in other notes, since here the names are the whole point.
fn named(names: &[&String]) -> String {
    const SHOWN: usize = 64;

    let printable = |name: &&String| format!("{name:.100}").replace(char::is_control, "?");
    let shown: Vec<String> = names.iter().take(SHOWN).map(printable).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
