(define (step-of n) (cdr n))
(define first-step (step-of 1))
(write-line (list 'after first-step))
