//! The lossless text form.

use std::io::{BufWriter, Write};

use bytes::Bytes;

use super::{File, Format, each_format};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::wire::tree::{self, Document, Json, Loader, Node};
use crate::wire::{Spool, decode_document, reading};

/// Raised only with a migration, since every stored dump must go on building.
const VERSION: u32 = 1;

impl File {
    /// Writes the file as JSON, with every field by name and every other byte in a named place.
    ///
    /// ```
    /// # use labfmt::{File, star};
    /// # let built = star::Builder::time("1Z".parse()?).axis(0.0, 0.5).lines(&[1.0, 2.0]).build()?;
    /// # let file = File::from(built);
    /// let mut json = Vec::new();
    /// file.dump(&mut json)?;
    /// assert_eq!(File::from_dump(&json)?, file);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The sink fails.
    pub fn dump(&self, sink: impl Write) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, sink);
        write!(out, "{{\n  \"version\": {VERSION},\n  \"format\": \"{}\",\n  \"file\": ", self.format())?;
        reading(|| Ok(tree::write_json(self.root(), 1, &mut out)?))?;
        out.write_all(b"\n}\n")?;
        Ok(out.flush()?)
    }

    /// Builds the file that a [`dump`](Self::dump) describes. The text may be UTF-8 or UTF-16.
    ///
    /// # Errors
    /// The JSON has a mistake, which is reported with its line; or its counts, sizes and offsets
    /// would make the file read back differently.
    pub fn from_dump(json: &[u8]) -> Result<Self> {
        Self::from_dump_with(json, &Spool::default())
    }

    /// Like [`from_dump`](Self::from_dump), for a file that may be larger than memory.
    ///
    /// # Errors
    /// As for [`from_dump`](Self::from_dump); or the spool fails.
    pub fn from_dump_with(json: &[u8], spool: &Spool) -> Result<Self> {
        let text = decode_document(json)?;
        let document = Document::parse(&text)?;
        let document = document.root();
        let mut loader = Loader::new(&text, crate::ByteOrder::default(), spool);

        let (format, contents) = open(document).map_err(|error| loader.locate(document, error))?;
        let file: Self = each_format!(format, M => {
            let mut file = M::default();
            loader.order = file.byte_order();
            file.load(contents, &mut loader).map_err(|error| loader.locate(contents, error))?;
            file.into()
        });
        file.assemble()?;
        Ok(file)
    }

    /// [`from_dump_with`](Self::from_dump_with), of shared bytes.
    #[doc(hidden)]
    pub fn parse_dump(json: impl Into<Bytes>, spool: &Spool) -> Result<Self> {
        Self::from_dump_with(&json.into(), spool)
    }
}

fn open(document: Json<'_>) -> Result<(Format, Json<'_>)> {
    let [version, format, contents] = document.members(["version", "format", "file"])?;
    let version = version.scalar()?;
    if version != VERSION.to_string() {
        return Err(Error::unknown_version(format!(
            "this dump is of version {version}, and this labfmt reads version {VERSION}"
        )));
    }
    Ok((format.scalar()?.parse()?, contents))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, Domain, Trace};

    #[test]
    fn long_runs_of_samples_come_back_whole() {
        // Two long runs of lines and a short one, with zeros between them.
        let is_zero = |index| (300_000..310_000).contains(&index) || (320_000..330_000).contains(&index);
        let values = Vec::from_iter((0..600_001).map(|index| if is_zero(index) { 0.0 } else { index as f32 }));
        let trace = Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), &values);
        let file = File::from_traces(Format::Xmx, &[trace], &Default::default()).unwrap().0;
        let mut json = Vec::new();
        file.dump(&mut json).unwrap();
        let text = String::from_utf8(json).unwrap();
        for text in [text.clone(), text.replacen("/", "\\/", 3)] {
            let built = File::from_dump(text.as_bytes()).unwrap();
            assert!(built.to_bytes().unwrap() == file.to_bytes().unwrap());
        }
        let broken = text.replacen("\"base64:", "\"base64:!!!!", 1);
        assert!(File::from_dump(broken.as_bytes()).unwrap_err().to_string().contains("bad base64"));
    }
}
