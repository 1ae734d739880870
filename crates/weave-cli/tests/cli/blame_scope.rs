//! Blames of ranges, of other graphs and of converted text, against `git blame`.

use bstr::ByteSlice;

use crate::fixture::Fixture;

/// Two branches that fork at different points and are merged, a rename, and unrelated commits.
/// Each commit is tagged with its author's name.
fn forked_history() -> Fixture {
    let repo = Fixture::new();
    let commit = |path: &str, author: &str, edit: fn(&mut Vec<String>)| {
        let text = std::fs::read_to_string(repo.path(path)).unwrap_or_default();
        let mut lines = text.lines().map(|line| format!("{line}\n")).collect();
        edit(&mut lines);
        repo.commit(path, lines.concat(), author);
        repo.git(&format!("tag {author}"));
    };
    let merge = |branch: &str, author: &str| {
        repo.git(&format!("merge -q --no-ff --no-commit {branch}"));
        commit("other", author, |_| {});
    };
    let greek = |lines: &mut Vec<String>| {
        let words = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi";
        lines.extend(words.split(' ').map(|word| format!("{word}\n")));
    };
    commit("old", "A", greek);
    commit("old", "B", |lines| lines.insert(0, "one\n".into()));
    repo.git("branch early");
    commit("other", "C", |lines| lines.push("x\n".into()));
    commit("old", "D", |lines| drop(lines.remove(3)));
    repo.git("checkout -q early");
    commit("old", "E", |lines| lines.insert(8, "two\n".into()));
    commit("old", "F", |lines| lines[12] = "three\n".into());
    repo.git("checkout -q main");
    commit("other", "G", |lines| lines.push("y\n".into()));
    merge("early", "H");
    repo.git("mv old f");
    commit("f", "I", |_| {});
    repo.git("checkout -q -b late");
    commit("f", "J", |lines| lines.push("four\n".into()));
    repo.git("checkout -q main");
    commit("f", "K", |lines| lines[1] = "five\n".into());
    merge("late", "L");
    commit("other", "M", |lines| lines.push("z\n".into()));
    repo
}

#[test]
fn every_range_has_gits_boundaries() {
    let repo = forked_history();
    for (start, number) in ('A'..='M').zip(1..) {
        let since = 1_600_000_000 + 100_000 * number;
        for limit in [format!("{start}..main"), format!("--since={since} main")] {
            repo.assert_same_as_git(&format!("blame --line-porcelain {limit} -- f"));
        }
        repo.assert_same_as_git(&format!("blame -n --first-parent ^{start} f"));
    }
    for range in ["^D ^E L", "L^!", "L^-", "D...L", "M..K", "-b --root G..", "-w -M E..", "-c I.."]
    {
        repo.assert_same_as_git(&format!("blame {range} -- f"));
    }
    repo.git("mv f staged");
    repo.write("staged", format!("new\n{}", repo.read("staged")));
    repo.assert_same_as_git("blame -sn ^G staged");
}

#[test]
fn a_blame_in_reverse_names_the_last_commit_that_had_each_line() {
    let repo = forked_history();
    for range in ["A", "B..H", "C..L", "D..G", "E", "^B", "--first-parent A..M"] {
        repo.assert_same_as_git(&format!("blame --reverse --line-porcelain {range} -- old"));
    }
    repo.assert_same_as_git("blame --reverse -n --root I f");
    let refusal = repo.refusal("blame --reverse --first-parent E old", 128);
    assert!(refusal.contains("first parents alone"), "{refusal}");
}

#[test]
fn another_graph_never_meets_the_stored_history() {
    let repo = forked_history();
    let ids = repo.git("rev-parse H G").to_string();
    repo.write("grafts", ids.replacen('\n', " ", 1));
    for _ in 0..2 {
        for flags in ["--first-parent", "", "--first-parent -C", "-C", "-S grafts", "L^2"] {
            repo.assert_same_as_git(&format!("blame -p {flags} -- f"));
        }
    }
    repo.assert_same_as_git("blame --first-parent L^2 -- f");
    assert!(repo.refusal("blame -S other f", 128).contains("line 1 must hold full commit ids"));
}

#[test]
fn colours_are_gits() {
    let repo = forked_history();
    for line in [
        "blame --color-lines f",
        "blame --color-by-age --color-lines -s D.. f",
        "-c blame.coloring=repeatedLines -c color.blame.repeatedLines=ul·bold·#f1b·12 blame f",
        "-c blame.coloring=highlightRecent -c color.blame.highlightRecent=200,1600500000,reset blame f",
        "-c blame.coloring=highlightRecent annotate f",
    ] {
        repo.assert_same_as_git(line);
    }
    assert!(
        repo.refusal("-c color.blame.repeatedLines=x blame --color-lines f", 128).contains("'x'")
    );
}

#[test]
fn ignored_lines_are_marked_as_in_git() {
    let repo = Fixture::new();
    repo.commit("f", "first = 1\nsecond = 2\n", "A");
    repo.commit("f", "first=1\nsecond = 2\n#\n", "B");
    repo.git("config blame.markIgnoredLines true");
    repo.git("config blame.markUnblamableLines true");
    for flags in ["", "--root", "-c", "-p"] {
        repo.assert_same_as_git(&format!("blame {flags} --ignore-rev HEAD f"));
    }
}

#[test]
fn converted_text_is_blamed_and_never_stored() {
    let repo = Fixture::new();
    repo.write(".gitattributes", "*.rot diff=rot\n");
    repo.git("config diff.rot.textconv tr·'a-z,'·'n-za-m\\n'·<");
    repo.commit("f.rot", "bar,gjb,", "A");
    repo.commit("f.rot", "bar,gjb,guerr,", "B");
    for flags in ["-p", "-p --no-textconv", "--textconv", "HEAD~..", "--reverse HEAD~"] {
        repo.assert_same_as_git(&format!("blame {flags} -- f.rot"));
    }
    assert_eq!(repo.weave("show HEAD:f.rot"), "bar,gjb,guerr,");
    repo.write("f.rot", "bar,sbhe,");
    repo.assert_same_as_git("blame -s f.rot");
    let line = "blame -s --contents - f.rot";
    let piped =
        [crate::fixture::WEAVE, "git"].map(|program| repo.run(program, line, b"two\n").success());
    assert_eq!(piped[0], piped[1]);
    assert!(repo.refusal("-c diff.rot.textconv=false blame f.rot", 128).contains("cannot convert"));
}

#[test]
fn names_come_in_the_encoding_that_is_asked_for() {
    let repo = Fixture::new();
    repo.commit("f", "one\n", "Zoë");
    repo.write("f", "one\ntwo\n");
    repo.write(".git/message", b"caf\xe9\n");
    repo.git("-c i18n.commitEncoding=latin1 commit -qa -F .git/message");
    for flags in ["", "--encoding=none", "--encoding ISO-8859-1", "--encoding=unknown"] {
        repo.assert_same_as_git(&format!("blame -p {flags} f"));
        repo.assert_same_as_git(&format!("-c i18n.logOutputEncoding=latin1 blame {flags} f"));
    }
}

#[test]
fn a_diff_driver_says_where_functions_start() {
    let repo = Fixture::new();
    repo.write(".gitattributes", "*.py diff=python\n*.ini diff=own\n");
    repo.commit("f.py", "class A:\n    def one(self):\n        pass\n    def two(self):\n", "A");
    repo.commit("f.ini", "[one]\na=1\n[skip]\nb=2\n[two]\nc=3\n", "A");
    repo.assert_same_as_git("blame -L :one f.py");
    repo.run("git", "config -f .git/config include.path more", b"").exits(0);
    repo.write(".git/more", "[diff \"own\"]\nxfuncname = \"!skip\\n^\\\\[(one|[a-z]+)]\"\n");
    repo.assert_same_as_git("blame -L :one f.ini");
    assert_eq!(repo.weave("blame -L :one f.ini").lines().count(), 4);
}

#[test]
fn progress_is_shown_when_it_is_asked_for_and_due() {
    let repo = Fixture::new();
    repo.commit("f", "one\ntwo\n", "A");
    let said = |line| {
        let mut command = repo.command(crate::fixture::WEAVE, line);
        crate::fixture::Outcome::of(command.env("GIT_PROGRESS_DELAY", "0")).exits(0).stderr
    };
    assert!(said("blame --progress f").ends_with("Blaming lines: 100% (2/2), done.\n"));
    assert!(said("blame --progress -L 2 f").ends_with("(1/1), done.\n"));
    assert_eq!(said("blame f") + &said("blame --progress --no-progress f"), "");
}
