//! Collecting findings, and folding runs of like ones.

use std::convert::Infallible;
use std::fmt::Display;

use crate::finding::{Finding, FindingCode, Severity};
use crate::wire::Payload;
use crate::wire::tree::{self, Node, Place, Shape, Step};

/// More like findings than this become one.
const MOST_ALIKE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Lazy lists may be skipped: the check after a header edit must not read a huge file.
    Headers,
    Everything,
}

/// Takes findings by field path, and works out their offsets.
pub(crate) struct Report<'a> {
    root: &'a dyn Node,
    pub(crate) depth: Depth,
    runs: Vec<Run>,
}

/// Findings that differ only in the indexes of their paths.
struct Run {
    findings: Vec<Finding>,
    count: usize,
}

fn without_indexes(path: &str) -> impl Iterator<Item = &str> {
    path.split(['[', ']']).step_by(2)
}

impl<'a> Report<'a> {
    pub(super) fn new(root: &'a dyn Node, depth: Depth) -> Self {
        Self { root, depth, runs: Vec::new() }
    }

    /// Data is missing or cannot be trusted.
    pub(crate) fn error(&mut self, code: FindingCode, path: &str, message: impl Display) {
        self.add(Severity::Error, code, path, message);
    }

    /// Unusual, but usable.
    pub(crate) fn warning(&mut self, code: FindingCode, path: &str, message: impl Display) {
        self.add(Severity::Warning, code, path, message);
    }

    /// Warns of bytes that belong to nothing, if there are any.
    pub(crate) fn trailing(&mut self, path: &str, bytes: &Payload) {
        if !bytes.is_empty() {
            self.warning(FindingCode::TrailingBytes, path, format_args!("{} bytes belong to no record", bytes.len()));
        }
    }

    /// Warns of each unknown code under `node`, which is at `path`. It passes over lazy lists.
    pub(crate) fn unknown_codes(&mut self, path: &str, node: &dyn Node) {
        // The quick answer for a sound file builds no paths.
        if !node.has_unknown_code() {
            return;
        }
        let mut place = Place { path: path.to_owned(), ..Place::default() };
        let Ok(()) = tree::walk::<Infallible>(node, &mut place, &mut |node, place| {
            match node.shape() {
                Shape::Items { lazy: true } => return Ok(Step::Over),
                Shape::Leaf(leaf) if leaf.is_unknown_code() => {
                    self.warning(
                        FindingCode::UnknownCode,
                        &place.path,
                        format_args!("{} is not a known code", leaf.value()),
                    );
                }
                _ => {}
            }
            Ok(Step::Into)
        });
    }

    fn add(&mut self, severity: Severity, code: FindingCode, path: &str, message: impl Display) {
        let is_alike = |run: &Run| {
            let first = &run.findings[0];
            (first.severity, first.code) == (severity, code) && without_indexes(&first.path).eq(without_indexes(path))
        };
        let index = self.runs.iter().position(is_alike).unwrap_or_else(|| {
            self.runs.push(Run { findings: Vec::new(), count: 0 });
            self.runs.len() - 1
        });
        let run = &mut self.runs[index];
        run.count += 1;
        if run.count <= MOST_ALIKE {
            let place = tree::locate(self.root, path);
            debug_assert!(place.is_ok(), "a finding names {path}, which is not a field");
            let offset = place.map_or(0, |place| place.offset as u64);
            let path = path.to_owned();
            let message = message.to_string();
            run.findings.push(Finding { code, severity, offset, path, message, count: 1, remedy: None });
        }
    }

    pub(super) fn finish(self) -> Vec<Finding> {
        let mut all = Vec::new();
        for Run { mut findings, count } in self.runs {
            if count > MOST_ALIKE {
                findings.truncate(1);
                findings[0].count = count;
            }
            all.extend(findings);
        }
        all.sort_by_key(|finding| finding.offset);
        all
    }
}
