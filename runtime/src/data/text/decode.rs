//! From the bytes of a file to text: byte-order marks, UTF-16 and line ends.

use std::fmt;

/// Why a file is not text, and where. Lines and columns count from 1.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct DecodeError {
    pub line: usize,
    pub column: usize,
    pub message: String,
}

/// Decodes UTF-8, or UTF-16 with a byte-order mark, and turns every line end into a line feed.
pub fn decode_source(bytes: &[u8]) -> Result<String, DecodeError> {
    let (encoding, mark) = Encoding::of(bytes);
    let mut utf8 = Vec::with_capacity(bytes.len());
    encoding.transcode(&bytes[mark..], true, &mut utf8);
    let error = |before: &[u8], message| {
        let Position { line, column, .. } = Position::START.after(before);
        DecodeError { line, column, message }
    };
    if utf8.iter().take(2).any(|byte| *byte == 0) {
        let message = "found a zero byte: this is a binary file, UTF-32, or UTF-16 without a \
                       byte-order mark; save it as UTF-8";
        return Err(error(&[], message.into()));
    }
    match String::from_utf8(utf8) {
        Ok(text) if text.contains('\r') => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
        Ok(text) => Ok(text),
        Err(invalid) => {
            let (before, rest) = invalid.as_bytes().split_at(invalid.utf8_error().valid_up_to());
            Err(error(before, encoding.complaint(rest[0])))
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe", Encoding::Utf16Little),
    (b"\xfe\xff", Encoding::Utf16Big),
];

/// Never occurs in UTF-8. It stands for bad UTF-16, so that the fault shows at its place.
const INVALID: u8 = 0xff;

impl Encoding {
    /// The encoding of a file that starts with `bytes`, and the length of its mark.
    pub fn of(bytes: &[u8]) -> (Encoding, usize) {
        let marked = MARKS.iter().find(|(mark, _)| bytes.starts_with(mark));
        marked.map_or((Encoding::Utf8, 0), |(mark, encoding)| (*encoding, mark.len()))
    }

    /// Whether more bytes could turn `bytes` into a mark.
    pub fn is_partial_mark(bytes: &[u8]) -> bool {
        MARKS.iter().any(|(mark, _)| bytes.len() < mark.len() && mark.starts_with(bytes))
    }

    /// Appends `bytes` as UTF-8 and returns how many it took. Unless they are the `last`, it leaves
    /// an unfinished UTF-16 character for the next call.
    pub fn transcode(self, bytes: &[u8], last: bool, utf8: &mut Vec<u8>) -> usize {
        let unit = match self {
            Encoding::Utf8 => {
                utf8.extend_from_slice(bytes);
                return bytes.len();
            }
            Encoding::Utf16Little => u16::from_le_bytes,
            Encoding::Utf16Big => u16::from_be_bytes,
        };
        let (mut units, odd) = bytes.as_chunks::<2>();
        if let [whole @ .., end] = units
            && !last
            && (0xd800..0xdc00).contains(&unit(*end))
        {
            units = whole;
        }
        for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
            match decoded {
                Ok(c) => super::push_char(utf8, c),
                Err(_) => utf8.push(INVALID),
            }
        }
        if last && !odd.is_empty() {
            utf8.push(INVALID);
            return bytes.len();
        }
        2 * units.len()
    }

    /// What to say when the transcoded text is invalid at `byte`.
    pub fn complaint(self, byte: u8) -> String {
        match self {
            Encoding::Utf8 => not_utf8(byte),
            _ => "expected UTF-16, as the byte-order mark says, found half a character".into(),
        }
    }
}

pub(super) fn not_utf8(byte: u8) -> String {
    format!(
        "expected UTF-8, found the byte 0x{byte:02X}: the text is probably in a legacy code page \
         such as Latin-1 or Windows-1252; save it as UTF-8"
    )
}

/// The first character of `bytes`, or else whether more bytes could complete one.
pub(crate) fn decode_char(bytes: &[u8]) -> Result<char, bool> {
    let head = &bytes[..bytes.len().min(4)];
    let first = head.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    first.ok_or_else(|| str::from_utf8(head).err().is_none_or(|error| error.error_len().is_none()))
}

/// A place in text whose lines end in LF, CRLF or CR.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
    after_return: bool,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1, after_return: false };

    /// The place reached by passing over `text`, which is UTF-8.
    pub fn after(mut self, text: &[u8]) -> Position {
        let Some(&first) = text.first() else { return self };
        let ends_line = |after_cr: bool, byte: u8| (byte == b'\r') | ((byte == b'\n') & !after_cr);
        self.line += usize::from(ends_line(self.after_return, first));
        // Sums of bytes, so that the loop vectorises: all that a port reads passes through here.
        for (before, bytes) in text.chunks(128).zip(text[1..].chunks(128)) {
            let ends = before.iter().zip(bytes).map(|(a, b)| u8::from(ends_line(*a == b'\r', *b)));
            self.line += usize::from(ends.fold(0, u8::wrapping_add));
        }
        let last_line = text.rsplit(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or(text);
        if last_line.len() < text.len() {
            self.column = 1;
        }
        self.column += last_line.iter().filter(|byte| *byte & 0xc0 != 0x80).count();
        self.after_return = text.ends_with(b"\r");
        self
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
