;;; Foreign functions, measurement, the debugger and images.

(define foreign-libraries (list))

;; Opens a shared library. Leave out the `.so`.
(define (LOAD-FOREIGN-LIBRARY name)
  (let ((name (text 'load-foreign-library name)))
    (%plisp-open name)
    (unless (member name foreign-libraries)
      (set! foreign-libraries (append foreign-libraries (list name))))
    '()))

(define (call-foreign name result types arguments)
  (%plisp-call foreign-libraries name result types arguments))

;;; `report` gets the seconds that passed, those of the processor, and the words allocated.
(define (measure form report)
  (let* ((thunk ((%hook 'plisp-eval) form))
         (start (runtime))
         (used (%processor-time))
         (allocated (%allocated))
         (value (thunk)))
    (report (- (runtime) start) (- (%processor-time) used) (quotient (- (%allocated) allocated) 8))
    value))

;; Evaluates a quoted form, prints the processor time that it took, and returns its value.
(define (TIME form)
  (measure form
           (lambda (elapsed used words)
             (let ((milliseconds (exact (round (* used 1000)))))
               (FORMAT '() "%s took %d seconds %d milliseconds\n"
                       (shown form) (quotient milliseconds 1000) (remainder milliseconds 1000))))))

;; Evaluates a quoted form, prints the time and the memory that it took, and returns its value.
(define (PROFILE form)
  (measure form
           (lambda (elapsed used words)
             (FORMAT '() "%s took %.3f seconds (%.3f of processor time) and allocated %d words\n"
                     (shown form) elapsed used words))))

(define (nothing-is-suspended)
  (write-line "Nothing is suspended.")
  '())

;;; src/front/instrument/mod.rs knows this by its name.
(define (start-stepping) ((%hook 'plisp-step) #t))

(define (stop-stepping) ((%hook 'plisp-step) #f))

;; Shows the parts of a value.
(define (INSPECT-OBJECT x)
  (write-line ((%hook 'plisp-inspect) x))
  '())

;; Saves packages, globals and code in a file that `thence --image` starts from.
(define (CREATE-IMAGE path)
  ((%hook 'save-image) (text 'create-image path))
  '())

;; Saves a value, and all that it refers to, in a file.
(define (SAVE-OBJECT x path)
  ((%hook 'save-object) x (text 'save-object path))
  '())

;; Returns the value that `save-object` has saved in a file.
(define (LOAD-OBJECT path)
  (let ((path (text 'load-object path)))
    (try (lambda () ((%hook 'load-object) path))
         (lambda (e) (fail 'EXCEPTION (cadr e)))
         (lambda () #f))))
