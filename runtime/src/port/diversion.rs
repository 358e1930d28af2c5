//! What a host puts in place of the process's standard streams.
//!
//! Both traits are called in the middle of a primitive, so they must not call Scheme or collect.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stream {
    Output,
    Error,
}

/// Takes what the standard output and error ports send.
pub trait Receiver {
    /// The bytes may end within a character, and need not be text at all.
    fn write(&self, stream: Stream, bytes: &[u8]) -> io::Result<()>;
}

/// Feeds the standard input port.
pub trait Supplier {
    /// If not, the port reads the process's stream this time. `read` wants a whole datum.
    fn supplies(&self, is_datum: bool) -> bool;

    /// Waits for bytes, appends them and tells how many; zero at the end. After `None` the port
    /// looks for an interrupt, and asks again.
    fn read(&self, buffer: &mut Vec<u8>, is_datum: bool) -> io::Result<Option<usize>>;

    /// Whether `read` would return at once.
    fn is_ready(&self) -> bool;
}

#[derive(Default)]
pub(super) struct Diversion {
    pub receiver: RefCell<Option<Rc<dyn Receiver>>>,
    pub supplier: RefCell<Option<Rc<dyn Supplier>>>,
}

impl Diversion {
    pub fn receiver(&self) -> Option<Rc<dyn Receiver>> {
        self.receiver.borrow().clone()
    }

    pub fn supplier(&self, is_datum: bool) -> Option<Rc<dyn Supplier>> {
        self.supplier.borrow().clone().filter(|supplier| supplier.supplies(is_datum))
    }
}
