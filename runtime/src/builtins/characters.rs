//! Characters.

use std::cmp::Ordering;

use crate::data::text::unicode::{digit_value, downcase, foldcase, upcase};
use crate::machine::primitive::{Argument, Rest, chain, primitives};
use crate::{Value, Vm};

primitives! {
    /// Tells whether the argument is a character.
    "char?" (object) [pure folds inline] => |_: &Vm, object: Value| object.as_char().is_some();
    /// Returns the Unicode code point of a character.
    "char->integer" (char) [folds inline] => |_: &Vm, c: char| c as usize;
    /// Returns the character that has this Unicode code point.
    "integer->char" (code) [folds inline] => integer_to_char;
    /// Tells whether the characters are all the same.
    "char=?" (first next) [folds inline] => |_: &Vm, c: char, rest: Rest<char>| exact(c, rest, Ordering::is_eq);
    /// Tells whether the characters' code points increase.
    "char<?" (first next) [folds inline] => |_: &Vm, c: char, rest: Rest<char>| exact(c, rest, Ordering::is_lt);
    /// Tells whether the characters' code points decrease.
    "char>?" (first next) [folds inline] => |_: &Vm, c: char, rest: Rest<char>| exact(c, rest, Ordering::is_gt);
    /// Tells whether the characters' code points never decrease.
    "char<=?" (first next) [folds inline] => |_: &Vm, c: char, rest: Rest<char>| exact(c, rest, Ordering::is_le);
    /// Tells whether the characters' code points never increase.
    "char>=?" (first next) [folds inline] => |_: &Vm, c: char, rest: Rest<char>| exact(c, rest, Ordering::is_ge);
    /// Like `char=?`, ignoring case.
    "char-ci=?" (first next) [folds] => |_: &Vm, c: char, rest: Rest<char>| folded(c, rest, Ordering::is_eq);
    /// Like `char<?`, ignoring case.
    "char-ci<?" (first next) [folds] => |_: &Vm, c: char, rest: Rest<char>| folded(c, rest, Ordering::is_lt);
    /// Like `char>?`, ignoring case.
    "char-ci>?" (first next) [folds] => |_: &Vm, c: char, rest: Rest<char>| folded(c, rest, Ordering::is_gt);
    /// Like `char<=?`, ignoring case.
    "char-ci<=?" (first next) [folds] => |_: &Vm, c: char, rest: Rest<char>| folded(c, rest, Ordering::is_le);
    /// Like `char>=?`, ignoring case.
    "char-ci>=?" (first next) [folds] => |_: &Vm, c: char, rest: Rest<char>| folded(c, rest, Ordering::is_ge);
    /// Tells whether the character is a letter of any script.
    "char-alphabetic?" (char) [folds] => |_: &Vm, c: char| c.is_alphabetic();
    /// Tells whether the character is a decimal digit of any script.
    "char-numeric?" (char) [folds] => |_: &Vm, c: char| digit_value(c).is_some();
    /// Tells whether the character is white space.
    "char-whitespace?" (char) [folds] => |_: &Vm, c: char| c.is_whitespace();
    /// Tells whether the character is in upper case.
    "char-upper-case?" (char) [folds] => |_: &Vm, c: char| c.is_uppercase();
    /// Tells whether the character is in lower case.
    "char-lower-case?" (char) [folds] => |_: &Vm, c: char| c.is_lowercase();
    /// Returns the value of a decimal digit of any script, or #f for another character.
    "digit-value" (char) [folds] => |_: &Vm, c: char| digit_value(c);
    /// Returns the character in upper case.
    "char-upcase" (char) [folds] => |_: &Vm, c: char| upcase(c);
    /// Returns the character in lower case.
    "char-downcase" (char) [folds] => |_: &Vm, c: char| downcase(c);
    /// Returns the form of the character that comparisons without case use.
    "char-foldcase" (char) [folds] => |_: &Vm, c: char| foldcase(c);
}

#[inline]
fn integer_to_char(_: &Vm, CodePoint(c): CodePoint) -> char {
    c
}

struct CodePoint(char);

impl Argument for CodePoint {
    const EXPECTED: &'static str = "a Unicode code point (0 to #xD7FF or #xE000 to #x10FFFF)";

    #[inline]
    fn from_value(value: Value) -> Option<Self> {
        char::from_u32(value.as_fixnum()?.try_into().ok()?).map(CodePoint)
    }
}

#[inline]
fn exact(first: char, rest: Rest<char>, holds: impl Fn(Ordering) -> bool) -> bool {
    chain(first, rest, |a, b| holds(a.cmp(&b)))
}

fn folded(first: char, rest: Rest<char>, holds: fn(Ordering) -> bool) -> bool {
    chain(first, rest, |a, b| holds(foldcase(a).cmp(&foldcase(b))))
}
