//! The names in a rule: their scope, their sorts, and where each may be used.

use thence_runtime::diagnostic::Diagnostic;

use super::{EACH, Reader, is_dots, unquoted};
use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::Syntax;
use crate::passes::cps::pattern::Sort;
use crate::passes::cps::rule::Slot;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub slot: Slot,
    pub sort: Sort,
    /// A template binds it, so a template can name it with no comma.
    pub is_built: bool,
    pub depth: usize,
    pub needs: Option<Slot>,
}

fn describe(sort: Sort) -> &'static str {
    match sort {
        Sort::Expression => "an expression",
        Sort::Expressions => "a list of expressions",
        Sort::Value => "a value",
        Sort::Values => "a list of values",
        Sort::Variables => "a list of variables",
        Sort::Procedures => "the procedures of a `letrec`",
        Sort::Global => "a global",
        Sort::Primitive => "a primitive",
        Sort::Static => "a static continuation",
        Sort::Dynamic(_) => "a dynamic continuation",
    }
}

impl Reader<'_> {
    pub(super) fn expected(&self, what: &str, found: &Syntax) -> Diagnostic {
        let error = |it: &str| syntax_error(found.span, format!("expected {what}, found {it}"));
        let Some((name, entry)) = found.name().and_then(|name| Some((name, self.find(name)?)))
        else {
            return error(&found.describe(self.vm));
        };
        let error = error(&format!("`{name}`, which is {}", describe(entry.sort)));
        match entry.sort {
            Sort::Expression => {
                error.hint(format!("((cps {name}) (lambda (v) ...)) gives its value"))
            }
            Sort::Static => error.hint(format!("(mc->exp {name}) makes code of it")),
            Sort::Dynamic(1) => error.hint(format!("(id->mc {name}) makes a static one of it")),
            Sort::Values | Sort::Variables => {
                error.hint(format!(",{name} ... puts it in a template"))
            }
            _ => error,
        }
    }

    pub(super) fn only<'s>(&self, parameters: &'s Syntax) -> Result<&'s Syntax> {
        match parameters.as_list() {
            Some([only]) => Ok(only),
            _ => Err(self.expected("a list of one parameter", parameters).into()),
        }
    }

    pub(super) fn declare(&mut self, name: &Syntax, sort: Sort, is_built: bool) -> Result<Slot> {
        let identifier = name.as_identifier().filter(|_| !is_dots(name));
        let name = identifier.ok_or_else(|| self.expected("a name", name))?.name();
        let slot = self.names.len();
        self.names.push(name.clone());
        self.scope.push(Entry { slot, sort, is_built, depth: self.depth, needs: None });
        Ok(slot)
    }

    pub(super) fn find(&self, name: &str) -> Option<Entry> {
        self.scope.iter().rfind(|entry| *self.names[entry.slot] == *name).copied()
    }

    pub(super) fn sort(&self, syntax: &Syntax) -> Option<Sort> {
        Some(self.find(syntax.name()?)?.sort)
    }

    /// A use of a name, which must be of that sort.
    pub(super) fn name(&mut self, syntax: &Syntax, sort: Sort) -> Result<Slot> {
        let entry = syntax.name().and_then(|name| self.find(name)).filter(|it| it.sort == sort);
        let entry = entry.ok_or_else(|| self.expected(describe(sort), syntax))?;
        let refuse = |why: String| {
            Err(syntax_error(syntax.span, format!("`{}` {why}", self.names[entry.slot])).into())
        };
        if matches!(sort, Sort::Static | Sort::Dynamic(_)) && entry.depth != self.depth {
            return refuse("is a continuation from outside this procedure".to_owned());
        }
        match entry.needs.filter(|needed| !self.bound.contains(needed)) {
            Some(EACH) => return refuse("belongs to each procedure of the `letrec`".to_owned()),
            Some(slot) => {
                return refuse(format!("is used where `{}` is not bound", self.names[slot]));
            }
            None => {}
        }
        if matches!(sort, Sort::Expression | Sort::Expressions | Sort::Static) {
            if self.used.contains(&entry.slot) {
                self.repeats = Some(syntax.span);
            }
            self.used.push(entry.slot);
        }
        Ok(entry.slot)
    }

    /// `,xs` or `,fs`, whose variables are bound until the scope ends.
    pub(super) fn binder(&mut self, syntax: &Syntax, sort: Sort) -> Result<Slot> {
        let name = unquoted(syntax).ok_or_else(|| self.expected("a hole before `...`", syntax))?;
        let slot = self.name(name, sort)?;
        if self.bound.contains(&slot) {
            let message = format!("`{}` is bound twice", self.names[slot]);
            return Err(syntax_error(name.span, message).into());
        }
        self.bound.push(slot);
        Ok(slot)
    }

    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (scope, bound, depth) = (self.scope.len(), self.bound.len(), self.depth);
        let result = read(self)?;
        self.scope.truncate(scope);
        self.bound.truncate(bound);
        self.depth = depth;
        Ok(result)
    }
}
