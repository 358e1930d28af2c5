;; `else` and `=>` need no import, and an environment can be changed.
(import (only (scheme base) cond case guard raise let list - quote newline)
        (scheme write) (scheme eval))

(write (list (cond (1 => -)) (case 1 (else 2)) (guard (e (else 3)) (raise 0))
             (guard (e (e => -)) (raise 4))
             (let ((else #f)) (guard (e (else 'no) (#t 5)) (raise 0)))))
(newline)

(let ((one (environment '(scheme base))) (other (environment '(scheme base))))
  (eval '(begin (define extra 1) (set! car cdr)) one)
  (write (list (eval '(car (list extra 2)) one) (eval '(car '(1 2)) other))))
(newline)
