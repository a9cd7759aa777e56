//! SDFITS: binary tables with a spectrum in each row.

mod axes;
mod header;
mod row;
mod spectra;
mod spectral;
mod table;
mod words;

use bytes::Bytes;
use header::Header;
use spectra::{Data, Spectra};
use table::Table;

use super::ledger::{Ledger, Reading, Rules};
use super::options::DataOptions;
use crate::error::{Error, Result};
use crate::note::{Note, listed};

const PARTS: Rules = Rules::naming_all("parts of the FITS file");
const COLUMNS: Rules = Rules::naming_all("SDFITS columns");
#[rustfmt::skip]
const KEYWORDS: Rules = Rules {
    what: "FITS keywords",
    harmless: &[
        // The structure.
        "SIMPLE", "BITPIX", "NAXIS*", "EXTEND", "NEXTEND", "BLOCKED", "PCOUNT", "GCOUNT", "EXTNAME", "EXTVER",
        "EXTLEVEL", "LONGSTRN", "NMATRIX", "MAXIS", "TMATX*", "WCSAXES", "WCAX*", "TDIM*", "TNULL*",
        // How to show a column, and what can be worked out from it.
        "TDISP*", "TDMIN*", "TDMAX*", "TLMIN*", "TLMAX*", "TCOMM*", "DATAMIN", "DATAMAX", "CHECKSUM", "DATASUM",
        // What wrote the file.
        "DATE", "ORIGIN", "CREATOR", "FITSVER", "GUIDEVER", "SDFITVER",
    ],
    vital: &[],
};
/// Only in a table's own header do these speak of its spectra.
const SCALINGS: Rules = Rules {
    what: "keywords of the SDFITS table",
    harmless: &["*"],
    // A compressed table, an image's scaling, and IRAF's mark of a logarithmic axis.
    vital: &["ZTABLE", "BSCALE", "BZERO", "BLANK", "DC-FLAG"],
};
/// The values with which those change nothing.
const NEUTRAL: [(&str, f64); 3] = [("BSCALE", 1.0), ("BZERO", 0.0), ("DC-FLAG", 0.0)];

/// The convention's name for the spectrum's column, and those that CLASS and UniPOPS use.
const DATA: [&str; 3] = ["DATA", "SPECTRUM", "SERIES"];

pub(super) fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(b"SIMPLE  =")
}

pub(super) fn read(bytes: &Bytes, _: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let primary = Header::read(bytes, 0)?;
    let mut ledger = Ledger::default();
    let mut others = Vec::from_iter((primary.size()? > 0).then(|| "an image".to_owned()));
    let mut spectra = Spectra::new(bytes.clone().into(), notes);
    let mut at = primary.end()?;
    while bytes.get(at..).is_some_and(starts_an_extension) {
        let header = Header::read(bytes, at)?;
        let kind = header.text("XTENSION").unwrap_or_default();
        let is_table = matches!(kind, "BINTABLE" | "A3DTABLE");
        let table = is_table.then(|| Table::new(bytes, &header, &primary)).transpose()?;
        match table.as_ref().and_then(|table| Some((table, data_of(table)?))) {
            Some((table, data)) => {
                refuse_scalings(&header)?;
                spectra.add(table, &data)?;
                account_for(table, &mut ledger);
            }
            None => others.push(format!("{} {:?}", kind.to_lowercase(), header.text("EXTNAME").unwrap_or_default())),
        }
        at = header.end()?;
    }
    let signals = spectra.signals;
    if signals.is_empty() {
        let found = if others.is_empty() { String::new() } else { format!(", only {}", listed(others)) };
        return Err(Error::no_data(format!("this FITS file has no SDFITS table with spectra{found}")));
    }
    let rest = bytes.get(at..).unwrap_or_default();
    if !rest.iter().all(|byte| matches!(byte, 0 | b' ')) {
        others.push(format!("its last {} bytes", rest.len()));
    }
    ledger.enter(&PARTS, others);
    ledger.enter(&KEYWORDS, primary.cards.unused());
    Ok(Reading { signals, ledger })
}

/// The file may be cut off within the word.
fn starts_an_extension(rest: &[u8]) -> bool {
    !rest.is_empty() && rest.iter().zip(b"XTENSION").all(|(found, expected)| found == expected)
}

/// The column that is marked as the matrix, or has one of the usual names, if the table is one of spectra.
fn data_of<'a>(table: &'a Table<'a>) -> Option<Data<'a>> {
    let header = table.header;
    let is_marked = |number: &usize| header.text(&format!("TMATX{number}")) == Some("T");
    let marked = || {
        let number = (1..=header.count("TFIELDS").ok()?.min(999)).find(is_marked)?;
        table.columns.get(&header.text(&format!("TTYPE{number}"))?.to_uppercase())
    };
    let data = Data::new(table, DATA.iter().find_map(|name| table.columns.get(name)).or_else(marked)?);
    (header.text("EXTNAME") == Some("SINGLE DISH") || data.axes.are_described(table)).then_some(data)
}

/// This comes before the rows are read, since those of a compressed table would give a less clear error.
fn refuse_scalings(header: &Header) -> Result<()> {
    let mut names: Vec<&str> = header.cards.unused().collect();
    for (name, neutral) in NEUTRAL {
        if header.number(name)? == Some(neutral) {
            names.retain(|other| *other != name);
        }
    }
    let mut ledger = Ledger::default();
    ledger.enter(&SCALINGS, names);
    ledger.settle(&mut Vec::new())
}

fn account_for(table: &Table<'_>, ledger: &mut Ledger) {
    // Our own export has the same columns for every trace, and leaves blank those that it has no use for.
    let is_ours = table.inherited.is_some_and(|primary| primary.text("ORIGIN") == Some("labfmt"));
    if !is_ours {
        ledger.enter(&COLUMNS, table.columns.unused());
    }
    ledger.enter(&COLUMNS, table.misfits.borrow().iter());
    // A keyword that a column or a nearer header overrides is not one that was missed.
    ledger.enter(&KEYWORDS, table.header.cards.unused().filter(|name| !table.columns.contains(name)));
    if let Some(primary) = table.inherited {
        for name in
            primary.cards.unused().filter(|name| table.columns.contains(name) || table.header.cards.contains(name))
        {
            primary.cards.get(name);
        }
    }
}
