//! What the variables and the calls of the source have become, for a debugger. Nothing that runs
//! the code reads this.
//!
//! It is a log, so that keeping it costs the optimiser little: a substitution is one store, and an
//! inlined copy one list of variables. The debugger replays the log for the few places that it shows.

use super::Name;
use crate::Primitive;
use crate::machine::source::Span;
use crate::memory::value::Immediate;

crate::indices! {
    /// A variable of the whole unit, as it was before lifting.
    Origin;
    /// Counted from one.
    ScopeId;
    CopyId;
}

impl ScopeId {
    /// Outside all procedures and bindings.
    pub const TOP: ScopeId = ScopeId(0);
}

impl Default for ScopeId {
    fn default() -> ScopeId {
        ScopeId::TOP
    }
}

#[derive(Clone, Default)]
pub struct Origins {
    /// Each after its outer one.
    pub scopes: Vec<Scope>,
    /// By origin: what took its place. One that became itself can be traced no further.
    pub became: Vec<Option<Holder>>,
    pub copies: Vec<Duplicate>,
    /// For each body that was put into another function: the scope at its entry, and where it returns.
    /// There may be two ways to say that.
    pub splices: Vec<(ScopeId, Returns)>,
    /// By procedure.
    pub layouts: Vec<Layout>,
}

/// One link of a chain that leads out to the top level.
#[derive(Clone)]
pub struct Scope {
    pub outer: ScopeId,
    /// The link of the innermost `lambda`, which may be this one.
    pub lambda: ScopeId,
    pub adds: Addition,
}

#[derive(Clone)]
pub enum Addition {
    Variable(Variable),
    /// The links of its parameters come next in the table.
    Lambda(Lambda),
    /// The outer scope, in a copy of its code.
    Copied(CopyId),
    /// The outer scope, at a point where a cell that was removed would hold this.
    Content(Origin, Holder),
}

#[derive(Clone)]
pub struct Variable {
    pub name: Option<Name>,
    /// The user wrote the name, and no macro chose it.
    pub is_written: bool,
    /// It is the value that a parameter starts with, and a cell of the same name comes later.
    pub is_argument: bool,
    /// How many cells lie between the holder and the value.
    pub cells: u8,
    /// For an internal definition: its expression.
    pub definition: Span,
    pub holder: Holder,
}

#[derive(Clone)]
pub struct Lambda {
    /// What a backtrace calls its frames.
    pub shown_as: Option<Name>,
    pub span: Span,
    pub kind: LambdaKind,
    pub parameters: u32,
    pub rest: bool,
    pub is_instrumented: bool,
    pub closure: Holder,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LambdaKind {
    /// The value of a top-level definition.
    Global,
    Local,
    /// A loop, or the like, which the user takes for a part of the procedure around it.
    Part,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Var(Origin),
    Immediate(Immediate),
    Primitive(&'static Primitive),
    /// An entry of the unit's table, or before lifting one of the program's constants.
    Constant(u32),
    /// Only in `became`: a closure of the function that has this scope at its entry.
    Closure(ScopeId),
    Lost,
}

/// The variables of a copy are numbered in a row.
#[derive(Clone)]
pub struct Duplicate {
    pub first: Origin,
    pub originals: Vec<Origin>,
}

#[derive(Clone, Copy)]
pub enum Returns {
    /// It was a tail call in the function that has this scope at its entry.
    As(ScopeId),
    /// It is a `Part`, somewhere in that function.
    Within(ScopeId),
    /// Where the call of a global at this place returns.
    After(Span, ScopeId),
    Unknown,
}

#[derive(Clone)]
pub struct Layout {
    pub entry: ScopeId,
    /// By variable.
    pub variables: Vec<Option<Origin>>,
    /// By slot of the closure.
    pub captured: Vec<Origin>,
}

impl Origins {
    pub fn scope(&self, id: ScopeId) -> Option<&Scope> {
        self.scopes.get(id.index().checked_sub(1)?)
    }

    pub fn addition_mut(&mut self, id: ScopeId) -> Option<&mut Addition> {
        Some(&mut self.scopes.get_mut(id.index().checked_sub(1)?)?.adds)
    }

    pub fn extend(&mut self, outer: ScopeId, adds: Addition) -> ScopeId {
        let id = ScopeId::new(self.scopes.len() + 1);
        let lambda = match adds {
            Addition::Lambda(_) => id,
            _ => self.scope(outer).map_or(ScopeId::TOP, |outer| outer.lambda),
        };
        self.scopes.push(Scope { outer, lambda, adds });
        id
    }

    /// The innermost `lambda` around a scope, and its link.
    pub fn lambda(&self, scope: ScopeId) -> Option<(ScopeId, &Lambda)> {
        let id = self.scope(scope)?.lambda;
        match &self.scope(id)?.adds {
            Addition::Lambda(lambda) => Some((id, lambda)),
            _ => None,
        }
    }

    pub fn successor(&self, var: Origin) -> Option<Holder> {
        *self.became.get(var.index())?
    }

    /// The first record for a variable stands.
    pub fn replace(&mut self, var: Origin, holder: Holder) {
        self.record(var).get_or_insert(holder);
    }

    /// For a variable that will no longer get the value that the source gives it.
    pub fn abandon(&mut self, var: Origin) {
        *self.record(var) = Some(Holder::Var(var));
    }

    fn record(&mut self, var: Origin) -> &mut Option<Holder> {
        if self.became.len() <= var.index() {
            self.became.resize(var.index() + 1, None);
        }
        &mut self.became[var]
    }
}
