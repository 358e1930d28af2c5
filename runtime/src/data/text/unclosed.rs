//! Guesses from the indentation where a closing parenthesis is missing.
//!
//! The lines of a list are indented further than its opening parenthesis. The first line that is
//! not shows a list that its author took for closed.

use std::ops::Range;

use super::lexer::{Lexer, Token};
use crate::Heap;

const TAB_WIDTH: usize = 8;

struct OpenList {
    closer: char,
    /// A line that starts at or before this column is not meant to be inside.
    margin: usize,
}

/// The last character before the gap, and a label for it. `start` is where the datum opens.
pub(super) fn missing_closer(heap: &Heap, text: &[u8], start: usize) -> (Range<usize>, String) {
    let mut lexer = Lexer::new(heap, text, start, false);
    let mut cursor = Cursor::default();
    let mut open: Vec<OpenList> = Vec::new();
    let (mut previous, mut previous_end, mut indentation) = (Token::End, start, 0);
    let mut outdented = false;
    while let Some(token) = lexer.next().ok().filter(|token| *token != Token::End) {
        cursor.advance(text, lexer.start);
        let starts_line = cursor.line_start >= previous_end;
        if starts_line && let Some(list) = open.last_mut() {
            // A list that opens at the end of a line hangs from the start of that line.
            if matches!(previous, Token::Open(_)) {
                list.margin = indentation;
            } else if cursor.column <= list.margin && !matches!(token, Token::Close(_)) {
                outdented = true;
                break;
            }
        }
        if starts_line || open.is_empty() {
            indentation = cursor.column;
        }
        match token {
            Token::Open(opener) => {
                open.push(OpenList { closer: opener.closer(), margin: cursor.column })
            }
            Token::Close(_) => drop(open.pop()),
            _ => {}
        }
        (previous, previous_end) = (token, lexer.offset);
    }
    let label = match (open.last().map_or(')', |list| list.closer), open.len()) {
        (closer, _) if outdented => {
            format!("judging by the indentation, a `{closer}` is missing after this")
        }
        (closer, 0 | 1) => format!("a `{closer}` is probably missing after this"),
        (_, count) => format!("{count} lists are still open after this"),
    };
    let last = text[..previous_end].iter().rposition(|byte| starts_character(*byte));
    (last.unwrap_or(start)..previous_end, label)
}

fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

/// Tracks the column as an editor shows it.
#[derive(Default)]
struct Cursor {
    offset: usize,
    line_start: usize,
    column: usize,
}

impl Cursor {
    fn advance(&mut self, text: &[u8], to: usize) {
        for &byte in &text[self.offset..to] {
            self.offset += 1;
            match byte {
                b'\n' | b'\r' => (self.line_start, self.column) = (self.offset, 0),
                b'\t' => self.column = (self.column + 1).next_multiple_of(TAB_WIDTH),
                _ => self.column += usize::from(starts_character(byte)),
            }
        }
    }
}
