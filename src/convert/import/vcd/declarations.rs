//! The commands of a dump that are no changes: its scopes, variables, time scale and date.

use std::collections::{HashMap, HashSet};

use crate::convert::import::ledger::{Ledger, Rules};
use crate::convert::import::measure::scale_of;
use crate::convert::import::moment::Moment;
use crate::trace::{Domain, Timestamp};

const COMMANDS: Rules =
    Rules { what: "VCD commands", harmless: &["$version", "$comment", "$enddefinitions"], vital: &[] };

/// The types of Verilog and SystemVerilog that are in two's complement.
const SIGNED: [&str; 5] = ["integer", "int", "shortint", "longint", "byte"];
/// No design has a longer path of scopes, and each variable keeps a copy of its own.
const LONGEST_PATH: usize = 2048;

/// What one identifier code stands for. Several variables may share it.
pub(super) struct Net {
    pub(super) signed_width: Option<usize>,
    pub(super) is_real: bool,
    pub(super) is_text: bool,
    pub(super) is_rounded: bool,
    /// The time in ticks and the value of each change.
    pub(super) changes: Vec<[f64; 2]>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Variable {
    /// Its scopes, with a dot after each.
    path: String,
    name: String,
    net: usize,
}

/// How long a tick is.
#[derive(Clone, Copy)]
pub(super) struct Tick {
    count: f64,
    exponent: i32,
}

impl Tick {
    pub(super) const SECOND: Self = Self { count: 1.0, exponent: 0 };

    /// From `10 ns` or `1ps`.
    fn parse(text: &str) -> Option<Self> {
        let (count, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let (_, exponent) = scale_of(unit).filter(|(domain, _)| *domain == Domain::Time)?;
        let count = count.trim().parse().ok().filter(|count: &f64| count.is_normal() && *count > 0.0)?;
        Some(Self { count, exponent })
    }

    pub(super) fn seconds(self, ticks: f64) -> f64 {
        // A power of ten is exact, and its reciprocal is not.
        ticks * self.count / 10_u64.pow(self.exponent.unsigned_abs()) as f64
    }
}

#[derive(Default)]
pub(super) struct Declarations {
    /// The open scopes, with a dot after each, and the length that this had before each was opened.
    path: String,
    outer_lengths: Vec<usize>,
    pub(super) variables: Vec<Variable>,
    pub(super) nets: Vec<Net>,
    pub(super) codes: HashMap<Vec<u8>, usize>,
    pub(super) tick: Option<Tick>,
    /// The ticks that are added to every time.
    pub(super) zero: f64,
    pub(super) date: Option<Timestamp>,
}

impl Declarations {
    /// Takes in a command with the words before its `$end`, or says what is wrong with it.
    pub(super) fn add(&mut self, command: &str, words: &[&[u8]], ledger: &mut Ledger) -> Result<(), &'static str> {
        let text = |words: &[&[u8]]| format!("{:.1000}", String::from_utf8_lossy(&words.join(&b' ')));
        match (command, words) {
            ("$timescale", _) => self.tick = Some(Tick::parse(&text(words)).ok_or("is not a time")?),
            ("$timezero", _) => self.zero = text(words).parse::<i64>().map_err(|_| "is not a count of ticks")? as f64,
            ("$date", _) => {
                self.date = date(&text(words));
                ledger.enter(&COMMANDS, (self.date.is_none() && !words.is_empty()).then_some(command));
            }
            ("$scope", _) if self.path.len() > LONGEST_PATH => return Err("is nested too deeply"),
            ("$scope", _) => {
                self.outer_lengths.push(self.path.len());
                self.path += &format!("{}.", text(words.get(1..).unwrap_or_default()));
            }
            ("$upscope", _) => self.path.truncate(self.outer_lengths.pop().unwrap_or(0)),
            ("$var", [kind, width, code, name @ ..]) => {
                let kind = text(&[kind]);
                let width = text(&[width]).parse().ok();
                let net = *self.codes.entry(code.to_vec()).or_insert(self.nets.len());
                if net == self.nets.len() {
                    self.nets.push(Net {
                        signed_width: width.filter(|_| SIGNED.contains(&kind.as_str())),
                        is_real: kind.contains("real"),
                        is_text: kind == "string",
                        is_rounded: false,
                        changes: Vec::new(),
                    });
                }
                self.variables.push(Variable { path: self.path.clone(), name: text(name), net });
            }
            ("$var", _) => return Err("lacks a type, a width or a code"),
            _ => ledger.enter(&COMMANDS, [command]),
        }
        Ok(())
    }

    /// Each variable, once. Its label leaves out the scopes that all are in, and so does its id, unless its name
    /// alone tells it from the others.
    pub(super) fn named(&self) -> Vec<Named> {
        let Some(first) = self.variables.first() else { return Vec::new() };
        let shared = |variable: &Variable| {
            let pairs = variable.path.split_inclusive('.').zip(first.path.split_inclusive('.'));
            pairs.take_while(|(own, other)| own == other).map(|(own, _)| own.len()).sum::<usize>()
        };
        let common = self.variables.iter().map(shared).min().unwrap_or(0);
        let mut seen = HashSet::new();
        let variables: Vec<&Variable> = self.variables.iter().filter(|variable| seen.insert(*variable)).collect();
        let mut uses = HashMap::<&str, usize>::new();
        for variable in &variables {
            *uses.entry(&variable.name).or_default() += 1;
        }
        let named = |Variable { path, name, net }: &Variable| {
            let label = format!("{}{name}", &path[common..]);
            Named { id: if uses[name.as_str()] == 1 { name.clone() } else { label.clone() }, label, net: *net }
        };
        variables.into_iter().map(named).collect()
    }
}

pub(super) struct Named {
    pub(super) id: String,
    pub(super) label: String,
    pub(super) net: usize,
}

/// As our own export has it, or as C's `ctime` does: `Sat Mar  9 14:45:07 2024`.
fn date(text: &str) -> Option<Timestamp> {
    match text.split(' ').collect::<Vec<_>>()[..] {
        [_, month, day, time, year] => Moment::parse(&format!("{day}-{month}-{year} {time}"))?.certain_timestamp(),
        _ => text.parse().ok(),
    }
}
