;;; Calls, exceptions, macros and evaluation.

;; Calls `fn` on the arguments.
(define (FUNCALL fn . arguments) (apply (function fn) arguments))

(define (fail kind message) (raise (list kind message)))

;; Returns an exception: a list of its kind, a symbol, and its message.
(define (EXCEPTION kind message) (list kind message))

;; Passes an exception to the innermost handler.
(define (THROW e)
  (if (and (pair? e) (true? (SYMBOLP (car e))) (pair? (cdr e)) (%plisp-string (cadr e)))
      (raise e)
      (%wrong-type 'throw "a list of a symbol and a string" e)))

;; Prints the message, and then throws it as an EXCEPTION.
(define (ERROR message)
  (write-line (text 'error message))
  (fail 'EXCEPTION message))

(define-record-type thrown
  (make-thrown object)
  thrown?
  (object thrown-object))

(define (try body handler finally)
  (let ((result (call/cc (lambda (leave)
                           (with-exception-handler (lambda (object) (leave (make-thrown object)))
                                                   body)))))
    (finally)
    (if (thrown? result) (handler (%plisp-exception (thrown-object result))) result)))

;;; The calls that `return-from` can end, latest first, as pairs of a function and a continuation.
(define returnable-calls (make-parameter '()))

(define (returnable fn body)
  (call/cc (lambda (return)
             (parameterize ((returnable-calls (cons (cons fn return) (returnable-calls))))
               (body)))))

(define (return-from fn value)
  (let ((call (assq fn (returnable-calls))))
    (if call
        ((cdr call) value)
        (fail 'EXCEPTION
              (string-append "return-from: expected a running function whose body uses its own "
                             "name as a value, found " (shown fn))))))

;;; runtime/src/print/plisp knows this type by its name.
(define-record-type plisp-macro
  (make-macro name procedure)
  macro?
  (name macro-name)
  (procedure macro-procedure))

;; Tells whether `x` is a macro.
(define (MACROP x) (truth (macro? x)))

;; Returns a new symbol.
(define (GENSYM) (%plisp-gensym))

;; Runs `form` as a top-level form in the current package.
(define (EVAL form) (((%hook 'plisp-eval) form)))

;; Expands each outermost macro call in `form` by one step.
(define (EXPAND-MACRO form) ((%hook 'plisp-expand) form))

(define (load-forms forms)
  (let ((form ((%hook 'next-form) forms ((%hook 'interaction-environment)))))
    (when form
      (form)
      (load-forms forms))))

;; Runs each form of a file as a top-level form. No enclosing `try` sees their exceptions.
(define (LOAD-FILE path)
  (let ((forms ((%hook 'plisp-load) (text 'load-file path)))
        (handlers (%handlers)))
    (%set-handlers! '())
    (load-forms forms)
    (%set-handlers! handlers)
    '()))

;; Ends the program.
(define (QUIT) (exit))

;;; Crossing to Scheme and back.

(define (to-scheme x)
  (or (and (vector? x) (> (vector-length x) 0) (%plisp-string x)) x))

(define (from-scheme x)
  (if (procedure? x)
      (lambda arguments (from-scheme-result (apply x (map to-scheme arguments))))
      (from-scheme-result x)))

;; Returns Scheme's #f, to pass to an imported procedure.
(define (SCHEME-FALSE) #f)

;; Returns a function like `fn` that returns Scheme's #f for NIL, to pass to an imported procedure.
(define (SCHEME-PREDICATE fn)
  (lambda arguments
    (let ((result (apply fn (map from-scheme-result arguments))))
      (and (true? result) result))))
