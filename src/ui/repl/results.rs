//! Printing what a form returns, and keeping it as `$1`, `$2` and so on.

use lexpr::Value as Tree;
use thence_runtime::print::{Printer, Style, abbreviate, plisp};
use thence_runtime::value::Kind;
use thence_runtime::{Handle, Value, Vm};
use unicode_width::UnicodeWidthStr;

use super::scan::{Class, tokens};
use super::{Session, terminal};
use crate::base::failure::Result;
use crate::front::expand::Binding;
use crate::front::syntax::Identifier;
use crate::ir::global::{Global, Owner};
use crate::tools::dump::pretty;

/// Older results are let go, so that a long session does not hold all that it has ever printed.
const KEPT: usize = 200;
const MOST_CHARACTERS: usize = 2000;
const MOST_LINES: usize = 40;

pub fn is_result_name(name: &str) -> bool {
    name.strip_prefix('$').is_some_and(|number| number.parse::<usize>().is_ok())
}

/// The values that a result stands for.
pub fn values(result: Value) -> Vec<Value> {
    result.as_object(Kind::Values).map_or_else(|| vec![result], |values| values.iter().collect())
}

/// A result in few words, for the debugger.
pub fn summary(vm: &Vm, result: Value) -> String {
    let show = |value: Value| match vm.dialect.is_plisp.get() {
        // The test of an `if` is Scheme's boolean by the time that it runs.
        true if !value.is_true() => "NIL".to_owned(),
        true => plisp::print(vm, value, plisp::symbol::USER, 200).unwrap_or_default(),
        false => abbreviate(value, 200),
    };
    let shown: Vec<String> = values(result).into_iter().map(show).collect();
    if shown.is_empty() { "no values".to_owned() } else { shown.join(" ") }
}

impl Session {
    /// Prints each value on a line of its own, except for unspecified ones.
    pub fn show(&self, result: &Handle) -> Result<()> {
        let vm = &self.engine.vm;
        for value in values(result.get()).into_iter().filter(|value| *value != Value::UNSPECIFIED) {
            let name = self.keep(value);
            if vm.dialect.is_plisp.get() {
                let limit = if self.is_terminal { MOST_CHARACTERS } else { usize::MAX };
                let text = crate::front::plisp::text(&*self.engine, value, limit)?;
                self.say(&if self.is_terminal { format!("{name} = {text}") } else { text })?;
            } else if self.is_terminal {
                self.say(&lay_out(&name, value, terminal::width()))?;
            } else {
                terminal::fresh_line(vm)?;
                let mut printer = Printer::new(&vm.heap, value, Style::Write)
                    .map_err(|error| vm.escape(error))?;
                let (mut piece, mut is_done) = (Vec::new(), false);
                while !is_done {
                    crate::base::failure::Failure::poll(vm)?;
                    is_done = printer.print_into(&mut piece, 1 << 16);
                    terminal::print(vm, &String::from_utf8_lossy(&std::mem::take(&mut piece)))?;
                }
                terminal::print(vm, "\n")?;
            }
        }
        Ok(())
    }

    /// Binds the next name that the user has not taken, and returns it.
    fn keep(&self, value: Value) -> String {
        let (vm, top) = (&self.engine.vm, self.engine.prompt());
        let count = &self.debugger.results;
        let identifier = |number: usize| Identifier::Symbol(format!("${number}").into());
        let mut number = count.get() + 1;
        while top.own(&identifier(number)).is_some() {
            number += 1;
        }
        count.set(number);
        let global = Global::new(identifier(number).name().clone(), Owner::Prompt);
        global.set_value(vm, value);
        top.define(&identifier(number), Binding::Global(global));
        if let Some(old) = number.checked_sub(KEPT).map(identifier)
            && matches!(top.own(&old), Some(Binding::Global(global)) if global.definition.borrow().is_none())
        {
            top.undefine(&old);
        }
        format!("${number}")
    }
}

fn lay_out(name: &str, value: Value, width: usize) -> String {
    let (mut text, margin) = (abbreviate(value, MOST_CHARACTERS), name.len() + " = ".len());
    let mut is_cut = text != abbreviate(value, 2 * MOST_CHARACTERS);
    // The start of a number in a list would pass for another number.
    if let Some(last) = tokens(&text).last().filter(|last| is_cut && last.class == Class::Atom)
        && (1..40).contains(&last.range.len())
    {
        text.replace_range(last.range, "...");
    }
    is_cut |= text.starts_with("#<number of");
    let text = match margin + text.width() <= width {
        true => text,
        false => pretty(&tree(&text), width.saturating_sub(margin)),
    };
    let mut lines: Vec<&str> = text.lines().collect();
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 1.., [" ..."]);
        is_cut = true;
    }
    let note =
        if is_cut { format!("\n; cut short: (write {name}) prints it all") } else { String::new() };
    format!("{name} = {}{note}", lines.join(&format!("\n{:margin$}", "")))
}

/// The lists and vectors in a printed value, which may have been cut anywhere. All else, records
/// included, counts as an atom.
fn tree(text: &str) -> Tree {
    fn close(open: &mut Vec<(&str, Vec<Tree>)>) {
        let Some((opener, items)) = open.pop() else { return };
        let list = match opener {
            "(" => Tree::list(items),
            "#(" => Tree::vector(items),
            _ => Tree::symbol(format!("{opener}{})", flat(&items))),
        };
        open.last_mut().into_iter().zip([list]).for_each(|((_, outer), list)| outer.push(list));
    }
    fn flat(items: &[Tree]) -> String {
        items.iter().map(|item| pretty(item, usize::MAX / 8)).collect::<Vec<_>>().join(" ")
    }

    let (mut open, mut tokens) = (vec![("", Vec::new())], tokens(text));
    while let Some(token) = tokens.next() {
        let mut range = token.range;
        match token.class {
            Class::Open => open.push((&text[range], Vec::new())),
            Class::Close if open.len() > 1 => close(&mut open),
            _ => {
                let unclosed = |word: &str| match word.starts_with('"') {
                    true => 0,
                    false => {
                        isize::from(word.starts_with("#<"))
                            - (word.len() - word.trim_end_matches('>').len()) as isize
                    }
                };
                let mut depth = unclosed(&text[range.clone()]);
                while depth > 0
                    && let Some(next) = tokens.next()
                {
                    range.end = next.range.end;
                    depth += unclosed(&text[next.range]);
                }
                open.last_mut()
                    .into_iter()
                    .for_each(|(_, items)| items.push(Tree::symbol(&text[range.clone()])));
            }
        }
    }
    while open.len() > 1 {
        close(&mut open);
    }
    let mut items = open.pop().map(|(_, items)| items).unwrap_or_default();
    if items.len() == 1 { items.remove(0) } else { Tree::symbol(flat(&items)) }
}
