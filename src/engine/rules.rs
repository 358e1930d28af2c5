//! Which rules of CPS conversion are in force, and for what code.

use std::path::Path;
use std::rc::Rc;

use thence_runtime::source::Span;

use super::Engine;
use crate::base::failure::Result;
use crate::front::syntax::read_file;
use crate::passes::cps::Rules;

impl Engine {
    /// The rules for the user's code. They are read when they are first needed.
    pub fn rules(&self) -> Result<Rc<Rules>> {
        if let Some(rules) = &*self.rules.borrow() {
            return Ok(rules.clone());
        }
        let mut rules = Rc::new(self.stats.time("cps rules", || Rules::built_in(&self.vm))?);
        for path in &self.options.cps_rules {
            rules = self.with_file(&rules, path, Span::NONE)?;
        }
        self.rules.replace(Some(rules.clone()));
        Ok(rules)
    }

    fn with_file(&self, rules: &Rc<Rules>, path: &Path, named_at: Span) -> Result<Rc<Rules>> {
        Ok(Rc::new(rules.with(&self.vm, &read_file(&self.vm, path, named_at)?)?))
    }
}
