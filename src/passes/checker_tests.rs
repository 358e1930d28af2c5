//! Breaks each rule in turn, in a program that passes.

use std::sync::Arc;

use thence_runtime::code::{self, Code, Op, Operand, ProcId, Role};
use thence_runtime::source::Span;
use thence_runtime::value::Immediate;
use thence_runtime::{Primitive, Value};

use crate::ir::check::Checked;
use crate::ir::closed;
use crate::ir::cps::*;
use crate::ir::tree::{Expr, Kernel, Kind, LambdaInfo, Local, Step};
use crate::passes::close::close;

#[track_caller]
fn assert_breaks(outcome: Checked, rule: &str) {
    let violation = outcome.expect_err(rule);
    assert!(violation.contains(rule), "expected {rule:?}, found {violation:?}");
}

/// A change, and words from the rule that it breaks.
type Fault<T> = (fn(&mut T), &'static str);

fn assert_finds<T>(make: fn() -> T, check: fn(&T) -> Checked, faults: &[Fault<T>]) {
    assert_eq!(check(&make()), Ok(()));
    for (damage, rule) in faults {
        let mut program = make();
        damage(&mut program);
        assert_breaks(check(&program), rule);
    }
}

#[test]
fn tree_rules() {
    let (x, none) = (Local::named("x".into()), Span::NONE);
    let read = || Expr::<Kernel>::local(&x, none);
    let lambda = |rest, parameters, body| {
        Expr::lambda(LambdaInfo { rest, ..LambdaInfo::default() }, parameters, body)
    };
    let identity = || lambda(false, vec![x.clone()], read());
    let own_value = || vec![Step::Let(x.clone(), read())];
    let check = |expr: Expr<Kernel>| crate::ir::check::tree::check(&expr);

    assert_eq!(check(identity()), Ok(()));
    assert_eq!(check(Kind::Letrec((), own_value(), Box::new(read())).at(none)), Ok(()));
    assert_breaks(check(Expr::block(own_value(), read(), none)), "x is used out of scope");
    assert_breaks(check(Expr::call(identity(), vec![read()], none)), "x is used out of scope");
    let assignment = Kind::SetLocal((), x.clone(), Box::new(Expr::unspecified(none)));
    assert_breaks(check(assignment.at(none)), "x is used out of scope");
    assert_breaks(check(Expr::call(identity(), vec![identity()], none)), "x is bound twice");
    assert_breaks(check(lambda(true, Vec::new(), Expr::unspecified(none))), "rest parameter");
}

const SITE: SiteId = SiteId(0);

fn site() -> Site {
    Site { span: Span::NONE, procedure: None, caller: None, scope: Default::default() }
}

fn var(index: u32) -> Atom {
    Atom::Var(Var(index))
}

fn jump(target: u32, arguments: Vec<Atom>) -> Exit {
    Exit::Jump { target: Label(target), arguments }
}

/// ```text
/// (lambda (return t.1 t.2)
///   (if t.1 k1 k2)
///   (cont k1 () (let t.3 (car t.1)) (k3 t.3))
///   (cont k2 () (fix (t.4 (lambda (return) (t.1 return t.2)))) (t.4 k3))
///   (cont k3 (t.5) (return t.5)))
/// ```
fn diamond() -> Program {
    let mut program = Program::default();
    program.names = vec![None; 6];
    program.site(site());
    let call = |callee, arguments, continuation| {
        Exit::Call(Call { callee, arguments, continuation, site: SITE })
    };
    let block = |statement, exit| Block { parameters: vec![], statements: vec![statement], exit };
    let (primitive, arguments) = (Primitive::named("car"), vec![var(1)]);
    let car = Statement::Let(Let { var: Var(3), primitive, arguments, site: SITE });
    let blocks = vec![
        Block::new(vec![Var(1), Var(2)], Exit::If { test: var(1), yes: Label(1), no: Label(2) }),
        block(car, jump(3, vec![var(3)])),
        block(Statement::Fix(vec![FunId(1)]), call(var(4), vec![], Continuation::Block(Label(3)))),
        Block::new(vec![Var(5)], Exit::Return(var(5))),
    ];
    program.add(Function { var: Var(0), info: LambdaInfo::default(), scope: ScopeId::TOP, blocks });
    let blocks = vec![Block::new(vec![], call(var(1), vec![var(2)], Continuation::Return))];
    program.add(Function { var: Var(4), info: LambdaInfo::default(), scope: ScopeId::TOP, blocks });
    program
}

fn block(program: &mut Program, label: usize) -> &mut Block {
    &mut program.functions[MAIN].blocks[label]
}

fn car(program: &mut Program) -> &mut Let {
    let Statement::Let(binding) = &mut block(program, 1).statements[0] else { panic!() };
    binding
}

#[test]
fn cps_rules() {
    let faults: &[Fault<Program>] = &[
        (|p| block(p, 3).exit = Exit::Return(var(3)), "t.3 is used out of scope"),
        (|p| car(p).arguments[0] = var(3), "t.3 is used out of scope"),
        (|p| p.functions[1].blocks[0].exit = Exit::Return(var(5)), "t.5 is used out of scope"),
        (|p| car(p).var = Var(2), "t.2 is bound twice"),
        (|p| car(p).var = Var(9), "no such Var"),
        (|p| p.functions[1].blocks.clear(), "in t.4, there is no block"),
        (|p| p.functions[1].info.rest = true, "rest parameter"),
        (|p| block(p, 1).exit = jump(0, vec![var(1), var(2)]), "k1 cannot go to k0"),
        (|p| block(p, 1).exit = jump(4, vec![]), "k1 cannot go to k4"),
        (|p| block(p, 1).exit = jump(3, vec![]), "k1 passes 0 to k3, which takes 1"),
        (|p| block(p, 0).exit.relabel(|_| Label(3)), "k0 passes 0 to k3"),
        (|p| block(p, 2).exit.relabel(|_| Label(1)), "k2 passes 1 to k1"),
        (|p| block(p, 0).exit = jump(2, vec![]), "k1 comes before"),
        (|p| car(p).primitive = Primitive::named("raise"), "raise cannot be a statement"),
        (|p| car(p).arguments.clear(), "car cannot take 0"),
        (|p| car(p).arguments[0] = Atom::Constant(ConstantId(0)), "no such ConstantId"),
        (|p| car(p).arguments[0] = Atom::Cell(GlobalId(0)), "no such GlobalId"),
        (|p| p.sites.clear(), "no such SiteId"),
    ];
    assert_finds(diamond, |program| crate::ir::check::cps::check(program, true), faults);
}

#[test]
fn closed_rules() {
    let faults: &[Fault<closed::Program>] = &[
        (|p| p.order.reverse(), "t.4 is out of order"),
        (|p| p.order.truncate(1), "leaves out a function"),
        (|p| p.function_of[4] = None, "t.4 is unknown"),
        (|p| p.captured[1].reverse(), "t.4 is not sorted"),
        (|p| p.captured[1].push(Var(3)), "t.4 has no use for t.3"),
        (|p| p.captured[1].truncate(1), "t.4 lacks t.2"),
    ];
    assert_finds(|| close(diamond()), crate::ir::check::closed::check, faults);
}

/// ```text
/// (procedure p0 (self t.1)
///   (if t.1 k1 k3)
///   (label k1 () (call-known self k2 t.1))
///   (label k2 (t.2) (frame self t.1) (let t.3 (cons self t.1)) (jump k4 t.3))
///   (label k3 () (jump k4 #f))
///   (label k4 (t.4) (return t.4)))
/// ```
fn recursive() -> Code {
    use code::{Block, Call, Exit, Procedure, Statement, Var};
    let vars = |indices: &[u32]| indices.iter().copied().map(Var).collect::<Vec<_>>();
    let block = |parameters: &[u32], live: &[u32], exit| {
        let (parameters, live) = (vars(parameters), vars(live));
        Block { role: Role::Plain, parameters, live, saved: vec![], statements: vec![], exit }
    };
    let [callee, one, _, three, four] = [0, 1, 2, 3, 4].map(|index| Operand::Var(Var(index)));
    let join = |value| Exit::Jump { target: Label(4), arguments: vec![value] };
    let (known, return_to) = (Some(ProcId(0)), Some(Label(2)));
    let call = Call { callee, known, arguments: vec![one], return_to, site: SITE };
    let op = Op::Primitive(Primitive::named("cons"));
    let blocks = vec![
        block(&[0, 1], &[], Exit::Branch { test: one, yes: Label(1), no: Label(3) }),
        block(&[], &[0, 1], Exit::Call(call)),
        Block {
            role: Role::ReturnPoint { slots: 2, call: SITE },
            saved: vars(&[0, 1]),
            statements: vec![Statement {
                target: Var(3),
                op,
                operands: vec![callee, one],
                site: SITE,
            }],
            ..block(&[2], &[0, 1], join(three))
        },
        block(&[], &[], join(Operand::Immediate(Immediate::new(Value::FALSE)))),
        block(&[4], &[], Exit::Return(four)),
    ];
    let procedure = Procedure {
        name: Some(Arc::from("f")),
        span: Span::NONE,
        rest: false,
        captured: vec![],
        names: vec![None; 5],
        slots: vec![Some(0), Some(1), None, None, None],
        blocks,
    };
    Code {
        procedures: vec![procedure],
        sites: vec![site()],
        classes: vec![],
        origins: Default::default(),
    }
}

fn at(code: &mut Code, label: usize) -> &mut code::Block {
    &mut code.procedures[0].blocks[label]
}

#[test]
fn lifted_rules() {
    fn go(target: u32) -> code::Exit {
        code::Exit::Jump { target: Label(target), arguments: vec![] }
    }
    let faults: &[Fault<Code>] = &[
        (|c| at(c, 0).parameters.clear(), "the entry lacks a parameter"),
        (|c| at(c, 0).live.push(code::Var(3)), "Var(3) is used where it may be unbound"),
        (|c| at(c, 3).exit = go(5), "k3 cannot go to k5"),
        (|c| at(c, 3).exit = go(4), "k3 passes 0 to k4, which takes 1"),
        (|c| at(c, 0).exit = go(3), "k1 comes before"),
        (|c| at(c, 2).exit = go(3), "k3 is shared"),
        (|c| at(c, 2).role = Role::Plain, "k2 cannot be Plain"),
        (|c| at(c, 4).role = Role::LoopHeader, "k4 cannot be LoopHeader"),
        (|c| at(c, 2).parameters[0] = code::Var(3), "Var(3) is bound twice"),
        (|c| at(c, 2).parameters[0] = code::Var(9), "there is no Var(9)"),
        (|c| at(c, 1).live.truncate(1), "at k1, expected"),
        (|c| at(c, 2).statements[0].operands[0] = Operand::Var(code::Var(3)), "at k2, expected"),
        (|c| at(c, 2).saved.reverse(), "not sorted"),
        (|c| at(c, 3).saved.push(code::Var(1)), "saved but not live"),
        (|c| c.procedures[0].slots[1] = Some(0), "Var(1) has no slot to itself"),
        (|c| c.procedures[0].slots[1] = None, "Var(1) has no slot to itself"),
        (|c| at(c, 2).saved.truncate(1), "the frame lacks a live variable"),
        (|c| c.procedures[0].slots[1] = Some(2), "the frame is too small"),
        (|c| at(c, 2).statements[0].op = Op::Primitive(Primitive::named("car")), "2 operands"),
        (|c| at(c, 2).statements[0].op = Op::Closure(ProcId(0)), "2 operands"),
        (|c| at(c, 2).statements[0].op = Op::Captured(0), "2 operands"),
        (|c| c.procedures[0].rest = true, "a known call does not fit"),
        (|c| c.sites.clear(), "there is no SiteId(0)"),
        (|c| at(c, 4).exit = code::Exit::Return(Operand::Table(0)), "there is no Table(0)"),
    ];
    assert_finds(recursive, crate::ir::check::lifted::check, faults);
}
