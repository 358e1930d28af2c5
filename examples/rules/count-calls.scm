;;; Counts every call in the program, of a primitive too. (call-count) tells how
;;; many there have been.

(define calls 0)

(define-rule (call e es ...)
  (lambda (m)
    ((cps e)
     (lambda (f)
       ((cps* es)
        (lambda (vs)
          `(begin (set! calls (+ calls 1))
                  (,f ,(mc->exp m) ,vs ...))))))))

(define-rule (call-count)
  (lambda (m)
    `(let ((n calls)) ,(m n))))
