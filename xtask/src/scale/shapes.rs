//! The histories, each written as input for `git fast-import`.

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use weave_benches::{Rng, code_line};

/// The file that every history ends with.
pub(super) const FILE: &str = "file.c";

type Generate = fn(&mut Importer, usize) -> Result<()>;

/// What grows, how far, and how to make a history of a given size.
pub(super) const CASES: [(&str, usize, Generate); 7] = [
    ("versions of 500 lines", 20_000, |to, size| {
        evolve(to, size, lines(500, code_line), code_line)
    }),
    ("bytes, 10 versions", 30_000_000, |to, size| {
        evolve(to, 10, lines(size / 31, code_line), code_line)
    }),
    ("bytes in one line, 10 versions", 5_000_000, |to, size| {
        evolve(to, 10, lines(size / 12, word), word)
    }),
    ("identical lines, 20 versions", 100_000, |to, size| {
        evolve(to, 20, lines(size, |_| "same\n".into()), code_line)
    }),
    ("rewrites of a 500-line lock file", 2000, rewrite),
    ("branches, open at once and then merged", 1000, branch),
    ("files that move at once, 5 commits each", 100_000, reorganize),
];

/// Writes a history of the given size to standard output.
pub(super) fn emit(generate: Generate, size: usize) -> Result<()> {
    let mut importer = Importer { input: BufWriter::new(io::stdout()), commits: 0 };
    generate(&mut importer, size)?;
    Ok(importer.input.flush()?)
}

/// Writes commits to `git fast-import`. They are numbered from 1.
pub(super) struct Importer {
    input: BufWriter<io::Stdout>,
    commits: usize,
}

impl Importer {
    /// Writes a commit that has `pieces` as the one file.
    fn commit(&mut self, parents: &[usize], pieces: &[String]) -> Result<usize> {
        self.start(parents)?;
        self.put(FILE, pieces)?;
        Ok(self.commits)
    }

    /// Starts a commit. With no `parents`, it follows the last one.
    fn start(&mut self, parents: &[usize]) -> Result<()> {
        self.commits += 1;
        let (out, mark) = (&mut self.input, self.commits);
        writeln!(
            out,
            "commit refs/heads/main\nmark :{mark}\ncommitter Generator <> {mark} +0000\ndata 0"
        )?;
        for (index, parent) in parents.iter().enumerate() {
            writeln!(out, "{} :{parent}", if index == 0 { "from" } else { "merge" })?;
        }
        Ok(())
    }

    fn put(&mut self, path: &str, pieces: &[String]) -> Result<()> {
        let len: usize = pieces.iter().map(String::len).sum();
        writeln!(self.input, "M 100644 inline {path}\ndata {len}")?;
        Ok(pieces.iter().try_for_each(|piece| self.input.write_all(piece.as_bytes()))?)
    }
}

fn lines(count: usize, make: fn(&mut Rng) -> String) -> Vec<String> {
    let mut rng = Rng::new(0);
    (0..count).map(|_| make(&mut rng)).collect()
}

fn word(rng: &mut Rng) -> String {
    format!("f_{}({});", rng.below(9999), rng.below(999))
}

/// Each version removes three pieces and inserts three, all far apart.
fn evolve(
    to: &mut Importer,
    versions: usize,
    mut pieces: Vec<String>,
    make: fn(&mut Rng) -> String,
) -> Result<()> {
    let mut rng = Rng::new(1);
    for _ in 0..versions {
        to.commit(&[], &pieces)?;
        for _ in 0..3 {
            pieces.remove(rng.below(pieces.len()));
            pieces.insert(rng.below(pieces.len()), make(&mut rng));
        }
    }
    Ok(())
}

fn rewrite(to: &mut Importer, versions: usize) -> Result<()> {
    let mut rng = Rng::new(1);
    for _ in 0..versions {
        let entries: Vec<_> =
            (0..500).map(|n| format!("package_{n} = \"{:016x}\"\n", rng.bits())).collect();
        to.commit(&[], &entries)?;
    }
    Ok(())
}

/// Every branch starts at the root, changes a line of its own, and adds one at the end.
fn branch(to: &mut Importer, branches: usize) -> Result<()> {
    let base = lines(2000, code_line);
    let change = |text: &mut Vec<String>, branch: usize| {
        text[2 * branch] = format!("changed_{branch}();\n");
        text.push(format!("added_{branch}();\n"));
    };
    let (root, mut merged) = (to.commit(&[], &base)?, base.clone());
    let mut tip = root;
    for branch in 0..branches {
        let mut text = base.clone();
        change(&mut text, branch);
        change(&mut merged, branch);
        let side = to.commit(&[root], &text)?;
        tip = to.commit(&[tip, side], &merged)?;
    }
    Ok(())
}

/// Each commit changes a line of one file. Halfway, one commit moves them all: it also edits every
/// third, and gives every tenth another name. All start with the same licence.
fn reorganize(to: &mut Importer, files: usize) -> Result<()> {
    let mut rng = Rng::new(1);
    let licence: Vec<_> = (0..6).map(|n| format!("// Clause {n} of the licence.\n")).collect();
    let mut texts: Vec<Vec<_>> = (0..files)
        .map(|_| licence.iter().cloned().chain((0..20).map(|_| code_line(&mut rng))).collect())
        .collect();
    let edit = |text: &mut Vec<String>, rng: &mut Rng| {
        text[licence.len() + rng.below(20)] = code_line(rng);
    };
    let path = |file: usize, is_moved: bool| {
        let dir = format!("{}/{}/{}", file / 8000, file / 400 % 20, file / 20 % 20);
        match (is_moved, file) {
            (false, _) => format!("old/{dir}/f{file}.c"),
            (true, 0) => FILE.to_owned(),
            (true, _) if file.is_multiple_of(10) => format!("new/{dir}/g{file}.c"),
            (true, _) => format!("new/{dir}/f{file}.c"),
        }
    };
    for is_moved in [false, true] {
        to.start(&[])?;
        writeln!(to.input, "deleteall")?;
        for (file, text) in texts.iter_mut().enumerate() {
            if file.is_multiple_of(3) {
                edit(text, &mut rng);
            }
            to.put(&path(file, is_moved), text)?;
        }
        for commit in 1..5 * files / 2 {
            let file = if commit.is_multiple_of(1000) { 0 } else { rng.below(files) };
            edit(&mut texts[file], &mut rng);
            to.start(&[])?;
            to.put(&path(file, is_moved), &texts[file])?;
        }
    }
    Ok(())
}
