//! The axes of a row's array, which may come in any order: its shape, its x and its position.

use super::row::{Field, Row};
use super::spectral::{Law, SpectralType};
use super::table::{Column, Table};
use crate::convert::computed::Form;
use crate::convert::import::measure::converted;
use crate::convert::import::signal::{Abscissa, note_once};
use crate::convert::import::spacing::Spacing;
use crate::convert::sdfits::AXES;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain};

/// The standard's keywords for an array in a table have one digit for the axis.
const MOST_AXES: usize = 9;

/// Where a table has what it says about its array.
pub(super) struct Axes<'a> {
    data: &'a Column,
    shape: Field<'a>,
    /// SDFITS's own `MAXISn`, for a table with no `TDIM`.
    lengths: Vec<Field<'a>>,
    types: Vec<Field<'a>>,
    /// Each is looked up when it is first needed, so that those of other axes count as not read.
    scales: [std::cell::OnceCell<Scale<'a>>; MOST_AXES],
}

/// The keywords that turn one axis's pixels into its values.
struct Scale<'a> {
    value: Field<'a>,
    pixel: Field<'a>,
    unit: Field<'a>,
    step: Field<'a>,
    /// What the step is multiplied by.
    factor: Field<'a>,
    /// The terms by which it depends on other axes.
    couplings: Vec<(String, Field<'a>)>,
}

/// What one row says about its array.
pub(super) struct Coordinates {
    /// The length of each axis. The first varies fastest.
    pub(super) shape: Vec<usize>,
    /// Which of them is x, from 0.
    pub(super) x: usize,
    /// The `CTYPE` of each, in upper case.
    pub(super) types: Vec<String>,
    /// The `CRPIX` of x.
    pub(super) pixel: Option<f64>,
}

/// Where a row was observed, in degrees.
#[derive(Default)]
pub(super) struct Position {
    /// The `CTYPE` of the longitude, such as `RA` or `GLON`.
    pub(super) system: String,
    pub(super) longitude: Option<f64>,
    pub(super) latitude: Option<f64>,
}

impl<'a> Axes<'a> {
    pub(super) fn new(table: &'a Table<'a>, data: &'a Column) -> Self {
        let column = data.number;
        let listed = |find: &dyn Fn(usize) -> Field<'a>| {
            let mut fields: Vec<Field<'a>> = (1..=MOST_AXES).map(find).collect();
            while fields.pop_if(|field| field.is_absent()).is_some() {}
            fields
        };
        Self {
            data,
            shape: Field::named(table, &format!("TDIM{column}")),
            lengths: listed(&|axis| Field::named(table, &format!("MAXIS{axis}"))),
            types: listed(&|axis| Field::among(table, &[&format!("{axis}CTYP{column}"), &format!("CTYPE{axis}")])),
            scales: Default::default(),
        }
    }

    /// Whether the table says anything of an axis, as one of spectra does.
    pub(super) fn are_described(&self, table: &'a Table<'a>) -> bool {
        !self.types.is_empty() || !self.scale(table, 0).step.is_absent()
    }

    /// A keyword of the axis at `index`, as a table's column has it or else as an image does.
    fn keyword(&self, table: &'a Table<'a>, index: usize, [of_column, of_image]: [&str; 2]) -> Field<'a> {
        let axis = index + 1;
        Field::among(table, &[&format!("{axis}{of_column}{}", self.data.number), &format!("{of_image}{axis}")])
    }

    fn scale(&self, table: &'a Table<'a>, index: usize) -> &Scale<'a> {
        self.scales[index].get_or_init(|| {
            let term = |matrix: &str, other: usize| {
                let [row, other] = [index + 1, other + 1];
                let name = format!("{matrix}{row}_{other}");
                let field = Field::among(table, &[&format!("{row}{other}{matrix}{}", self.data.number), &name]);
                (name, field)
            };
            let others = (0..MOST_AXES).filter(|other| *other != index);
            let couplings = others.flat_map(|other| [term("PC", other), term("CD", other)]);
            let own_step = self.keyword(table, index, ["CDLT", "CDELT"]);
            let (_, factor) = term("PC", index);
            let (_, matrix_step) = term("CD", index);
            Scale {
                value: self.keyword(table, index, ["CRVL", "CRVAL"]),
                pixel: self.keyword(table, index, ["CRPX", "CRPIX"]),
                unit: self.keyword(table, index, ["CUNI", "CUNIT"]),
                step: if factor.is_absent() && !matrix_step.is_absent() { matrix_step } else { own_step },
                factor,
                couplings: couplings.filter(|(_, field)| !field.is_absent()).collect(),
            }
        })
    }

    /// For a row whose cell has so many `items`.
    pub(super) fn coordinates(&self, row: Row<'a>, items: usize) -> Result<Coordinates> {
        let types: Vec<String> = self.types.iter().map(|field| field.text(row).to_uppercase()).collect();
        let mut shape = self.stated_shape(row, items)?;
        let is_long = |axis: &usize| shape.is_empty() || shape.get(*axis).is_some_and(|length| *length > 1);
        let spectral = types.iter().position(|name| SpectralType::of(name).is_some());
        // A continuum scan has one channel, and runs along time.
        let time = types.iter().position(|name| name.starts_with("TIME"));
        let x = spectral.filter(is_long).or(time.filter(is_long)).or(spectral).unwrap_or(0);
        if shape.is_empty() {
            shape.resize(x, 1);
            shape.push(items);
        }
        shape.resize(shape.len().max(x + 1), 1);
        Ok(Coordinates { shape, x, types, pixel: self.scale(row.table, x).pixel.number(row) })
    }

    /// Empty if none is stated.
    fn stated_shape(&self, row: Row<'_>, items: usize) -> Result<Vec<usize>> {
        let product = |shape: &[usize]| shape.iter().try_fold(1_usize, |all, length| all.checked_mul(*length));
        let text = self.shape.text(row);
        if text.is_empty() {
            let mut shape: Vec<usize> =
                self.lengths.iter().map(|field| field.number(row).unwrap_or(1.0) as usize).collect();
            let size = product(&shape).filter(|size| *size > 0 && items.is_multiple_of(*size) && !shape.is_empty());
            let Some(size) = size else { return Ok(Vec::new()) };
            shape.push(items / size);
            return Ok(shape);
        }
        let lengths = text.trim_matches(['(', ')']).split(',').map(|length| length.trim().parse().ok());
        // The standard lets an array leave the end of its cell unused.
        let fits = |shape: &Vec<usize>| product(shape).is_some_and(|size| size <= items);
        lengths.collect::<Option<Vec<usize>>>().filter(fits).ok_or_else(|| {
            let expected = format!("a shape of at most the {items} items in row {}", row.index + 1);
            row.table.header.invalid(&format!("TDIM{}", self.data.number), &expected, &text)
        })
    }

    pub(super) fn abscissa(&self, row: Row<'a>, at: &Coordinates, notes: &mut Vec<Note>) -> Result<Abscissa> {
        let number = at.x + 1;
        let name = at.types.get(at.x).map_or("", String::as_str);
        let refuse =
            |why: String| Error::unsupported(format!("the x of row {} cannot be worked out: {why}", row.index + 1));
        let scale = self.scale(row.table, at.x);
        let law = Law::of(name).ok_or_else(|| refuse(format!("CTYPE{number} is {name:?}, which is not understood")))?;
        if let Some((term, _)) = scale.couplings.iter().find(|(_, field)| field.number(row) != Some(0.0)) {
            return Err(refuse(format!("{term} makes it depend on another axis")));
        }
        let units = Units::of(name, &scale.stated_unit(row));
        let mut x =
            Abscissa { spacing: None, domain: (!name.is_empty()).then_some(units.domain), unit: units.unusual() };
        if scale.value.is_absent() && scale.step.is_absent() {
            return Ok(x);
        }

        let mut term = |stem: &str, field: Field<'_>, default: f64| match field {
            Field::Absent => {
                let message =
                    format!("there is no {stem}{number}, which is taken as {default}, the standard's default");
                note_once(notes, Note::new(NoteCode::XAssumed, message));
                Ok(Some(default))
            }
            Field::Keyword(text) if field.number(row).is_none() => Err(refuse(format!("{stem}{number} is {text:?}"))),
            _ => Ok(field.number(row)),
        };
        let terms =
            (term("CRVAL", scale.value, 0.0)?, term("CDELT", scale.step, 1.0)?, term("CRPIX", scale.pixel, 0.0)?);
        let (Some(value), Some(step), Some(pixel)) = terms else { return Ok(x) };
        let in_stated_unit = |stem: &str, amount: f64, field: Field<'_>| match field.unit() {
            "" => Ok(amount),
            own => converted(amount, own, &units.stated)
                .ok_or_else(|| refuse(format!("{stem}{number} is in {own}, and the axis in {}", units.stated))),
        };
        let mut value = in_stated_unit("CRVAL", value, scale.value)?;
        let step = in_stated_unit("CDELT", step, scale.step)? * scale.factor.number(row).unwrap_or(1.0);
        // CLASS counts frequency from the rest frequency.
        if units.domain == Domain::Frequency && row.table.header.text("EXTNAME") == Some("MATRIX") {
            value += row.rest_frequency().and_then(|rest| converted(rest, "Hz", &units.stated)).unwrap_or(0.0);
        }

        let first = (1.0 - pixel) * step;
        x.spacing = Some(match law {
            Law::Linear => Spacing::Even { start: units.shown(value + first), step: units.shown(step) },
            Law::Logarithmic if value == 0.0 => {
                return Err(refuse(format!("it is logarithmic, and CRVAL{number} is 0")));
            }
            Law::Logarithmic => Spacing::Logarithmic {
                start: units.shown(value * libm::exp(first / value)),
                ratio: libm::exp(step / value),
            },
            Law::Curved(curve) => {
                let to_standard = converted(1.0, &units.stated, units.standard)
                    .ok_or_else(|| refuse(format!("{name} is in {}, which is not understood", units.stated)))?;
                let value_at = curve
                    .values(value * to_standard, row.rest_frequency().filter(|rest| *rest > 0.0))
                    .ok_or_else(|| refuse(format!("{name} needs a rest frequency, and there is no RESTFRQ")))?;
                let to_shown = units.shown(1.0) / to_standard;
                let values = Form::real(at.shape[at.x]).computed(move |start, xs| {
                    for (index, x) in (start..).zip(xs) {
                        *x = value_at((first + index as f64 * step) * to_standard) * to_shown;
                    }
                });
                Spacing::Uneven { values, index: 0, row: None }
            }
        });
        Ok(x)
    }

    /// The values along the axis at `index`, such as the codes of polarisations, if they are stated.
    pub(super) fn scan_axis(&self, row: Row<'a>, index: usize) -> Option<Axis> {
        let scale = (index < MOST_AXES).then(|| self.scale(row.table, index))?;
        let step = scale.step.number(row)? * scale.factor.number(row).unwrap_or(1.0);
        let start = scale.value.number(row)? + (1.0 - scale.pixel.number(row)?) * step;
        Some(Axis::linear(Domain::Other, start, step).in_unit(&scale.stated_unit(row)))
    }

    pub(super) fn position(&self, row: Row<'a>, at: &Coordinates) -> Position {
        let find = |names: &[&str], usual: usize| {
            let named = at.types.iter().position(|name| names.contains(&name.split('-').next().unwrap_or_default()));
            let is_unnamed = at.types.get(usual).is_none_or(String::is_empty) && usual != at.x;
            named.or(is_unnamed.then_some(usual))
        };
        let degrees = |index: usize| {
            let scale = self.scale(row.table, index);
            row.in_unit(&format!("CRVAL{}", index + 1), scale.value.number(row)?, &scale.stated_unit(row), "deg")
        };
        let longitude = find(&["RA", "GLON", "ELON", "AZ", "AZIMUTH", "HA", "OLON"], 1);
        let latitude = find(&["DEC", "GLAT", "ELAT", "EL", "ELEVATIO", "OLAT"], 2);
        Position {
            system: longitude.and_then(|index| at.types.get(index)).cloned().unwrap_or_default(),
            longitude: longitude.and_then(degrees),
            latitude: latitude.and_then(degrees),
        }
    }
}

impl Scale<'_> {
    /// That of the reference value's column, or else of `CUNIT`, or else of the step's column.
    fn stated_unit(&self, row: Row<'_>) -> String {
        let stated = [self.value.unit(), &self.unit.text(row), self.step.unit()].map(str::to_owned);
        stated.into_iter().find(|unit| !unit.is_empty()).unwrap_or_default()
    }
}

/// The units of x.
struct Units {
    domain: Domain,
    /// That of the file's numbers.
    stated: String,
    /// That in which the standard defines this type of axis.
    standard: &'static str,
    /// That of the domain, if the file's converts to it.
    usual: Option<String>,
}

impl Units {
    fn of(ctype: &str, stated: &str) -> Self {
        let own = || AXES.iter().find(|(_, name, ..)| ctype.split('-').next() == Some(name));
        let (domain, standard) = match SpectralType::of(ctype) {
            Some(kind) => (kind.domain, kind.unit),
            None => own().map_or((Domain::Other, ""), |(domain, _, unit, _)| (*domain, unit.unwrap_or_default())),
        };
        let stated = if stated.is_empty() { standard } else { stated };
        let usual = Axis::linear(domain, 0.0, 1.0).unit;
        let converts = stated.is_empty() || (!usual.is_empty() && converted(1.0, stated, &usual).is_some());
        Self { domain, stated: stated.to_owned(), standard, usual: converts.then_some(usual) }
    }

    /// A number of the file's, in the trace's unit.
    fn shown(&self, number: f64) -> f64 {
        self.usual.as_ref().and_then(|usual| converted(number, &self.stated, usual)).unwrap_or(number)
    }

    fn unusual(&self) -> Option<String> {
        self.usual.is_none().then(|| self.stated.clone())
    }
}
