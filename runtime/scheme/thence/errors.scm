;; Returns the whole message of a raised object: of an error object, with its irritants.
(define (error-text object) (%error-text object))

;; Returns the calls that led to a raise, innermost first, as `(procedure file line column count)`.
(define (error-backtrace object) (%error-backtrace object))

;; Returns the report that a raised object would have had if nothing had caught it.
(define (error-report object) (%error-report object))

;; Prints a raised object as if nothing had caught it, by default to the current error port.
(define display-error
  (case-lambda
    ((object) (display-error object (current-error-port)))
    ((object port)
     (unless (output-port? port)
       (%wrong-type 'display-error "an output port" port))
     (write-string (error-report object) port))))
