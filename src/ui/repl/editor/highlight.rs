//! Syntax colours, and the parenthesis that matches the one at the cursor.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::front::outline::scan::{Class, Token, tokens};

const KEYWORD: &str = "35";
const STRING: &str = "32";
const CONSTANT: &str = "36";
const COMMAND: &str = "1";
const MATCHING: &str = "1;7";
const STRAY: &str = "1;31";
pub const FAINT: &str = "2";

pub fn paint(style: &str, text: &str) -> String {
    format!("\x1b[{style}m{text}\x1b[0m")
}

/// `cursor` is `None` once the text has been entered. `keywords` picks those among some names.
pub fn highlight(
    text: &str,
    cursor: Option<usize>,
    keywords: impl FnOnce(Vec<String>) -> Vec<String>,
) -> String {
    let tokens: Vec<Token> = tokens(text).collect();
    let heads =
        tokens.windows(2).filter(|two| two[0].class == Class::Open && two[1].class == Class::Atom);
    let heads: BTreeSet<&str> = heads.map(|two| &text[two[1].range.clone()]).collect();
    let (keywords, partners) =
        (keywords(heads.into_iter().map(str::to_owned).collect()), partners(&tokens));
    let at_cursor = |class, place: fn(&Token) -> usize| {
        tokens.iter().position(|token| token.class == class && Some(place(token)) == cursor)
    };
    let matching = at_cursor(Class::Close, |token| token.range.end)
        .or_else(|| at_cursor(Class::Open, |token| token.range.start))
        .and_then(|index| partners[index]);

    let (mut painted, mut end) = (String::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let word = &text[token.range.clone()];
        let is_head = index > 0 && tokens[index - 1].class == Class::Open;
        let style = match token.class {
            _ if matching == Some(index) => Some(MATCHING),
            Class::Close if partners[index].is_none() => Some(STRAY),
            Class::Comment => Some(FAINT),
            Class::String => Some(STRING),
            Class::Atom if index == 0 && word.starts_with(':') => Some(COMMAND),
            Class::Atom if is_constant(word) => Some(CONSTANT),
            Class::Atom if is_head && keywords.iter().any(|keyword| keyword == word) => {
                Some(KEYWORD)
            }
            _ => None,
        };
        let shown = style.map_or_else(|| word.to_owned(), |style| paint(style, word));
        _ = write!(painted, "{}{shown}", &text[end..token.range.start]);
        end = token.range.end;
    }
    painted + &text[end..]
}

/// For each parenthesis, the index of the one that goes with it.
fn partners(tokens: &[Token]) -> Vec<Option<usize>> {
    let (mut partners, mut open) = (vec![None; tokens.len()], Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        match token.class {
            Class::Open => open.push(index),
            Class::Close => {
                partners[index] = open.pop().inspect(|opener| partners[*opener] = Some(index))
            }
            _ => {}
        }
    }
    partners
}

fn is_constant(word: &str) -> bool {
    let digits = word.trim_start_matches(['+', '-']).trim_start_matches('.');
    let is_increment = matches!(word, "1+" | "1-" | "-1+");
    word.starts_with('#') || digits.starts_with(|c: char| c.is_ascii_digit()) && !is_increment
}
