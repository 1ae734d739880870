//! Whether a head has a body, and where that ends.

use super::DefinitionKind;
use super::code::Code;
use super::head::{Head, MAX_HEAD, is_macro};
use crate::languages::{Bodies, Quirk};

pub(super) struct Body {
    /// Its opening brace, or else the token from which to look for definitions within it.
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) last_line: usize,
}

impl Code<'_> {
    /// The tokens from `at` on that could still be of one head, without what their brackets hold.
    pub(super) fn hops(&self, at: usize) -> impl Iterator<Item = usize> {
        let tokens = std::iter::successors(Some(at), |&at| Some(self.after(at)));
        tokens.take(MAX_HEAD).take_while(|&at| at < self.tokens.len() && self.partner(at) >= at)
    }

    pub(super) fn body_of(&self, first: usize, last: usize) -> Body {
        Body { first, last, last_line: self.tokens[last].last_line }
    }

    /// A brace that is never closed holds the lines that are indented under it.
    fn bracketed(&self, opener: usize) -> Body {
        let closer = Some(self.partner(opener)).filter(|&closer| closer > opener);
        self.body_of(opener, closer.unwrap_or(self.block(opener).last))
    }

    /// The rest of the block that has `at`.
    pub(super) fn indented_body(&self, at: usize, first: usize) -> Body {
        let block = self.block(at);
        let closer =
            self.opener_around(at).map(|opener| self.partner(opener)).filter(|&it| it > at);
        self.body_of(first, closer.map_or(block.last, |closer| block.last.min(closer - 1)))
    }

    /// The body of a head that a keyword at `at` introduces.
    pub(super) fn body(&self, at: usize, head: &Head<'_>) -> Option<Body> {
        let block = self.block(at);
        match self.shape.bodies {
            Bodies::Lists => Some(self.body_of(head.end, self.partner(at.checked_sub(1)?).max(at))),
            Bodies::Closed(_) => Some(match block.closer {
                Some((_, last)) => self.body_of(head.end, last),
                None => self.indented_body(at, head.end),
            }),
            Bodies::Indented => {
                // Comments that are indented under the head are the body's, even after its last statement.
                let mut body = self.indented_body(at, head.end);
                let next = self.tokens.get(body.last + 1).map_or(usize::MAX, |token| token.line);
                let from =
                    self.comments.partition_point(|(lines, _)| lines.start <= body.last_line);
                let count = self.comments[from..]
                    .iter()
                    .take(MAX_HEAD)
                    .take_while(|(lines, indent)| lines.end <= next && *indent > block.indent);
                body.last_line = count.last().map_or(body.last_line, |(lines, _)| lines.end - 1);
                Some(body)
            }
            _ => self.braced_body(at, head),
        }
    }

    fn braced_body(&self, keyword: usize, head: &Head<'_>) -> Option<Body> {
        let is_type = head.kind == DefinitionKind::Type;
        // Where a type starts a declaration, `struct stat *find(…) {` defines no `stat`.
        let mut may_be_use = is_type && self.shape.has(Quirk::TypedHeads);
        let start = self.after_generics(head.end);
        let last = self.block(keyword).last;
        let mut skip_to = start;
        for at in self.hops(start).take_while(|&at| at <= last) {
            match self.text(at) {
                _ if at < skip_to => {}
                b"<" => skip_to = self.after_generics(at),
                b"{" if self.is_in_type(at) => {}
                b"{" => return Some(self.bracketed(at)),
                b"(" | b"[" if self.text(keyword) == b"macro_rules" => {
                    return Some(self.bracketed(at));
                }
                b";" if is_type && self.text(start) == b"(" => return Some(self.body_of(at, at)),
                b";" => return None,
                b":" | b"extends" | b"implements" | b"permits" | b"with" | b"on" => {
                    may_be_use = false
                }
                b"(" if at == start => {}
                b"(" | b"*" | b"&" | b"=" | b"," | b">" | b"[" if may_be_use => return None,
                b"=" => return Some(self.indented_body(keyword, at)),
                _ => {}
            }
        }
        // A type needs no body in Kotlin or Scala.
        let is_whole = is_type && !may_be_use && matches!(self.text(start), b"(" | b":");
        is_whole.then(|| self.indented_body(keyword, start))
    }

    /// Whether the brace at `at` opens part of a type, as in `interface{} {` and `: { a: A } | B {`.
    fn is_in_type(&self, at: usize) -> bool {
        let next = self.after(at);
        self.before(at) == b":"
            || self.before(at) == b"|"
            || !self.starts_line(next)
                && matches!(self.text(next), b"{" | b"|" | b"&")
                && !self.shape.has(Quirk::ShellHeads)
    }

    /// The body of a function that no keyword introduces, given the parenthesis after its name.
    pub(super) fn body_after_parameters(&self, parameters: usize, has_type: bool) -> Option<Body> {
        let start = self.after(parameters);
        if self.shape.has(Quirk::ShellHeads) {
            return matches!(self.text(start), b"{" | b"(").then(|| self.bracketed(start));
        }
        let is_typed = self.shape.has(Quirk::TypedHeads);
        // After `:`, `->` or `throws`, nearly anything may come. Before, only modifiers do.
        let (mut in_clause, mut skip_to) = (false, start);
        for at in self.hops(start) {
            let is_call = self.text(at + 1) == b"(";
            match self.text(at) {
                _ if at < skip_to => {}
                // `member{value}` in the initializers of a constructor.
                b"{" if in_clause
                    && is_typed
                    && self.before(at) != b")"
                    && matches!(self.text(self.after(at)), b"," | b"{") => {}
                b"{" if in_clause && !is_typed && self.is_in_type(at) => {}
                b"{" => return Some(self.bracketed(at)),
                b"=>" if is_typed => return has_type.then(|| self.indented_body(parameters, at)),
                b";" => return self.old_style_body(parameters),
                b"<" if in_clause => skip_to = self.after_generics(at),
                b":" if !in_clause && !is_typed && at != start => return None,
                b":" | b"->" | b"requires" | b"throws" | b"where"
                    if at == start
                        || is_typed
                            && !matches!(
                                self.before(at),
                                b"public" | b"protected" | b"private" | b"slots"
                            ) =>
                {
                    in_clause = true
                }
                b"=" => return None,
                _ if in_clause
                    && (is_typed || at <= self.block(parameters).last && self.text(at) != b",") => {
                }
                _ if !is_typed => return None,
                b"(" | b"[" | b"&" => {}
                b"*" if self.before(at) == b"async" || self.before(at) == b"sync" => {}
                // `MACRO(x) int name(…) {` defines `name`, and so does `int name(…) MACRO(x) {`.
                word if is_call
                    && !self.is_keyword(at)
                    && word != b"noexcept"
                    && !(has_type && is_macro(word)) =>
                {
                    return self.old_style_body(parameters);
                }
                _ if self.is_word(at) && self.introduces(at).is_none() => {}
                _ => return self.old_style_body(parameters),
            }
        }
        None
    }

    /// `name(a, b) int a; char *b; {`
    fn old_style_body(&self, parameters: usize) -> Option<Body> {
        let start = self.after(parameters);
        let is_listed = |at: usize| {
            if (at - parameters) % 2 == 1 { self.is_word(at) } else { self.text(at) == b"," }
        };
        if !self.is_word(start) || !(parameters + 1..start - 1).take(MAX_HEAD).all(is_listed) {
            return None;
        }
        let is_call =
            |at: usize| self.text(at) == b"(" && self.is_word(at - 1) && self.text(at + 1) != b"*";
        let end = self.hops(start).find(|&at| self.text(at) == b"{" || is_call(at))?;
        (self.text(end) == b"{" && self.before(end) == b";" && self.shape.has(Quirk::Preprocessor))
            .then(|| self.bracketed(end))
    }

    /// The body of `(…) => …` or `name => …` at `value`, which is bound to the name at `at`.
    pub(super) fn arrow_body(&self, at: usize, value: usize) -> Option<Body> {
        let parameters = self.after_generics(value);
        if !self.shape.has(Quirk::BareHeads)
            || !(self.text(parameters) == b"(" || self.is_word(parameters))
        {
            return None;
        }
        let mut arrow = self.after(parameters);
        if self.text(arrow) == b":" {
            let mut line =
                self.hops(arrow).take_while(|&it| !self.starts_line(it) && self.text(it) != b";");
            arrow = line.find(|&it| self.text(it) == b"=>")?;
        }
        (self.text(arrow) == b"=>").then(|| match self.text(arrow + 1) {
            b"{" => self.bracketed(arrow + 1),
            _ => self.indented_body(at, arrow),
        })
    }
}
