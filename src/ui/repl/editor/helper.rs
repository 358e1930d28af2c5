//! What rustyline asks about the text as it is typed.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use unicode_width::UnicodeWidthStr;

use super::highlight::{FAINT, highlight, paint};
use crate::front::outline::nesting::{indentation, open_lists};
use crate::session::{Answer, Question, Session, is_complete};
use crate::ui::repl::terminal;

pub struct Helper<'a, 's> {
    session: &'a RefCell<Session<'s>>,
    is_ready: bool,
    prompt_width: usize,
    /// The text is being drawn for the last time.
    is_entered: Cell<bool>,
}

impl<'a, 's> Helper<'a, 's> {
    pub fn new(session: &'a RefCell<Session<'s>>) -> Self {
        Helper { session, is_ready: false, prompt_width: 0, is_entered: Cell::new(false) }
    }

    pub fn prepare(&mut self, prompt_width: usize, is_ready: bool) {
        (self.prompt_width, self.is_ready) = (prompt_width, is_ready);
    }

    fn ask(&self, question: Question) -> Option<Answer> {
        self.is_ready.then(|| self.session.borrow_mut().ask(question))?
    }
}

impl rustyline::Helper for Helper<'_, '_> {}

impl Validator for Helper<'_, '_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match is_complete(context.input()) {
            true => ValidationResult::Valid(None),
            false => ValidationResult::Incomplete,
        })
    }
}

impl Completer for Helper<'_, '_> {
    type Candidate = String;

    fn complete(
        &self,
        text: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let text = &text[..cursor];
        if let Some((above, line)) = text.rsplit_once('\n')
            && line.trim().is_empty()
            && open_lists(text).is_some()
        {
            return Ok((
                cursor - line.len(),
                vec![" ".repeat(indentation(above, self.prompt_width))],
            ));
        }
        Ok(match self.ask(Question::Complete(text.to_owned())) {
            Some(Answer::Completions { start, candidates }) => (start, candidates),
            _ => (cursor, Vec::new()),
        })
    }
}

/// A hint that the right arrow does not insert.
pub struct Usage(String);

impl Hint for Usage {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper<'_, '_> {
    type Hint = Usage;

    fn hint(&self, text: &str, cursor: usize, _: &Context) -> Option<Usage> {
        let hint = match self.ask(Question::Usage(text[..cursor].to_owned()))? {
            Answer::Usage(all) if !all.is_empty() => format!("   ; {}", all.join(" or ")),
            _ => return None,
        };
        let used = text
            .rsplit_once('\n')
            .map_or(self.prompt_width + text.width(), |(_, last)| last.width());
        let room = terminal::width().saturating_sub(used + 1);
        match hint.width() <= room {
            true => Some(Usage(hint)),
            false => {
                (room >= 20).then(|| Usage(hint.chars().take(room - 3).collect::<String>() + "..."))
            }
        }
    }
}

impl Highlighter for Helper<'_, '_> {
    fn highlight<'a>(&self, text: &'a str, cursor: usize) -> Cow<'a, str> {
        let keywords = |names| match self.ask(Question::Keywords(names)) {
            Some(Answer::Keywords(keywords)) => keywords,
            _ => Vec::new(),
        };
        highlight(text, (!self.is_entered.get()).then_some(cursor), keywords).into()
    }

    fn highlight_hint<'a>(&self, hint: &'a str) -> Cow<'a, str> {
        paint(FAINT, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        true
    }
}
