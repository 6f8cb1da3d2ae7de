//! Campaigns.
#![cfg(unix)]

mod distributions;
mod engines;
mod figures;
mod groups;
mod published;
mod ratios;
mod refusals;
mod resuming;
mod slurm;

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::drawing::Drawing;

pub type Row = HashMap<String, String>;

pub fn rows(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

/// The one row with these `column=value` pairs.
#[track_caller]
pub fn row<'a>(rows: &'a [Row], conditions: &str) -> &'a Row {
    let pairs = || conditions.split(' ').map(|pair| pair.split_once('=').unwrap());
    let found: Vec<_> = rows.iter().filter(|row| pairs().all(|(k, v)| row[k] == v)).collect();
    assert_eq!(found.len(), 1, "{conditions}");
    found[0]
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// A folder with the campaign `c.toml`.
struct Lab(TempDir);

impl Lab {
    fn new(campaign: &str) -> Self {
        let lab = Self(TempDir::new().unwrap());
        lab.write("c.toml", &format!("format = 1\n{campaign}"));
        lab
    }

    /// Its program is a shell script that has the parameters and `RngRun` as variables, and that
    /// adds a line to `calls` whenever it starts.
    fn with_script(campaign: &str, script: &str) -> Self {
        let lab = Self::new(&format!("engine = 'program'\ncommand = ['sh', 'p.sh']\n{campaign}"));
        let start = "for option; do export \"${option#--}\"; done\necho \"$*\" >> calls";
        lab.write("p.sh", &format!("{start}\n{script}\n"));
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn write_program(&self, name: &str, script: &str) {
        // Copied by another process: a file that a thread here has had open may be busy at exec.
        self.write("draft", &format!("#!/bin/sh\n{script}"));
        assert!(
            Command::new("cp")
                .args([self.path("draft"), self.path(name)])
                .status()
                .unwrap()
                .success()
        );
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn edit(&self, name: &str, from: &str, to: &str) {
        assert!(self.read(name).contains(from));
        self.write(name, &self.read(name).replace(from, to));
    }

    fn calls(&self) -> usize {
        self.read("calls").lines().count()
    }

    /// Started from another folder, since paths in a campaign are relative to its file.
    fn command(&self, options: &str) -> Command {
        crate::command(&format!("sweep {options}"), &[&self.path("c.toml")])
    }

    /// All that it prints.
    #[track_caller]
    fn ends_with(&self, status: i32, options: &str) -> String {
        let output = self.command(options).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{text}");
        text
    }

    #[track_caller]
    fn sweep(&self) -> Vec<Row> {
        self.ends_with(0, "");
        self.summary()
    }

    fn drawing(&self, figure: &str) -> Drawing {
        Drawing::read(&self.path(&format!("c.results/figures/{figure}.svg")))
    }

    fn summary(&self) -> Vec<Row> {
        rows(&self.path("c.results/summary.csv"))
    }
}

#[track_caller]
pub fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "'{part}' is not in: {text}");
}
