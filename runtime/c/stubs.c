/* The code that joins native code to the Rust in control/dispatch.rs. */
#include "thence.h"

#define SAVED_REGISTERS                                                                            \
    vm, (Value *)vm[SP_WORD], (Value *)vm[HP_WORD], vm[SELF_WORD], vm[ARGC_WORD], ARGUMENT(0),     \
        ARGUMENT(1), ARGUMENT(2), ARGUMENT(3), ARGUMENT(4), ARGUMENT(5), NO_DOUBLES

void thence_enter(Vm vm, Code *code) {
    BEGIN;
    code(SAVED_REGISTERS);
}

/* Saves the registers, lets Rust run until it has native code to go on with, and jumps there. If
 * it has none, this returns from thence_enter. */
#define HOST_STUB(name, handler)                                                                   \
    extern Code *handler(void *host);                                                              \
    CODE name(REGS) {                                                                              \
        BEGIN;                                                                                     \
        Value *saved = &ARGUMENT(0);                                                               \
        vm[SP_WORD] = (Value)sp, vm[HP_WORD] = (Value)hp;                                          \
        vm[SELF_WORD] = self, vm[ARGC_WORD] = argc;                                                \
        saved[0] = a0, saved[1] = a1, saved[2] = a2, saved[3] = a3, saved[4] = a4, saved[5] = a5;  \
        Code *next = handler(HOST);                                                                \
        if (next) JUMP next(SAVED_REGISTERS);                                                      \
    }

HOST_STUB(thence_host_call, thence_on_call)
HOST_STUB(thence_host_return, thence_on_return)
HOST_STUB(thence_hand_over, thence_on_hand_over)
HOST_STUB(thence_fail, thence_on_fail)

HOST_STUB(thence_failed_call, thence_on_failed_call)

/* A wide load of words that were just stored one by one would stall the processor. */
#define ALONE(word) (*(Value volatile *)&(word))
#define CONTROL(name) vm[CONTROL_WORD + name##_REGISTER]
#define DESCRIPTOR(closure) ((Value *)WORD(closure, CLOSURE_TAG, 0))
#define COUNTS(closure) ((unsigned *)&DESCRIPTOR(closure)[DESCRIPTOR_COUNTS_WORD])
#define TAKES(closure, count) (COUNTS(closure)[0] <= (unsigned)(count) && (unsigned)(count) <= COUNTS(closure)[1])

/* A primitive that is called as a procedure. */
CODE thence_primitive(REGS) {
    BEGIN;
    UNLESS(TAKES(self, argc) && HEAP_OK) FORWARD(thence_host_call);
    Value *all = &ARGUMENT(0);
    all[0] = a0, all[1] = a1, all[2] = a2, all[3] = a3, all[4] = a4, all[5] = a5;
    Value result = ((Primitive *)DESCRIPTOR(self)[DESCRIPTOR_PRIMITIVE_WORD])(HOST, all, (unsigned)argc);
    UNLESS(result != FAILED) CALL(thence_failed_call, self, argc, all[0], all[1], all[2], all[3], all[4], all[5]);
    RETURN(result);
}

/* What is most often passed to a map, a sort or a fold. */
#define QUICK_STUB(name, count, attempt)                                                           \
    CODE name(REGS) {                                                                              \
        BEGIN;                                                                                     \
        Value r;                                                                                   \
        UNLESS((int)argc == (count) && (attempt)) FORWARD(thence_primitive);                       \
        RETURN(r);                                                                                 \
    }
#define ON_FLONUMS(operator) (IS_SMALL_FLONUM(a0) && IS_SMALL_FLONUM(a1) && (operator))
#define ARITHMETIC_STUB(name, ON_FIXNUMS, operator)                                                \
    QUICK_STUB(name, 2, IS_FIXNUM(a0 | a1) ? ON_FIXNUMS(r, a0, a1)                                 \
                                           : ON_FLONUMS(FITS(r, SMALL_FLONUM(a0) operator SMALL_FLONUM(a1))))
#define COMPARISON_STUB(name, operator)                                                            \
    QUICK_STUB(name, 2, IS_FIXNUM(a0 | a1) ? r = BOOLEAN(a0 operator a1)                           \
                                           : ON_FLONUMS(r = BOOLEAN(SMALL_FLONUM(a0) operator SMALL_FLONUM(a1))))

ARITHMETIC_STUB(thence_add, ADD, +)
ARITHMETIC_STUB(thence_subtract, SUBTRACT, -)
ARITHMETIC_STUB(thence_multiply, MULTIPLY, *)
COMPARISON_STUB(thence_equal, ==)
COMPARISON_STUB(thence_less, <)
COMPARISON_STUB(thence_greater, >)
COMPARISON_STUB(thence_at_most, <=)
COMPARISON_STUB(thence_at_least, >=)
QUICK_STUB(thence_eq, 2, r = BOOLEAN(a0 == a1))
QUICK_STUB(thence_car, 1, IS_PAIR(a0) && (r = CAR(a0), 1))
QUICK_STUB(thence_cdr, 1, IS_PAIR(a0) && (r = CDR(a0), 1))
QUICK_STUB(thence_cons, 2, HEAP_OK && (hp[0] = a0, hp[1] = a1, r = NEW(PAIR_TAG, 2)))

/* Calls a0 on the first `count` values of the buffer, and keeps the site. */
#define CALL_ON_BUFFER(count)                                                                      \
    CALL(CLOSURE_ENTRY(a0), a0, PASSED_ON(argc - (unsigned)argc + (count)), ALONE(all[0]),         \
         ALONE(all[1]), ALONE(all[2]), ALONE(all[3]), ALONE(all[4]), ALONE(all[5]))

/* (apply procedure argument ... list), with all of that in registers and a short list. */
CODE thence_apply(REGS) {
    BEGIN;
    unsigned count = argc - 2;
    UNLESS(count <= 3 && IS_PROCEDURE(a0) && HEAP_OK) FORWARD(thence_host_call);
    Value *all = &ARGUMENT(0);
    all[0] = a1, all[1] = a2, all[2] = a3, all[3] = a4;
    Value rest = all[count];
    for (; IS_PAIR(rest) && count < LEAST_ARGUMENT_ROOM; rest = CDR(rest)) all[count++] = CAR(rest);
    UNLESS(rest == NIL) FORWARD(thence_host_call);
    CALL_ON_BUFFER(count);
}

CODE thence_apply_values(REGS) {
    BEGIN;
    UNLESS((int)argc == 2 && IS_PROCEDURE(a0) && HEAP_OK) FORWARD(thence_host_call);
    if (!HAS_KIND(a1, VALUES_KIND)) CALL(CLOSURE_ENTRY(a0), a0, PASSED_ON(argc - 1), a1);
    Value *all = &ARGUMENT(0), count = LENGTH(a1);
    UNLESS(count <= LEAST_ARGUMENT_ROOM) FORWARD(thence_host_call);
    for (long i = 0; i < count; i++) all[i] = ALONE(SLOT(a1, i));
    CALL_ON_BUFFER(count);
}

CODE thence_case_lambda(REGS) {
    BEGIN;
    Value clauses = CAPTURED(self, 0);
    for (Value i = 0; i < VECTOR_LENGTH(clauses); i += FIXNUM(1)) {
        Value clause = ELEMENT(clauses, i);
        if (TAKES(clause, argc)) CALL(CLOSURE_ENTRY(clause), clause, argc, a0, a1, a2, a3, a4, a5);
        /* Only Rust knows what the other kinds of procedure take. */
        if (COUNTS(clause)[0] > COUNTS(clause)[1]) break;
    }
    FORWARD(thence_host_call);
}

CODE thence_parameter(REGS) {
    BEGIN;
    UNLESS((int)argc == 0) FORWARD(thence_host_call);
    for (Value rest = CONTROL(PARAMETERS); IS_PAIR(rest) && IS_PAIR(CAR(rest)); rest = CDR(rest))
        if (CAR(CAR(rest)) == self) RETURN(CDR(CAR(rest)));
    RETURN(CAPTURED(self, 0));
}

/* The common cases of call/cc, of calling a continuation and of returning past the bottom of the
 * stack: few frames, and no thunk or door on the way. control/stack.rs has them in full. */
extern Value thence_continuation[];
#define CAPTURED_CONTROL(name) CAPTURED(self, name##_REGISTER)
#define STACK_BASE ((Value *)vm[STACK_BASE_WORD])
#define FEW_WORDS 512
#define COPY(to, from, count)                                                                      \
    _Pragma("nounroll") for (long i = 0; i < (count); i++) (to)[i] = ALONE((from)[i])

CODE thence_call_cc(REGS) {
    BEGIN;
    Value *base = STACK_BASE, words = sp - base;
    UNLESS((int)argc == 1 && IS_PROCEDURE(a0) && words < FEW_WORDS && HEAP_OK) FORWARD(thence_host_call);
    Value segment = ALONE(CONTROL(SEGMENT)), top = ALONE(CONTROL(SEGMENT_TOP));
    if (words) {
        hp[0] = HEADER(SEGMENT_KIND, 2 + words), hp[1] = segment, hp[2] = top;
        COPY(hp + 3, base, words);
        CONTROL(SEGMENT) = segment = NEW(OBJECT_TAG, 3 + words);
        CONTROL(SEGMENT_TOP) = top = FIXNUM(words);
    }
    hp[0] = (Value)thence_continuation, hp[1 + SEGMENT_REGISTER] = segment, hp[1 + SEGMENT_TOP_REGISTER] = top;
    for (int i = WINDS_REGISTER; i <= CONTROL_REGISTERS; i++) hp[1 + i] = ALONE(vm[CONTROL_WORD + i]);
    Value continuation = NEW(CLOSURE_TAG, 2 + CONTROL_REGISTERS);
    sp = base;
    CALL(CLOSURE_ENTRY(a0), a0, PASSED_ON(argc), continuation);
}

/* Returns a0 to the frames that the segment in `self` has below the fixnum `argc`. */
static CODE refill(REGS) {
    BEGIN;
    Value top = argc >> TAG_BITS;
    UNLESS(self != NIL && top < FEW_WORDS) {
        CONTROL(SEGMENT) = self, CONTROL(SEGMENT_TOP) = argc;
        CALL(thence_host_return, ANY, ANY, a0);
    }
    Value *words = &SLOT(self, 2), *descriptor = (Value *)words[top - 1];
    Value start = top - 1 - descriptor[DESCRIPTOR_SIZE_WORD];
    COPY(sp, words + start, top - start);
    sp += top - start;
    CONTROL(SEGMENT) = start ? self : ALONE(SLOT(self, 0));
    CONTROL(SEGMENT_TOP) = start ? FIXNUM(start) : ALONE(SLOT(self, 1));
    CALL(ENTRY(descriptor), ANY, ANY, a0);
}

CODE thence_throw(REGS) {
    BEGIN;
    UNLESS((int)argc == 1 && HEAP_OK && CAPTURED_CONTROL(WINDS) == CONTROL(WINDS) &&
           CAPTURED(self, CONTROL_REGISTERS) == vm[DOOR_WORD])
    FORWARD(thence_host_call);
    CONTROL(HANDLERS) = ALONE(CAPTURED_CONTROL(HANDLERS));
    CONTROL(PARAMETERS) = ALONE(CAPTURED_CONTROL(PARAMETERS));
    sp = STACK_BASE;
    CALL(refill, CAPTURED_CONTROL(SEGMENT), CAPTURED_CONTROL(SEGMENT_TOP), a0);
}

CODE thence_underflow(REGS) {
    BEGIN;
    CALL(refill, CONTROL(SEGMENT), CONTROL(SEGMENT_TOP), a0);
}

/* Native code calls these through control/symbols.rs, which aligns the stack for them. */
#define RARE_STUB(name, ...) __attribute__((preserve_all)) Value name##_aligned(__VA_ARGS__)

RARE_STUB(thence_slow_path, Vm vm, Value entry, Word count, Value a, Value b) {
    return PRIMITIVE(entry, count, a, b);
}

extern Value thence_flonum(void *host, double x);

RARE_STUB(thence_box_flonum, Vm vm, Word bits) {
    return thence_flonum(HOST, DOUBLE(bits));
}
