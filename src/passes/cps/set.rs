//! The rules in force: the built-in file, and the user's files laid over it.

use std::ops::Range;
use std::rc::Rc;

use thence_runtime::Vm;
use thence_runtime::primitive::Arity;
use thence_runtime::source::{Source, Sources};

use super::pattern::{Kernel, PATTERNS, Shape};
use super::rule::Rule;
use super::{plain, read};
use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::{Forms, Syntax};
use crate::ir::global::{Global, Owner};

const BUILT_IN: &str = include_str!("rules.scm");

/// Keeps the reading and the running of a rule shallow.
const MOST_NODES: usize = 2000;

#[derive(Clone, Default)]
pub struct Rules {
    /// In order, without those that a later one has replaced.
    definitions: Vec<Definition>,
    kernel: [Option<Rc<Rule>>; PATTERNS.len()],
    added: Vec<Rc<Rule>>,
    /// None if these are the built-in rules.
    built_in: Option<Rc<Rules>>,
}

#[derive(Clone)]
struct Definition {
    defined: Defined,
    source: Rc<Source>,
    /// With the comments above it.
    range: Range<usize>,
}

#[derive(Clone)]
enum Defined {
    Rule(Rc<Rule>),
    Global(Global),
}

impl Defined {
    fn replaces(&self, other: &Defined) -> bool {
        match (self, other) {
            (Defined::Rule(new), Defined::Rule(old)) => new.shape.covers(&old.shape),
            (Defined::Global(new), Defined::Global(old)) => new.name == old.name,
            _ => false,
        }
    }
}

impl Rules {
    pub fn built_in(vm: &Vm) -> Result<Rules> {
        // No message shows a place in this file, so it is not among the program's sources.
        let source = Sources::default().add("rules.scm", None, BUILT_IN.to_owned(), 1);
        let mut offset = 0;
        Rules::default().define_all(vm, &source, || Ok(plain::next(&source, &mut offset)))
    }

    /// These rules, and over them those of a file.
    pub fn with(self: &Rc<Rules>, vm: &Vm, source: &Rc<Source>) -> Result<Rules> {
        let rules = Rules { built_in: Some(self.base()), ..Rules::clone(self) };
        let mut forms = Forms::within(source, 0..source.text.len(), false);
        rules.define_all(vm, source, || forms.next(vm))
    }

    fn define_all(
        mut self,
        vm: &Vm,
        source: &Rc<Source>,
        mut next: impl FnMut() -> Result<Option<Syntax>>,
    ) -> Result<Rules> {
        let mut start = 0;
        while let Some(form) = next()? {
            let (defined, end) = (self.definition(vm, &form, source)?, source.range(form.span).end);
            self.definitions.retain(|old| !defined.replaces(&old.defined));
            if let Defined::Rule(rule) = &defined {
                self.enter(rule);
            }
            self.definitions.push(Definition {
                defined,
                source: source.clone(),
                range: start..end,
            });
            start = end;
        }
        Ok(self)
    }

    fn definition(&self, vm: &Vm, form: &Syntax, source: &Rc<Source>) -> Result<Defined> {
        let error = |message: String| Err(syntax_error(form.span, message).into());
        match form.as_form() {
            _ if !self.are_built_in() && form.size_within(MOST_NODES) > MOST_NODES => {
                error(format!("a definition among rules may have {MOST_NODES} nodes, found more"))
            }
            Some(("define-rule", [pattern, body])) => {
                let rule =
                    read::rule(vm, &self.globals(), source.clone(), form.span, [pattern, body])?;
                Ok(Defined::Rule(Rc::new(rule)))
            }
            Some(("define", [name, value]))
                if let Some((name, value)) = name.name().zip(read::constant(vm, value)) =>
            {
                let global = Global::new(name.into(), Owner::Library);
                global.set_value(vm, value.get());
                Ok(Defined::Global(global))
            }
            _ => error(format!(
                "expected (define-rule pattern body) or (define name constant), found {}",
                form.describe(vm)
            )),
        }
    }

    fn enter(&mut self, rule: &Rc<Rule>) {
        for (kernel, _) in PATTERNS {
            if rule.shape.covers(&Shape::Kernel(kernel)) {
                self.kernel[kernel as usize] = Some(rule.clone());
            }
        }
        if let Shape::Added(..) = rule.shape {
            self.added.retain(|old| !rule.shape.covers(&old.shape));
            self.added.push(rule.clone());
        }
    }

    fn globals(&self) -> Vec<Global> {
        let global = |definition: &Definition| match &definition.defined {
            Defined::Global(global) => Some(global.clone()),
            Defined::Rule(_) => None,
        };
        self.definitions.iter().filter_map(global).collect()
    }

    pub fn are_built_in(&self) -> bool {
        self.built_in.is_none()
    }

    /// The built-in rules.
    pub fn base(self: &Rc<Rules>) -> Rc<Rules> {
        self.built_in.as_ref().unwrap_or(self).clone()
    }

    pub(super) fn of_kernel(&self, kernel: Kernel, is_plumbing: bool) -> &Rule {
        let rules = self.built_in.as_deref().filter(|_| is_plumbing).unwrap_or(self);
        rules.kernel[kernel as usize].as_deref().expect("the built-in file has every rule")
    }

    /// The rule for a construct that a file has added, and how many operands that takes.
    pub fn of_construct(&self, name: &str) -> Option<(&Rule, Arity)> {
        self.added.iter().find_map(|rule| match &rule.shape {
            Shape::Added(own, arity) if **own == *name => Some((&**rule, *arity)),
            _ => None,
        })
    }

    /// A file that would give these rules.
    pub fn text(&self) -> String {
        let texts = self.definitions.iter().map(|it| it.source.text[it.range.clone()].trim());
        texts.collect::<Vec<_>>().join("\n\n") + "\n"
    }
}
