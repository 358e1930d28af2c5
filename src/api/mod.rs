//! The public interface of the crate.

mod datum;
mod error;
mod opaque;
mod output;
#[cfg(test)]
mod tests;
mod value;

use std::any::{Any, type_name};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::rc::{Rc, Weak};

pub use error::{Error, ErrorKind, Result};
use opaque::Hosted;
pub use output::{Capture, Stream};
use thence_runtime::heap::{Attention, Signal};
use thence_runtime::port::Receiver;
use thence_runtime::primitive::Arity;
use thence_runtime::print::Opaque;
use thence_runtime::source::Span;
use thence_runtime::{Handle, Settings};
pub use value::Value;

use crate::base::failure;
use crate::engine::{self, JitMode, Purpose, on_large_stack};
use crate::front::syntax::{Datum, Syntax};
pub use crate::tools::report::{Call, Place};

/// How to set an [`Engine`] up. Start from [`Options::default`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most that Scheme's heap may hold, in bytes. The default is half of what the machine
    /// allows the process, and at most 4 GiB.
    pub max_heap: usize,
    /// Whether code that runs often is compiled to native code. The default is true.
    pub jit: bool,
    /// Whether compiled code is kept in the user's cache folder. The default is false.
    pub cache: bool,
    /// The folders in which `import` seeks libraries.
    pub search_path: Vec<PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        let max_heap = Settings::default().max_heap;
        Options { max_heap, jit: true, cache: false, search_path: Vec::new() }
    }
}

/// A Scheme top level with the bindings of the prompt. It stays on the thread that made it, and a
/// process can have one at a time.
pub struct Engine(Option<Rc<engine::Engine>>);

/// Stops a running [`Engine`], from any thread.
#[derive(Clone)]
pub struct Interrupter(Signal);

impl Interrupter {
    /// Ends the evaluation in progress, or else the next, with [`ErrorKind::Interrupted`].
    pub fn interrupt(&self) {
        self.0.send(Attention::Interrupt)
    }
}

impl Engine {
    /// An engine with the default options.
    pub fn new() -> Result<Engine> {
        Engine::with_options(Options::default())
    }

    /// Fails with [`ErrorKind::Unavailable`] while the process has another engine.
    pub fn with_options(options: Options) -> Result<Engine> {
        let engine = crate::tools::start_engine(engine::Options {
            settings: Settings { max_heap: options.max_heap, stress: None },
            jit: if options.jit { JitMode::Auto } else { JitMode::Off },
            no_cache: !options.cache,
            search_path: options.search_path,
            ..Default::default()
        });
        let engine = engine.map_err(|error| Error::unavailable(&error.to_string()))?;
        Ok(Engine(Some(engine)))
    }

    /// Evaluates the forms in `text` in order, and gives the value of the last.
    pub fn eval(&self, text: &str) -> Result<Value> {
        let source = self.inner().vm.sources.add("<text>", None, text.to_owned(), 1);
        self.evaluate(|engine| {
            engine.admit_text(text.len());
            engine.read(&source)
        })
    }

    /// Evaluates one form that is given as data.
    pub fn eval_datum(&self, form: &lexpr::Value) -> Result<Value> {
        let form = self.hold(datum::to_scheme(&self.inner().vm, form)?);
        self.evaluate(|engine| Ok(vec![engine.syntax(form.handle.get())]))
    }

    /// Makes a Scheme value from a number, a boolean, a character, a string or any other datum.
    pub fn value(&self, datum: impl Into<lexpr::Value>) -> Result<Value> {
        let datum = datum.into();
        let value = datum::to_scheme(&self.inner().vm, &datum);
        datum::dismantle(datum);
        Ok(self.hold(value?))
    }

    /// Makes a list of any length.
    pub fn list(&self, items: &[Value]) -> Result<Value> {
        let items = items.iter().map(|item| self.handle(item)).collect::<Result<Vec<_>>>()?;
        Ok(self.hold(self.inner().vm.heap.list(items.iter().map(Handle::get))))
    }

    /// Makes an object that Scheme can only hold and pass on, and [`Value::downcast`] opens again.
    ///
    /// `content` is dropped once the object has been collected, or with the engine. That happens
    /// when control next comes back to Rust, so its `Drop` may use the engine. A panic there goes
    /// no further.
    pub fn wrap<T: Any>(&self, content: T) -> Value {
        self.wrap_weighing(content, size_of::<T>())
    }

    /// Like [`Engine::wrap`], for what owns so many bytes that the collector should come sooner.
    pub fn wrap_weighing<T: Any>(&self, content: T, bytes: usize) -> Value {
        let heap = &self.inner().vm.heap;
        let content = Box::new(Hosted(Rc::new(content)));
        let opaque = Opaque { type_name: type_name::<T>(), content };
        self.hold(heap.resource(opaque, bytes.min(heap.max_bytes())))
    }

    /// Collects all garbage now, and drops the Rust values that were in it.
    pub fn collect(&self) {
        on_large_stack(|| self.inner().vm.collect(true));
        opaque::drop_dead();
    }

    /// Keeps what Scheme writes to its standard output and error ports from now on, in place of
    /// sending it to the process's streams or an earlier capture. A write fails once the heap's
    /// limit is waiting to be taken. What C writes is not captured.
    pub fn capture_output(&self) -> Capture {
        let capture = Capture::new(self.inner().vm.heap.max_bytes());
        self.send_output_to(Some(Rc::new(output::Inlet(capture.clone()))));
        capture
    }

    /// Sends Scheme's output to the process's streams again.
    pub fn release_output(&self) {
        self.send_output_to(None)
    }

    fn send_output_to(&self, receiver: Option<Rc<dyn Receiver>>) {
        let vm = &self.inner().vm;
        _ = vm.flush_stdout();
        vm.standard.send_output_to(receiver)
    }

    /// Defines a global variable.
    pub fn define(&self, name: &str, value: &Value) -> Result<()> {
        let symbol = |name| Syntax::symbol(name, Span::NONE);
        let list = |items| Syntax::list(items, None, Span::NONE);
        let value = Datum::Constant(self.handle(value)?).at(Span::NONE);
        let form = list(vec![symbol("define"), symbol(name), list(vec![symbol("quote"), value])]);
        self.evaluate(|_| Ok(vec![form])).map(drop)
    }

    /// Defines `name` as a procedure that takes `count` arguments, or any number if that is `None`.
    ///
    /// The closure may use the engine. An error that it returns is raised in Scheme, and so is a
    /// panic, which goes no further than the closure.
    pub fn register(
        &self,
        name: &str,
        count: impl Into<Option<usize>>,
        closure: impl Fn(&Engine, &[Value]) -> Result<Value> + 'static,
    ) -> Result<()> {
        let (count, weak, who) = (count.into(), Rc::downgrade(self.inner()), name.to_owned());
        let arity = Arity { min: count.unwrap_or(0), max: count };
        let closure = Hosted(Rc::new(closure));
        let procedure = self.inner().vm.host_procedure(name, arity, move |vm, arguments| {
            let run = AssertUnwindSafe(|| {
                let engine = Engine::of(&weak)?;
                let arguments: Vec<_> = arguments.iter().map(|it| engine.hold(it.get())).collect();
                // What the closure prints must follow what Scheme has.
                _ = vm.flush_stdout();
                opaque::drop_dead();
                let Hosted(closure) = &closure;
                engine.handle(&closure(&engine, &arguments)?)
            });
            let outcome = catch_unwind(run).unwrap_or_else(|panic| Err(Error::panicked(&*panic)));
            outcome.map_err(|error| {
                error.into_escape(
                    &weak.upgrade().expect("the engine outlives the code that it runs"),
                    &who,
                )
            })
        });
        self.define(name, &self.hold(procedure.get()))
    }

    /// The object that Scheme raised, if `error` is this engine's latest and came from a `raise`.
    pub fn raised(&self, error: &Error) -> Option<Value> {
        Some(self.hold(error.raised(self.inner())?.get()))
    }

    /// A way to stop this engine from another thread.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.inner().vm.heap.signal())
    }

    fn of(weak: &Weak<engine::Engine>) -> Result<Engine> {
        Ok(Engine(Some(weak.upgrade().ok_or_else(Error::orphaned)?)))
    }

    fn inner(&self) -> &Rc<engine::Engine> {
        self.0.as_ref().expect("only `drop` takes it")
    }

    fn hold(&self, value: thence_runtime::Value) -> Value {
        Value { handle: self.inner().vm.heap.handle(value), engine: Rc::downgrade(self.inner()) }
    }

    fn handle(&self, value: &Value) -> Result<Handle> {
        let is_ours = value.engine.as_ptr() == Rc::as_ptr(self.inner());
        is_ours.then(|| value.handle.clone()).ok_or_else(Error::orphaned)
    }

    fn evaluate(
        &self,
        forms: impl FnOnce(&engine::Engine) -> failure::Result<Vec<Syntax>>,
    ) -> Result<Value> {
        let engine = self.inner();
        let run = |form: &Syntax| -> failure::Result<Handle> {
            let thunk = engine.form_thunk(form, engine.prompt(), Purpose::Form, false)?;
            Ok(engine.vm.call_unhandled(&thunk, &[])?)
        };
        let nothing = Handle::immediate(thence_runtime::Value::UNSPECIFIED);
        self.finish(on_large_stack(|| forms(engine)?.iter().try_fold(nothing, |_, form| run(form))))
    }

    fn finish(&self, outcome: failure::Result<Handle>) -> Result<Value> {
        let engine = self.inner();
        let outcome = outcome.map_err(|failure| on_large_stack(|| Error::of(engine, failure)));
        let flushed = engine.vm.flush_stdout().map_err(Error::new);
        let outcome = outcome.and_then(|handle| flushed.map(|()| self.hold(handle.get())));
        opaque::drop_dead();
        outcome
    }
}

/// Writes out every port, waits for a compilation in progress, and drops the wrapped values.
impl Drop for Engine {
    fn drop(&mut self) {
        if let Some(last) = self.0.take().filter(|engine| Rc::strong_count(engine) == 1) {
            _ = last.vm.flush_all();
            last.stop_compiler();
            on_large_stack(|| drop(last));
            opaque::drop_dead();
        }
    }
}
