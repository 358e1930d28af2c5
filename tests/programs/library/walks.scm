;; A walk sees a table as it was at its start, whatever is done to the table meanwhile.

(define (show . results) (write results) (newline))

(define (numbers table count)
  (do ((key 0 (+ key 1))) ((= key count) table)
    (hash-table-set! table key (- key))))

(define seed 1)
(define (below bound)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed bound))

(define (change! table)
  (let ((key (below 400)))
    (if (= (below 2) 0) (hash-table-delete! table key) (hash-table-set! table key seed))))

;; Calls `meanwhile` before each step.
(define (sees-start? table meanwhile)
  (let ((start (hash-table->alist table)))
    (equal? start
            (reverse (hash-table-fold table
                                      (lambda (key value seen)
                                        (meanwhile key)
                                        (cons (cons key value) seen))
                                      '())))))

(define (first-key table)
  (call/cc (lambda (return) (hash-table-walk table (lambda (key value) (return key))) #f)))

(for-each
 (lambda (make)
   (define (try meanwhile)
     (let ((table (numbers (make) 300)))
       (do ((key 100 (+ key 1))) ((= key 150)) (hash-table-delete! table key))
       (sees-start? table (lambda (key) (meanwhile table key)))))
   (show (try (lambda (table key) (when (= (below 40) 0) (change! table))))
         (try (lambda (table key) (change! table)))
         (try hash-table-delete!)
         (try (lambda (table key) (when (< key 8) (hash-table-delete! table (+ key 150)))))
         (try (lambda (table key) (hash-table-delete! table (first-key table))))
         (try (lambda (table key) (when (= key 70) (hash-table-clear! table))))
         (try (lambda (table key)
                (when (= (modulo key 90) 0)
                  (assert (sees-start? table (lambda (key) (when (= key 5) (change! table))))))))))
 (list make-hash-table (lambda () (make-hash-table = modulo))))

;; A continuation goes back into a walk that has ended, and the table has changed since.
(let ((table (numbers (make-hash-table) 200)) (again #f) (sums '()))
  (let ((sum (hash-table-fold table
                              (lambda (key value sum)
                                (when (= key 70) (call/cc (lambda (k) (set! again k))))
                                (+ sum value))
                              0)))
    (set! sums (cons sum sums))
    (do ((count (expt 4 (length sums)) (- count 1))) ((= count 0)) (change! table))
    (if (< (length sums) 4) (again #f) (show sums))))

;; A table that shrinks keeps its order, and finds keys that have moved.
(let ((table (make-hash-table eq?)) (keys (map list (iota 600))))
  (for-each (lambda (key) (hash-table-set! table key #t)) keys)
  (for-each (lambda (key) (unless (= (modulo (car key) 150) 7) (hash-table-delete! table key))) keys)
  (show (hash-table-keys table) (count (lambda (key) (hash-table-exists? table key)) keys)))

;; A hash function takes a key, a key and a bound, or either.
(show (map (lambda (hash)
             (let ((table (alist->hash-table '((1 . a) (2 . b)) = hash)))
               (hash-table-update! (hash-table-copy table) 1 list)
               (hash-table-delete! table 1)
               (hash-table->alist (hash-table-merge! table (alist->hash-table '((2 . c) (3 . d)))))))
           (list abs
                 remainder
                 (lambda (key bound . more) (- bound key))
                 (case-lambda (() 0) ((key bound) (modulo key bound)))
                 (lambda arguments (apply abs arguments)))))
