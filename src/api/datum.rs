//! Between `lexpr`'s trees and Scheme's values.

use lexpr::Value as Tree;
use thence_runtime::heap::ListBuilder;
use thence_runtime::print::abbreviate;
use thence_runtime::value::ListEnd;
use thence_runtime::{Value, Vm, number};

use super::{Error, Result};

/// `lexpr` prints, compares and drops its trees recursively, on the caller's stack.
const MAX_DEPTH: usize = 500;
/// It recurs along a list too. Dropping a pair was measured at 113 bytes, and 64 once optimised.
const STACK_BYTES_PER_PAIR: usize = if cfg!(debug_assertions) { 128 } else { 72 };
/// A result may outlive a larger stack, such as that of a registered closure.
const MOST_STACK_BYTES: usize = 8 << 20;
/// Half of it is enough for either conversion at `MAX_DEPTH`.
const CONVERSION_STACK_BYTES: usize = 2 << 20;

fn deeper(depth: usize) -> Result<usize> {
    let error = || Error::new(format!("this datum is circular, or nested over {MAX_DEPTH} deep"));
    (depth < MAX_DEPTH).then_some(depth + 1).ok_or_else(error)
}

fn with_room<T>(convert: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(CONVERSION_STACK_BYTES / 2, CONVERSION_STACK_BYTES, convert)
}

/// Drops a tree of any size.
pub fn dismantle(tree: Tree) {
    let (mut next, mut pending) = (Some(tree), Vec::new());
    while let Some(tree) = next.take().or_else(|| pending.pop()) {
        match tree {
            Tree::Cons(pair) => {
                pending.extend(<[Tree; 2]>::from(pair.into_pair()).into_iter().rev())
            }
            Tree::Vector(items) => pending.extend(items),
            _ => {}
        }
    }
}

pub fn to_scheme(vm: &Vm, tree: &Tree) -> Result<Value> {
    match tree {
        Tree::Cons(_) | Tree::Vector(_) => with_room(|| to_scheme_at(vm, tree, 0)),
        _ => to_scheme_at(vm, tree, 0),
    }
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

/// Refuses a tree that the caller's stack could not drop, or that takes more than `most_bytes`.
pub fn from_scheme(value: Value, most_bytes: usize) -> Result<Tree> {
    let stack = stacker::remaining_stack().unwrap_or(1 << 20).min(MOST_STACK_BYTES);
    let most_pairs = (stack - stack / 16) / STACK_BYTES_PER_PAIR;
    let mut limits = Limits { most_pairs, longest: 0, bytes_left: most_bytes };
    with_room(|| limits.check(value, 0, 0))?;
    // After a failure its parts are dropped, so it needs the caller's room too.
    stacker::maybe_grow(
        CONVERSION_STACK_BYTES / 2 + limits.longest * STACK_BYTES_PER_PAIR,
        CONVERSION_STACK_BYTES + MOST_STACK_BYTES,
        || copy(value),
    )
}

struct Limits {
    /// On any path from the root.
    most_pairs: usize,
    longest: usize,
    /// What is shared is copied each time, so a tree may be far larger than its value.
    bytes_left: usize,
}

impl Limits {
    fn check(&mut self, value: Value, depth: usize, above: usize) -> Result<()> {
        self.longest = self.longest.max(above);
        if above > self.most_pairs {
            return Err(Error::new(format!(
                "lexpr cannot drop a list of over {} items on this stack: use `to_items`",
                self.most_pairs
            )));
        }
        let content = (value.as_string().map(|string| string.len()))
            .or_else(|| Some(value.as_bytevector()?.len()))
            .or_else(|| Some(value.as_symbol()?.name().len()));
        let left = self.bytes_left.checked_sub(size_of::<Tree>() + content.unwrap_or(0));
        self.bytes_left =
            left.ok_or_else(|| Error::new("a copy of this datum would outgrow the heap's limit"))?;
        if let Some(vector) = value.as_vector() {
            return vector.iter().try_for_each(|item| self.check(item, deeper(depth)?, above + 1));
        }
        let mut pairs = value.pairs();
        let mut above = above;
        for pair in pairs.by_ref() {
            above += 1;
            self.check(pair.car(), deeper(depth)?, above)?;
        }
        match pairs.end() {
            ListEnd::Dotted(tail) if value.is_pair() => self.check(tail, deeper(depth)?, above),
            _ => Ok(()),
        }
    }
}

fn copy(value: Value) -> Result<Tree> {
    if let Some(vector) = value.as_vector() {
        return Ok(Tree::vector(vector.iter().map(copy).collect::<Result<Vec<_>>>()?));
    }
    let mut pairs = value.pairs();
    let items = pairs.by_ref().map(|pair| copy(pair.car())).collect::<Result<Vec<_>>>()?;
    let tree = match pairs.end() {
        ListEnd::Proper => Some(Tree::list(items)),
        ListEnd::Dotted(tail) if value.is_pair() => Some(Tree::append(items, copy(tail)?)),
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
