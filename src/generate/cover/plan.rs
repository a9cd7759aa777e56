//! Choosing the files of a covering set.
//!
//! Random files supply the structures: variants, records and features. What they lack is then put
//! into copies of them, several things to a file.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::facts::{Catalogue, Fact, Held};
use crate::error::Result;
use crate::file::{File, each_file, each_format};
use crate::generate::leaves::{self, Entry};
use crate::generate::{Generator, key, variation};
use crate::model::random::{Draft, Expected, Generated};
use crate::wire::tree;

const MOST_FILES: usize = 400;
/// A smaller set is filled up with random files, whose numbers differ where no code does.
const FEWEST_FILES: usize = 48;
/// The random files to choose from.
const POOL: usize = 240;
/// The elements of each list that are looked at. Edits go to all of them.
const ITEMS: usize = 4;
/// The files that a goal is tried on before it is given up.
const TRIES: usize = 8;
/// More changes than this would leave a file little like any that an instrument writes.
const MOST_CHANGES: usize = 12;
/// A field with more codes is a list of names, and is not paired with others.
const MOST_PAIRED_CODES: usize = 8;
/// A random file with more numbers is too slow to change again and again.
const MOST_NUMBERS: usize = 3000;

/// The numbers of two facts that one file is to have. They are the same for a single fact.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Goal([usize; 2]);

impl Goal {
    fn is_single(self) -> bool {
        self.0[0] == self.0[1]
    }

    fn has(self, fact: usize, held: &Held) -> bool {
        if self.is_single() { held.anywhere[fact] } else { held.at_first[fact] }
    }

    fn is_met(self, held: &Held) -> bool {
        self.0.iter().all(|&fact| self.has(fact, held))
    }
}

#[derive(Clone)]
struct Candidate {
    draft: Draft<File>,
    held: Held,
}

/// The files, and what none of them has.
pub(super) struct Plan {
    pub(super) drafts: Vec<Draft<File>>,
    pub(super) unreached: Vec<Fact>,
    pub(super) unreached_pairs: Vec<[Fact; 2]>,
}

struct Planner<'a> {
    generator: &'a Generator,
    catalogue: &'a Catalogue,
    /// For each fact about a field, the numbers of all the facts about that field.
    siblings: Vec<Vec<usize>>,
    pending: Vec<Goal>,
    chosen: Vec<Draft<File>>,
    /// How often each fact could not be added to a file that was made for another.
    refusals: Vec<usize>,
}

pub(super) fn plan(generator: &Generator, catalogue: &Catalogue) -> Result<Plan> {
    let mut planner = Planner {
        generator,
        catalogue,
        siblings: siblings(catalogue),
        pending: (0..catalogue.facts.len()).map(|fact| Goal([fact; 2])).collect(),
        chosen: Vec::new(),
        refusals: vec![0; catalogue.facts.len()],
    };
    let pool: Vec<Candidate> = generator.pool(POOL)?.into_iter().filter_map(|it| planner.candidate(it)).collect();
    let bases: Vec<&Candidate> = pool.iter().filter(|base| numbers_in(base) <= MOST_NUMBERS).collect();
    planner.add_pairs(&pool, &bases);
    planner.choose_from(&pool);
    planner.reach_edges(&bases);
    planner.reach_fields(&bases);
    for spare in &pool {
        let is_new = || planner.chosen.iter().all(|draft| draft.file != spare.draft.file);
        if planner.chosen.len() < FEWEST_FILES && is_new() {
            planner.keep(spare.clone());
        }
    }

    let (singles, pairs): (Vec<Goal>, Vec<Goal>) = planner.pending.iter().partition(|goal| goal.is_single());
    let is_reached = |fact: &usize| !singles.contains(&Goal([*fact; 2]));
    let facts_of = |goal: &Goal| goal.0.map(|fact| catalogue.facts[fact].clone());
    Ok(Plan {
        unreached: singles.iter().map(|goal| catalogue.facts[goal.0[0]].clone()).collect(),
        unreached_pairs: pairs.iter().filter(|goal| goal.0.iter().all(is_reached)).map(facts_of).collect(),
        drafts: planner.chosen,
    })
}

fn siblings(catalogue: &Catalogue) -> Vec<Vec<usize>> {
    let mut by_field = HashMap::<&str, Vec<usize>>::new();
    for (number, fact) in catalogue.facts.iter().enumerate() {
        if let Fact::Code { path, .. } = fact {
            by_field.entry(path).or_default().push(number);
        }
    }
    let of = |fact: &Fact| fact.field().and_then(|path| by_field.get(path)).cloned().unwrap_or_default();
    catalogue.facts.iter().map(of).collect()
}

fn numbers_in(candidate: &Candidate) -> usize {
    candidate.draft.traces.iter().map(|trace| trace.values.len()).sum()
}

impl Planner<'_> {
    fn candidate(&self, draft: Draft<File>) -> Option<Candidate> {
        if !self.generator.allows(&draft.file) {
            return None;
        }
        let held = self.catalogue.held(&draft.file, &draft.features, ITEMS).ok()?;
        Some(Candidate { draft, held })
    }

    fn keep(&mut self, candidate: Candidate) {
        if self.chosen.len() < MOST_FILES {
            self.pending.retain(|goal| !goal.is_met(&candidate.held));
            self.chosen.push(candidate.draft);
        }
    }

    /// Whether `held` has `fact`, or has the code field that can be set to it. Text may be anywhere.
    fn has_place_for(&self, fact: usize, held: &Held) -> bool {
        let is_text = matches!(self.catalogue.facts[fact], Fact::Text { .. });
        is_text || held.anywhere[fact] || self.siblings[fact].iter().any(|&other| held.anywhere[other])
    }

    /// Adds the pairs of variants and features that occur, and those of variants and of the codes
    /// that bear on decoding that one file has a place for.
    fn add_pairs(&mut self, pool: &[Candidate], bases: &[&Candidate]) {
        let facts = &self.catalogue.facts;
        let numbers = |is_wanted: fn(&Fact) -> bool| (0..facts.len()).filter(move |&fact| is_wanted(&facts[fact]));
        let variants: Vec<usize> = numbers(|fact| matches!(fact, Fact::Variant(_))).collect();
        let features: Vec<usize> = numbers(|fact| matches!(fact, Fact::Variant(_) | Fact::Feature(_))).collect();
        let mut codes = variants.clone();
        for fact in numbers(|fact| matches!(fact, Fact::Code { .. })) {
            let own = &self.siblings[fact];
            if own[0] == fact && own.len() <= MOST_PAIRED_CODES && self.bears_on_decoding(own, bases) {
                codes.extend(own);
            }
        }

        let mut pairs = BTreeSet::new();
        for (list, is_settable) in [(features, false), (codes, true)] {
            let has = |fact: usize, held: &Held| held.at_first[fact] || is_settable && self.has_place_for(fact, held);
            let present = |it: &Candidate| Vec::from_iter(list.iter().copied().filter(|&fact| has(fact, &it.held)));
            for together in BTreeSet::from_iter(pool.iter().map(present)) {
                for (at, &first) in together.iter().enumerate() {
                    let others = together[at + 1..].iter().filter(|second| !self.siblings[first].contains(second));
                    pairs.extend(others.map(|&second| Goal([first, second])));
                }
            }
        }
        self.pending.extend(pairs);
    }

    /// Whether another of these codes, all of one field, changes what some file's bytes mean.
    fn bears_on_decoding(&self, codes: &[usize], bases: &[&Candidate]) -> bool {
        let changes_meaning = |base: &Candidate, fact: usize| {
            let Fact::Code { path, number, .. } = &self.catalogue.facts[fact] else { return false };
            let mut file = base.draft.file.clone();
            each_file!(&mut file, model => for path in tree::expand(model, path) {
                // A field that refuses the number stays as it is.
                let _ = tree::assign(model, &path, &number.to_string());
            });
            !key::is_held(&base.draft.traces, &file)
        };
        let having = bases.iter().filter(|base| self.has_place_for(codes[0], &base.held));
        having.take(TRIES).any(|base| codes.iter().any(|&fact| changes_meaning(base, fact)))
    }

    /// Takes random files for as long as one adds a variant, a feature or a record, or a pair of those.
    fn choose_from(&mut self, pool: &[Candidate]) {
        let facts = &self.catalogue.facts;
        let is_structure = |fact: usize| matches!(facts[fact], Fact::Variant(_) | Fact::Feature(_) | Fact::Record(_));
        let goals: Vec<Goal> =
            self.pending.iter().copied().filter(|goal| goal.0.into_iter().all(is_structure)).collect();
        let met_by = |it: &Candidate| Vec::from_iter((0..goals.len()).filter(|&at| goals[at].is_met(&it.held)));
        let mut gains: Vec<Vec<usize>> = pool.iter().map(met_by).collect();
        while let Some(best) = (0..pool.len()).rev().max_by_key(|&at| gains[at].len()) {
            let mut is_met = vec![false; goals.len()];
            gains[best].iter().for_each(|&goal| is_met[goal] = true);
            if gains[best].is_empty() {
                break;
            }
            for gain in &mut gains {
                gain.retain(|&goal| !is_met[goal]);
            }
            self.keep(pool[best].clone());
        }
    }

    /// Makes a file for each count and each kind of sample that is still missing.
    fn reach_edges(&mut self, bases: &[&Candidate]) {
        let mut plainest = bases.to_vec();
        plainest.sort_by_key(|base| base.draft.traces.len());
        for (number, fact) in self.catalogue.facts.iter().enumerate() {
            let goal = Goal([number; 2]);
            if !self.pending.contains(&goal) {
                continue;
            }
            let suits = |base: &&&Candidate| match fact {
                Fact::Points(_) => base.draft.traces.iter().all(|trace| trace.x.len() > 1),
                Fact::Scans(_) => base.draft.traces.iter().all(|trace| trace.scans() > 1),
                Fact::Sample(edge) => base.draft.file.traces().next().is_some_and(|it| edge.example(&it).is_some()),
                _ => false,
            };
            // One variant may allow what another does not, so each has its turn.
            let mut tried = Vec::new();
            let is_fresh = |base: &&&Candidate| {
                tried.push(base.draft.file.variant());
                tried.iter().filter(|variant| Some(*variant) == tried.last()).count() <= 2
            };
            let suited = plainest.iter().filter(suits).filter(is_fresh).take(TRIES);
            let mut made = suited.filter_map(|base| self.candidate(at_edge(&base.draft, fact)?));
            let found = made.find(|candidate| goal.is_met(&candidate.held));
            if let Some(candidate) = found {
                self.keep(candidate);
            }
        }
    }

    /// Makes files for the codes, the text and the pairs that are still missing.
    fn reach_fields(&mut self, bases: &[&Candidate]) {
        let mut refused = HashSet::new();
        for (turn, goal) in self.pending.clone().into_iter().enumerate() {
            if !self.pending.contains(&goal) || self.chosen.len() == MOST_FILES {
                continue;
            }
            let found = self.first_to_reach(goal, bases, turn, &mut refused);
            if let Some(candidate) = found {
                let packed = self.packed(candidate, goal);
                self.keep(packed);
            }
        }
    }

    /// A file that meets `goal`. `refused` remembers each base and fact that did not go together.
    fn first_to_reach(
        &self,
        goal: Goal,
        bases: &[&Candidate],
        turn: usize,
        refused: &mut HashSet<(usize, usize)>,
    ) -> Option<Candidate> {
        let missing = |base: usize| goal.0.into_iter().filter(move |&fact| !goal.has(fact, &bases[base].held));
        // Each goal starts elsewhere, so that the set does not repeat one file.
        let mut order: Vec<usize> = (0..bases.len()).map(|at| (at + turn) % bases.len()).collect();
        order.retain(|&base| missing(base).all(|fact| self.has_place_for(fact, &bases[base].held)));
        order.sort_by_key(|&base| missing(base).count());
        let mut tries = 0;
        for base in order {
            let has_fields = || missing(base).all(|fact| !self.places(&bases[base].draft.file, fact).is_empty());
            if missing(base).any(|fact| refused.contains(&(base, fact))) {
                tries += 1;
            } else if has_fields() {
                tries += 1;
                match self.reaching(bases[base], goal) {
                    Some(candidate) => return Some(candidate),
                    None if goal.is_single() || missing(base).count() == 1 => {
                        refused.extend(missing(base).map(|fact| (base, fact)));
                    }
                    None => {}
                }
            }
            if tries == TRIES {
                break;
            }
        }
        None
    }

    /// `candidate`, which meets `first`, with as many other goals as it can take.
    fn packed(&mut self, mut candidate: Candidate, first: Goal) -> Candidate {
        /// A fact that this many files have refused waits for a file of its own.
        const MOST_REFUSALS: usize = 3;

        let facts = &self.catalogue.facts;
        let mut goals = vec![first];
        for goal in self.pending.clone() {
            let is_taken = |fact: usize| {
                goals.iter().any(|it| it.0.iter().any(|&at| facts[at].subject() == facts[fact].subject()))
            };
            let can_add = |fact: usize| {
                self.refusals[fact] < MOST_REFUSALS
                    && facts[fact].field().is_some()
                    && !is_taken(fact)
                    && self.has_place_for(fact, &candidate.held)
            };
            let missing: Vec<usize> = goal.0.into_iter().filter(|&fact| !goal.has(fact, &candidate.held)).collect();
            if missing.is_empty() || !missing.iter().copied().all(can_add) {
                continue;
            }
            match self.reaching(&candidate, goal).filter(|next| goals.iter().all(|it| it.is_met(&next.held))) {
                Some(next) => {
                    candidate = next;
                    goals.push(goal);
                }
                None => missing.iter().for_each(|&fact| self.refusals[fact] += 1),
            }
            if goals.len() == MOST_CHANGES {
                break;
            }
        }
        candidate
    }

    fn reaching(&self, base: &Candidate, goal: Goal) -> Option<Candidate> {
        let mut changed: Option<Candidate> = None;
        for fact in goal.0 {
            let now = changed.as_ref().unwrap_or(base);
            if !goal.has(fact, &now.held) {
                changed = Some(self.candidate(self.with_fact(&now.draft, fact)?)?);
            }
        }
        Some(changed.unwrap_or_else(|| base.clone())).filter(|candidate| goal.is_met(&candidate.held))
    }

    /// The fields of `file` that `fact` is about.
    fn places(&self, file: &File, fact: usize) -> Vec<Entry> {
        self.catalogue.facts[fact].field().map_or_else(Vec::new, |field| leaves::at(file, field))
    }

    /// Sets the field in every record that has it, since a reader may look at any. Failing that, in one.
    fn with_fact(&self, draft: &Draft<File>, fact: usize) -> Option<Draft<File>> {
        let edits_for = |entry: &Entry| match self.catalogue.facts[fact] {
            Fact::Code { number, .. } => each_file!(&draft.file, model => model.edits_for_code(&entry.path, number)),
            Fact::Text { edge, .. } => vec![(entry.path.clone(), edge.example(entry.capacity.unwrap_or(0)))],
            _ => Vec::new(),
        };
        let each: Vec<Vec<(String, String)>> = self.places(&draft.file, fact).iter().map(edits_for).collect();
        match each.as_slice() {
            [] => None,
            [only] => draft.with_fields(only),
            [first, .., last] => [&each.concat(), first, last].into_iter().find_map(|edits| draft.with_fields(edits)),
        }
    }
}

/// `draft`, changed to have a count or a sample.
fn at_edge(draft: &Draft<File>, fact: &Fact) -> Option<Draft<File>> {
    match *fact {
        Fact::Points(0) => {
            let variant = draft.file.variant();
            let empty = each_format!(draft.file.format(), M => M::empty(&variant).map(File::from))?;
            let file = variation::reread(&empty, &[])?;
            let traces = file.traces().map(|it| Expected::new(&it.id, vec![], 1, vec![])).collect();
            Some(Draft { file, features: Vec::new(), traces })
        }
        Fact::Points(points) => draft.stretched(points, 1),
        Fact::Scans(scans) => draft.stretched(1, scans),
        Fact::Sample(edge) => {
            let first = draft.file.traces().next()?;
            draft.with_sample(first.codec().calibration.apply(edge.example(&first)?))
        }
        _ => None,
    }
}
