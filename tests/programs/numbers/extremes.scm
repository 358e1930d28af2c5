;; Operands far outside the range of doubles, or at its ends, give results that lie within it.
(import (scheme base) (scheme complex) (scheme inexact) (scheme write))

(define (show . results) (write results) (newline))

;; Prints what is further from `wanted` than a few roundings explain.
(define-syntax near
  (syntax-rules ()
    ((_ (expression wanted) ...)
     (begin (let ((found expression))
              (unless (<= (magnitude (- found wanted)) (* 1e-13 (magnitude wanted)))
                (show 'expression found)))
            ...))))

(define huge (expt 2 2000))
(define tiny (/ huge))
(define c make-rectangular)

;; With a double
(show (* huge 5e-324) (* -1e308 tiny) (/ huge -1e308) (/ 5e-324 tiny) (- (expt 2 1024) 1e308))
(show (* huge 0.0) (* -0.0 huge) (/ 0.0 tiny) (/ tiny -0.0) (+ -0.0 (- tiny)) (+ huge 1.0))
(show (+ huge -inf.0) (/ -inf.0 huge) (/ huge -inf.0) (* tiny -inf.0) (* huge +nan.0))
(show (< 1e308 huge +inf.0) (< 0.0 tiny 5e-324) (= huge +inf.0) (zero? tiny) (max tiny -1.0))

;; A loop that native code has specialised for doubles, and constants that are folded
(define (scale factors x)
  (do ((factors factors (cdr factors)) (x x (* x (car factors)))) ((null? factors) x)))
(show (scale (append (make-list 1000 0.5) (list huge) (make-list 1000 0.5)) 1.0)
      (* #e1e400 1e-300) (/ 1e300 #e1e400) (log #e1e400 10))

;; Logarithms and powers
(show (log huge 2) (log tiny 2) (log (expt 10 -999) 10) (log huge huge) (log (+ 1 (expt 2 -200))))
(show (expt huge 0.5) (expt tiny -0.25) (expt 0.0 tiny) (expt +inf.0 tiny) (expt (- huge) -1.0))
(show (expt 0.5+0.5i huge) (expt +1.0i (+ huge 2)))
(near ((expt (* 3 huge) 1/8) (* (expt 3 .125) (expt 2. 250)))
      ((expt (+ 1 (expt 2 -100)) (expt 2. 100)) (exp 1))
      ((expt -1 (+ huge 1/3)) (make-polar 1 (acos .5)))
      ((expt (c huge huge) .25) (make-polar (expt 2. 500.125) (/ (atan 1) 4)))
      ((expt 1e160+1e160i -1) 5e-161-5e-161i)
      ((log (c tiny (- tiny))) (c (* -1999.5 (log 2)) (- (atan 1))))
      ((log 1.5e308+1.5e308i) (c (+ (log 1.5e308) (/ (log 2) 2)) (atan 1)))
      ((sqrt (c 0 (* 2 tiny))) (c (expt 2. -1000) (expt 2. -1000)))
      ((sqrt (c (- huge) 1)) (c 0 (expt 2. 1000)))
      ((/ (exp 710+.8i) 1e300) (make-polar (* (exp 355) (/ (exp 355) 1e300)) .8)))

;; Complex arithmetic
(show (/ 1e308+1e308i 1e308+1e308i) (* 1e200+1e200i 1e200-1e200i) (/ 1e-320+1e-320i +1e-320i))
(show (* (c huge huge) 5e-324+0.0i) (/ 1e308 (c 0 huge)) (- (c huge 1) +inf.0+1.0i))
(show (imag-part (make-polar huge tiny)) (magnitude 3e-320+4e-320i) (sin +800.0i))

;; Angles
(show (atan 1e308 huge) (atan tiny 0.0) (atan (- tiny) -1.0) (atan huge +inf.0) (angle (- tiny)))
(near ((sin (+ (expt 2 1000) 1)) (+ (* (sin (expt 2. 1000)) (cos 1)) (* (cos (expt 2. 1000)) (sin 1))))
      ((cos (expt 2 1024)) (- 1 (* 2 (square (sin (expt 2. 1023))))))
      ((tan (- (expt 3 30) (expt 2 80))) (tan (angle (/ (exp (c 0 (expt 3. 30))) (exp (c 0 (expt 2. 80)))))))
      ((+ (square (sin huge)) (square (cos huge))) 1)
      ((asin huge) (c (acos 0) (* -2001 (log 2))))
      ((acos -1.7e308) (c (acos -1) (- 0 (log 1.7e308) (log 2))))
      ((acos (- 1 (* 2 tiny))) (expt 2. -999))
      ((atan (c tiny 1)) (c (atan 1) (* 1000.5 (log 2)))))
