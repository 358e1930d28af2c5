//! From characters to UTF-8.

use std::cell::Cell;

#[inline]
pub(crate) fn push_char(out: &mut Vec<u8>, c: char) {
    if c.is_ascii() {
        out.push(c as u8);
    } else {
        out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

/// Appends the characters as UTF-8. Both loops of the ASCII case vectorise.
#[inline]
pub(crate) fn push_chars(out: &mut Vec<u8>, chars: &[Cell<char>]) {
    if chars.iter().fold(0, |bits, c| bits | c.get() as u32) < 0x80 {
        out.extend(chars.iter().map(|c| c.get() as u8));
    } else {
        chars.iter().for_each(|c| push_char(out, c.get()));
    }
}
