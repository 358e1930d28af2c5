//! Dividing input into forms and commands, and telling when it needs another line.

use std::ops::Range;

use crate::front::outline::scan::{Class, Scanner};
use crate::session::commands;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Item {
    Form(Range<usize>),
    /// From the colon to the end of a line.
    Command(Range<usize>),
}

/// Divides a text that grows by whole lines, and looks at each byte once.
#[derive(Default)]
pub struct Divider {
    scanner: Scanner,
    items: Vec<Item>,
    /// The last item has not ended yet.
    is_open: bool,
}

impl Divider {
    /// Takes in what has been added to `text`, and tells whether it is complete now.
    pub fn advance(&mut self, text: &str) -> bool {
        loop {
            let (previous, was_between) = (self.scanner.offset, self.scanner.is_between_forms());
            let Some(token) = self.scanner.next(text) else {
                return self.scanner.is_between_forms();
            };
            let Range { start, end } = token.range;
            let starts_line = || {
                text[..start]
                    .trim_end_matches([' ', '\t'])
                    .bytes()
                    .last()
                    .is_none_or(|byte| byte == b'\n')
            };
            match self.items.last_mut().filter(|_| self.is_open) {
                Some(Item::Form(range) | Item::Command(range)) if !was_between => range.end = end,
                Some(Item::Command(range)) if !text[previous..start].contains('\n') => {
                    range.end = end
                }
                // pLisp's `a[i]` is one form.
                Some(Item::Form(range)) if text[range.end..end].trim_start_matches(' ') == "[" => {
                    range.end = end
                }
                // `|a|b` is one symbol.
                Some(Item::Form(range))
                    if token.class == Class::Atom
                        && range.end == start
                        && !text[..start].ends_with([')', ']', '"']) =>
                {
                    range.end = end
                }
                _ if token.class == Class::Comment => self.is_open = false,
                _ if text[start..].starts_with(':') && starts_line() => {
                    self.command(text, token.range)
                }
                _ => {
                    self.items.push(Item::Form(token.range));
                    self.is_open = true;
                }
            }
        }
    }

    /// Code after a command may go on for several lines. Anything else is the rest of this one.
    fn command(&mut self, text: &str, mut range: Range<usize>) {
        self.is_open =
            commands::find(&text[range.start + 1..range.end]).is_none_or(|row| row.takes.is_code());
        if !self.is_open {
            range.end += text[range.end..].find('\n').unwrap_or(text.len() - range.end);
            self.scanner = Scanner::at(range.end);
        }
        self.items.push(Item::Command(range));
    }
}

pub fn is_complete(text: &str) -> bool {
    Divider::default().advance(text)
}

/// The last item may be unfinished.
pub fn items(text: &str) -> Vec<Item> {
    let mut divider = Divider::default();
    divider.advance(text);
    divider.items
}
