//! The line editor. A whole entry, however many lines it has, is one buffer and one item of history.

mod helper;
pub(super) mod highlight;
mod history;

use std::cell::RefCell;

use helper::Helper;
use history::HistoryFile;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Event, EventContext, EventHandler,
    KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use thence_runtime::interrupt;
use thence_runtime::os::streams::{blocking, complain};
use unicode_width::UnicodeWidthStr;

use crate::front::outline::nesting;
use crate::session::{Session, is_complete};

const HISTORY_LENGTH: usize = 5000;

pub struct Editor<'a, 's> {
    lines: rustyline::Editor<Helper<'a, 's>, FileHistory>,
    history_file: Option<HistoryFile>,
}

pub enum Typed {
    Text(String),
    /// By Ctrl-C.
    Dropped,
    End,
}

/// Starts an indented line. Unless `always`, it leaves a complete entry for rustyline to accept.
struct NewLine {
    always: bool,
    prompt_width: usize,
}

impl ConditionalEventHandler for NewLine {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        (self.always || !is_complete(context.line())).then(|| {
            let column = nesting::indentation(&context.line()[..context.pos()], self.prompt_width);
            Cmd::Insert(1, format!("\n{:column$}", ""))
        })
    }
}

impl<'a, 's> Editor<'a, 's> {
    pub fn new(session: &'a RefCell<Session<'s>>) -> Option<Self> {
        let config = Config::builder()
            .max_history_size(HISTORY_LENGTH)
            .ok()?
            .completion_type(CompletionType::List)
            .build();
        let mut lines = rustyline::Editor::with_config(config).ok()?;
        lines.set_helper(Some(Helper::new(session)));
        for (key, command) in
            [(KeyCode::PageUp, Cmd::PreviousHistory), (KeyCode::PageDown, Cmd::NextHistory)]
        {
            lines.bind_sequence(KeyEvent(key, Modifiers::NONE), command);
        }
        let history_file = HistoryFile::open(lines.history_mut());
        Some(Editor { lines, history_file })
    }

    pub fn remember(&mut self, text: &str) {
        _ = self.lines.add_history_entry(text.trim_end());
        self.history_file.iter().for_each(|file| file.append(self.lines.history_mut()));
    }

    /// The session is asked for completions and hints only if it `is_ready`.
    pub fn read(&mut self, prompt: &str, is_ready: bool) -> Typed {
        let prompt_width = prompt.width();
        self.lines
            .helper_mut()
            .into_iter()
            .for_each(|helper| helper.prepare(prompt_width, is_ready));
        for (modifiers, always) in [(Modifiers::NONE, false), (Modifiers::ALT, true)] {
            let handler = EventHandler::Conditional(Box::new(NewLine { always, prompt_width }));
            self.lines.bind_sequence(KeyEvent(KeyCode::Enter, modifiers), handler);
        }
        loop {
            match interrupt::while_editing(|| blocking(|| self.lines.readline(prompt))) {
                _ if interrupt::is_ending() => return Typed::End,
                Ok(text) => {
                    self.remember(&text);
                    return Typed::Text(text);
                }
                Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => {
                    return Typed::Dropped;
                }
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    complain("error: expected UTF-8 from the terminal, found other bytes\n")
                }
                Err(_) => return Typed::End,
            }
        }
    }
}
