//! The binary on a pseudo-terminal, and the screen that a user would see.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, ExitStatus, Stdio};
use std::ptr::{null, null_mut};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::Run;

pub const CONTROL_C: &str = "\x03";
pub const CONTROL_D: &str = "\x04";
pub const CONTROL_R: &str = "\x12";
pub const UP: &str = "\x1b[A";

/// So many that nothing scrolls away.
const ROWS: u16 = 400;
const COLUMNS: u16 = 80;
/// Only there to end a test that hangs.
const TIMEOUT: Duration = Duration::from_secs(120);

pub struct Terminal {
    keyboard: File,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// All that the program has written.
    pub bytes: Vec<u8>,
    child: Child,
    _run: Run,
}

fn open_pty() -> (File, OwnedFd) {
    let size = libc::winsize { ws_row: ROWS, ws_col: COLUMNS, ws_xpixel: 0, ws_ypixel: 0 };
    let (mut master, mut slave) = (0, 0);
    // SAFETY: the pointers are valid or null, and on success both descriptors are new and ours.
    let (master, slave) = unsafe {
        assert_eq!(libc::openpty(&mut master, &mut slave, null_mut(), null(), &size), 0);
        (File::from_raw_fd(master), OwnedFd::from_raw_fd(slave))
    };
    // Unlike the first two, the copies are closed in the processes of other tests.
    (master.try_clone().unwrap(), slave.try_clone().unwrap())
}

pub fn is_prompt(line: &str) -> bool {
    let depth = |rest: &str| rest.trim().chars().all(|c| c.is_ascii_digit());
    line.strip_suffix("> ")
        .is_some_and(|it| it.is_empty() || it.strip_prefix("debug").is_some_and(depth))
}

impl Terminal {
    /// Starts the program, and waits for its first prompt.
    pub fn open(run: Run) -> Terminal {
        let mut terminal = Terminal::start(run);
        terminal.prompt_below(0);
        terminal
    }

    /// The terminal is a colour one, unless `run` says otherwise.
    pub fn start(mut run: Run) -> Terminal {
        let (keyboard, slave) = open_pty();
        let is_set = |run: &Run, name: &str| run.command.get_envs().any(|(other, _)| other == name);
        for (name, value) in [("TERM", "xterm"), ("NO_COLOR", "")] {
            if !is_set(&run, name) {
                run.command.env(name, value);
            }
        }
        let end = || slave.try_clone().unwrap();
        run.command.stdin(end()).stdout(end()).stderr(end());
        // SAFETY: both calls are async-signal-safe, and take no pointer.
        unsafe {
            run.command.pre_exec(|| match libc::setsid().min(libc::ioctl(0, libc::TIOCSCTTY, 0)) {
                -1 => Err(io::Error::last_os_error()),
                _ => Ok(()),
            });
        }
        let child = run.command.spawn().unwrap();
        // The output ends only when no one holds the other end.
        run.command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        let (mut screen, (sender, output)) = (keyboard.try_clone().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        let parser = vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0);
        Terminal { keyboard, output, parser, bytes: Vec::new(), child, _run: run }
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn row(&self) -> u16 {
        self.screen().cursor_position().0
    }

    /// The cursor's line, up to the cursor.
    pub fn line(&self) -> String {
        let (row, column) = self.screen().cursor_position();
        let cells = (0..column).filter_map(|column| self.screen().cell(row, column));
        let cells = cells.filter(|cell| !cell.is_wide_continuation());
        cells.map(|cell| if cell.has_contents() { cell.contents() } else { " " }).collect()
    }

    /// These rows, with no space at their ends.
    pub fn rows(&self, rows: std::ops::Range<u16>) -> String {
        let all = self.screen().rows(0, COLUMNS).take(rows.end.into()).skip(rows.start.into());
        all.map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    pub fn text(&self) -> String {
        self.rows(0..ROWS).trim_end().to_owned()
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.replace('\n', "\r").as_bytes()).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Takes in more output, and tells whether there was any.
    #[track_caller]
    fn receive(&mut self, deadline: Instant) -> bool {
        match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(bytes) => {
                self.parser.process(&bytes);
                self.bytes.extend(bytes);
                true
            }
            Err(RecvTimeoutError::Disconnected) => false,
            Err(RecvTimeoutError::Timeout) => panic!("waited in vain at:\n{}", self.text()),
        }
    }

    #[track_caller]
    pub fn wait_until(&mut self, is_done: impl Fn(&Terminal) -> bool) {
        let deadline = Instant::now() + TIMEOUT;
        while !is_done(self) {
            assert!(self.receive(deadline), "the program ended at:\n{}", self.text());
        }
    }

    /// Waits until the screen ends with this text.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(|terminal| terminal.text().ends_with(text));
    }

    #[track_caller]
    fn prompt_below(&mut self, row: u16) {
        self.wait_until(|terminal| terminal.row() > row && is_prompt(&terminal.line()));
    }

    /// Presses keys that lead to a new prompt, and gives the rows from the cursor's up to that.
    #[track_caller]
    pub fn exchange(&mut self, keys: &str) -> String {
        let row = self.row();
        self.press(keys);
        self.prompt_below(row);
        self.rows(row..self.row())
    }

    /// Enters a line, and gives what is printed before the next prompt.
    #[track_caller]
    pub fn enter(&mut self, line: &str) -> String {
        let rows = self.exchange(&format!("{line}\n"));
        rows.split_once('\n').unwrap().1.trim_end().to_owned()
    }

    /// Presses keys that end the program.
    #[track_caller]
    pub fn finish(&mut self, keys: &str) -> ExitStatus {
        self.press(keys);
        let deadline = Instant::now() + TIMEOUT;
        while self.receive(deadline) {}
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
