//! A procedure that fails deep within bindings of every kind, each of whose values is known.

/// What the programs count on. `mend` puts `trouble` right.
pub const PRELUDE: &str = "
(define nothing 'nothing)
(define cell (vector #f))
(define (hide x) (vector-set! cell 0 x) (vector-ref cell 0))
(define (two a b) a)
(define (twice f x) (f (f x)))
(define p (make-parameter 0))
(define log '())
(define (note x) (set! log (cons x log)))
";

/// Each fails when `x` is a number. One that raises has a way round, or nothing after it is needed.
const FAILURES: &[&str] = &[
    "(car x)",
    "(vector-ref cell x)",
    "(symbol->string x)",
    "((hide two) x)",
    "(x)",
    "((hide symbol->string) x)",
    "(undefined x)",
    "(if (eq? x nothing) 0 (error \"no\"))",
];

pub struct Program {
    /// They end with that of `(main)`.
    pub definitions: String,
    /// Those that may be in some frame, as `:locals` shows them.
    pub values: Vec<(String, String)>,
    /// Those that the rest of the computation reads.
    pub needed: Vec<String>,
    /// The argument of the innermost call.
    pub culprit: usize,
    /// The frame of that call. Each handler that passes the error on has one above it.
    pub frame: usize,
}

#[derive(Clone)]
enum Variable {
    Number(String, usize),
    /// With the variable that it reads.
    Procedure(String, String),
}

struct Generator {
    state: u64,
    names: usize,
    program: Program,
}

pub fn program(seed: u64) -> Program {
    let program = Program {
        definitions: String::new(),
        values: Vec::new(),
        needed: Vec::new(),
        culprit: 0,
        frame: 0,
    };
    let mut generator = Generator { state: seed, names: 0, program };
    let failure = FAILURES[generator.below(FAILURES.len())];
    let body =
        if generator.below(2) == 0 { failure.to_owned() } else { format!("(list {failure})") };
    generator.program.definitions = format!("(define (trouble x) {body})\n");
    let (first, depth) = (generator.number(5), 2 + generator.below(6));
    let body = generator.expression(&[Variable::Number(first.clone(), 5)], depth);
    let definitions =
        format!("(define (start {first}) {body})\n(define (main) (list (start (hide 5)) (p)))\n");
    generator.program.definitions += &definitions;
    generator.program
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((self.state ^ self.state >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) as usize % limit
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn number(&mut self, value: usize) -> String {
        let name = self.name("v");
        self.program.values.push((name.clone(), value.to_string()));
        name
    }

    fn pick(&mut self, scope: &[Variable]) -> (String, usize) {
        loop {
            if let Variable::Number(name, value) = &scope[self.below(scope.len())] {
                return (name.clone(), *value);
            }
        }
    }

    /// The failure, and after it a use of some variables.
    fn expression(&mut self, scope: &[Variable], depth: usize) -> String {
        let (inner, mut uses) = (self.binding(scope, depth), String::new());
        for variable in scope {
            match variable {
                _ if self.below(3) > 0 => {}
                Variable::Number(name, _) => {
                    uses += &format!(" {name}");
                    self.program.needed.push(name.clone());
                }
                Variable::Procedure(name, free) => {
                    uses += &format!(" ({name} 1)");
                    self.program.needed.extend([name.clone(), free.clone()]);
                }
            }
        }
        if uses.is_empty() { inner } else { format!("(list {inner}{uses} (p))") }
    }

    fn binding(&mut self, scope: &[Variable], depth: usize) -> String {
        let ((old, value), step) = (self.pick(scope), 1 + self.below(90));
        if depth == 0 {
            self.program.values.push(("x".to_owned(), value.to_string()));
            self.program.culprit = value;
            return format!("(trouble {old})");
        }
        let form = self.below(19);
        let value = match form {
            0 => step,
            1 | 12.. => value,
            _ => value + step,
        };
        let (new, f, sum) = (self.number(value), self.name("f"), format!("(+ {old} {step})"));
        let mut scope = [scope, &[Variable::Number(new.clone(), value)]].concat();
        self.program.frame += usize::from(form == 16);
        if form == 12 {
            self.program.values.push((f.clone(), format!("#<procedure {f}>")));
            scope.push(Variable::Procedure(f.clone(), new.clone()));
        }
        let body = self.expression(&scope, depth - 1);
        match form {
            0 => format!("(let (({new} {step})) {body})"),
            1 => format!("(let (({new} {old})) {body})"),
            2 => format!("(let* (({new} {sum})) {body})"),
            3 => format!("(let () (define {new} {sum}) {body})"),
            4 => format!("(let (({new} {old})) (set! {new} (+ {new} {step})) {body})"),
            5 => format!(
                "(let (({new} {old})) (do ((i 0 (+ i 1))) ((= i {step})) (set! {new} (+ {new} 1))) {body})"
            ),
            6 => format!("(let {f} (({new} {old})) (if (< {new} {sum}) ({f} (+ {new} 1)) {body}))"),
            7 => format!("(let (({f} (lambda ({new}) {body}))) ({f} {sum}))"),
            8 => format!("((hide (lambda ({new}) {body})) {sum})"),
            9 => format!("(map (lambda ({new}) {body}) (list {sum}))"),
            10 => format!("(let (({new} (if (symbol? nothing) {sum} 0))) {body})"),
            11 => format!("(let-values ((({new} unused) (values {sum} 0))) {body})"),
            12 if step % 3 == 0 => format!(
                "(let (({new} {old})) (define {f} (case-lambda (() 0) ((y) (+ y {new})))) {body})"
            ),
            12 => format!("(let (({new} {old})) (define ({f} y) (+ y {new})) {body})"),
            13 => format!("(let (({new} {old})) (parameterize ((p {step})) {body}))"),
            14 => format!(
                "(let (({new} {old})) (dynamic-wind (lambda () (note {step})) (lambda () {body}) (lambda () (note -{step}))))"
            ),
            15 => format!("(let (({new} {old})) (guard (e ((eq? e 'ping) {step})) {body}))"),
            16 => format!(
                "(let (({new} {old})) (with-exception-handler (lambda (e) (if (eq? e 'ping) {step} (raise e))) (lambda () (list {body} (raise-continuable 'ping)))))"
            ),
            17 => format!("(let (({new} (twice (lambda (y) y) {old}))) {body})"),
            _ => format!("(let (({new} {old})) (hide (lambda () (set! {new} 0))) {body})"),
        }
    }
}
