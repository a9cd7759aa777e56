//! The lossless text form.

use std::io::{BufWriter, Write};

use super::{File, Format, each_format};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::wire::tree::{self, Json, Loader, Node};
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
        let document = Json::parse(&text)?;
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
}

fn open(document: Json<'_>) -> Result<(Format, Json<'_>)> {
    let [version, format, contents] = document.members(["version", "format", "file"])?;
    let version = version.scalar()?;
    if version != VERSION.to_string() {
        return Err(Error::unsupported(format!(
            "this dump is of version {version}, and this labfmt reads version {VERSION}"
        )));
    }
    Ok((format.scalar()?.parse()?, contents))
}
