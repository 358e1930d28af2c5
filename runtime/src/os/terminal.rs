//! What the environment says of whoever reads our output.

use std::env;
use std::fmt::Display;
use std::io::IsTerminal;

fn is_set(variable: &str) -> bool {
    env::var_os(variable).is_some_and(|value| !value.is_empty())
}

fn is_called(name: &str) -> bool {
    env::var_os("TERM").is_some_and(|term| term.eq_ignore_ascii_case(name))
}

/// Whether the terminal can do no more than print lines. rustyline edits on none of these.
pub fn is_dumb() -> bool {
    ["dumb", "emacs", "cons25"].into_iter().any(is_called)
}

pub fn has_colour(stream: impl IsTerminal) -> bool {
    stream.is_terminal() && !is_dumb() && !is_set("NO_COLOR")
}

/// Under Emacs a report starts with `file:line:column: `, which compilation mode follows. Emacs
/// sets the variable for `compile`, its shells and `run-scheme`.
pub fn with_place(place: Option<impl Display>, report: String) -> String {
    match place.filter(|_| is_set("INSIDE_EMACS") || is_called("emacs")) {
        Some(place) => format!("{place}: {report}"),
        None => report,
    }
}
