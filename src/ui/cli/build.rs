//! `thence build`.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, ValueHint, value_parser};
use thence_runtime::source::Span;

use super::options::{flag, option};
use super::process;
use super::progress::Progress;
use crate::back::jit::Cpu;
use crate::base::files;
use crate::front::syntax::read_file;
use crate::tools::build::{Emit, Request, build};

/// Each with its name and the extension of its file.
const STAGES: [(Emit, &str, &str); 4] = [
    (Emit::C, "c", "c"),
    (Emit::Llvm, "llvm", "ll"),
    (Emit::Assembly, "asm", "s"),
    (Emit::Object, "obj", "o"),
];

pub fn command() -> Command {
    let path = |argument: Arg| {
        argument.value_hint(ValueHint::FilePath).value_parser(value_parser!(PathBuf))
    };
    Command::new("build").about("Make an executable of a program and its libraries").args([
        path(Arg::new("file").value_name("FILE").help("The program").required(true)),
        path(
            option("output", "OUT", "Write OUT [default: FILE's name with no extension]")
                .short('o'),
        ),
        flag("native", "Use all that this processor has; others may not run the result"),
        option("emit", "STAGE", "Stop earlier, and write that")
            .value_parser(STAGES.map(|(_, name, _)| name)),
    ])
}

pub fn run(matches: &ArgMatches) -> ! {
    let file: &PathBuf = matches.get_one("file").expect("the file is required");
    let stage = STAGES
        .iter()
        .find(|(_, name, _)| matches.get_one::<String>("emit").is_some_and(|it| it == name));
    let (emit, extension) =
        stage.map_or((Emit::Executable, ""), |(emit, _, extension)| (*emit, extension));
    let named_after =
        || PathBuf::from(file.file_name().unwrap_or_default()).with_extension(extension);
    let output: PathBuf = matches.get_one("output").cloned().unwrap_or_else(named_after);
    process::check_output("-o", &output, Some(file));
    let request = Request {
        output,
        emit,
        cpu: if matches.get_flag("native") { Cpu::Host } else { Cpu::Portable },
        max_heap: matches.get_one("max-heap").copied(),
    };
    process::with_engine(matches, |engine| {
        files::note_data(&engine.vm);
        let (source, mut progress) = (read_file(&engine.vm, file, Span::NONE)?, Progress::new());
        build(engine, &source, &request, move |done, total| progress.show(done, total))
    })
}
