//! Messages on a socket: a length in four bytes, then postcard's encoding.
//!
//! This format is internal. Both ends are the same build, and it changes without notice.

use std::io::{self, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// What the first message starts with. A newer binary may have been installed over a running one.
pub const BUILD: &str = env!("THENCE_BUILD_ID");

pub fn write(mut socket: impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut bytes = postcard::to_extend(message, vec![0; 4]).map_err(io::Error::other)?;
    let length = u32::try_from(bytes.len() - 4).map_err(io::Error::other)?;
    bytes[..4].copy_from_slice(&length.to_le_bytes());
    socket.write_all(&bytes)
}

pub fn read<T: DeserializeOwned>(mut socket: impl Read) -> io::Result<T> {
    let (mut length, mut bytes) = ([0; 4], Vec::new());
    socket.read_exact(&mut length)?;
    socket.take(u32::from_le_bytes(length).into()).read_to_end(&mut bytes)?;
    postcard::from_bytes(&bytes).map_err(io::Error::other)
}
