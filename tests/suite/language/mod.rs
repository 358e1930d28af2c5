//! Rules of the language that one program's output cannot show.

mod large_programs;
mod openness;
mod tail_calls;
mod timing;
