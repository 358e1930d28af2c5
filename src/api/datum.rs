//! Between `lexpr`'s trees and Scheme's values.

use lexpr::Value as Tree;
use thence_runtime::heap::ListBuilder;
use thence_runtime::print::abbreviate;
use thence_runtime::value::ListEnd;
use thence_runtime::{Value, Vm, number};

use super::{Error, Result};

/// `lexpr` prints, compares and drops its trees recursively, on the caller's stack.
const MAX_DEPTH: usize = 500;

fn deeper(depth: usize) -> Result<usize> {
    let error = || Error::new(format!("this datum is circular, or nested over {MAX_DEPTH} deep"));
    (depth < MAX_DEPTH).then_some(depth + 1).ok_or_else(error)
}

pub fn to_scheme(vm: &Vm, tree: &Tree) -> Result<Value> {
    to_scheme_at(vm, tree, 0)
}

fn to_scheme_at(vm: &Vm, tree: &Tree, depth: usize) -> Result<Value> {
    let (heap, inner) = (&vm.heap, |tree| to_scheme_at(vm, tree, deeper(depth)?));
    Ok(match tree {
        Tree::Nil => Value::UNSPECIFIED,
        Tree::Null => Value::NIL,
        Tree::Bool(truth) => Value::boolean(*truth),
        Tree::Number(n) => match (n.as_i64(), n.as_u64()) {
            (Some(n), _) => number::from_i64(&vm.heap, n),
            (_, Some(n)) => number::from_u64(&vm.heap, n),
            _ => heap.flonum(n.as_f64().unwrap_or(f64::NAN)),
        },
        Tree::Char(c) => Value::char(*c),
        Tree::String(text) => heap.string(text).into(),
        Tree::Symbol(name) => heap.symbol(name).into(),
        Tree::Keyword(_) => {
            return Err(Error::new(format!("Scheme has no keywords, found {tree}")));
        }
        Tree::Bytes(bytes) => heap.bytevector(bytes).into(),
        Tree::Vector(items) => {
            heap.vector(items.iter().map(inner).collect::<Result<Vec<_>>>()?).into()
        }
        Tree::Cons(_) => {
            let (mut list, mut rest) = (ListBuilder::new(heap), tree);
            while let Tree::Cons(pair) = rest {
                list.push(inner(pair.car())?);
                rest = pair.cdr();
            }
            list.finish(inner(rest)?)
        }
    })
}

pub fn from_scheme(value: Value) -> Result<Tree> {
    from_scheme_at(value, 0)
}

fn from_scheme_at(value: Value, depth: usize) -> Result<Tree> {
    let inner = |value| from_scheme_at(value, deeper(depth)?);
    if let Some(vector) = value.as_vector() {
        return Ok(Tree::vector(vector.iter().map(inner).collect::<Result<Vec<_>>>()?));
    }
    let mut pairs = value.pairs();
    let items = pairs.by_ref().map(|pair| inner(pair.car())).collect::<Result<Vec<_>>>()?;
    let tree = match pairs.end() {
        ListEnd::Proper => Some(Tree::list(items)),
        ListEnd::Dotted(tail) if value.is_pair() => Some(Tree::append(items, inner(tail)?)),
        ListEnd::Dotted(_) => atom(value),
        ListEnd::Circular => None,
    };
    tree.ok_or_else(|| Error::new(format!("lexpr cannot hold {}", abbreviate(value, 60))))
}

fn atom(value: Value) -> Option<Tree> {
    (value.as_boolean().map(Tree::from))
        .or_else(|| number::to_i64(value).map(Tree::from))
        .or_else(|| number::to_u64(value).map(Tree::from))
        .or_else(|| value.as_flonum().map(Tree::from))
        .or_else(|| value.as_char().map(Tree::from))
        .or_else(|| Some(Tree::from(value.as_string()?.text())))
        .or_else(|| Some(Tree::symbol(value.as_symbol()?.name())))
        .or_else(|| Some(Tree::bytes(value.as_bytevector()?.to_vec())))
        .or((value == Value::UNSPECIFIED).then_some(Tree::Nil))
}
