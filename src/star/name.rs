//! File names, which say what a file holds, and the project directories that they make up.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{Channel, DataType, File, Side};
use crate::error::{Error, Result};
use crate::trace::{Direction, Location};

/// The width of a point number in a file name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Digits {
    /// Points up to 999, as STAR wrote them under Windows 3.1.
    Three,
    /// Points up to 3000, as under Windows 95 and NT.
    Four,
}

/// What a file's name says. Names have no sign, so the header is the authority on direction.
///
/// ```
/// use labfmt::star::{DataType, Digits, Name};
///
/// let name: Name = "055x003z.frf".parse()?;
/// assert_eq!((name.data_type, name.response), (DataType::FREQUENCY_RESPONSE, Some("3Z".parse()?)));
/// assert_eq!(name.format(Digits::Four)?, "0055X0003Z.FRF");
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Name {
    /// From the extension.
    pub data_type: DataType,
    /// The excitation, for a function of two channels.
    pub reference: Option<Location>,
    /// The response or the only channel. A calibration has none.
    pub response: Option<Location>,
    /// The channel of an auto spectrum.
    pub side: Side,
    /// The microphone pair of a calibration.
    pub microphone_pair: Option<u8>,
}

impl Name {
    /// The name, with points of that width.
    ///
    /// # Errors
    /// The data type has no extension, a direction has no letter, or a point does not fit.
    pub fn format(&self, digits: Digits) -> Result<String> {
        let refuse = |reason: String| Error::refused("file name", reason);
        let extension = self.data_type.nature().extension;
        let extension = extension.ok_or_else(|| refuse(format!("{} data has no extension", self.data_type)))?;
        if let Some(pair) = self.microphone_pair {
            let known = (1..=3).contains(&pair).then(|| format!("MICPAIR{pair}.{extension}"));
            return known.ok_or_else(|| refuse(format!("microphone pair {pair} is not 1, 2 or 3")));
        }
        let (width, last) = if digits == Digits::Three { (3, 999) } else { (4, Channel::LAST_POINT) };
        let mut name = String::new();
        for Location { point, direction } in self.reference.into_iter().chain(self.response) {
            match direction.letter().filter(|_| (1..=last).contains(&point)) {
                Some(letter) => name += &format!("{point:0width$}{letter}"),
                None => {
                    return Err(refuse(format!(
                        "it needs a point from 1 to {last} and a direction, not {point} and {direction}"
                    )));
                }
            }
        }
        let side = match self.side {
            Side::A => "A",
            Side::B => "B",
            _ => "",
        };
        Ok(format!("{name}{side}.{extension}"))
    }

    /// The narrowest width that holds its points.
    pub(crate) fn digits(&self) -> Digits {
        let is_wide = self.reference.into_iter().chain(self.response).any(|location| location.point > 999);
        if is_wide { Digits::Four } else { Digits::Three }
    }

    fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_uppercase();
        let (mut stem, extension) = text.rsplit_once('.')?;
        let data_type = DataType::from_extension(extension)?;
        let mut name = Self { data_type, reference: None, response: None, side: Side::NONE, microphone_pair: None };
        if data_type == DataType::CALIBRATION {
            name.microphone_pair =
                Some(stem.strip_prefix("MICPAIR")?.parse().ok().filter(|pair| (1..=3).contains(pair))?);
            return Some(name);
        }
        if data_type.nature().two_channels {
            name.reference = Some(take_location(&mut stem)?);
        }
        name.response = Some(take_location(&mut stem)?);
        name.side = match (stem, data_type) {
            ("", _) => Side::NONE,
            ("A", DataType::AUTO_SPECTRUM) => Side::A,
            ("B", DataType::AUTO_SPECTRUM) => Side::B,
            _ => return None,
        };
        Some(name)
    }
}

fn take_location(stem: &mut &str) -> Option<Location> {
    let digits = stem.find(|c: char| !c.is_ascii_digit()).filter(|digits| (3..=4).contains(digits))?;
    let point = stem[..digits].parse().ok().filter(|point| (1..=Channel::LAST_POINT).contains(point))?;
    let direction = Direction::from_letter(stem[digits..].chars().next()?)?;
    *stem = &stem[digits + 1..];
    Some(Location { point, direction })
}

impl FromStr for Name {
    type Err = Error;

    /// Reads the three- and four-digit forms, in any letter case.
    fn from_str(text: &str) -> Result<Self> {
        let expected = "such as 055X003Z.FRF, 003ZB.APS, 0012Y.TIM or MICPAIR1.CAL";
        Self::parse(text).ok_or_else(|| Error::refused("file name", format!("{text:?} is not a STAR name, {expected}")))
    }
}

impl File {
    /// What this file's name would say.
    pub fn name(&self) -> Name {
        let measurement = &self.measurement;
        let (response, reference) = self.roles();
        let unsigned = |channel: &Channel| Location {
            direction: Direction(channel.location().direction.0.abs()),
            ..channel.location()
        };
        let is_calibration = measurement.data_type == DataType::CALIBRATION;
        Name {
            data_type: measurement.data_type,
            reference: reference.map(unsigned),
            response: (!is_calibration).then(|| unsigned(response)),
            side: if measurement.data_type == DataType::AUTO_SPECTRUM {
                measurement.peak_type.side
            } else {
                Side::NONE
            },
            microphone_pair: is_calibration.then_some(measurement.microphone_pair),
        }
    }

    /// The name that STAR gives this file: with three digits, or four if a point needs them.
    ///
    /// # Errors
    /// As for [`Name::format`].
    pub fn file_name(&self) -> Result<String> {
        self.name().format(self.name().digits())
    }
}

/// The measurement files of a project, by point, direction and type. Other files are left out.
///
/// ```
/// # use labfmt::star;
/// # let project = tempfile::tempdir()?;
/// let file = star::Builder::time("12Y".parse()?).lines(&[1.0]).build()?;
/// file.save(project.path().join(file.file_name()?))?;
/// let (name, _path) = &star::list_project(project.path())?[0];
/// assert_eq!(*name, file.name());
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// The directory cannot be read.
pub fn list_project(directory: impl AsRef<Path>) -> Result<Vec<(Name, PathBuf)>> {
    let directory = directory.as_ref();
    let entries = crate::storage::list_folder(directory).map_err(|cause| Error::from(cause).in_file(directory))?;
    let named =
        entries.iter().filter_map(|entry| Some((Name::parse(entry.name.to_str()?)?, directory.join(&entry.name))));
    let mut files: Vec<_> = named.filter(|(_, path)| crate::storage::is_file(path)).collect();
    let order = |location: Option<Location>| location.map(|location| (location.point, location.direction.0));
    files.sort_by_key(|(name, path)| (order(name.response), name.data_type.0, order(name.reference), path.clone()));
    Ok(files)
}
