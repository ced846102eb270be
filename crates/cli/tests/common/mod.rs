#![allow(dead_code, reason = "each test binary uses a part")]

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// An empty working directory for the command.
pub struct Desk(TempDir);

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> &Self {
        std::fs::write(self.path(name), text).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jostle"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    pub fn jostle(&self, line: &str) -> Outcome {
        Self::outcome(self.command(line))
    }

    /// Runs under a `ulimit`. A write past its size limit fails, as on a full disk.
    pub fn limited(&self, limit: &str, line: &str) -> Outcome {
        let mut shell = Command::new("sh");
        shell
            .current_dir(self.0.path())
            .arg("-c")
            .arg(format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" {line}"));
        shell.arg(env!("CARGO_BIN_EXE_jostle"));
        Self::outcome(shell)
    }

    pub fn outcome(mut command: Command) -> Outcome {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Runs into the folder `out`, expects success, and returns the summary.
    pub fn run(&self, line: &str) -> serde_json::Value {
        let outcome = self.jostle(&format!("run {line} -o out --overwrite"));
        assert_eq!(outcome.status, 0, "{line}: {}", outcome.stderr);
        self.summary("out")
    }

    pub fn summary(&self, folder: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    /// The rows of a CSV file of numbers, each as long as its header.
    pub fn table(&self, name: &str) -> Vec<Vec<f64>> {
        let text = self.read(name);
        let columns = text.lines().next().unwrap().split(',').count();
        let rows: Vec<Vec<f64>> = text
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect();
        assert!(text.ends_with('\n') && rows.iter().all(|row| row.len() == columns), "{name}");
        rows
    }
}

/// A file among the real plans and experiments, which are not part of the repository.
pub fn shared(name: &str) -> PathBuf {
    Path::new(&std::env::var("JOSTLE_SHARED").expect("JOSTLE_SHARED names the folder with the data"))
        .join(name)
}
