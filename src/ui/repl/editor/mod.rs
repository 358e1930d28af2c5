//! The line editor. A whole entry, however many lines it has, is one buffer and one item of history.

mod complete;
mod helper;
pub(super) mod highlight;
pub(super) mod nesting;

use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::rc::Rc;

use helper::Helper;
pub use nesting::reindent;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Event, EventContext, EventHandler,
    KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use thence_runtime::source::Source;

use super::{entry, folders};
use crate::engine::Engine;

/// The name of each source that was typed.
pub const SOURCE_NAME: &str = "<prompt>";
const HISTORY_LENGTH: usize = 5000;

pub struct Editor {
    lines: rustyline::Editor<Helper, FileHistory>,
    engine: Rc<Engine>,
    history_file: Option<PathBuf>,
    /// The number of the next line.
    line: usize,
}

/// Starts an indented line. Unless `always`, it leaves a complete entry for rustyline to accept.
struct NewLine {
    always: bool,
    prompt_width: usize,
}

impl ConditionalEventHandler for NewLine {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        (self.always || !entry::is_complete(context.line())).then(|| {
            let column = nesting::indentation(&context.line()[..context.pos()], self.prompt_width);
            Cmd::Insert(1, format!("\n{:column$}", ""))
        })
    }
}

impl Editor {
    pub fn new(engine: &Rc<Engine>) -> Option<Editor> {
        let config = Config::builder()
            .max_history_size(HISTORY_LENGTH)
            .ok()?
            .completion_type(CompletionType::List)
            .build();
        let mut lines = rustyline::Editor::with_config(config).ok()?;
        lines.set_helper(Some(Helper::new(engine.clone())));
        for (key, command) in
            [(KeyCode::PageUp, Cmd::PreviousHistory), (KeyCode::PageDown, Cmd::NextHistory)]
        {
            lines.bind_sequence(KeyEvent(key, Modifiers::NONE), command);
        }
        // The prompt works as well without a history, so no failure here is worth a message.
        let history_file = folders::state().map(|folder| {
            _ = std::fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder);
            folder.join("history")
        });
        history_file.iter().for_each(|file| _ = lines.load_history(file));
        Some(Editor { lines, engine: engine.clone(), history_file, line: 1 })
    }

    pub fn remember(&mut self, text: &str) {
        _ = self.lines.add_history_entry(text.trim_end());
        self.history_file.iter().for_each(|file| _ = self.lines.append_history(file));
    }

    /// `None` after Ctrl-D.
    pub fn read(&mut self, prompt: &str) -> Option<Rc<Source>> {
        let prompt_width = prompt.len();
        self.lines.helper_mut()?.prompt_width = prompt_width;
        for (modifiers, always) in [(Modifiers::NONE, false), (Modifiers::ALT, true)] {
            let handler = EventHandler::Conditional(Box::new(NewLine { always, prompt_width }));
            self.lines.bind_sequence(KeyEvent(KeyCode::Enter, modifiers), handler);
        }
        let text = loop {
            match self.lines.readline(prompt) {
                Ok(text) => break text,
                Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => {}
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    super::terminal::complain(
                        "error: expected UTF-8 from the terminal, found other bytes\n",
                    )
                }
                Err(_) => return None,
            }
        };
        self.remember(&text);
        let first_line = self.line;
        self.line += text.lines().count();
        Some(self.engine.vm.sources.add(SOURCE_NAME, None, text + "\n", first_line))
    }
}
