//! `weave resolve --stage`, stopped by a signal at each of its steps.
//!
//! A filter sends the signal while files are read and converted. No program runs while they are
//! written, so there the kernel sends it, when a file grows beyond a limit.

use std::fs;

use bstr::{BString, ByteSlice};

use crate::fixture::Fixture;
use crate::resolve::{EASY, stopped};

/// The texts of a merge, with what must be left of it wherever it is stopped.
struct Merging {
    dir: Fixture,
    marked: BString,
    merged: String,
    index: BString,
}

impl Merging {
    /// The file has `lines` more lines, and the index `files` more entries.
    fn new(lines: usize, files: usize) -> Self {
        let rest = String::from_iter((0..lines).map(|n| format!("line_{n}();\n")));
        let texts = EASY.map(|text| format!("{text}{rest}"));
        let prepare = |dir: &Fixture| {
            (0..files).for_each(|n| dir.write(&format!("other/{n}"), ""));
            dir.commit("other/last", "", "Writer");
        };
        let dir = stopped(texts.each_ref().map(String::as_str), prepare, "merge topic");
        let (marked, index) = (dir.read("f.c"), dir.read(".git/index"));
        Self { dir, marked, merged: format!("f(x, y);\n{rest}"), index }
    }

    /// Runs the command from the start, after `prelude`. Returns whether it got as far as writing
    /// the file, unless it came to its end.
    #[track_caller]
    fn stops(&self, prelude: &str) -> Option<bool> {
        let dir = &self.dir;
        dir.write("f.c", &self.marked);
        dir.write(".git/index", &self.index);
        let script =
            format!("ulimit -c 0; echo $$ > .git/pid; {prelude}; exec weave resolve -q --stage");
        let outcome = dir.run("sh", "-e", script.as_bytes());
        assert!(matches!(outcome.code, None | Some(0)), "{outcome:?}");

        assert!(!dir.path(".git/index.lock").exists(), "{prelude}");
        assert_eq!(dir.entries(), [".git", "f.c", "other"].len(), "{prelude}");
        let is_written = dir.read("f.c").eq_ignore_ascii_case(self.merged.as_bytes());
        assert!(is_written || dir.read("f.c") == self.marked, "{prelude}");
        let is_staged = dir.read(".git/index") != self.index;
        assert!(!is_staged || is_written && dir.git("show :f.c") == self.merged, "{prelude}");
        assert!(is_staged || outcome.code.is_none(), "{prelude}");

        // The next run finishes the work.
        fs::remove_file(dir.path(".git/pid")).unwrap();
        dir.attempt("resolve -q --stage").exits(0);
        assert_eq!(dir.git("show :f.c"), self.merged);
        outcome.code.is_none().then_some(is_written)
    }
}

#[test]
fn a_signal_during_any_conversion_leaves_no_lock_and_loses_nothing() {
    let merging = Merging::new(0, 0);
    let dir = &merging.dir;
    // The filter changes the bytes both ways, so that no conversion can be skipped.
    dir.write(".git/info/attributes", "f.c filter=stop\n");
    let filter = "if [ -e .git/pid ]; then echo >> .git/calls
                  [ $(wc -l < .git/calls) -ne $STEP ] || kill -s $SIGNAL $(cat .git/pid); fi; tr $1 $2";
    dir.write(".git/filter", filter);
    dir.git("config filter.stop.smudge sh·.git/filter·f·F");
    dir.git("config filter.stop.clean sh·.git/filter·F·f");
    let smudged = |text: &[u8]| BString::from(text.replace("f", "F"));
    let merging = Merging { marked: smudged(&merging.marked), ..merging };
    // Not HUP or INT, which whatever runs the tests may have had ignored.
    for signal in ["TERM", "USR1"] {
        let stop =
            |step| merging.stops(&format!(": > .git/calls; export STEP={step} SIGNAL={signal}"));
        let stages = Vec::from_iter((1..).map_while(stop));
        assert!(stages.contains(&false) && stages.contains(&true), "{stages:?}");
    }
}

#[test]
fn a_signal_while_the_file_or_the_index_is_written_leaves_no_lock_and_loses_nothing() {
    // The limit counts blocks of 512 or 1,024 bytes.
    assert_eq!(Merging::new(500, 0).stops("ulimit -f 2"), Some(false));
    assert_eq!(Merging::new(0, 100).stops("ulimit -f 2"), Some(true));
}
