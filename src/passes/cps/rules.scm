;;; CPS conversion by partial evaluation, with a rule for each construct.
;;;
;;; A rule makes a function of m, the rest of the computation. What is backquoted
;;; is dynamic: it is built, and becomes the program. All else is static: it
;;; happens in the compiler, and leaves no trace. There are four helpers:
;;;
;;;   (cps e)      what the rule for e makes
;;;   (cps* es)    the same for a list of expressions, one after another
;;;   (mc->exp m)  a static continuation as code: (cont (v) ,(m v))
;;;   (id->mc k)   a dynamic continuation as a static one: (lambda (v) `(k ,v))

(define-rule (constant c)
  (lambda (m) (m c)))

(define-rule (variable x)
  (lambda (m) (m x)))

;; A global may change, so it is read now.
(define-rule (global g)
  (lambda (m)
    `(let ((v ,g)) ,(m v))))

(define-rule (define g e)
  (lambda (m)
    ((cps e) (lambda (v) `(let ((r (define ,g ,v))) ,(m r))))))

(define-rule (set! g e)
  (lambda (m)
    ((cps e) (lambda (v) `(let ((r (set! ,g ,v))) ,(m r))))))

;; The arms share k. Given m itself, each would build the rest of the program.
(define-rule (if test then else)
  (lambda (m)
    ((cps test)
     (lambda (v)
       `(let ((k ,(mc->exp m)))
          (if ,v
              ,((cps then) (id->mc k))
              ,((cps else) (id->mc k))))))))

(define-rule (begin first rest)
  (lambda (m)
    ((cps first) (lambda (ignored) ((cps rest) m)))))

(define-rule (let ((xs es) ...) body)
  (lambda (m)
    ((cps* es) (lambda (vs) `(let ((,xs ,vs) ...) ,((cps body) m))))))

;; A procedure takes its continuation first.
(define-rule (lambda (xs ...) body)
  (lambda (m)
    `(let ((f (lambda (k ,xs ...) ,((cps body) (id->mc k)))))
       ,(m f))))

(define-rule (letrec ((fs (lambda (xs ...) e)) ...) body)
  (lambda (m)
    `(letrec ((,fs (lambda (k ,xs ...) ,((cps e) (id->mc k)))) ...)
       ,((cps body) m))))

(define-rule (call e es ...)
  (lambda (m)
    ((cps e)
     (lambda (f)
       ((cps* es) (lambda (vs) `(,f ,(mc->exp m) ,vs ...)))))))

;; A later rule wins, so these two are exceptions to the last.
;; A global operator is read last, so that it need not wait in a frame.
(define-rule (call (global g) es ...)
  (lambda (m)
    ((cps* es) (lambda (vs) `(let ((f ,g)) (f ,(mc->exp m) ,vs ...))))))

;; A primitive returns at once, and needs no continuation.
(define-rule (call (primitive p) es ...)
  (lambda (m)
    ((cps* es) (lambda (vs) `(let ((v (,p ,vs ...))) ,(m v))))))
