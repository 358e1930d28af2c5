//! The report of an error, suited to whoever reads standard error.

use std::io;

use crate::machine::diagnostic::Diagnostic;
use crate::machine::source::Sources;
use crate::os::terminal;

impl Diagnostic {
    pub fn for_standard_error(&self, sources: &Sources) -> String {
        let report = self.render(sources, terminal::has_colour(io::stderr()));
        terminal::with_place(sources.place(self.span), report)
    }
}
