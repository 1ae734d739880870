//! Folding moves never hides a change.

mod common;

use std::ops::Range;

use common::Rng;
use weave_engine::review::{EntryMode, Fate, FileChange, FileSide, Review, Rules, Stretch};

fn folded(files: &[(&str, &str, &str)], ignore_space: bool) -> Review {
    let mut rules = Rules::default();
    rules.ignore_space = ignore_space;
    let change = |&(path, old, new): &(&str, &str, &str)| {
        let [old, new] = [old, new].map(|text| {
            (!text.is_empty())
                .then(|| FileSide::new(path.as_bytes(), EntryMode::Regular, text.into()))
        });
        FileChange::new(old, new, rules)
    };
    Review::new(files.iter().map(change).collect())
        .folded(rules, &|len, work| (0..len).for_each(work))
}

/// The lines that are shown as gone and as new, each after its sign and without its indentation.
fn shown(review: &Review) -> Vec<String> {
    let mut all = Vec::new();
    for file in review.files() {
        for outer in file.stretches() {
            let (sides, stretches) = match review.move_told_at(outer) {
                Some(block) => (review.sides_of(block), &block.stretches[..]),
                None => (file.sides(), std::slice::from_ref(outer)),
            };
            for Stretch { old, new, .. } in stretches.iter().filter(|it| it.fate == Fate::Changed) {
                for (sign, text) in
                    [('-', sides[0].lines(old.clone())), ('+', sides[1].lines(new.clone()))]
                {
                    all.extend(
                        String::from_utf8_lossy(text)
                            .lines()
                            .map(|it| format!("{sign}{}", it.trim())),
                    );
                }
            }
        }
    }
    all
}

impl Rng {
    fn range(&mut self, len: usize) -> Range<usize> {
        let start = self.below(len + 1);
        start..len.min(start + 1 + self.below(14))
    }

    /// Few enough kinds that many lines are equal by chance.
    fn line(&mut self) -> String {
        let text = match self.below(12) {
            0 | 1 => return String::new(),
            2 | 3 => "}".into(),
            4 => format!("if ready_{}:", self.below(4)),
            5 => format!("say(\"two  words {}\") # a note", self.below(4)),
            6 if self.below(9) == 0 => "\"\"\"".into(),
            _ => format!("call_{}(first_argument, {})", self.below(40), self.below(9)),
        };
        "    ".repeat(self.below(3)) + &text
    }

    fn edit(&mut self, files: &mut [Vec<String>]) {
        let (from, to) = (self.below(files.len()), self.below(files.len()));
        let range = self.range(files[from].len());
        let mut block = match self.below(4) {
            0 => files[from][range.clone()].to_vec(),
            _ => files[from].drain(range.clone()).collect(),
        };
        let at = self.below(block.len().max(1));
        match self.below(8) {
            _ if block.is_empty() => block.push(self.line()),
            0 => block.iter_mut().for_each(|line| line.insert_str(0, "    ")),
            1 => block[at] = block[at].replace("first", "other"),
            2 => block[at] = block[at].replace(", ", ",\n  "),
            3 => block[at] = block[at].replace("  ", " "),
            4 => drop(block.remove(at)),
            5 => block.insert(at, self.line()),
            _ => {}
        }
        let (to, at) = match self.below(3) {
            0 => (from, range.start),
            _ => (to, self.below(files[to].len() + 1)),
        };
        files[to].splice(at..at, block);
    }
}

fn solid(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

/// Makes new lines of `old` ones, and takes from the new side only those that are shown.
fn rebuild(
    review: &Review,
    [old, new]: [&FileSide; 2],
    stretches: &[Stretch],
    mut next: usize,
) -> (Vec<u8>, usize) {
    let mut text = Vec::new();
    for stretch in stretches {
        assert_eq!(std::mem::replace(&mut next, stretch.old.end), stretch.old.start);
        match stretch.fate {
            Fate::Same | Fate::Relaid => text.extend(old.lines(stretch.old.clone())),
            Fate::Changed => text.extend(new.lines(stretch.new.clone())),
            Fate::Left(index) => {
                let block = &review.moves()[index];
                assert!(!block.is_copy && block.old == stretch.old);
                assert_eq!(review.sides_of(block)[0].path, old.path);
            }
            Fate::Arrived(index) => {
                let block = &review.moves()[index];
                let (lines, end) =
                    rebuild(review, review.sides_of(block), &block.stretches, block.old.start);
                assert_eq!((end, &block.new), (block.old.end, &stretch.new));
                text.extend(lines);
            }
            _ => unreachable!(),
        }
    }
    (text, next)
}

#[test]
fn the_old_tree_the_moves_and_the_shown_edits_give_the_new_tree() {
    let (mut moved, mut copied, mut relaid) = (0, 0, 0);
    for seed in 0..600 {
        let mut random = Rng(seed << 32);
        let mut files = Vec::from_iter(
            (0..3).map(|_| Vec::from_iter((0..random.below(60)).map(|_| random.line()))),
        );
        let texts = |files: &[Vec<String>], random: &mut Rng| {
            Vec::from_iter(
                files.iter().map(|lines| lines.join("\n") + ["", "\n", "\n"][random.below(3)]),
            )
        };
        let old = texts(&files, &mut random);
        (0..=random.below(8)).for_each(|_| random.edit(&mut files));
        let new = texts(&files, &mut random);
        let files =
            Vec::from_iter((0..3).map(|at| (["a.c", "b.py", "c.txt"][at], &*old[at], &*new[at])));
        for ignore_space in [false, true] {
            let review = folded(&files, ignore_space);
            for (file, (.., new)) in review.files().iter().zip(&files) {
                let (text, end) = rebuild(&review, file.sides(), file.stretches(), 0);
                assert_eq!(end, file.sides()[0].line_count(), "seed {seed}");
                match ignore_space {
                    true => assert_eq!(solid(&text), solid(new.as_bytes()), "seed {seed}"),
                    false => assert_eq!(text, new.as_bytes(), "seed {seed}"),
                }
            }
            // No removed line is passed over: each block leaves once, unless it is a copy.
            let stretches = review.files().iter().flat_map(FileChange::stretches);
            let left = stretches.filter(|stretch| matches!(stretch.fate, Fate::Left(_))).count();
            assert_eq!(left, review.moves().iter().filter(|block| !block.is_copy).count());
            let totals = review.totals();
            (moved, copied, relaid) =
                (moved + totals.moved, copied + totals.copied, relaid + totals.relaid);
        }
    }
    assert!(moved > 5000 && copied > 1000 && relaid > 200, "{moved} {copied} {relaid}");
}

#[test]
fn white_space_that_means_nothing_is_relaid() {
    for file in [
        ("f.c", "if (a) {\nf(a,b);\n}\n", "if (a)\n{\n    f(a,\n      b);\n\n}\n"),
        ("f.c", "// one two\n// three\n", "// one\n// two three\n"),
        ("f.c", "int a;\nint b;\n", "int a;\r\nint b;"),
        (
            "f.py",
            "def f():\n  if a:\n    b()\n  c()\n",
            "def f():\n    if a:\n        b()\n    c()\n",
        ),
        ("f.py", "def f():\n    g(a, b)\n", "def f():\n    g(\n        a,\n        b\n    )\n"),
        ("f.js", "let a = b +\n  c\n", "let a = b + c\n"),
        ("f.yml", "a:\n  b: 1\n  c:\n    d: 2\n", "a:\n    b: 1\n    c:\n        d: 2\n"),
        ("f.md", "One two\nthree.\n\nFour.\n", "One\ntwo three.\n\nFour.\n"),
    ] {
        assert_eq!(shown(&folded(&[file], true)), [""; 0], "{file:?}");
        assert_ne!(shown(&folded(&[file], false)), [""; 0], "{file:?}");
    }
}

#[test]
fn white_space_that_has_a_meaning_is_shown() {
    for (file, line) in [
        (("f.py", "for a in b:\n    c()\n    d()\n", "for a in b:\n    c()\nd()\n"), "+d()"),
        (("f.py", "if a:\n    b()\nc()\nd()\n", "if a:\n    b()\n    c()\n    d()\n"), "+d()"),
        (("f.py", "a()\nb()\n", "if c:\n    a()\n    b()\n"), "+b()"),
        (("f.py", "if a:\n  if b:\n    c\n    d\n", "if a:\n    if b:\n        c\n    d\n"), "+d"),
        (("f.py", "a = b\n(c)\n", "a = b(c)\n"), "+a = b(c)"),
        (("f.py", "s = '''\n a\n'''\n", "s = '''\n  a\n'''\n"), "+a"),
        (("f.py", "s = '''\na\n'''\n", "s = '''\na\n\n'''\n"), "+"),
        (("f.yml", "a:\n  b: 1\nc: 2\n", "a:\n  b: 1\n  c: 2\n"), "+c: 2"),
        (("Makefile", "a:\n\tb\n", "a:\n        b\n"), "+b"),
        (("f.sh", "rm -r /tmp/a\n", "rm -r / tmp/a\n"), "+rm -r / tmp/a"),
        (("f.sh", "echo a\necho b\n", "echo a echo b\n"), "+echo a echo b"),
        (("f.js", "return a\n", "return\na\n"), "+return"),
        (("f.c", "f(\"a b\");\n", "f(\"a  b\");\n"), "+f(\"a  b\");"),
        (("f.c", "int a;\n", "inta;\n"), "+inta;"),
        (("f.c", "a - -b;\n", "a --b;\n"), "+a --b;"),
        (("f.c", "#define F(x) x\n", "#define F (x) x\n"), "+#define F (x) x"),
        (("f.c", "#define A\nb\n", "#define A b\n"), "+#define A b"),
        (("f.c", "// note\nrun();\n", "// note run();\n"), "+// note run();"),
        (("f.c", "run();\n", "// run();\n"), "+// run();"),
        (("f.md", "One.\n\nTwo.\n", "One.\nTwo.\n"), "-"),
        (("f.md", "```\ncd a\nrm b\n```\n", "```\ncd a rm b\n```\n"), "+cd a rm b"),
        (
            ("f.vue", "<script>\n// a\nb();\n</script>\n", "<script>\n// a b();\n</script>\n"),
            "+// a b();",
        ),
        (("f.yml", "- with:\n    a: 1\n    if: no\n", "- with:\n    a: 1\n  if: no\n"), "+if: no"),
        (("f.yml", "run: |\n  x  y\n", "run: |\n  x y\n"), "+x y"),
        (("f.sh", "run \\\n  a\n", "run \\\n\n  a\n"), "+"),
        (("f.js", "a.split(/, /);\n", "a.split(/,/);\n"), "+a.split(/,/);"),
        (("f.tsv", "a\t\tb\tc\n", "a\tb\t\tc\n"), "+a\tb\t\tc"),
    ] {
        let shown = shown(&folded(&[file], true));
        assert!(shown.iter().any(|it| it == line), "{file:?}: {shown:?}");
    }
}

#[test]
fn white_space_that_breaks_a_continuation_or_a_here_document_is_shown() {
    for file in [("f.sh", "rm \\\n  a\n", "rm \\ \n  a\n"), ("Makefile", "D = /a\n", "D = /a \n")] {
        assert_eq!(shown(&folded(&[file], true)).len(), 2, "{file:?}");
    }
    let old = "prepare_the_directory now\ncat <<END\nsome words of greeting\nEND\nfinish_everything now\n";
    let new = String::from_iter(old.lines().map(|line| format!("  {line}\n")));
    assert!(
        shown(&folded(&[("a.sh", old, ""), ("b.sh", "", &new)], true)).contains(&"+END".into())
    );
}

#[test]
fn a_moved_block_may_be_shifted_only_as_a_whole() {
    let old = "def close(self):\n    '''Ends\n    it.'''\n    if self.is_open:\n        flush(self)\n    release(self)\n";
    let new = String::from_iter(old.lines().map(|line| format!("    {line}\n")));
    let after = |new: &str| shown(&folded(&[("a.py", old, ""), ("b.py", "", new)], true));
    assert_eq!(after(&new), [""; 0]);
    for indent in ["    ", "            "] {
        let new = new.replace("        release", &format!("{indent}release"));
        assert_eq!(after(&new), ["-release(self)", "+release(self)"]);
    }
}

fn function(name: &str) -> String {
    format!(
        "void {name}(void)\n{{\n    prepare_{name}();\n    perform_{name}();\n    finish();\n}}\n\n"
    )
}

#[test]
fn a_function_folds_whole_whichever_of_the_equal_lines_a_diff_took() {
    let [a, b, c, d] = ["alpha", "beta", "gamma", "delta"].map(function);
    for new in [[&b, &c, &d], [&c, &b, &d], [&c, &d, &b]] {
        let files = [
            ("a.c", &*format!("{a}{b}{a}"), &*format!("{a}{a}")),
            ("b.c", &format!("{c}{d}"), &new.map(String::as_str).concat()),
        ];
        assert_eq!(shown(&folded(&files, false)), [""; 0]);
    }
    let swapped = folded(&[("a.c", &format!("{a}{b}{c}{d}"), &format!("{a}{d}{c}{b}"))], false);
    assert_eq!((shown(&swapped).len(), swapped.totals().moved), (0, 14));
}

#[test]
fn an_edit_at_the_edge_of_a_block_goes_with_it() {
    let old = function("alpha") + &function("beta");
    let review = folded(&[("a.c", &old, ""), ("b.c", "", &format!("static {old}"))], false);
    assert_eq!(review.moves()[0].old, 0..14);
    assert_eq!(shown(&review), ["-void alpha(void)", "+static void alpha(void)"]);
}

#[test]
fn the_braces_beyond_a_dropped_line_stay_with_their_block() {
    let (start, rest) = ("    }\n  }\n\n  a = b;\n}\n\n", function("alpha") + &function("beta"));
    let (old, new) = (format!("{start}dropped();\n{rest}"), format!("{start}{rest}"));
    let new = String::from_iter(new.lines().map(|line| format!("  {line}\n")));
    assert_eq!(shown(&folded(&[("a.c", &old, ""), ("b.c", "", &new)], true)), ["-dropped();"]);
}

#[test]
fn a_reordering_is_a_move_however_short() {
    let review = folded(&[("f.c", "lock();\nuse();\n", "use();\nlock();\n")], true);
    assert_eq!((review.moves().len(), review.totals().moved), (1, 1));
}

#[test]
fn a_line_among_new_ones_is_no_move() {
    let line = "return report_out_of_memory(handle);\n";
    let review =
        folded(&[("a.c", line, ""), ("b.c", "", &format!("if (!p)\n{line}use(p);\n"))], false);
    assert!(review.moves().is_empty());
}

#[test]
fn a_second_arrival_is_a_copy_and_a_second_departure_is_shown() {
    let block = function("alpha") + &function("beta");
    let twice =
        folded(&[("a.c", &block, ""), ("b.c", "", &block), ("c.c", "", &block)], false).totals();
    assert_eq!((twice.moved, twice.copied, twice.added), (14, 14, 0));
    let once =
        folded(&[("a.c", &block, ""), ("b.c", &block, ""), ("c.c", "", &block)], false).totals();
    assert_eq!((once.moved, once.removed), (14, 14));
}

#[test]
fn the_same_move_in_many_files_stays_within_each() {
    let (block, rest) = (function("alpha"), function("beta") + &function("gamma"));
    let (old, new) = (format!("{block}{rest}"), format!("{rest}{block}"));
    let review = folded(&[("f.c", &*old, &*new); 40], false);
    assert!(shown(&review).is_empty() && review.moves().iter().all(|block| block.from == block.to));
}
