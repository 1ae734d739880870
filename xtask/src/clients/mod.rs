//! `cargo xtask clients`: real readers of `git blame`, run through `weave shim`.
//!
//! Each is asked about a call that one author wrote and another re-wrapped, with white space ignored.
//! Git credits the second and `weave` the first, so what a client shows proves who answered.
//! Neovim, Eglot and Helix ask `weave lsp` about the same file.

mod helix;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::product::{Product, stdout};
use crate::python;

const FILE: &str = "call.py";
/// The author and the text of each version.
const VERSIONS: [(&str, &str); 3] = [
    ("Writer", "result = call(first, second)\n"),
    ("Wrapper", "result = call(first,\n              second)\n"),
    ("Adder", "result = call(first,\n              second)\nprint(result)\n"),
];

pub(crate) fn run(product: &Product) -> Result<()> {
    let python = python::install(&python::home("clients"), &source("requirements.txt"))?;
    let stage = Stage::new(&product.binary()?)?;
    stage.check("tig", tig)?;
    stage.check("vim-fugitive", fugitive)?;
    stage.check("Emacs's vc-annotate", |stage| emacs(stage, "weave-vc-annotate"))?;
    stage.check("Magit", |stage| emacs(stage, "weave-magit"))?;
    neovim(&stage)?;
    eglot(&stage)?;
    helix::check(&stage)?;
    stage.check("GitPython", |stage| {
        stdout(stage.command(&python).arg("-I").arg(source("gitpython.py")).arg(FILE))
    })
}

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src/clients").join(name)
}

/// What tig's blame view shows. Tig needs a terminal, which `script` gives it.
fn tig(stage: &Stage) -> Result<Vec<u8>> {
    fs::write(stage.path("tigrc"), "set blame-options = -w\n")?;
    fs::write(stage.path("script.tig"), ":save-display ../screen\n:quit\n")?;
    let mut command = stage.command("script");
    command.args(["--quiet", "--return", "--command", &format!("tig blame {FILE}"), "/dev/null"]);
    command.envs([("TIGRC_USER", "../tigrc"), ("TIG_SCRIPT", "../script.tig")]);
    stdout(command.envs([("TERM", "xterm"), ("LINES", "10"), ("COLUMNS", "100")]))?;
    stage.take("screen")
}

/// What the window of `:Git blame` holds.
fn fugitive(stage: &Stage) -> Result<Vec<u8>> {
    let script = format!("packloadall\nedit {FILE}\nGit blame -w\nwrite! ../screen\nqall!\n");
    fs::write(stage.path("script.vim"), script)?;
    stdout(stage.command("vim").args("-es -N -u NORC -i NONE -S ../script.vim".split(' ')))?;
    stage.take("screen")
}

/// What a function of `emacs.el` is shown.
fn emacs(stage: &Stage, function: &str) -> Result<Vec<u8>> {
    let mut command = stage.command("emacs");
    command.args(["--batch", "--load"]).arg(source("emacs.el")).args(["--funcall", function]);
    stdout(command.env("WEAVE", &stage.weave))?;
    stage.take("screen")
}

fn eglot(stage: &Stage) -> Result<()> {
    let shown = String::from_utf8(emacs(stage, "weave-eglot").context("cannot run Eglot")?)?;
    ensure!(shown.starts_with("Written by Writer"), "Eglot's hover is:\n{shown}");
    println!("Eglot shows the hover of weave lsp");
    Ok(())
}

/// Git knows only that `Wrapper` wrote the line with `second`, so these answers are `weave`'s.
fn neovim(stage: &Stage) -> Result<()> {
    const EXPECTED: &str = "second: Writer\nprint: Adder\nunsaved: Not committed yet\nfirst: Writer\n\
                            1: Not committed yet\n2: Wrapper\n3: Adder\n";
    let mut command = stage.command("nvim");
    command.args(["--headless", "--clean", "-n", FILE, "-S"]).arg(source("neovim.lua"));
    stdout(command.env("WEAVE", &stage.weave)).context("cannot run Neovim")?;
    let shown = String::from_utf8(stage.take("screen")?)?;
    ensure!(shown == EXPECTED, "Neovim should show:\n{EXPECTED}and shows:\n{shown}");
    println!("Neovim shows the answers of weave lsp");
    Ok(())
}

/// A scratch home with a repository, and with `bin/` at the front of `PATH`.
struct Stage {
    home: TempDir,
    weave: PathBuf,
}

impl Stage {
    fn new(weave: &Path) -> Result<Self> {
        let stage = Self { home: tempfile::tempdir()?, weave: weave.into() };
        fs::create_dir(stage.path("repo"))?;
        stdout(stage.command("git").args(["init", "--quiet"]))?;
        for (author, text) in VERSIONS {
            fs::write(stage.path("repo").join(FILE), text)?;
            stdout(stage.command("git").args(["add", FILE]))?;
            let name = format!("user.name={author}");
            let identity = ["-c", &name, "-c", "user.email=author@example.org"];
            stdout(stage.command("git").args(identity).args(["commit", "--message=Change"]))?;
        }
        Ok(stage)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// Reads a file and deletes it, so that no later run can pass on its strength.
    fn take(&self, name: &str) -> Result<Vec<u8>> {
        let bytes =
            fs::read(self.path(name)).with_context(|| format!("nothing wrote the {name}"))?;
        fs::remove_file(self.path(name))?;
        Ok(bytes)
    }

    /// A program in the repository, which is stopped if it waits for a key.
    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut path = self.path("bin:").into_os_string();
        path.push(env::var_os("PATH").unwrap_or_default());
        let mut command = Command::new("timeout");
        command
            .arg("120")
            .arg(program.as_ref())
            .current_dir(self.path("repo"))
            .stdin(Stdio::null());
        command.env_clear().env("PATH", path).env("HOME", self.home.path());
        command.env("GIT_CONFIG_NOSYSTEM", "1").env("WEAVE_TRACE", self.path("trace"));
        command
    }

    /// Runs a client with git alone, and then with the shim.
    fn check(&self, name: &str, client: impl Fn(&Self) -> Result<Vec<u8>>) -> Result<()> {
        let expect = |authors: [&str; 2]| -> Result<()> {
            let shown = client(self).with_context(|| format!("cannot run {name}"))?;
            let shown = String::from_utf8_lossy(&shown);
            let named =
                VERSIONS.iter().map(|(author, _)| *author).filter(|each| shown.contains(each));
            ensure!(named.eq(authors), "{name} should name just {authors:?}, and shows:\n{shown}");
            Ok(())
        };
        expect(["Wrapper", "Adder"])?;
        stdout(self.command(&self.weave).arg("shim").arg(self.path("bin")))?;
        expect(["Writer", "Adder"])?;
        let trace = String::from_utf8(self.take("trace")?)?;
        let by_weave = trace.lines().all(|line| line.starts_with("weave\t"));
        ensure!(by_weave, "git answered some of {name}'s blames:\n{trace}");
        fs::remove_dir_all(self.path("bin"))?;
        println!("{name} shows weave's answer");
        Ok(())
    }
}
