//! `cargo xtask wine`: the Windows build must give the bytes that this machine's build gives.
//!
//! No git runs under Wine, so each build gets a copy of one repository that was made here.

use std::fs::{self, File};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::product::{Product, git, stdout};
use crate::python;

/// Command lines that build on each other. `< FILE` names the input, and `! ` starts one that fails.
const SCRIPT: &str = "
    blame src/é.c
    blame -w -M -C --line-porcelain src/é.c
    -C src blame --tokens v1 -- é.c
    blame --html src/é.c
    blame --ignore-revs-file - src/é.c < ignored
    blame crlf.txt
    ! blame absent
    log -L 2,3:src/é.c
    log -L :retry:src/é.c
    where v1:src/é.c:5 v1:src/é.c:2
    -C src where --json v1:é.c:3:14
    blame --removed src/é.c
    grep --removed sleep
    owners --json
    merge-file -p ours base theirs
    ! merge-file -p ours base crlf.txt
    merge-file ours base theirs
    commit ours --author A --date 2020-01-01T00:00:00Z
    merge-file ours base later
    commit ours --author B --date 2021-01-01T00:00:00Z
    blame --original ours
    export --full -o full.weave src/é.c
    blob add made.weave 1 base
    blob add made.weave 2 ours
    blob dump made.weave
    bzr export -o made.bzr src/é.c
    bzr add made.bzr extra crlf.txt
    bzr log made.bzr
    asl append made.asl --timestamp 1 add 7 3
    asl append made.asl --timestamp 2 --finish custom - < crlf.txt
    asl dump made.asl
    rwv1 compress full.weave made.rwv1
    rwv1 decompress - - < made.rwv1
    gc
    verify";

/// The files that those lines write.
const WRITTEN: &str = "ours full.weave made.weave made.bzr made.asl made.rwv1";

/// What each build is asked of the store that the other one wrote.
const CROSSED: &str = "
    verify
    blame --original ours
    blame -w src/é.c
    commit theirs --author C --date 2022-01-01T00:00:00Z
    verify";

const TEXT: &str =
    "int retry(int tries) {\n    sleep(1);\n    say(\"é\", 1);\n\n    return call(host, 80);\n}\n";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The Windows build
    exe: PathBuf,
    #[command(flatten)]
    product: Product,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (scratch, wine) = (tempfile::tempdir()?, Wine::start()?);
    let (exe, own) = (path::absolute(&args.exe)?, args.product.binary()?);
    let [first, second] = ["first", "second"].map(|name| scratch.path().join(name));
    make_repository(&first)?;
    stdout(Command::new("cp").arg("-a").args([&first, &second]))?;

    for (script, [here, there]) in [(SCRIPT, [&first, &second]), (CROSSED, [&second, &first])] {
        for line in script.trim().lines().map(str::trim) {
            let ours = answer(Command::new(&own), here, line)?;
            ensure_same(line, &ours, &answer(wine.command(&exe), there, line)?)?;
        }
    }
    for file in WRITTEN.split(' ') {
        ensure!(fs::read(first.join(file))? == fs::read(second.join(file))?, "{file} differs");
    }
    println!("both builds give the same bytes, and open each other's store");
    check_shim(&wine, &exe, &first)
}

/// The shim stands in under any case, outlives `weave`, and takes its git with it when it is killed.
fn check_shim(wine: &Wine, exe: &Path, repo: &Path) -> Result<()> {
    let (installed, real) = (repo.join("weave.exe"), repo.join("real.exe"));
    fs::copy(exe, &installed)?;
    fs::copy(exe, &real)?;
    let blamed = answer(wine.command(&installed), repo, "blame -w src/é.c")?;
    answer(wine.command(&installed), repo, "shim bin")?;
    fs::remove_file(installed)?;
    let shim = || {
        // Any program that reads its input to the end can play git.
        let mut shim = wine.command(r"bin\Git.exe");
        shim.current_dir(repo).env("WEAVE_GIT", r".\real.exe");
        shim
    };
    ensure_same("the shim's blame", &blamed, &answer(shim(), repo, "blame -w src/é.c")?)?;
    ensure!(answer(shim(), repo, "--version")?.starts_with(b"weave"), "nothing was handed over");

    let mut running = shim().arg("lsp").stdin(Stdio::piped()).spawn()?;
    let _open_input = running.stdin.take();
    wine.await_program("real.exe", true)?;
    running.kill()?;
    running.wait()?;
    wine.await_program("real.exe", false).context("git outlived the stand-in")?;
    println!("the shim answers, hands over, and leaves no git behind");
    Ok(())
}

/// What a line of a script prints.
fn answer(mut program: Command, dir: &Path, line: &str) -> Result<Vec<u8>> {
    let (words, input) = line.split_once(" < ").unwrap_or((line, "/dev/null"));
    program.args(words.trim_start_matches("! ").split(' ')).current_dir(dir).env("TZ", "UTC");
    let Output { status, stdout, stderr } = program.stdin(File::open(dir.join(input))?).output()?;
    let said = String::from_utf8_lossy(&stderr);
    ensure!(status.success() != line.starts_with('!'), "{program:?} ended with {status}: {said}");
    Ok([stdout, format!("{status}\n").into_bytes()].concat())
}

fn ensure_same(what: &str, ours: &[u8], theirs: &[u8]) -> Result<()> {
    let [here, there] = [ours, theirs].map(String::from_utf8_lossy);
    ensure!(ours == theirs, "`{what}` gives here:\n{here}and under Wine:\n{there}");
    Ok(())
}

/// ```text
/// Ann writes (v1) ─ Bob re-indents ─────── Dee merges ─ packed ─ Eve removes a line
///                └─ Cy changes the port ───┘
/// ```
fn make_repository(dir: &Path) -> Result<()> {
    fs::create_dir_all(dir.join("src"))?;
    let run = |name: &str, line: &str| {
        let identity = ["-c", &format!("user.name={name}"), "-c", "user.email=dev@example.org"];
        stdout(git(dir).env("GIT_CONFIG_GLOBAL", "/dev/null").args(identity).args(line.split(' ')))
    };
    let commit = |name: &str, text: &str| {
        fs::write(dir.join("src/é.c"), text)?;
        run(name, "add --all").and_then(|_| run(name, "commit --message=Change"))
    };
    run("Ann", "init --initial-branch=main")?;
    fs::write(dir.join("crlf.txt"), b"one\r\ntw\xf6\x1a\r\n")?;
    commit("Ann", TEXT)?;
    run("Ann", "tag v1")?;
    run("Cy", "checkout --quiet -b side")?;
    commit("Cy", &TEXT.replace("80", "443"))?;
    run("Bob", "checkout --quiet main")?;
    commit("Bob", &TEXT.replace("    say", "\tsay"))?;
    let ignored = run("Bob", "rev-parse HEAD")?;
    run("Dee", "merge --no-edit side")?;
    run("Dee", "gc --quiet")?;
    commit("Eve", &fs::read_to_string(dir.join("src/é.c"))?.replace("    sleep(1);\n", ""))?;

    fs::write(dir.join("ignored"), ignored)?;
    let edits = [
        ("base", "", ""),
        ("ours", "host", "proxy"),
        ("theirs", "80", "443"),
        ("later", "sleep(1)", "sleep(2)"),
    ];
    edits
        .into_iter()
        .try_for_each(|(name, old, new)| Ok(fs::write(dir.join(name), TEXT.replace(old, new))?))
}

/// A Wine of this task's own, whose server ends with it.
struct Wine {
    prefix: PathBuf,
}

impl Wine {
    fn start() -> Result<Self> {
        let wine = Self { prefix: python::home("wine") };
        fs::create_dir_all(&wine.prefix)?;
        // What stays behind must not hold a pipe that this process reads to its end.
        let quietly =
            |command: &mut Command| command.stdout(Stdio::null()).stderr(Stdio::null()).status();
        quietly(wine.tool("wineserver").arg("--persistent")).context("cannot run Wine")?;
        ensure!(quietly(&mut wine.command("wineboot"))?.success(), "Wine did not start");
        let library = wine.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let mut compiler = Command::new("x86_64-w64-mingw32-gcc");
            compiler.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/wine/prng.c"));
            stdout(compiler.args(["-shared", "-ladvapi32", "-o"]).arg(library))?;
        }
        Ok(wine)
    }

    fn tool(&self, name: &str) -> Command {
        let mut tool = Command::new(name);
        tool.env("WINEPREFIX", &self.prefix).env("WINEDEBUG", "-all").env("LC_ALL", "C.UTF-8");
        // Or Wine would offer to download .NET and a browser.
        tool.env("WINEDLLOVERRIDES", "mscoree,mshtml=");
        tool
    }

    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut wine = self.tool("wine");
        wine.arg(program.as_ref());
        wine
    }

    /// Waits for a program to run, or to have ended.
    fn await_program(&self, name: &str, runs: bool) -> Result<()> {
        const LOOKS: usize = 60;
        for _ in 0..LOOKS {
            let listed = stdout(self.command("wmic").args(["process", "get", "caption"]))?;
            // The list may be in UTF-16.
            if String::from_utf8_lossy(&listed).replace('\0', "").contains(name) == runs {
                return Ok(());
            }
            sleep(Duration::from_millis(500));
        }
        anyhow::bail!("{name} {}", if runs { "did not start" } else { "still runs" })
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.tool("wineserver").arg("--kill").status().ok();
    }
}
