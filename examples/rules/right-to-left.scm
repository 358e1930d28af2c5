;;; Operands are evaluated from the right, and the operator last.
;;;
;;;   thence --cps-rules examples/rules/right-to-left.scm -e '(list (read) (read))'

(define-rule (call e es ...)
  (lambda (m)
    ((cps* (reverse es))
     (lambda (vs)
       ((cps e) (lambda (f) `(,f ,(mc->exp m) ,(reverse vs) ...)))))))

(define-rule (let ((xs es) ...) body)
  (lambda (m)
    ((cps* (reverse es))
     (lambda (vs) `(let ((,xs ,(reverse vs)) ...) ,((cps body) m))))))
