;;; What `(time expression)` calls.

(define-library (thence timing)
  (export call-timed)
  (import (thence kernel) (scheme base))
  (include "timing.scm"))
