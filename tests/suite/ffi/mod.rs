//! C imports: what needs files, the prompt or an error's place. `programs/ffi` has the rest.

mod libraries;

use std::fs;

use crate::support::{Folder, Output, Run, assert_contains, repository, script, thence};

#[test]
fn the_sqlite_example() {
    let output = thence().arg(repository("examples/sqlite.scm")).run().success();
    let expected = r#"("Earth" 1)
("Mars" 2)
("Mercury" 88.0)
("Venus" 225.0)
("Earth" 365.0)
("Mars" 687.0)
UNIQUE constraint failed: planets.name
"#;
    assert_eq!(output, expected);
}

#[test]
fn an_error_in_c_is_placed_in_the_scheme_source() {
    let source = r#"(import (thence ffi))
(c-declare "const char *s = \"\x3bb;\";
  int f(void) { return \"a\"[0] + missing; }" f)"#;
    let report = script(&[], source).failure();
    assert_contains(&report, "in C: use of undeclared identifier 'missing'");
    assert_contains(&report, "main.scm:3:35");
}

#[test]
fn an_error_in_a_header_names_both_places() {
    let main = "(import (thence ffi))\n(c-import \"bad.h\" f)";
    let folder = Folder::with(&[("main.scm", main), ("bad.h", "\nint f(;")]);
    let report = folder.thence().arg("main.scm").run().failure();
    assert_contains(&report, "main.scm:2:11");
    assert_contains(&report, "bad.h:2:7");
}

#[test]
fn the_prompt_lives_on_and_can_redefine() {
    let input = r#"(import (thence ffi))
(c-import "absent.h" f)
(c-declare "int f(void) { __asm__(\"nonsense\"); return 0; }" f)
(c-declare "int f(void) { return 1; }" f)
(define (g) (f))
(f 1)
(c-declare "int f(void) { return 42; }" f)
(g)
"#;
    let output = thence().stdin(input).run();
    assert_contains(&output.stderr, "'absent.h' file not found");
    assert_contains(&output.stderr, "nonsense");
    assert_contains(&output.stderr, "f: expected no arguments, found 1");
    assert_contains(&output.stdout, "42");
}

#[test]
fn the_cache_notices_a_header_that_changes_or_is_hidden() {
    let main = "(import (scheme write) (thence ffi))
        (c-import \"n.h\" (folder \"first\" \"second\") N) (write N)";
    let folder = Folder::with(&[("main.scm", main), ("second/n.h", "#define N 1")]);
    let run = || {
        let run = folder.thence().env("THENCE_CACHE_DIR", folder.join("cache"));
        run.arg("main.scm").run().success()
    };
    assert_eq!([run(), run()], ["1", "1"]);
    folder.write("second/n.h", "#define N 2");
    assert_eq!(run(), "2");
    folder.write("first/n.h", "#define N 3.5");
    assert_eq!(run(), "3.5");
}

#[test]
fn imports_work_in_executables() {
    for name in ["values", "callbacks", "conventions", "symbols", "order"] {
        let (folder, program) =
            (Folder::new(), repository(&format!("tests/programs/ffi/{name}.scm")));
        folder.thence().args(["build", "-o", "out"]).arg(&program).run().success();
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(Run::new(folder.join("out")).run().success(), expected);
    }
}

/// Runs a program that has the imports of C and of `write`.
fn with_c(source: &str) -> Output {
    script(&[], &format!("(import (scheme base) (scheme write) (thence ffi)) {source}"))
}

#[test]
fn a_thread_of_c_runs_on_while_more_c_is_loaded() {
    let spin = r##"(c-declare "#include <pthread.h>
        static volatile int runs;
        static void *spin(void *p) { for (;;) runs = 1; }
        void start(void) { pthread_t t; pthread_create(&t, 0, spin, 0); while (!runs); }" start)
        (start)"##;
    let more = (0..8).map(|n| format!("(c-declare \"enum {{ N{n} = {n} }};\" N{n}) (write N{n})"));
    assert_eq!(with_c(&format!("{spin} {}", more.collect::<String>())).success(), "01234567");
}

#[test]
fn c_may_exit_during_a_compilation_even_after_a_fork() {
    // `busy` is hot and large, so the compiler is still at work when C's `exit` runs LLVM's destructors.
    let source = format!(
        r##"(c-declare "#include <stdlib.h>
           #include <sys/wait.h>
           #include <unistd.h>
           void leave(void) {{
             int status = 0;
             if (fork()) wait(&status);
             exit(status ? 1 : 0);
           }}" leave)
        (define (busy v) {} v)
        (set! busy busy)
        (do ((i 0 (+ i 1))) ((= i 100)) (busy (make-vector 2 i)))
        (leave)"##,
        "(vector-set! v 0 (+ (vector-ref v 0) (vector-ref v 1)))".repeat(400)
    );
    with_c(&source).success();
}

#[test]
fn a_bytevector_is_refused_where_c_needs_more_alignment() {
    let source = r#"(c-declare "typedef float four __attribute__((vector_size(16)));
          struct wide { float first; four rest; };
          __attribute__((noinline)) float sum(struct wide w) { return w.first + w.rest[0]; }
          void twice(struct wide *w) { w->first *= 2, w->rest += w->rest; }
          void one(long double *x) { *x = 1; }" (struct wide) sum twice one)
        (define (try f x) (guard (e ((error-object? e) #f)) (f x) #t))
        (define bytes (make-bytevector 32 0))
        (write (map try (list sum twice one sum twice)
                        (list bytes bytes bytes (make-wide) (make-wide))))"#;
    assert_eq!(with_c(source).success(), "(#f #f #t #t #t)");
}

#[test]
fn unusual_c_is_loaded() {
    for c in [
        r#"__asm__(\".text; f: movl $42, %eax; ret\");
           int answer(void) { int r; __asm__(\"call f\" : \"=a\"(r)); return r; }"#,
        "__attribute__((common)) char big[1 << 20];
         char *volatile at = big; int answer(void) { return at[1000000] + 42; }",
        r#"__attribute__((section(\".bss.big\"))) char big[1 << 20];
           char *volatile at = big; int answer(void) { return at[1000000] + 42; }"#,
    ] {
        assert_eq!(with_c(&format!("(c-declare \"{c}\" answer) (write (answer))")).success(), "42");
    }
    let source = r#"(c-declare "struct é { int x; };" (struct é)) (write (é-x (make-é 42)))"#;
    assert_eq!(with_c(source).success(), "42");
}

#[test]
fn what_llvm_gives_up_on_is_an_error() {
    let input = r#"(import (thence ffi))
(c-declare "register char *frame __asm__(\"rbp\"); char *f(void) { return frame; }" f)
(c-declare "__asm__(\".section .tbss; own: .zero 8; .text\");
  void f(void) { __asm__(\"incq %fs:own@tpoff\"); }" f)
(c-declare "int f(void) { return 42; }" f)
(f)
"#;
    let output = thence().stdin(input).run();
    assert_eq!(output.stderr.matches("LLVM gave up on this C").count(), 2, "{}", output.stderr);
    assert_contains(&output.stdout, "42");
}

#[test]
fn wide_output_stays_in_order() {
    let source = r##"(c-declare "#include <wchar.h>" putwchar)
        (do ((i 0 (+ i 1))) ((= i 3)) (putwchar 119) (write i))"##;
    assert_eq!(with_c(source).success(), "w0w1w2");
}

#[test]
fn hints_name_the_macro_or_the_cast_that_is_missing() {
    for form in [
        r#"(c-import "string.h" strlen mempcpy)"#,
        r#"(c-import "sys/socket.h" (struct ucred))"#,
        r##"(c-declare "#include <sched.h>" "int f(void) { return sched_getcpu(); }" f nothing)"##,
    ] {
        assert_contains(&with_c(form).failure(), "only if _GNU_SOURCE is defined");
    }
    assert!(!with_c(r#"(c-import "string.h" nothing)"#).failure().contains("_GNU_SOURCE"));

    let bind = |address: &str| {
        let import = r#"(c-import "netinet/in.h" bind (struct sockaddr_in))"#;
        with_c(&format!("{import} (write (bind -1 {address} 16))"))
    };
    assert_contains(&bind("(make-sockaddr_in)").failure(), "write (c-offset pointer 0)");
    assert_eq!(bind("(c-offset (make-sockaddr_in) 0)").success(), "-1");
    assert!(!bind("(c-offset (make-sockaddr_in) 1)").failure().contains("a cast"));
}

/// Runs a program, and then the executable that is built from it.
fn run_and_build(source: &str, check: impl Fn(&Folder, Output)) {
    let imports = "(import (scheme base) (scheme file) (scheme process-context) (thence ffi))";
    let folder = Folder::with(&[("main.scm", &format!("{imports} {source}"))]);
    check(&folder, folder.thence().arg("main.scm").run());
    folder.thence().args(["build", "main.scm", "-o", "out"]).run().success();
    check(&folder, Run::new(folder.join("out")).current_dir(folder.path()).run());
}

#[test]
fn exit_handlers_run_last_to_first_and_may_call_back() {
    let source = r##"(c-declare "#include <stdio.h>
          #include <stdlib.h>
          __attribute__((destructor)) static void last(void) { printf(\"destructor\"); }
          static void plain(void) { printf(\"C, \"); }
          void start(void) { atexit(plain); }" start atexit on_exit)
        (define (tell after) (lambda (status _) (write-string (number->string status)) (write-string after)))
        (define (fail) (error "in a handler"))
        (start) (on_exit (tell (string #\, #\space)) #f) (atexit fail)
        (do ((i 0 (+ i 1))) ((= i 10)) (make-bytevector 20000000))
        (write-string "end, ")
        (exit 3)"##;
    run_and_build(source, |_, output| {
        output.expect_status(3);
        assert_eq!(output.stdout, "end, 3, C, destructor");
        assert_contains(&output.stderr, "in a handler");
    });
}

#[test]
fn an_emergency_exit_runs_no_handler() {
    let source = r#"(c-import "stdlib.h" atexit)
        (atexit (lambda () (write-string "handler")))
        (write-string "end")
        (emergency-exit 0)"#;
    run_and_build(source, |_, output| assert_eq!(output.success(), "end"));
}

#[test]
fn ports_are_written_out_when_c_exits() {
    let source = r#"(c-import "stdlib.h" (rename exit leave))
        (write-string "kept" (open-output-file "log"))
        (leave 4)"#;
    run_and_build(source, |folder, output| {
        output.expect_status(4);
        assert_eq!(folder.read("log"), "kept");
        fs::remove_file(folder.join("log")).unwrap();
    });
}
