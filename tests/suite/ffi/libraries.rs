//! Libraries are found as a linker finds them, by a run and by a build alike.

use std::fs;

use crate::support::{Folder, Run, assert_contains};

const LOW: (&str, &str) = ("low.c", "int calls; int low(void) { return 40 + calls++; }");
const HIGH: (&str, &str) = ("high.c", "int low(void); int high(void) { return low() + 2; }");

/// Has the two sources, and what these commands make of them. `shared` is short for linking one.
fn prepared(commands: &str) -> Folder {
    let folder = Folder::with(&[LOW, HIGH]);
    let script = format!("shared() {{ cc -shared -fPIC \"$@\"; }}; {commands}");
    Run::new("sh").args(["-ec", &script]).current_dir(folder.path()).run().success();
    folder
}

fn write_main(folder: &Folder, forms: &str) {
    folder.write("main.scm", format!("(import (scheme base) (scheme write) (thence ffi)) {forms}"));
}

fn calling_high(libraries: &str) -> String {
    format!("(c-declare \"int high(void);\" (library {libraries}) high) (write (high))")
}

fn prints(folder: &Folder, forms: &str, expected: &str) {
    write_main(folder, forms);
    let thence = || folder.thence().env("LD_LIBRARY_PATH", "elsewhere");
    assert_eq!(thence().arg("main.scm").run().success(), expected, "{forms}");
    thence().args(["build", "main.scm", "-o", "out"]).run().success();
    assert_eq!(Run::new(folder.join("out")).run().success(), expected, "built: {forms}");
}

#[test]
fn one_may_need_another_that_it_does_not_name() {
    let folder = prepared("shared low.c -o liblow.so; shared high.c -o libhigh.so");
    prints(&folder, &calling_high(r#""high" "low""#), "42");
    let earlier = r#"(c-declare "int low(void);" (library "low") low) (low)"#;
    prints(&folder, &format!("{earlier} {}", calling_high(r#""high""#)), "43");

    write_main(&folder, &calling_high(r#""high""#));
    let report = folder.thence().arg("main.scm").run().failure();
    assert_contains(&report, "cannot load the C library `high`");
    assert_contains(&report, "undefined symbol: low");

    folder.write(
        "main.lisp",
        r#"(load-foreign-library "./liblow") (load-foreign-library "./libhigh")
           (load-foreign-library "libm")
           (print (call-foreign-function "high" integer ()))
           (print (call-foreign-function "cbrt" float ((8.0 float))))"#,
    );
    assert_eq!(folder.thence().arg("main.lisp").run().success(), "42\n2.000000\n");
}

#[test]
fn one_may_name_another_that_lies_beside_it() {
    let folder = prepared(
        "shared low.c -o liblow.so; shared high.c -L. -llow -o libhigh.so
        mkdir other; echo 'int low(void) { return 5; }' | shared -xc - -o other/liblow.so",
    );
    prints(&folder, &calling_high(r#""high""#), "42");
    let run = Run::new(folder.join("out")).env("LD_LIBRARY_PATH", folder.join("other"));
    assert_eq!(run.run().success(), "7");
}

#[test]
fn scripts_and_versions_are_followed_in_the_environments_folders() {
    let folder = prepared(
        "mkdir elsewhere; shared low.c -o elsewhere/liblow.so.23; echo junk > elsewhere/liblow.so.9
         shared high.c -o 'elsewhere/the high.so'",
    );
    folder.write(
        "elsewhere/libboth.so",
        "/* INPUT(libnone.so) */ OUTPUT_FORMAT(elf) GROUP ( \"the high.so\", AS_NEEDED(-llow) )",
    );
    prints(&folder, &calling_high(r#""both""#), "42");

    folder.write("libring.so", "INPUT(-lring -lring)");
    write_main(&folder, &calling_high(r#""ring""#));
    for command in [&["main.scm"][..], &["build", "main.scm"]] {
        assert_contains(&folder.thence().args(command).run().failure(), "in a ring");
    }
}

#[test]
fn an_archive_is_one_library_for_all_forms() {
    let folder = prepared("cc -c low.c high.c; ar rcs libboth.a low.o high.o");
    let form = calling_high(r#""both""#);
    prints(&folder, &format!("(let () {form}) (let () {form})"), "4243");
}

#[test]
fn two_libraries_keep_their_own_symbols() {
    let folder = prepared("shared low.c high.c -o libone.so; cp libone.so libtwo.so");
    let [one, two] = [r#""one""#, r#""two""#].map(calling_high);
    write_main(&folder, &format!("(let () {one}) (let () {two})"));
    assert_eq!(folder.thence().arg("main.scm").run().success(), "4242");
}

#[test]
fn a_library_beside_the_source_is_loaded_only_by_a_run() {
    let c = "#include <stdio.h>
        __attribute__((constructor)) static void start(void) { puts(\"loaded\"); }
        int answer(void) { return 42; }";
    let main = "(import (scheme write) (thence ffi))
        (c-declare \"int answer(void);\" (library \"own\") answer) (write (answer))";
    let folder = Folder::with(&[("app/own.c", c), ("app/main.scm", main)]);
    let compile = Run::new("clang-19").args(["-shared", "-fPIC", "own.c", "-o", "libown.so"]);
    compile.current_dir(folder.join("app")).run().success();
    let checked = folder.thence().args(["check", "app/main.scm"]).run().success();
    assert!(!checked.contains("loaded"), "{checked}");
    assert_eq!(folder.thence().arg("app/main.scm").run().success(), "loaded\n42");

    folder.thence().args(["build", "app/main.scm", "-o", "out"]).run().success();
    fs::rename(folder.join("app/libown.so"), folder.join("libown.so")).unwrap();
    fs::remove_dir_all(folder.join("app")).unwrap();
    assert_eq!(Run::new(folder.join("out")).run().success(), "loaded\n42");
}
