//! Running a file as a program.

use std::rc::Rc;

use thence_runtime::source::Source;

use super::{Engine, Purpose};
use crate::base::failure::Result;
use crate::front::dialect;
use crate::front::expand::{Expansion, TopLevel};
use crate::front::syntax::{Syntax, read_all};

impl Engine {
    pub fn read(&self, source: &Source) -> Result<Vec<Syntax>> {
        self.stats.time("read", || read_all(&self.vm, source, false))
    }

    /// Expands a script whole, and runs none of it.
    pub fn expand_script(&self, forms: &[Syntax]) -> Result<(Expansion, Rc<TopLevel>)> {
        let dialect =
            forms.first().map_or(dialect::SCHEME, |form| dialect::of_form(&self.vm, form));
        self.stats.time("expand", || dialect.expand_script(self, forms))
    }

    pub fn run_script(&self, source: &Source) -> Result<()> {
        let forms = self.read(source)?;
        let Some((expansion, top)) = self.expand_if_closed(source, &forms)? else {
            self.prompt_imports.replace(dialect::script_imports(&forms));
            return self.run_each(&self.unrun(forms), |form| self.eval(form, Purpose::Form));
        };
        drop(forms);
        self.script.replace(Some(top));
        self.instantiate(&expansion.imports)?;
        let main = self.thunk(&expansion.expr.keep_frame(), Purpose::Program)?;
        Ok(self.vm.call(&main, &[]).map(drop)?)
    }
}
