//! The report of an error, suited to whoever reads standard error.

use std::io;

use crate::machine::diagnostic::Diagnostic;
use crate::machine::source::Sources;
use crate::os::terminal;

impl Diagnostic {
    /// Under Emacs the report starts with `file:line:column: `, which compilation mode follows.
    pub fn for_standard_error(&self, sources: &Sources) -> String {
        let report = self.render(sources, terminal::has_colour(io::stderr()));
        match sources.place(self.span).filter(|_| terminal::is_emacs()) {
            Some(place) => format!("{place}: {report}"),
            None => report,
        }
    }
}
