;; The smallest cases of sequences, and values whose insides are nobody's business.
(import (except (thence default) stream-car) (only (srfi 41) stream stream-car) (srfi 152))

(define (show . results) (write results) (newline))

(show (iota 3 0 -0.5) (iota 2 -0.0) (iota 2 1/2 +inf.0) (iota 1 7 0.5) (iota 0 0 0.5))
(show (map (lambda (compare) (and (compare) (compare "a")))
           (list string=? string<? string>? string<=? string>=?
                 string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?)))

(define ones (cons-stream 1 ones))
(define-record-type promise (vow state) vow? (state vow-state))
(stream-ref ones 2)
(show ones (delay 1) (make-promise 2) (stream 1 2) (vow 'kept) (make-hash-table))
(show (case-lambda ((x) x)) (let () (define named (case-lambda ((x) x))) named) current-error-port)
