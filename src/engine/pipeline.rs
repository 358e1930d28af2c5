//! The passes from the kernel language to lifted code, in order.

use super::{Engine, Purpose};
use crate::base::failure::{Failure, Result};
use crate::ir::tree::{Boxed, Core, Expr, Kernel, Renamed};
use crate::ir::{check, closed, cps};
use crate::passes::lift::Lifted;
use crate::passes::{self, assign, close, lift, optimize, rename, translate};

/// The output of a pass.
#[derive(Clone, Copy)]
pub enum Stage<'a> {
    Kernel(&'a Expr<Kernel>),
    Boxed(&'a Expr<Boxed>),
    Core(&'a Expr<Core>),
    /// With the program that holds the variables' names.
    Renamed(&'a Expr<Renamed>, &'a cps::Program),
    Cps(&'a cps::Program),
    Closed(&'a closed::Program),
    Lifted(&'a Lifted),
}

impl Stage<'_> {
    /// Checks the rules of its IR, and blames the pass that made it. No later pass could be trusted
    /// with it, so this panics.
    fn check(self, pass: &str) {
        match self {
            Stage::Kernel(expr) => check::tree::check(expr),
            Stage::Boxed(expr) => check::tree::check(expr),
            Stage::Core(expr) => check::tree::check(expr),
            Stage::Renamed(expr, _) => check::tree::check(expr),
            Stage::Cps(program) => check::cps::check(program, pass != "cps"),
            Stage::Closed(closed) => check::closed::check(closed),
            Stage::Lifted(lifted) => check::lifted::check(&lifted.program.code),
        }
        .unwrap_or_else(|rule| panic!("`{pass}` broke a rule of its IR: {rule}"))
    }
}

/// Is shown the output of each pass, and of each transformation within `optimize`, by name.
pub type Observer<'a> = &'a dyn Fn(&'static str, Stage);

impl Engine {
    pub fn compile(
        &self,
        kernel: &Expr<Kernel>,
        purpose: Purpose,
        observe: Observer,
    ) -> Result<Lifted> {
        let (vm, stats) = (&self.vm, &self.stats);
        let observe = |pass: &'static str, stage: Stage| {
            if self.options.check {
                stage.check(pass);
            }
            observe(pass, stage);
        };
        let done = |pass: &'static str, stage: Stage| {
            observe(pass, stage);
            Failure::poll(vm)
        };
        done("expand", Stage::Kernel(kernel))?;

        let boxed = stats.time("assign", || assign::convert(kernel));
        done("assign", Stage::Boxed(&boxed))?;

        let core = stats.time("translate", || translate::translate(vm, &boxed));
        done("translate", Stage::Core(&core))?;
        drop(boxed);

        let mut program = cps::Program::default();
        let renamed = stats.time("rename", || rename::rename(&core, &mut program));
        done("rename", Stage::Renamed(&renamed, &program))?;
        drop(core);

        stats.time("cps", || passes::cps::convert(&renamed, &mut program));
        done("cps", Stage::Cps(&program))?;
        drop(renamed);

        let options = optimize::Options {
            whole_program: purpose == Purpose::Program,
            disabled: &self.options.disabled,
            observe: &|transformation, program| observe(transformation, Stage::Cps(program)),
        };
        stats.time("optimize", || optimize::optimize(vm, &mut program, options));
        done("optimize", Stage::Cps(&program))?;

        let closed = stats.time("close", || close::close(program));
        done("close", Stage::Closed(&closed))?;

        let lifted = stats.time("lift", || lift::lift(vm, &closed));
        done("lift", Stage::Lifted(&lifted))?;
        Ok(lifted)
    }
}
