(define (make-account balance)
  ;; A comment, and then a blank line.

  (define (withdraw amount)
    (cond ((> amount balance) 'refused)
          ((negative? amount) 'strange)
          (else (set! balance (- balance amount))
                balance)))
  withdraw)
