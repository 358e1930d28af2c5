//! A rule, once it has been read.
//!
//! Reading checks the marks and the helpers, and then drops them. What is left of them is the place
//! of a continuation: `Convert` and `Pass` take one as it comes, and the others make code of it.
//! Each name has become a slot in the frame that one use of the rule gets.

use std::ops::Range;
use std::rc::Rc;

use thence_runtime::source::{Source, Span};
use thence_runtime::{Handle, Primitive};

use super::pattern::Shape;
use crate::ir::Name;
use crate::ir::global::Global;

pub type Slot = usize;

/// After the slot of the use itself comes `m`, and then the holes of the pattern.
pub const M: Slot = 1;
pub const FIRST_HOLE: Slot = 2;

pub struct Rule {
    pub shape: Shape,
    pub source: Rc<Source>,
    /// Of the pattern, and of the whole.
    pub span: Span,
    pub whole: Span,
    pub holes: usize,
    /// By slot.
    pub names: Vec<Name>,
    pub body: Term,
    /// Where it uses an expression or `m` for a second time, and so copies code.
    pub repeats: Option<Span>,
}

/// What builds the program from some point on.
pub enum Term {
    /// `((cps e) rest)`
    Convert(Slot, Rest),
    /// `((cps* es) (lambda (vs) term))`
    ConvertAll(Box<(List, Lambda)>),
    /// `(m v)` or `` `(k v ...) ``
    Pass(Rest, Vec<Value>),
    /// `` `(f k v ...) ``
    Call(Value, Rest, Vec<Operand>),
    /// `` `(if v term term) ``, whose arms are continuations with no parameter
    If(Value, Box<[Lambda; 2]>),
    /// `` `(let ((x v)) term) ``
    Let(Slot, Value, Box<Term>),
    /// `` `(let ((,xs ,vs) ...) term) ``
    LetAll(Slot, List, Box<Term>),
    /// `` `(letrec ((k rest) ...) term) ``, or the same with `let`
    LetCont { bindings: Vec<(Slot, Rest)>, body: Box<Term>, is_recursive: bool },
    /// `` `(letrec ((,fs procedure) ...) term) ``
    Fix(Slot, Procedure, Box<Term>),
}

/// A continuation.
pub enum Rest {
    Named(Slot),
    Lambda(Lambda),
}

pub struct Lambda {
    pub parameters: Range<Slot>,
    pub body: Box<Term>,
}

/// `` `(lambda (k x ... ,xs ...) term) ``
pub struct Procedure {
    /// Its first parameter is the continuation.
    pub lambda: Lambda,
    /// The parameters of the source, which come last.
    pub inherited: Option<Slot>,
}

pub enum Value {
    Named(Slot),
    Constant(Handle),
    Primitive(&'static Primitive),
    Procedure(Procedure),
    Read(Variable),
    Define(Variable, Box<Value>),
    Set(Variable, Box<Value>),
    /// Of a primitive, with its place in the rule.
    Call(Box<Value>, Vec<Operand>, Span),
}

/// A global: the one in a hole, or one that the file of rules defines.
pub enum Variable {
    Hole(Slot),
    Own(Global),
}

pub enum Operand {
    One(Value),
    /// `,vs ...`
    All(List),
}

#[derive(Clone, Copy)]
pub struct List {
    pub slot: Slot,
    pub is_reversed: bool,
}

impl Rule {
    /// As it is written: `(if test then else)`.
    pub fn pattern(&self) -> &str {
        &self.source.text[self.source.range(self.span)]
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.source.range(self.whole)]
    }

    /// What it calls `m`, and then its holes.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.names[M..FIRST_HOLE + self.holes].iter().map(|name| &**name)
    }
}

impl List {
    /// Where its item number `index` is kept.
    pub fn place(self, index: usize, length: usize) -> usize {
        if self.is_reversed { length - 1 - index } else { index }
    }
}
