//! A global variable, and what the compiler knows about it.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use thence_runtime::heap::{Trace, Tracer};
use thence_runtime::value::Object;
use thence_runtime::{Handle, Primitive, Value, Vm};

use super::Name;
use super::tree::{Expr, Kernel, Kind, Lambda};

/// Compares by identity.
#[derive(Clone)]
pub struct Global(Rc<GlobalData>);

pub struct GlobalData {
    pub name: Name,
    pub owner: Owner,
    cell: OnceCell<Handle>,
    pub knowledge: RefCell<Knowledge>,
    /// No code can read it before it has a value, so a read needs no test.
    pub always_bound: Cell<bool>,
    /// Its definition stays even if nothing reads it, so that a dump shows it.
    pub is_kept: Cell<bool>,
    /// It was defined under call-by-need, so it may hold a thunk, or a procedure that takes them.
    pub by_need: Cell<bool>,
    /// The expression of its latest definition.
    pub definition: RefCell<Option<Rc<Expr<Kernel>>>>,
    /// A value that no program stores: it is computed when a unit first needs the cell. Built-ins
    /// get theirs this way, and so does a name that hides an import until it is defined.
    pub pending: RefCell<Option<Rc<Expr<Kernel>>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Owner {
    Builtin,
    Library,
    /// Only one unit can see it.
    Script,
    Prompt,
}

#[derive(Clone, Default)]
pub enum Knowledge {
    #[default]
    Nothing,
    /// A read of the global means this.
    Same(Stable),
    /// It held this when it was last defined, but may be redefined at any time.
    Likely(Stable),
    /// It is defined once, as a `lambda` or a `case-lambda`, and never assigned.
    Procedure(Rc<KnownProcedure>),
}

/// What another global can stand for.
#[derive(Clone)]
pub enum Stable {
    Constant(Handle),
    Primitive(&'static Primitive),
    Global(Global),
}

pub struct KnownProcedure {
    pub clauses: Vec<Rc<Lambda<Kernel>>>,
    /// In nodes, by clause.
    pub sizes: Vec<usize>,
    /// A user's rules of CPS conversion have compiled it, so a copy from its source might differ.
    pub has_own_rules: Cell<bool>,
}

impl KnownProcedure {
    /// Recognises a `lambda` or a `case-lambda`.
    pub fn of(expr: &Expr<Kernel>) -> Option<Rc<KnownProcedure>> {
        let lambda = |expr: &Expr<Kernel>| match &expr.kind {
            Kind::Lambda(lambda) => Some(lambda.clone()),
            _ => None,
        };
        let clauses: Vec<_> = match expr.as_primitive_call() {
            Some((primitive, clauses)) if primitive.name == "%case-lambda" => {
                clauses.iter().map(lambda).collect::<Option<_>>()?
            }
            _ => vec![lambda(expr)?],
        };
        let sizes = clauses.iter().map(|clause| clause.body.size()).collect();
        Some(Rc::new(KnownProcedure { clauses, sizes, has_own_rules: Cell::new(false) }))
    }

    /// The clause that takes `count` arguments.
    pub fn clause(&self, count: usize) -> Option<usize> {
        self.clauses.iter().position(|clause| clause.arity().admits(count))
    }
}

impl Stable {
    pub fn of(expr: &Expr<Kernel>) -> Option<Stable> {
        match &expr.kind {
            Kind::Constant(constant) => Some(Stable::Constant(constant.clone())),
            Kind::Primitive(primitive) => Some(Stable::Primitive(primitive)),
            Kind::Global(global) => Some(Stable::Global(global.clone())),
            _ => None,
        }
    }

    /// Follows globals that stand for something else.
    pub fn resolve(mut self) -> Stable {
        while let Stable::Global(global) = &self {
            let Knowledge::Same(next) = global.knowledge() else { break };
            self = next;
        }
        self
    }
}

impl Global {
    pub fn new(name: Name, owner: Owner) -> Global {
        Global(Rc::new(GlobalData {
            name,
            owner,
            cell: OnceCell::new(),
            knowledge: RefCell::default(),
            always_bound: Cell::new(owner == Owner::Builtin),
            is_kept: Cell::new(false),
            by_need: Cell::new(false),
            definition: RefCell::default(),
            pending: RefCell::default(),
        }))
    }

    pub fn with_cell(name: Name, owner: Owner, cell: Handle) -> Global {
        let global = Global::new(name, owner);
        _ = global.cell.set(cell);
        global
    }

    pub fn knowledge(&self) -> Knowledge {
        self.knowledge.borrow().clone()
    }

    pub fn known_procedure(&self) -> Option<Rc<KnownProcedure>> {
        match &*self.knowledge.borrow() {
            Knowledge::Procedure(procedure) => Some(procedure.clone()),
            _ => None,
        }
    }

    pub fn cell(&self, vm: &Vm) -> Handle {
        self.cell.get_or_init(|| vm.heap.handle(vm.heap.global(&self.name))).clone()
    }

    fn object(&self) -> Option<Object> {
        self.cell.get()?.get().as_any_object()
    }

    pub fn value(&self) -> Option<Value> {
        Some(self.object()?.get(0)).filter(|value| *value != Value::UNBOUND)
    }

    pub fn set_value(&self, vm: &Vm, value: Value) {
        self.cell(vm);
        self.object().inspect(|cell| cell.set(&vm.heap, 0, value));
    }

    /// Whether code compiled now can read it with no test. A global never loses its value.
    pub fn is_bound(&self) -> bool {
        self.always_bound.get() || self.value().is_some() || self.pending.borrow().is_some()
    }
}

impl Deref for Global {
    type Target = GlobalData;

    fn deref(&self) -> &GlobalData {
        &self.0
    }
}

impl PartialEq for Global {
    fn eq(&self, other: &Global) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Global {}

impl Hash for Global {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state)
    }
}

/// Only those of environments can become garbage.
impl Trace for Global {
    fn trace(&self, tracer: &mut Tracer) {
        if self.owner == Owner::Prompt {
            self.0.trace(tracer)
        }
    }
}

impl Trace for GlobalData {
    fn trace(&self, tracer: &mut Tracer) {
        self.cell.get().inspect(|cell| cell.trace(tracer));
        self.knowledge.trace(tracer);
        self.definition.trace(tracer);
        self.pending.trace(tracer);
    }

    fn unlink(&self) {
        self.knowledge.take();
        self.definition.take();
        self.pending.take();
    }
}

impl Trace for Knowledge {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Knowledge::Nothing => {}
            Knowledge::Same(stable) | Knowledge::Likely(stable) => match stable {
                Stable::Constant(constant) => constant.trace(tracer),
                Stable::Primitive(_) => {}
                Stable::Global(global) => global.trace(tracer),
            },
            Knowledge::Procedure(procedure) => procedure.trace(tracer),
        }
    }
}

impl Trace for KnownProcedure {
    fn trace(&self, tracer: &mut Tracer) {
        self.clauses.trace(tracer)
    }
}

impl Trace for Lambda<Kernel> {
    fn trace(&self, tracer: &mut Tracer) {
        self.body.trace(tracer)
    }
}

impl Trace for Expr<Kernel> {
    fn trace(&self, tracer: &mut Tracer) {
        match &self.kind {
            Kind::Constant(constant) => constant.trace(tracer),
            Kind::Global(global) | Kind::Cell(_, global) => global.trace(tracer),
            Kind::Define(global, value) => {
                global.trace(tracer);
                value.trace(tracer);
            }
            Kind::SetGlobal(global, value) => {
                global.trace(tracer);
                value.trace(tracer);
            }
            Kind::Lambda(lambda) => lambda.trace(tracer),
            // These own their children outright.
            Kind::Primitive(_)
            | Kind::Local(_)
            | Kind::SetLocal(..)
            | Kind::If(_)
            | Kind::Call(..)
            | Kind::Construct(..)
            | Kind::Block(..)
            | Kind::Letrec(..) => self.each_child(&mut |child| child.trace(tracer)),
        }
    }
}
