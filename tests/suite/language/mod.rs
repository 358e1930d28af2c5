//! Rules of the language that one program's output cannot show.

mod tail_calls;
