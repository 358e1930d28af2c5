//! A file may refer to any name in `format-1.names`, so none of them may go or change its shape.

use thence_runtime::Primitive;
use thence_runtime::control::Descriptor;
use thence_runtime::source::Span;

use crate::engine::{Engine, JitMode, Options, TEST_TURN, on_large_stack};
use crate::front::expand::library::LibraryName;
use crate::front::expand::saved::TypeName;
use crate::front::expand::{Binding, Special};

fn library(path: &str) -> LibraryName {
    LibraryName(path.split('/').map(Into::into).collect())
}

fn binding(engine: &Engine, path: &str, name: &str) -> Option<Binding> {
    let library = engine.context().library(&library(path), Span::NONE).ok()?;
    let binding = engine.context().lookup(&library.top, &name.into()).ok()??;
    if let Binding::Global(global) = &binding {
        engine.context().want(global);
        engine.context().expand_wanted().ok()?;
    }
    Some(binding)
}

fn is_kept(engine: &Engine, words: &[&str]) -> Option<bool> {
    let number = |word: &str| word.parse().unwrap_or(usize::MAX);
    Some(match *words {
        ["primitive", name, least, most] => {
            let arity = Primitive::find(name)?.arity();
            arity.admits(number(least)) && arity.admits(number(most))
        }
        ["hook", name, count] => {
            engine.vm.hooks.get(name)?.get().as_closure()?.arity()?.admits(number(count))
        }
        ["frame", name, slots] => Descriptor::of_saved_frame(name)?.size == number(slots),
        ["special", name] => Special::find(name).is_some(),
        ["library", path] => engine.context().library(&library(path), Span::NONE).is_ok(),
        ["macro", path, name] => {
            matches!(binding(engine, path, name)?, Binding::Macro(_) | Binding::Special(_))
        }
        ["record-type", path, name, ..] => {
            let Binding::Global(global) = binding(engine, path, name)? else { return None };
            engine.supply(std::slice::from_ref(&global)).ok()?;
            let names = words[2..].iter().map(|name| (*name).into()).collect();
            let expected = TypeName { library: Some(library(path)), names };
            engine.expander.record_types.name_of(global.value()?)? == expected
        }
        ["state", path, name] => {
            binding(engine, path, name)?;
            let mut lasting = engine.expander.lasting_builtins();
            lasting.any(|(home, global)| home == library(path) && *global.name == *name)
        }
        _ => false,
    })
}

#[test]
fn every_name_of_format_1_is_still_there() {
    let _turn = TEST_TURN.lock();
    let engine = crate::tools::start_engine(Options { jit: JitMode::Off, ..Options::default() });
    let engine = engine.unwrap();
    let lines = include_str!("../../../tests/images/format-1.names").lines();
    let is_lost = |line: &&str| is_kept(&engine, &Vec::from_iter(line.split(' '))) != Some(true);
    assert_eq!(on_large_stack(|| lines.filter(is_lost).collect::<Vec<_>>()), [""; 0]);
}
