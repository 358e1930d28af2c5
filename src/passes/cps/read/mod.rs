//! Reads a rule, and checks it. There is a function for each line of this grammar.
//!
//! ```text
//! static  ::= ((cps e) mc) | ((cps* list) (lambda (vs) static)) | (mc atom) | `term
//! mc      ::= m | (lambda (v) static) | (id->mc k)
//! atom    ::= name | constant | `value
//! list    ::= name | (reverse list)
//!
//! term    ::= (k value*) | (value cont operand*) | (if value term term) | (begin value* term)
//!           | (let ((x value)) term) | (let ((k cont)) term) | (let ((,xs ,list) ...) term)
//!           | (letrec ((k cont)*) term) | (letrec ((,fs procedure) ...) term) | ,static
//! cont    ::= k | (cont (x*) term) | ,(mc->exp mc)
//! value   ::= name | constant | procedure | (primitive operand*)
//!           | (define global value) | (set! global value) | ,atom
//! operand ::= value | ,list ...
//! procedure ::= (lambda (k x*) term) | (lambda (k x* ,xs ...) term)
//! ```
//!
//! Nothing static can call itself, so a rule ends. Its output is well formed because names have
//! sorts, no continuation crosses into a procedure, and a body stays under its variables.

mod names;
mod template;

use std::rc::Rc;

use names::Entry;
pub use template::check_operands;
use thence_runtime::source::{Source, Span};
use thence_runtime::{Handle, Vm};

use super::pattern::{Kernel, Shape, Sort};
use super::rule::*;
use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::{Datum, Syntax};
use crate::ir::Name;
use crate::ir::global::Global;

/// `globals` are those that the files of rules have defined.
pub fn rule(
    vm: &Vm,
    globals: &[Global],
    source: Rc<Source>,
    whole: Span,
    [pattern, body]: [&Syntax; 2],
) -> Result<Rule> {
    let (shape, holes) = Shape::of(pattern)?;
    let (names, scope, bound, used) = Default::default();
    let mut reader = Reader { vm, globals, names, scope, bound, used, depth: 0, repeats: None };
    let Some(("lambda", [parameters, body])) = body.as_form() else {
        return Err(reader.expected("(lambda (m) body)", body).into());
    };
    reader.names.push("".into());
    reader.declare(reader.only(parameters)?, Sort::Static, false)?;
    for (hole, sort) in &holes {
        if hole.name().is_some_and(|name| reader.find(name).is_some()) {
            return Err(syntax_error(hole.span, "expected a new name for this hole").into());
        }
        reader.declare(hole, *sort, false)?;
    }
    // By hole: the hole whose variables must have been bound around a use of it.
    let needs: &[Option<Slot>] = match shape {
        Shape::Kernel(Kernel::Lambda) => &[None, Some(FIRST_HOLE)],
        Shape::Kernel(Kernel::Let) => &[None, None, Some(FIRST_HOLE)],
        Shape::Kernel(Kernel::Letrec) => {
            &[None, Some(EACH), Some(FIRST_HOLE + 1), Some(FIRST_HOLE)]
        }
        _ => &[],
    };
    reader.scope[1..].iter_mut().zip(needs).for_each(|(entry, needs)| entry.needs = *needs);
    let body = reader.static_term(body)?;
    let Reader { names, repeats, .. } = reader;
    let (span, holes) = (pattern.span, holes.len());
    Ok(Rule { shape, source, span, whole, holes, names, body, repeats })
}

/// A self-evaluating or quoted datum.
pub fn constant(vm: &Vm, syntax: &Syntax) -> Option<Handle> {
    let datum = match (&syntax.datum, syntax.as_form()) {
        (Datum::Constant(_) | Datum::Vector(_), _) => syntax,
        (_, Some(("quote", [datum]))) => datum,
        _ => return None,
    };
    Some(vm.heap.handle(datum.to_value(vm)))
}

/// Counts as bound within the procedure that `letrec` makes for each of `fs`.
const EACH: Slot = 0;

struct Reader<'a> {
    vm: &'a Vm,
    globals: &'a [Global],
    names: Vec<Name>,
    scope: Vec<Entry>,
    /// The holes whose variables are bound here.
    bound: Vec<Slot>,
    /// The expressions and static continuations that have been used.
    used: Vec<Slot>,
    /// How many procedures are around this point.
    depth: usize,
    repeats: Option<Span>,
}

fn unquoted(syntax: &Syntax) -> Option<&Syntax> {
    match syntax.as_form()? {
        ("unquote", [inside]) => Some(inside),
        _ => None,
    }
}

fn is_dots(syntax: &Syntax) -> bool {
    syntax.name() == Some("...")
}

/// What is static.
impl Reader<'_> {
    fn static_term(&mut self, syntax: &Syntax) -> Result<Term> {
        let Some([operator, operand]) = syntax.as_list() else {
            let error = self.expected("((cps e) m), (m v) or a backquoted template", syntax);
            return Err(error.into());
        };
        Ok(match (operator.name(), operator.as_form()) {
            (Some("quasiquote"), _) => self.term(operand)?,
            (_, Some(("cps", [expr]))) => {
                Term::Convert(self.name(expr, Sort::Expression)?, self.mc(operand)?)
            }
            (_, Some(("cps*", [list]))) => {
                let list = self.list(list, Sort::Expressions)?;
                Term::ConvertAll(Box::new((list, self.static_lambda(operand, Sort::Values)?)))
            }
            (Some("cps" | "cps*"), _) => {
                let error =
                    syntax_error(syntax.span, "expected this to be applied to a continuation");
                return Err(error.hint("write ((cps e) m)").into());
            }
            _ => Term::Pass(self.mc(operator)?, vec![self.atom(operand)?]),
        })
    }

    fn mc(&mut self, syntax: &Syntax) -> Result<Rest> {
        Ok(match syntax.as_form() {
            Some(("lambda", _)) => Rest::Lambda(self.static_lambda(syntax, Sort::Value)?),
            Some(("id->mc", [k])) => Rest::Named(self.dynamic(k, 1)?),
            _ => Rest::Named(self.name(syntax, Sort::Static)?),
        })
    }

    fn static_lambda(&mut self, syntax: &Syntax, sort: Sort) -> Result<Lambda> {
        let Some(("lambda", [parameters, body])) = syntax.as_form() else {
            return Err(self.expected("(lambda (name) body)", syntax).into());
        };
        self.scoped(|this| {
            let slot = this.declare(this.only(parameters)?, sort, false)?;
            Ok(Lambda { parameters: slot..slot + 1, body: this.static_term(body)?.into() })
        })
    }

    fn atom(&mut self, syntax: &Syntax) -> Result<Value> {
        if let Some(constant) = constant(self.vm, syntax) {
            return Ok(Value::Constant(constant));
        }
        Ok(match (syntax.as_form(), self.sort(syntax)) {
            (Some(("quasiquote", [template])), _) => self.value(template)?,
            (_, Some(Sort::Global)) => {
                Value::Read(Variable::Hole(self.name(syntax, Sort::Global)?))
            }
            (_, Some(Sort::Primitive)) => Value::Named(self.name(syntax, Sort::Primitive)?),
            _ => Value::Named(self.name(syntax, Sort::Value)?),
        })
    }

    fn list(&mut self, syntax: &Syntax, sort: Sort) -> Result<List> {
        match syntax.as_form() {
            Some(("reverse", [list])) => {
                self.list(list, sort).map(|list| List { is_reversed: !list.is_reversed, ..list })
            }
            _ => Ok(List { slot: self.name(syntax, sort)?, is_reversed: false }),
        }
    }
}
