//! The constructs: how a rule's pattern names one, and how it takes one apart.

use std::rc::Rc;
use std::{ptr, slice};

use thence_runtime::Value;
use thence_runtime::primitive::Arity;

use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::Syntax;
use crate::ir::Name;
use crate::ir::cps::Var;
use crate::ir::global::Owner;
use crate::ir::tree::{self, Kind, PLUMBING, Renamed, Step};
use crate::passes::lower;

pub type Expr = tree::Expr<Renamed>;
pub type Lambda = tree::Lambda<Renamed>;

#[derive(Clone, Copy, PartialEq)]
pub enum Kernel {
    Constant,
    Variable,
    Global,
    Define,
    Set,
    If,
    Begin,
    Let,
    Lambda,
    Letrec,
    Call,
    CallGlobal,
    CallPrimitive,
}

/// In the order of `Kernel`. A rule may call the holes what it likes; here the name gives the sort.
pub const PATTERNS: [(Kernel, &str); 13] = [
    (Kernel::Constant, "(constant c)"),
    (Kernel::Variable, "(variable x)"),
    (Kernel::Global, "(global g)"),
    (Kernel::Define, "(define g e)"),
    (Kernel::Set, "(set! g e)"),
    (Kernel::If, "(if test then else)"),
    (Kernel::Begin, "(begin first rest)"),
    (Kernel::Let, "(let ((xs es) ...) body)"),
    (Kernel::Lambda, "(lambda (xs ...) body)"),
    (Kernel::Letrec, "(letrec ((fs (lambda (xs ...) e)) ...) body)"),
    (Kernel::Call, "(call e es ...)"),
    (Kernel::CallGlobal, "(call (global g) es ...)"),
    (Kernel::CallPrimitive, "(call (primitive p) es ...)"),
];

/// What a name in a rule stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Expression,
    Expressions,
    Value,
    Values,
    Variables,
    Procedures,
    Global,
    Primitive,
    Static,
    /// A continuation of this many values.
    Dynamic(usize),
}

/// What a pattern matches.
#[derive(Clone, PartialEq)]
pub enum Shape {
    Kernel(Kernel),
    /// A new construct.
    Added(Name, Arity),
}

impl Shape {
    /// Whether it matches all that the other does, so that its rule leaves that one nothing.
    pub fn covers(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Added(a, _), Shape::Added(b, _)) => a == b,
            (Shape::Kernel(Kernel::Call), Shape::Kernel(other)) => {
                matches!(other, Kernel::Call | Kernel::CallGlobal | Kernel::CallPrimitive)
            }
            _ => self == other,
        }
    }

    /// The shape of a pattern, and its holes.
    pub fn of(pattern: &Syntax) -> Result<(Shape, Vec<(&Syntax, Sort)>)> {
        let wrong = |expected: &str| {
            syntax_error(pattern.span, format!("malformed pattern: expected {expected}"))
        };
        let (head, operands) = pattern.as_form().ok_or_else(|| wrong("(construct hole ...)"))?;
        let forms = PATTERNS.iter().filter(|(_, form)| split_word(&form[1..]).0 == head);
        for (kernel, form) in forms.clone() {
            let mut holes = Vec::new();
            if fit(pattern, form, &mut holes) == Some("") {
                return Ok((Shape::Kernel(*kernel), holes));
            }
        }
        let forms: Vec<&str> = forms.map(|(_, form)| *form).collect();
        if !forms.is_empty() {
            return Err(wrong(&forms.join(" or ")).into());
        }
        let (fixed, list) = match operands {
            [fixed @ .., list, dots] if dots.name() == Some("...") => (fixed, Some(list)),
            _ => (operands, None),
        };
        let arity = Arity { min: fixed.len(), max: list.is_none().then_some(fixed.len()) };
        let holes = fixed.iter().map(|hole| (hole, Sort::Expression));
        let holes = holes.chain(list.map(|hole| (hole, Sort::Expressions)));
        Ok((Shape::Added(head.into(), arity), holes.collect()))
    }
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find([' ', ')']).unwrap_or(text.len()))
}

/// Lays a pattern over the start of one of `PATTERNS`, and returns the rest of that.
fn fit<'s, 'f>(
    pattern: &'s Syntax,
    form: &'f str,
    holes: &mut Vec<(&'s Syntax, Sort)>,
) -> Option<&'f str> {
    if let Some(inside) = form.strip_prefix('(') {
        let item = |rest: &'f str, item| fit(item, rest.trim_start(), holes);
        return pattern.as_list()?.iter().try_fold(inside, item)?.strip_prefix(')');
    }
    let ((word, rest), name) = (split_word(form), pattern.name()?);
    let sort = match word {
        "c" | "x" => Sort::Value,
        "g" => Sort::Global,
        "p" => Sort::Primitive,
        "es" => Sort::Expressions,
        "xs" => Sort::Variables,
        "fs" => Sort::Procedures,
        "e" | "test" | "then" | "else" | "first" | "rest" | "body" => Sort::Expression,
        keyword => return (name == keyword).then_some(rest),
    };
    holes.push((pattern, sort));
    Some(rest)
}

/// An expression, or a block from one of its steps on.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub expr: &'a Expr,
    pub step: u32,
}

/// What fills a hole.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Expression(Source<'a>),
    Expressions(&'a [Expr]),
    /// The expression that is, or that assigns, a constant, a variable or a global.
    Leaf(&'a Expr),
    Variables(&'a [Var]),
    Parameters(&'a Lambda),
    Procedures(&'a [(Var, Rc<Lambda>)]),
}

impl<'a> Part<'a> {
    pub fn of(expr: &'a Expr) -> Part<'a> {
        Part::Expression(Source { expr, step: 0 })
    }
}

impl<'a> Source<'a> {
    /// The most exact of the patterns that match it, unless it is an added construct. `hole` gets
    /// its parts, in the order of that pattern.
    #[inline]
    pub fn take_apart(self, mut hole: impl FnMut(Part<'a>)) -> Option<Kernel> {
        let leaf = Part::Leaf(self.expr);
        let mut found = |kernel, parts: &[Part<'a>]| {
            parts.iter().for_each(|part| hole(*part));
            Some(kernel)
        };
        match &self.expr.kind {
            Kind::Constant(_) | Kind::Primitive(_) | Kind::Cell(..) => {
                found(Kernel::Constant, &[leaf])
            }
            Kind::Local(_) => found(Kernel::Variable, &[leaf]),
            Kind::Global(_) => found(Kernel::Global, &[leaf]),
            Kind::Define(_, value) => found(Kernel::Define, &[leaf, Part::of(value)]),
            Kind::SetGlobal(_, value) => found(Kernel::Set, &[leaf, Part::of(value)]),
            Kind::If(parts) => found(Kernel::If, &parts.each_ref().map(Part::of)),
            Kind::Lambda(lambda) => {
                found(Kernel::Lambda, &[Part::Parameters(lambda), Part::of(&lambda.body)])
            }
            Kind::Call(callee, operands) => {
                let (count, operands) = (operands.len(), Part::Expressions(operands));
                let kernel = match &callee.kind {
                    Kind::Lambda(lambda) if !lambda.info.rest && lambda.arity().admits(count) => {
                        let variables = Part::Variables(&lambda.parameters);
                        return found(Kernel::Let, &[variables, operands, Part::of(&lambda.body)]);
                    }
                    Kind::Global(_) => Kernel::CallGlobal,
                    Kind::Primitive(it) if lower::is_statement(it, count) => Kernel::CallPrimitive,
                    _ => Kernel::Call,
                };
                found(kernel, &[Part::of(callee), operands])
            }
            Kind::Block(steps, result) => {
                let rest = match self.step as usize + 1 < steps.len() {
                    true => Part::Expression(Source { step: self.step + 1, ..self }),
                    false => Part::of(result),
                };
                match &steps[self.step as usize] {
                    Step::Do(first) => found(Kernel::Begin, &[Part::of(first), rest]),
                    Step::Let(var, value) => {
                        let (var, value) = (slice::from_ref(var), slice::from_ref(value));
                        found(Kernel::Let, &[Part::Variables(var), Part::Expressions(value), rest])
                    }
                    Step::Fix((), group) => {
                        let [xs, e] = [Part::Parameters(&group[0].1), Part::of(&group[0].1.body)];
                        found(Kernel::Letrec, &[Part::Procedures(group), xs, e, rest])
                    }
                }
            }
            Kind::Construct(..) => None,
            Kind::SetLocal(never, ..) | Kind::Letrec(never, ..) => match *never {},
        }
    }

    /// Whether it is the compiler's own and not the user's, so that only a built-in rule may have
    /// it: native code trusts the operands of the `%` primitives, and what those are bound to.
    /// `within` is the expression around it, if that is plumbing.
    pub fn is_plumbing(self, within: Option<&Expr>) -> bool {
        let is_trusted = |value: &Expr| match private(value) {
            Some("%cell-ref" | "%defined" | "%values-ref" | "%case-lambda" | "%mark") => false,
            name => name.is_some() || value.span == PLUMBING,
        };
        match &self.expr.kind {
            Kind::Block(steps, result) => match &steps[self.step as usize] {
                Step::Let(_, value) => is_trusted(value),
                Step::Do(first) => first.span == PLUMBING && is_trusted(first) || is_copy(result),
                Step::Fix(..) => false,
            },
            _ if self.expr.span == PLUMBING => true,
            Kind::Call(..) => private(self.expr).is_some(),
            Kind::Define(_, value) => is_trusted(value) || is_copy(self.expr),
            Kind::Lambda(_) => {
                self.expr.span.is_none() && within.is_some_and(|it| it.span == PLUMBING)
            }
            Kind::If(_) | Kind::SetGlobal(..) | Kind::Construct(..) => false,
            Kind::Constant(constant) if constant.get() == Value::UNBOUND => true,
            _ => within.is_some_and(|outer| match (&outer.kind, private(outer)) {
                (Kind::Call(_, operands), Some("%cell" | "%cell-set!")) => {
                    operands.last().is_none_or(|content| !ptr::eq(content, self.expr))
                }
                (kind, _) => matches!(kind, Kind::Call(..) | Kind::Define(..)),
            }),
        }
    }
}

/// Whether it is the prompt's second step in defining a procedure, from a hidden global to the name.
fn is_copy(expr: &Expr) -> bool {
    let Kind::Define(global, value) = &expr.kind else { return false };
    matches!(&value.kind, Kind::Global(it) if it.name == global.name && it.owner == Owner::Prompt && it != global)
}

/// The `%` primitive that it calls.
fn private(expr: &Expr) -> Option<&'static str> {
    expr.as_primitive_call().map(|(it, _)| it.name).filter(|name| name.starts_with('%'))
}
