//! Images and saved objects. `docs/images.md` describes them, and their format.
//!
//! An image is a copy of everything: the expander's state is turned into Scheme data, and written
//! with the heap that it reaches. A saved object leaves out what has a name, as `externals` tells.

mod externals;
mod file;
mod session;
#[cfg(test)]
mod tests;
mod upgrade;

use std::path::Path;

use externals::{Namer, Supplier};
use file::{Content, fault};
use thence_runtime::control::Escape;
use thence_runtime::error::Condition;
use thence_runtime::serial::{Graph, Places, Reader, Writer, damaged};
use thence_runtime::{Error, ErrorKind, Handle, Value, Vm, os};

use crate::base::failure::{Failure, Result};
use crate::engine::Engine;
use crate::front::expand::TopLevel;
use crate::front::expand::library::ImportSet;
use crate::front::expand::saved::{Decoder, Digests, Encoder, Part};
use crate::ir::global::Owner;

const DONE: Handle = Handle::immediate(Value::UNSPECIFIED);

/// Gives `(thence image)` its procedures.
pub fn set_hooks(engine: &Engine) {
    let hook = |name, count, body: fn(&Engine, &[Handle], &Path) -> Result<Handle>| {
        engine.set_hook(name, count, move |engine, arguments| {
            let path = arguments[count - 1].get();
            let wrong = || engine.vm.escape(Error::wrong_type("a file name", path).within(name));
            body(engine, arguments, &os::text::path(&path.as_string().ok_or_else(wrong)?.text()))
        })
    };
    hook("save-image", 1, |engine, _, path| save(engine, path).map(|()| DONE));
    hook("save-object", 2, |engine, arguments, path| {
        save_object(engine, &arguments[0], path).map(|()| DONE)
    });
    hook("load-object", 1, |engine, _, path| load_object(engine, path));
}

pub fn save(engine: &Engine, path: &Path) -> Result<()> {
    engine.context().expand_wanted()?;
    let digests = engine.context().digests()?;
    // This cuts recent errors loose from their continuations.
    engine.vm.collect(false);
    file::write(path, Content::Image, &engine.without_stand_ins(|| serialise(engine, &digests))?)
}

/// The roots are the environment, the session, and then one for each part.
fn serialise(engine: &Engine, digests: &Digests) -> Result<[Vec<u8>; 2]> {
    let vm = &engine.vm;
    let (places, namer) = (Places::default(), Namer::for_image(engine));
    let name = |object| namer.name(object);
    let (mut encoder, mut writer) = (Encoder::new(vm, &places), Writer::new(vm, &places, &name));
    writer.keeps_reports = true;
    let mut write = |root| writer.root(root).map_err(|error| vm.escape(error));
    write(encoder.environment(&engine.expander, engine.prompt(), digests))?;
    write(session::encode(engine))?;
    for part in (0..).map_while(|index| namer.parts.borrow().get(index).cloned()) {
        write(encoder.part(&part))?;
    }
    Ok(writer.finish())
}

/// Makes the image's environment the prompt's. The engine must have run nothing yet.
pub fn open(engine: &Engine, path: &Path) -> Result<()> {
    // Beneath its own imports, so that the image of any program gives a usable prompt.
    let prompt = TopLevel::new(Owner::Prompt, vec![ImportSet::default_bindings()]);
    engine.set_prompt(prompt.clone());
    let (mut graph, parts) = read(engine, path, Content::Image)?;
    upgrade::image(&engine.vm, &mut graph);
    let [environment, session, later @ ..] = &graph.roots[..] else {
        return Err(blame(path, malformed(&engine.vm, "an environment and a session")));
    };
    let parts: Vec<Part> = [Part::Top(prompt)].into_iter().chain(parts).collect();
    session::restore(engine, session.get());
    Decoder::new(engine.context(), &graph.places)
        .restore(environment.get(), later, &parts)
        .map_err(|failure| blame(path, failure))
}

fn save_object(engine: &Engine, value: &Handle, path: &Path) -> Result<()> {
    let (vm, places, namer) = (&engine.vm, Places::default(), Namer::for_object(engine));
    let name = |object| namer.name(object);
    let mut writer = Writer::new(vm, &places, &name);
    writer.root(value.get()).map_err(|error| vm.escape(error))?;
    file::write(path, Content::Object, &writer.finish())
}

pub fn load_object(engine: &Engine, path: &Path) -> Result<Handle> {
    let (mut graph, _) = read(engine, path, Content::Object)?;
    graph.roots.pop().ok_or_else(|| blame(path, malformed(&engine.vm, "a value")))
}

/// The objects of a file, and the empty parts that it has asked for.
fn read(engine: &Engine, path: &Path, content: Content) -> Result<(Graph, Vec<Part>)> {
    let (vm, (format, bytes)) = (&engine.vm, file::read(path, content)?);
    let failed = |error| blame(path, vm.escape(error).into());
    let reader = Reader::of_format(vm, format, &bytes).map_err(failed)?;
    let mut supplier = Supplier::new(engine);
    let externals = reader.externals.iter().map(|words| supplier.supply(words));
    let externals: Vec<Handle> =
        externals.collect::<Result<_>>().map_err(|why| blame(path, why))?;
    let graph = reader.read(&externals).map_err(failed)?;
    graph.units.iter().try_for_each(|(unit, _)| engine.on_restore(unit))?;
    Ok((graph, supplier.parts))
}

fn malformed(vm: &Vm, expected: &str) -> Failure {
    vm.escape(damaged(expected)).into()
}

/// Puts the file's name in front of what was found wrong with it.
fn blame(path: &Path, failure: Failure) -> Failure {
    match failure {
        Failure::Escaped(Escape::Raised { ref value, continuation: None }) => {
            let condition = Condition::of(value.get()).filter(|it| it.kind == ErrorKind::File);
            let problem = condition.and_then(|condition| condition.message.as_string());
            problem.map_or(failure, |problem| fault(path, &problem.text()).into())
        }
        Failure::Rejected(diagnostic) => {
            diagnostic.note(format!("{} needs it", path.display())).into()
        }
        other => other,
    }
}

/// Writes a file that passes the checks of its header, without waiting for the disk.
#[cfg(any(fuzzing, test))]
pub fn write_for_fuzzing(path: &Path, is_image: bool, body: &[u8]) {
    let content = if is_image { Content::Image } else { Content::Object };
    let header = file::header(file::FORMAT, content as u32, &[body.to_vec()]);
    std::fs::write(path, [&header, body].concat()).expect("the folder is writable");
}
