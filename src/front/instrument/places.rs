//! Spans as Scheme values. An image lays its sources out afresh, so a value also names its source
//! by a hash of the text.

use std::rc::Rc;

use thence_runtime::source::{Source, Span};
use thence_runtime::{Value, Vm};
use xxhash_rust::xxh3::xxh3_64_with_seed;

fn hash(source: &Source) -> Value {
    let hash = || xxh3_64_with_seed(source.text.as_bytes(), source.first_line as u64);
    Value::fixnum((source.hash.get_or_init(hash) >> 8) as i64)
}

/// Where the span starts in this process, its source, and its range in that.
pub fn encode(vm: &Vm, span: Span) -> [Value; 4] {
    let Some(source) = vm.sources.find(span) else { return [Value::ZERO; 4] };
    let range = source.range(span);
    let [here, start, end] = [span.start as usize, range.start, range.end].map(Value::index);
    [here, hash(&source), start, end]
}

pub fn decode(vm: &Vm, [here, wanted, start, end]: [Value; 4]) -> Option<Span> {
    let (here, range) = (here.as_index()? as u32, start.as_index()?..end.as_index()?);
    let is_wanted = |source: &Rc<Source>| hash(source) == wanted;
    let source = vm.sources.find(Span { start: here, end: here }).filter(is_wanted);
    let source = source.or_else(|| vm.sources.all().into_iter().find(is_wanted))?;
    source.text.get(range.clone()).map(|_| source.span(range))
}
