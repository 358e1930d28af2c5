//! What is dynamic: the inside of a backquote.

use thence_runtime::Primitive;
use thence_runtime::primitive::flag;
use thence_runtime::source::Span;

use super::{EACH, Entry, Reader, constant, is_dots, unquoted};
use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::Syntax;
use crate::passes::cps::pattern::Sort;
use crate::passes::cps::rule::*;

impl Reader<'_> {
    pub(super) fn term(&mut self, syntax: &Syntax) -> Result<Term> {
        let malformed = |this: &Self, what| Err(this.expected(what, syntax).into());
        let Some([head, operands @ ..]) = syntax.as_list() else {
            return malformed(self, "a call, a jump, `if`, `let`, `letrec` or `begin`");
        };
        Ok(match (head.name().unwrap_or_default(), operands) {
            ("unquote", [inside]) => self.static_term(inside)?,
            ("if", [test, yes, no]) => {
                Term::If(self.value(test)?, Box::new([self.block(&[], yes)?, self.block(&[], no)?]))
            }
            ("begin", [effects @ .., last]) => {
                let effects: Vec<_> =
                    effects.iter().map(|it| self.value(it)).collect::<Result<_>>()?;
                let ignored = self.names.len();
                self.names.push("".into());
                let before = |rest, effect| Term::Let(ignored, effect, Box::new(rest));
                effects.into_iter().rfold(self.term(last)?, before)
            }
            ("let", [bindings, body]) => self.scoped(|this| this.let_(bindings, body))?,
            ("letrec", [bindings, body]) => self.scoped(|this| this.letrec(bindings, body))?,
            ("if", _) => return malformed(self, "(if value term term)"),
            ("let" | "letrec", _) => return malformed(self, "a list of bindings and one body"),
            _ if let Some(Sort::Dynamic(_)) = self.sort(head) => {
                let values = operands.iter().map(|it| self.value(it)).collect::<Result<_>>()?;
                Term::Pass(Rest::Named(self.dynamic(head, operands.len())?), values)
            }
            (_, [cont, operands @ ..]) => {
                Term::Call(self.value(head)?, self.cont(cont, 1)?, self.operands(operands)?)
            }
            (_, []) => return malformed(self, "a call, with its continuation first"),
        })
    }

    fn binding<'s>(&self, syntax: &'s Syntax) -> Result<&'s [Syntax; 2]> {
        let pair = syntax.as_list().and_then(|items| items.try_into().ok());
        pair.ok_or_else(|| self.expected("a binding: (name value)", syntax).into())
    }

    fn let_(&mut self, bindings: &Syntax, body: &Syntax) -> Result<Term> {
        Ok(match bindings.as_list() {
            Some([binding, dots]) if is_dots(dots) => {
                let [variables, values] = self.binding(binding)?;
                let values = self.spliced(values)?;
                Term::LetAll(
                    self.binder(variables, Sort::Variables)?,
                    values,
                    self.term(body)?.into(),
                )
            }
            Some([binding]) => {
                let [name, value] = self.binding(binding)?;
                if let Some(count) = self.cont_arity(value) {
                    let rest = self.cont(value, count)?;
                    let slot = self.declare(name, Sort::Dynamic(count), true)?;
                    let (bindings, body) = (vec![(slot, rest)], self.term(body)?.into());
                    return Ok(Term::LetCont { bindings, body, is_recursive: false });
                }
                let value = self.value(value)?;
                Term::Let(self.declare(name, Sort::Value, true)?, value, self.term(body)?.into())
            }
            _ => return Err(self.expected("a list of one binding", bindings).into()),
        })
    }

    fn letrec(&mut self, bindings: &Syntax, body: &Syntax) -> Result<Term> {
        let all =
            bindings.as_list().ok_or_else(|| self.expected("a list of bindings", bindings))?;
        if let [binding, dots] = all
            && is_dots(dots)
        {
            let [names, procedure] = self.binding(binding)?;
            let slot = self.binder(names, Sort::Procedures)?;
            let procedure = self.scoped(|this| {
                this.bound.push(EACH);
                this.procedure(procedure)
            })?;
            return Ok(Term::Fix(slot, procedure, self.term(body)?.into()));
        }
        let mut declared = Vec::new();
        for binding in all {
            let [name, cont] = self.binding(binding)?;
            let count = self.cont_arity(cont).filter(|_| cont.name().is_none());
            let count = count.ok_or_else(|| self.expected("(cont (name ...) term)", cont))?;
            declared.push((self.declare(name, Sort::Dynamic(count), true)?, cont, count));
        }
        let read = |(slot, cont, count)| Ok((slot, self.cont(cont, count)?));
        let bindings = declared.into_iter().map(read).collect::<Result<_>>()?;
        Ok(Term::LetCont { bindings, body: self.term(body)?.into(), is_recursive: true })
    }

    /// How many values it takes, if it is a continuation.
    fn cont_arity(&self, syntax: &Syntax) -> Option<usize> {
        match (syntax.as_form(), self.sort(syntax)) {
            (Some(("cont", [parameters, ..])), _) => Some(parameters.as_list()?.len()),
            (Some(("unquote", [inside])), _) => (inside.as_form()?.0 == "mc->exp").then_some(1),
            (_, Some(Sort::Dynamic(count))) => Some(count),
            _ => None,
        }
    }

    fn cont(&mut self, syntax: &Syntax, count: usize) -> Result<Rest> {
        let inside = unquoted(syntax);
        match (syntax.as_form(), inside.and_then(Syntax::as_form)) {
            (Some(("cont", [parameters, body])), _) if let Some(names) = parameters.as_list() => {
                check_count(syntax, names.len(), count)?;
                Ok(Rest::Lambda(self.block(names, body)?))
            }
            (_, Some(("mc->exp", [mc]))) => self.mc(mc),
            _ => Ok(Rest::Named(self.dynamic(inside.unwrap_or(syntax), count)?)),
        }
    }

    /// The name of a continuation that is given `count` values.
    pub(super) fn dynamic(&mut self, name: &Syntax, count: usize) -> Result<Slot> {
        if let Some(Sort::Dynamic(taken)) = self.sort(name) {
            check_count(name, taken, count)?;
        }
        self.name(name, Sort::Dynamic(count))
    }

    fn block(&mut self, names: &[Syntax], body: &Syntax) -> Result<Lambda> {
        self.scoped(|this| {
            let first = this.names.len();
            names.iter().try_for_each(|name| this.declare(name, Sort::Value, true).map(drop))?;
            Ok(Lambda { parameters: first..first + names.len(), body: this.term(body)?.into() })
        })
    }

    fn procedure(&mut self, syntax: &Syntax) -> Result<Procedure> {
        let parts = match syntax.as_form() {
            Some(("lambda", [parameters, body])) => parameters.as_list().zip(Some(body)),
            _ => None,
        };
        let Some(([k, names @ ..], body)) = parts else {
            return Err(self.expected("(lambda (k parameter ...) term)", syntax).into());
        };
        self.scoped(|this| {
            this.depth += 1;
            let (names, inherited) = match names {
                [own @ .., hole, dots] if is_dots(dots) => {
                    (own, Some(this.binder(hole, Sort::Variables)?))
                }
                _ => (names, None),
            };
            let first = this.declare(k, Sort::Dynamic(1), true)?;
            let Lambda { parameters, body } = this.block(names, body)?;
            Ok(Procedure { lambda: Lambda { parameters: first..parameters.end, body }, inherited })
        })
    }

    pub(super) fn value(&mut self, syntax: &Syntax) -> Result<Value> {
        if let Some(constant) = constant(self.vm, syntax) {
            return Ok(Value::Constant(constant));
        }
        if let Some(name) = syntax.name() {
            return self.reference(name, syntax);
        }
        let Some([head, operands @ ..]) = syntax.as_list() else {
            return Err(self.expected("a value", syntax).into());
        };
        Ok(match (head.name().unwrap_or_default(), operands) {
            ("unquote", [inside]) => self.atom(inside)?,
            ("lambda", _) => Value::Procedure(self.procedure(syntax)?),
            ("define", [name, value]) => {
                Value::Define(self.global(name)?, self.value(value)?.into())
            }
            ("set!", [name, value]) => Value::Set(self.global(name)?, self.value(value)?.into()),
            ("unquote-splicing", _) => {
                return Err(self.expected("a value", syntax).hint("write ,list ...").into());
            }
            ("if" | "let" | "letrec" | "begin" | "cont" | "define" | "set!" | "quasiquote", _) => {
                return Err(self.expected("a value", syntax).into());
            }
            _ => {
                let (primitive, operands) = (self.value(head)?, self.operands(operands)?);
                let is_statement = match primitive {
                    Value::Primitive(primitive) => !primitive.is(flag::control),
                    _ => unquoted(head).and_then(|hole| self.sort(hole)) == Some(Sort::Primitive),
                };
                if !is_statement {
                    let error = self.expected("a primitive that returns at once", head);
                    return Err(error.hint("any other call ends its term: (f k v ...)").into());
                }
                if let Value::Primitive(primitive) = primitive
                    && operands.iter().all(|operand| matches!(operand, Operand::One(_)))
                {
                    check_operands(primitive, operands.len(), syntax.span, None)?;
                }
                Value::Call(primitive.into(), operands, syntax.span)
            }
        })
    }

    /// A name in a template: one that it binds, a global of the rules, or a primitive.
    fn reference(&mut self, name: &str, syntax: &Syntax) -> Result<Value> {
        let error = |message| syntax_error(syntax.span, message);
        match self.find(name) {
            Some(Entry { is_built: true, .. }) => Ok(Value::Named(self.name(syntax, Sort::Value)?)),
            Some(_) => Err(error(format!("`{name}` is static, and this is a template"))
                .hint("a comma makes a hole for what is static")
                .into()),
            None if self.globals.iter().any(|global| *global.name == *name) => {
                Ok(Value::Read(self.global(syntax)?))
            }
            None => match Primitive::find(name).filter(|_| !name.starts_with('%')) {
                Some(primitive) => Ok(Value::Primitive(primitive)),
                None => Err(error(format!("`{name}` is unbound in this template"))
                    .note("a template can name primitives, and what a file of rules defines")
                    .into()),
            },
        }
    }

    fn global(&mut self, syntax: &Syntax) -> Result<Variable> {
        if let Some(hole) = unquoted(syntax) {
            return Ok(Variable::Hole(self.name(hole, Sort::Global)?));
        }
        let own = self.globals.iter().rfind(|global| Some(&*global.name) == syntax.name());
        let own = own.filter(|_| self.sort(syntax).is_none()).cloned().map(Variable::Own);
        own.ok_or_else(|| self.expected(",g or a global that the rules define", syntax).into())
    }

    fn operands(&mut self, mut rest: &[Syntax]) -> Result<Vec<Operand>> {
        let mut operands = Vec::new();
        while let [first, others @ ..] = rest {
            let is_list = others.first().is_some_and(is_dots);
            operands.push(match is_list {
                true => Operand::All(self.spliced(first)?),
                false => Operand::One(self.value(first)?),
            });
            rest = &others[usize::from(is_list)..];
        }
        Ok(operands)
    }

    fn spliced(&mut self, syntax: &Syntax) -> Result<List> {
        let list = unquoted(syntax).ok_or_else(|| self.expected("a hole before `...`", syntax))?;
        self.list(list, Sort::Values)
    }
}

fn check_count(cont: &Syntax, taken: usize, given: usize) -> Result<()> {
    if taken == given {
        return Ok(());
    }
    let plural = if taken == 1 { "" } else { "s" };
    let message = format!("this continuation takes {taken} value{plural}, and is given {given}");
    Err(syntax_error(cont.span, message).into())
}

/// `used_at` is the code that is being converted, if the count was not known before.
pub fn check_operands(
    primitive: &Primitive,
    count: usize,
    span: Span,
    used_at: Option<Span>,
) -> Result<()> {
    let (name, arity) = (primitive.name, primitive.arity());
    if arity.admits(count) {
        return Ok(());
    }
    let mut error = syntax_error(span, format!("{name}: expected {arity}, found {count}"));
    error.related.extend(used_at.map(|span| (span, "in converting this".to_owned())));
    Err(error.into())
}
