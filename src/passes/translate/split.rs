//! Keeps the count of live variables small in huge generated procedures.
//!
//! Laying out frames costs the number of calls times the variables that live across each. Three
//! shapes make that quadratic, and none is changed below a size that people write by hand:
//!
//! ```text
//! many variables: (let x1 e1) ... x1     =>  (vector-set! v 0 e1) ... (vector-ref v 0)
//! many operands:  (f e1 e2 ...)          =>  (apply f (append (list e1 e2 ...) (list ...) ...))
//! deep nesting:   e                      =>  ((%opaque (lambda () e)))
//! ```

use std::rc::Rc;
use std::{iter, mem};

use rustc_hash::FxHashMap;
use thence_runtime::Value;
use thence_runtime::source::Span;

use crate::ir::tree::{Core, Expr, Kind, Lambda, LambdaInfo, Local, PLUMBING, Step};

/// Operands that need computing, or levels of nesting that hold a value.
const MOST_HELD: usize = 300;
/// How many operands of a huge call are computed together.
const GROUP: usize = 16;
/// Variables times the steps that they may live across.
const MOST_LIVE: usize = 1_000_000;

pub(super) fn split(expr: &mut Expr<Core>) {
    Splitter::default().expr(expr, 0)
}

#[derive(Default)]
struct Splitter {
    /// The variables that have moved: into which vector, and where.
    moved: FxHashMap<Local, (Local, usize)>,
}

fn take(expr: &mut Expr<Core>) -> Expr<Core> {
    mem::replace(expr, Expr::unspecified(Span::NONE))
}

fn unshared<T>(part: &mut Rc<T>) -> &mut T {
    Rc::get_mut(part).expect("translation has just made the tree")
}

fn needs_computing(expr: &Expr<Core>) -> bool {
    matches!(expr.kind, Kind::Call(..) | Kind::If(_) | Kind::Block(..) | Kind::Construct(..))
}

fn primitive(name: &str, arguments: Vec<Expr<Core>>) -> Expr<Core> {
    Expr::primitive_call(name, arguments, PLUMBING)
}

impl Splitter {
    /// `held` is how many levels around the expression hold a value, within its procedure.
    fn expr(&mut self, expr: &mut Expr<Core>, held: usize) {
        if held > MOST_HELD && needs_computing(expr) {
            self.expr(expr, 0);
            let info = LambdaInfo { is_loop: true, ..LambdaInfo::default() };
            let rest = primitive("%opaque", vec![Expr::lambda(info, Vec::new(), take(expr))]);
            *expr = Expr::call(rest, Vec::new(), PLUMBING);
            return;
        }
        match &mut expr.kind {
            Kind::Local(local) if let Some(place) = self.place(local) => {
                *expr = primitive("vector-ref", place)
            }
            Kind::Define(_, value) => self.expr(unshared(value), held),
            Kind::SetGlobal(_, value) => self.expr(value, held),
            Kind::If(parts) => parts.iter_mut().for_each(|part| self.expr(part, held)),
            Kind::Lambda(lambda) => self.lambda(unshared(lambda), held),
            Kind::Call(callee, operands) => {
                let mut computed = 0;
                for operand in operands.iter_mut().chain([&mut **callee]) {
                    let held = held + usize::from(computed > 0);
                    computed += usize::from(needs_computing(operand));
                    self.expr(operand, held);
                }
                if computed > MOST_HELD {
                    *expr = call_through_list(take(callee), mem::take(operands), expr.span);
                }
            }
            Kind::Construct(_, operands) => {
                operands.iter_mut().for_each(|operand| self.expr(operand, held + 1))
            }
            Kind::Block(steps, result) => self.block(steps, result, held),
            _ => {}
        }
    }

    fn lambda(&mut self, lambda: &mut Lambda<Core>, held: usize) {
        let mut steps = Vec::new();
        if lambda.parameters.len() > MOST_LIVE.isqrt() {
            let all = lambda.parameters.iter().map(|local| Expr::local(local, Span::NONE));
            let vector = primitive("vector", all.collect());
            steps.push(self.move_into(vector, lambda.parameters.clone()));
        }
        // A loop may become a part of the procedure around it.
        self.expr(&mut lambda.body, if lambda.info.is_loop { held } else { 0 });
        lambda.body = Expr::block(steps, take(&mut lambda.body), Span::NONE);
    }

    fn block(&mut self, steps: &mut Vec<Step<Core>>, result: &mut Expr<Core>, held: usize) {
        let (mut values, mut procedures, mut length) = (Vec::new(), Vec::new(), 0);
        for step in steps.iter() {
            match step {
                Step::Fix((), group) => procedures.extend(group.iter().map(|(local, _)| local)),
                Step::Let(local, _) => values.push(local),
                Step::Do(_) => {}
            }
            length += usize::from(!matches!(step, Step::Fix(..)));
        }
        let held = held + usize::from(!values.is_empty() || !procedures.is_empty());
        let too_many =
            [values, procedures].into_iter().filter(|all| all.len() * length > MOST_LIVE);
        let moving: Vec<Local> = too_many.flatten().cloned().collect();
        let old = mem::take(steps);
        if !moving.is_empty() {
            let size = Expr::immediate(Value::index(moving.len()), Span::NONE);
            steps.push(self.move_into(primitive("make-vector", vec![size]), moving));
        }
        old.into_iter().for_each(|step| self.step(step, held, steps));
        self.expr(result, held)
    }

    fn step(&mut self, mut step: Step<Core>, held: usize, steps: &mut Vec<Step<Core>>) {
        match &mut step {
            Step::Do(expr) | Step::Let(_, expr) => self.expr(expr, held),
            Step::Fix((), group) => {
                group.iter_mut().for_each(|(_, lambda)| self.lambda(unshared(lambda), held))
            }
        }
        let store = |local: &Local, value| {
            let arguments = self.place(local).into_iter().flatten().chain([value]).collect();
            Step::Do(primitive("vector-set!", arguments))
        };
        match step {
            Step::Let(local, value) if self.moved.contains_key(&local) => {
                steps.push(store(&local, value))
            }
            Step::Fix((), group) if self.moved.contains_key(&group[0].0) => {
                for (local, lambda) in group {
                    let span = lambda.info.span;
                    steps.push(store(&local, Kind::Lambda(lambda).at(span)));
                }
            }
            step => steps.push(step),
        }
    }

    /// The step that makes the vector. The optimiser must not take that apart again.
    fn move_into(&mut self, vector: Expr<Core>, locals: Vec<Local>) -> Step<Core> {
        let home = Local::temporary();
        let places = (0..).map(|index| (home.clone(), index));
        self.moved.extend(locals.into_iter().zip(places));
        Step::Let(home, primitive("%opaque", vec![vector]))
    }

    /// The vector and the index.
    fn place(&self, local: &Local) -> Option<Vec<Expr<Core>>> {
        let (home, index) = self.moved.get(local)?;
        Some(vec![Expr::local(home, Span::NONE), Expr::immediate(Value::index(*index), Span::NONE)])
    }
}

/// A list, unlike a vector, stays right if an operand returns twice. Calls build it, so the rule
/// for a call still decides the order of the operands.
fn call_through_list(callee: Expr<Core>, mut parts: Vec<Expr<Core>>, span: Span) -> Expr<Core> {
    let mut join = "list";
    while parts.len() > 1 {
        let mut rest = parts.into_iter();
        let group =
            || Some(rest.by_ref().take(GROUP).collect::<Vec<_>>()).filter(|it| !it.is_empty());
        parts = iter::from_fn(group).map(|it| Expr::primitive_call(join, it, span)).collect();
        join = "append";
    }
    parts.insert(0, callee);
    Expr::primitive_call("apply", parts, span)
}
