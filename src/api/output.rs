//! Captured output. It is only buffered, since a port writes where no code of the host's may run.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use thence_runtime::port::{self, Receiver};

/// One of Scheme's two standard output ports.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stream {
    /// What `current-output-port` starts as.
    Output,
    /// What `current-error-port` starts as.
    Error,
}

/// What Scheme has written since [`Engine::capture_output`](crate::Engine::capture_output), and the
/// host has not taken yet. Another thread may take it, a line at a time, while the engine runs.
#[derive(Clone, Debug)]
pub struct Capture {
    streams: Arc<Mutex<[Vec<u8>; 2]>>,
    most_bytes: usize,
}

impl Capture {
    pub(super) fn new(most_bytes: usize) -> Capture {
        Capture { streams: Arc::default(), most_bytes }
    }

    /// Takes the text. Bytes that are not UTF-8 become U+FFFD, and an unfinished character stays.
    pub fn take(&self, stream: Stream) -> String {
        let bytes = &mut self.lock()[stream as usize];
        let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_unfinished = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let rest = bytes.split_off(bytes.len() - if is_unfinished { tail.len() } else { 0 });
        String::from_utf8_lossy(&std::mem::replace(bytes, rest)).into_owned()
    }

    /// Takes the bytes as they are.
    pub fn take_bytes(&self, stream: Stream) -> Vec<u8> {
        std::mem::take(&mut self.lock()[stream as usize])
    }

    fn lock(&self) -> MutexGuard<'_, [Vec<u8>; 2]> {
        self.streams.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The engine's end of a capture.
pub(super) struct Inlet(pub Capture);

impl Receiver for Inlet {
    fn write(&self, stream: port::Stream, bytes: &[u8]) -> io::Result<()> {
        let stream = if stream == port::Stream::Output { Stream::Output } else { Stream::Error };
        let waiting = &mut self.0.lock()[stream as usize];
        if waiting.len() + bytes.len() > self.0.most_bytes {
            return Err(io::Error::other("the captured output has outgrown the heap's limit"));
        }
        waiting.extend_from_slice(bytes);
        Ok(())
    }
}
