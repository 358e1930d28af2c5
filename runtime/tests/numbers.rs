//! Seeded properties of the numeric tower, checked against `dashu-int` and against its own laws.

use std::sync::{Mutex, PoisonError};

use dashu_int::IBig;
use thence_runtime::{Primitive, Settings, Value, Vm, number};

struct Calculator {
    vm: Vm,
    state: Value,
}

/// A process has one `Vm` at a time, so the tests take turns.
fn with_calculator(test: impl FnOnce(&Calculator)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let vm = Vm::new(Settings::default()).unwrap();
    let state = Primitive::named("%random-state").call(&vm, &[Value::fixnum(1)]).unwrap();
    test(&Calculator { vm, state });
}

impl Calculator {
    fn call(&self, name: &str, arguments: &[Value]) -> Value {
        Primitive::named(name).call(&self.vm, arguments).unwrap()
    }

    fn parse(&self, text: &str) -> Value {
        number::parse(&self.vm.heap, text, 10).unwrap()
    }

    fn below(&self, n: Value) -> Value {
        self.call("%random-integer", &[self.state, n])
    }

    fn pick<T: Copy>(&self, choices: &[T]) -> T {
        choices[self.below(Value::index(choices.len())).as_index().unwrap()]
    }

    fn power_of_two(&self, bits: i64) -> Value {
        self.call("arithmetic-shift", &[Value::fixnum(1), Value::fixnum(bits)])
    }

    /// An integer of a size, or right at a bound, where the representation or the method changes.
    fn integer(&self) -> Value {
        let bound = self.power_of_two(self.pick(&[0, 1, 30, 53, 59, 60, 63, 64, 128, 768, 2000]));
        let near = self.call("+", &[bound, Value::fixnum(self.pick(&[-1, 0, 1]))]);
        let size = self.pick(&[near, self.below(bound)]);
        self.call(self.pick(&["+", "-"]), &[size])
    }

    fn double(&self) -> Value {
        let bits = number::to_u64(self.below(self.power_of_two(self.pick(&[4, 53, 64, 64]))));
        self.vm.heap.flonum(f64::from_bits(bits.unwrap()))
    }
}

#[track_caller]
fn assert_same(found: Value, expected: Value) {
    let [a, b] = [found, expected].map(|value| number::format(value, 10));
    assert!(number::eqv(found, expected), "{a} should be {b}");
    assert_eq!(found.kind(), expected.kind(), "{a} should have one form");
    assert_eq!(number::hash(found), number::hash(expected), "{a} should have one hash");
}

#[test]
fn integer_operations_match_dashu() {
    with_calculator(|c| {
        for _ in 0..2000 {
            let operands = [c.integer(), c.integer()];
            let [a, b] = &operands.map(|n| number::format(n, 10).parse::<IBig>().unwrap());
            let check =
                |name, n: IBig| assert_same(c.call(name, &operands), c.parse(&n.to_string()));
            check("+", a + b);
            check("-", a - b);
            check("*", a * b);
            check("max", a.max(b).clone());
            check("bitwise-and", a & b);
            if !b.is_zero() {
                check("quotient", a / b);
                check("remainder", a % b);
                check("modulo", (a % b + b) % b);
            }
        }
    });
}

#[test]
fn numbers_read_back_in_every_radix() {
    with_calculator(|c| {
        for _ in 0..300 {
            let ratio = c.call("/", &[c.integer(), c.call("1+", &[c.call("abs", &[c.integer()])])]);
            let real = || c.pick(&[c.integer(), ratio, c.double()]);
            let z = c.call("make-rectangular", &[real(), c.pick(&[Value::ZERO, real()])]);
            let radix = c.pick(&[2, 8, 10, 10, 16]);
            assert_same(number::parse(&c.vm.heap, &number::format(z, radix), radix).unwrap(), z);
        }
    });
}

#[test]
fn exact_decimals_round_as_the_standard_library_does() {
    with_calculator(|c| {
        for _ in 0..2000 {
            let digits = number::format(c.call("1+", &[c.below(c.power_of_two(70))]), 10);
            let text = format!("{digits}e{}", c.pick(&[-346, -344, -335, -329, -20, 0, 287, 288]));
            let exact = c.parse(&format!("#e{text}"));
            assert_eq!(number::to_f64(exact), text.parse().ok(), "{text}");
        }
    });
}

#[test]
fn the_gcd_of_huge_numbers_is_their_shared_factor() {
    with_calculator(|c| {
        let power = |base, count| c.call("expt", &[Value::fixnum(base), Value::fixnum(count)]);
        let shared = power(11, 5000);
        let operands = [power(7, 200_000), power(3, 350_000)].map(|n| c.call("*", &[n, shared]));
        assert_same(c.call("gcd", &operands), shared);
    });
}

#[test]
fn machine_integers_convert_up_to_their_bounds() {
    with_calculator(|c| {
        for n in [i64::MIN, Value::FIXNUM_MIN - 1, Value::FIXNUM_MIN, 0, i64::MAX] {
            assert_same(number::from_i64(&c.vm.heap, n), c.parse(&n.to_string()));
            assert_eq!(number::to_i64(number::from_i64(&c.vm.heap, n)), Some(n));
        }
        assert_eq!(number::to_u64(number::from_u64(&c.vm.heap, u64::MAX)), Some(u64::MAX));
        assert_eq!(number::to_i64(c.power_of_two(63)), None);
        assert_eq!(number::to_u64(c.power_of_two(64)), None);
        assert_eq!(number::to_u64(Value::fixnum(-1)), None);
    });
}

#[test]
fn random_numbers_fill_their_range_evenly() {
    with_calculator(|c| {
        for third in [Value::fixnum(1), c.power_of_two(58), c.power_of_two(63), c.power_of_two(200)]
        {
            let (n, mut counts) = (c.call("*", &[third, Value::fixnum(3)]), [0; 3]);
            for _ in 0..3000 {
                counts[c.call("quotient", &[c.below(n), third]).as_index().unwrap()] += 1;
            }
            assert!(counts.iter().all(|count| (900..1100).contains(count)), "{counts:?}");
        }
        let real = || c.call("%random-real", &[c.state]).as_flonum().unwrap();
        let total: f64 = (0..3000).map(|_| real()).inspect(|x| assert!(0.0 < *x && *x < 1.0)).sum();
        assert!((1440.0..1560.0).contains(&total), "{total}");
    });
}

#[test]
fn no_pair_of_awkward_numbers_is_an_internal_fault() {
    let names = "+ - * / < = min quotient modulo floor/ gcd lcm expt log atan make-polar \
        rationalize arithmetic-shift bit-set? number->string sqrt exact inexact round numerator \
        exp tan asin acos angle magnitude odd? exact-integer-sqrt bit-count first-set-bit";
    let texts = "0 1 -1 2 -1152921504606846976 1152921504606846976 #e1e400 #e-1e400 1/2 -1/3 \
        #e1e-400 0.0 -0.0 2.0 5e-324 1e308 +inf.0 -inf.0 +nan.0 +i -i 1/2+1/2i +0.0i +inf.0+nan.0i";
    with_calculator(|c| {
        let values: Vec<_> = texts.split(' ').map(|text| c.parse(text)).collect();
        let pairs = values.iter().flat_map(|a| values.iter().map(|b| vec![*a, *b]));
        for arguments in pairs.chain(values.iter().map(|a| vec![*a])) {
            let primitives = names.split(' ').map(Primitive::named);
            for primitive in primitives.filter(|p| p.arity().admits(arguments.len())) {
                let outcome = format!("{:?}", primitive.call(&c.vm, &arguments));
                assert!(!outcome.contains("Internal"), "{primitive:?} of {arguments:?}");
            }
        }
    });
}
