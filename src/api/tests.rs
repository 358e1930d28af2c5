use std::sync::mpsc;
use std::thread;

use lexpr::sexp;

use super::*;

/// A process has one engine at a time. Each test is on its own thread, so this also shows that
/// one engine can follow another anywhere.
fn with_engine(test: impl FnOnce(Engine)) {
    let _turn = engine::TEST_TURN.lock();
    test(Engine::new().unwrap())
}

fn shown(engine: &Engine, text: &str) -> String {
    format!("{:?}", engine.eval(text).unwrap())
}

#[test]
fn data_go_in_and_come_out() {
    with_engine(|engine| {
        let datum =
            lexpr::from_str(r#"(a "b" #\c -1 18446744073709551615 2.5 #(#t ()) #u8(1) . d)"#);
        let datum = datum.unwrap();
        assert_eq!(engine.value(datum.clone()).unwrap().to_datum().unwrap(), datum);
        assert_eq!(engine.eval_datum(&sexp!((max 1 2))).unwrap().to_i64(), Some(2));
        for text in ["car", "1/2", "'#0=(1 . #0#)", "'#0=(#0#)"] {
            assert!(engine.eval(text).unwrap().to_datum().is_err(), "{text}");
        }
    })
}

#[test]
fn a_held_value_keeps_its_identity_across_collections() {
    with_engine(|engine| {
        let held = engine.eval(r#"(list 1 (string #\a))"#).unwrap();
        engine.eval("(do ((i 0 (+ i 1))) ((= i 100)) (make-vector 200000 i))").unwrap();
        engine.define("again", &held).unwrap();
        engine.eval("(set-car! again 2)").unwrap();
        assert_eq!(format!("{held} {held:?}"), r#"(2 a) (2 "a")"#);
    })
}

#[test]
fn errors_are_results() {
    with_engine(|engine| {
        let failed = |text| engine.eval(text).unwrap_err();
        assert_eq!(failed("(car").kind(), ErrorKind::Syntax);
        assert_eq!(failed("(exit 3)").kind(), ErrorKind::Exit(3));
        assert!(failed("\n(car 5)").report().contains("<text>:2:1"));
        assert_eq!(engine.raised(&failed("(raise 7)")).unwrap().to_i64(), Some(7));
        assert_eq!(engine.value(1).unwrap().call(&[]).unwrap_err().kind(), ErrorKind::Raised);
        assert!(failed(&"(".repeat(100_000)).kind() == ErrorKind::Syntax);
    })
}

#[test]
fn an_error_gives_its_span_and_its_frames() {
    with_engine(|engine| {
        let text = "(define (f n)\n  (if (= n 0) (car\n n) (+ 1 (f (- n 1)))))\n\"λ\" (f 3)";
        let error = engine.eval(text).unwrap_err();
        let span = error.span().unwrap();
        assert_eq!(
            (span.to_string(), span.end_line, span.end_column),
            ("<text>:2:15".into(), 3, 4)
        );
        let frames = error.frames().iter();
        let frames =
            frames.map(|it| (it.procedure.as_deref(), it.place.as_ref().unwrap().line, it.count));
        assert_eq!(Vec::from_iter(frames), [(Some("f"), 2, 1), (Some("f"), 3, 3), (None, 4, 1)]);

        let rejected = engine.eval("\"λ\" (if)").unwrap_err();
        assert_eq!((rejected.span().unwrap().column, rejected.frames()), (5, &[][..]));
        assert_eq!(Error::new("mine").span(), None);
    })
}

#[test]
fn escapes_and_panics_pass_through_closures() {
    with_engine(|engine| {
        engine.register("through", None, |_, all| all[0].call(&all[1..])).unwrap();
        engine.register("refuse", 0, |_, _| Err(Error::new("no"))).unwrap();
        assert_eq!(shown(&engine, "(call/cc (lambda (k) (through k 5) 6))"), "5");
        assert_eq!(shown(&engine, "(guard (e (#t e)) (through raise 'out))"), "out");
        assert_eq!(engine.eval("(refuse)").unwrap_err().to_string(), "refuse: no");
        let endless = engine.eval("(define (f) (through f)) (f)").unwrap_err();
        assert!(endless.to_string().contains("nested"), "{endless}");
        engine.register("boom", 0, |_, _| std::panic::resume_unwind(Box::new("bang"))).unwrap();
        let caught = shown(&engine, "(guard (e (#t (error-object-message e))) (boom))");
        assert_eq!(caught, r#""boom: panicked: bang""#);
    })
}

#[test]
fn a_raise_keeps_its_origin_through_a_closure() {
    with_engine(|engine| {
        engine.register("through", 1, |_, all| all[0].call(&[])).unwrap();
        for raise in ["(raise 'out)", "(car 5)"] {
            let text = format!("(guard (e (#t (raise e))) (through (lambda ()\n(list {raise}))))");
            assert_eq!(engine.eval(&text).unwrap_err().span().unwrap().to_string(), "<text>:2:7");
        }
    })
}

#[test]
fn another_thread_interrupts() {
    with_engine(|engine| {
        let ((started, has_started), interrupter) = (mpsc::channel(), engine.interrupter());
        let other = thread::spawn(move || has_started.recv().map(|()| interrupter.interrupt()));
        let announce = move |engine: &Engine, _: &[Value]| engine.value(started.send(()).is_ok());
        engine.register("started", 0, announce).unwrap();
        let error = engine.eval("(let loop ((i 0)) (when (= i 200000) (started)) (loop (+ i 1)))");
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Interrupted);
        other.join().unwrap().unwrap();
        assert_eq!(shown(&engine, "(+ 1 2)"), "3");
    })
}

#[test]
fn engines_come_one_after_another() {
    with_engine(|engine| {
        assert_eq!(Engine::new().err().unwrap().kind(), ErrorKind::Unavailable);
        let old = engine.eval("(define x (list 1)) (lambda () x)").unwrap();
        let captured = old.clone();
        engine.register("cycle", 0, move |_, _| Ok(captured.clone())).unwrap();
        drop(engine);

        let engine = Engine::new().unwrap();
        assert!(engine.eval("x").is_err());
        assert_eq!(old.call(&[]).unwrap_err().kind(), ErrorKind::Unavailable);
        assert_eq!(engine.define("y", &old).unwrap_err().kind(), ErrorKind::Unavailable);
        assert_eq!(old.to_string(), "#<dead object>");
    })
}

#[test]
fn output_is_captured_by_stream() {
    with_engine(|engine| {
        let capture = engine.capture_output();
        let writing = r#"(display "λ") (write 'oh (current-error-port)) (write-u8 206) (car 5)"#;
        engine.eval(writing).unwrap_err();
        assert_eq!([Stream::Output, Stream::Error].map(|it| capture.take(it)), ["λ", "oh"]);
        engine.eval("(write-u8 187) (write-u8 255)").unwrap();
        assert_eq!(capture.take(Stream::Output), "λ\u{fffd}");

        let later = engine.capture_output();
        engine.eval("(write-u8 255)").unwrap();
        engine.release_output();
        engine.eval("(newline)").unwrap();
        assert_eq!([capture, later].map(|it| it.take_bytes(Stream::Output)), [vec![], vec![255]]);
    })
}

struct OnDrop(Box<dyn Fn()>);

impl Drop for OnDrop {
    fn drop(&mut self) {
        self.0()
    }
}

#[test]
fn a_wrapped_value_is_only_itself() {
    with_engine(|engine| {
        engine.define("one", &engine.wrap(1_u8)).unwrap();
        engine.define("other", &engine.wrap(1_u8)).unwrap();
        let one = engine.eval("(car (list one))").unwrap();
        assert_eq!((one.downcast::<u8>().map(|it| *it), one.downcast::<i8>()), (Some(1), None));
        assert_eq!(
            shown(&engine, "(list one (equal? one one) (equal? one other))"),
            "(#<u8> #t #f)"
        );
        let folder = tempfile::tempdir().unwrap();
        engine
            .define("file", &engine.value(folder.path().join("one").to_str().unwrap()).unwrap())
            .unwrap();
        assert_eq!(shown(&engine, "(save-object one file) (load-object file)"), "#<dead object>");
    })
}

#[test]
fn what_is_collected_is_dropped_and_may_use_the_engine_or_panic() {
    with_engine(|engine| {
        let note =
            engine.eval("(define notes '()) (lambda (n) (set! notes (cons n notes)))").unwrap();
        let noting = |n: i64| {
            let (note, n) = (note.clone(), engine.value(n).unwrap());
            OnDrop(Box::new(move || _ = note.call(std::slice::from_ref(&n))))
        };
        engine.define("kept", &engine.wrap(noting(1))).unwrap();
        engine.wrap(OnDrop(Box::new(|| std::panic::resume_unwind(Box::new("bang")))));
        engine.wrap(noting(2));
        engine.collect();
        assert_eq!(shown(&engine, "notes"), "(2)");

        let captured = noting(3);
        engine
            .register("brief", 0, move |engine, _| engine.value(size_of_val(&captured) as u64))
            .unwrap();
        engine.register("brief", 0, |engine, _| engine.value(0)).unwrap();
        engine.collect();
        assert_eq!(shown(&engine, "notes"), "(3 2)");

        let alive = Rc::new(());
        let counted = alive.clone();
        let make = move |engine: &Engine, _: &[Value]| {
            assert!(Rc::strong_count(&counted) < 500);
            Ok(engine.wrap_weighing(counted.clone(), 1 << 20))
        };
        engine.register("make", 0, make).unwrap();
        engine.eval("(do ((i 0 (+ i 1))) ((= i 1000)) (set! kept (make)))").unwrap();
        drop(engine);
        assert_eq!(Rc::strong_count(&alive), 1);
    })
}

#[test]
fn texts_are_forgotten_unless_code_that_is_alive_came_from_them() {
    with_engine(|engine| {
        engine.eval("0").unwrap();
        let held = engine.eval("\n(lambda (x) (car x))").unwrap();
        engine.eval("\n\n(define (first x) (car x))").unwrap();
        engine.eval("\n\n\n(define-syntax wrong (syntax-rules () ((_) (car 5))))").unwrap();
        let report = |text| engine.eval(text).unwrap_err().report().to_owned();
        let before = ["(first 1)", "(wrong)", "(wrong 1)"].map(report);

        let text = format!("(define (again) 1) (again) ;{}", "-".repeat(1 << 19));
        (0..400).for_each(|_| _ = engine.eval(&text).unwrap());
        assert!(engine.inner().vm.sources.all().len() < 150);
        assert_eq!(["(first 1)", "(wrong)", "(wrong 1)"].map(report), before);
        let failed = held.call(std::slice::from_ref(&held)).unwrap_err();
        assert!(failed.report().contains("<text>:2:13"), "{}", failed.report());
    })
}

#[test]
fn no_datum_overflows_a_small_stack() {
    let test = |engine: Engine| {
        let datum = |text: &str| engine.eval(text).unwrap().to_datum();
        let longest = (1..).find(|n| datum(&format!("(iota {n}00)")).is_err()).unwrap();
        assert!(longest > 10, "{longest}");
        let nested = |n, form| format!("(do ((i 0 (+ i 1)) (x '() {form})) ((= i {n}) x))");
        assert!(datum(&nested(499, "(list (vector) x)")).is_ok());
        assert!(datum(&nested(300_000, "(vector x)")).is_err());
        assert!(datum(&nested(400, "(append (iota 400) (list x))")).is_err());
        assert!(datum(&nested(100, "(vector x x (make-string 10000))")).is_err());
        assert!(datum("(list (iota 1000) car)").is_err());
        assert_eq!(datum("(make-vector 300000 1)").unwrap().as_slice().unwrap().len(), 300_000);

        let long = engine.value(lexpr::Value::list(0..300_000)).unwrap();
        assert!(long.to_datum().unwrap_err().to_string().contains("to_items"));
        let again = engine.list(&long.to_items().unwrap()).unwrap();
        assert_eq!(again.to_items().unwrap()[299_999].to_i64(), Some(299_999));
        let deep = (0..300_000).fold(lexpr::Value::Null, |tree, _| lexpr::Value::list([tree]));
        assert!(engine.value(deep).is_err());
    };
    let _turn = engine::TEST_TURN.lock();
    let start = || Engine::with_options(Options { max_heap: 256 << 20, ..Options::default() });
    let small = thread::Builder::new().stack_size(256 << 10);
    small.spawn(move || test(start().unwrap())).unwrap().join().unwrap()
}
