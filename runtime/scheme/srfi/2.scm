;; (and-let* (clause ...) body ...)
;; Like `and`, where a clause is `(variable test)`, `(test)` or `variable`.
(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () body ...) (let () body ...))
    ((_ ((variable test))) (and (let ((variable #t)) variable) test))
    ((_ ((test))) test)
    ((_ ((variable test) clause ...) body ...)
     (let ((variable test))
       (and variable (and-let* (clause ...) body ...))))
    ((_ ((test) clause ...) body ...) (and test (and-let* (clause ...) body ...)))
    ((_ ((part ...) clause ...) body ...)
     (syntax-error "and-let*: expected (variable test), (test) or a variable, found" (part ...)))
    ((_ (variable clause ...) body ...)
     ;; The binding only refuses a clause that is no variable.
     (and-let* (((let ((variable variable)) variable)) clause ...) body ...))))
