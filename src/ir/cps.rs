//! Continuation-passing style: every intermediate value has a name, and no call returns.
//!
//! ```text
//! function  ::= (lambda (return var*) block+)
//! block     ::= (cont label (var*) statement* exit)
//! statement ::= (let var (primitive atom*)) | (fix function*)
//! exit      ::= (label atom*) | (return atom) | (if atom label label)
//!             | (atom continuation atom*)          continuation ::= label | return
//! ```
//!
//! Continuations are second class: they are the blocks of a function, and never values. They stand
//! side by side in a vector, not nested, so a long program makes a long vector and never a deep
//! term. What nesting would say about scope, dominance says: a variable may be used wherever every
//! path from the function's entry passes its binding, and in the functions bound there.

use rustc_hash::FxHashMap;
pub use thence_runtime::code::origins::ScopeId;
use thence_runtime::code::origins::{Holder, Origin, Origins};
pub use thence_runtime::code::{Label, Site, SiteId};
use thence_runtime::primitive::Arity;
use thence_runtime::source::Span;
use thence_runtime::value::Immediate;
use thence_runtime::{Handle, Primitive, Value, indices};

use super::Name;
use super::global::Global;
use super::tree::{Lambda, LambdaInfo, Renamed};

indices! {
    /// Bound once in the whole program.
    Var;
    FunId;
    ConstantId;
    GlobalId;
}

#[derive(Clone, Default)]
pub struct Program {
    /// The first is the top-level form. One that the optimiser has removed has no blocks.
    pub functions: Vec<Function>,
    /// The source name of each variable.
    pub names: Vec<Option<Name>>,
    pub constants: Vec<Handle>,
    pub globals: Vec<Global>,
    global_ids: FxHashMap<Global, GlobalId>,
    pub sites: Vec<Site>,
    /// For the debugger. Whatever replaces a variable or moves a body says so here.
    pub origins: Origins,
    /// It may fail at a prompt, where the debugger will want to go on with it.
    pub is_for_prompt: bool,
}

pub const MAIN: FunId = FunId(0);
pub const ENTRY: Label = Label(0);

#[derive(Clone)]
pub struct Function {
    /// What `fix` binds it to.
    pub var: Var,
    pub info: LambdaInfo,
    /// At its entry. It is the top level's if the source has no such `lambda`.
    pub scope: ScopeId,
    /// The first has the function's parameters, and nothing jumps to it.
    pub blocks: Vec<Block>,
}

#[derive(Clone)]
pub struct Block {
    pub parameters: Vec<Var>,
    pub statements: Vec<Statement>,
    pub exit: Exit,
}

#[derive(Clone)]
pub enum Statement {
    Let(Let),
    /// Makes closures, which may refer to each other.
    Fix(Vec<FunId>),
}

/// The primitive is no control primitive, and takes that many arguments.
#[derive(Clone)]
pub struct Let {
    pub var: Var,
    pub primitive: &'static Primitive,
    pub arguments: Vec<Atom>,
    pub site: SiteId,
}

#[derive(Clone)]
pub enum Exit {
    Jump {
        target: Label,
        arguments: Vec<Atom>,
    },
    /// The targets have no parameters.
    If {
        test: Atom,
        yes: Label,
        no: Label,
    },
    Call(Call),
    Return(Atom),
}

#[derive(Clone)]
pub struct Call {
    pub callee: Atom,
    pub arguments: Vec<Atom>,
    pub continuation: Continuation,
    pub site: SiteId,
}

/// Takes one value.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Continuation {
    /// The function's own.
    Return,
    Block(Label),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Atom {
    Var(Var),
    /// A constant that is no pointer.
    Immediate(Value),
    Constant(ConstantId),
    /// A primitive as a procedure.
    Primitive(&'static Primitive),
    /// The cell of a global.
    Cell(GlobalId),
}

impl Atom {
    pub const UNSPECIFIED: Atom = Atom::Immediate(Value::UNSPECIFIED);

    pub fn index(index: usize) -> Atom {
        Atom::Immediate(Value::index(index))
    }

    pub fn var(self) -> Option<Var> {
        match self {
            Atom::Var(var) => Some(var),
            _ => None,
        }
    }
}

impl From<Var> for Origin {
    fn from(var: Var) -> Origin {
        Origin(var.0)
    }
}

impl From<Atom> for Holder {
    fn from(atom: Atom) -> Holder {
        match atom {
            Atom::Var(var) => Holder::Var(var.into()),
            Atom::Immediate(value) => Holder::Immediate(Immediate::new(value)),
            Atom::Constant(id) => Holder::Constant(id.0),
            Atom::Primitive(primitive) => Holder::Primitive(primitive),
            Atom::Cell(_) => Holder::Lost,
        }
    }
}

impl Program {
    pub fn var(&mut self, name: Option<Name>) -> Var {
        self.names.push(name);
        Var::new(self.names.len() - 1)
    }

    pub fn constant(&mut self, constant: &Handle) -> Atom {
        if !constant.get().is_pointer() {
            return Atom::Immediate(constant.get());
        }
        self.constants.push(constant.clone());
        Atom::Constant(ConstantId::new(self.constants.len() - 1))
    }

    pub fn cell(&mut self, global: &Global) -> Atom {
        Atom::Cell(*self.global_ids.entry(global.clone()).or_insert_with(|| {
            self.globals.push(global.clone());
            GlobalId::new(self.globals.len() - 1)
        }))
    }

    pub fn site(&mut self, site: Site) -> SiteId {
        self.sites.push(site);
        SiteId::new(self.sites.len() - 1)
    }

    /// A site for code that is where the source has it.
    pub fn site_at(&mut self, span: Span, scope: ScopeId) -> SiteId {
        let procedure = self.origins.lambda(scope).and_then(|(_, it)| it.shown_as.clone());
        self.site(Site { span, procedure, caller: None, scope })
    }

    /// The scope with just the parameters, for a `lambda` that `translate` has met as one.
    pub fn entry_scope(&self, lambda: &Lambda<Renamed>) -> ScopeId {
        let link =
            self.origins.lambda(lambda.body.scope).filter(|(_, it)| it.span == lambda.info.span);
        link.map_or(ScopeId::TOP, |(id, link)| ScopeId(id.0 + link.parameters))
    }

    /// Notes that `atom` stands for `var` from now on. It gets the name too, if it has none.
    pub fn replace(&mut self, var: Var, atom: Atom) {
        if let Some(heir) = atom.var().filter(|heir| self.names[*heir].is_none()) {
            self.names[heir] = self.names[var].clone();
        }
        self.origins.replace(var.into(), atom.into());
    }

    pub fn add(&mut self, function: Function) -> FunId {
        self.functions.push(function);
        FunId::new(self.functions.len() - 1)
    }

    /// The value of an atom that is a literal.
    pub fn literal(&self, atom: Atom) -> Option<Value> {
        match atom {
            Atom::Immediate(value) => Some(value),
            Atom::Constant(id) => Some(self.constants[id].get()),
            _ => None,
        }
    }
}

impl Function {
    pub fn parameters(&self) -> &[Var] {
        &self.blocks[ENTRY].parameters
    }

    pub fn arity(&self) -> Arity {
        self.info.arity(self.parameters().len())
    }

    pub fn add(&mut self, block: Block) -> Label {
        self.blocks.push(block);
        Label::new(self.blocks.len() - 1)
    }

    /// The functions that its statements bind.
    pub fn children(&self) -> impl Iterator<Item = FunId> {
        let statements = self.blocks.iter().flat_map(|block| &block.statements);
        statements
            .flat_map(|statement| match statement {
                Statement::Fix(group) => group.as_slice(),
                Statement::Let(_) => &[],
            })
            .copied()
    }
}

impl Block {
    pub fn new(parameters: Vec<Var>, exit: Exit) -> Block {
        Block { parameters, statements: Vec::new(), exit }
    }

    pub fn lets(&self) -> impl Iterator<Item = &Let> {
        self.statements.iter().filter_map(|statement| match statement {
            Statement::Let(binding) => Some(binding),
            Statement::Fix(_) => None,
        })
    }

    /// Every atom in the block, but none in the functions that it binds.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.lets().flat_map(|binding| binding.arguments.iter().copied()).chain(self.exit.atoms())
    }

    /// Whether it does nothing but return its one parameter.
    pub fn only_returns(&self) -> bool {
        matches!(self.exit, Exit::Return(Atom::Var(result)) if self.parameters == [result])
            && self.statements.is_empty()
    }

    pub fn call(&self) -> Option<&Call> {
        match &self.exit {
            Exit::Call(call) => Some(call),
            _ => None,
        }
    }
}

impl Continuation {
    /// The exit that passes `value` to the continuation.
    pub fn pass(self, value: Atom) -> Exit {
        match self {
            Continuation::Return => Exit::Return(value),
            Continuation::Block(target) => Exit::Jump { target, arguments: vec![value] },
        }
    }
}

impl Exit {
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Label> + use<> {
        match *self {
            Exit::Jump { target, .. }
            | Exit::Call(Call { continuation: Continuation::Block(target), .. }) => {
                [Some(target), None]
            }
            Exit::If { yes, no, .. } => [Some(yes), Some(no)],
            Exit::Call(_) | Exit::Return(_) => [None, None],
        }
        .into_iter()
        .flatten()
    }

    pub fn relabel(&mut self, mut new: impl FnMut(Label) -> Label) {
        match self {
            Exit::Jump { target, .. }
            | Exit::Call(Call { continuation: Continuation::Block(target), .. }) => {
                *target = new(*target)
            }
            Exit::If { yes, no, .. } => (*yes, *no) = (new(*yes), new(*no)),
            Exit::Call(_) | Exit::Return(_) => {}
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        let (first, rest): (_, &[Atom]) = match self {
            Exit::Jump { arguments, .. } => (None, arguments),
            Exit::If { test: atom, .. } | Exit::Return(atom) => (Some(*atom), &[]),
            Exit::Call(call) => (Some(call.callee), &call.arguments),
        };
        first.into_iter().chain(rest.iter().copied())
    }

    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let (first, rest): (_, &mut [Atom]) = match self {
            Exit::Jump { arguments, .. } => (None, arguments),
            Exit::If { test: atom, .. } | Exit::Return(atom) => (Some(atom), &mut []),
            Exit::Call(call) => (Some(&mut call.callee), &mut call.arguments),
        };
        first.into_iter().chain(rest)
    }
}

/// The blocks that `ENTRY` reaches, in reverse postorder, with an `if`'s consequent first.
pub fn reverse_postorder<I: DoubleEndedIterator<Item = Label>>(
    count: usize,
    successors: impl Fn(Label) -> I,
) -> Vec<Label> {
    let (mut order, mut seen) = (Vec::with_capacity(count), vec![false; count]);
    let mut path = vec![(ENTRY, successors(ENTRY))];
    while let Some((label, rest)) = path.last_mut() {
        match rest.next_back() {
            Some(next) if !std::mem::replace(&mut seen[next], true) => {
                path.push((next, successors(next)))
            }
            Some(_) => {}
            None => {
                order.push(*label);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
