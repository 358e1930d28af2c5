//! Talking to the user: the standard streams, their width and their colours.

use std::env;
use std::io::{self, IsTerminal, Write};

use thence_runtime::control::Escape;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::Span;
use thence_runtime::{ErrorKind, Vm};

use crate::base::failure::{Failure, Result};

/// Whether the terminal can do no more than print lines.
pub fn is_dumb() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}

pub fn has_colour(stream: impl IsTerminal) -> bool {
    stream.is_terminal() && !is_dumb() && env::var_os("NO_COLOR").is_none_or(|set| set.is_empty())
}

/// The columns of standard output, or 80 if it is no terminal.
pub fn width() -> usize {
    let columns = rustix::termios::tcgetwinsize(io::stdout()).map_or(0, |size| size.ws_col);
    if columns == 0 { 80 } else { usize::from(columns).max(20) }
}

/// Prints on standard output, in order with what the program prints.
pub fn print(vm: &Vm, text: &str) -> Result<()> {
    vm.standard.write(&vm.heap, text).map_err(failed_write)
}

/// Ends the line that the program has left unfinished, if any.
pub fn fresh_line(vm: &Vm) -> Result<()> {
    if vm.standard.is_at_line_start() { Ok(()) } else { print(vm, "\n") }
}

/// Prints text that starts a line and ends one.
pub fn print_lines(vm: &Vm, text: &str) -> Result<()> {
    fresh_line(vm)?;
    print(vm, text)?;
    fresh_line(vm)
}

pub fn flush(vm: &Vm) -> Result<()> {
    vm.flush_stdout().map_err(failed_write)
}

fn failed_write(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Escape::Exit(128 + libc::SIGPIPE).into(),
        io::ErrorKind::Interrupted => Escape::Interrupted { continuation: None }.into(),
        _ => Diagnostic::new(ErrorKind::File, Span::NONE, error.to_string()).into(),
    }
}

/// Prints on standard error. If that fails there is no one left to tell.
pub fn complain(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Prints an error, after all that the program has printed.
pub fn report(vm: &Vm, diagnostic: &Diagnostic) {
    // A write that fails here fails again at the last flush, which reports it.
    if io::stdout().is_terminal() {
        _ = fresh_line(vm);
    }
    _ = flush(vm);
    complain(&diagnostic.render(&vm.sources, has_colour(io::stderr())));
}
