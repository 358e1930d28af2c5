//! The user's own editor, for `:edit`.

use std::ffi::OsStr;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::{env, fs, process};

use thence_runtime::os::{signals, text};
use thence_runtime::text::decode_source;

use crate::session::Editable;

/// Gives the new text, unless a file was edited in place.
pub fn edit(what: &Editable) -> Result<Option<String>, String> {
    match what {
        Editable::File { path, line } => run_editor(path, *line).map(|()| None),
        Editable::Text(text) => edit_text(text).map(Some),
    }
}

fn edit_text(text: &str) -> Result<String, String> {
    let failed = |error| format!("cannot use a file in {}: {error}", env::temp_dir().display());
    let mut file =
        tempfile::Builder::new().prefix("thence-").suffix(".scm").tempfile().map_err(failed)?;
    file.write_all(text.as_bytes()).map_err(failed)?;
    run_editor(file.path(), 1)?;
    decode_source(&fs::read(file.path()).map_err(failed)?).map_err(|error| error.message)
}

fn run_editor(path: &Path, line: usize) -> Result<(), String> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| env::var_os(name).filter(|set| !set.is_empty()));
    let editor =
        chosen.map_or("vi".into(), |name| text::decode(name.as_encoded_bytes()).into_owned());
    let program = editor.split_whitespace().next().and_then(|word| word.rsplit('/').next());
    let takes_line =
        ["vi", "vim", "nvim", "nano", "emacs", "emacsclient", "micro", "kak", "hx", "joe", "mg"]
            .contains(&program.unwrap_or_default());
    // The variable may hold options, so a shell reads it. The path stays an argument.
    let mut shell = process::Command::new("sh");
    shell
        .arg("-c")
        .arg(OsStr::from_bytes(&text::encode(&format!("{editor} \"$@\""))))
        .arg("sh")
        .args(takes_line.then(|| format!("+{line}")))
        .arg(Path::new(".").join(path));
    match signals::awaiting_child(|| shell.status()) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => {
            Err(format!("the editor `{editor}` failed ({status}); set EDITOR to choose another"))
        }
        Err(error) => Err(format!("cannot start the editor `{editor}`: {error}")),
    }
}
