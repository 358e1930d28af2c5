//! The line editor, and results as a terminal shows them.

use super::terminal::{CONTROL_C, CONTROL_D, CONTROL_R, Terminal, UP};
use crate::support::{Folder, assert_contains, thence};

#[test]
fn enter_indents_and_an_earlier_line_can_be_edited() {
    let mut terminal = Terminal::open(thence());
    terminal.press("(define (f x)\n(if (< x 1)\n\")\"\n");
    terminal.wait_until(|it| it.row() == 4 && it.line() == " ".repeat(8));
    // The arrows keep the column, and Ctrl-E goes to the end of the line.
    terminal.exchange(&format!("x)){UP}{UP}\x05\x7f0)\n"));
    assert_eq!(
        terminal.rows(1..5),
        "> (define (f x)\n    (if (< x 10)\n        \")\"\n        x))\n"
    );
    assert_eq!(terminal.enter("(f 5)"), "$1 = \")\"");
}

#[test]
fn alt_enter_starts_a_line_and_tab_indents_a_blank_one() {
    let mut terminal = Terminal::open(thence());
    assert_eq!(terminal.exchange("1\x1b\n2\n"), "> 1\n2\n$1 = 1\n$2 = 2\n");
    assert_eq!(terminal.exchange("(+ 1\n\x7f\x7f\t2)\n"), "> (+ 1\n     2)\n$3 = 3\n");
}

#[test]
fn wide_characters_take_two_columns() {
    let mut terminal = Terminal::open(thence());
    assert_eq!(terminal.enter("(define (日本 a b) (+ a b))"), "");
    assert_eq!(terminal.exchange("(日本語\x7f 1\n2)\n"), "> (日本 1\n        2)\n$1 = 3\n");
}

#[test]
fn tab_completes_names_commands_libraries_and_files() {
    let folder = Folder::with(&[("some/program.scm", ""), ("mine/tools.sld", "")]);
    let mut terminal = Terminal::open(folder.thence());
    terminal.enter("(define my-own-name 1)");
    for (keys, line) in [
        ("(call-with-cu\t", "(call-with-current-continuation"),
        ("(+ my-o\t", "(+ my-own-name"),
        (":backt\t", ":backtrace"),
        (":dump opti\t", ":dump optimize"),
        ("(import (sch\t process\t", "(import (scheme process-context"),
        ("(import (min\t t\t", "(import (mine tools"),
        (":load so\tp\t", ":load some/program.scm"),
        ("(load \"so\tp\t", "(load \"some/program.scm"),
    ] {
        terminal.press(keys);
        terminal.wait_until(|it| it.line() == format!("> {line}"));
        terminal.exchange(CONTROL_C);
    }
    assert_contains(&terminal.exchange("vector-fi\t\x15vector-fo\t\t\x15"), "vector-for-each");
}

#[test]
fn tab_completes_the_names_of_plisp() {
    let mut terminal = Terminal::open(thence().args(["--dialect", "plisp"]));
    assert_eq!(terminal.enter("(define my-own-name '(a))"), "$1 = (A)");
    for (keys, line) in [("(unwind-p\t", "(unwind-protect"), ("(car my-o\t", "(car my-own-name")] {
        terminal.press(keys);
        terminal.wait_until(|it| it.line() == format!("> {line}"));
        terminal.exchange(CONTROL_C);
    }
}

#[test]
fn a_hint_shows_the_parameters_of_the_innermost_call() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define (area width height) (* width height))");
    terminal.press("(area ");
    terminal.wait_for("; (area width height)");
    terminal.press("(vector-ref ");
    terminal.wait_for("; (vector-ref vector k)");
    assert_eq!(terminal.exchange("#(2) 0) 3)\n"), "> (area (vector-ref #(2) 0) 3)\n$1 = 6\n");
}

#[test]
fn code_has_colours_and_a_parenthesis_shows_its_partner() {
    let mut terminal = Terminal::open(thence());
    terminal.press("(if (f \"(\" 1)");
    terminal.wait_until(|it| it.line().ends_with("1)"));
    let cell = |column| terminal.screen().cell(1, column).unwrap();
    let colours = [3, 7, 9, 13].map(|column| cell(column).fgcolor());
    use vt100::Color::{Default, Idx};
    assert_eq!(colours, [Idx(5), Default, Idx(2), Idx(6)]);
    assert_eq!((0..15).filter(|column| cell(*column).inverse()).collect::<Vec<_>>(), [6]);
}

#[test]
fn no_color_and_a_dumb_terminal_are_honoured() {
    let used = |name, value| {
        let mut terminal = Terminal::open(thence().env(name, value));
        assert_eq!(terminal.enter("(if 1 \"a\" 2)"), "$1 = \"a\"");
        assert_contains(&terminal.enter("(car 1)"), "expected a pair");
        assert!(terminal.finish(CONTROL_D).success());
        String::from_utf8(terminal.bytes.clone()).unwrap()
    };
    let sets_style =
        |code: &str| code.trim_start_matches(|c| "0123456789;".contains(c)).starts_with('m');
    assert!(used("TERM", "xterm").split("\x1b[").any(sets_style));
    assert!(!used("NO_COLOR", "1").split("\x1b[").any(sets_style));
    assert!(!used("TERM", "dumb").contains('\x1b'));
}

#[test]
fn history_keeps_whole_forms_between_runs() {
    let state = Folder::new();
    let open = || Terminal::open(thence().env("XDG_STATE_HOME", state.path()));
    let mut first = open();
    first.exchange("(list 'needle\n2)\n");
    first.enter("(+ 3 4)");
    assert!(first.finish(CONTROL_D).success());

    let mut second = open();
    assert_eq!(second.exchange(&format!("{UP}\n")), "> (+ 3 4)\n$1 = 7\n");
    second.press(&format!("{CONTROL_R}needle"));
    second.wait_until(|it| it.text().contains("`needle': (list 'needle\n        2)"));
    assert_contains(&second.exchange("\n"), "$2 = (needle 2)");
}

#[test]
fn many_forms_can_be_pasted() {
    let text = "(define (f x)\n\t(* x 2)) ; (\n(car 0)\n:doc f\n(f 1) (f\n 2)\n";
    let mut terminal = Terminal::open(thence());
    let shown = terminal.exchange(&format!("\x1b[200~{text}\x1b[201~\n"));
    assert_contains(&shown, "car: expected a pair");
    assert!(shown.ends_with("(f x)\n  A procedure defined at <prompt>:1.\n$1 = 2\n$2 = 4\n"));
    // A terminal that does not mark a paste sends it as fast typing.
    terminal.press(text);
    terminal.wait_for("$4 = 4\n>");
}

#[test]
fn control_c_drops_what_is_typed_and_control_d_leaves() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define x 1)");
    terminal.exchange(&format!("(set! x\n2{CONTROL_C}"));
    assert_eq!(terminal.enter("x"), "$1 = 1");
    terminal.enter("(car x)");
    assert!(terminal.finish(CONTROL_D).success());
}

#[test]
fn a_program_reads_from_the_terminal() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define (ask) (display \"name?\") (read-line))");
    for (keys, answer) in
        [("Ada\n", "$1 = \"Ada\""), (CONTROL_D, "$2 = #<eof>"), (CONTROL_C, "error: interrupted")]
    {
        terminal.press("(ask)\n");
        terminal.wait_for("name?");
        assert_contains(&terminal.exchange(keys), &format!("\n{answer}"));
    }
    assert_eq!(terminal.enter("(list $1 $2)"), "$3 = (\"Ada\" #<eof>)");
}

#[test]
fn results_fit_the_terminal() {
    let mut terminal = Terminal::open(thence());
    let shown = terminal.enter("(make-list 2 (iota 9 1000000))");
    let row = "(1000000 1000001 1000002 1000003 1000004 1000005 1000006 1000007 1000008)";
    assert_eq!(shown, format!("$1 = ({row}\n      {row})"));
    let shown = terminal.enter("(make-list 1000000 12345)");
    assert!(shown.ends_with(" 12345 ...)\n; cut short: (write $2) prints it all"), "{shown}");
    assert!(shown.lines().count() < 45);
    assert_eq!(terminal.enter("(length $2)"), "$3 = 1000000");
}

#[test]
fn the_prompt_survives() {
    let mut terminal = Terminal::open(thence().arg("--max-heap=64M"));
    terminal.enter("(define (down n) (+ 1 (down n)))");
    assert_eq!(terminal.enter("(circular-list 1 2)"), "$1 = #0=(1 2 . #0#)");
    assert_contains(&terminal.enter(":inspect $1"), "A pair");
    assert_contains(&terminal.enter("(down 0)"), "Is a base case missing?");
    assert_contains(&terminal.enter(":resume"), "out of memory");
    assert_contains(&terminal.enter(":debug"), "was not kept");
    assert_contains(&terminal.enter(")"), "unexpected `)`");
    assert_contains(&terminal.enter("(1 . 2 3)"), "error");
    assert_eq!(terminal.enter("(eof-object)"), "$2 = #<eof>");
    assert_contains(&terminal.enter("(fold list '() (iota 100000))"), "cut short");
    assert_eq!(terminal.enter("down"), "$4 = #<procedure down>");
    assert_eq!(terminal.enter("(vector-length (make-vector 100000))"), "$5 = 100000");
}

#[test]
fn read_has_the_line_editor_and_keeps_the_program_s_prompt() {
    let source = "(display \"in: \") (write (read)) (newline) (write (read-line)) (write (read))";
    let folder = crate::support::Folder::with(&[("main.scm", source)]);
    let mut terminal = Terminal::start(folder.thence().arg("main.scm"));
    terminal.wait_until(|terminal| terminal.screen().bracketed_paste());
    terminal.press("a\x01(\x05\nb) rest\n");
    terminal.wait_until(|it| it.text().ends_with("rest\"") && it.screen().bracketed_paste());
    assert!(terminal.finish(CONTROL_D).success());
    assert_eq!(terminal.text(), "in: (a\n     b) rest\n(a b)\n\" rest\"\n#<eof>");
}
