;; What a procedural macro sees of the names that a `syntax-rules` template hands to it.

(define (show . items) (write items) (newline))

(define-macro (spelling . names) `',(map symbol->string names))
(define-syntax er-spelling
  (er-macro-transformer
   (lambda (form rename compare)
     (format "~a ~s" (cadr form) (rename 'fresh)))))

(define-syntax spell
  (syntax-rules ()
    ((_ other) (let ((local 1)) (list (spelling free local other) (er-spelling local))))))
(show (spell free))

;; `define-macro` can test for a symbol, and keep one from call to call.
(define-macro (unit-factor unit) (case unit ((metre) 1) ((kilometre) 1000) (else #f)))
(define-macro (last-is-else? . clauses) (eq? (car (last clauses)) 'else))
(define seen '())
(define-macro (seen-before? name)
  (let ((was (and (memq name seen) #t)))
    (set! seen (cons name seen))
    was))
(define-syntax ask
  (syntax-rules ()
    ((_ clause) (list (unit-factor kilometre) (last-is-else? clause (else 2)) (seen-before? key)))))
(show (ask (else 1)) (ask (#t 1)))

;; The template's own variables stay apart from the user's, and from the transformer's.
(define-macro (bind name value body) `(let ((,name ,value)) ,body))
(define-macro (either a b) `(let ((t ,a)) (if t t ,b)))
(define-syntax plus-one (syntax-rules () ((_ x) (bind n 1 (+ n x)))))
(define-syntax five (syntax-rules () ((_) (let ((t 5)) (either #f t)))))
(show (let ((n 10)) (plus-one n)) (five))

(define-macro (aif test yes no) `(let ((it ,test)) (if it ,yes ,no)))
(define-syntax square-of (syntax-rules () ((_ x) (aif x (* it it) 'none))))
(show (square-of 4))
