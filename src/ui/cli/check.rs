//! `thence check FILE...`.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, ValueHint, value_parser};
use thence_runtime::control::Escape;
use thence_runtime::os::streams::complain;

use super::process::{self, report};
use crate::tools::check::check_files;

pub fn command() -> Command {
    Command::new("check")
        .about("Report syntax errors, unbound names and wrong argument counts, and run nothing")
        .arg(
            Arg::new("files")
                .value_name("FILE")
                .help("Scripts or libraries")
                .required(true)
                .num_args(1..)
                .value_hint(ValueHint::FilePath)
                .value_parser(value_parser!(PathBuf)),
        )
}

pub fn run(matches: &ArgMatches) -> ! {
    let files: Vec<PathBuf> = matches.get_many("files").into_iter().flatten().cloned().collect();
    process::with_engine(matches, |engine| {
        thence_runtime::interrupt::catch(&engine.vm);
        let faults = check_files(engine, &files)?;
        for fault in &faults {
            report(&engine.vm, fault);
            complain("\n");
        }
        match faults.len() {
            0 => return Ok(()),
            1 => complain("found 1 error\n"),
            count => complain(&format!("found {count} errors\n")),
        }
        Err(Escape::Exit(1).into())
    })
}
