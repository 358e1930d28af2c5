;;; The expander copies these into their callers, so each is small, and none is recursive.
;;; An error of a Scheme primitive gets its pLisp kind in runtime/src/print/plisp/exception.rs.

(define (truth test) (if test #t '()))

;; (+ n...)
;; Returns the sum, grouped from the right.
(define CORE+
  (case-lambda
    ((a b) (+ a b))
    (numbers (combine + 0 numbers))))

;; (* n...)
;; Returns the product, grouped from the right.
(define CORE*
  (case-lambda
    ((a b) (* a b))
    (numbers (combine * 1 numbers))))

;; (- a n...)
;; Returns `a` less the sum of the others. (- 5) is 5.
(define CORE-
  (case-lambda
    ((a b) (- a b))
    (numbers (- (first-operand '- numbers) (combine + 0 (cdr numbers))))))

;; (/ a n...)
;; Returns `a` over the product of the others. With only integers it truncates towards zero.
(define CORE/
  (case-lambda
    ((a b) (divide a b))
    (numbers (divide (first-operand '/ numbers) (combine * 1 (cdr numbers))))))

(define (divide a b)
  (cond ((exact-integer? b) (if (exact-integer? a) (quotient a b) (divide-inexact a b)))
        (else (divide-inexact a b))))

(define (divide-inexact a b)
  (if (zero? b) (quotient (if (number? a) 0 a) 0) (/ a b)))

;; Tells whether `a` is less than `b`.
(define (CORE< a b) (truth (< a b)))

;; Tells whether `a` is greater than `b`.
(define (CORE> a b) (truth (> a b)))

;; Tells whether `a` is at most `b`.
(define (CORE<= a b) (truth (<= a b)))

;; Tells whether `a` is at least `b`.
(define (CORE>= a b) (truth (>= a b)))

;; Compares numbers by value, strings and conses by content, symbols by name, and all else by identity.
(define (EQ a b)
  (truth (cond ((number? a) (and (number? b) (= a b)))
               ((symbol? a) (same-symbol? b a))
               (else (or (eq? a b) (and (not (char? a)) (%plisp-eq a b)))))))

(define (same-symbol? object symbol)
  (or (eq? object symbol) (and homonyms? (%plisp-eq object symbol))))

;;; `eq` where the second operand is a constant.
(define (eq-number a b) (truth (and (number? a) (= a b))))

(define (eq-symbol a b) (truth (same-symbol? a b)))

(define (eq-word a b) (truth (eq? a b)))

;; Returns T for NIL, and otherwise NIL.
(define (NOT x) (truth (null? x)))

;; Returns T for NIL, and otherwise NIL.
(define (NULL x) (truth (null? x)))

;; Tells whether `x` is a symbol, a number, a character or a string literal.
(define (ATOM x)
  (truth (and (not (pair? x))
              (or (null? x) (number? x) (symbol? x) (eq? x #t) (char? x) (string? x)))))

;; Tells whether `x` is a cons.
(define (CONSP x) (truth (pair? x)))

;; Tells whether `x` is a cons or NIL.
(define (LISTP x) (truth (or (pair? x) (null? x))))

;; Tells whether `x` is an integer. 2.0 is not.
(define (INTEGERP x) (truth (exact-integer? x)))

;; Tells whether `x` is a float.
(define (FLOATP x) (truth (and (number? x) (inexact? x))))

;; Tells whether `x` is a number.
(define (NUMBERP x) (truth (number? x)))

;; Tells whether `x` is a character.
(define (CHARACTERP x) (truth (char? x)))

;; Tells whether `x` is a symbol, as NIL and T are.
(define (SYMBOLP x) (truth (or (symbol? x) (null? x) (eq? x #t))))

;; Tells whether `x` is an array, as a string object is and a string literal is not.
(define (ARRAYP x) (truth (vector? x)))

;; Tells whether `x` is a function or a continuation.
(define (CLOSUREP x) (truth (procedure? x)))

;; Tells whether `x` is a function or a continuation.
(define (CONTINUATIONP x) (truth (procedure? x)))

;; Returns a new cons.
(define (CONS a b) (cons a b))

;; Returns the first field of a cons, or NIL for NIL.
(define (CAR x) (if (null? x) x (car x)))

;; Returns the second field of a cons, or NIL for NIL.
(define (CDR x) (if (null? x) x (cdr x)))

;; Returns the car of the car.
(define (CAAR x) (CAR (CAR x)))

;; Returns the car of the cdr.
(define (CADR x) (CAR (CDR x)))

;; Returns the cdr of the car.
(define (CDAR x) (CDR (CAR x)))

;; Returns the cdr of the cdr.
(define (CDDR x) (CDR (CDR x)))

;; Returns the second element of the first.
(define (CADAR x) (CADR (CAR x)))

;; Returns the third element.
(define (CADDR x) (CAR (CDDR x)))

;; Returns the fourth element.
(define (CADDDR x) (CADR (CDDR x)))

;; Stores `x` in the first field of a cons, and returns it.
(define (SETCAR cell x) (set-car! cell x) x)

;; Stores `x` in the second field of a cons, and returns it.
(define (SETCDR cell x) (set-cdr! cell x) x)

;; Returns an element of an array or of a string literal.
(define (ARRAY-GET a i)
  (if (or (vector? a) (not (string? a))) (vector-ref a i) (string-ref a i)))

;; Stores `x` in an array, and returns it.
(define (ARRAY-SET a i x) (vector-set! a i x) x)

;; Returns the number of elements of an array or a string literal, or NIL for NIL.
(define (ARRAY-LENGTH a)
  (cond ((string? a) (string-length a))
        ((null? a) a)
        (else (vector-length a))))

;; Calls a function on the elements of a list.
(define (APPLY fn list) (apply fn list))

;; Calls `fn` on the current continuation, which reaches to the end of the top-level form.
(define (CALL/CC fn) (call/cc fn))

;; Suspends the computation and opens the debugger. Returns NIL, or the value given to :resume.
(define (BREAK) (from-scheme-result (%break #f)))

(define (function fn)
  (if (procedure? fn) fn (%wrong-type 'funcall "a function" fn)))

(define (from-scheme-result value)
  (if (and value (not (eq? value (if #f #f)))) value '()))
