//! A crate's top-level folders are its layers, in the order in which its `lib.rs` declares them.
//! Each may import only those before it.

use std::collections::HashMap;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use crate::support::{Folder, entries, repository};

/// Words, `::` and single marks, with no comments.
fn tokens(text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut all = Vec::new();
    for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = match first {
                _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
                _ if rest.starts_with("::") => 2,
                _ => first.len_utf8(),
            };
            all.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    all
}

/// The first name of each path that starts here: one, or several in braces.
fn heads<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    let (mut depth, mut found) = (0, Vec::new());
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match depth {
            0 if pair[0] == "}" => break,
            0 => return vec![pair[0]],
            1 if matches!(pair[0], "{" | ",") && pair[1] != "}" => found.push(pair[1]),
            _ => {}
        }
    }
    found
}

/// What a file names at the crate's root, which is `depth` modules above it.
fn named_at_root(text: &str, depth: usize) -> Vec<&str> {
    let (tokens, upwards) = (tokens(text), ["super", "::"].repeat(depth));
    let after_root = (0..tokens.len()).filter_map(|at| {
        tokens[at..].strip_prefix(&["crate", "::"]).or(tokens[at..].strip_prefix(&upwards[..]))
    });
    after_root.flat_map(heads).collect()
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let within = |path: PathBuf| if path.is_dir() { rust_files(&path) } else { vec![path] };
    let all = entries(folder).into_iter().flat_map(within);
    all.filter(|path| path.extension() == Some("rs".as_ref())).collect()
}

fn faults(src: &Path) -> Vec<String> {
    let root = read_to_string(src.join("lib.rs")).unwrap();
    let root = tokens(&root);
    let layers: Vec<&str> = root.windows(2).filter(|it| it[0] == "mod").map(|it| it[1]).collect();
    let mut ranks: HashMap<&str, usize> = layers.iter().copied().zip(0..).collect();
    // A name that the root exports belongs to the layer that it comes from.
    for statement in root.split(|token| *token == ";") {
        let path = statement.iter().skip_while(|token| **token != "use").skip(1);
        if let Some(rank) = path.clone().next().and_then(|layer| ranks.get(layer).copied()) {
            path.for_each(|name| _ = ranks.entry(name).or_insert(rank));
        }
    }
    let mut faults = Vec::new();
    for file in rust_files(src) {
        let path = file.strip_prefix(src).unwrap();
        let folder = path.iter().next().unwrap().to_str().unwrap();
        let Some(own) = layers.iter().position(|layer| *layer == folder) else {
            let is_root = matches!(folder, "lib.rs" | "main.rs");
            faults.extend((!is_root).then(|| format!("{} is in no layer", path.display())));
            continue;
        };
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        for name in named_at_root(&read_to_string(&file).unwrap(), depth) {
            if let Some(rank) = ranks.get(name).filter(|rank| **rank > own) {
                faults.push(format!("{} imports {name}, of {}", path.display(), layers[*rank]));
            }
        }
    }
    faults
}

#[test]
fn each_layer_imports_only_those_before_it() {
    for src in ["src", "runtime/src"] {
        assert_eq!(faults(&repository(src)), [""; 0], "in {src}");
    }
}

#[test]
fn an_import_the_wrong_way_is_found_however_it_is_written() {
    let folder = Folder::with(&[
        ("lib.rs", "mod low;\npub mod high;\npub use high::{Thing, other};\npub use low::Base;"),
        ("high/mod.rs", "use crate::low::Base;\nuse crate::{Base, Thing};"),
        ("low/exported.rs", "use crate::{Base,\n    Thing};"),
        ("low/in_line.rs", "// crate::high\nfn f() { crate::high::g(crate::low::h()) }"),
        ("low/mod.rs", "use super::high;"),
        ("low/nested.rs", "use crate::{low::{a, high}, high::b};\nuse super::high;"),
        ("stray.rs", ""),
    ]);
    let expected = [
        "low/exported.rs imports Thing, of high",
        "low/in_line.rs imports high, of high",
        "low/mod.rs imports high, of high",
        "low/nested.rs imports high, of high",
        "stray.rs is in no layer",
    ];
    assert_eq!(faults(folder.path()), expected);
}
