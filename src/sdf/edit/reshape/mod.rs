//! Other traces, or parts of them, under the headers that they have.
//!
//! Vectors of one result that keep a common shape stay one result. Results share a logical file
//! as long as their scans allow, and start a chained one otherwise.

mod gather;
mod piece;
mod scans;

use std::ptr;

use self::piece::{Piece, Source};
use crate::error::{Error, Result};
use crate::model::{Model, Part};
use crate::note::{Note, NoteCode};
use crate::sdf::File;
use crate::sdf::trace::{Address, trace_count};
use crate::trace::ImportOptions;
use crate::wire::Payload;

pub(crate) fn reshape(parts: &[Part<'_, File>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<File> {
    let mut sources: Vec<Source<'_>> = Vec::new();
    let mut placed = Vec::new();
    for part in parts {
        let address = Address::of(&part.own.id).ok_or_else(|| part.own.unsuited("is not an SDF vector"))?;
        let file = address.logical.checked_sub(1).map_or(part.file, |index| &part.file.chained[index]);
        let source = sources.iter().rposition(|source| ptr::eq(source.file, file)).unwrap_or_else(|| {
            sources.push(Source::new(file, part.file));
            sources.len() - 1
        });
        placed.push((source, address, part));
    }
    let mut pieces: Vec<Piece<'_>> = Vec::new();
    for (source, address, part) in placed {
        let piece = Piece::new(&sources[source], address, part, options, notes)?;
        match pieces.last_mut() {
            Some(last) if last.is_alike(&piece) => last.vectors.extend(piece.vectors),
            _ => pieces.push(piece),
        }
    }
    if keeps_layout(parts[0].file, &pieces) {
        return refilled(parts, &pieces, options);
    }
    let mut files = Vec::new();
    let mut rest = &pieces[..];
    while !rest.is_empty() {
        let own;
        (own, rest) = rest.split_at(sharing_a_file(rest)?);
        files.push(gather::logical_file(own, options, notes)?);
    }
    if files.len() > 1 && files[..files.len() - 1].iter().any(|file| file.header.next_file_offset.is_none()) {
        return Err(Error::does_not_fit(
            "these traces differ in their scans or their revision, and only revision 3 can chain such files",
        ));
    }
    if sources.iter().any(|source| !ptr::eq(source.root, parts[0].file)) && files.len() > 1 {
        let message =
            format!("the traces differ in scans or revision, so they are {} chained logical files", files.len());
        notes.push(Note::new(NoteCode::Arranged, message));
    }
    let chained = files.split_off(1);
    let mut file = File { chained, ..files.pop().unwrap_or_default() };
    file.restate_layout()?;
    Ok(file)
}

/// Whether the pieces are all of `file`, in order, each in the shape that it has.
fn keeps_layout(file: &File, pieces: &[Piece<'_>]) -> bool {
    let results = file.logical().flat_map(|(_, file)| (0..file.data.len()).map(move |result| (file, result)));
    let is_kept = |(piece, (file, result)): (&Piece<'_>, (&File, usize))| {
        ptr::eq(piece.source.file, file)
            && piece.result == result
            && piece.keeps_shape()
            && piece.vectors.iter().map(|vector| vector.index).eq(0..trace_count(&file.data[result]))
    };
    pieces.len() == file.logical().map(|(_, file)| file.data.len()).sum::<usize>()
        && pieces.iter().zip(results).all(is_kept)
}

/// The first part's file, with no byte changed but those of the values.
fn refilled(parts: &[Part<'_, File>], pieces: &[Piece<'_>], options: &ImportOptions) -> Result<File> {
    let mut file = parts[0].file.clone();
    if parts.iter().all(Part::is_whole) {
        return Ok(file);
    }
    for (number, own) in pieces.chunk_by(|a, b| ptr::eq(a.source, b.source)).enumerate() {
        let logical = if number == 0 { &mut file } else { &mut file.chained[number - 1] };
        let results: Vec<Vec<Payload>> = own.iter().map(Piece::values).collect();
        let bytes = logical.filled_y(&logical.y_bytes(), &results, &options.spool)?;
        if let Some(y) = &mut logical.y {
            (y.values, logical.y_gap) = (bytes.slice(..y.values.len()), bytes.slice(y.values.len()..));
        }
    }
    Ok(file)
}

/// How many of the first pieces one logical file can hold.
fn sharing_a_file(pieces: &[Piece<'_>]) -> Result<usize> {
    let base = pieces[0].source;
    let mut sources = Vec::<&Source<'_>>::new();
    let mut leader: Option<&Piece<'_>> = None;
    for (count, piece) in pieces.iter().enumerate() {
        let source = piece.source;
        let is_known = sources.iter().any(|known| ptr::eq(*known, piece.source));
        let fits_scans = piece.scans == 1 && piece.can_be_unscanned() || leader.is_none_or(|it| it.shares_scans(piece));
        if is_known && !fits_scans {
            let result = piece.result;
            let scans = piece.scans;
            return Err(Error::does_not_fit(format!(
                "the scanned results of an SDF file share their scans, and result {result} would have {scans} others"
            )));
        }
        let is_like_base = source.file.variant() == base.file.variant()
            && source.file.vectors.is_empty() == base.file.vectors.is_empty();
        let is_chained = sources.iter().any(|known| ptr::eq(known.root, source.root));
        if !is_known && (is_chained || !is_like_base || !fits_scans) {
            return Ok(count);
        }
        sources.extend((!is_known).then_some(source));
        leader = leader.or(Some(piece).filter(|piece| piece.scans > 1 || !piece.can_be_unscanned()));
    }
    Ok(pieces.len())
}
