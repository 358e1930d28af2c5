(import (scheme base) (scheme write) (thence ffi))

(c-declare "#include <stdio.h>
  #include <unistd.h>
  static void direct(int c) { char byte = c; write(1, &byte, 1); }
  static void (*volatile hidden)(int) = direct;
  void flushed(int c) { putchar(c); fflush(stdout); }
  void by_pointer(int c) { hidden(c); }
  void around(void (*f)(void)) { direct('('); f(); direct('|'); putchar('|'); f(); direct(')'); }
  int quiet(int n) { return n + 1; }"
  direct flushed by_pointer around quiet)

;; After its first call, each goes through its stub.
(do ((i 0 (quiet i))) ((= i 4) (newline))
  (display i) (direct 97)
  (write-char #\-) (flushed 98)
  (write-char #\-) (quiet 0) (by_pointer 99)
  (around (lambda () (display i)))
  (write-char #\space))
