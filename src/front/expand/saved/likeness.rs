//! Whether two expansions are the same code, whatever their places and their locals' names.

use rustc_hash::FxHashMap;
use thence_runtime::Value;
use thence_runtime::equal::equal;

use crate::front::expand::{Expr, Step};
use crate::ir::Name;
use crate::ir::global::Global;
use crate::ir::tree::{Kind, Local};

/// A node's own content. With the counts of their parts, those of a walk determine the tree.
#[derive(PartialEq)]
enum Token {
    Node(&'static str, usize),
    /// Numbered as they are met.
    Local(usize),
    Lambda(Option<Name>, bool),
    Construct(Name, usize),
    Global(Global),
    Constant(Value),
}

/// `corresponds` is given a global of each.
pub fn are_alike(a: &Expr, b: &Expr, corresponds: impl Fn(&Global, &Global) -> bool) -> bool {
    let (a, b) = (tokens(a), tokens(b));
    a.len() == b.len()
        && a.iter().zip(&b).all(|pair| match pair {
            (Token::Global(a), Token::Global(b)) => corresponds(a, b),
            (Token::Constant(a), Token::Constant(b)) => equal(*a, *b),
            (a, b) => a == b,
        })
}

fn tokens(expr: &Expr) -> Vec<Token> {
    let (mut all, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut local = |local: &Local| {
        let next = numbers.len();
        Token::Local(*numbers.entry(local.clone()).or_insert(next))
    };
    let node = |name| Token::Node(name, 0);
    expr.walk(&mut |expr| match &expr.kind {
        Kind::Constant(constant) => all.push(Token::Constant(constant.get())),
        Kind::Primitive(primitive) => all.extend([node("primitive"), node(primitive.name)]),
        Kind::Local(it) => all.push(local(it)),
        Kind::Global(global) => all.push(Token::Global(global.clone())),
        Kind::Define(global, _) => all.extend([node("define"), Token::Global(global.clone())]),
        Kind::SetGlobal(global, _) => all.extend([node("set!"), Token::Global(global.clone())]),
        Kind::SetLocal((), it, _) => all.extend([node("set!"), local(it)]),
        Kind::If(_) => all.push(node("if")),
        Kind::Call(_, arguments) => all.push(Token::Node("call", arguments.len())),
        Kind::Construct(name, operands) => all.push(Token::Construct(name.clone(), operands.len())),
        Kind::Lambda(lambda) => {
            all.push(Token::Lambda(lambda.info.name.clone(), lambda.info.rest));
            all.push(Token::Node("parameters", lambda.parameters.len()));
            all.extend(lambda.parameters.iter().map(&mut local));
        }
        Kind::Block(steps, _) | Kind::Letrec((), steps, _) => {
            let name = if matches!(expr.kind, Kind::Block(..)) { "block" } else { "letrec" };
            all.push(Token::Node(name, steps.len()));
            all.extend(steps.iter().map(|step| match step {
                Step::Let(it, _) => local(it),
                _ => node("do"),
            }));
        }
        Kind::Cell(never, _) => match *never {},
    });
    all
}
