//! One logical file from its results, with the records that they refer to.

use std::collections::{BTreeSet, HashMap};
use std::ptr;

use super::piece::Piece;
use super::scans;
use crate::error::Result;
use crate::model::{narrow, size};
use crate::note::{Note, NoteCode, Remedy};
use crate::sdf::read::groups::within_limit;
use crate::sdf::records::X_VALUES;
use crate::sdf::{Comment, File, Resolution, Scope, Values};
use crate::trace::ImportOptions;
use crate::wire::Payload;

/// Where each record of each source has gone, by its kind and its old index.
#[derive(Default)]
pub(super) struct Moves(HashMap<(*const File, Scope, usize), usize>);

impl Moves {
    fn note(&mut self, source: &File, kind: Scope, old: usize, new: impl FnOnce() -> usize) -> usize {
        *self.0.entry((source, kind, old)).or_insert_with(new)
    }

    /// The new value of a field that holds an index or -1, unless its record is gone.
    pub(super) fn follow(&self, source: &File, kind: Scope, index: i16) -> Option<i16> {
        let Ok(old) = usize::try_from(index) else { return Some(index) };
        self.0.get(&(ptr::from_ref(source), kind, old)).and_then(|&new| new.try_into().ok())
    }
}

pub(super) fn logical_file(pieces: &[Piece<'_>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<File> {
    let base = pieces[0].source.file;
    let mut moves = Moves::default();
    let mut file = File { data: Vec::new(), vectors: Vec::new(), chained: Vec::new(), ..base.clone() };
    for (index, piece) in pieces.iter().enumerate() {
        file.data.push(piece.header()?);
        moves.note(piece.source.file, Scope::DATA, piece.result, || index);
    }
    gather_vectors(&mut file, pieces, &mut moves)?;
    gather_comments(&mut file, pieces, &moves, notes);
    gather_x(&mut file, pieces)?;
    scans::gather(&mut file, pieces, &moves, notes)?;
    mark_valid_lines(&mut file, pieces, notes)?;
    within_limit(file.layout().y_size)?;
    let results: Vec<Vec<Payload>> = pieces.iter().map(Piece::values).collect();
    file.set_y(file.filled_y(&Payload::default(), &results, &options.spool)?);
    Ok(file)
}

/// Results that shared vector headers still do. The first source's channels keep their numbers.
fn gather_vectors(file: &mut File, pieces: &[Piece<'_>], moves: &mut Moves) -> Result<()> {
    let base = pieces[0].source.file;
    let mut runs = HashMap::new();
    let old_run = |piece: &Piece<'_>| -> Vec<usize> {
        let header = piece.old_header();
        let held = piece.source.file.vectors.len();
        let own = piece.vectors.iter().map(|vector| size(header.first_vector) + vector.index);
        own.filter(|&index| index < held).collect()
    };
    // Channels that only dropped vectors used can go where that renumbers no other.
    let used_by = |indexes: &mut dyn Iterator<Item = usize>| -> BTreeSet<i16> {
        indexes.flat_map(|index| base.vectors[index].channels).collect()
    };
    let used_before = used_by(&mut (0..base.vectors.len()));
    let used_now = used_by(&mut pieces.iter().filter(|piece| ptr::eq(piece.source.file, base)).flat_map(old_run));
    let stays =
        |index: &usize| i16::try_from(*index).is_ok_and(|it| used_now.contains(&it) || !used_before.contains(&it));
    file.channels.truncate((0..base.channels.len()).rfind(stays).map_or(0, |last| last + 1));
    for index in 0..file.channels.len() {
        moves.note(base, Scope::CHANNEL, index, || index);
    }
    for (header, piece) in file.data.iter_mut().zip(pieces) {
        let source = piece.source.file;
        let run = old_run(piece);
        let next = file.vectors.len();
        let first = *runs.entry((ptr::from_ref(source), run.clone())).or_insert(next);
        header.first_vector = narrow("first_vector", first)?;
        for old in run.into_iter().filter(|_| first == next) {
            let mut vector = source.vectors[old].clone();
            for channel in vector.channels.iter_mut().filter(|channel| **channel >= 0) {
                let new = moves.note(source, Scope::CHANNEL, size(*channel), || {
                    file.channels.push(source.channels[size(*channel)].clone());
                    file.channels.len() - 1
                });
                *channel = narrow("channels", new)?;
            }
            moves.note(source, Scope::VECTOR, old, || file.vectors.len());
            file.vectors.push(vector);
        }
    }
    Ok(())
}

/// Keeps the comments of every source whose subjects are still there.
fn gather_comments(file: &mut File, pieces: &[Piece<'_>], moves: &Moves, notes: &mut Vec<Note>) {
    let base = pieces[0].source.file;
    let mut seen = BTreeSet::new();
    file.comments.clear();
    for source in pieces.iter().map(|piece| piece.source.file).filter(|source| seen.insert(ptr::from_ref(*source))) {
        let earlier = file.comments.len();
        for comment in &source.comments {
            let index = match comment.scope {
                Scope::DATA | Scope::VECTOR | Scope::CHANNEL => {
                    moves.follow(source, comment.scope, comment.scope_index)
                }
                _ => Some(comment.scope_index),
            };
            match index.map(|scope_index| Comment { scope_index, ..comment.clone() }) {
                Some(moved) if file.comments[..earlier].contains(&moved) => {}
                Some(moved) => file.comments.push(moved),
                None => notes
                    .push(Note::new(NoteCode::RecordLeftOut, "a comment is left out with the record that it is about")),
            }
        }
        if source.unique != base.unique && !source.unique.is_empty() {
            notes.push(Note::new(NoteCode::RecordLeftOut, "only the first file's unique records are kept"));
        }
        if source.measurement.title != base.measurement.title && !source.measurement.title.to_string().is_empty() {
            let title = source.measurement.title.to_string();
            let message = format!("the title {title:?} is left out: the first file's stands");
            notes.push(Note::new(NoteCode::MetadataLost, message).in_field("measurement.title"));
        }
    }
}

fn gather_x(file: &mut File, pieces: &[Piece<'_>]) -> Result<()> {
    let mut axes = Vec::new();
    let mut shared = None;
    for (header, piece) in file.data.iter_mut().zip(pieces) {
        let x = piece.x(size(header.stored_points()))?;
        if header.x_resolution == Resolution::ARBITRARY_PER_FILE {
            match &shared {
                Some(first) if *first == x => continue,
                Some(_) => header.x_resolution = Resolution::ARBITRARY_PER_RESULT,
                None => shared = Some(x.clone()),
            }
        }
        axes.push(x);
    }
    let values = Payload::concat(&axes);
    file.x = (!values.is_empty()).then_some(Values { record_type: X_VALUES, record_size: 0, values });
    Ok(())
}

/// One range serves every spectrum, so the longest of the first source that has any decides it.
fn mark_valid_lines(file: &mut File, pieces: &[Piece<'_>], notes: &mut Vec<Note>) -> Result<()> {
    let spectra = || file.data.iter().zip(pieces).enumerate().filter(|(_, (header, _))| header.domain.is_spectral());
    let Some((_, (_, first))) = spectra().next() else { return Ok(()) };
    let own = spectra().filter(|(_, (_, piece))| ptr::eq(piece.source, first.source));
    if let Some((_, (header, piece))) = own.max_by_key(|(_, (header, _))| header.valid_points()) {
        let stop = file.measurement.stop_index.unwrap_or(file.measurement.stop_index_old.into());
        let overshoots =
            header.valid_points() < piece.old_header().valid_points() && size(stop) >= header.valid_points();
        if overshoots || file.measurement.valid_lines(header) != piece.valid {
            file.measurement.set_valid_lines(&piece.valid)?;
        }
    }
    for (result, (header, piece)) in spectra() {
        let found = file.measurement.valid_lines(header);
        let wanted = &piece.valid;
        if found != *wanted {
            let message = format!(
                "one range of valid lines serves the file, so result {result} shows {} to {}, not {} to {}",
                found.start,
                found.end - 1,
                wanted.start,
                wanted.end - 1
            );
            notes.push(Note::new(NoteCode::ValidRangeLost, message).with_remedy(Remedy::AllPoints));
        }
    }
    Ok(())
}
