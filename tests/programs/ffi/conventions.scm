(import (scheme base) (scheme write) (thence ffi))

(define (show . values) (write values) (newline))

(c-declare "#include <stdarg.h>
  #define CALLER(way) \\
    double by_##way(double (__attribute__((way)) *f)(int, double, char, float, long, double, short)) { \\
      volatile double kept = 0.125; \\
      return f(1, 2.5, -3, 4.5, 5, 6.5, -7) + f(0, 0, 0, 0, 0, 0, 0) + kept; \\
    }
  CALLER(ms_abi) CALLER(sysv_abi) CALLER(vectorcall) CALLER(regcall)
  CALLER(preserve_most) CALLER(preserve_none)
  __attribute__((ms_abi, noinline)) double sum(int count, ...) {
    __builtin_ms_va_list rest;
    __builtin_ms_va_start(rest, count);
    double total = 0;
    while (count--) total += __builtin_va_arg(rest, long) * __builtin_va_arg(rest, double);
    return total;
  }
  struct pair { int whole; double part; };
  struct large { long items[4]; const char *name; };
  double by_value(struct pair (*f)(struct pair, long double)) {
    struct pair p = f((struct pair){2, 0.5}, 0.25L);
    return p.whole + p.part;
  }
  const char *by_memory(struct large (*f)(int, struct large)) {
    return f(1, (struct large){{1, 2, 3, 4}, \"in\"}).name;
  }
  int variadic(int (*f)(const char *, ...)) { return f(\"format\", 1, 2.0); }
  int made(int (*(*f)(int))(int)) { return f(40)(2); }"
  by_ms_abi by_sysv_abi by_vectorcall by_regcall by_preserve_most by_preserve_none sum
  (struct pair) (struct large) by_value by_memory variadic made)

;; One procedure serves them all, with a pointer for each.
(define (weigh . numbers) (apply + (map * numbers '(1 2 3 4 5 6 7))))
(show (map (lambda (caller) (caller weigh))
           (list by_ms_abi by_sysv_abi by_vectorcall by_regcall by_preserve_most by_preserve_none)))
(show (sum 4 1 0.5 2 1.5 3 2.5 4 3.5))

(show (by_value (lambda (p x) (make-pair (* 10 (pair-whole p)) (+ (pair-part p) x)))))
(show (by_memory (lambda (n large)
                   (show (large-name large) (c-ref (large-items large) 'long 3))
                   (make-large (bytevector) "out"))))
(show (guard (e ((symbol? e) e)) (by_value (lambda (p x) (raise 'left)))))
(show (variadic string-length))
(define (add-forty n) (+ n 40))
(show (made (lambda (n) add-forty)))

;; A transparent union takes what any of its members does.
(c-declare "struct a { int n; }; struct b { int n; }; struct c { int n; };
  typedef union { struct a *a; struct b *b; } __attribute__((transparent_union)) either;
  typedef union { int s; unsigned u; } __attribute__((transparent_union)) number;
  int first(either e) { return e.a ? e.a->n : -1; }
  unsigned bits(number n) { return n.u; }
  int visit(int (*f)(either)) { struct a a = {9}; return f(&a); }"
  (struct a) (struct b) (struct c) either first bits visit)
(show (first (make-a 1)) (first (make-b 2)) (first (bytevector 3 0 0 0)) (first #f)
      (first (make-either (make-a 4))) (bits -1) (bits 4294967295) (visit a-n))
(show (guard (e (#t 'refused)) (first (make-c 5))))
