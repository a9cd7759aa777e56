//! The values of one row. In SDFITS a keyword stands for a column that is the same in all rows.

use super::header;
use super::table::{Column, Table};
use crate::convert::import::measure::converted;

/// Names that the FITS standard or other programs have for SDFITS's own.
const SPELLINGS: [(&str, &str); 7] = [
    ("RESTFREQ", "RESTFRQ"),
    ("EQUINOX", "EPOCH"),
    ("RADESYS", "RADECSYS"),
    ("DATE-OBS", "DATE_OBS"),
    ("TIME", "UT"),
    ("ELEVATIO", "ELEVATION"),
    ("TELESCOP", "TELESCOPE"),
];

/// Where a named value is. Finding it once spares each row the search.
#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Column(&'a Column),
    Keyword(&'a str),
    Absent,
}

impl<'a> Field<'a> {
    /// The first of these names that the table has.
    pub(super) fn among(table: &'a Table<'a>, names: &[&str]) -> Self {
        let own = |name: &&str| {
            table.columns.get(name).map(Self::Column).or_else(|| table.header.text(name).map(Self::Keyword))
        };
        let inherited = || names.iter().find_map(|name| table.inherited?.text(name).map(Self::Keyword));
        names.iter().find_map(own).or_else(inherited).unwrap_or(Self::Absent)
    }

    pub(super) fn named(table: &'a Table<'a>, name: &str) -> Self {
        match SPELLINGS.iter().find(|(own, _)| *own == name) {
            Some((own, other)) => Self::among(table, &[own, other]),
            None => Self::among(table, &[name]),
        }
    }

    pub(super) fn is_absent(self) -> bool {
        matches!(self, Self::Absent)
    }

    /// Empty if none is stated.
    pub(super) fn unit(self) -> &'a str {
        if let Self::Column(column) = self { &column.unit } else { "" }
    }

    /// `None` also where the row has no value.
    pub(super) fn number(self, row: Row<'_>) -> Option<f64> {
        match self {
            Self::Column(column) if column.letter != 'A' => {
                let (element, _) = column.element()?;
                let stored = row.table.bytes(&row.table.cell(row.index, column))?.get(..element.size)?;
                Some(column.scaling.value(element, stored)).filter(|number| number.is_finite())
            }
            Self::Keyword(text) => header::number(text),
            _ => header::number(&self.text(row)),
        }
    }

    /// Empty if there is none.
    pub(super) fn text(self, row: Row<'_>) -> String {
        match self {
            Self::Column(column) if column.letter == 'A' => {
                let stored = row.table.bytes(&row.table.cell(row.index, column)).unwrap_or_default();
                let text = stored.split(|&byte| byte == 0).next().unwrap_or_default();
                String::from_utf8_lossy(text).trim().to_owned()
            }
            Self::Keyword(text) => text.to_owned(),
            _ => String::new(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) index: usize,
}

impl<'a> Row<'a> {
    pub(super) fn field(self, name: &str) -> Field<'a> {
        Field::named(self.table, name)
    }

    pub(super) fn number(self, name: &str) -> Option<f64> {
        self.field(name).number(self)
    }

    pub(super) fn text(self, name: &str) -> String {
        self.field(name).text(self)
    }

    /// The number in `unit`, which it is taken to be in unless its column states another.
    pub(super) fn quantity(self, name: &str, unit: &str) -> Option<f64> {
        let field = self.field(name);
        self.in_unit(name, field.number(self)?, field.unit(), unit)
    }

    /// `number` in the unit that is `wanted`. If it cannot be, the table remembers `name` as not read.
    pub(super) fn in_unit(self, name: &str, number: f64, stated: &str, wanted: &str) -> Option<f64> {
        let value = if stated.is_empty() { Some(number) } else { converted(number, stated, wanted) };
        if value.is_none() {
            self.table.misfits.borrow_mut().insert(format!("{name} (in {stated})"));
        }
        value
    }

    /// In hertz. The standard lets a wavelength stand for it.
    pub(super) fn rest_frequency(self) -> Option<f64> {
        let of_wavelength =
            || Some(super::spectral::LIGHT / self.quantity("RESTWAV", "m").filter(|length| *length > 0.0)?);
        self.quantity("RESTFREQ", "Hz").or_else(of_wavelength)
    }
}
