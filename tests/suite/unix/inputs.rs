use std::fs;
use std::os::unix::fs::symlink;

use crate::support::{BINARY, Folder, Output, Run, assert_contains};

const MAIN: &str = r##"(import (thence default) (thence ffi) (shapes))
    (include "part.scm")
    (c-declare "#include \"twice.h\"" (library "twice") twice)
    (define-macro (stamp) (call-with-input-file "stamp.txt" read))
    (display (twice (stamp)))"##;

fn project() -> Folder {
    let folder = Folder::with(&[
        ("main.scm", MAIN),
        ("part.scm", "(define part 1)"),
        ("shapes.sld", "(define-library (shapes) (export))"),
        ("twice.h", "#include \"inner.h\""),
        ("inner.h", "int twice(int);"),
        ("twice.c", "int twice(int n) { return 2 * n; }"),
        ("stamp.txt", "21"),
    ]);
    let cc = Run::new("cc").current_dir(folder.path());
    cc.args(["-shared", "twice.c", "-o", "libtwice.so"]).run().success();
    folder
}

#[track_caller]
fn assert_spared(folder: &Folder, file: &str, run: impl FnOnce() -> Output) {
    let before = fs::read(folder.join(file)).unwrap();
    let output = run();
    assert_contains(&output.stderr, "choose another name");
    assert_ne!(output.status, Some(0));
    assert!(fs::read(folder.join(file)).unwrap() == before, "{file} has changed");
}

#[test]
fn a_build_spares_all_that_it_reads() {
    let folder = project();
    // One cache for all, so that the headers are known from it too.
    let build = |flags: &[&str]| {
        let run = folder.thence().env("THENCE_CACHE_DIR", folder.join("cache"));
        run.args(["build", "main.scm"]).args(flags).run()
    };
    fs::hard_link(folder.join("part.scm"), folder.join("hard")).unwrap();
    symlink("shapes.sld", folder.join("soft")).unwrap();
    for file in ["twice.h", "inner.h", "libtwice.so", "hard", "soft", "./stamp.txt"] {
        assert_spared(&folder, file, || build(&["--emit=c", "-o", file]));
    }
    assert_spared(&folder, "libtwice.so", || build(&["-o", "libtwice.so"]));
}

#[test]
fn a_profile_and_the_prompts_commands_spare_all_that_was_read() {
    let folder = project();
    for file in ["main.scm", "shapes.sld", "inner.h", "libtwice.so", "stamp.txt"] {
        let option = format!("--profile={file}");
        assert_spared(&folder, file, || folder.thence().args([&option, "main.scm"]).run());
    }
    for command in [":profile (+ 1 2)", ":pipeline (+ 1 2)", ":save"] {
        let run = folder.thence().stdin(format!(":load part.scm\n{command} part.scm"));
        assert_spared(&folder, "part.scm", || run.run());
    }
    let redirected = ["-c", r#"exec "$0" --profile=part.scm - < part.scm"#, BINARY];
    let run = Run::new("sh").current_dir(folder.path()).args(redirected);
    assert_spared(&folder, "part.scm", || run.run());
}

#[test]
fn a_save_replaces_only_its_own_kind() {
    let folder = Folder::with(&[("loaded.scm", "(define n 1)")]);
    let evaluate =
        |flags: &[&str], text: &str| folder.thence().args(flags).args(["-e", text]).run();
    evaluate(&[], r#"(save-image "image") (save-object 1 "object")"#).success();
    let again = r#"(save-image "image") (save-object (+ (load-object "object") 1) "object")"#;
    evaluate(&["--image", "image"], again).success();
    for (file, text) in [
        ("loaded.scm", r#"(load "loaded") (save-image "loaded.scm")"#),
        ("loaded.scm", r#"(load "loaded") (save-object 1 "./loaded.scm")"#),
        ("image", r#"(save-object 1 "image")"#),
        ("object", r#"(load-object "object") (save-image "object")"#),
    ] {
        assert_spared(&folder, file, || evaluate(&["--image", "image"], text));
    }
}

#[test]
fn output_goes_through_links_that_lead_nowhere_yet() {
    let folder = Folder::with(&[("main.scm", "(display 1)"), ("far/keep", "")]);
    symlink("far/second", folder.join("first")).unwrap();
    symlink("../made", folder.join("far/second")).unwrap();
    for arguments in [
        &["-e", r#"(save-image "first")"#][..],
        &["-e", r#"(save-object 1 "first")"#],
        &["build", "main.scm", "-o", "first"],
    ] {
        folder.thence().args(arguments).run().success();
        assert!(folder.join("first").is_symlink() && folder.join("far/second").is_symlink());
        fs::remove_file(folder.join("made")).unwrap();
    }
    symlink("circle", folder.join("circle")).unwrap();
    let refusal = folder.thence().args(["-e", r#"(save-image "circle")"#]).run().failure();
    assert_contains(&refusal, "too many levels of symbolic links");
}
