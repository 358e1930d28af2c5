;;; Packages. They are data here, so that an image keeps them and an executable has them.
;;; src/front/plisp/packages.rs reads these variables, which are not constants to the optimiser.
;;; Their names and contents are part of the format of images: see src/front/expand/saved/mod.rs.

(define current-package (string-copy "USER"))

;;; Each is (name import ...). An import is the name of a package, or a Scheme import set.
(define packages (list (list "USER") (list "CORE")))

;;; Whether two symbols may have one name, which `eq` must then look at.
(define homonyms? (not #t))

;;; (symbol form [doc]) for each definition, latest first.
(define definitions (list))

(define (package-name who name) (string-upcase (text who name)))

(define (find-package who name)
  (or (assoc (package-name who name) packages)
      (fail 'PACKAGE-NOT-FOUND (string-append "there is no package " (package-name who name)))))

;; Makes an empty package, without entering it, and returns its name.
(define (CREATE-PACKAGE name)
  (let ((name (package-name 'create-package name)))
    (when (assoc name packages)
      (fail 'PACKAGE-ALREADY-EXISTS (string-append "there is already a package " name)))
    (set! packages (cons (list name) packages))
    (expect-homonyms!)
    name))

(define (enter! name) (set! current-package name))

;; Makes a package the current one, for the forms after this.
(define (IN-PACKAGE name)
  (let ((name (car (find-package 'in-package name))))
    (when (string=? name "CORE") (fail 'ACCESS-VIOLATION "the package CORE cannot be entered"))
    (enter! name)
    '()))

(define (add-import! import)
  (let ((package (assoc current-package packages)))
    (unless (member import (cdr package))
      (set-cdr! package (append (cdr package) (list import))))
    '()))

;; Makes the globals of a package usable without a prefix in the current one.
(define (IMPORT-PACKAGE name)
  (let ((name (car (find-package 'import-package name))))
    (when (member name (list "CORE" current-package))
      (fail 'EXCEPTION (string-append "the package " name " needs no import")))
    (add-import! name)))

(define (note-definition! symbol source)
  (set! definitions (cons (cons symbol source) definitions)))

;;; The latest definition of each global that still has a value, oldest first, with that value.
(define (live-definitions)
  (let loop ((rest definitions) (live '()))
    (cond ((null? rest) live)
          ((assq (caar rest) live) (loop (cdr rest) live))
          (else (let ((found ((%hook 'plisp-find) (caar rest))))
                  (loop (cdr rest)
                        (if found (cons (list (caar rest) (cadr (car rest)) (car found)) live) live)))))))

;; Returns a list of (symbol . value) for the globals of all packages.
(define (ENV)
  (map (lambda (entry) (cons (car entry) (CADDR entry))) (live-definitions)))

(define (is-code? form)
  (and (pair? form) (memq (car form) '(LAMBDA MACRO))))

;; Returns the `lambda` form of a global function, or NIL.
(define (GET-SOURCE fn)
  (CLONE (CADR (FIND-IF (lambda (entry) (truth (and (eq? (CADDR entry) fn) (is-code? (cadr entry)))))
                        (live-definitions)))))

;; Writes a source file that makes the package again, with its imports, functions and macros.
(define (EXPORT-PACKAGE name path)
  (let* ((package (find-package 'export-package name))
         (name (car package))
         (port (%open-output-file (text 'export-package path)))
         (emit (lambda (form) (write-line (%plisp-source form name) port))))
    (unless (string=? name "USER") (emit (list 'CREATE-PACKAGE name)))
    (emit (list 'IN-PACKAGE name))
    (for-each (lambda (import)
                (if (string? import)
                    (emit (list 'IMPORT-PACKAGE import))
                    (write-line (list 'import-scheme import) port)))
              (cdr package))
    (for-each (lambda (entry)
                (when (and (equal? (%plisp-package (car entry)) name) (is-code? (cadr entry)))
                  (emit (list 'DEFINE (car entry) (cadr entry)))))
              (live-definitions))
    (close-port port)
    '()))

(define (intern name)
  (let ((symbol (%plisp-intern name current-package)))
    (when (memv #\: (string->list name)) (expect-homonyms!))
    symbol))

;; Returns the symbol whose name is the string in upper case.
(define (SYMBOL string) (intern (text 'symbol string)))

(define (check-symbol who x)
  (when (null? (SYMBOLP x)) (%wrong-type who "a symbol" x)))

;; Returns the name of a symbol, with a prefix unless it is of CORE or the current package.
(define (SYMBOL-NAME symbol)
  (check-symbol 'symbol-name symbol)
  (shown symbol))

(define (not-bound symbol)
  (fail 'SYMBOL-NOT-BOUND (string-append (shown symbol) " has no global value")))

(define (global-value symbol)
  (car (or ((%hook 'plisp-find) symbol) (not-bound symbol))))

;; Returns the global value of a symbol.
(define (SYMBOL-VALUE symbol)
  (check-symbol 'symbol-value symbol)
  (if (symbol? symbol) (global-value symbol) symbol))

;;; What `unbind` leaves in a global, since compiled code relies on its having a value.
(define (unbound . arguments)
  (fail 'COMPILE-ERROR "this function has been unbound"))

(define (still-bound value name)
  (if (eq? value unbound)
      (fail 'COMPILE-ERROR (string-append "unbound variable " (shown name)))
      value))

;; Removes a global.
(define (UNBIND symbol)
  (check-symbol 'unbind symbol)
  (cond ((and (symbol? symbol) ((%hook 'plisp-unbind) symbol)) '())
        ((and (symbol? symbol) (%plisp-package symbol)) (not-bound symbol))
        (else (fail 'ACCESS-VIOLATION (string-append (shown symbol) " belongs to CORE")))))

;;; For expanding a program without running it.

(define (save-packages) (CLONE (cons current-package packages)))

(define (restore-packages! saved)
  (enter! (car saved))
  (set! packages (cdr saved)))

(define (expect-homonyms!) (set! homonyms? #t))
