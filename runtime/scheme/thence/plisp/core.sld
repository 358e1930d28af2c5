;;; pLisp's package CORE. src/front/plisp looks its functions up by name, in upper case;
;;; `CORE+` is `+`. The names in lower case are for that expander, and for (thence plisp).

(define-library (thence plisp core)
  (export load-forms intern global-value enter! current-package)
  (import (thence kernel) (scheme base) (scheme char) (only (scheme process-context) exit))
  (include "operators.scm" "lists.scm" "arrays.scm" "control.scm" "packages.scm" "system.scm"))
