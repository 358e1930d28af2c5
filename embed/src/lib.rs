//! Embeds the runtime in `thence`, for executables to be linked with: `cargo install` keeps nothing
//! but the binary.
//!
//! Cargo makes the runtime's static library beside its rlib, from the same compilation, and on
//! stable Rust tells no one where: a build script runs too early, a second run of cargo would
//! compile the runtime twice, and artifact dependencies (`-Z bindeps`) are unstable. So this rests
//! on what rustc documents, `--extern`, `--emit` and `@FILE`, which a macro can see.

use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

use proc_macro::TokenStream;

/// Expands to assembly that puts the runtime, as one object file, between the symbols
/// `thence_runtime_start` and `thence_runtime_end`. Under `cargo check` nothing is between them.
#[proc_macro]
pub fn runtime_object(_: TokenStream) -> TokenStream {
    let code = match archive().and_then(|found| found.as_deref().map(include).transpose()) {
        Ok(content) => {
            let assembly = format!(
                ".pushsection .rodata.thence_runtime,\"a\"\n\
                 .globl thence_runtime_start, thence_runtime_end\n\
                 thence_runtime_start:\n{}\nthence_runtime_end:\n.popsection",
                content.unwrap_or_default()
            );
            format!("::std::arch::global_asm!({assembly:?}, options(raw));")
        }
        Err(reason) => {
            format!("compile_error!({:?});", format!("cannot embed the runtime: {reason}"))
        }
    };
    code.parse().expect("the expansion is Rust")
}

/// `None` if no code is being made, as under `cargo check` or in an editor.
fn archive() -> Result<Option<PathBuf>, String> {
    let arguments = arguments();
    let values = |option: &'static str| {
        arguments.windows(2).filter_map(move |pair| match pair[1].strip_prefix(option) {
            Some(joined) => joined.strip_prefix('='),
            None => (pair[0] == option).then_some(&*pair[1]),
        })
    };
    let stem = values("--extern").find_map(|library| {
        let (name, path) = library.split_once('=')?;
        path.strip_suffix(".rlib").filter(|_| name.rsplit(':').next() == Some("thence_runtime"))
    });
    match stem {
        None if values("--emit").any(|kinds| kinds.split(',').any(|kind| kind == "link")) => {
            Err("rustc was not given its rlib".to_owned())
        }
        _ => Ok(stem.map(|stem| format!("{stem}.a").into())),
    }
}

/// Cargo puts them in a file, one to a line, if there are too many for the system.
fn arguments() -> Vec<String> {
    let expand = |argument: String| match argument.strip_prefix('@').map(fs::read_to_string) {
        Some(Ok(text)) => text.lines().map(str::to_owned).collect(),
        _ => vec![argument],
    };
    env::args_os().filter_map(|argument| argument.into_string().ok()).flat_map(expand).collect()
}

/// The directive that includes the part of the archive which an executable can reach. That is a
/// seventh of it.
fn include(archive: &Path) -> Result<String, String> {
    let modified = |path: &Path| {
        let time = fs::metadata(path).and_then(|metadata| metadata.modified());
        time.map_err(|error| format!("{}: {error}", path.display()))
    };
    let (object, made) = (archive.with_extension("embedded"), modified(archive)?);
    if !modified(&object).is_ok_and(|time| time > made) {
        // The library and its tests may be compiled at the same time.
        let draft = archive.with_extension(format!("{}.o", process::id()));
        run(Command::new("ld")
            .args(["-r", "--gc-sections", "--strip-debug", "--require-defined=thence_main", "-o"])
            .args([&draft, archive]))?;
        run(Command::new("objcopy")
            .args(["--remove-section=.llvmbc", "--remove-section=.llvmcmd", "--strip-unneeded"])
            .args(["--wildcard", "--keep-global-symbol=thence_*"])
            .arg(&draft))?;
        fs::rename(&draft, &object).map_err(|error| error.to_string())?;
    }
    // The time makes an incremental build assemble it again.
    Ok(format!(".incbin \"{}\" /* {made:?} */", escaped(&object)))
}

fn escaped(path: &Path) -> String {
    path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("\\{byte:03o}")).collect()
}

fn run(command: &mut Command) -> Result<(), String> {
    let name = command.get_program().display().to_string();
    match command.output() {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => Err(format!("{name}: {}", String::from_utf8_lossy(&output.stderr))),
        Err(error) => Err(format!("{name}, from the system package binutils: {error}")),
    }
}
