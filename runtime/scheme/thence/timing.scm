;; Returns the values of `thunk`, and writes the time that it took to the error port.
(define (call-timed thunk)
  (let* ((start (current-jiffy))
         (result (thunk))
         (elapsed (- (current-jiffy) start)))
    (format (current-error-port) "; time: ~a ms~%" (/ (* elapsed 1000.0) (jiffies-per-second)))
    result))
