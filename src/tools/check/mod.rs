//! `thence check`: the faults that show in a program without running it.
//!
//! The expander goes on past syntax errors. What it makes is then searched for names that nothing
//! defines and for calls with a count of arguments that their procedure does not take.

mod calls;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use thence_runtime::ErrorKind;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::Span;

use crate::base::failure::{Failure, Result};
use crate::engine::Engine;
use crate::front::expand::{Recovery, TopLevel};
use crate::front::syntax::{Syntax, read_file};
use crate::ir::tree::{Expr, Kernel, Kind};

/// The reports for the files and for the libraries that they import, each once. Fails only if
/// Ctrl-C or a macro's transformer ends the check.
pub fn check_files(engine: &Engine, files: &[PathBuf]) -> Result<Vec<Diagnostic>> {
    let (mut reports, mut seen) = (Vec::new(), FxHashSet::default());
    for file in files {
        let mut faults = Vec::new();
        match check_file(engine, file, &mut faults) {
            Err(Failure::Rejected(last)) => faults.push(*last),
            outcome => outcome?,
        }
        engine.expander.libraries.forget_users();
        faults.sort_by_key(|fault| fault.span.start);
        let is_new = |fault: &Diagnostic| seen.insert(fault.render(&engine.vm.sources, false));
        reports.extend(faults.into_iter().filter(is_new));
    }
    Ok(reports)
}

fn check_file(engine: &Engine, file: &Path, faults: &mut Vec<Diagnostic>) -> Result<()> {
    let forms = with_loaded(engine, file, Span::NONE, &mut FxHashSet::default())?;
    let is_plisp =
        forms.first().is_some_and(|form| crate::front::plisp::owns_form(&engine.vm, form));
    engine.vm.dialect.is_plisp.set(is_plisp);
    let (expansion, top, mut recovery) = if is_plisp {
        let (expansion, top) = engine.expand_script(&forms)?;
        (Ok(expansion), top, Recovery::default())
    } else {
        let top = crate::front::dialect::script_top_level(&forms);
        let (expansion, recovery) = engine.context().expand_past_errors(&forms, &top);
        (expansion, top, recovery)
    };
    faults.append(&mut recovery.errors);
    let mut units = vec![(Rc::new(expansion?.expr), top)];
    for library in engine.expander.libraries.users() {
        units.extend(library.body.borrow().clone().map(|body| (body, library.top.clone())));
    }
    for (unit, top) in units {
        unbound_names(engine, &unit, &top, &recovery, faults);
        calls::wrong_counts(&unit, faults);
    }
    Ok(())
}

/// The forms of a file, with those of each file that it loads by name at top level.
fn with_loaded(
    engine: &Engine,
    file: &Path,
    wanted_at: Span,
    seen: &mut FxHashSet<PathBuf>,
) -> Result<Vec<Syntax>> {
    let mut forms = Vec::new();
    if !seen.insert(file.canonicalize().unwrap_or_else(|_| file.to_owned())) {
        return Ok(forms);
    }
    for form in engine.read(&*read_file(&engine.vm, file, wanted_at)?)? {
        match form.as_form() {
            Some(("load", [name])) if let Some(name) = name.as_string() => {
                let path = crate::engine::file_to_load(&name, file.parent());
                forms.extend(with_loaded(engine, &path, form.span, seen)?)
            }
            _ => forms.push(form),
        }
    }
    Ok(forms)
}

fn unbound_names(
    engine: &Engine,
    unit: &Expr<Kernel>,
    top: &Rc<TopLevel>,
    recovery: &Recovery,
    faults: &mut Vec<Diagnostic>,
) {
    let mut seen = FxHashSet::default();
    unit.walk(&mut |expr| {
        if let Kind::Global(global) | Kind::SetGlobal(global, _) = &expr.kind
            && !global.is_bound()
            && global.definition.borrow().is_none()
            && !recovery.excuses(&global.name)
            && seen.insert((global, expr.span))
        {
            let message = format!("unbound variable {}", global.name);
            let report = Diagnostic::new(ErrorKind::Unbound, expr.span, message);
            faults.push(engine.advise_unbound(report, &global.name, top));
        }
    });
}
