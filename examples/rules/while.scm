;;; (while test body) runs the body for as long as the test is true, and returns #f.
;;; The loop is a continuation, so it makes no procedure and no call.

(define-rule (while test body)
  (lambda (m)
    `(letrec ((again
               (cont ()
                 ,((cps test)
                   (lambda (v)
                     `(if ,v
                          ,((cps body) (lambda (ignored) `(again)))
                          ,(m #f)))))))
       (again))))
