//! Closes the log of what the source's variables became, in the terms of lifted code.

use thence_runtime::code::origins::*;

use super::{Key, UnitLifter};
use crate::ir::cps::{ConstantId, FunId};

impl UnitLifter<'_> {
    /// It comes last, so the constants that only a debugger reads are at the end of the table.
    pub(super) fn origins(&mut self) -> Origins {
        let program = &self.closed.cps;
        if self.sites.iter().all(|site| site.span.is_none()) {
            return Origins::default();
        }
        let layouts = std::mem::take(&mut self.layouts);
        let mut origins = Origins { layouts, ..program.origins.clone() };
        for (var, holder) in origins.became.iter_mut().enumerate() {
            holder.iter_mut().for_each(|it| self.relocate(it, program.names[var].is_some()));
        }
        for scope in &mut origins.scopes {
            if let Addition::Variable(Variable { holder, .. }) | Addition::Content(_, holder) =
                &mut scope.adds
            {
                self.relocate(holder, true);
            }
        }
        for (id, function) in (0..).map(FunId).zip(&program.functions).skip(1) {
            let own = Origin(function.var.0);
            let key = Key::Closure(self.ids[id]);
            let entry = self.closed.static_function(function.var).and(self.indices.get(&key));
            let unmade = Holder::Closure(function.scope);
            origins.replace(own, entry.map_or(unmade, |index| Holder::Constant(*index)));
            let link = origins.lambda(function.scope).map_or(ScopeId::TOP, |(link, _)| link);
            // The original comes before its copies.
            if let Some(Addition::Lambda(Lambda { closure: first @ Holder::Lost, .. })) =
                origins.addition_mut(link)
            {
                *first = Holder::Var(own);
            }
        }
        origins
    }

    /// A constant that no code reads any more is kept only for a variable of the source.
    fn relocate(&mut self, holder: &mut Holder, is_named: bool) {
        let Holder::Constant(id) = *holder else { return };
        let constant = &self.closed.cps.constants[ConstantId(id)];
        if is_named {
            self.object(constant);
        }
        let index = self.indices.get(&Key::Object(constant.get()));
        *holder = index.map_or(Holder::Lost, |index| Holder::Constant(*index));
    }
}
