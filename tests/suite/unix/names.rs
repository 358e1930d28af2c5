use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;

use super::both_ways;
use crate::support::{Folder, Run};

fn latin(name: &[u8]) -> &OsStr {
    OsStr::from_bytes(name)
}

#[test]
fn bytes_that_are_not_utf8_name_the_same_files_and_print_the_same() {
    let source = r#"
        (define old (cadr (command-line)))
        (define new (get-environment-variable old))
        (define text (call-with-input-file old read-line))
        (call-with-output-file (string-append new ".txt") (lambda (port) (display text port)))
        (when (file-exists? old) (delete-file old))
        (display old) (write-string new) (write-char (string-ref old 0))"#;
    let folder = Folder::with(&[("main.scm", source)]);
    let (old, new) = (latin(b"\xe9t\xe9"), latin(b"\xff\xc3\xa9\xc3"));
    for run in both_ways(&folder) {
        fs::write(folder.path().join(old), "text").unwrap();
        let mut run = run().arg(old);
        let output = run.command.env(old, new).output().unwrap();
        assert_eq!(output.stdout, b"\xe9t\xe9\xff\xc3\xa9\xc3\xe9", "{output:?}");
        let copy = folder.path().join(new).with_extension("txt");
        assert_eq!(fs::read_to_string(&copy).unwrap(), "text");
        fs::remove_file(copy).unwrap();
        assert!(!folder.path().join(old).exists());
    }
}

#[test]
fn c_gets_and_gives_the_same_bytes_and_is_found_in_such_a_folder() {
    let source = r##"(import (thence default) (thence ffi))
        (c-declare "#include \"rest.h\"" (library "rest") rest)
        (c-import "string.h" strlen)
        (define name (cadr (command-line)))
        (write (list (strlen name) (string=? (rest name) (string-copy name 1))))"##;
    let folder = Folder::with(&[
        ("plain/main.scm", source),
        ("plain/rest.h", "const char *rest(const char *);"),
        ("plain/rest.c", "const char *rest(const char *text) { return text + 1; }"),
    ]);
    let inner = folder.path().join(latin(b"caf\xe9"));
    fs::rename(folder.join("plain"), &inner).unwrap();
    let run = |run: Run, words: &[&str]| run.current_dir(&inner).args(words);
    run(Run::new("cc"), &["-shared", "rest.c", "-o", "librest.so"]).run().success();
    run(folder.thence(), &["build", "main.scm", "-o", "../built"]).run().success();
    for program in [run(folder.thence(), &["main.scm"]), Run::new(folder.join("built"))] {
        assert_eq!(program.arg(latin(b"\xe9t\xe9")).run().success(), "(3 #t)");
    }
}

#[test]
fn such_a_name_can_be_loaded_included_and_saved_to() {
    let folder = Folder::new();
    fs::write(folder.path().join(latin(b"\xe9.scm")), "(display 1)").unwrap();
    let text = r#"(define name (cadr (command-line)))
        (load name) (include "\x10fee9;.scm") (save-object 2 name) (display (load-object name))"#;
    let printed = folder.thence().args(["-e", text]).arg(latin(b"\xe9")).run().success();
    assert_eq!(printed.trim_end(), "112");
    assert!(folder.path().join(latin(b"\xe9")).exists());
}
