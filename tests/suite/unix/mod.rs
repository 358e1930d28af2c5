//! Thence as one process among others: signals, forks, descriptors, and names that are bytes.

mod children;
mod inputs;
mod names;
mod signals;
mod streams;

use crate::support::{Folder, Run};

/// `main.scm` as a script and as an executable, each to be run in the folder.
fn both_ways(folder: &Folder) -> [impl Fn() -> Run; 2] {
    folder.thence().args(["build", "main.scm", "-o", "built"]).run().success();
    [true, false].map(|is_script| {
        move || match is_script {
            true => folder.thence().arg("main.scm"),
            false => Run::new(folder.join("built")).current_dir(folder.path()),
        }
    })
}
