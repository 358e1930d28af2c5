;;; What a handler can learn of the object that it has caught.

(define-library (thence errors)
  (export error-text error-backtrace error-report display-error)
  (import (thence kernel) (only (scheme base) current-error-port))
  (include "errors.scm"))
