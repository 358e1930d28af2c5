;; Where a variable is given several values, or none.

(define-syntax try
  (syntax-rules ()
    ((_ body ...)
     (begin (write (guard (e ((error-object? e) (error-object-message e)))
                     (call-with-values (lambda () body ...) list)))
            (newline)))))

(define (two) (values 1 2))
(define (call procedure) (define result (procedure)) result)

(try (eval '(define x (values 1 2)) (environment '(scheme base))))
(try (call two))
(try (call values))
(try (define x (call/cc (lambda (k) (k 1 2 3)))) x)
(try (let ((x (floor/ 7 2))) x))
(try (let* ((x (if #t (partition odd? '(1 2)) 0))) x))
(try (let ((x 0)) (set! x (values 1 2)) x))
(try (do ((x (values) x)) (#t x)))

;; These pass the values on, or drop them.
(define-syntax first-of
  (syntax-rules () ((_ first more ...) (let ((result first)) more ... result))))
(try (first-of (values 1 2) (two)))
(try (let ((result (two))) result))
(try (define-values (a . b) (two)) (define c (values 3)) (values) (list a b c))
(try (dynamic-wind values two values))
