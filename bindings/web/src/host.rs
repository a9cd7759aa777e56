//! What `page/worker.ts` lends the module.

use std::io::{self, BufWriter, Write};

use serde_json::Value;

use crate::Result;

/// Browsers hold a download in memory, or fail without a word beyond about this much.
const LARGEST_OUTPUT: u64 = 2_000_000_000;
const PIECE: usize = 8 << 20;

#[repr(u32)]
#[derive(Clone, Copy)]
enum Channel {
    Json,
    File,
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn input_length(channel: Channel) -> usize;
    fn read_input(channel: Channel, to: *mut u8);
    fn write_output(channel: Channel, from: *const u8, len: usize);
}

fn read(channel: Channel) -> Result<Vec<u8>> {
    let len = input_length(channel);
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(len).map_err(|_| "the browser has too little memory for it")?;
    // SAFETY: the host fills exactly the `len` bytes that it announced, and there is room for them.
    unsafe {
        read_input(channel, bytes.as_mut_ptr());
        bytes.set_len(len);
    }
    Ok(bytes)
}

fn write(channel: Channel, bytes: &[u8]) {
    // SAFETY: the host copies these bytes before it returns, and touches no others.
    unsafe { write_output(channel, bytes.as_ptr(), bytes.len()) }
}

pub fn request() -> Result<Vec<u8>> {
    read(Channel::Json)
}

pub fn file() -> Result<Vec<u8>> {
    read(Channel::File)
}

pub fn reply(json: &Value) {
    write(Channel::Json, json.to_string().as_bytes());
}

/// Sends `bytes` as the file that goes with the reply.
pub fn save(bytes: &[u8]) -> Result<()> {
    save_with(|sink| Ok(sink.write_all(bytes)?))
}

/// Like [`save`], for a file that is made a piece at a time.
pub fn save_with<T>(make: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut sink = BufWriter::with_capacity(PIECE, Download { len: 0 });
    let made = make(&mut sink)?;
    sink.flush()?;
    Ok(made)
}

struct Download {
    len: u64,
}

impl Write for Download {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE)];
        self.len += piece.len() as u64;
        if self.len > LARGEST_OUTPUT {
            return Err(io::Error::other(
                "it would be over 2 GB, the most that this page writes; choose fewer traces or a binary format",
            ));
        }
        write(Channel::File, piece);
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
