;;; Constructors

;; Returns a new pair of the two arguments, the second first.
(define (xcons rest first) (cons first rest))

;; Returns a list of the results of calling `procedure` on 0 to `count` - 1.
(define (list-tabulate count procedure)
  (check-count 'list-tabulate count)
  (let loop ((index 0))
    (if (= index count)
        '()
        (let ((head (procedure index)))
          (cons head (loop (+ index 1)))))))

;; Returns a list that repeats the arguments for ever.
(define (circular-list first . others)
  (let ((list (cons first (list-copy others))))
    (set-cdr! (last-pair list) list)
    list))

;; Returns a list of `count` numbers from `start`, or 0, that are `step`, or 1, apart.
(define iota
  (case-lambda
    ((count) (iota count 0 1))
    ((count start) (iota count start 1))
    ((count start step)
     (check-count 'iota count)
     (unless (number? start) (%wrong-type 'iota "a number" start))
     (unless (number? step) (%wrong-type 'iota "a number" step))
     (do ((index (- count 1) (- index 1))
          (result '() (cons (+ start (* index step)) result)))
         ((<= index 0) (if (= count 0) result (cons start result)))))))

;;; Predicates

;; Tells whether the argument is a finite list that ends in the empty list.
(define (proper-list? object) (list? object))

;; Tells whether following cdrs from the argument never ends.
(define (circular-list? object)
  (let loop ((slow object) (fast object))
    (and (pair? fast)
         (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast))
             (loop (cdr slow) (cddr fast))))))

;; Tells whether following cdrs from the argument ends in something other than the empty list.
(define (dotted-list? object)
  (not (or (list? object) (circular-list? object))))

;; Tells whether the argument is anything but a pair.
(define (not-pair? object) (not (pair? object)))

;; Like `null?`, but the argument must be a list.
(define (null-list? list) (if-pair 'null-list? list #f #t))

;; Tells whether neighbouring lists have the same length, and elements that are `same?`.
(define (list= same? . lists)
  (define (same-lists? a b)
    (if-pair 'list= a
      (if-pair 'list= b (and (same? (car a) (car b)) (same-lists? (cdr a) (cdr b))) #f)
      (if-pair 'list= b #f #t)))
  (each-neighbour? (lambda (a b) (or (eq? a b) (same-lists? a b))) lists))

(define (each-neighbour? related? items)
  (or (null? items)
      (null? (cdr items))
      (and (related? (car items) (cadr items)) (each-neighbour? related? (cdr items)))))

;;; Selectors

(define (too-short who count list)
  (%wrong-type who (format "a list of length ~a or more" count) list))

(define (element who list index)
  (let loop ((rest list) (left index))
    (cond ((not (pair? rest)) (too-short who (+ index 1) list))
          ((= left 0) (car rest))
          (else (loop (cdr rest) (- left 1))))))

;; Returns the first element of a list.
(define (first list)
  (if (pair? list) (car list) (too-short 'first 1 list)))

;; Returns the second element of a list.
(define (second list)
  (if (and (pair? list) (pair? (cdr list))) (cadr list) (too-short 'second 2 list)))

;; Returns the third element of a list.
(define (third list) (element 'third list 2))

;; Returns the fourth element of a list.
(define (fourth list) (element 'fourth list 3))

;; Returns the fifth element of a list.
(define (fifth list) (element 'fifth list 4))

;; Returns the sixth element of a list.
(define (sixth list) (element 'sixth list 5))

;; Returns the seventh element of a list.
(define (seventh list) (element 'seventh list 6))

;; Returns the eighth element of a list.
(define (eighth list) (element 'eighth list 7))

;; Returns the ninth element of a list.
(define (ninth list) (element 'ninth list 8))

;; Returns the tenth element of a list.
(define (tenth list) (element 'tenth list 9))

;; Returns the car and the cdr of a pair, as two values.
(define (car+cdr pair)
  (if (pair? pair) (values (car pair) (cdr pair)) (%wrong-type 'car+cdr "a pair" pair)))

(define (prefix who list count)
  (check-count who count)
  (let loop ((rest list) (left count))
    (cond ((= left 0) '())
          ((pair? rest) (cons (car rest) (loop (cdr rest) (- left 1))))
          (else (too-short who count list)))))

(define (suffix who list count)
  (check-count who count)
  (let loop ((rest list) (left count))
    (cond ((= left 0) rest)
          ((pair? rest) (loop (cdr rest) (- left 1)))
          (else (too-short who count list)))))

;; Returns a new list of the first `count` elements.
(define (take list count) (prefix 'take list count))

;; Returns what is left of a list after its first `count` elements.
(define (drop list count) (suffix 'drop list count))

(define (check-finite who list)
  (when (circular-list? list)
    (%wrong-type who "a list that is not circular" list)))

;; Returns the last `count` elements of a list.
(define (take-right list count)
  (check-finite 'take-right list)
  (do ((lead (suffix 'take-right list count) (cdr lead))
       (rest list (cdr rest)))
      ((not (pair? lead)) rest)))

;; Returns a new list of all but the last `count` elements.
(define (drop-right list count)
  (check-finite 'drop-right list)
  (let loop ((lead (suffix 'drop-right list count)) (rest list))
    (if (pair? lead) (cons (car rest) (loop (cdr lead) (cdr rest))) '())))

;; Like `take`, but may reuse the list's pairs.
(define take! take)

;; Like `drop-right`, but may reuse the list's pairs.
(define drop-right! drop-right)

;; Returns the first `count` elements and the rest, as two values.
(define (split-at list count)
  (values (prefix 'split-at list count) (suffix 'split-at list count)))

;; Like `split-at`, but may reuse the list's pairs.
(define split-at! split-at)

;; Returns the last element of a list.
(define (last list)
  (if (pair? list) (car (last-pair list)) (too-short 'last 1 list)))

;;; Joining and zipping

;; Returns the length of a list, or `#f` if it is circular.
(define (length+ list)
  (cond ((list? list) (length list))
        ((circular-list? list) #f)
        (else (%wrong-type 'length+ "a proper or circular list" list))))

(define (join who lists)
  (if (null? (cdr lists))
      (car lists)
      (begin (check-list who (car lists))
             (append (car lists) (join who (cdr lists))))))

;; Appends a list of lists.
(define (concatenate lists)
  (check-list 'concatenate lists)
  (if (null? lists) '() (join 'concatenate lists)))

;; Like `append`, but joins the lists by changing their last pairs.
(define (append! . lists)
  (let loop ((lists lists))
    (cond ((null? lists) '())
          ((null? (cdr lists)) (car lists))
          ((null? (car lists)) (loop (cdr lists)))
          ((pair? (car lists))
           (let ((end (last-pair (car lists))))
             (set-cdr! end (loop (cdr lists)))
             (car lists)))
          (else (%wrong-type 'append! "a list" (car lists))))))

;; Like `concatenate`, but joins the lists by changing their last pairs.
(define (concatenate! lists)
  (check-list 'concatenate! lists)
  (apply append! lists))

;; Like `reverse`, but may reuse the list's pairs.
(define reverse! reverse)

;; Returns the elements of `reversed` in reverse order, in front of `tail`.
(define (append-reverse reversed tail)
  (let loop ((rest reversed) (result tail))
    (if-pair 'append-reverse rest (loop (cdr rest) (cons (car rest) result)) result)))

;; Like `append-reverse`, but may reuse the first list's pairs.
(define append-reverse! append-reverse)

;; Returns a list of the lists' first elements, of their second elements, and so on.
(define (zip list . lists)
  (let loop ((lists (cons list lists)))
    (if (all-pairs? 'zip lists) (cons (cars lists) (loop (cdrs lists))) '())))

(define (unzip who rows width)
  (check-list who rows)
  (apply values
         (list-tabulate width (lambda (index) (map (lambda (row) (element who row index)) rows)))))

;; Returns a list of the first element of each list in `rows`.
(define (unzip1 rows) (unzip 'unzip1 rows 1))

;; Returns the first two columns of a list of lists, as two values.
(define (unzip2 rows) (unzip 'unzip2 rows 2))

;; Returns the first three columns of a list of lists, as three values.
(define (unzip3 rows) (unzip 'unzip3 rows 3))

;; Returns the first four columns of a list of lists, as four values.
(define (unzip4 rows) (unzip 'unzip4 rows 4))

;; Returns the first five columns of a list of lists, as five values.
(define (unzip5 rows) (unzip 'unzip5 rows 5))
