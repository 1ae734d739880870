//! `weave merge-file` beside `git merge-file` and as git's merge driver, and `weave merge`.

use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

const WEAVE: &str = env!("CARGO_BIN_EXE_weave");
/// The command that the docs tell users to configure.
const DRIVER: &str =
    "weave merge-file --path=%P --marker-size=%L -L ours -L base -L theirs %A %O %B";

struct Sandbox(TempDir);

#[derive(Debug, PartialEq)]
struct Ran {
    code: i32,
    out: String,
}

impl Sandbox {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The files `o`, `b` and `t`.
    fn with_files(base: &str, ours: &str, theirs: &str) -> Self {
        let sandbox = Self::new();
        [("b", base), ("o", ours), ("t", theirs)]
            .iter()
            .for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    /// A repository whose branches `main` and `topic` each changed `f.c`. It is on `main`.
    fn with_branches(base: &str, ours: &str, theirs: &str) -> Self {
        let sandbox = Self::new();
        sandbox.git("init -q -b main");
        sandbox.commit(base);
        sandbox.git("checkout -q -b topic");
        sandbox.commit(theirs);
        sandbox.git("checkout -q main");
        sandbox.commit(ours);
        sandbox
    }

    fn with_driver(self) -> Self {
        assert_eq!(self.run("git", &["config", "merge.weave.driver", DRIVER]).0.code, 0);
        self.write(".git/info/attributes", "* merge=weave\n");
        self
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn commit(&self, text: &str) {
        self.write("f.c", text);
        self.git("add f.c");
        self.git("commit -q -m change");
    }

    /// Runs a program away from the user's settings, and also returns its standard error.
    fn run(&self, program: &str, args: &[&str]) -> (Ran, String) {
        let mut path = vec![std::path::Path::new(WEAVE).parent().unwrap().to_owned()];
        path.extend(env::split_paths(&env::var_os("PATH").unwrap()));
        let mut command = Command::new(program);
        for (name, _) in
            env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"GIT_"))
        {
            command.env_remove(name);
        }
        for role in ["AUTHOR", "COMMITTER"] {
            command
                .env(format!("GIT_{role}_NAME"), "test")
                .env(format!("GIT_{role}_EMAIL"), "test@example.org");
        }
        command
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_CONFIG_GLOBAL", self.0.path().join("none"));
        command.env("PATH", env::join_paths(path).unwrap()).current_dir(&self.0);
        let output = command.args(args).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (Ran { code: output.status.code().unwrap(), out }, err)
    }

    fn line(&self, program: &str, line: &str) -> (Ran, String) {
        self.run(program, &line.split_whitespace().collect::<Vec<_>>())
    }

    #[track_caller]
    fn git(&self, line: &str) {
        let (ran, err) = self.line("git", line);
        assert_eq!(ran.code, 0, "git {line}: {}{err}", ran.out);
    }

    fn weave(&self, line: &str) -> Ran {
        self.line(WEAVE, line).0
    }

    #[track_caller]
    fn agrees_with_git(&self, flags: &str) {
        let line = format!("merge-file {flags}");
        assert_eq!(self.weave(&line), self.line("git", &line).0, "{line} on {:?}", self.read("o"));
    }

    #[track_caller]
    fn fails(&self, line: &str, code: i32, message: &str) {
        let (ran, err) = self.line(WEAVE, line);
        assert_eq!(ran, printed(code, ""), "{err}");
        assert!(err.contains(message), "{err}");
    }
}

fn printed(code: i32, out: &str) -> Ran {
    Ran { code, out: out.to_owned() }
}

#[test]
fn merge_file_prints_what_git_prints_with_every_flag() {
    let cases = [
        ["a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n"],
        ["a\nb", "a\nx", "a\ny"],
        ["a\r\nb", "a\r\nx", "a\r\ny"],
        ["b\r\n", "", "y\r\n"],
        ["", "x\n", "y\n"],
        ["0\nb\n9\n", "0\nk\nx\nm\n9\n", "0\nk\ny\nm\n9\n"],
        ["b\nk\nc\n", "x\nk\nz\n", "y\nk\nw\n"],
        ["b\n", "x\n1\n2\n3\n4\nz\n", "y\n1\n2\n3\n4\nw\n"],
        ["b\n", "x\n}\n}\n}\n}\nz\n", "y\n}\n}\n}\n}\nw\n"],
        ["b\nk\nm\nk\nc\n", "x\nk\nM\nk\nz\n", "y\nk\nm\nk\nw\n"],
    ];
    let flags = [
        "",
        "--diff3",
        "--zdiff3",
        "--ours",
        "--theirs",
        "--union",
        "--union --diff3",
        "--ours --theirs",
        "--ours --no-ours --zdiff3 --no-diff3",
        "--diff3 -L 1 -L -2",
        "--marker-size=3 -L 1 -L 2 -L 3 -q",
        "--marker 0 --diff-algorithm=histogram",
    ];
    for [base, ours, theirs] in cases {
        let sandbox = Sandbox::with_files(base, ours, theirs);
        flags.iter().for_each(|flags| sandbox.agrees_with_git(&format!("-p {flags} o b t")));
    }
}

#[test]
fn merge_file_exits_as_git_does() {
    let many = |word: &str| {
        (0..130).map(|n| format!("{word}\n{n}a\n{n}b\n{n}c\n{n}d\n")).collect::<String>()
    };
    let sandbox = Sandbox::with_files(&many("b"), &many("x"), &many("y"));
    sandbox.write("binary", "a\0b");
    assert_eq!(sandbox.weave("merge-file --stdout o b t").code, 127);
    for flags in [
        "-p o b t",
        "o b",
        "o b absent",
        "o binary t",
        "-L1 -L2 -L3 -L4 o b t",
        "--diff-algorithm=x o b t",
    ] {
        sandbox.agrees_with_git(flags);
    }
    sandbox.fails("merge-file o b binary", 255, "Cannot merge binary files: binary");
    sandbox.fails("merge-file o b absent", 255, "cannot read absent");
    sandbox.fails("merge-file --object-id o b t", 255, "does not support it");
    assert_eq!(sandbox.line(WEAVE, "merge-file -q o b binary").1, "");
    assert_eq!(sandbox.read("o"), many("x"));
}

#[test]
fn merge_file_replaces_our_file() {
    let sandbox = Sandbox::with_files("f(a, b);\n", "f(x, b);\n", "f(a, y);\n");
    assert_eq!(sandbox.weave("merge-file o b t"), printed(0, ""));
    assert_eq!(sandbox.read("o"), "f(x, y);\n");
}

#[test]
fn merge_file_follows_the_configured_conflict_style() {
    let sandbox = Sandbox::with_files("b\n", "x\n", "y\n");
    sandbox.git("init -q");
    sandbox.git("config merge.conflictStyle diff3");
    assert!(sandbox.weave("merge-file -p o b t").out.contains("||||||| b\n"));
    sandbox.agrees_with_git("-p o b t");
    sandbox.agrees_with_git("-p --no-diff3 o b t");
    sandbox.git("config merge.conflictStyle other");
    sandbox.fails("merge-file -p o b t", 255, "expected merge, diff3 or zdiff3");
}

#[test]
fn the_driver_resolves_in_merge_rebase_and_cherry_pick_what_git_alone_cannot() {
    assert!(include_str!("../../../docs/merging.md").contains(DRIVER));
    for command in ["merge --no-edit topic", "rebase topic", "cherry-pick topic"] {
        let branches = || Sandbox::with_branches("f(a, b);\n", "f(x, b);\n", "f(a, y);\n");
        assert_eq!(branches().line("git", command).0.code, 1);
        let sandbox = branches().with_driver();
        sandbox.git(command);
        assert_eq!(sandbox.line("git", "show HEAD:f.c").0.out, "f(x, y);\n");
    }
}

#[test]
fn the_driver_leaves_conflicts_and_binary_files_to_the_user() {
    let marked = "<<<<<<< ours\nx\n=======\ny\n>>>>>>> theirs\n";
    for ([base, ours, theirs], left) in
        [(["b\n", "x\n", "y\n"], marked), (["\0b", "\0x", "\0y"], "\0x")]
    {
        let sandbox = Sandbox::with_branches(base, ours, theirs).with_driver();
        assert_eq!(sandbox.line("git", "merge topic").0.code, 1);
        assert_eq!(sandbox.line("git", "status --porcelain").0.out, "UU f.c\n");
        assert_eq!(sandbox.read("f.c"), left);
    }
}

#[test]
fn merge_takes_any_number_of_revisions() {
    let sandbox = Sandbox::with_branches("f(a, b, c);\n", "f(x, b, c);\n", "f(a, y, c);\n");
    sandbox.git("checkout -q -b third main~");
    sandbox.commit("f(a, b, z);\n");
    assert_eq!(sandbox.weave("merge main topic third -- f.c"), printed(0, "f(x, y, z);\n"));
    assert_eq!(sandbox.weave("merge main~ main f.c"), printed(0, "f(x, b, c);\n"));
    assert_eq!(sandbox.read("f.c"), "f(a, b, z);\n");
}

#[test]
fn merge_labels_conflicts_and_counts_them() {
    let sandbox = Sandbox::with_branches("b\n", "x\n", "y\n");
    let marked = |[ours, base, theirs]: [&str; 3]| {
        printed(1, &format!("<<<<<<< {ours}\nx\n||||||| {base}\nb\n=======\ny\n>>>>>>> {theirs}\n"))
    };
    let merge = |flags| sandbox.weave(&format!("merge --diff3 {flags} main topic -- f.c"));
    assert_eq!(merge(""), marked(["main", "base", "topic"]));
    assert_eq!(merge("-L 1 -L 2"), marked(["1", "base", "2"]));
    assert_eq!(merge("-L 1 -L 2 -L 3"), marked(["1", "2", "3"]));
    assert_eq!(merge("--theirs"), printed(0, "y\n"));
}

#[test]
fn merge_does_not_bring_back_what_an_earlier_merge_turned_down() {
    let sandbox = Sandbox::with_branches("a\n-\nm\n-\nz\n", "x\n-\nm\n-\nz\n", "y\n-\nM\n-\nz\n");
    sandbox.git("merge -q --no-edit -s ours topic");
    assert_eq!(sandbox.weave("merge main topic -- f.c"), printed(0, "x\n-\nm\n-\nz\n"));
    sandbox.git("checkout -q topic");
    sandbox.commit("y\n-\nM\n-\nZ\n");
    assert_eq!(sandbox.weave("merge topic main -- f.c"), printed(0, "x\n-\nm\n-\nZ\n"));
}

#[test]
fn merge_conflicts_where_a_criss_cross_kept_different_sides() {
    let sandbox = Sandbox::with_branches("b\n", "x\n", "y\n");
    sandbox.git("merge -q --no-edit -s ours topic");
    sandbox.git("checkout -q topic");
    sandbox.git("merge -q --no-edit -s ours main~");
    let marked = "<<<<<<< main\nx\n=======\ny\n>>>>>>> topic\n";
    assert_eq!(sandbox.weave("merge main topic -- f.c"), printed(1, marked));
}

#[test]
fn merge_fails_with_codes_that_count_no_conflicts() {
    let sandbox = Sandbox::with_branches("b\n", "x\n", "\0y\n");
    sandbox.fails("merge main -- f.c", 129, "at least two revisions");
    sandbox.fails("merge main absent -- f.c", 255, "absent");
    sandbox.fails("merge main topic -- absent.c", 255, "absent.c");
    sandbox.fails("merge main topic -- f.c", 255, "Cannot merge binary files: f.c");
}
