//! How built-in procedures and hash tables show themselves.

use thence_runtime::LIBRARY_FILES;

use crate::support::Folder;

/// Prints each exported procedure whose printed name does not lead back to it.
const CHECK_NAMES: &str = r##"
    (define (check library file)
      (define names (environment library))
      (define (value name) (guard (failure (#t #f)) (eval name names)))
      (define (printed-name procedure)
        (let ((text (format "~a" procedure)))
          (string->symbol (substring text (min 12 (string-length text)) (max 12 (- (string-length text) 1))))))
      (define exports
        (append-map cdr (filter (lambda (part) (eq? (car part) 'export))
                                (cddr (call-with-input-file file read)))))
      (for-each (lambda (export)
                  (let* ((name (if (pair? export) (third export) export))
                         (procedure (value name)))
                    (when (procedure? procedure)
                      (set! checked (+ checked 1))
                      (let ((shown (printed-name procedure)))
                        (unless (or (eq? shown name)
                                    (eq? procedure (or (value shown) (eval shown))))
                          (write (list library name procedure)))))))
                exports))
    (define checked 0)"##;

/// Two names of one procedure, such as `call/cc` and its long form, print as one of them.
#[test]
fn every_exported_procedure_prints_with_its_name() {
    let (folder, mut source) = (Folder::new(), CHECK_NAMES.to_owned());
    for (path, text) in LIBRARY_FILES {
        // Only the compiler imports the thunks' library.
        if let Some(name) = path.strip_suffix(".sld").filter(|it| *it != "thence/lazy/thunks") {
            folder.write(&format!("{path}.txt"), text);
            source += &format!("(check '({}) \"{path}.txt\")", name.replace('/', " "));
        }
    }
    folder.write("main.scm", source + "(write (> checked 1000))");
    assert_eq!(folder.thence().args(["--jit=off", "main.scm"]).run().success(), "#t");
}
