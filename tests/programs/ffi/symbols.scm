(import (scheme base) (scheme write) (thence ffi))

(define (show . values) (write values) (newline))

(c-declare "__asm__(\".text; .globl from_assembly; from_assembly: mov $-41, %rdi; jmp helper@PLT\");
  long from_assembly(void), labs(long);
  long helper(long n) { return labs(n) + 1; }
  extern int absent(void) __attribute__((weak));
  int optional(void) { return absent ? absent() : -1; }
  inline int only_inline(int n) { return n < 2 ? n : only_inline(n - 1) + only_inline(n - 2); }
  long divided(long a, long b) { return ((__int128)a << 64) / b >> 64; }
  int knows_cpu(void) { __builtin_cpu_init(); return !!__builtin_cpu_supports(\"sse\"); }
  __attribute__((target_clones(\"avx2\", \"default\"))) int cloned(int n) { return n + 1; }
  #pragma GCC visibility push(hidden)
  extern int opterr;
  #pragma GCC visibility pop
  int far_away(void) { return opterr; }
  _Alignas(1 << 20) char aligned[1];
  char *volatile at = aligned;
  long misalignment(void) { return (long)at % (1 << 20); }"
  from_assembly optional only_inline divided knows_cpu cloned far_away misalignment)
(show (from_assembly) (optional) (only_inline 10) (divided 84 2) (knows_cpu) (cloned 1))
(show (far_away) (misalignment))

(display "before ")
(c-declare "#include <pthread.h>
  #include <stdio.h>
  #include <stdlib.h>
  static int state;
  __attribute__((constructor)) static void second(void) { state *= 2; puts(\"the constructors\"); }
  __attribute__((constructor(101))) static void first(void) { state = 21; }
  static void nothing(void) {}
  int started(void) { return state + pthread_atfork(nothing, 0, 0) + at_quick_exit(nothing); }"
  started)
(show (started))
