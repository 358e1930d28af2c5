//! Images and saved objects, between processes.

use std::fs;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::support::{BINARY, Folder, Output, Run, assert_contains, entries, repository};

const HEADER_BYTES: usize = 32;

fn fixture(name: &str) -> String {
    fs::read_to_string(repository("tests/images").join(name)).unwrap()
}

fn evaluate(folder: &Folder, flags: &[&str], text: &str) -> Output {
    folder.thence().args(flags).args(["-e", text]).run()
}

fn check(folder: &Folder, stem: &str, flag: &str, stress: &str) {
    let (image, object) = (format!("{stem}.image"), format!("{stem}.object"));
    let run = folder.thence().env("THENCE_STRESS", stress).args([flag, "--image", &image]);
    let printed = run.arg(repository("tests/images/check.scm")).arg(object).run().success();
    assert_eq!(printed, fixture("check.out"), "{flag} {stress}");

    let run = folder.thence().env("THENCE_STRESS", stress).args([flag, "--image", &image]);
    let printed = run.stdin(":backtrace\n(list question factor)\n:resume 2\n").run().success();
    for part in ["(* factor (break))", "in survey, make.scm:"] {
        assert_contains(&printed, part);
    }
    assert!(printed.ends_with("(only 30)\nout (60) and the rest of the file"), "{printed}");
}

#[test]
fn everything_comes_back_in_the_other_tier() {
    for (saving, loading, stress) in
        [("--jit=off", "--jit=eager", ""), ("--jit=eager", "--jit=off", "collect")]
    {
        let folder = Folder::new();
        for name in ["make.scm", "shapes/disc.sld"] {
            folder.write(name, fixture(name));
        }
        folder.thence().args([saving, "-i", "make.scm"]).stdin(":save saved.image").run().success();
        fs::remove_dir_all(folder.join("shapes")).unwrap();
        evaluate(&folder, &["--image", "saved.image"], r#"(save-image "saved.image")"#).success();
        check(&folder, "saved", loading, stress);
    }
}

#[test]
fn format_1_still_opens() {
    let stem = repository("tests/images/format-1");
    check(&Folder::new(), stem.to_str().unwrap(), "--jit=auto", "starve");
}

/// The output of the check is that of the release which made the image.
#[test]
fn what_the_built_ins_of_format_1_made_works_with_those_of_today() {
    let (folder, old) = (Folder::new(), repository("tests/images/format-1-built-ins.image"));
    let from = |image: &Path| folder.thence().args(["--jit=off", "--image"]).arg(image);
    from(&old).args(["-e", r#"(save-image "again.image")"#]).run().success();
    for (image, stress) in [(old, ""), (folder.join("again.image"), "collect")] {
        let run = from(&image).env("THENCE_STRESS", stress);
        let printed = run.arg(repository("tests/images/check-built-ins.scm")).run().success();
        assert_eq!(printed, fixture("check-built-ins.out"));
        let printed = from(&image).stdin(":resume 'late").run().success();
        assert!(printed.ends_with("(caught late)reached"), "{printed}");
    }
}

fn replaced(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let starts: Vec<usize> = (0..bytes.len()).filter(|at| bytes[*at..].starts_with(old)).collect();
    assert!(!starts.is_empty());
    starts.into_iter().for_each(|at| bytes[at..at + old.len()].copy_from_slice(new));
    bytes
}

#[test]
fn restored_code_gets_a_built_in_that_has_been_mended() {
    let stored = fs::read(repository("tests/images/format-1-built-ins.image")).unwrap();
    let folder = Folder::new();
    folder.write(
        "faulty.image",
        with_checksum(replaced(stored, b"that is in the", b"THAT IS IN THE")),
    );
    for name in ["hash-table-ref", "must-find", "look-up"] {
        let call = format!("({name} by-number 7)");
        let report = evaluate(&folder, &["--image", "faulty.image"], &call).failure();
        assert_contains(&report, "a key that is in the hash table");
    }
}

#[test]
fn plisp_comes_back_too() {
    let (new, old) = (Folder::with(&[("make.lisp", &fixture("make.lisp"))]), Folder::new());
    new.thence().args(["--jit=off", "-i", "make.lisp"]).stdin(":save saved.image").run().success();
    for kind in ["image", "object"] {
        let stored = repository("tests/images/format-1-plisp").with_extension(kind);
        old.write(&format!("saved.{kind}"), fs::read(stored).unwrap());
    }
    for folder in [new, old] {
        let run = folder.thence().args(["--jit=off", "--image", "saved.image"]);
        let printed = run.stdin(fixture("check.lisp")).run().success();
        assert!(printed.ends_with(&fixture("check-plisp.out")), "{printed}");
    }
}

#[test]
fn the_prompt_saves_and_keeps_its_sources() {
    let folder = Folder::new();
    let show = ":dump-cps double\n";
    let typed = format!("(define (double n) (* 2 n))\n:save my.image\n{show}");
    let before = folder.thence().stdin(typed).run().success();
    assert_contains(&before, "double");
    let restored = || folder.thence().args(["--image", "my.image"]);
    assert_eq!(restored().stdin(show).run().success(), before);
    assert_contains(
        &restored().stdin("(double 'x)").run().failure(),
        "(define (double n) (* 2 n))",
    );
}

/// Stops the program halfway, saves it, and runs the rest in another process.
fn save_midway(program: &Path, text: &str) {
    let starts: Vec<usize> = text.match_indices("\n(").map(|(at, _)| at).collect();
    let (first, second) = text.split_at(starts.get(starts.len() / 2).copied().unwrap_or(0));
    let stop = "(import (rename (thence debug) (break midway))) (midway)";
    let folder = Folder::with(&[("main.scm", &format!("{first}\n{stop}{second}"))]);
    let run = |arguments: [&str; 2], typed: &str| {
        let run = folder.thence().args(["--jit=off", "-I"]).arg(program.parent().unwrap());
        run.args(arguments).stdin(typed).run()
    };
    let begun = run(["-i", "main.scm"], ":save half.image");
    assert!(folder.join("half.image").exists(), "{}: {}", program.display(), begun.stderr);
    let rest = run(["--image", "half.image"], ":resume");
    let banner: String = rest.stdout.split_inclusive('\n').take(3).collect();
    let stdout = begun.stdout + &rest.stdout[banner.len()..];
    let resumed = Output { stdout, stderr: begun.stderr + &rest.stderr, status: rest.status };
    let expected = fs::read_to_string(program.with_extension("out")).unwrap();
    if resumed.status != Some(0) || resumed.stdout.replacen(&banner, "", 1) != expected {
        // Some programs mean something else form by form, and a stop starts a new line.
        assert_eq!(resumed, run(["-i", "main.scm"], ":resume"), "{}", program.display());
    }
}

#[test]
fn programs_that_are_saved_midway_print_the_same() {
    let topics = entries(&repository("tests/programs"));
    let programs = topics.iter().flat_map(|topic| entries(topic));
    for program in programs.filter(|path| path.extension().is_some_and(|it| it == "scm")) {
        let text = fs::read_to_string(&program).unwrap();
        // C's pointers and variables, and jiffies, belong to one process.
        let is_of_one_process = text.contains("(thence ffi)") || text.contains("jiffy");
        // Form by form, this one ends in a syntax error before it is halfway.
        if !is_of_one_process && !program.ends_with("language/own-definitions.scm") {
            save_midway(&program, &text);
        }
    }
}

#[test]
fn stops_within_stops_and_loads_go_on() {
    let folder = Folder::with(&[("inner.scm", "(display (+ 1 (break)))\n(display \" more\")")]);
    let typed = r#"(define (double n) (* 2 n))
        :trace double
        (begin (load "inner.scm") 'outer)
        :step (+ (double 1) 5)
        :save my.image"#;
    folder.thence().stdin(typed).run().success();
    fs::remove_file(folder.join("inner.scm")).unwrap();
    let restored = folder.thence().args(["--image", "my.image"]);
    let printed = restored.stdin(":resume\n:resume 3\n").run().success();
    assert!(printed.ends_with("^\n7\n4 more\nouter\n"), "{printed}");
}

#[test]
fn restored_code_shares_built_ins_and_becomes_native() {
    let folder = Folder::new();
    let saving = r#"(define kept map) (define (count-to n) (do ((i 0 (+ i 1))) ((= i n) i)))
        (save-image "my.image")"#;
    evaluate(&folder, &[], saving).success();
    let run = folder.thence().env("THENCE_TIER_AFTER", "100").args(["--image", "my.image"]);
    let output = run.args(["--stats", "-e", "(list (eq? kept map) (count-to 1000))"]).run();
    assert_eq!(output.stdout, "(#t 1000)\n");
    assert_contains(&output.stderr, "procedures compiled");
}

#[test]
fn a_save_that_is_killed_leaves_a_whole_file() {
    let folder = Folder::new();
    let saving = r#"(define items (iota 100000)) (do () (#f) (save-image "my.image"))"#;
    let has_draft = || entries(folder.path()).len() > 1 && folder.join("my.image").exists();
    folder.thence().args(["-e", saving]).run_with(|child| {
        while !has_draft() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(100));
        }
        child.kill().unwrap();
    });
    assert_eq!(evaluate(&folder, &["--image", "my.image"], "(length items)").success(), "100000\n");
}

#[test]
fn an_object_finds_globals_and_types_by_name() {
    let folder = Folder::with(&[("shapes/disc.sld", &fixture("shapes/disc.sld"))]);
    let saving = r#"(import (shapes disc)) (define (helper n) 'old)
        (define-record-type point (make-point x) point? (x point-x))
        (save-object (list (make-point 7) (make-disc 2) (lambda (n) (helper (area n)))) "value")"#;
    evaluate(&folder, &[], saving).success();
    let loading = r#"(define value (load-object "value")) (define (run) ((caddr value) (cadr value)))
        (guard (condition (#t (error-object-irritants condition))) (run))
        (define (helper n) (list n)) (run)
        (define-record-type point (make-point x) point? (x point-x)) (point-x (car value))
        (import (shapes disc)) measured"#;
    assert_eq!(evaluate(&folder, &[], loading).success(), "(helper)\n(12)\n7\n2\n");
    fs::remove_dir_all(folder.join("shapes")).unwrap();
    assert_contains(
        &evaluate(&folder, &[], loading).failure(),
        "cannot find the library (shapes disc)",
    );
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = xxh3_64(&[&bytes[..HEADER_BYTES - 8], &bytes[HEADER_BYTES..]].concat());
    bytes[HEADER_BYTES - 8..HEADER_BYTES].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn a_bad_file_is_told_for_what_it_is() {
    let [good, object] = ["image", "object"]
        .map(|it| fs::read(repository("tests/images/format-1").with_extension(it)).unwrap());
    let changed = |at: usize| [&good[..at], &[good[at] ^ 2], &good[at + 1..]].concat();
    let cases = [
        (Vec::new(), "is truncated"),
        (good[..20].to_vec(), "is truncated"),
        (good[..good.len() - 1].to_vec(), "is truncated"),
        ([&good[..], &[0]].concat(), "is damaged"),
        (changed(good.len() / 2), "is damaged"),
        (changed(12), "is damaged"),
        (changed(22), "is damaged"),
        (with_checksum(changed(9)), "is from a newer release"),
        (with_checksum([&good[..8], &[0], &good[9..]].concat()), "is damaged: expected a format"),
        (b"(display 1)".to_vec(), "is not a Thence image"),
        (object, "is a saved object"),
    ];
    let folder = Folder::new();
    for (bytes, message) in cases {
        folder.write("bad", bytes);
        assert_contains(
            &evaluate(&folder, &["--image", "bad"], "1").failure(),
            &format!("bad {message}"),
        );
    }
    assert_contains(&evaluate(&folder, &["--image", "none"], "1").failure(), "none cannot be read");
}

/// Behind the checksum, the reader checks the structure too.
#[test]
fn a_changed_byte_never_crashes_the_reader() {
    let folder = Folder::new();
    let value = r#"(save-object (list 1/3 (expt 9 30) "λ" (vector 'a (delay 1)) (make-hash-table)
        (lambda (n) (let loop ((n n)) (if (> n 0) (loop (n)) (lambda () n)))) (call/cc values)) "good")"#;
    evaluate(&folder, &[], value).success();
    let good = fs::read(folder.join("good")).unwrap();
    for at in HEADER_BYTES..good.len() {
        let mut bytes = good.clone();
        bytes[at] = bytes[at].wrapping_add([1, 3, 0x80, 0xff][at % 4]);
        folder.write(&at.to_string(), with_checksum(bytes));
    }
    let loading = format!(
        "(count (lambda (at) (guard (e ((file-error? e) #t)) (load-object (number->string at)) #f))
                (iota {} {HEADER_BYTES}))",
        good.len() - HEADER_BYTES
    );
    let refused: usize = evaluate(&folder, &[], &loading).success().trim().parse().unwrap();
    assert!(refused > 100, "{refused}");
}

#[test]
fn a_save_that_fails_leaves_the_old_file() {
    let folder = Folder::new();
    evaluate(&folder, &[], r#"(define n 1) (save-image "my.image")"#).success();
    let large = r#"(define n (make-vector 100000 1.5)) (save-image "my.image")"#;
    let limited = Run::new("sh").current_dir(folder.path());
    let output = limited.args(["-c", r#"ulimit -f 100; exec "$0" -e "$1""#, BINARY, large]).run();
    assert_contains(&output.failure(), "my.image cannot be written");
    assert_eq!(evaluate(&folder, &["--image", "my.image"], "n").success(), "1\n");
    assert_eq!(entries(folder.path()).len(), 1);
    assert_contains(&evaluate(&folder, &[], r#"(save-image ".")"#).failure(), "not a regular file");
    let lost = evaluate(&folder, &[], r#"(save-image "no/my.image")"#).failure();
    assert_contains(&lost, "no/my.image cannot be written: no such file or directory");
}
