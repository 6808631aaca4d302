//! Runs the binary in a scratch folder that holds a copy of the examples.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::FromRawFd;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_ateam");

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:?}"))
    }

    #[track_caller]
    pub fn assert_fails(&self, code: i32, message: &str) {
        assert!(self.code == Some(code) && self.stderr.contains(message), "expected `{message}` in {self:?}");
    }
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for part in [
            "examples",
            "examples/feed",
            "examples/fibre",
            "examples/reserve",
            "examples/landscape",
            "examples/landscape/input",
        ] {
            std::fs::create_dir(folder.path(part)).unwrap();
            let entries = std::fs::read_dir(repository().join(part)).unwrap().flatten();
            for entry in entries.filter(|entry| entry.path().is_file()) {
                std::fs::copy(entry.path(), folder.path(part).join(entry.file_name())).unwrap();
            }
        }
        folder
    }

    /// With `hard.txt`, a cover that no team proves optimal in a test's time.
    pub fn with_hard_instance() -> Self {
        let folder = Self::new();
        folder.succeed("generate unicost --rows 400 --columns 500 --density 0.03 -o hard.txt");
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Rewrites a file of generated points as a table of places. Each gets the `capacity`, if there is one.
    pub fn points_to_places(&self, name: &str, capacity: Option<u32>) {
        let (heading, cell) = capacity.map_or(("", String::new()), |capacity| (",capacity", format!(",{capacity}")));
        let points = self.read(name);
        let lines = points.lines().filter(|line| line.starts_with(char::is_numeric));
        let rows: String = lines.map(|line| format!("p{}{cell}\n", line.replace(' ', ","))).collect();
        self.write(name, format!("name,x,y{heading}\n{rows}"));
    }

    pub fn spawn(&self, arguments: &str) -> Process {
        Process::start(Command::new(BINARY).args(arguments.split_whitespace()).current_dir(self.path("")))
    }

    pub fn run(&self, arguments: &str) -> Finished {
        self.spawn(arguments).finish()
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Finished {
        let finished = self.run(arguments);
        assert_eq!(finished.code, Some(0), "{arguments}: {finished:?}");
        finished
    }

    /// Runs a shell script in which `ateam` is the binary under test.
    pub fn shell(&self, script: &str) -> Finished {
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        Process::start(
            Command::new("bash")
                .args(["-e", "-o", "pipefail", "-c", script])
                .env("PATH", path)
                .current_dir(self.path("")),
        )
        .finish()
    }
}

/// A run whose three streams are a terminal, which is killed if the test ends first.
pub struct Terminal {
    child: Child,
    screen: File,
}

impl Terminal {
    pub fn start(folder: &Folder, arguments: &str) -> Self {
        let (mut screen, mut device) = (0, 0);
        // SAFETY: both descriptors are new, and nothing else owns them.
        let [screen, device] = unsafe {
            assert_eq!(libc::openpty(&mut screen, &mut device, null_mut(), null_mut(), null_mut()), 0);
            [screen, device].map(|descriptor| File::from_raw_fd(descriptor))
        };
        let stream = || device.try_clone().unwrap();
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(folder.path(""));
        Self { child: command.stdin(stream()).stdout(stream()).stderr(stream()).spawn().unwrap(), screen }
    }

    /// What it prints, up to and with this text.
    pub fn read_to(&mut self, text: &str) -> String {
        let mut shown = Vec::new();
        while !shown.ends_with(text.as_bytes()) {
            let mut byte = [0];
            assert!(self.screen.read_exact(&mut byte).is_ok(), "no `{text}` in {}", String::from_utf8_lossy(&shown));
            shown.extend(byte);
        }
        String::from_utf8_lossy(&shown).into_owned()
    }

    pub fn type_line(&mut self, line: &str) {
        writeln!(self.screen, "{line}").unwrap();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A child process, which is killed if the test ends first.
pub struct Process {
    child: Child,
    stderr: BufReader<ChildStderr>,
    heard: String,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let spawned = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| {
            panic!("cannot run {:?} (`make test` installs what tests need): {error}", command.get_program())
        });
        Self { stderr: BufReader::new(child.stderr.take().unwrap()), child, heard: String::new() }
    }

    /// Reads standard error up to the next line that holds `text`, and returns that line.
    pub fn wait_for(&mut self, text: &str) -> String {
        loop {
            let mut line = String::new();
            assert!(self.stderr.read_line(&mut line).unwrap() > 0, "it ended without saying `{text}`: {}", self.heard);
            self.heard += &line;
            if line.contains(text) {
                return line.trim().to_owned();
            }
        }
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: the child has not been waited for, so its number is still its own.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, signal) }, 0);
    }

    pub fn finish(mut self) -> Finished {
        let mut out = self.child.stdout.take().unwrap();
        let stdout = std::thread::spawn(move || std::io::read_to_string(&mut out).unwrap());
        self.stderr.read_to_string(&mut self.heard).unwrap();
        Finished {
            code: self.child.wait().unwrap().code(),
            stdout: stdout.join().unwrap(),
            stderr: std::mem::take(&mut self.heard),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(90), "the condition never held");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The examples' options for each of the tree problems.
pub const TREE_PROBLEMS: [(&str, &str); 7] = [
    ("dc-mst", "--max-degree 2"),
    ("md-mst", "--min-degree 4"),
    ("mdf-mst", "--centrals examples/centrals.csv"),
    ("gmst", "--clusters examples/regions.csv"),
    ("l-gmst", "--grid 3"),
    ("pc-gmst", "--clusters examples/regions.csv --prizes examples/prizes.csv"),
    ("p-gmst", "--clusters examples/regions.csv --prizes examples/prizes.csv --quotas examples/quotas.csv"),
];
