;; Tables with a hash function of two arguments, and walks that are under way, survive saving.
(import (thence default) (thence image))

(define (show . results) (write results) (newline))

(define (copy object)
  (save-object object "copy.object")
  (load-object "copy.object"))

(define table (copy (alist->hash-table (map (lambda (n) (cons n n)) (iota 200)) = modulo)))
(show (hash-table-ref table 199) (copy (delay 1)))

(define (sum-or-pause)
  (call/cc (lambda (return)
             (hash-table-fold table
                              (lambda (key value sum)
                                (when (= key 3)
                                  (hash-table-delete! table 150)
                                  (call/cc return))
                                (+ sum value))
                              0))))
(let ((outcome (sum-or-pause)))
  (if (procedure? outcome) ((copy outcome) #f) (show outcome)))
