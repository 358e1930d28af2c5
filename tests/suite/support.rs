//! Running the binary as a user would, cut off from the user's own cache and settings.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Cargo's own build, or the one whose absolute path is in `THENCE` when the tests are compiled.
pub const BINARY: &str = match option_env!("THENCE") {
    Some(path) => path,
    None => env!("CARGO_BIN_EXE_thence"),
};

/// Only there to end a test that hangs, so it is far above what any run needs.
const TIMEOUT: Duration = Duration::from_secs(180);

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The entries of a folder, in order.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = std::fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    let mut paths: Vec<_> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// A temporary folder, removed when dropped.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    /// A folder with these files, each given by its path and its text.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder::new();
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    /// Writes a file, and makes the folders that lead to it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.join(name)).unwrap()
    }

    /// The binary, to be run in this folder.
    pub fn thence(&self) -> Run {
        thence().current_dir(self.path())
    }
}

/// The binary, with a home and an empty cache of its own, and with every IR checked.
pub fn thence() -> Run {
    Run::new(BINARY)
}

/// Runs `source` as `main.scm` in a fresh folder.
pub fn script(flags: &[&str], source: &str) -> Output {
    Folder::with(&[("main.scm", source)]).thence().args(flags).arg("main.scm").run()
}

/// A process that is yet to start.
pub struct Run {
    pub command: Command,
    stdin: Vec<u8>,
    timeout: Duration,
    _home: Folder,
}

impl Run {
    /// Any program, in the environment that `thence` describes.
    pub fn new(program: impl AsRef<OsStr>) -> Run {
        // SAFETY: the call takes no pointer. The tests may have been started with Ctrl-C ignored.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        let (mut command, home) = (Command::new(program), Folder::new());
        for (name, _) in std::env::vars_os() {
            if name.to_str().is_some_and(|n| n.starts_with("THENCE_") || n.starts_with("XDG_")) {
                command.env_remove(name);
            }
        }
        command.env("HOME", home.path()).env("THENCE_CACHE_DIR", home.join("cache"));
        command.env("THENCE_CHECK", "1").env_remove("INSIDE_EMACS");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Run { command, stdin: Vec::new(), timeout: TIMEOUT, _home: home }
    }

    pub fn arg(mut self, argument: impl AsRef<OsStr>) -> Run {
        self.command.arg(argument);
        self
    }

    pub fn args(mut self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Run {
        self.command.args(arguments);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Run {
        self.command.env(name, value);
        self
    }

    pub fn env_remove(mut self, name: &str) -> Run {
        self.command.env_remove(name);
        self
    }

    pub fn current_dir(mut self, folder: impl AsRef<Path>) -> Run {
        self.command.current_dir(folder);
        self
    }

    pub fn stdin(self, input: impl AsRef<[u8]>) -> Run {
        Run { stdin: input.as_ref().to_vec(), ..self }
    }

    pub fn timeout(self, timeout: Duration) -> Run {
        Run { timeout, ..self }
    }

    pub fn run(self) -> Output {
        self.run_with(|_| {})
    }

    /// Runs to the end. `meanwhile` gets the process first, and may signal it or take its pipes.
    pub fn run_with(mut self, meanwhile: impl FnOnce(&mut Child)) -> Output {
        let mut child = self.command.spawn().unwrap();
        let deadline = Instant::now() + self.timeout;
        meanwhile(&mut child);
        if let Some(mut pipe) = child.stdin.take() {
            // The process need not read all of its input.
            thread::spawn(move || pipe.write_all(&self.stdin));
        }
        let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));
        let status = loop {
            if let Some(status) = child.try_wait().unwrap() {
                break status.code();
            }
            if Instant::now() > deadline {
                child.kill().unwrap();
                child.wait().unwrap();
                panic!("{:?} did not end within {:?}", self.command, self.timeout);
            }
            thread::sleep(Duration::from_millis(2));
        };
        Output { status, stdout: stdout.join().unwrap(), stderr: stderr.join().unwrap() }
    }
}

fn drain(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<String> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        if let Some(mut pipe) = pipe {
            pipe.read_to_end(&mut bytes).unwrap();
        }
        String::from_utf8_lossy(&bytes).into_owned()
    })
}

#[derive(Debug, PartialEq, Eq)]
pub struct Output {
    /// `None` if a signal ended the process.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Asserts status 0, and gives the standard output.
    #[track_caller]
    pub fn success(self) -> String {
        self.expect_status(0);
        self.stdout
    }

    /// Asserts status 1, and gives the standard error.
    #[track_caller]
    pub fn failure(self) -> String {
        self.expect_status(1);
        self.stderr
    }

    #[track_caller]
    pub fn expect_status(&self, expected: i32) {
        let Output { status, stdout, stderr } = self;
        assert!(
            *status == Some(expected),
            "expected status {expected}, found {status:?}\n-- stdout\n{stdout}\n-- stderr\n{stderr}"
        );
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "expected to find {part:?} in:\n{text}");
}
