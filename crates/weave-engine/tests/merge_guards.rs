//! Which of git's conflicts are settled, which near misses are refused, and that each is announced.

mod common;

use common::Rng;
use common::merges::{merge, refuses, settles};
use weave_engine::{ConflictStyle, MergeOptions};

#[test]
fn the_longer_insertion_is_taken_if_it_has_the_other() {
    settles(&[
        ["c", "a\nb\n", "a\nx\nb\n", "a\nx\ny\nb\n", "a\nx\ny\nb\n"],
        ["c", "a\nb\n", "a\ny\nb\n", "a\nx\ny\nz\nb\n", "a\nx\ny\nz\nb\n"],
        ["c", "a\n", "a\nx\nz\n", "a\nx\ny\nz\n", "a\nx\ny\nz\n"],
        ["c", "a\n", "a\n\n", "a\n\nx\n", "a\n\nx\n"],
        ["c", "a\n", "\na\n", "x\n\na\n", "x\n\na\n"],
        ["c", "a\nz\n", "a\n\nz\n", "a\nx\n\ny\nz\n", "a\nx\n\ny\nz\n"],
        ["c", "", "/*\nb\n*/\ny\n", "/*\na\n*/\nx\n/*\nb\n*/\ny\n", "/*\na\n*/\nx\n/*\nb\n*/\ny\n"],
        ["c", "", "x\n", "x\ny\n", "x\ny\n"],
        ["c", "f(a);\n", "f(b);\nx();\n", "f(a);\nx();\ny();\n", "f(b);\nx();\ny();\n"],
    ]);
    refuses(&[
        ["c", "a\n", "a\nx\n", "a\nxy\n"],
        ["c", "a\n", "a\nx\n", "a\n/*\nx\n*/\n"],
        ["c", "a\n", "a\nx\n", "a\n#if 0\nx\n#endif\n"],
        ["c", "a\n", "a\nx\n", "a\n// x\ny\n"],
        ["c", "a\n", "a\nx\ny\n", "a\ny\nx\nz\n"],
        ["c", "a\n", "a\n}\n", "a\nif (x) {\n}\ny();\n"],
    ]);
}

#[test]
fn line_ends_and_a_byte_order_mark_belong_to_the_file() {
    settles(&[
        ["c", "a\nb\n", "a\r\nb\r\n", "a\nx\nb\n", "a\r\nx\r\nb\r\n"],
        ["c", "a\r\nb\r\nc\r\n", "A\nb\nc\n", "a\r\nb\r\nx\r\nc", "A\nb\nx\nc"],
        ["c", "a\nb\n", "a\r\nb\r\n", "b\n", "b\r\n"],
        ["c", "a\n", "\u{feff}a\n", "x\na\n", "\u{feff}x\na\n"],
        ["c", "\u{feff}a\nb\n", "a\nb\n", "\u{feff}x\na\nb\n", "x\na\nb\n"],
        ["c", "\u{feff}f(a)\n", "\u{feff}f(b)\n", "\u{feff}x\nf(a)\n", "\u{feff}x\nf(b)\n"],
        ["c", "a\nb\n", "\u{feff}a\r\nb\r\n", "x\na\nb\n", "\u{feff}x\r\na\r\nb\r\n"],
        ["c", "a\nb\n", "\u{feff}a\nb\n", "b\n", "\u{feff}b\n"],
        ["c", "a\n", "a", "a\nb\n", "a\nb"],
        ["c", "a", "a\n", "a\nb", "a\nb\n"],
    ]);
}

#[test]
fn an_item_is_appended_after_one_that_was_edited() {
    settles(&[
        [
            "json",
            "{\n\"n\": 1\n}",
            "{\n\"n\": 2\n}",
            "{\n\"n\": 1,\n\"m\": 0\n}",
            "{\n\"n\": 2,\n\"m\": 0\n}",
        ],
        [
            "json",
            "\"a\": \"1.0\"\n",
            "\"a\": \"1.1\"\n",
            "\"a\": \"1.0\",\n\"b\": \"1.0\"\n",
            "\"a\": \"1.1\",\n\"b\": \"1.0\"\n",
        ],
        [
            "json",
            "\"a\": true\n",
            "\"a\": false\n",
            "\"a\": true,\n\"b\": true\n",
            "\"a\": false,\n\"b\": true\n",
        ],
        [
            "json",
            "\"a\": 1\n",
            "\"a\": [1, 2]\n",
            "\"a\": 1,\n\"b\": 7\n",
            "\"a\": [1, 2],\n\"b\": 7\n",
        ],
        ["json", "\"a\": 1,\n\"b\": 2\n", "\"a\": 5,\n\"b\": 2\n", "\"a\": 1\n", "\"a\": 5\n"],
        ["json", "[\n1,\n2\n]", "[\n1,\n3\n]", "[\n1,\n2,\n4\n]", "[\n1,\n3,\n4\n]"],
    ]);
}

#[test]
fn a_name_that_one_side_removed_must_not_be_newly_used() {
    refuses(&[
        [
            "js",
            "let n = r.n;\nuse(n);\n",
            "let k = r.n;\nuse(k);\n",
            "let n = r.n;\nuse(n);\nlog(n);\n",
        ],
        ["py", "def f(a, b):\n  go()\n", "def f(a):\n  go()\n", "def f(a, b):\n  go(b)\n"],
        ["c", "f(old, 1);\n", "f(fresh, 1);\n", "f(old, old + 1);\n"],
        [
            "py",
            "import a\nx()\n\n\nb()\na.f()\n",
            "import c\nx()\n\n\nb()\nc.f()\n",
            "import a\ny()\n\na.g()\n\nb()\na.f()\n",
        ],
        ["py", "old()\n\n\nb(1)\n", "new()\n\n\nb(2)\n", "old()\n\n\nb(1)\nold(3)\n"],
    ]);
}

#[test]
fn a_renamed_variable_is_lost_though_a_member_or_another_function_has_its_name() {
    for rest in ["", "\ndef g(town):\n  return town\n"] {
        let base = format!("def f(r):\n  town = r.town\n  a()\n  b(1)\n{rest}");
        let renamed = base.replace("town =", "place =").replace('1', "2");
        let used = base.replace("b(1)\n", "b(1)\n  log(town)\n");
        refuses(&[["py", &base, &renamed, &used]]);
        let member = |text: &str| text.replace("b(1)\n", "b(1)\n  log(r.town)\n");
        let both = renamed.replace("b(2)\n", "b(2)\n  log(r.town)\n");
        settles(&[["py", &base, &renamed, &member(&base), &both]]);
    }
    refuses(&[[
        "js",
        "let n = r.n;\nf();\n",
        "let k = r.n || d.n;\nf();\n",
        "let n = r.n;\nf(n);\n",
    ]]);
}

#[test]
fn a_line_is_not_added_among_lines_that_were_changed_alike() {
    refuses(&[
        ["c", "{a, 1},\n{b, 2},\n", "{a, 0, 1},\n{b, 0, 2},\n", "{a, 1},\n{c, 3},\n{b, 2},\n"],
        ["c", "{a, 1},\n{b, 2},\n", "{a, 1, x},\n{b, 2, y},\n", "{a, 1},\n{b, 2},\n{c, 3},\n"],
        [
            "c",
            "{a, 1, x},\n{b, 2, y},\n",
            "{a, 1},\n{b, 2},\n",
            "{c, 3, z},\n{a, 1, x},\n{b, 2, y},\n",
        ],
        ["csv", "ann,1\nbob,2\n", "ann,1,x\nbob,2,y\n", "ann,1\ncyd,3\nbob,2\n"],
        ["tsv", "ann\t1\nbob\t2\n", "ann\t1\tx\nbob\t2\ty\n", "ann\t1\ncyd\t3\nbob\t2\n"],
        ["py", "one(1)\ntwo(2)\n", "await one(1)\nawait two(2)\n", "one(1)\nmid(3)\ntwo(2)\n"],
        ["py", "a = 'x'\nb = 'y'\n", "a = \"x\"\nb = \"y\"\n", "a = 'x'\nc = 'z'\nb = 'y'\n"],
        ["js", "one()\ntwo()\n", "one();\ntwo();\n", "one()\ntwo()\nend()\n"],
        ["py", "s.a = 1\ns.b = 2\n", "s._a = 1\ns._b = 2\n", "s.a = 1\ns.c = 3\ns.b = 2\n"],
        ["md", "one\ntwo\n", "1. one\n2. two\n", "one\nmid\ntwo\n"],
        ["txt", "ann 1\nbob 2\n", "ann 1 x\nbob 2 y\n", "ann 1\ncyd 3\nbob 2\n"],
        ["c", "f(a, 1)\nf(b, 2)\n", "f(1, a)\nf(2, b)\n", "f(a, 1)\nf(c, 3)\nf(b, 2)\n"],
        ["py", "('a', 1),\n", "('a', 1, x),\n", "('a', 1),\n('b', f(2)),\n"],
        ["txt", "a:1\nb:2\n", "a:1:x\nb:2:y\n", "a:1\nc:3\nb:2\n"],
        ["el", "(a 1)\n(b 2)\n", "(a 1 x)\n(b 2 y)\n", "(a 1)\n(c 3)\n(b 2)\n"],
        ["c", "row(a, 1);\n", "row(a, 1, 0);\n", "row(a, 1);\nrow(b, 2);\n"],
    ]);
    let [base, ours] = ["a = 1\nb = 2\n", "a = 3\nb = 4\n"];
    settles(&[["py", base, ours, "a = 1\nc = 0\nb = 2\n", "a = 3\nc = 0\nb = 4\n"]]);
}

#[test]
fn a_changed_comment_around_an_edit_is_refused() {
    refuses(&[
        ["py", "one()\n", "# one()\n", "one()\ntwo()\n"],
        ["txt", "f(a, b)\n", "# f(a, b)\n", "f(a, c)\n"],
        ["sql", "one,\ntwo\n", "-- one,\n-- two\n", "one,\nmid,\ntwo\n"],
        ["c", "// one();\n", "one();\n", "// one();\n// two();\n"],
        ["c", "f(a, b);\n", "// f(a, b);\n", "f(a, c);\n"],
        ["c", "f(a, b);\n", "/* f(a, b); */\n", "f(a, c);\n"],
        ["c", "f(a, b);\n", "/*\nf(a, b);\n*/\n", "f(a, c);\n"],
        ["py", "f(\n a,\n b,\n)\n", "f(a, b,)\n", "f(\n a, # why\n b,\n)\n"],
        ["c", "a();\nb();\n", "a(); b();\n", "a(); // why\nb();\n"],
        ["js", "g(a)\n", "g(a) // why\n", "g(a),\nh(b)\n"],
    ]);
}

#[test]
fn a_changed_bracket_or_indentation_around_an_edit_is_refused() {
    refuses(&[
        ["c", "if (x) {\n\ta();\n}\n", "if (x)\n\ta();\n", "if (x) {\n\tz();\n\ta();\n}\n"],
        ["c", "if (x) {\n\ta();\n}\n", "if (x)\n\ta();\n", "if (x) {\n\ta();\n\tz();\n}\n"],
        ["c", "if (x) {\n\ta();\n}\n", "if (x)\n\ta();\n", "if (x) {\n\ta(); z();\n}\n"],
        [
            "c",
            "if (x)\n\ta();\nb();\n",
            "if (x) {\n\ta();\n}\nb();\n",
            "if (x)\n\ta();\nelse\n\tc();\nb();\n",
        ],
        ["py", "if x:\n  a()\nb()\n", "b()\n", "if x:\n  a()\n  b()\n"],
        ["py", "if x:\n  a()\nb()\n", "a()\nb()\n", "if x:\n  a()\n  b()\n"],
        ["py", "if x:\n  a()\nb()\n", "if x:\n  a()\nc()\nb()\n", "if x:\n  a()\n  b()\n"],
        ["py", "if x:\n  a()\nb()\n", "if x: a()\nb()\n", "if x:\n  a()\n  z()\nb()\n"],
        ["yml", "a:\n  b: 1\nc: 2\n", "a: 7\nc: 2\n", "a:\n  b: 1\n  c: 2\n"],
        ["py", "a()\nb()\n", "if x:\n  a()\nb()\n", "a()\nz()\nb()\n"],
        ["c", "f(a, b, c);\n", "f(g(a, b), c);\n", "f(a, z, b, c);\n"],
    ]);
}

#[test]
fn two_edits_to_one_value_or_to_a_key_and_its_value_are_refused() {
    refuses(&[
        ["toml", "v = \"1.2+7\"\n", "v = \"1.3+7\"\n", "v = \"1.2+8\"\n"],
        ["toml", "v = \">=1, <3\"\n", "v = \">=2, <3\"\n", "v = \">=1, <2\"\n"],
        ["py", "V = (1, 2, 0)\n", "V = (1, 3, 0)\n", "V = (1, 2, 1)\n"],
        ["js", "f(x, {b: [p, q]})\n", "f(x, {c: [p, q]})\n", "f(x, {b: [p, r]})\n"],
        ["txt", "pkg>=1,<3\n", "pkg>=2,<3\n", "pkg>=1,<2\n"],
        ["yml", "at: 2020-01-31 10:00\n", "at: 2020-02-31 10:00\n", "at: 2020-01-31 11:00\n"],
        ["c", "n = 60 * 5;\n", "n = 30 * 5;\n", "n = 60 * 10;\n"],
        ["json", "\"a\": \"1.0\",\n", "\"b\": \"1.0\",\n", "\"a\": \"1.4\",\n"],
        ["toml", "a = { v = 1, w = 2 }\n", "b = { v = 1, w = 2 }\n", "a = { v = 1, w = 3 }\n"],
        ["exs", "{:a, \"~> 1.0\"},\n", "{:b, \"~> 1.0\"},\n", "{:a, \"~> 1.4\"},\n"],
        ["txt", "a (>= 1.0)\n", "b (>= 1.0)\n", "a (>= 1.4)\n"],
        ["yml", "id: a\nversion: 1\n", "id: b\nversion: 1\n", "id: a\nversion: 2\n"],
        ["rb", "gem 'rack', '1.0'\n", "gem 'puma', '1.0'\n", "gem 'rack', '1.4'\n"],
        ["c", "#define WAIT_S 5\n", "#define WAIT_MS 5\n", "#define WAIT_S 9\n"],
        ["py", "f(x, wait_s=5)\n", "f(x, wait_ms=5)\n", "f(x, wait_s=9)\n"],
        [
            "xml",
            "<p name=\"a\" v=\"1\"/>\n",
            "<p name=\"b\" v=\"1\"/>\n",
            "<p name=\"a\" v=\"2\"/>\n",
        ],
    ]);
}

#[test]
fn one_change_made_in_two_places_is_refused() {
    refuses(&[
        ["py", "f(t, a=1, b=2)\n", "f(t, t=5, a=1, b=2)\n", "f(t, a=1, b=2, t=9)\n"],
        ["py", "f(\n t,\n a=1,\n)\n", "f(\n t,\n t=5,\n a=2,\n)\n", "f(\n t,\n a=1,\n t=9,\n)\n"],
        ["py", "f(a,\n b=1)\n", "f(a, t=5,\n b=1)\n", "f(a,\n b=1, t=9)\n"],
        ["md", "Two:\n- a\n- b\n", "Three:\n- z\n- a\n- b\n", "Three:\n- a\n- b\n- c\n"],
        ["c", "n = 2u;\n\nf(a, b);\n", "n = 3u;\n\nf(z, a, b);\n", "n = 3u;\n\nf(a, b, c);\n"],
        ["md", "Two ways: a, b.\n", "Three ways: z, a, b.\n", "Three ways: a, b, c.\n"],
        ["rs", "N: [u8; 2] = [a, b];\n", "N: [u8; 3] = [z, a, b];\n", "N: [u8; 3] = [a, b, c];\n"],
        [
            "rs",
            "N: [u8; 1] = [\n a,\n];\n",
            "N: [u8; 2] = [\n z,\n a,\n];\n",
            "N: [u8; 2] = [\n a,\n b,\n];\n",
        ],
        ["rs", "N: [u8; 3] = [a, b, c];\n", "N: [u8; 2] = [b, c];\n", "N: [u8; 2] = [a, b];\n"],
    ]);
}

#[test]
fn an_edit_does_not_stay_behind_when_its_line_was_copied_or_moved() {
    let base = "for j in js:\n  c = dial(j)\n  check(c)\n\n\nend()\n";
    let extracted = "for j in js:\n  c = one(j)\n  check(c)\n\n\nend()\ndef one(j):\n check(c)\n";
    refuses(&[
        ["py", base, extracted, &base.replace("check(c)", "check(c, 2)")],
        [
            "py",
            "f(ant, 2, no)\n",
            "f(bee, 2, no)\nf(ant, 2, yes)\n",
            "f(bee, 2, no)\nf(ant, 9, no)\nx\n",
        ],
        ["py", "f(ant, 2, no)\nx\n", "f(bee, 2, no)\nx\nf(ant, 2, yes)\n", "f(ant, 2, off)\nx\n"],
        ["py", "f('ant', 2, no)\n", "f('bee', 2, no)\nf('ant', 2, yes)\n", "f('ant', 9, no)\n"],
    ]);
}

#[test]
fn a_new_line_does_not_keep_a_value_that_the_other_side_replaced() {
    let base = "def t():\n  bind(70)\n  wait()\n\n  get('a', port=70)\n";
    let more = base.replace("  get(", "  get('b', port=70)\n  reset()\n  get(");
    refuses(&[
        ["py", base, &base.replace("70", "71"), &more],
        [
            "py",
            "get(a, tls='old')\n",
            "get(a, tls='new')\n",
            "put(b, tls='old')\nget(a, tls='old')\n",
        ],
    ]);
}

#[test]
fn a_value_is_not_edited_among_words_that_changed_places() {
    refuses(&[
        ["py", "box(left, 0, top, 0)\n", "box(top, 0, left, 0)\n", "box(left, 4, top, 0)\n"],
        ["c", "f(a, x, b, y);\n", "f(b, x, a, y);\n", "f(a, x, b, z);\n"],
        ["js", "[p, null, q]\n", "[q, null, p]\n", "[p, r, q]\n"],
    ]);
}

#[test]
fn a_line_is_not_added_where_another_was_moved_from_or_to() {
    refuses(&[
        ["c", "a();\nb();\nc();\nd();\n", "b();\na();\nd();\n", "a();\nb();\nn();\nc();\nd();\n"],
        ["py", "a()\nb()\nc()\n", "b()\na()\nc()\n", "a()\nn()\nb()\nc()\n"],
    ]);
}

#[test]
fn a_line_is_not_added_between_two_that_were_tied_together() {
    refuses(&[
        [
            "c",
            "a();\nb();\nz();\n",
            "#define M \\\na(); \\\nb();\nz();\n",
            "a();\nn();\nb();\nz();\n",
        ],
        ["sh", "make\ninstall\n", "make &&\ninstall\n", "make\ncheck\ninstall\n"],
        [
            "c",
            "if (p) x();\nif (q) y();\n",
            "if (p) x();\nelse if (q) y();\n",
            "if (p) x();\nn();\nif (q) y();\n",
        ],
        ["py", "if p: x()\nif q: y()\n", "if p: x()\nelif q: y()\n", "if p: x()\nn()\nif q: y()\n"],
        ["c", "x();\ny();\n", "if (p)\ny();\n", "x();\nn();\ny();\n"],
        ["js", "a()\nb()\n", "a()\n.b()\n", "a()\nn()\nb()\n"],
    ]);
}

#[test]
fn comments_and_long_strings_are_those_of_the_files_language() {
    refuses(&[
        ["lua", "a\n", "a\nx()\n", "a\n--[[\nx()\n]]\n"],
        ["hs", "a\n", "a\nx = 1\n", "a\n{-\nx = 1\n-}\n"],
        ["ml", "a\n", "a\nlet x = 1\n", "a\n(*\nlet x = 1\n*)\n"],
        ["py", "a\n", "a\nx()\n", "a\n\"\"\"\nx()\n\"\"\"\n"],
        ["rs", "a\n", "a\n\"x\",\n", "a\n/*\n\"x\",\n*/\n"],
        ["js", "s = a\nb()\n", "s = `a\nb()\n", "s = a\nn()\nb()\n"],
    ]);
    // In a shell, these marks are a pattern for file names.
    settles(&[["sh", "rm a\nls b\n", "rm a/*\nls b\n", "rm a\nls c\n", "rm a/*\nls c\n"]]);
}

#[test]
fn settled_places_are_named_by_their_lines_in_the_written_text() {
    let settled = |texts, style| -> Vec<_> {
        let places = merge("c", texts).settled(&MergeOptions::new().style(style));
        places.iter().map(|place| (place.lines().start, place.lines().end)).collect()
    };
    let texts = ["b\n-\nf(a, b);\n-\n1\n", "x\n-\nf(x, b);\n-\n2\n", "y\n-\nf(a, y);\n-\n1\n"];
    assert_eq!(settled(texts, ConflictStyle::Merge), [(6, 7)]);
    assert_eq!(settled(texts, ConflictStyle::Diff3), [(8, 9)]);
    assert_eq!(settled(["a\n-\nb\n", "A\n-\nb\n", "a\n-\nB\n"], ConflictStyle::Merge), []);
    assert_eq!(settled(["a\nb\n", "a\r\nb\r\n", "a\nx\nb\n"], ConflictStyle::Merge), [(1, 2)]);
}

/// A row of a table. Only the test knows its identity.
#[derive(Clone, Copy, PartialEq)]
struct Row {
    identity: usize,
    columns: [usize; 2],
}

fn table(rows: &[Row], layout: usize) -> String {
    let line = |&Row { identity, columns: [size, mode] }: &Row| {
        let (name, mode) = (format!("n{identity}"), ["False", "True", "None"][mode]);
        match layout {
            0 => format!("add(\"{name}\", size={size}, loud={mode})\n"),
            1 => format!("    {{ {size}, {mode}, {name} }},\n"),
            2 => format!("{identity},{size},{mode}\n"),
            3 => format!("| {name} | {mode} | {size} |\n"),
            _ => format!("{name} {size} {mode}\n"),
        }
    };
    rows.iter().map(line).collect()
}

#[test]
fn among_rows_that_look_alike_an_edit_lands_on_its_own_row_or_conflicts() {
    let (mut settled, mut wrong) = (0, Vec::new());
    for seed in 0..20_000 {
        let mut rng = Rng(seed << 32);
        let mut identities = 100..;
        let mut row = |rng: &mut Rng| Row {
            identity: identities.next().unwrap(),
            columns: [rng.below(3), rng.below(3)],
        };
        let base: Vec<_> = (0..2 + rng.below(5)).map(|_| row(&mut rng)).collect();
        let (mut ours, mut theirs, column) = (base.clone(), base.clone(), rng.below(2));
        let edit = |row: &mut Row, column: usize, by| {
            row.columns[column] = (row.columns[column] + 1 + by) % 3
        };
        for _ in 0..=rng.below(4) {
            let [a, b] = [(); 2].map(|()| rng.below(ours.len()));
            match rng.below(4) {
                0 => ours.insert(a + rng.below(2), row(&mut rng)),
                1 if ours.len() > 1 => drop(ours.remove(a)),
                2 => ours.swap(a, b),
                _ => edit(&mut ours[a], column, rng.below(2)),
            }
        }
        for _ in 0..=rng.below(2) {
            edit(&mut theirs[rng.below(base.len())], 1 - column, rng.below(2));
        }
        let mut expected = ours.clone();
        let mut is_possible = true;
        for (_, edited) in base.iter().zip(&theirs).filter(|(old, new)| old != new) {
            match expected.iter_mut().find(|row| row.identity == edited.identity) {
                Some(row) => row.columns[1 - column] = edited.columns[1 - column],
                None => is_possible = false,
            }
        }
        let layout = rng.below(5);
        let [base, ours, theirs, expected] =
            [base, ours, theirs, expected].map(|rows| table(&rows, layout));
        let merge = merge("py", [&base, &ours, &theirs]);
        let Some(text) = merge.text() else { continue };
        settled += merge.settled(&MergeOptions::new()).len();
        if !is_possible || text != expected.as_bytes() {
            wrong.push([base, ours, theirs, String::from_utf8(text).unwrap()]);
        }
    }
    assert!(wrong.is_empty(), "{} wrong, such as {:#?}", wrong.len(), &wrong[..wrong.len().min(8)]);
    assert!(settled > 2000, "{settled}");
}
