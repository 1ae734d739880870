//! The outline of a text: its functions, types and other named blocks.
//!
//! | stage | file |
//! |---|---|
//! | cut the text into tokens, and leave out comments and what strings hold | `scan.rs`, `literal.rs` |
//! | pair the brackets, and group the lines by indentation | `code.rs` |
//! | tell where a definition starts, and its name | `head.rs` |
//! | tell whether it has a body, and where that ends | `body.rs` |
//!
//! Nothing is parsed, so a text with mistakes or unknown syntax loses only the definitions around them.

mod body;
mod code;
mod head;
mod literal;
mod scan;
pub(crate) mod spacing;

use std::ops::Range;

use bstr::ByteSlice;

use self::code::Code;
use self::head::{Head, Within};
use crate::languages::Language;

/// The definitions of a text. [`Syntax::outline`](crate::Syntax::outline) makes one.
///
/// Lines count from 0, and end at a line feed.
///
/// ```
/// let text = b"class Conn:\n    @traced\n    def close(self):\n        pass\n\n# Next.\n";
/// let outline = weave_tokenize::Syntax::for_path(b"conn.py").outline(text);
/// let close = outline.innermost_at(3).unwrap();
/// assert_eq!((close.qualifier(), close.name()), (Some(&b"Conn"[..]), &b"close"[..]));
/// assert_eq!((close.name_line(), close.lines()), (2, 1..4));
/// assert_eq!(outline.named(b"Conn.close").next(), Some(close));
/// ```
#[derive(Debug, Clone)]
pub struct Outline<'a> {
    definitions: Vec<Definition<'a>>,
    /// The lines of each statement that starts a line, by their start.
    blocks: Vec<Range<usize>>,
    /// The offset of each bracket that has a partner, ascending, with that of the partner.
    brackets: Vec<(usize, usize)>,
    /// The lines that have code, in stretches that ascend.
    code_lines: Vec<Range<usize>>,
}

/// A named block of an [`Outline`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Definition<'a> {
    kind: DefinitionKind,
    name: &'a [u8],
    /// What stands before the name, as `Conn` does in `Conn::close`, outermost first.
    path: Vec<&'a [u8]>,
    /// The position and the name of the definition around it.
    parent: Option<(usize, &'a [u8])>,
    depth: usize,
    is_expression: bool,
    name_line: usize,
    lines: Range<usize>,
}

/// What a [`Definition`] defines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DefinitionKind {
    /// A function, a method or a macro.
    Function,
    /// A class, a structure, a module, an `impl` or the like.
    Type,
    /// A value of several lines outside any function, such as a table.
    Value,
}

impl<'a> Outline<'a> {
    pub(crate) fn new(language: &'static Language, text: &'a [u8]) -> Self {
        let code = Code::new(language, text);
        let (blocks, brackets, code_lines) = (code.block_lines(), code.brackets(), code.lines());
        let mut outline = Self { definitions: Vec::new(), blocks, brackets, code_lines };
        // The definitions around the token: the position of each, its body's first token, and its last.
        let mut open: Vec<(usize, usize, usize)> = Vec::new();
        let (mut macros, mut at) = (code.macros.iter().peekable(), 0);
        loop {
            while open.pop_if(|&mut (.., last)| last < at).is_some() {}
            let parent = open.last().map(|&(index, ..)| index);
            let line = code.tokens.get(at).map_or(usize::MAX, |token| token.line);
            while let Some((name, lines)) = macros.next_if(|(_, lines)| lines.start < line) {
                outline.push(
                    parent,
                    Head::new(DefinitionKind::Function, name, lines.start, at),
                    lines.clone(),
                );
            }
            if at >= code.tokens.len() {
                return outline;
            }
            let within = open.last().map_or(Within::File, |&(index, body, _)| {
                match outline.definitions[index].kind {
                    DefinitionKind::Type if code.opener_around(at) == Some(body) => Within::Members,
                    DefinitionKind::Type => Within::File,
                    _ => Within::Code,
                }
            });
            let Some((head, body)) = code.definition_at(at, within) else {
                at += 1;
                continue;
            };
            let lines = code.first_line(at)..body.last_line + 1;
            open.push((outline.definitions.len(), body.first, body.last));
            outline.push(parent, head, lines);
            at = body.first.max(at + 1);
        }
    }

    fn push(&mut self, parent: Option<usize>, head: Head<'a>, lines: Range<usize>) {
        let Head { kind, path, name, name_line, is_expression, .. } = head;
        let depth = parent.map_or(0, |index| self.definitions[index].depth + 1);
        let parent = parent.map(|index| (index, self.definitions[index].name));
        // A declaration does not reach back over another's name, which keeps the starts in order.
        let earliest = self.definitions.last().map_or(0, |last| last.name_line);
        let lines = lines.start.max(earliest).min(name_line)..lines.end.max(name_line + 1);
        self.definitions.push(Definition {
            kind,
            name,
            path,
            parent,
            depth,
            is_expression,
            name_line,
            lines,
        });
    }

    /// Every definition, in the order of the text, and so each before those within it.
    pub fn definitions(&self) -> &[Definition<'a>] {
        &self.definitions
    }

    /// The innermost definition that has `line`.
    pub fn innermost_at(&self, line: usize) -> Option<&Definition<'a>> {
        let started = self.definitions.partition_point(|each| each.lines.start <= line);
        self.outwards(&self.definitions[started.checked_sub(1)?]).find(|each| line < each.lines.end)
    }

    /// The definition around `definition`, which is one of this outline's.
    pub fn parent(&self, definition: &Definition<'_>) -> Option<&Definition<'a>> {
        self.definitions.get(definition.parent?.0)
    }

    /// The definitions of exactly this name, which may be qualified in any language's way:
    /// `close`, `Conn::close`, `net.Conn.close`, `Conn#close` or `(*Conn).close`.
    pub fn named<'o>(&'o self, written: &'o [u8]) -> impl Iterator<Item = &'o Definition<'a>> {
        const SEPARATORS: &[u8] = b".:#";
        self.definitions.iter().filter(move |definition| {
            let Some(before) = written.strip_suffix(definition.name) else { return false };
            let mut actual = self
                .outwards(definition)
                .flat_map(|each| std::iter::once(each.name).chain(each.path.iter().rev().copied()));
            actual.next();
            let qualifiers = before.rsplit(|byte| SEPARATORS.contains(byte));
            let mut qualifiers = qualifiers
                .map(|each| each.trim_with(|c| "(*)".contains(c)))
                .filter(|each| !each.is_empty() && *each != b"prototype");
            before.last().is_none_or(|byte| SEPARATORS.contains(byte))
                && qualifiers.all(|each| actual.next() == Some(each))
        })
    }

    /// The lines of whatever starts on `line`, named or not: it goes on while a bracket is open or
    /// the lines are indented further, and takes a word that closes it, such as `end`.
    ///
    /// There is none for a line that is blank, only closes something, or is in a comment or a string.
    pub fn block_at(&self, line: usize) -> Option<Range<usize>> {
        let index = self.blocks.binary_search_by_key(&line, |block| block.start).ok()?;
        Some(self.blocks[index].clone())
    }

    /// The offset of the bracket that closes or opens the one at `offset`, if that is a bracket of code.
    pub fn partner(&self, offset: usize) -> Option<usize> {
        Some(self.brackets[self.brackets.binary_search_by_key(&offset, |it| it.0).ok()?].1)
    }

    /// Whether `line` has more than white space, comments and documentation strings.
    pub fn has_code(&self, line: usize) -> bool {
        let next = self.code_lines.partition_point(|lines| lines.end <= line);
        self.code_lines.get(next).is_some_and(|lines| lines.contains(&line))
    }

    fn outwards<'o>(
        &'o self,
        from: &'o Definition<'a>,
    ) -> impl Iterator<Item = &'o Definition<'a>> {
        std::iter::successors(Some(from), |each| self.parent(each))
    }
}

impl<'a> Definition<'a> {
    /// What it defines.
    pub fn kind(&self) -> DefinitionKind {
        self.kind
    }

    /// Its name, with no qualifier.
    pub fn name(&self) -> &'a [u8] {
        self.name
    }

    /// The type that its head names, as in `Conn::close` or a receiver in Go, or else the name of
    /// the definition around it.
    pub fn qualifier(&self) -> Option<&'a [u8]> {
        self.path.last().copied().or(self.parent.map(|(_, name)| name))
    }

    /// How many definitions are around it.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether it is written as a value, as in `name = () => …` and `return function name() …`.
    pub fn is_expression(&self) -> bool {
        self.is_expression
    }

    /// The line that has its name.
    pub fn name_line(&self) -> usize {
        self.name_line
    }

    /// Its lines, with its decorators and attributes, and without the comment above it.
    pub fn lines(&self) -> Range<usize> {
        self.lines.clone()
    }
}
