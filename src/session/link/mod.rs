//! How requests and events travel: within one thread, or between two processes.

pub mod child;
pub mod in_process;
pub mod parent;
mod wire;

use super::{Event, Request};

pub trait ClientEnd {
    fn send(&mut self, request: Request);

    /// See `Session::receive`.
    fn receive(&mut self) -> Option<Event>;
}

/// The client has gone, and the session is to end with this status.
#[derive(Clone, Copy)]
pub struct Closed(pub i32);

pub trait ServerEnd {
    fn send(&self, event: Event) -> Result<(), Closed>;

    fn receive(&self) -> Result<Request, Closed>;

    /// A request that has come already.
    fn try_receive(&self) -> Option<Request>;
}
