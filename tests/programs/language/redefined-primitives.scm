;; Defining an inlined primitive changes what its users do, and not which objects they are.
(interaction-environment)

(define (show . items) (write items) (newline))

(define (distance a b) (abs (- a b)))
(define gap (case-lambda ((a) (abs a)) ((a b) (abs (- a b)))))
(define (total numbers) (if (null? numbers) 0 (+ (abs (car numbers)) (total (cdr numbers)))))
(define (caller) (distance 1 2))
(define stored (list (lambda () (distance 1 2))))
(begin (define (inner) (abs -1))
       (define (outer) (inner)))

(define before (list distance gap total inner outer))
(define names (make-hash-table eq?))
(hash-table-set! names total 'total)

(define (report)
  (show (map eq? before (list distance gap total inner outer))
        (hash-table-ref/default names total 'lost)
        ((car before) 1 2) ((cadr before) -1) (total '(-1 -2)) (caller) ((car stored)) (outer)))

(report)
(define (abs x) (* x 10))
(report)
(set! - +)
(report)
