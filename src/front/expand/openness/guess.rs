//! A guess at openness from the text alone, for when the expansion cannot go on to find out. It
//! knows the names that open a script, and the plainest forms that bind them.

use super::{ENVIRONMENTS, FILE_PROCEDURES};
use crate::front::syntax::Syntax;

pub(super) fn seems_open(forms: &[Syntax]) -> bool {
    opens_in_body(forms, &[])
}

/// `hidden` has the names that matter here and have been bound by the script.
fn opens(form: &Syntax, hidden: &[&str]) -> bool {
    let is = |name: Option<&str>, among: &[&str]| {
        name.is_some_and(|name| among.contains(&name) && !hidden.contains(&name))
    };
    let Some((items, tail)) = form.as_sequence() else { return is(form.name(), &ENVIRONMENTS) };
    match (items.first().and_then(Syntax::name), items.get(1..).unwrap_or_default()) {
        (Some("quote"), [_]) => false,
        (Some("thence"), [library]) if library.name() == Some("image") => true,
        (head, []) if is(head, &["break"]) => true,
        (head, [_]) if is(head, &["eval"]) => true,
        (head, _) if is(head, &FILE_PROCEDURES) => true,
        (Some("map" | "for-each" | "apply"), [first, ..]) if is(first.name(), &FILE_PROCEDURES) => {
            true
        }
        (Some("lambda" | "define"), [formals, body @ ..]) => {
            opens_in_body(body, &with(hidden, names(formals)))
        }
        (Some(keyword @ ("let" | "let*" | "letrec" | "letrec*" | "do")), rest) => {
            let label = rest.first().and_then(Syntax::name);
            let Some((bindings, body)) = rest[label.iter().len()..].split_first() else {
                return false;
            };
            let bindings =
                || bindings.as_list().unwrap_or_default().iter().filter_map(Syntax::as_form);
            let inside = with(hidden, bindings().map(|(name, _)| name).chain(label));
            let around_values = if keyword.starts_with("letrec") { &inside } else { hidden };
            bindings().flat_map(|(_, values)| values).any(|value| opens(value, around_values))
                || opens_in_body(body, &inside)
        }
        _ => items.iter().chain(tail).any(|item| opens(item, hidden)),
    }
}

fn opens_in_body(forms: &[Syntax], hidden: &[&str]) -> bool {
    let defined = forms.iter().filter_map(|form| match form.as_form()? {
        ("define", [head, ..]) => names(head).next(),
        _ => None,
    });
    let hidden = with(hidden, defined);
    forms.iter().any(|form| opens(form, &hidden))
}

/// One name, or those of a list that may be dotted.
fn names(formals: &Syntax) -> impl Iterator<Item = &str> {
    let (items, tail) = formals.as_sequence().unwrap_or((&[], Some(formals)));
    items.iter().chain(tail).filter_map(Syntax::name)
}

fn with<'a>(hidden: &[&'a str], bound: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let matters = |name: &&str| {
        ENVIRONMENTS.iter().chain(&FILE_PROCEDURES).chain(&["break", "eval"]).any(|n| n == name)
    };
    let added = bound.filter(matters).filter(|name| !hidden.contains(name));
    hidden.iter().copied().chain(added).collect()
}
