//! Splits the built-in file of rules into forms. It has only names, lists, backquotes and commas.
//!
//! Every run needs it, and the real reader, which goes by way of the heap, took over 0.1 ms.

use thence_runtime::source::Source;

use crate::front::syntax::{Datum, Syntax};

/// The form at `offset`, which moves past it. None at the end of a list, or of the text.
pub fn next(source: &Source, offset: &mut usize) -> Option<Syntax> {
    let text = source.text.as_bytes();
    let until = |start: usize, ends: fn(u8) -> bool| {
        text[start..].iter().position(|byte| ends(*byte)).map_or(text.len(), |found| start + found)
    };
    let mut start = until(*offset, |byte| !byte.is_ascii_whitespace());
    while text.get(start) == Some(&b';') {
        start = until(until(start, |byte| byte == b'\n'), |byte| !byte.is_ascii_whitespace());
    }
    *offset = start + 1;
    let mark = |name| Syntax::symbol(name, source.span(start..start + 1));
    let items = match text.get(start)? {
        b')' => return None,
        b'(' => std::iter::from_fn(|| next(source, offset)).collect(),
        b'`' => [mark("quasiquote"), next(source, offset)?].into(),
        b',' => [mark("unquote"), next(source, offset)?].into(),
        _ => {
            *offset = until(start, |byte| byte == b')' || byte.is_ascii_whitespace());
            return Some(Syntax::symbol(&source.text[start..*offset], source.span(start..*offset)));
        }
    };
    Some(Datum::List(items).at(source.span(start..*offset)))
}
