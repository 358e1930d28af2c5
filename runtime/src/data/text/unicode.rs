//! What the standard library lacks of Unicode: simple case mappings, folding and digit values.

use unicode_general_category::{GeneralCategory, get_general_category};

const DOTTED_CAPITAL_I: char = '\u{130}';
const DOTLESS_I: char = '\u{131}';

fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

/// The one-to-one upper case mapping.
pub fn upcase(c: char) -> char {
    // Greek letters with a subscript iota have both a simple mapping and a longer full one.
    let distance = match c {
        '\u{1f80}'..='\u{1f87}' | '\u{1f90}'..='\u{1f97}' | '\u{1fa0}'..='\u{1fa7}' => 8,
        '\u{1fb3}' | '\u{1fc3}' | '\u{1ff3}' => 9,
        _ => return only(c.to_uppercase()).unwrap_or(c),
    };
    char::from_u32(c as u32 + distance).unwrap_or(c)
}

/// The one-to-one lower case mapping.
pub fn downcase(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// Simple case folding.
pub fn foldcase(c: char) -> char {
    match c {
        _ if c.is_ascii() => c.to_ascii_lowercase(),
        DOTTED_CAPITAL_I => c,
        _ => only(fold(c)).unwrap_or_else(|| downcase(c)),
    }
}

/// Full case folding. Mapping to lower, upper and lower case gives Unicode's table, except that
/// the dotless i stays and Cherokee folds to upper case.
pub fn fold(c: char) -> impl Iterator<Item = char> {
    let exception = match c {
        _ if c.is_ascii() => Some(c.to_ascii_lowercase()),
        DOTLESS_I => Some(c),
        '\u{13a0}'..='\u{13fd}' | '\u{ab70}'..='\u{abbf}' => Some(upcase(c)),
        _ => None,
    };
    let regular = exception.is_none().then(|| c.to_lowercase()).into_iter().flatten();
    exception.into_iter().chain(regular.flat_map(char::to_uppercase).flat_map(char::to_lowercase))
}

pub fn fold_text(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.chars().flat_map(fold).collect() }
}

/// The value of a decimal digit of any script.
pub fn digit_value(c: char) -> Option<u8> {
    if c.is_ascii() {
        return c.is_ascii_digit().then(|| c as u8 - b'0');
    }
    // Unicode keeps each set of digits in one run from zero to nine; some runs adjoin.
    let is_digit = |c: &char| get_general_category(*c) == GeneralCategory::DecimalNumber;
    let run = ('\0'..=c).rev().take_while(is_digit).count();
    Some((run.checked_sub(1)? % 10) as u8)
}

/// Whether the character leaves a mark on the page, so that `write` need not escape it.
pub fn is_graphic(c: char) -> bool {
    use GeneralCategory::*;
    if c.is_ascii() {
        return c.is_ascii_graphic();
    }
    !c.is_whitespace()
        && !matches!(get_general_category(c), Control | Format | PrivateUse | Unassigned)
}
