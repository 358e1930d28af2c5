//! The bodies of the targets in `fuzz/`. Each may refuse its input, and panics only on our fault.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use thence_runtime::heap::Attention;
use thence_runtime::print::{Style, abbreviate, print};
use thence_runtime::text::{Reader, decode_source};
use thence_runtime::{ErrorKind, Primitive, Settings, Value, Vm};

use crate::base::failure::{Failure, Result};
use crate::engine::{Engine, JitMode, Options, Purpose, on_large_stack};
use crate::front::syntax::read_all;
use crate::tools::image;
use crate::ui::repl;

const SETTINGS: Settings = Settings { max_heap: 64 << 20, stress: None };
/// A macro may loop. After this it gets a Ctrl-C, so a timeout means that Ctrl-C was ignored.
const PATIENCE: Duration = Duration::from_millis(500);
/// Parts of the names by which a transformer could change files or reach C.
const FORBIDDEN: [&str; 8] =
    ["file", "save", "image", "load", "foreign", "ffi", "c-import", "c-declare"];

/// The Scheme reader on source and on a port, the printer, and the prompt's own scanner.
pub fn reader(bytes: &[u8]) {
    let Ok(text) = decode_source(bytes) else { return };
    repl::scan_for_fuzzing(&text);
    let vm = &Vm::new(SETTINGS).expect("the last one is gone");
    let call = |name, argument: Value| Primitive::named(name).call(vm, &[argument]);
    let port = call("open-input-string", vm.heap.string(&text).into()).expect("it is a string");
    let source = vm.sources.add("input", None, text, 1);
    if let Err(Failure::Rejected(error)) = read_all(vm, &source, false) {
        error.render(&vm.sources, false);
    }
    let (mut reader, shown) = (Reader::new(&source.text), |value| print(value, Style::WriteShared));
    loop {
        match (reader.next(&vm.heap), call("read", port)) {
            (Ok(None), Ok(Value::EOF)) => return,
            (Ok(Some(datum)), Ok(from_port)) => {
                let written = shown(datum.value);
                assert_eq!(written, shown(from_port), "a port reads the same");
                let again =
                    Reader::new(&written).next(&vm.heap).expect("what is written can be read");
                assert_eq!(Some(&written), again.map(|datum| shown(datum.value)).as_ref());
            }
            (Err(_), Err(_)) => return,
            (from_source, from_port) => panic!("{from_source:?} but from a port {from_port:?}"),
        }
    }
}

/// The Scheme expander, and every pass on what it makes, with their checkers.
pub fn expander(bytes: &[u8]) {
    front_end(bytes, "input.scm")
}

/// The pLisp reader and expander, and every pass on what they make.
pub fn plisp(bytes: &[u8]) {
    front_end(bytes, "input.lisp")
}

fn front_end(bytes: &[u8], name: &str) {
    let Ok(text) = decode_source(bytes) else { return };
    let lower = text.to_lowercase();
    if FORBIDDEN.iter().any(|word| lower.contains(word)) {
        return;
    }
    with_engine(|engine| {
        let source = engine.vm.sources.add(name, Some(name.into()), text, 1);
        let (expansion, _) = engine.expand_script(&engine.read(&source)?)?;
        engine.compile(&expansion.expr, Purpose::Program, &|_, _| {}).map(drop)
    })
}

/// The loader, behind a header with the right checksum. An odd first byte makes it an image, and
/// an even one a saved object. What was loaded is collected, but not run.
pub fn image(bytes: &[u8]) {
    let Some((kind, body)) = bytes.split_first() else { return };
    let (path, is_image) = (Path::new("input"), kind % 2 == 1);
    image::write_for_fuzzing(path, is_image, body);
    with_engine(|engine| {
        if is_image {
            image::open(engine, path)?;
            engine.vm.collect(true);
        } else {
            let object = image::load_object(engine, path)?;
            engine.vm.collect(true);
            abbreviate(object.get(), 2000);
        }
        Ok(())
    })
}

/// A fresh engine for each input, so that a finding does not depend on the inputs before it.
fn with_engine(body: impl FnOnce(&Engine) -> Result<()>) {
    on_large_stack(|| {
        let options =
            Options { settings: SETTINGS, jit: JitMode::Off, check: true, ..Options::default() };
        let engine = crate::tools::start_engine(options).expect("the last one is gone");
        let (signal, (running, ended)) = (engine.vm.heap.signal(), mpsc::channel::<()>());
        thread::spawn(move || {
            while ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                signal.send(Attention::Interrupt);
            }
        });
        if let Err(Ok(diagnostic)) = body(&engine).map_err(|failure| engine.diagnose(failure)) {
            let report = diagnostic.render(&engine.vm.sources, false);
            assert!(diagnostic.kind != ErrorKind::Internal, "{report}");
        }
        drop(running);
    })
}
