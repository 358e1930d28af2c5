//! Contification: a function that always returns to the same place becomes a continuation of its
//! caller (Fluet and Weeks, "Contification using dominators", 2001).
//!
//! ```text
//! before: (fix (f (return x) ... (return y)))  (if t (f k 1) (f k 2))
//! after:  (if t (f 1) (f 2))  (cont f (x) ... (k y))
//! ```
//!
//! So a named `let` is a loop in its procedure, and a function called once is inlined.

use std::collections::hash_map::Entry;
use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::census::Census;
use super::{copy, flow};
use crate::ir::cps::*;

/// Compile time grows faster than size, so a function stops taking others in at this size. Its own
/// loops are worth more to it than other procedures are.
const MOST_WITH_PROCEDURE: usize = 300;
const MOST_WITH_LOOP: usize = 1200;

pub fn run(program: &mut Program) -> bool {
    let census = Census::of_swept(program);
    let mut changed = false;
    // The top-level form takes nothing in: it runs once, and is not worth compiling.
    for &host in &census.order[1..] {
        let mut blocks = mem::take(&mut program.functions[host].blocks);
        let mut size = census.sizes[host];
        let mut entries: FxHashMap<FunId, Label> = FxHashMap::default();
        let mut refused = FxHashSet::default();
        let mut next = 0;
        while let Some(block) = blocks.get(next) {
            let label = Label::new(next);
            next += 1;
            let Some((call, id)) =
                block.call().and_then(|call| Some((call.clone(), census.function(call.callee)?)))
            else {
                continue;
            };
            if id == host
                || census.callers[id].common.is_none()
                || !census.is_only_called(program, id)
                || refused.contains(&id)
            {
                continue;
            }
            let info = program.functions[id].info.clone();
            if let Entry::Vacant(entry) = entries.entry(id) {
                let most = if info.is_loop { MOST_WITH_LOOP } else { MOST_WITH_PROCEDURE };
                if size + census.sizes[id] > most {
                    refused.insert(id);
                    continue;
                }
                size += census.sizes[id];
                let body = mem::take(&mut program.functions[id].blocks);
                // With several calls, a backtrace cannot say which one it was.
                let is_anonymous = info.is_loop || census.callers[id].count > 1;
                copy::note_return(program, program.functions[id].scope, (host, &blocks), &call);
                entry.insert(copy::splice(program, &mut blocks, body, &call, is_anonymous));
            }
            copy::jump_instead(program, &mut blocks, label, entries[&id], info.rest);
        }
        program.functions[host].blocks = blocks;
        if !entries.is_empty() {
            flow::tidy(&mut program.functions[host]);
            changed = true;
        }
    }
    if changed {
        flow::unbind_removed(program);
    }
    changed
}
