//! A zip archive, written one member after another.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, CrcWriter};
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchiveWriter};

use crate::error::{Error, Result};

pub(super) struct Zip<'a>(ZipArchiveWriter<&'a mut dyn Write>);

impl<'a> Zip<'a> {
    pub(super) fn new(sink: &'a mut dyn Write) -> Self {
        Self(ZipArchiveWriter::new(sink))
    }

    pub(super) fn store(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        // flate2's checksum uses the processor's instructions, and rawzip's own does not.
        let mut member = CrcWriter::new(self.0.new_file(name).start().map_err(io_error)?.0);
        write(&mut member)?;
        let sum = member.crc().sum();
        let entry = member.into_inner();
        let descriptor = DataDescriptorOutput::new(sum, entry.compressed_bytes());
        entry.finish(descriptor).map(drop).map_err(io_error)
    }

    pub(super) fn deflate(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        let (mut entry, config) =
            self.0.new_file(name).compression_method(CompressionMethod::DEFLATE).start().map_err(io_error)?;
        let mut member = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        member.write_all(bytes)?;
        let (encoder, descriptor) = member.finish().map_err(io_error)?;
        encoder.finish()?;
        entry.finish(descriptor).map(drop).map_err(io_error)
    }

    pub(super) fn finish(self) -> Result<()> {
        self.0.finish().map(drop).map_err(io_error)
    }
}

/// Keeps the kind of a failure, by which a closed pipe is known.
fn io_error(error: rawzip::Error) -> Error {
    match error.kind() {
        rawzip::ErrorKind::IO(cause) => io::Error::new(cause.kind(), cause.to_string()).into(),
        _ => io::Error::other(error).into(),
    }
}
