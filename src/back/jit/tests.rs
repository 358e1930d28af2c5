use super::*;

fn unit(code: &str) -> String {
    format!(
        "#include \"thence.h\"\n\
         extern const Value K[4] __attribute__((visibility(\"hidden\")));\n\
         {code}\n\
         Code *const thence_entries[] = {{(Code *)f}};\n"
    )
}

fn backend() -> Backend {
    Backend::new(Cpu::Host).unwrap()
}

fn object(code: &str) -> Vec<u8> {
    backend().object(&unit(code), Effort::Full).unwrap().bytes
}

fn call(entry: usize, argument: i64) -> i64 {
    // SAFETY: the tests call only functions that they declare as `Value f(Value)`.
    unsafe { std::mem::transmute::<usize, extern "C" fn(i64) -> i64>(entry)(argument) }
}

const ADD: &str = "static Value f(Value x) { return x + K[1]; }";

const FIB: &str = "
static CODE f(REGS) {
    BEGIN;
    Value n = a0, m;
    UNLESS(STACK_OK && IS_FIXNUM(n)) HAND_OVER(K[0], 0, 0, n);
    if (RARE(n == K[3])) n = thence_box_flonum(vm, n);
    if (n < FIXNUM(2)) RETURN(n);
    if (RARE(__builtin_sub_overflow(n, FIXNUM(1), &m))) m = thence_slow_path(vm, K[1], 2, n, FIXNUM(1));
    sp[0] = n, sp[1] = K[2], sp += 2;
    CALL(f, ANY, ANY, m);
}";

#[test]
fn each_load_has_its_own_table() {
    for cpu in [Cpu::Host, Cpu::Portable] {
        for effort in [Effort::Quick, Effort::Full] {
            let object = Backend::new(cpu).unwrap().object(&unit(ADD), effort).unwrap().bytes;
            let mut loader = Loader::packing();
            let entries: Vec<_> =
                (0..200).map(|n| loader.load(&object, &[0, n], 1).unwrap()[0]).collect();
            drop(loader);
            for (n, &entry) in entries.iter().enumerate() {
                assert_eq!(call(entry, 1000), 1000 + n as i64);
            }
            assert!(entries[199] - entries[0] < 200 * 64, "code is packed");
        }
    }
}

#[test]
fn code_reaches_the_host_and_the_c_library() {
    let mut loader = Loader::default();
    let remainder = object("static Value f(Value x) { return __builtin_fmod(x, 7.5) * 2; }");
    assert_eq!(call(loader.load(&remainder, &[], 1).unwrap()[0], 10), 5);
    for (name, address) in thence_runtime::control::host_symbols() {
        let declaration = format!("extern char symbol[] __asm__(\"{name}\");");
        let object =
            object(&format!("{declaration} static Value f(Value x) {{ return (Value)symbol; }}"));
        assert_eq!(call(loader.load(&object, &[], 1).unwrap()[0], 0), address as i64);
    }
}

#[test]
fn registers_and_spills_survive_jumps_and_rare_calls() {
    let code = "
    static Value misalignment(void *host, const Value *arguments, Word count) {
        return (Value)__builtin_frame_address(0) % 16 + arguments[0] - arguments[1];
    }
    static CODE last(REGS) { *hp = self + argc + a0 + a1 + a2 + a3 + a4 + a5 + (Value)(f0 * f1); }
    static CODE first(REGS) {
        Value b = sp[1], c = sp[2], d = sp[3], e = sp[4], g = sp[5], h = sp[6];
        if (RARE(a0)) a1 += thence_slow_path(vm, (Value)misalignment, 2, 500, 200);
        JUMP((Code *)*sp)(vm, sp, hp, self + b, argc + c, a0 + d, a1 + e, a2 + g, a3 + h, a4, a5,
                          f0, f1, f2, f3);
    }
    static Value f(Value x) {
        Value vm[HOST_WORD + 1], sp[] = {(Value)last, 10, 10, 10, 10, 10, 10}, result;
        first(vm, sp, &result, 1, 1, x, 1, 1, 1, 1, 1, 2000, 2, 0, 0);
        return result;
    }";
    for effort in [Effort::Quick, Effort::Full] {
        let object = backend().object(&unit(code), effort).unwrap().bytes;
        let entry = Loader::default().load(&object, &[], 1).unwrap()[0];
        assert_eq!([call(entry, 0), call(entry, 1)], [4067, 4368]);
    }
}

#[test]
fn code_is_not_writable() {
    let entry = Loader::default().load(&object(ADD), &[], 1).unwrap()[0];
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let permissions = maps.lines().find_map(|line| {
        let mut fields = line.split(['-', ' ']).map(|field| usize::from_str_radix(field, 16));
        let range = fields.next()?.ok()?..fields.next()?.ok()?;
        line.split(' ').nth(1).filter(|_| range.contains(&entry))
    });
    assert_eq!(permissions, Some("r-xp"));
}

#[test]
fn errors_carry_clangs_diagnostics() {
    let backend = backend();
    let error = backend.object(&unit("static Value f(void) { return y; }"), Effort::Quick).err();
    assert!(error.unwrap().contains("unit.c:3:31: error: use of undeclared identifier 'y'"));
    assert!(backend.ir("#include <stdio.h>").unwrap_err().contains("file not found"));
    assert!(backend.object(&unit(ADD), Effort::Quick).is_ok());
}

#[test]
fn a_failed_load_harms_no_other() {
    let mut loader = Loader::default();
    let add = object(ADD);
    let first = loader.load(&add, &[0, 1], 1).unwrap()[0];
    let unresolved = object("Value nowhere(void); static Value f(Value x) { return nowhere(); }");
    assert!(loader.load(&unresolved, &[], 1).unwrap_err().contains("nowhere"));
    assert!(loader.load(b"not an object", &[], 1).is_err());
    assert!(loader.load(&add[..add.len() / 2], &[], 1).is_err());
    assert_eq!(loader.load(&add, &[0; 5], 1).unwrap_err(), "expected 5 words in K, found 4");
    assert!(loader.load(&add, &[], 2).unwrap_err().contains("thence_entries"));
    assert_eq!(call(first, 1), 2);
    assert_eq!(call(loader.load(&add, &[0, 2], 1).unwrap()[0], 1), 3);
}

#[test]
fn running_out_of_memory_is_an_error() {
    let mut loader = Loader::reserving(16 << 10);
    let add = object(ADD);
    let first = loader.load(&add, &[0, 1], 1).unwrap()[0];
    let error = (0..1000).find_map(|_| loader.load(&add, &[], 1).err());
    assert_eq!(error.unwrap(), "the memory for native code is full");
    assert_eq!(call(first, 1), 2);
}

#[test]
fn the_common_path_leaves_the_c_stack_alone() {
    let assembly = backend().assembly(&unit(FIB)).unwrap();
    let uses: Vec<_> = assembly.lines().filter(|line| line.contains("rsp")).collect();
    assert!(uses.iter().all(|line| line.ends_with("rsp, -128")), "{assembly}");
    assert!(assembly.contains("call") && !assembly.contains("push"), "{assembly}");
    assert!(assembly.contains("[rip + K+16]") && !assembly.contains("GOT"), "{assembly}");
}

#[test]
fn unused_registers_cost_nothing() {
    let assembly = backend().assembly(&unit("static CODE f(REGS) { BEGIN; RETURN(a0); }"));
    let assembly = assembly.unwrap();
    assert!(assembly.lines().count() <= 4 && assembly.contains("[r13 - 8]"), "{assembly}");
}

#[test]
fn the_ir_keeps_names_and_drops_clutter() {
    let ir = backend().ir(&unit(FIB)).unwrap();
    assert!(ir.contains("define void @f(ptr %vm, ptr %sp,"), "{ir}");
    assert!(!["#", "!", ";", "target"].iter().any(|word| ir.contains(word)), "{ir}");
}
