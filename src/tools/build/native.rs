//! Compiles every procedure ahead of time, on all processors.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;

use thence_runtime::code::{Code, ProcId, Profile, Role};
use thence_runtime::executable::Batch;
use thence_runtime::os::signals;

use super::{Emit, Request, TICK};
use crate::back::c::{self, Member, Speculation};
use crate::back::jit::Backend;
use crate::base::cache::Cache;
use crate::base::failure::{Result, internal_error};
use crate::engine::{MAX_NATIVE_SIZE, recorded_profiles};

/// Calls within a batch are direct, so a batch is large.
const BATCH_SIZE: usize = MAX_NATIVE_SIZE;
/// Clang counts on 8 MB.
const STACK_BYTES: usize = 32 << 20;

struct Job<'a> {
    unit: usize,
    code: &'a Code,
    members: Vec<Member>,
    size: usize,
}

/// An object file, or the text that was asked for in its place.
pub type Product = (Batch, Vec<u8>);

/// The products are numbered in this order.
pub fn compile(
    units: &[Arc<Code>],
    cache: Option<&Cache>,
    request: &Request,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Vec<Product>> {
    let jobs: Vec<Job> =
        units.iter().enumerate().flat_map(|(unit, code)| jobs(unit, code, cache)).collect();
    let (mut done, total) = (0, jobs.iter().map(|job| job.members.len()).sum());
    let mut products: Vec<Option<Product>> = jobs.iter().map(|_| None).collect();
    let (next, (outbox, answers)) = (AtomicUsize::new(0), channel());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(jobs.len()) {
            let (jobs, next, outbox) = (&jobs, &next, outbox.clone());
            let serve = move || {
                let backend = Backend::new(request.cpu);
                loop {
                    let number = next.fetch_add(1, Relaxed);
                    let Some(job) = jobs.get(number) else { return };
                    let backend = backend.as_ref().map_err(String::clone);
                    _ = outbox.send((
                        number,
                        backend.and_then(|it| produce(it, job, number, request.emit)),
                    ));
                }
            };
            // What no thread takes is found missing below.
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            _ = signals::blocked(|| builder.spawn_scoped(scope, serve));
        }
        drop(outbox);
        loop {
            match answers.recv_timeout(TICK) {
                Ok((number, product)) => {
                    products[number] = Some(product.map_err(internal_error)?);
                    done += jobs[number].members.len();
                    progress(done, total);
                }
                Err(RecvTimeoutError::Timeout) => progress(done, total),
                Err(RecvTimeoutError::Disconnected) => return Result::Ok(()),
            }
        }
    })?;
    let products: Option<_> = products.into_iter().collect();
    products.ok_or_else(|| internal_error("the compiler's threads did not start"))
}

/// No compiler will be there to mend a wrong guess, so the code assumes only what a run has shown.
fn jobs<'a>(unit: usize, code: &'a Code, cache: Option<&Cache>) -> Vec<Job<'a>> {
    let mut profiles = cache.map(|cache| recorded_profiles(cache, code)).unwrap_or_default();
    let runs_once = |id: ProcId| {
        id.0 == 0 && code.procedures[id].blocks.iter().all(|block| block.role != Role::LoopHeader)
    };
    let mut ids: Vec<ProcId> = (0..code.procedures.len())
        .map(ProcId::new)
        .filter(|id| !runs_once(*id) && code.procedures[*id].size() <= MAX_NATIVE_SIZE)
        .collect();
    // Those that were hot share a batch.
    ids.sort_by_key(|id| !profiles.contains_key(id));

    let mut jobs: Vec<Job> = Vec::new();
    for procedure in ids {
        let profile: Profile = profiles.remove(&procedure).unwrap_or_default();
        let member = Member { procedure, profile, speculation: Speculation::Cautious };
        let size = code.procedures[procedure].size();
        match jobs.last_mut() {
            Some(job) if job.size + size <= BATCH_SIZE => {
                job.members.push(member);
                job.size += size;
            }
            _ => jobs.push(Job { unit, code, members: vec![member], size }),
        }
    }
    jobs.iter_mut().for_each(|job| job.members.sort_by_key(|member| member.procedure));
    jobs
}

fn produce(
    backend: &Backend,
    job: &Job,
    number: usize,
    emit: Emit,
) -> std::result::Result<Product, String> {
    let c::Emitted { text, links, entries, .. } = c::emit(job.code, &job.members);
    let headed =
        |comment: &str, text: String| format!("{comment} Batch {number}\n{text}").into_bytes();
    let output = match emit {
        Emit::C => headed("//", text),
        Emit::Llvm => headed(";", backend.ir(&text)?),
        Emit::Assembly => headed("#", backend.assembly(&text)?),
        Emit::Object | Emit::Executable => backend.numbered_object(&text, number)?,
    };
    Ok((Batch { unit: job.unit, links, entries }, output))
}
