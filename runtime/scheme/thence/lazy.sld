;;; Call-by-need. Whatever imports this library, or its thunks, is rewritten by src/front/expand/need.rs.
;;; That includes the list procedures here.

(define-library (thence lazy)
  (export cons list caar cadr cdar cddr caddr apply map for-each append list-tail list-ref length reverse take drop
    take-while drop-while filter remove fold fold-right iterate zip append-map find any every
    member memq memv assoc assq assv)
  (export-imports)
  (import
    (only (thence lazy thunks) %apply-lazy)
    (prefix (only (thence kernel) cons) %)
    (only (thence kernel) %wrong-type case-lambda)
    (scheme base)
    (scheme write))
  (include "lazy/lists.scm"))
