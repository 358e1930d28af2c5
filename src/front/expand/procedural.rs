//! Macros whose transformer is a Scheme procedure: `er-macro-transformer` and `define-macro`.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thence_runtime::control::Escape;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::heap::{Trace, Tracer};
use thence_runtime::primitive::Arity;
use thence_runtime::source::Span;
use thence_runtime::value::Symbol;
use thence_runtime::{Error, ErrorKind, Handle, Value, Vm};

use super::definitions::{Deferred, Sequence, name_procedure};
use super::scope::Scope;
use super::{Binding, Context, Expr, MAX_EXPANSION_NODES, Step};
use crate::base::failure::{Failure, Result, syntax_error};
use crate::front::syntax::{FromValue, Identifier, Syntax};
use crate::ir::global::{Global, Knowledge, Owner};
use crate::ir::rewrite::Rewrite;
use crate::ir::tree::{Kernel, Kind, Lambda};

pub struct Procedural {
    pub transformer: Handle,
    /// It takes the form, `rename` and `compare`, and not just the operands.
    pub renames: bool,
    pub scope: Rc<Scope>,
}

/// A script or a library has not run when its macros do. They see copies of its globals instead,
/// each computed from its definition when a transformer first needs it.
#[derive(Default)]
pub struct CompileTimeCopies {
    copies: RefCell<FxHashMap<Global, Global>>,
    /// Globals whose copy lacks their latest definition.
    stale: RefCell<Vec<Global>>,
}

impl CompileTimeCopies {
    /// Gives a global of a script or a library its latest definition.
    pub fn define(&self, global: &Global, value: &Rc<Expr>) {
        global.definition.replace(Some(value.clone()));
        if self.copies.borrow().contains_key(global) {
            self.stale.borrow_mut().push(global.clone());
        }
    }
}

struct Copier<'a>(&'a CompileTimeCopies);

impl Rewrite<Kernel, Kernel> for Copier<'_> {
    fn expr(&mut self, expr: &Expr) -> Expr {
        match &expr.kind {
            Kind::Local(_) | Kind::SetLocal(..) | Kind::Block(..) | Kind::Letrec(..) => {
                expr.map_children(&mut |child| self.expr(child))
            }
            Kind::Global(global)
                if global.definition.borrow().is_none()
                    && let Knowledge::Same(imported) = global.knowledge() =>
            {
                self.expr(&Expr::stable(imported, expr.span))
            }
            _ => self.common(expr),
        }
    }

    fn lambda(&mut self, lambda: &Lambda<Kernel>) -> Lambda<Kernel> {
        lambda.with_body(self.expr(&lambda.body))
    }

    fn global(&mut self, global: &Global) -> Global {
        if matches!(global.owner, Owner::Builtin | Owner::Prompt) || global.value().is_some() {
            return global.clone();
        }
        let mut copies = self.0.copies.borrow_mut();
        let make = || {
            self.0.stale.borrow_mut().push(global.clone());
            Global::new(global.name.clone(), Owner::Library)
        };
        copies.entry(global.clone()).or_insert_with(make).clone()
    }
}

impl Copier<'_> {
    /// Gives each stale copy its definition, and returns steps that read them all.
    fn refresh(&mut self) -> Vec<Step> {
        let (mut reads, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(global) = { self.0.stale.borrow_mut().pop() } {
            let definition = global.definition.borrow().clone();
            let Some(definition) = definition.filter(|_| seen.insert(global.clone())) else {
                continue;
            };
            let (copy, value) = (self.global(&global), self.expr(&definition));
            copy.pending.replace(Some(Rc::new(value)));
            reads.push(Step::Do(Expr::primitive_call(
                "%defined",
                vec![Kind::Global(copy).at(Span::NONE), Expr::unspecified(Span::NONE)],
                Span::NONE,
            )));
        }
        reads
    }
}

/// The symbols that stand for aliases during one call of a transformer. Each has its alias's name,
/// though it need not be the symbol of that name.
#[derive(Default)]
struct Renames {
    symbols: FxHashMap<Identifier, Handle>,
    /// By the identifier that `rename` was given.
    aliases: FxHashMap<Identifier, Identifier>,
    /// Symbols never move, and `symbols` keeps these alive.
    identifiers: FxHashMap<Value, Identifier>,
}

impl Trace for Renames {
    fn trace(&self, tracer: &mut Tracer) {
        self.symbols.trace(tracer);
        self.aliases.trace(tracer);
        self.identifiers.values().for_each(|identifier| identifier.trace(tracer));
    }
}

impl Renames {
    fn symbol(&mut self, vm: &Vm, identifier: &Identifier) -> Symbol {
        if let Identifier::Symbol(name) = identifier {
            return vm.heap.symbol(name);
        }
        let held = self.symbols.entry(identifier.clone()).or_insert_with(|| {
            let symbol = vm.heap.uninterned_symbol(identifier.name());
            self.identifiers.insert(symbol.value(), identifier.clone());
            vm.heap.handle(symbol)
        });
        held.get().as_symbol().expect("it was made a symbol")
    }

    fn identifier(&self, value: Value) -> Option<Identifier> {
        self.identifiers
            .get(&value)
            .cloned()
            .or_else(|| Some(Identifier::Symbol(value.as_symbol()?.name().into())))
    }
}

/// The places of the parts of a macro's input, to give back to those that reach its output.
#[derive(Default)]
pub struct Places {
    /// By pair: the place of its car.
    of_cars: FxHashMap<Value, Span>,
    of_lists: FxHashMap<Value, Span>,
}

impl Places {
    pub fn note(&mut self, syntax: &Syntax, value: Value) {
        if let Some((items @ [_, ..], _)) = syntax.as_sequence() {
            self.of_lists.insert(value, syntax.span);
            for (item, pair) in items.iter().zip(value.pairs()) {
                self.of_cars.insert(pair.value(), item.span);
                self.note(item, pair.car());
            }
        }
    }

    pub fn of_list(&self, list: Value) -> Option<Span> {
        self.of_lists.get(&list).copied()
    }

    pub fn of_car(&self, pair: Value) -> Option<Span> {
        self.of_lists.get(&pair.as_pair()?.car()).or(self.of_cars.get(&pair)).copied()
    }
}

impl Context<'_> {
    /// `define-macro` gives its `name`; without one, the transformer renames explicitly.
    pub(super) fn procedural(
        &mut self,
        code: Deferred,
        name: Option<&Syntax>,
        scope: &Rc<Scope>,
        sequence: Option<&mut Sequence>,
    ) -> Result<Procedural> {
        let mut code = self.transformer_code(code, scope, sequence)?;
        if let Some(name) = name.and_then(Syntax::as_identifier) {
            name_procedure(&mut code, name.name());
        }
        check_closed(&code)?;
        let transformer = self.at_compile_time(Some(&code), code.span)?;
        if transformer.get().as_closure().is_none() {
            return Err(
                syntax_error(code.span, "expected a procedure as the macro's transformer").into()
            );
        }
        Ok(Procedural { transformer, renames: name.is_none(), scope: scope.clone() })
    }

    /// Brings the copies up to date, and evaluates `code` among them.
    pub fn at_compile_time(&mut self, code: Option<&Expr>, span: Span) -> Result<Handle> {
        let mut copier = Copier(&self.expander.copies);
        let code = code.map(|code| copier.expr(code));
        let reads = copier.refresh();
        if code.is_none() && reads.is_empty() {
            return Ok(Handle::immediate(Value::UNSPECIFIED));
        }
        self.expand_wanted()?;
        let outcome = self.evaluator.evaluate(&Expr::block(
            reads,
            code.unwrap_or_else(|| Expr::unspecified(span)),
            span,
        ));
        outcome.map_err(|failure| self.blame(failure, span))
    }

    /// Turns what a transformer raised into a syntax error.
    fn blame(&self, failure: Failure, span: Span) -> Failure {
        let Failure::Escaped(Escape::Raised { value, continuation }) = failure else {
            return failure;
        };
        let raised =
            Diagnostic::uncaught(self.vm, value.get(), continuation.map(|held| held.get()));
        let mut error = syntax_error(span, raised.message).label("while expanding this");
        (error.related, error.hint) = (raised.related, raised.hint);
        if raised.kind == ErrorKind::Unbound {
            error = error.hint("a transformer can use only what is defined above the macro's use");
        }
        if raised.span.is_none() { error } else { error.related(raised.span, "raised here") }.into()
    }

    pub(super) fn apply_procedural(
        &mut self,
        procedural: &Procedural,
        form: &Syntax,
        scope: &Rc<Scope>,
    ) -> Result<Syntax> {
        self.spend(200 + 4 * form.size_within(MAX_EXPANSION_NODES), form)?;
        self.at_compile_time(None, form.span)?;
        let renames =
            if procedural.renames { Renames::default() } else { self.plain_names(form, scope)? };
        let (vm, renames) = (self.vm, Rc::new(RefCell::new(renames)));
        let input = vm.heap.handle(
            form.to_value_with(vm, &mut |identifier| renames.borrow_mut().symbol(vm, identifier)),
        );
        // Once its pairs are old they keep their addresses, by which they get their spans back.
        vm.collect(false);
        let mut places = Places::default();
        places.note(form, input.get());

        let arguments = if procedural.renames {
            vec![
                input.clone(),
                self.rename_procedure(&renames, &procedural.scope),
                self.compare_procedure(&renames, scope),
            ]
        } else {
            self.list(form, "a macro use with no dot")?;
            input.get().pairs().skip(1).map(|pair| vm.heap.handle(pair.car())).collect()
        };
        let output = vm
            .call_unhandled(&procedural.transformer, &arguments)
            .map_err(|escape| self.blame(escape.into(), form.span))?;

        let defined_at = procedural.transformer.get().as_closure().and_then(|closure| {
            closure.descriptor().procedure().map(|procedure| procedure.code().span)
        });
        self.note_macro_use(form, defined_at.unwrap_or_default());
        let span_of = |pair| places.of_car(pair);
        let mut converter = FromValue::new(vm, &span_of);
        converter.identifiers = std::mem::take(&mut renames.borrow_mut().identifiers);
        let span = places.of_list(output.get()).unwrap_or(form.span);
        let output = converter.graph(output.get(), span, false);
        self.spend(output.size_within(MAX_EXPANSION_NODES), form)?;
        Ok(output)
    }

    /// `define-macro` has no `compare`, so it gets the very symbol for an alias where that confuses
    /// nothing: for a keyword such as `else`, and for a name that is no local and has no namesake.
    fn plain_names(&mut self, form: &Syntax, scope: &Rc<Scope>) -> Result<Renames> {
        let (mut renames, mut has_alias) = (Renames::default(), false);
        form.walk(&mut |part| {
            has_alias |= matches!(part.as_identifier(), Some(Identifier::Alias(_)))
        });
        if !has_alias {
            return Ok(renames);
        }
        let (mut all, mut namesakes) = (FxHashSet::default(), FxHashMap::<_, usize>::default());
        form.walk(&mut |part| all.extend(part.as_identifier()));
        all.iter().for_each(|identifier| *namesakes.entry(identifier.name()).or_default() += 1);
        for alias in all.iter().copied().filter(|it| matches!(it, Identifier::Alias(_))) {
            let (name, binding) = (alias.name(), self.resolve(alias, scope)?.binding);
            let is_alone = namesakes[name] == 1 && !matches!(binding, Some(Binding::Local(_)));
            let is_keyword = matches!(binding, Some(Binding::Special(_)))
                && binding == self.resolve(&Identifier::Symbol(name.clone()), scope)?.binding;
            if is_alone || is_keyword {
                let symbol = self.vm.heap.handle(self.vm.heap.symbol(name));
                renames.identifiers.extend(is_alone.then(|| (symbol.get(), alias.clone())));
                renames.symbols.insert(alias.clone(), symbol);
            }
        }
        Ok(renames)
    }

    fn rename_procedure(&self, renames: &Rc<RefCell<Renames>>, scope: &Rc<Scope>) -> Handle {
        let (arity, state) = (Arity { min: 1, max: Some(1) }, (renames.clone(), scope.clone()));
        self.vm.traced_procedure("rename", arity, state, |vm, (renames, scope), arguments| {
            let (mut renames, given) = (renames.borrow_mut(), arguments[0].get());
            let original = renames
                .identifier(given)
                .ok_or_else(|| vm.escape(Error::wrong_type("a symbol", given).within("rename")))?;
            let alias = renames
                .aliases
                .entry(original.clone())
                .or_insert_with(|| scope.alias(&original))
                .clone();
            Ok(vm.heap.handle(renames.symbol(vm, &alias)))
        })
    }

    fn compare_procedure(&self, renames: &Rc<RefCell<Renames>>, scope: &Rc<Scope>) -> Handle {
        let (arity, state) = (Arity { min: 2, max: Some(2) }, (renames.clone(), scope.clone()));
        let evaluator = self.evaluator.shared();
        self.vm.traced_procedure("compare", arity, state, move |vm, (renames, scope), arguments| {
            let identifiers =
                [0, 1].map(|index| renames.borrow().identifier(arguments[index].get()));
            let same = match (identifiers, evaluator.upgrade()) {
                ([Some(a), Some(b)], Some(evaluator)) => {
                    let mut context = Context::new(&*evaluator);
                    context
                        .same_meaning((&a, scope), (&b, scope))
                        .map_err(|failure| failure.into_escape(vm))?
                }
                _ => arguments[0].get() == arguments[1].get(),
            };
            Ok(Handle::immediate(Value::boolean(same)))
        })
    }
}

/// A transformer runs before any local around it has a value.
fn check_closed(code: &Expr) -> Result<()> {
    let (mut bound, mut free) = (FxHashSet::default(), None);
    code.walk(&mut |expr| match &expr.kind {
        Kind::Lambda(lambda) => bound.extend(&lambda.parameters),
        Kind::Block(steps, _) | Kind::Letrec((), steps, _) => bound.extend(
            steps
                .iter()
                .filter_map(|step| if let Step::Let(local, _) = step { Some(local) } else { None }),
        ),
        Kind::Local(local) | Kind::SetLocal((), local, _) if !bound.contains(local) => {
            _ = free.get_or_insert((local, expr.span))
        }
        _ => {}
    });
    let Some((local, span)) = free else { return Ok(()) };
    let error = syntax_error(
        span,
        format!("the local variable `{local:?}` has no value yet when the macro is expanded"),
    );
    Err(error.hint("a transformer can use top-level definitions that come before it").into())
}
