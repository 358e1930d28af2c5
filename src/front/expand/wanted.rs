//! A built-in definition is declared when its name is first sought, but expanded only once some
//! code refers to it. So a program pays only for the part of the library that it uses.

use std::rc::Rc;

use thence_runtime::source::Span;

use super::definitions::{Sequence, Target};
use super::scope::Scope;
use super::{Context, TopLevel};
use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::Syntax;
use crate::ir::global::{Global, Knowledge, KnownProcedure, Owner, Stable};

impl Context<'_> {
    /// Declares what one form of a built-in library defines, and leaves the values for `want`.
    pub(super) fn declare_builtin(&mut self, form: &Syntax, top: &Rc<TopLevel>) -> Result<()> {
        let mut sequence = Sequence::new(Scope::of(top));
        self.nested(1, Span::NONE, |this| this.scan(std::slice::from_ref(form), &mut sequence))?;
        for (target, deferred) in sequence.waiting {
            let Some(Target::Global(global)) = target else {
                return Err(syntax_error(
                    Span::NONE,
                    "a built-in library may hold only definitions",
                )
                .into());
            };
            if self.expander.saved_builtins.replace(top, &global) {
                continue;
            }
            global.by_need.set(top.is_by_need());
            self.expander
                .unexpanded
                .borrow_mut()
                .insert(global, (deferred, sequence.scope.clone()));
        }
        Ok(())
    }

    /// Notes that code refers to a global, so that it gets expanded if it is a built-in.
    pub fn want(&self, global: &Global) {
        if global.owner == Owner::Builtin
            && let Some((deferred, scope)) = self.expander.unexpanded.borrow_mut().remove(global)
        {
            self.expander.wanted.borrow_mut().push((global.clone(), deferred, scope));
        }
    }

    pub fn expand_wanted(&mut self) -> Result<()> {
        // A context of its own, so that no limit which the user's code has neared can stop it.
        let mut context = Context::new(self.evaluator);
        while let Some((global, deferred, scope)) = { self.expander.wanted.borrow_mut().pop() } {
            let mut value = context.value(deferred, Some(&global.name), &scope)?;
            if global.by_need.get() {
                value = context.by_need(&value, &scope.top)?;
            }
            let value = Rc::new(value);
            let knowledge = KnownProcedure::of(&value)
                .map(Knowledge::Procedure)
                .or_else(|| Stable::of(&value).map(Knowledge::Same));
            global.knowledge.replace(knowledge.unwrap_or_default());
            global.definition.replace(Some(value.clone()));
            global.pending.replace(Some(value));
        }
        Ok(())
    }
}
