/* What the stubs of C imports are written in. It follows thence.h, and mirrors foreign/status.rs. */

extern struct {
    const Value *volatile inside;
    int *errno_at;
    const volatile struct { Word before[4], start, end, between[18]; int mode; } *c_output;
    const volatile _Bool *scheme_has_written;
    int error;
    volatile unsigned trouble;
} thence_c_status;

extern Value thence_c_settle(void *host), thence_c_integer(void *host, Word word, _Bool is_signed);

#define SCHEME_HAS_WRITTEN (*thence_c_status.scheme_has_written)
#define C_HAS_WRITTEN (thence_c_status.c_output->start != thence_c_status.c_output->end || thence_c_status.c_output->mode > 0)

#define IN_RANGE(value, least, most) (IS_FIXNUM(value) && (value) >= FIXNUM(least) && (value) <= FIXNUM(most))
#define IS_BUFFER(value, size) ((value) == FALSE || (IS_BYTEVECTOR(value) && LENGTH(value) >= (size)))
#define BUFFER(value) ((value) == FALSE ? 0 : (Word)&SLOT(value, 0))
#define IS_REAL(value) (IS_FLONUM(value) || IS_FIXNUM(value))
#define REAL(value) BITS(RARE(IS_FIXNUM(value)) ? (double)((value) >> TAG_BITS) : FLONUM(value))

/* A callback may collect, and move the stack's frames, so the registers go through the Vm. The
 * values after `call` are those that must stay alive meanwhile, and then a zero. */
#define CALL_C(may_print, call, ...)                                                               \
    const Value held[] = {__VA_ARGS__};                                                            \
    vm[SP_WORD] = (Value)sp, vm[HP_WORD] = (Value)hp, vm[ARGC_WORD] = argc;                        \
    thence_c_status.inside = held, *thence_c_status.errno_at = thence_c_status.error;              \
    call;                                                                                          \
    thence_c_status.inside = 0, thence_c_status.error = *thence_c_status.errno_at;                 \
    sp = (Value *)vm[SP_WORD], hp = (Value *)vm[HP_WORD];                                          \
    if (RARE(thence_c_status.trouble || (may_print && C_HAS_WRITTEN))) {                           \
        Value resume = thence_c_settle(HOST);                                                      \
        if (resume != FALSE) CALL(thence_host_call, resume, vm[ARGC_WORD] >> 32 << 32, ANY);       \
    }

#define INTEGER(word, is_signed)                                                                   \
    (RARE(is_signed ? FIXNUM(word) >> TAG_BITS != (Value)(word) : (word) >> (63 - TAG_BITS))       \
         ? thence_c_integer(HOST, word, is_signed)                                                 \
         : FIXNUM(word))
