//! What rustyline asks about the text as it is typed.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use rustyline::Context;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use unicode_width::UnicodeWidthStr;

use super::complete::complete;
use super::highlight::{FAINT, highlight, paint};
use super::nesting::open_lists;
use crate::engine::Engine;
use crate::front::expand::Binding;
use crate::ui::repl::{commands, entry, help, terminal};

pub struct Helper {
    engine: Rc<Engine>,
    pub prompt_width: usize,
    /// The text is being drawn for the last time.
    is_entered: Cell<bool>,
}

impl Helper {
    pub fn new(engine: Rc<Engine>) -> Helper {
        Helper { engine, prompt_width: 0, is_entered: Cell::new(false) }
    }

    /// How the innermost call at the end of `text` is written, or else the command.
    fn usage(&self, text: &str) -> Option<String> {
        let lists = open_lists(text)?;
        let Some(call) = lists.last() else {
            let (name, _) =
                text.strip_prefix(':')?.split_once(' ').filter(|(_, rest)| rest.is_empty())?;
            return Some(commands::find(name)?.synopsis());
        };
        let head = call.head(text).filter(|_| call.items[0].end < text.len())?;
        // These start lists that are no calls.
        let binds = |list: &super::nesting::OpenList| {
            list.items.len() == 2 && matches!(list.head(text), Some("define" | "lambda" | "import"))
        };
        if lists.iter().rev().nth(1).is_some_and(binds) {
            return None;
        }
        let usages = help::describe(&self.engine, head)?.usages;
        (!usages.is_empty()).then(|| usages.join(" or "))
    }
}

impl rustyline::Helper for Helper {}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match entry::is_complete(context.input()) {
            true => ValidationResult::Valid(None),
            false => ValidationResult::Incomplete,
        })
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        text: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(complete(&self.engine, &text[..cursor], self.prompt_width))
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

impl Hinter for Helper {
    type Hint = Usage;

    fn hint(&self, text: &str, cursor: usize, _: &Context) -> Option<Usage> {
        let hint = format!("   ; {}", self.usage(&text[..cursor])?);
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

impl Highlighter for Helper {
    fn highlight<'a>(&self, text: &'a str, cursor: usize) -> Cow<'a, str> {
        let is_keyword = |name: &str| {
            if self.engine.vm.dialect.is_plisp.get() {
                return crate::front::plisp::help::is_keyword(name);
            }
            let binding = self.engine.context().lookup(self.engine.prompt(), &name.into());
            matches!(binding, Ok(Some(Binding::Special(_) | Binding::Macro(_))))
        };
        highlight(text, (!self.is_entered.get()).then_some(cursor), is_keyword).into()
    }

    fn highlight_hint<'a>(&self, hint: &'a str) -> Cow<'a, str> {
        paint(FAINT, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        true
    }
}
