//! `weave bzr …`, run as a user runs it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

struct Sandbox(TempDir);

struct Outcome {
    code: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Sandbox {
    /// Starts with `w.weave`, in which `a` and `b` conflict and `c` conflicts with neither.
    fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.add("base", "one\ntwo\nthree\n");
        sandbox.add("a --parent base", "ONE\ntwo\nthree\n");
        sandbox.add("b --parent base", "1\ntwo\nthree\n");
        sandbox.add("c --parent base", "one\ntwo\nthree\r\nfour");
        sandbox
    }

    fn add(&self, version: &str, text: &str) {
        self.write("text", text);
        let (name, parents) = version.split_once(' ').unwrap_or((version, ""));
        self.run(&format!("bzr add w.weave {name} text {parents}")).success();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_weave"));
        command.current_dir(self.0.path()).args(args.split_whitespace()).stdin(Stdio::null());
        command
    }

    fn run(&self, args: &str) -> Outcome {
        Outcome::of(&mut self.command(args))
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { code: output.status.code().unwrap(), stdout: output.stdout, stderr }
    }

    #[track_caller]
    fn success(&self) -> &str {
        assert_eq!((self.code, &self.stderr[..]), (0, ""));
        self.text()
    }

    #[track_caller]
    fn failure(&self, code: i32, cause: &str) -> &Self {
        assert_eq!(self.code, code, "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{}", self.stderr);
        self
    }

    fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    fn json(&self) -> Vec<Value> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn golden(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/bzr").join(name)).unwrap()
}

#[test]
fn added_versions_can_be_listed_printed_and_annotated() {
    let sandbox = Sandbox::new();
    sandbox.add("both --parent a --parent c", "ONE\ntwo\nthree\r\nfour");
    assert_eq!(sandbox.run("bzr cat w.weave both").success(), "ONE\ntwo\nthree\r\nfour");
    assert_eq!(
        sandbox.run("bzr annotate w.weave both").success(),
        "a    | ONE\nbase | two\nc    | three\r\nc    | four\n"
    );
    assert_eq!(
        sandbox.run("bzr annotate --json w.weave both").json()[2..],
        [
            json!({"line": 3, "version": "c", "text": "three\r\n"}),
            json!({"line": 4, "version": "c", "text": "four"})
        ]
    );
    let sha1 = "7c6cddca254acf4cca4dc124b9702f74d466c674";
    assert!(sandbox.run("bzr log w.weave").success().ends_with(&format!("\n{sha1}\tboth\ta\tc\n")));
    assert_eq!(
        sandbox.run("bzr log --json w.weave").json()[4],
        json!({"index": 4, "name": "both", "sha1": sha1, "parents": ["a", "c"]})
    );
    assert_eq!(
        sandbox.run("inspect w.weave").success(),
        "format: Bazaar weave v5\nversions: 5\nroots: 1\nmerges: 1\ndamaged versions: 0\n"
    );
}

#[test]
fn a_merge_exits_with_1_only_when_it_conflicts() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("bzr merge w.weave a c").success(), "ONE\ntwo\nthree\r\nfour");
    assert_eq!(
        sandbox.run("bzr merge w.weave a b").failure(1, "1 conflict").text(),
        "<<<<<<< \nONE\n=======\n1\n>>>>>>> \ntwo\nthree\n"
    );
}

#[test]
fn bytes_that_are_not_utf8_are_raw_in_a_pipe_and_base64_in_json() {
    let sandbox = Sandbox::new();
    sandbox.write("bytes.weave", golden("bytes.weave"));
    let log = sandbox.run("bzr log bytes.weave").stdout;
    assert!(log.ends_with(b"\t\x1b[31m\xe2\x98\x83\t\n"));
    let log = sandbox.run("bzr log --json bytes.weave").json();
    assert_eq!(log[1]["name"], json!({"base64": "Y2Fm6SAN"}));
    assert_eq!(log[2]["name"], "\x1b[31m☃");
}

#[test]
fn a_dash_is_standard_input() {
    let sandbox = Sandbox::new();
    let piped = |args, input| {
        Outcome::of(sandbox.command(args).stdin(fs::File::open(sandbox.path(input)).unwrap()))
    };
    piped("bzr add w.weave piped -", "text").success();
    assert_eq!(piped("bzr cat - piped", "w.weave").success(), sandbox.read("text"));
    assert_eq!(piped("bzr check -", "w.weave").success(), "standard input: ok, 5 versions\n");
    piped("bzr add - name text", "w.weave").failure(128, "cannot be standard input");
}

#[test]
fn a_damaged_version_is_named_and_the_others_stay_readable() {
    let sandbox = Sandbox::new();
    sandbox.write("w.weave", sandbox.read("w.weave").replace(". ONE", ". OWN"));
    let cause = "w.weave: line 7: version \"a\" is damaged";
    let check = sandbox.run("bzr check w.weave");
    assert_eq!(check.failure(1, cause).text(), "w.weave: 1 of 4 versions damaged\n");
    for args in ["bzr cat w.weave a", "bzr annotate w.weave a", "bzr merge w.weave c a"] {
        assert_eq!(sandbox.run(args).failure(128, cause).text(), "");
    }
    assert_eq!(sandbox.run("bzr cat w.weave b").success(), "1\ntwo\nthree\n");
    let error = &sandbox.run("bzr check --json w.weave").json()[0]["errors"][0];
    assert_eq!((&error["line"], &error["version"]), (&json!(7), &json!("a")));
}

#[test]
fn checking_a_directory_reports_on_every_weave_under_it() {
    let sandbox = Sandbox::new();
    sandbox.write(".bzr/README", "not a weave");
    sandbox.write(".bzr/inventory.weave", golden("criss-cross.weave"));
    sandbox.write(".bzr/weaves/3f/b.weave", golden("empty.weave"));
    assert_eq!(sandbox.run("bzr check .bzr").success().lines().count(), 2);

    sandbox.write(".bzr/weaves/00/a.weave", sandbox.read("w.weave").replace('\n', "\r\n"));
    sandbox.run("bzr check .bzr").failure(1, "converted to CRLF").failure(1, "1 of 3 weaves");
    let reports = sandbox.run("bzr check --json .bzr").json();
    let verdicts = Value::from_iter(reports.iter().map(|r| json!([r["ok"], r["versions"]])));
    assert_eq!(verdicts, json!([[true, 7], [false, null], [true, 0]]));
}

#[test]
fn finding_nothing_to_check_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("later/inventory.kndx", "# bzr knit index 8\n");
    sandbox.run("bzr check later").failure(128, "no .weave file under later; it holds knits");
    sandbox.run("inspect later/inventory.kndx").failure(128, "this is a knit index");
    sandbox.run("bzr check absent").failure(128, "cannot read absent");
}

#[test]
fn a_refused_add_changes_no_file() {
    let sandbox = Sandbox::new();
    let before = (sandbox.read("w.weave"), sandbox.read("text"));
    sandbox.run("bzr add w.weave d text --parent z").failure(128, "no version named \"z\"");
    sandbox.run("bzr add w.weave a text").failure(128, "version \"a\" exists");
    sandbox.run("bzr add w.weave d absent").failure(128, "cannot read absent");
    sandbox.run("bzr add text d w.weave").failure(128, "not a Bazaar weave");
    sandbox.run("bzr add new.weave null: text").failure(128, "reserves");
    assert_eq!((sandbox.read("w.weave"), sandbox.read("text")), before);
    assert_eq!(fs::read_dir(sandbox.0.path()).unwrap().count(), 2);
}

#[test]
fn simultaneous_adds_all_arrive() {
    let sandbox = Sandbox::new();
    let add = |n| sandbox.command(&format!("bzr add w.weave v{n} text")).spawn().unwrap();
    for mut child in Vec::from_iter((0..8).map(add)) {
        assert!(child.wait().unwrap().success());
    }
    assert_eq!(sandbox.run("bzr check w.weave").success(), "w.weave: ok, 12 versions\n");
}
