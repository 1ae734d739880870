//! The histories that the page is tried on.

use anyhow::{Context, Result};
use weave_benches::Rng;
use weave_engine::{Commit, CommitId, History, Signature, Syntax, Tag, Version};

const ROLES: [&str; 6] =
    ["Core team", "Storage team", "Release bot", "Docs team", "Lint bot", "Build team"];

const WORDS: [&str; 12] = [
    "run", "slot", "scope", "token", "hunk", "offset", "parent", "count", "limit", "cursor",
    "range", "state",
];

const CHORES: [&str; 7] =
    ["Simplify", "Speed up", "Extend", "Fix an edge case in", "Tidy", "Allocate less in", "Rework"];

/// 2016 began then.
const FIRST_TIME: i64 = 1_451_606_400;

/// Markup that would run, or end the page's data, if any of it were not treated as text.
pub(super) const MARKUP: &str =
    "</script><script>injected=1</script><img src=x onerror='injected=1'><!--<script>\"\\";

pub(super) struct Fixture {
    pub(super) path: &'static str,
    history: History,
    rng: Rng,
    seconds: i64,
}

impl Fixture {
    fn new(path: &'static str) -> Self {
        Self { path, history: History::new(), rng: Rng::new(1), seconds: FIRST_TIME }
    }

    pub(super) fn head(&self) -> Result<Version<'_>> {
        self.history.versions().last().context("the history is empty")
    }

    fn add(&mut self, parents: &[CommitId], who: &str, why: &str, text: &[u8]) -> Result<CommitId> {
        let hash: Vec<u8> = (0..20).map(|_| self.rng.bits() as u8).collect();
        let email = format!("{}@example.org", who.to_lowercase().replace(' ', "-"));
        self.seconds += self.rng.below(4 * 86_400) as i64;
        let mut commit = Commit::default();
        (commit.hash, commit.path, commit.message) = (&hash, self.path.as_bytes(), why.as_bytes());
        commit.author = Signature::new(who.as_bytes(), email.as_bytes(), self.seconds, 0);
        Ok(self.history.add_commit(&commit, parents, text)?)
    }

    /// Adds a version by one of the roles, of which the first are the busiest.
    fn add_lines(&mut self, parents: &[CommitId], why: &str, lines: &[String]) -> Result<CommitId> {
        let who = ROLES[self.rng.below(ROLES.len()).min(self.rng.below(ROLES.len() + 2))];
        self.add(parents, who, why, lines.concat().as_bytes())
    }
}

/// Over 7,000 lines and 1,700 versions, with branches. Some merges undo a branch's removals.
pub(super) fn large() -> Result<Fixture> {
    let (mut fixture, mut rng) = (Fixture::new("src/large.c"), Rng::new(2));
    let mut lines: Vec<_> = (0..2800).map(|_| code_line(&mut rng)).collect();
    let mut head = fixture.add_lines(&[], "Start the file", &lines)?;
    while fixture.history.len() < 1700 {
        if rng.below(3) > 0 {
            edit(&mut lines, &mut rng);
            head = fixture.add_lines(&[head], "Rework a few places", &lines)?;
            continue;
        }
        let (top, bottom) = lines.split_at(1 + rng.below(lines.len() - 1));
        let (mut new_top, mut new_bottom) = (top.to_vec(), bottom.to_vec());
        edit(&mut new_top, &mut rng);
        edit(&mut new_bottom, &mut rng);
        let ours = fixture.add_lines(&[head], "Edit the top", &[&new_top, bottom].concat())?;
        let theirs = fixture.add_lines(&[head], "Edit the rest", &[top, &new_bottom].concat())?;
        lines = [&new_top[..], if rng.below(8) == 0 { bottom } else { &new_bottom }].concat();
        head = fixture.add_lines(&[ours, theirs], "Merge a branch", &lines)?;
    }
    Ok(fixture)
}

fn code_line(rng: &mut Rng) -> String {
    let [a, b, c] = [(); 3].map(|()| WORDS[rng.below(WORDS.len())]);
    let n = rng.below(1000);
    match rng.below(6) {
        0 => format!("\t/* Keep the {a} within its {b}, or {n} past the {c}. */\n"),
        1 => format!("\tif ({a}->{b} > {n})\n"),
        2 => format!("\t\treturn fail({a}, \"bad {b} {n}\");\n"),
        3 => format!("static int {a}_{b}{n}(struct {c} *{c})\n"),
        _ => format!("\t{a}[{n}] = next_{b}({c}, {a});\n"),
    }
}

fn edit(lines: &mut Vec<String>, rng: &mut Rng) {
    for _ in 0..1 + rng.below(12) {
        let at = rng.below(lines.len());
        if rng.below(2) == 0 && at < lines.len() {
            lines[at] = lines[at].replacen(['(', '[', ' '], &format!("{}(", rng.below(99)), 1);
        } else {
            let end = lines.len().min(at + rng.below(4));
            let added: Vec<_> = (0..rng.below(6)).map(|_| code_line(rng)).collect();
            lines.splice(at..end, added);
        }
    }
}

/// Markup, controls and broken encodings everywhere. The last version is one line of 5 MB.
pub(super) fn hostile() -> Result<Fixture> {
    let mut fixture = Fixture::new(MARKUP);
    let utf16 = "\u{feff}two\r\nlines \u{4e0a}\n".encode_utf16().flat_map(u16::to_le_bytes);
    let texts = [
        format!("{MARKUP}\n<!--\n]]> &amp; ${{x}} `\n").into_bytes(),
        Vec::new(),
        "\x1b[2J\0\x07\x7f\u{85} \u{202e}txt\u{2028} 😀 é\r\nlone\rreturn\r\r\nno end".into(),
        b"caf\xe9 \xed\xa0\x80 \xf0\x9f\x98\n\xff\xfe\n".to_vec(),
        utf16.collect(),
        (0..=255).collect(),
        format!("{MARKUP} word ").repeat(5_000_000 / MARKUP.len()).into_bytes(),
    ];
    let (mut parents, who) = (Vec::new(), format!("\x1b\u{202e}{MARKUP}"));
    for text in texts {
        parents = vec![fixture.add(&parents, &who, MARKUP, &text)?];
    }
    Ok(fixture)
}

/// A few lines of Python: renamed, edited on two branches, merged, and cut.
pub(super) fn story() -> Result<Fixture> {
    let text = |class: &str, hook: &str| {
        format!(
            "class {class}:\n    \"\"\"An application.\n    This class is for if and else.\n    \"\"\"\n{hook}"
        )
    };
    let [plain, typed] = ["", " -> None"].map(|result| {
        format!("    def before_first(self, f){result}:\n        self.hooks += [f]\n")
    });
    let mut fixture = Fixture::new("flask.py");
    let root =
        fixture.add_lines(&[], "Start", &[text("Flask(object)", &plain.replace(", f)", ")"))])?;
    fixture.path = "src/app.py";
    let ours = fixture.add_lines(&[root], "Take a function", &[text("Flask(object)", &plain)])?;
    let why = "Rename the class\n\nThe old name said too little,\nand this says why.";
    let theirs =
        fixture.add_lines(&[root], why, &[text("App(Scaffold)", &plain.replace(", f)", ")"))])?;
    let merged = text("App(Scaffold)", &typed.replace(", f)", ", f: Hook)"));
    let merge = fixture.add_lines(&[ours, theirs], "Merge", &[merged])?;
    fixture.add_lines(&[merge], "Drop the hook", &[text("App(Scaffold)", "")])?;
    Ok(fixture)
}

/// A made-up past for a real file, to take pictures of. Its lines come in blocks, and then some of
/// its words take the place of others.
pub(super) fn showcase() -> Result<Fixture> {
    const STEPS: usize = 400;
    let (mut fixture, mut rng) = (Fixture::new("crates/weave-dag/src/lineage.rs"), Rng::new(5));
    let source = include_str!("../../../crates/weave-dag/src/lineage.rs");
    let syntax = Syntax::for_path(fixture.path.as_bytes());

    // Each token: the step that adds its line, the step that gives it its last form, and both forms.
    let (mut tokens, mut messages) = (Vec::new(), vec![None; STEPS]);
    let (mut born, mut item) = (0, "rank");
    for line in source.split_inclusive('\n') {
        let signature = line.split_once("fn ").and_then(|(_, rest)| rest.split_once('('));
        item = signature.map_or(item, |(name, _)| name);
        if rng.below(3) == 0 {
            born = rng.below(STEPS).min(rng.below(STEPS));
        }
        let message = |rng: &mut Rng| format!("{} {item}()", CHORES[rng.below(CHORES.len())]);
        messages[born].get_or_insert_with(|| message(&mut rng));
        for lexeme in syntax.lex(line.as_bytes()) {
            let (text, draft) = (str::from_utf8(lexeme.text())?, WORDS[rng.below(WORDS.len())]);
            let (mut changed, later) = (born, STEPS - 1 - rng.below(STEPS - born) * 3 / 4);
            let is_name = lexeme.tag() == Tag::WORD && text.len() > 3 && text != draft;
            if is_name && rng.below(4) == 0 {
                messages[later].get_or_insert_with(|| message(&mut rng));
                changed = later;
            }
            tokens.push((born, changed, draft, text));
        }
    }

    let mut parents = Vec::new();
    for (step, message) in messages.iter().enumerate() {
        let Some(message) = message else { continue };
        let present = tokens.iter().filter(|&&(born, ..)| born <= step);
        let text = present.map(|&(_, at, draft, last)| if step < at { draft } else { last });
        fixture.seconds += rng.below(30 * 86_400) as i64;
        parents = vec![fixture.add_lines(&parents, message, &[text.collect()])?];
    }
    Ok(fixture)
}
