//! Arguments, the environment and file names are bytes, and a Scheme string is characters.
//!
//! A byte that is no part of a UTF-8 character becomes a private-use character, U+10FE00 plus the
//! byte, and turns back on its way out. Python does the same with surrogates (PEP 383), which a
//! string cannot hold here. Such a character in the bytes is taken as four stray bytes, so that
//! all bytes come back as they were.

use std::borrow::Cow;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const BASE: u32 = 0x10_FE00;
/// How the UTF-8 of each stand-in starts.
const LEAD: u8 = 0xF4;

static HAS_STRAYS: AtomicBool = AtomicBool::new(false);

fn stray_byte(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(BASE)?).ok().filter(|byte| !byte.is_ascii())
}

pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes)
        && !bytes.contains(&LEAD)
    {
        return text.into();
    }
    let stand_in = |byte: &u8| {
        HAS_STRAYS.store(true, Relaxed);
        char::from_u32(BASE + u32::from(*byte))
    };
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match stray_byte(c) {
                None => text.push(c),
                Some(_) => text.extend(c.to_string().as_bytes().iter().filter_map(stand_in)),
            }
        }
        text.extend(chunk.invalid().iter().filter_map(stand_in));
    }
    text.into()
}

pub fn encode(text: &str) -> Cow<'_, [u8]> {
    if !text.as_bytes().contains(&LEAD) {
        return text.as_bytes().into();
    }
    let mut bytes = Vec::new();
    for c in text.chars() {
        match stray_byte(c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    bytes.into()
}

/// The file that a string names.
pub fn path(text: &str) -> PathBuf {
    OsString::from_vec(encode(text).into_owned()).into()
}

/// Whether this process has met a stray byte.
#[inline]
pub(crate) fn has_strays() -> bool {
    HAS_STRAYS.load(Relaxed)
}

#[cfg(test)]
mod tests {
    use super::{decode, encode};

    #[test]
    fn all_bytes_come_back_as_they_were() {
        let alphabet = [b'a', 0x80, 0x8F, 0xA9, 0xBA, 0xBF, 0xC3, 0xF4, 0xFF];
        for number in 0..alphabet.len().pow(5) {
            let digit = |place| alphabet[number / alphabet.len().pow(place) % alphabet.len()];
            let bytes = [0, 1, 2, 3, 4].map(digit);
            assert_eq!(*encode(&decode(&bytes)), bytes);
        }
        assert_eq!(decode("é\u{10FFFF}".as_bytes()), "é\u{10FFFF}");
        assert_eq!(decode(b"caf\xE9"), "caf\u{10FEE9}");
    }
}
