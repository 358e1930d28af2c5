//! The four tree languages that come before CPS.
//!
//! ```text
//! expr ::= constant | primitive | local | global | (define global expr) | (set! global expr)
//!        | (if expr expr expr) | (lambda (local*) expr) | (expr expr*) | (block step* expr)
//!        | (construct expr*)            one that a user's rule of CPS conversion adds
//!        | (set! local expr)            Kernel
//!        | (letrec* (step*) expr)       Kernel, Boxed
//!        | (cell global)                Core, Renamed
//! step ::= expr | (let local expr)
//!        | (fix (local lambda)*)        Core, Renamed
//! ```
//!
//! They share one definition. A form that a language lacks carries a token of an empty type there,
//! so it cannot be built, and a `match` need not mention it. A long body is one flat block; only
//! nesting in the source, which the expander bounds, makes a tree deep.

use std::convert::Infallible;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use thence_runtime::primitive::Arity;
use thence_runtime::source::Span;
use thence_runtime::{Handle, Primitive, Value, Vm};

use super::global::{Global, Stable};
use super::{Name, cps};

pub trait Language: 'static {
    type Var: Clone + Eq + Hash;
    /// Each is `()` if the language has the form, and `Infallible` if not.
    type Assignment: Copy;
    type Letrec: Copy;
    type Translated: Copy;
}

macro_rules! languages {
    ($($(#[$doc:meta])* $name:ident: $var:ty, $assignment:ty, $letrec:ty, $translated:ty;)*) => {$(
        $(#[$doc])*
        pub enum $name {}

        impl Language for $name {
            type Var = $var;
            type Assignment = $assignment;
            type Letrec = $letrec;
            type Translated = $translated;
        }
    )*};
}

languages! {
    /// What `expand` makes.
    Kernel: Local, (), (), Infallible;
    /// What `assign` makes: no local changes once it is bound.
    Boxed: Local, Infallible, (), Infallible;
    /// What `translate` makes: only procedures are recursive.
    Core: Local, Infallible, Infallible, ();
    /// What `rename` makes: variables are dense indices.
    Renamed: cps::Var, Infallible, Infallible, ();
}

/// The place of code that the compiler adds for its own ends, which a user's rules of CPS conversion
/// must not touch. For all else it is no place, like `Span::NONE`.
pub const PLUMBING: Span = Span { start: 0, end: 1 };

/// A local variable, which compares by identity.
#[derive(Clone)]
pub struct Local(Rc<Option<Name>>, bool);

pub struct Expr<L: Language> {
    pub kind: Kind<L>,
    pub span: Span,
    /// The variables that the source has around it. `translate` finds that out.
    pub scope: cps::ScopeId,
}

pub enum Kind<L: Language> {
    Constant(Handle),
    Primitive(&'static Primitive),
    Local(L::Var),
    Global(Global),
    /// The cell of a global, not its content.
    Cell(L::Translated, Global),
    /// The value is shared with the global, which remembers its definition.
    Define(Global, Rc<Expr<L>>),
    SetGlobal(Global, Box<Expr<L>>),
    SetLocal(L::Assignment, L::Var, Box<Expr<L>>),
    /// Test, consequent, alternative.
    If(Box<[Expr<L>; 3]>),
    Lambda(Rc<Lambda<L>>),
    Call(Box<Expr<L>>, Vec<Expr<L>>),
    /// A rule decides when, and how often, each operand is evaluated.
    Construct(Name, Vec<Expr<L>>),
    /// Each step's variables are in scope from the next step on.
    Block(Vec<Step<L>>, Box<Expr<L>>),
    /// The steps' variables are in scope throughout.
    Letrec(L::Letrec, Vec<Step<L>>, Box<Expr<L>>),
}

pub enum Step<L: Language> {
    Do(Expr<L>),
    Let(L::Var, Expr<L>),
    Fix(L::Translated, Vec<(L::Var, Rc<Lambda<L>>)>),
}

pub struct Lambda<L: Language> {
    pub info: LambdaInfo,
    pub parameters: Vec<L::Var>,
    pub body: Expr<L>,
}

/// What stays the same about a procedure through all passes.
#[derive(Clone, Default)]
pub struct LambdaInfo {
    pub name: Option<Name>,
    pub span: Span,
    /// The last parameter takes the remaining arguments as a list.
    pub rest: bool,
    /// It comes from `do` or a named `let`, and a backtrace counts it as its enclosing procedure.
    pub is_loop: bool,
}

impl LambdaInfo {
    pub fn arity(&self, parameters: usize) -> Arity {
        let min = parameters - self.rest as usize;
        Arity { min, max: (!self.rest).then_some(min) }
    }
}

impl Local {
    pub fn named(name: Name) -> Local {
        Local(Rc::new(Some(name)), true)
    }

    /// One whose name a macro chose.
    pub fn introduced(name: Name) -> Local {
        Local(Rc::new(Some(name)), false)
    }

    /// Whether the code around it can refer to it by its name.
    pub fn is_written(&self) -> bool {
        self.1
    }

    pub fn temporary() -> Local {
        Local(Rc::new(None), false)
    }

    pub fn name(&self) -> Option<&Name> {
        (*self.0).as_ref()
    }
}

impl PartialEq for Local {
    fn eq(&self, other: &Local) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Local {}

impl Hash for Local {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state)
    }
}

impl fmt::Debug for Local {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().map_or("t", |name| name))
    }
}

impl<L: Language> Lambda<L> {
    pub fn arity(&self) -> Arity {
        self.info.arity(self.parameters.len())
    }
}

impl<L: Language> Kind<L> {
    pub fn at(self, span: Span) -> Expr<L> {
        Expr { kind: self, span, scope: cps::ScopeId::TOP }
    }
}

impl<L: Language> Expr<L> {
    pub fn within(self, scope: cps::ScopeId) -> Expr<L> {
        Expr { scope, ..self }
    }

    pub fn immediate(value: Value, span: Span) -> Expr<L> {
        Kind::Constant(Handle::immediate(value)).at(span)
    }

    pub fn constant(vm: &Vm, value: impl Into<Value>, span: Span) -> Expr<L> {
        Kind::Constant(vm.heap.handle(value)).at(span)
    }

    pub fn unspecified(span: Span) -> Expr<L> {
        Expr::immediate(Value::UNSPECIFIED, span)
    }

    pub fn local(var: &L::Var, span: Span) -> Expr<L> {
        Kind::Local(var.clone()).at(span)
    }

    pub fn stable(stable: Stable, span: Span) -> Expr<L> {
        match stable {
            Stable::Constant(constant) => Kind::Constant(constant),
            Stable::Primitive(primitive) => Kind::Primitive(primitive),
            Stable::Global(global) => Kind::Global(global),
        }
        .at(span)
    }

    pub fn branch(test: Expr<L>, yes: Expr<L>, no: Expr<L>, span: Span) -> Expr<L> {
        Kind::If(Box::new([test, yes, no])).at(span)
    }

    pub fn call(callee: Expr<L>, arguments: Vec<Expr<L>>, span: Span) -> Expr<L> {
        Kind::Call(Box::new(callee), arguments).at(span)
    }

    pub fn primitive_call(name: &str, arguments: Vec<Expr<L>>, span: Span) -> Expr<L> {
        Expr::call(Kind::Primitive(Primitive::named(name)).at(span), arguments, span)
    }

    pub fn lambda(info: LambdaInfo, parameters: Vec<L::Var>, body: Expr<L>) -> Expr<L> {
        let span = info.span;
        Kind::Lambda(Rc::new(Lambda { info, parameters, body })).at(span)
    }

    /// Just `result` if there are no steps.
    pub fn block(steps: Vec<Step<L>>, result: Expr<L>, span: Span) -> Expr<L> {
        if steps.is_empty() { result } else { Kind::Block(steps, Box::new(result)).at(span) }
    }

    pub fn as_primitive_call(&self) -> Option<(&'static Primitive, &[Expr<L>])> {
        match &self.kind {
            Kind::Call(callee, arguments) => match callee.kind {
                Kind::Primitive(primitive) => Some((primitive, arguments)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Visits the direct subexpressions, in the order of the text.
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr<L>)) {
        match &self.kind {
            Kind::Constant(_)
            | Kind::Primitive(_)
            | Kind::Local(_)
            | Kind::Global(_)
            | Kind::Cell(..) => {}
            Kind::Define(_, value) => visit(value),
            Kind::SetGlobal(_, value) | Kind::SetLocal(_, _, value) => visit(value),
            Kind::If(parts) => parts.iter().for_each(visit),
            Kind::Construct(_, operands) => operands.iter().for_each(visit),
            Kind::Lambda(lambda) => visit(&lambda.body),
            Kind::Call(callee, arguments) => {
                [&**callee].into_iter().chain(arguments).for_each(visit)
            }
            Kind::Block(steps, result) | Kind::Letrec(_, steps, result) => {
                for step in steps {
                    match step {
                        Step::Do(expr) | Step::Let(_, expr) => visit(expr),
                        Step::Fix(_, group) => {
                            group.iter().for_each(|(_, lambda)| visit(&lambda.body))
                        }
                    }
                }
                visit(result)
            }
        }
    }

    /// Visits the expression and all within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr<L>)) {
        visit(self);
        self.each_child(&mut |child| child.walk(visit));
    }

    pub fn size(&self) -> usize {
        let mut nodes = 0;
        self.walk(&mut |_| nodes += 1);
        nodes
    }

    /// Visits each global that is read or assigned, once for each mention.
    pub fn each_global(&self, mut visit: impl FnMut(&Global)) {
        self.walk(&mut |expr| {
            if let Kind::Global(global) | Kind::SetGlobal(global, _) = &expr.kind {
                visit(global)
            }
        })
    }
}

impl<L: Language<Var = Local>> Expr<L> {
    /// Makes its last call no tail call, so that a backtrace shows where that began.
    pub fn keep_frame(self) -> Expr<L> {
        let (result, span) = (Local::temporary(), self.span);
        Expr::block(vec![Step::Let(result.clone(), self)], Expr::local(&result, span), span)
    }
}
