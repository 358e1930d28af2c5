//! Memory and time follow what a program holds, not what it once held.

use crate::support::{BINARY, Folder, Run, assert_contains, script};

/// Each environment gets a vector of 1 MB, and then these forms, in which `self` is itself.
const CYCLES: [&str; 10] = [
    "(define me ',self)",
    "(define (me) ',self)",
    "(define (loop) (loop) big)",
    "(define (ping) (,(gensym)) (pong)) (define (pong) (ping) big)",
    "(define-syntax m (syntax-rules () ((_) big)))",
    "(define-syntax m (syntax-rules () ((_ ,self) ',self)))",
    "(define-syntax m (syntax-rules () ((_ n) (define-syntax n (syntax-rules () ((_) big))))))
     (m made)",
    "(define-macro (m) 'big)",
    "(define kept #f)
     (define-syntax m (er-macro-transformer (lambda (form . both) (set! kept both) ((car both) 'big))))
     (m)",
    "(let () (define-syntax m (syntax-rules () ((_) big))) (m))",
];

#[test]
fn an_environment_is_freed_whatever_refers_to_it_from_within() {
    for forms in CYCLES {
        let source = format!(
            "(do ((round 0 (+ round 1))) ((= round 40))
               (let ((self (environment '(thence default))))
                 (eval '(define big (make-bytevector 1000000)) self)
                 (for-each (lambda (form) (eval form self)) `({forms}))))"
        );
        let output = script(&["--jit=off", "--max-heap=16M"], &source);
        assert_eq!((output.status, &*output.stderr), (Some(0), ""), "{forms}");
    }
}

#[test]
fn an_environment_is_freed_while_its_hot_code_waits_for_the_compiler() {
    let source = "(do ((round 0 (+ round 1))) ((= round 40))
          (let ((self (environment '(scheme base))))
            (eval '(define big (make-bytevector 3000000)) self)
            (eval '(let loop ((n 0)) (if (< n 30000) (loop (+ n 1)) big)) self)))";
    assert_eq!(script(&["--max-heap=16M"], source).stderr, "");
}

#[test]
fn what_is_reached_through_environments_survives() {
    let source = "(define (link inner)
          (let ((self (environment '(scheme base))))
            (for-each (lambda (form) (eval form self))
                      `((define me ',self) (define inner ',inner) (define (data) '(1 2 ,(list 3)))
                        (define-syntax text (syntax-rules () ((_) \"kept\")))))
            self))
        (define outer (link (link (link #f))))
        (define orphan (eval '(lambda () (data)) (link #f)))
        (do ((round 0 (+ round 1))) ((= round 30)) (link #f) (make-vector 300000 round))
        (write (list (orphan) (eval '(list (data) (text)) (eval 'inner (eval 'inner outer)))))";
    let printed = script(&["--jit=off", "--max-heap=16M"], source).success();
    assert_eq!(printed, r#"((1 2 (3)) ((1 2 (3)) "kept"))"#);
}

#[test]
fn rings_of_c_structures_are_freed_when_the_program_has_dropped_them() {
    let source = r#"(import (thence default) (thence ffi))
        (c-declare "struct link { struct link *next; int mark; char load[300000]; };" (struct link))
        (define (ring mark)
          (let* ((last (make-link #f mark)) (first (make-link (make-link last 0) 0)))
            (set-link-next! last first)
            first))
        (define kept (ring 7))
        (do ((round 0 (+ round 1))) ((= round 100)) (ring round))
        (write (link-mark (link-next (link-next kept))))"#;
    assert_eq!(script(&["--max-heap=16M"], source).success(), "7");
}

#[test]
fn an_identity_hash_lasts_as_long_as_its_object_and_does_not_keep_it() {
    let source = "(define kept (map list (iota 1000)))
        (define hashes (map hash-by-identity kept))
        (do ((round 0 (+ round 1))) ((= round 200))
          (hash (list (box (make-bytevector 1000000)))))
        (let ((last (box (make-bytevector 7000000))))
          (hash-by-identity last))
        (define big (list (make-bytevector 7000000) (make-bytevector 7000000)))
        (do ((round 0 (+ round 1))) ((= round 20)) (make-bytevector 1000000))
        (write (equal? hashes (map hash-by-identity kept)))";
    let source = format!("(import (thence default) (srfi 111)) {source}");
    assert_eq!(script(&["--jit=off", "--max-heap=20M"], &source).success(), "#t");
}

#[test]
fn gaps_between_living_objects_do_not_count_against_the_limit() {
    let source = "(define kept '())
        (do ((size 16 (+ size 16))) ((= size 256))
          (let ((all (vector-map (lambda (_) (make-bytevector size))
                                 (make-vector (quotient 3000000 (+ size 16))))))
            (do ((at 0 (+ at (quotient 3000 (+ size 16))))) ((>= at (vector-length all)))
              (set! kept (cons (vector-ref all at) kept)))))
        (write (bytevector-length (make-bytevector 10000000)))
        (do () (#f) (set! kept (cons (make-bytevector 100) kept)))";
    let output = script(&["--jit=off", "--max-heap=16M"], source);
    assert_eq!(output.stdout, "10000000");
    assert_contains(&output.failure(), "out of memory");
}

/// If each step cost as much as the table's greatest size, this would run for many minutes.
#[test]
fn a_table_costs_what_it_holds_now() {
    let source = "(define table (make-hash-table))
        (define (second-key)
          (call/cc (lambda (return)
                     (hash-table-walk table (lambda (key value) (when (> key 0) (return key)))))))
        (do ((key 0 (+ key 1))) ((= key 400000)) (hash-table-set! table key key))
        (do () ((= (hash-table-size table) 1)) (hash-table-delete! table (second-key)))
        (do ((round 0 (+ round 1))) ((= round 400000)) (hash-table-values table))
        (write (hash-table->alist table))";
    assert_eq!(script(&[], source).success(), "((0 . 0))");
}

#[test]
fn a_drained_table_gives_its_memory_back() {
    let source = "(define (drained round)
          (let ((table (make-hash-table)))
            (do ((key 0 (+ key 1))) ((= key 20000)) (hash-table-set! table key key))
            (do ((key 1 (+ key 1))) ((= key 20000) table) (hash-table-delete! table key))))
        (write (apply + (map hash-table-size (map drained (iota 30)))))";
    assert_eq!(script(&["--max-heap=16M"], source).success(), "30");
}

#[test]
fn boehm_ignores_its_variables_and_the_program_sees_them() {
    let source = r#"(import (thence default) (thence ffi))
        (c-import "stdlib.h" system)
        (write (list (length (iota 500000)) (get-environment-variable "GC_MAXIMUM_HEAP_SIZE")))
        (flush-output-port)
        (system "echo $GC_PRINT_STATS")"#;
    let folder = Folder::with(&[("main.scm", source)]);
    folder.thence().args(["build", "main.scm", "-o", "built"]).run().success();
    for run in [Run::new(BINARY).arg("main.scm"), Run::new(folder.join("built"))] {
        let run = run.current_dir(folder.path()).env("GC_MAXIMUM_HEAP_SIZE", "1M");
        let run = run.env("GC_INITIAL_HEAP_SIZE", "900G").env("GC_PRINT_STATS", "yes");
        let output = run.env("GC_LOG_FILE", "log").env("GC_DONT_GC", "1").run();
        assert_eq!((&*output.stdout, &*output.stderr), ("(500000 \"1M\")yes\n", ""));
        assert!(!folder.join("log").exists());
    }
}
