;;; Which tier is running, for a test that has to know that it reached native code.

(define-library (thence tier)
  (export current-tier)
  (import (only (thence kernel) current-tier)))
