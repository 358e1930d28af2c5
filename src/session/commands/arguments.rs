//! What follows a command's name.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::{Source, Span};
use thence_runtime::{ErrorKind, Vm};

use super::Command;
use crate::base::failure::{Failure, Result};
use crate::front::outline::scan::{Class, Scanner};
use crate::front::syntax::{Forms, Syntax};
use crate::ir::Name;
use crate::session::server::expand_home;

/// Each method takes from the front.
#[derive(Clone)]
pub struct Arguments {
    pub(super) command: &'static Command,
    pub(super) source: Rc<Source>,
    pub(super) range: Range<usize>,
}

impl Arguments {
    /// All that is left, with no space around it.
    pub fn text(&self) -> &str {
        self.source.text[self.range.clone()].trim()
    }

    pub fn span(&self) -> Span {
        let start = self.range.end - self.source.text[self.range.clone()].trim_start().len();
        match self.text().len() {
            0 => Span::NONE,
            length => self.source.span(start..start + length),
        }
    }

    /// An error about what is left, with the command's usage.
    pub fn expected(&self, what: &str) -> Failure {
        let found = self.text().split_whitespace().next();
        let found = found.map_or("nothing".to_owned(), |word| format!("`{word}`"));
        let message = format!(":{}: expected {what}, found {found}", self.command.name);
        let diagnostic = Diagnostic::new(ErrorKind::Syntax, self.span(), message);
        diagnostic.hint(format!("the usage is `{}`", self.command.synopsis())).into()
    }

    /// Takes the next word if `parse` makes something of it.
    pub fn word<T>(&mut self, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let rest = self.source.text[self.range.clone()].trim_start();
        let word = rest.split_whitespace().next()?;
        let parsed = parse(word)?;
        self.range.start = self.range.end - rest.len() + word.len();
        Some(parsed)
    }

    pub fn optional_form(&mut self, vm: &Vm) -> Result<Option<Syntax>> {
        let mut forms = Forms::within(&self.source, self.range.clone(), false);
        let form = forms.next(vm)?;
        self.range.start = forms.offset();
        Ok(form)
    }

    /// Takes a form that is the last argument, if there is one.
    pub fn last_form(&mut self, vm: &Vm) -> Result<Option<Syntax>> {
        let form = self.optional_form(vm)?;
        self.end().map(|()| form)
    }

    /// Takes an expression that is the last argument.
    pub fn expression(&mut self, vm: &Vm) -> Result<Syntax> {
        self.last_form(vm)?.ok_or_else(|| self.expected("an expression"))
    }

    /// Takes a name that is the last argument.
    pub fn identifier(&mut self, vm: &Vm) -> Result<Syntax> {
        let no_name = self.expected("a name");
        self.last_form(vm)?.filter(|form| form.name().is_some()).ok_or(no_name)
    }

    pub fn name(&mut self, vm: &Vm) -> Result<(Name, Span)> {
        self.identifier(vm).map(|form| (form.name().unwrap_or_default().into(), form.span))
    }

    /// Takes all that is left as a file's name, which may be in quotes or start with `~/`.
    pub fn file(&mut self) -> Result<PathBuf> {
        let text = self.text();
        let name = text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text);
        if name.is_empty() {
            return Err(self.expected("a file's name"));
        }
        let path = expand_home(name);
        self.range.start = self.range.end;
        Ok(path)
    }

    /// Takes `FILE:LINE`, if that comes next. The file's name may be in quotes.
    pub fn line(&mut self) -> Option<(PathBuf, usize, Span)> {
        let rest = self.source.text[self.range.clone()].trim_start();
        let quoted =
            rest.strip_prefix('"').and_then(|inner| inner.find('"')).map_or(0, |at| at + 2);
        let word =
            &rest[..rest[quoted..].find(char::is_whitespace).map_or(rest.len(), |at| quoted + at)];
        let (file, line) = word.rsplit_once(':').filter(|(file, _)| !file.is_empty())?;
        let (line, start) = (line.parse::<u32>().ok()? as usize, self.range.end - rest.len());
        self.range.start = start + word.len();
        Some((expand_home(file.trim_matches('"')), line, self.source.span(start..self.range.start)))
    }

    /// Fails if more than comments is left.
    pub fn end(&self) -> Result<()> {
        match Scanner::default().next(self.text()) {
            Some(token) if token.class != Class::Comment => Err(self.expected("no more")),
            _ => Ok(()),
        }
    }
}
