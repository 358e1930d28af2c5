//! The tokens, comments and directives that start with `#`.

use super::{Lexer, Opener, Source, Token};
use crate::Value;
use crate::data::number;
use crate::data::text::read_error::{ReadError, ReadResult};
use crate::data::text::spelling::{CHARACTER_NAMES, is_delimiter};

impl<S: Source> Lexer<'_, S> {
    /// What starts with `#`; nothing for a comment or a directive.
    pub(super) fn after_hash(&mut self) -> ReadResult<Option<Token>> {
        let token = if self.eat(b'(') {
            Token::Open(Opener::Vector)
        } else if self.eat(b';') {
            Token::DatumComment
        } else if self.eat(b'\\') {
            Token::Atom(Value::char(self.character()?))
        } else if self.eat(b'|') {
            return self.block_comment().map(|()| None);
        } else if self.eat(b'!') {
            return self.directive().map(|()| None);
        } else if self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            self.label()?
        } else {
            return self.hash_word();
        };
        Ok(Some(token))
    }

    fn hash_word(&mut self) -> ReadResult<Option<Token>> {
        self.skip_word()?;
        let word = self.text_from(self.start).to_ascii_lowercase();
        Ok(Some(match word.as_bytes() {
            b"#t" | b"#true" => Token::Atom(Value::TRUE),
            b"#f" | b"#false" => Token::Atom(Value::FALSE),
            b"#u8" if self.eat(b'(') => Token::Open(Opener::Bytevector),
            b"#lang" => return self.language().map(|()| None),
            [_, b'b' | b'o' | b'd' | b'x' | b'e' | b'i', ..] => {
                Token::Atom(number::parse(self.heap, &word, 10).ok_or_else(|| {
                    let message = format!("expected a number, found {}", self.show(self.span()));
                    self.error(message, "not a number in this radix and exactness")
                })?)
            }
            _ => return Err(self.unknown_hash_syntax(&word)),
        }))
    }

    fn character(&mut self) -> ReadResult<char> {
        let name_start = self.offset;
        let Some(first) = self.take_char()? else {
            return Err(self.error("expected a character after `#\\`", "the text ends here"));
        };
        if !is_delimiter(first) {
            self.skip_word()?;
        }
        let name = self.text_from(name_start);
        if name.len() == first.len_utf8() {
            return Ok(first);
        }
        if matches!(first, 'x' | 'X') && name[1..].bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return self.code_point(name_start + 1, self.start);
        }
        let named = CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        named.map(|(_, c)| *c).ok_or_else(|| {
            let message = format!("unknown character name {}", self.show(self.span()));
            self.error(message, "not a character").with_hint(
                "the names are alarm, backspace, delete, escape, newline, null, return, space and \
                 tab; `#\\x3bb` gives a character by its code",
            )
        })
    }

    fn block_comment(&mut self) -> ReadResult<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            self.skip_while(|byte| byte != b'|' && byte != b'#');
            if self.eat(b'|') {
                depth -= usize::from(self.eat(b'#'));
            } else if self.eat(b'#') {
                depth += usize::from(self.eat(b'|'));
            } else {
                let (span, label) = (self.start..self.start + 2, "this `#|` has no matching `|#`");
                return Err(ReadError::new("unclosed comment", span, label));
            }
        }
        Ok(())
    }

    /// What follows `#!`: a directive, or the interpreter line of a script.
    fn directive(&mut self) -> ReadResult<()> {
        if matches!(self.peek(), Some(b'/' | b' ')) {
            self.skip_line();
            return Ok(());
        }
        self.skip_word()?;
        match self.text_from(self.start).to_ascii_lowercase().as_str() {
            "#!fold-case" => self.fold_case = true,
            "#!no-fold-case" => self.fold_case = false,
            "#!r7rs" => {}
            _ => {
                let message = format!("unknown directive {}", self.show(self.span()));
                return Err(self
                    .error(message, "not part of R7RS")
                    .with_hint("the directives are `#!fold-case` and `#!no-fold-case`"));
            }
        }
        Ok(())
    }

    /// What follows `#lang`.
    fn language(&mut self) -> ReadResult<()> {
        self.skip_while(|byte| byte == b' ' || byte == b'\t');
        let name_start = self.offset;
        self.skip_word()?;
        match self.text_from(name_start) {
            "sicp" | "r7rs" => {}
            // R5RS does not tell upper from lower case.
            "r5rs" => self.fold_case = true,
            _ => {
                let message = format!("{} is not supported", self.show(self.span()));
                return Err(self.error(message, "Thence runs R7RS Scheme").with_hint(
                    "`#lang sicp`, `#lang r5rs` and `#lang r7rs` work, and so does no such line",
                ));
            }
        }
        Ok(())
    }

    fn label(&mut self) -> ReadResult<Token> {
        self.skip_while(|byte| byte.is_ascii_digit());
        match self.text_from(self.start + 1).parse() {
            Ok(number) if self.eat(b'=') => Ok(Token::Label(number)),
            Ok(number) if self.eat(b'#') => Ok(Token::Reference(number)),
            Ok(_) => {
                let message = format!("expected `=` or `#` after {}", self.show(self.span()));
                Err(self
                    .error(message, "unfinished datum label")
                    .with_hint("`#0=` labels a datum, and `#0#` refers to it"))
            }
            Err(_) => Err(self.error("this datum label is too large", "more than 64 bits")),
        }
    }

    #[cold]
    fn unknown_hash_syntax(&self, word: &str) -> Box<ReadError> {
        let hint = match word.as_bytes() {
            [_, b'<', ..] => "this is how an object without a written form prints",
            [_, b':', ..] => "R7RS has no keywords; use a quoted symbol",
            [_, b'\'', ..] => "R7RS has no syntax objects; use `syntax-rules`",
            b"#u8" | b"#vu8" => "a bytevector is written `#u8(1 2 3)`",
            b"#" => "a comment starts with `;`",
            _ => "`#` starts #t, #f, a character `#\\a`, a vector `#(1 2)` or a number `#xff`",
        };
        let message = format!("unknown syntax {}", self.show(self.span()));
        self.error(message, "cannot be read").with_hint(hint)
    }
}
