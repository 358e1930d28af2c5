//! pLisp's text. Symbols come out in upper case, and get their packages only when their form is
//! expanded, since the form before may change the current one.

use std::ops::Range;

use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::Source;
use thence_runtime::text::{is_blank, lookalike};
use thence_runtime::{ErrorKind, Value, Vm, number};

use super::MAX_DEPTH;
use crate::base::failure::{Failure, Result};
use crate::front::syntax::{Datum, Syntax, read_error};

const PREFIXES: [(&str, &str); 4] =
    [("'", "QUOTE"), ("`", "BACKQUOTE"), (",@", "COMMA-AT"), (",", "COMMA")];

/// The first form in a part of a source, if there is one, and the offset after it.
pub fn read(vm: &Vm, source: &Source, range: Range<usize>) -> Result<(Option<Syntax>, usize)> {
    read_text(vm, &source.text[..range.end], range.start, &|range| source.span(range))
}

pub(super) fn read_text(
    vm: &Vm,
    text: &str,
    at: usize,
    span: Spans,
) -> Result<(Option<Syntax>, usize)> {
    let mut reader = Reader { vm, text, at, span };
    if at == 0 && text.starts_with("#!/") {
        reader.take_while(|c| c != '\n');
    }
    reader.skip_blanks()?;
    let form = (!reader.rest().is_empty()).then(|| reader.form(0)).transpose()?;
    Ok((form, reader.at))
}

type Spans<'a> = &'a dyn Fn(Range<usize>) -> thence_runtime::source::Span;

struct Reader<'a> {
    vm: &'a Vm,
    text: &'a str,
    at: usize,
    span: Spans<'a>,
}

fn is_constituent(c: char) -> bool {
    !is_blank(c) && !"()[]'`,;\"".contains(c)
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn take_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) {
        self.at += self.rest().find(|c| !test(c)).unwrap_or(self.rest().len());
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> Failure {
        Diagnostic::new(ErrorKind::Read, (self.span)(range), message).into()
    }

    fn unclosed(&self, start: usize, closer: &str) -> Failure {
        self.error(
            start..start + 1,
            format!("expected a `{closer}` to close this, found the end of the text"),
        )
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take_while(is_blank);
            let start = self.at;
            if self.take(";") {
                self.take_while(|c| c != '\n');
                continue;
            }
            let mut open = usize::from(self.take("#|"));
            if open == 0 {
                return Ok(());
            }
            while open > 0 {
                if self.take("|#") {
                    open -= 1;
                } else if self.take("#|") {
                    open += 1;
                } else if self.take_char().is_none() {
                    return Err(self.unclosed(start, "|#"));
                }
            }
        }
    }

    fn form(&mut self, depth: usize) -> Result<Syntax> {
        let start = self.at;
        if depth > MAX_DEPTH {
            return Err(
                self.error(start..start, format!("this is nested more than {MAX_DEPTH} deep"))
            );
        }
        let items = if let Some((_, name)) = PREFIXES.iter().find(|(prefix, _)| self.take(prefix)) {
            let head = Syntax::symbol(name, (self.span)(start..self.at));
            self.skip_blanks()?;
            vec![head, self.form(depth + 1)?]
        } else if self.take("(") {
            self.items(")", depth)?
        } else {
            let (atom, end) = (self.atom()?.at((self.span)(start..self.at)), self.at);
            if atom.name().is_none() || self.skip_blanks().is_err() || !self.take("[") {
                self.at = end;
                return Ok(atom);
            }
            [vec![Syntax::symbol("AREF", atom.span), atom], self.items("]", depth)?].concat()
        };
        Ok(Syntax::list(items, None, (self.span)(start..self.at)))
    }

    fn items(&mut self, closer: &str, depth: usize) -> Result<Vec<Syntax>> {
        let (start, mut items) = (self.at - 1, Vec::new());
        loop {
            self.skip_blanks()?;
            match self.rest() {
                "" => return Err(self.unclosed(start, closer)),
                _ if self.take(closer) => return Ok(items),
                _ => items.push(self.form(depth + 1)?),
            }
        }
    }

    fn constant(&self, value: impl Into<Value>) -> Datum {
        Datum::Constant(self.vm.heap.handle(value))
    }

    fn atom(&mut self) -> Result<Datum> {
        let start = self.at;
        if self.take("\"") {
            return self.string(start);
        }
        if !self.take("#\\") || self.take_char().is_some_and(is_constituent) {
            self.take_while(is_constituent);
        }
        let word = &self.text[start..self.at];
        if word.is_empty() {
            let found =
                self.take_char().map_or("the end of the text".to_owned(), |c| format!("`{c}`"));
            let rule = if found == "`[`" { "; only a symbol can be indexed" } else { "" };
            return Err(self.error(start..self.at, format!("expected a form, found {found}{rule}")));
        }
        if let Some(value) = character(word).map(Value::char).or_else(|| self.number(word)) {
            return Ok(self.constant(value));
        }
        if let Some(odd) = lookalike(word) {
            return Err(read_error(*odd.error(start), self.span).into());
        }
        if word.split(':').count() > 2 || word.split(':').any(str::is_empty) {
            return Err(self.error(
                start..self.at,
                format!("expected `name` or `package:name`, found `{word}`"),
            ));
        }
        Ok(match &*word.to_uppercase() {
            "NIL" => Datum::List([].into()),
            "T" => self.constant(Value::TRUE),
            name => Syntax::symbol(name, Default::default()).datum,
        })
    }

    /// A backslash keeps a quote from closing the string, and both stay in it.
    fn string(&mut self, start: usize) -> Result<Datum> {
        loop {
            match self.take_char().ok_or_else(|| self.unclosed(start, "\""))? {
                '"' => {
                    return Ok(
                        self.constant(self.vm.heap.string(&self.text[start + 1..self.at - 1]))
                    );
                }
                '\\' => _ = self.take_char(),
                _ => {}
            }
        }
    }

    /// A float has a point and no exponent. Even a point alone is one.
    fn number(&self, word: &str) -> Option<Value> {
        let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
        let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        match digits.split_once('.') {
            Some((whole, fraction)) if are_digits(whole) && are_digits(fraction) => {
                Some(self.vm.heap.flonum(format!("{word}0").parse().ok()?))
            }
            None if are_digits(digits) => number::parse(&self.vm.heap, word, 10),
            _ => None,
        }
    }
}

fn character(word: &str) -> Option<char> {
    let name = word.strip_prefix("#\\")?;
    name.parse().ok().or_else(|| match &*name.to_lowercase() {
        "space" => Some(' '),
        "newline" => Some('\n'),
        "tab" => Some('\t'),
        "backspace" => Some('\u{8}'),
        _ => None,
    })
}
