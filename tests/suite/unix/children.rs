use super::both_ways;
use crate::support::{BINARY, Folder, Run, script};

const FORK: &str = r#"(import (thence default) (thence ffi) (scheme eval))
    (c-import "unistd.h" "sys/wait.h" fork waitpid)
    (define (in-child thunk)
      (let ((pid (fork)) (status (make-bytevector 4)))
        (when (= pid 0) (thunk) (exit))
        (waitpid pid status 0)
        (c-ref status 'int)))"#;

#[test]
fn a_child_compiles_collects_and_writes_nothing_twice() {
    let body = r#"
        (define log (open-output-file "log"))
        (define held (make-list 2000000 0))
        (define (work)
          (do ((i 0 (+ i 1))) ((= i 16)) (set-car! held (make-vector 2000000 0)))
          (eval '(do ((i 0 (+ i 1))) ((= i 100000) i)) (environment '(scheme base))))
        (write (work))
        (write-string "once" log)
        (write (in-child (lambda () (write (list (work) (in-child work))))))"#;
    for (name, value) in [("THENCE_TIER_AFTER", "1000"), ("LANG", "C")] {
        let folder = Folder::with(&[("main.scm", &format!("{FORK} {body}"))]);
        let printed = folder.thence().env(name, value).arg("main.scm").run().success();
        assert_eq!((&*printed, &*folder.read("log")), ("100000(100000 0)0", "once"));
    }
}

#[test]
fn a_child_that_stays_in_c_is_killed_at_once() {
    let source = r##"(import (thence default) (thence ffi))
        (c-declare "#include <signal.h>
          #include <sys/wait.h>
          #include <unistd.h>
          int cause(void) {
            int status, pid = fork();
            if (!pid) { sleep(60); _exit(0); }
            kill(pid, SIGTERM);
            waitpid(pid, &status, 0);
            return WTERMSIG(status);
          }" cause)
        (write (cause))"##;
    assert_eq!(script(&[], source).success(), "15");
}

#[test]
fn the_linker_is_awaited_though_sigchld_was_ignored() {
    let folder = Folder::with(&[("main.scm", "(display 1)")]);
    let run = Run::new("env").args(["--ignore-signal=CHLD", BINARY, "build", "main.scm"]);
    run.current_dir(folder.path()).run().success();
    assert_eq!(Run::new(folder.join("main")).run().success(), "1");
}

#[test]
fn a_child_inherits_what_the_process_did() {
    const SHOW: &str = "exec grep -E 'Sig(Blk|Ign)' /proc/self/status";
    let source = format!(
        r#"(import (thence default) (thence ffi)) (c-import "stdlib.h" system) (system "{SHOW}")"#
    );
    let folder = Folder::with(&[("main.scm", &source)]);
    // `system` itself makes its child ignore the C library's two private signals, 32 and 33.
    let masks = |text: String| -> Vec<u32> {
        text.lines().map(|line| u32::from_str_radix(&line[16..], 16).unwrap() << 1).collect()
    };
    for run in both_ways(&folder) {
        for traps in ["", "trap '' PIPE XFSZ TERM;"] {
            let under_shell = |line: &str| {
                let (shell, inner) = (Run::new("sh").current_dir(folder.path()), run().command);
                let shell = shell.args(["-c", &format!("{traps} {line}"), "sh"]);
                masks(shell.arg(inner.get_program()).args(inner.get_args()).run().success())
            };
            assert_eq!(under_shell(r#"exec "$@""#), under_shell(SHOW), "{traps}");
        }
    }
}
