//! The parameters that hold the current input, output and error ports.

use std::io;

use super::foreign::status;
use crate::memory::value::Closure;
use crate::port::Standard;
use crate::{Handle, Heap, Value, Vm};

pub const STDIN: usize = 0;
pub const STDOUT: usize = 1;

pub(crate) struct CurrentPorts([Handle; 3]);

impl CurrentPorts {
    pub fn new(heap: &Heap, standard: &Standard) -> CurrentPorts {
        CurrentPorts(std::array::from_fn(|stream| {
            let port = standard.port(stream).expect("there are three standard ports");
            heap.handle(Closure::current_port(heap, stream, port))
        }))
    }

    /// The parameter that holds the current input (0), output (1) or error (2) port.
    pub fn parameter(&self, stream: usize) -> Option<Closure> {
        self.0.get(stream)?.get().as_closure()
    }
}

impl Vm {
    #[inline]
    pub(crate) fn current_port(&self, stream: usize) -> Value {
        let parameter = self.current_ports.parameter(stream);
        self.parameter_value(parameter.expect("the stream is a standard one"))
    }

    pub fn flush_stdout(&self) -> io::Result<()> {
        self.standard.flush(&self.heap)
    }

    /// Writes out every port, and C's streams.
    pub fn flush_all(&self) -> io::Result<()> {
        let outcome = self.standard.flush_all(&self.heap);
        status::flush_streams();
        outcome
    }
}
