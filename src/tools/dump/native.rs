//! The C, the LLVM IR and the assembly, as code gets them before it has ever run.

use thence_runtime::code::{ProcId, Profile};
use thence_runtime::source::Span;

use super::pretty::Listing;
use super::{Unit, lifted, refusal};
use crate::back::c::{self, Member, Speculation};
use crate::back::jit::{Backend, Cpu, Line};
use crate::base::failure::{Result, internal_error};
use crate::engine::MAX_NATIVE_SIZE;
use crate::passes::lift::Lifted;

pub fn c(unit: &Unit, lifted: &Lifted) -> Result<String> {
    Ok(c::emit(&lifted.program.code, &members(unit, lifted)?).text)
}

fn members(unit: &Unit, lifted: &Lifted) -> Result<Vec<Member>> {
    let code = &lifted.program.code;
    let is_compiled = |id: &ProcId| code.procedures[*id].size() <= MAX_NATIVE_SIZE;
    let member = |procedure| Member {
        procedure,
        profile: Profile::default(),
        speculation: Speculation::Guessing,
    };
    let members: Vec<Member> = lifted::shown(unit, code).filter(is_compiled).map(member).collect();
    if members.is_empty() {
        let error = refusal("this code is too large to compile, so it is interpreted".to_owned());
        return Err(error.hint("the output of `lift` is what the interpreter runs").into());
    }
    Ok(members)
}

pub fn llvm(c: &str) -> Result<String> {
    Backend::new(Cpu::Host).and_then(|backend| backend.ir(c)).map_err(internal_error)
}

pub fn assembly(c: &str) -> Result<String> {
    Backend::new(Cpu::Host).and_then(|backend| backend.assembly(c)).map_err(internal_error)
}

/// All three, with each line marked. One that carries out no statement belongs to its procedure.
pub fn traced(unit: &Unit, lifted: &Lifted) -> Result<[Listing; 3]> {
    let (code, mut procedure) = (&lifted.program.code, Span::NONE);
    let (mut c, mut spans) = (Listing::default(), Vec::new());
    for (text, site) in c::emit_traced(code, &members(unit, lifted)?) {
        if !text.starts_with(' ') && text.ends_with('{') {
            let known = procedure_of(&text).and_then(|index| code.procedures.get(index));
            procedure = known.map_or(Span::NONE, |known| known.span);
        }
        let own = site.map(|site| unit.place(&code.sites, site)).filter(|span| unit.holds(*span));
        spans.push(own.unwrap_or(procedure));
        c.push_line(&text, own.unwrap_or(procedure));
    }
    let traced = Backend::new(Cpu::Host).and_then(|backend| backend.traced(&c.text));
    let [llvm, assembly] = traced.map_err(internal_error)?.map(|lines| {
        let mut listing = Listing::default();
        for Line { text, origin } in lines {
            let span = origin.and_then(|line| spans.get(line.checked_sub(1)?));
            listing.push_line(&text, span.copied().unwrap_or_default());
        }
        listing
    });
    Ok([c, llvm, assembly])
}

/// The number in the heading of a C function, such as `static CODE name_p2_k5(REGS) {`.
fn procedure_of(heading: &str) -> Option<usize> {
    let (name, _) = heading.split_once('(')?;
    name.rsplit('_').find_map(|part| part.strip_prefix('p')?.parse().ok())
}
