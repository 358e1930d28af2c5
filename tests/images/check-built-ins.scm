;;; Runs in an image that make-built-ins.scm saved.

(define (show . values) (for-each (lambda (value) (write value) (display " ")) values) (display ";\n"))

(show (checked (raise 'it)) (unless-zero 0 (car 5)) (let ((n 3)) (square-of n)) (reduce-with + 0 '(1 2)))
(show (listed #(1 2) . end) (from-local-macro) (force (later 'forced)) (increment 2) ((add 3) 4))
(show (eq? tree (right tree)) (area (left tree)) (doubled 1) measured)
(import (kept unrun))
(show started)
(show (cdr (assq vector-map names-of-built-ins)) (cdr (assq car names-of-built-ins)) (eq? look-up hash-table-ref))

(show (promise? chain) (force (delay-force chain)) (force ready) (eq? ready (make-promise ready)))
(show (stream-ref (stream-map + textbook textbook) 4) (s:stream->list 4 squares))
(show (s:stream-null? no-items) (eq? no-items s:stream-null) (s:stream-car (s:stream-append no-items squares)))
(set-box! boxed (list (unbox boxed)))
(show (box? boxed) (unbox boxed))
(first-few 4)
(show ((random-source-make-integers source) 1000) (roll) ((random-source-make-integers default-random-source) 1000000))

(hash-table-set! folded "other" 2)
(show (look-up folded "kEY") (must-find folded "OTHER") (hash-table-ref/default by-number 2.0 #f))
(show (hash-table->alist (hash-table-copy by-text)) (hash-table-ref by-text "c" (lambda () 'none)))
(show (indent) (parameterize ((indent -2)) (indent)))
(show (error-object-message wrong-type) (error-object-irritants wrong-type) (file-error? no-file))
(show (guard (condition (#t (eq? condition no-file))) (raise no-file)))

(test-more)
(test-assert #t)
(show (test-runner-pass-count (test-runner-get)) (test-runner-fail-count (test-runner-get))
      (test-runner-group-path (test-runner-get)))
(test-end "kept")

(show (again 'map 'new) (again 'vector-map 'new) (length (again 'sort #f)))
(show (again 'fold 10) (again 'update 7) (again 'force 'second) (again 'values 3) (again 'parameter 1))
(show (again 'guard-body 5) (again 'guard-body 'other) (again 'guard-test #f))
(show (again 'handler 41) (again 'no-return 'returned) (again 'after 0) (again 'eval 4))
