(import (scheme base) (scheme write) (thence ffi))

(define (show . values) (write values) (newline))
(define-syntax outcome
  (syntax-rules () ((_ expression) (guard (e (#t 'refused)) expression 'accepted))))

;; Fields that are macros, and flags with the top bit set.
(c-import "sys/stat.h" "signal.h" "netinet/in.h" "net/if.h"
  (struct stat) (struct timespec) (struct sigaction) (struct in6_addr) (struct ifreq)
  siginfo_t SA_RESETHAND SA_RESTART SIG_IGN)
(let ((s (make-stat)) (action (make-sigaction)) (request (make-ifreq)) (info (make-siginfo_t)))
  (set-stat-st_mtime! s 1234)
  (set-sigaction-sa_handler! action SIG_IGN)
  (set-sigaction-sa_flags! action (+ SA_RESETHAND SA_RESTART))
  (set-ifreq-ifr_name! request "lo")
  (set-siginfo_t-si_pid! info 7)
  (show (stat-st_mtime s) (timespec-tv_sec (stat-st_mtim s)) (stat-st_atime s)
        (c-address (sigaction-sa_handler action)) (sigaction-sa_flags action)
        (ifreq-ifr_name request) (siginfo_t-si_pid info)
        (c-pointer? (in6_addr-s6_addr (make-in6_addr))))
  (show (outcome (set-sigaction-sa_flags! action (expt 2 32)))))

(c-declare "struct header { union { short words[2]; struct { int low : 3; } bits; } as; int last; };
  #define words as.words
  #define second words[1]
  #define low as.bits.low"
  (struct header))
(let ((h (make-header (make-bytevector 4 0) 5)))
  (set-header-second! h 300)
  (set-header-low! h -2)
  (show (c-ref (header-words h) 'short 1) (header-low h) (header-last h)))

;; Zero is a null pointer, and no other number is.
(c-import "zlib.h" (library "z") adler32 z_stream Z_NULL)
(let ((stream (make-z_stream)))
  (set-z_stream-zalloc! stream Z_NULL)
  (set-z_stream-next_in! stream Z_NULL)
  (show (adler32 0 Z_NULL 0) (z_stream-zalloc stream) (outcome (adler32 0 1 0))))

;; Arrays of rows, and arrays that go on past their structure.
(c-declare "#include <stdlib.h>
  #include <string.h>
  struct grid { char rows[2][4]; char one[1]; int after; };
  struct grid *grid(void) { static struct grid g = {{\"abc\", \"def\"}, {'x'}, 0x79797979}; return &g; }
  int second_row(char (*rows)[4]) { return rows[1][0]; }
  struct entry { int length; char name[1]; };
  struct entry *entry(const char *name) {
    struct entry *e = malloc(sizeof *e + strlen(name));
    return strcpy(e->name, name), e;
  }
  struct packet { int length; char data[]; };
  const char unended[3] = {'a', 'b', 'c'}, after[] = \"def\";"
  (struct grid) grid second_row (struct entry) entry (struct packet) unended)
(let ((rows (grid-rows (grid))))
  (show (c-string rows) (c-string (c-offset rows 4)) (second_row rows) (grid-one (grid)) unended))
(show (entry-name (entry "longer than one")))
(let ((room (make-bytevector 12 33)))
  (show (entry-name room))
  (set-entry-name! room "seven..")
  (show (entry-name room) (outcome (set-entry-name! room "eight...")))
  (set-packet-data! room "data")
  (show (c-string (packet-data room))))

;; Structures with no tag, whose typedef adds something.
(c-declare "typedef const struct { int n; } fixed;
  typedef volatile struct { int n; _Atomic int count; } shared;
  typedef struct { long n; } handle[1];
  int read_fixed(fixed f, fixed *g) { return f.n + g->n; }
  void bump(handle h) { h->n++; }"
  fixed shared handle read_fixed bump)
(let ((h (make-handle 1)) (s (make-shared 2 3)))
  (bump h)
  (show (read_fixed (make-fixed 1) (make-fixed 2)) (handle-n h) (shared-count s) (fixed? s)
        (outcome (fixed-n s))))

;; Fields wider than a word.
(c-declare "struct wide { unsigned __int128 u : 100; __int128 s : 65; unsigned __int128 all; int n; };"
  (struct wide))
(let ((w (make-wide 7)))
  (set-wide-u! w (- (expt 2 100) 1))
  (set-wide-s! w (- (expt 2 64)))
  (set-wide-all! w (- (expt 2 128) 1))
  (show (wide-u w) (wide-s w) (wide-all w) (wide-n w))
  (show (outcome (set-wide-u! w (expt 2 100))) (outcome (set-wide-s! w (expt 2 64)))
        (outcome (set-wide-all! w -1))))

;; Text that has no terminator ends with its length, or with its memory.
(c-declare "#include <string.h>
  #include <sys/mman.h>
  char *edge(void) {
    char *pages = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(pages + 4096, 4096, PROT_NONE);
    return memcpy(pages + 4092, \"edge\", 4);
  }
  typedef void (*reader)(void *state, const char *text, int len);
  void counted(reader f) { f(0, \"λx and more\", 3); f(0, \"whole\", -1); f(0, edge() + 4, 0); }
  void uncounted(void (*f)(const char *, int)) { f(edge(), 2); f(\"λx and more\", 3); }"
  edge counted uncounted)
(show (edge))
(counted (lambda (state text length) (show text length)))
(uncounted (lambda (text n) (show text (c-string text n))))
