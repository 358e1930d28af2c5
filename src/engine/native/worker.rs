//! The thread that turns lifted code into object code. It touches no Scheme value.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Once};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{mem, process};

use thence_runtime::code::Code;
use thence_runtime::heap::{Attention, Signal};
use thence_runtime::os::signals;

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
    signal: Signal,
    cache: Option<Cache>,
    running: RefCell<Option<Running>>,
    answers: RefCell<Receiver<Answer>>,
}

struct Running {
    jobs: Sender<(Job, Unfinished)>,
    /// Makes the thread skip the jobs that wait.
    stopping: Arc<AtomicBool>,
    thread: JoinHandle<()>,
    /// After a `fork`, the child has no such thread.
    process: u32,
}

/// Goes with a job. A `fork` waits until there are none, so that the child lacks no answer, and
/// finds none of LLVM's locks held.
struct Unfinished;

static UNFINISHED: AtomicUsize = AtomicUsize::new(0);

/// Returns once every job has been answered, and stored in the cache.
pub extern "C" fn wait_until_idle() {
    while UNFINISHED.load(SeqCst) > 0 {
        thread::sleep(Duration::from_millis(1));
    }
}

impl Unfinished {
    fn new() -> Unfinished {
        static HOOK: Once = Once::new();
        // SAFETY: the hook only waits, for a thread that never forks.
        HOOK.call_once(|| _ = unsafe { libc::pthread_atfork(Some(wait_until_idle), None, None) });
        UNFINISHED.fetch_add(1, SeqCst);
        Unfinished
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        UNFINISHED.fetch_sub(1, SeqCst);
    }
}

impl Running {
    /// If the thread cannot start, its channels close, and every job gets an error.
    fn start(signal: Signal, cache: Option<Cache>, outbox: Sender<Answer>) -> Option<Running> {
        let ((jobs, inbox), stopping) = (channel(), Arc::new(AtomicBool::new(false)));
        let is_stopping = stopping.clone();
        let serve = move || {
            let backend = Backend::new(Cpu::Host);
            for (job, _unfinished) in inbox.iter().take_while(|_| !is_stopping.load(SeqCst)) {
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
        let builder = thread::Builder::new().name("compiler".to_owned()).stack_size(STACK_BYTES);
        let thread = signals::blocked(|| builder.spawn(serve)).ok()?;
        Some(Running { jobs, stopping, thread, process: process::id() })
    }
}

impl Worker {
    pub fn start(signal: Signal, cache: Option<Cache>) -> Worker {
        let (outbox, answers) = channel();
        let running = Running::start(signal.clone(), cache.clone(), outbox).into();
        Worker { signal, cache, running, answers: answers.into() }
    }

    /// Waits for the job in hand, and drops the rest.
    pub fn stop(&self) {
        let is_ours = |running: &mut Running| running.process == process::id();
        let running = self.running.borrow_mut().take_if(is_ours);
        if let Some(Running { jobs, stopping, thread, .. }) = running {
            stopping.store(true, SeqCst);
            drop(jobs);
            _ = thread.join();
        }
    }

    pub fn send(&self, job: Job) {
        let mut running = self.running.borrow_mut();
        if let Some(parents) = running.take_if(|running| running.process != process::id()) {
            mem::forget(parents);
            let (outbox, answers) = channel();
            self.answers.replace(answers).try_iter().for_each(|answer| _ = outbox.send(answer));
            *running = Running::start(self.signal.clone(), self.cache.clone(), outbox);
        }
        if let Some(Running { jobs, .. }) = &*running {
            _ = jobs.send((job, Unfinished::new()));
        }
    }

    pub fn take_finished(&self) -> Option<Answer> {
        self.answers.borrow().try_recv().ok()
    }

    pub fn wait_briefly(&self) -> Option<Answer> {
        match self.answers.borrow().recv_timeout(Duration::from_millis(20)) {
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
