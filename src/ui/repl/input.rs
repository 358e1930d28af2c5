//! Where entries come from: the line editor, or plain standard input.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;

use thence_runtime::Vm;
use thence_runtime::source::Source;

use super::editor::Editor;
use super::entry::Divider;
use super::{Session, terminal};
use crate::base::failure::Result;

impl Session {
    /// One editor serves the prompt and the debugger's prompts within it.
    fn editor(&self) -> &RefCell<Option<Editor>> {
        self.debugger.editor.get_or_init(|| {
            let can_edit = self.is_terminal && io::stdout().is_terminal() && !terminal::is_dumb();
            RefCell::new(can_edit.then(|| Editor::new(&self.engine)).flatten())
        })
    }

    /// Lines that hold whole forms and commands, or `None` at the end.
    pub(super) fn read_entry(&self, prompt: &str) -> Result<Option<Rc<Source>>> {
        let vm = &self.engine.vm;
        if self.is_terminal {
            vm.take_interrupt();
            terminal::fresh_line(vm)?;
            terminal::flush(vm)?;
        }
        match &mut *self.editor().borrow_mut() {
            Some(editor) => Ok(editor.read(prompt)),
            None => read_plain(vm, self.is_terminal.then_some(prompt)),
        }
    }

    /// Adds text to the history.
    pub(super) fn remember(&self, text: &str) {
        self.editor().borrow_mut().iter_mut().for_each(|editor| editor.remember(text));
    }
}

/// Reads through the program's own port, so that `(read)` gets what follows it.
fn read_plain(vm: &Vm, prompt: Option<&str>) -> Result<Option<Rc<Source>>> {
    let (mut text, mut divider) = (String::new(), Divider::default());
    let first_line = vm.standard.line_number();
    if let Some(prompt) = prompt {
        terminal::print(vm, prompt)?;
    }
    while let Some(line) = vm.standard.read_line(&vm.heap).map_err(|error| vm.escape(error))? {
        text += &line;
        text.push('\n');
        if divider.advance(&text) {
            break;
        }
    }
    Ok((!text.is_empty()).then(|| vm.sources.add("<stdin>", None, text, first_line)))
}
