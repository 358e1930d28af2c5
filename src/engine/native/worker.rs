//! The thread that turns lifted code into object code. It touches no Scheme value.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use thence_runtime::code::Code;
use thence_runtime::heap::{Attention, Signal};

use super::record::{Batch, Record};
use crate::back::c::{self, Member};
use crate::back::jit::{Backend, Cpu, Effort};
use crate::base::cache::Cache;

/// Clang counts on 8 MB.
const STACK_BYTES: usize = 32 << 20;

pub struct Job {
    pub code: Arc<Code>,
    pub members: Vec<Member>,
    pub effort: Effort,
    /// The unit's entry in the cache, which the batch is to join.
    pub record: Option<Record>,
}

pub struct Compiled {
    pub batch: Arc<Batch>,
    pub record: Option<Record>,
    pub times: [(&'static str, Duration); 3],
}

type Answer = Result<Compiled, String>;

/// Answers come in the order of the jobs.
pub struct Worker {
    running: RefCell<Option<Running>>,
    answers: Receiver<Answer>,
}

struct Running {
    jobs: Sender<Job>,
    /// Makes the thread skip the jobs that wait.
    stopping: Arc<AtomicBool>,
    thread: JoinHandle<()>,
    /// After a `fork`, the child has no such thread.
    process: u32,
}

impl Worker {
    pub fn start(signal: Signal, cache: Option<Cache>) -> Worker {
        let ((jobs, inbox), (outbox, answers)) = (channel::<Job>(), channel());
        let stopping = Arc::new(AtomicBool::new(false));
        let is_stopping = stopping.clone();
        let serve = move || {
            let backend = Backend::new(Cpu::Host);
            for job in inbox.iter().take_while(|_| !is_stopping.load(Relaxed)) {
                let attempt =
                    AssertUnwindSafe(|| compile(backend.as_ref().map_err(String::clone)?, job));
                let answer = catch_unwind(attempt)
                    .unwrap_or_else(|_| Err("the C emitter failed".to_owned()));
                let record = answer.as_ref().ok().and_then(|compiled| compiled.record.clone());
                if outbox.send(answer).is_err() {
                    return;
                }
                signal.send(Attention::Install);
                cache
                    .as_ref()
                    .zip(record)
                    .inspect(|(cache, record)| cache.store(record.key, &record.encode()));
            }
        };
        // If the thread cannot start, its channels close, and every job gets an error.
        let thread = std::thread::Builder::new()
            .name("compiler".to_owned())
            .stack_size(STACK_BYTES)
            .spawn(serve);
        let process = process::id();
        Worker {
            running: thread.ok().map(|thread| Running { jobs, stopping, thread, process }).into(),
            answers,
        }
    }

    /// Waits for the job in hand, and drops the rest.
    pub fn stop(&self) {
        let is_ours = |running: &mut Running| running.process == process::id();
        let running = self.running.borrow_mut().take_if(is_ours);
        if let Some(Running { jobs, stopping, thread, .. }) = running {
            stopping.store(true, Relaxed);
            drop(jobs);
            _ = thread.join();
        }
    }

    pub fn send(&self, job: Job) {
        if let Some(Running { jobs, .. }) = &*self.running.borrow() {
            _ = jobs.send(job);
        }
    }

    pub fn take_finished(&self) -> Option<Answer> {
        self.answers.try_recv().ok()
    }

    pub fn wait_briefly(&self) -> Option<Answer> {
        match self.answers.recv_timeout(Duration::from_millis(20)) {
            Ok(answer) => Some(answer),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err("the compiler's thread is not running".to_owned()))
            }
        }
    }
}

fn compile(backend: &Backend, job: Job) -> Answer {
    let start = Instant::now();
    let emitted = c::emit(&job.code, &job.members);
    let emit_time = start.elapsed();
    let object = backend.object(&emitted.text, job.effort)?;
    let times = [
        ("c (compiler thread)", emit_time),
        ("clang (compiler thread)", object.clang_time),
        ("llvm (compiler thread)", object.llvm_time),
    ];
    let batch = Arc::new(Batch {
        members: job.members,
        links: emitted.links,
        entries: emitted.entries,
        object: object.bytes,
    });
    Ok(Compiled { record: job.record.map(|record| record.with(batch.clone())), batch, times })
}
