use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use super::both_ways;
use crate::support::{Folder, Run, assert_contains};

fn control(file: &impl AsRawFd, command: i32, argument: i32) -> i32 {
    // SAFETY: none of the commands that these tests use takes a pointer.
    let answer = unsafe { libc::fcntl(file.as_raw_fd(), command, argument) };
    assert!(answer >= 0, "{}", io::Error::last_os_error());
    answer
}

#[test]
fn our_messages_wait_for_a_pipe_that_does_not_block() {
    let folder = Folder::with(&[("main.scm", "(error (make-string 50000 #\\%))")]);
    let [script, executable] = both_ways(&folder);
    let prompt = folder.thence().args(["-i", "main.scm"]);
    let usage = folder.thence().arg(format!("--{}", "%".repeat(9000)));
    for mut run in [script(), executable(), prompt, usage, folder.thence().arg("manual")] {
        let (mut reader, writer) = io::pipe().unwrap();
        control(&writer, libc::F_SETPIPE_SZ, 4096);
        control(&writer, libc::F_SETFL, libc::O_NONBLOCK);
        let expected = run.command.stdin(Stdio::null()).output().unwrap();
        run.command.stdout(writer.try_clone().unwrap()).stderr(writer);
        let mut child = run.command.spawn().unwrap();
        run.command.stdout(io::stderr()).stderr(io::stderr());
        let (mut found, mut piece) = (Vec::<u8>::new(), [0; 4096]);
        while let count @ 1.. = reader.read(&mut piece).unwrap() {
            found.extend(&piece[..count]);
            sleep(Duration::from_millis(2));
        }
        assert_eq!(child.wait().unwrap(), expected.status);
        assert!(found == [expected.stdout, expected.stderr].concat());
    }
}

#[test]
fn under_emacs_an_error_starts_with_its_place() {
    let folder = Folder::with(&[("main.scm", "(newline)\n (car)")]);
    let [script, executable] = both_ways(&folder);
    let check = folder.thence().args(["check", "main.scm"]);
    for run in [script(), executable(), check, folder.thence().stdin(":load main.scm")] {
        let report = run.env("INSIDE_EMACS", "30.1,compile").run().failure();
        assert!(report.starts_with("main.scm:2:2: error: car"), "{report}");
    }
    assert!(script().run().failure().starts_with("error: car"));
}

#[test]
fn a_lease_is_waited_for() {
    /// Chooses the signal that tells the holder. SIGIO would kill the tests.
    const F_SETSIG: i32 = 10;
    let folder = Folder::with(&[("held.scm", "(display 7)")]);
    for (text, printed) in [
        (r#"(load "held.scm")"#, "7"),
        (r#"(display (call-with-input-file "held.scm" read-char))"#, "("),
        (r#"(call-with-output-file "held.scm" newline)"#, ""),
    ] {
        let file = File::open(folder.join("held.scm")).unwrap();
        control(&file, F_SETSIG, libc::SIGURG);
        // Another test's child may hold the file for a moment, between `fork` and `exec`.
        let take = |_| {
            sleep(Duration::from_millis(2));
            // SAFETY: the command takes no pointer.
            unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETLEASE, libc::F_WRLCK) == 0 }
        };
        assert!((0..1000).any(take));
        let output = folder.thence().args(["-e", text]).run_with(|child| {
            while control(&file, libc::F_GETLEASE, 0) == libc::F_WRLCK {
                assert!(child.try_wait().unwrap().is_none());
                sleep(Duration::from_millis(2));
            }
            control(&file, libc::F_SETLEASE, libc::F_UNLCK);
        });
        assert_eq!(output.success().trim_end(), printed);
    }
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error() {
    let source = r#"(call-with-output-file "big" (lambda (p) (write (iota 9000) p)))"#;
    let folder = Folder::with(&[("main.scm", source)]);
    let [script, executable] = both_ways(&folder);
    let build = |emit: &[&str]| folder.thence().args(["build", "main.scm"]).args(emit);
    let save = folder.thence().args(["-e", r#"(save-object (iota 9000) "big")"#]);
    for inner in [script(), executable(), build(&[]), build(&["--emit=c"]), save] {
        let shell = Run::new("sh").args(["-c", r#"ulimit -f 1; exec "$@""#, "sh"]);
        let run = shell.arg(inner.command.get_program()).args(inner.command.get_args());
        assert_contains(&run.current_dir(folder.path()).run().failure(), "file too large");
    }
}
