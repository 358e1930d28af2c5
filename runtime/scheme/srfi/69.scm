;;; The primitives do all the work for the standard equivalences. For any other, the keys are
;;; "custom": the procedures here hash and compare them, and the primitives keep the entries.

;; Returns a hash below `bound` that is the same for strings that are `string-ci=?`.
(define string-ci-hash
  (case-lambda
    ((string)
     (string-size 'string-ci-hash string)
     (string-hash (string-foldcase string)))
    ((string bound)
     (unless (and (exact-integer? bound) (positive? bound))
       (%wrong-type 'string-ci-hash "a positive exact integer" bound))
     (modulo (string-ci-hash string) bound))))

;; Returns an empty hash table that compares keys with `same?`, or else with `equal?`.
;; `hash` takes a key, or a key and a bound.
(define make-hash-table
  (case-lambda
    (() (%make-table 'equal equal? hash))
    ((same?) (make-hash-table same? (default-hash same?)))
    ((same? hash . options)
     (check-procedure 'make-hash-table same?)
     (check-procedure 'make-hash-table hash)
     (%make-table (cond ((eq? same? eq?) 'eq)
                        ((eq? same? eqv?) 'eqv)
                        ((eq? same? equal?) 'equal)
                        ((eq? same? string=?) 'string)
                        (else 'custom))
                  same?
                  hash))))

(define (default-hash same?)
  (cond ((eq? same? eq?) hash-by-identity)
        ((eq? same? string=?) string-hash)
        ((eq? same? string-ci=?) string-ci-hash)
        ((eq? same? char-ci=?) (lambda (char . bound) (apply hash (char-foldcase char) bound)))
        ((eq? same? =) number-hash)
        (else hash)))

(define (number-hash z . bound)
  (define (part x) (if (finite? x) (exact x) x))
  (apply hash (cons (part (real-part z)) (part (imag-part z))) bound))

;; Returns a hash table of the pairs in `alist`; the first pair with a key wins.
(define (alist->hash-table alist . arguments)
  (check-list 'alist->hash-table alist)
  (let ((table (apply make-hash-table arguments)))
    (do ((rest alist (cdr rest))) ((null? rest) table)
      (let ((entry (car rest)))
        (unless (pair? entry)
          (%wrong-type 'alist->hash-table "a pair as each element of the association list" entry))
        (unless (hash-table-exists? table (car entry))
          (hash-table-set! table (car entry) (cdr entry)))))))

;;; Where the primitives decline

(define (check-table who object)
  (unless (hash-table? object)
    (%wrong-type who "a hash table" object)))

(define (custom-hash who table key)
  (check-table who table)
  (case (%table-hash-arity table)
    ((1) ((hash-table-hash-function table) key))
    ((2) ((hash-table-hash-function table) key (%hash-bound)))
    (else (%wrong-type who "a string as the key" key))))

(define (custom-entry table hash key)
  (let ((same? (hash-table-equivalence-function table)))
    (let loop ((entry (%table-candidate table hash)))
      (and entry
           (if (same? (%table-key table entry) key)
               entry
               (loop (%table-candidate table hash entry)))))))

(define (custom-ref who table key default)
  (let ((entry (custom-entry table (custom-hash who table key) key)))
    (if entry (%table-value table entry) default)))

(define (custom-set! who table key value)
  (let* ((hash (custom-hash who table key))
         (entry (custom-entry table hash key)))
    (if entry
        (%table-replace! table entry value)
        (%table-append! table hash key value))))

(define (custom-delete! table key)
  (let ((entry (custom-entry table (custom-hash 'hash-table-delete! table key) key)))
    (when entry
      (%table-remove! table entry))))

;;; Single keys. No program can get hold of the two markers, so neither is ever a value.

(define absent (list 'absent))

(define declined (list 'declined))

(define (lookup who table key default)
  (let ((value (%table-ref table key default declined)))
    (if (eq? value declined) (custom-ref who table key default) value)))

(define (store! who table key value)
  (or (%table-set! table key value)
      (custom-set! who table key value)))

(define (missing who key)
  (%out-of-range who "a key that is in the hash table" key))

;; Returns the value of `key`, or calls `success` on it; calls `failure` if there is none.
(define hash-table-ref
  (case-lambda
    ((table key)
     (let ((value (lookup 'hash-table-ref table key absent)))
       (if (eq? value absent) (missing 'hash-table-ref key) value)))
    ((table key failure)
     (let ((value (lookup 'hash-table-ref table key absent)))
       (if (eq? value absent) (failure) value)))
    ((table key failure success)
     (let ((value (lookup 'hash-table-ref table key absent)))
       (if (eq? value absent) (failure) (success value))))))

;; Returns the value of `key`, or `default` if there is none.
(define (hash-table-ref/default table key default)
  (lookup 'hash-table-ref/default table key default))

;; Makes `value` the value of `key`.
(define (hash-table-set! table key value)
  (store! 'hash-table-set! table key value))

;; Removes `key`, if the table has it.
(define (hash-table-delete! table key)
  (or (%table-delete! table key)
      (custom-delete! table key)))

;; Tells whether a hash table has `key`.
(define (hash-table-exists? table key)
  (not (eq? (lookup 'hash-table-exists? table key absent) absent)))

;; Stores the result of `procedure` on the value of `key`, or on that of `failure` if it has none.
(define hash-table-update!
  (case-lambda
    ((table key procedure)
     (hash-table-update! table key procedure (lambda () (missing 'hash-table-update! key))))
    ((table key procedure failure)
     (let ((value (lookup 'hash-table-update! table key absent)))
       (store! 'hash-table-update! table key
               (procedure (if (eq? value absent) (failure) value)))))))

;; Stores the result of `procedure` on the value of `key`, or on `default` if it has none.
(define (hash-table-update!/default table key procedure default)
  (store! 'hash-table-update!/default table key
          (procedure (lookup 'hash-table-update!/default table key default))))

;;; Whole tables. A walk sees the entries as they were at its start, so it may change the table.

;; Calls `procedure` on each key and its value, oldest first.
(define (hash-table-walk table procedure)
  (check-table 'hash-table-walk table)
  (let loop ((batch (%table-batch table)) (index 1))
    (cond ((< index (vector-length batch))
           (procedure (vector-ref batch index) (vector-ref batch (+ index 1)))
           (loop batch (+ index 2)))
          ((vector-ref batch 0) (loop (%table-next-batch (vector-ref batch 0)) 1)))))

;; Combines the entries as `(procedure key value result)`, starting from `initial`.
(define (hash-table-fold table procedure initial)
  (check-table 'hash-table-fold table)
  (let loop ((batch (%table-batch table)) (index 1) (result initial))
    (cond ((< index (vector-length batch))
           (loop batch
                 (+ index 2)
                 (procedure (vector-ref batch index) (vector-ref batch (+ index 1)) result)))
          ((vector-ref batch 0) (loop (%table-next-batch (vector-ref batch 0)) 1 result))
          (else result))))

;; Adds the entries of `other` to `table`, and returns it. A key in both keeps its value in `table`.
(define (hash-table-merge! table other)
  (check-table 'hash-table-merge! table)
  (check-table 'hash-table-merge! other)
  (hash-table-walk other
                   (lambda (key value)
                     (unless (hash-table-exists? table key)
                       (hash-table-set! table key value))))
  table)
