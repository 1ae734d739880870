//! Where a definition starts, and what it is called.

use super::DefinitionKind::{self, Function, Type, Value};
use super::body::Body;
use super::code::Code;
use super::scan::Class;
use crate::languages::{Bodies, Quirk};

/// No head has more tokens outside its brackets. Looking no further keeps the outline linear.
pub(super) const MAX_HEAD: usize = 256;
/// These stand before a parenthesis and a block, as the name of a function does.
const STATEMENTS: &str = "await catch checked constexpr fixed for foreach function if lock return sizeof \
                          switch synchronized try using when while with";
/// These stand before a call, as a type does before the name of a function.
const BEFORE_CALLS: &str = "await case do else extends in is new return throw yield";

/// What a token stands directly in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    File,
    /// The braces of a type.
    Members,
    /// A function or a value.
    Code,
}

pub(super) struct Head<'a> {
    pub(super) kind: DefinitionKind,
    pub(super) path: Vec<&'a [u8]>,
    pub(super) name: &'a [u8],
    pub(super) name_line: usize,
    /// The token after the name.
    pub(super) end: usize,
    pub(super) is_expression: bool,
}

impl<'a> Head<'a> {
    pub(super) fn new(kind: DefinitionKind, name: &'a [u8], name_line: usize, end: usize) -> Self {
        Self { kind, path: Vec::new(), name, name_line, end, is_expression: false }
    }
}

/// Whether a word looks like the name of a macro or an attribute in C.
pub(super) fn is_macro(word: &[u8]) -> bool {
    word.starts_with(b"__") || !word.iter().any(u8::is_ascii_lowercase)
}

impl<'a> Code<'a> {
    /// The definition whose keyword, or else whose name, starts at `at`.
    pub(super) fn definition_at(&self, at: usize, within: Within) -> Option<(Head<'a>, Body)> {
        match self.shape.bodies {
            Bodies::None => None,
            Bodies::Clauses => self.clauses(at),
            _ if !self.is_word(at) => self.selector(at, within),
            _ if matches!(self.before(at), b"." | b"::" | b"->") && !self.starts_line(at) => None,
            _ => (self.introduced(at))
                .or_else(|| self.unintroduced(at, within))
                .or_else(|| self.bound(at, within)),
        }
    }

    pub(super) fn introduces(&self, at: usize) -> Option<DefinitionKind> {
        let lists = |list| self.is_word(at) && self.shape.lists(list, self.text(at));
        (lists(self.shape.functions).then_some(Function))
            .or_else(|| lists(self.shape.types).then_some(Type))
    }

    fn head(&self, kind: DefinitionKind, first: usize, last: usize) -> Head<'a> {
        Head::new(kind, self.span(first, last), self.tokens[first].line, last + 1)
    }

    /// The token after the type arguments at `at`, or `at` if there are none.
    pub(super) fn after_generics(&self, at: usize) -> usize {
        let (mut next, mut depth) = (at, 0);
        for _ in 0..MAX_HEAD {
            match self.text(next) {
                b"<" => depth += 1,
                _ if depth == 0 => break,
                b">" if depth == 1 => return next + 1,
                b">" => depth -= 1,
                b";" | b")" | b"}" => break,
                _ => {}
            }
            next = self.after(next);
        }
        at
    }

    /// A name with its qualifiers: `Conn<T>::close`, `M.net:send`, `~Conn`, `operator==`.
    fn qualified(&self, kind: DefinitionKind, mut at: usize) -> Option<Head<'a>> {
        let mut path = Vec::new();
        while path.len() < MAX_HEAD {
            let last = at + usize::from(self.text(at) == b"~");
            if !self.is_word(last) {
                return None;
            }
            let next = self.after_generics(last + 1);
            let next = next + usize::from(self.text(next) == b"?" && self.text(next + 1) == b".");
            let is_method =
                kind == Function && self.is_joined(next + 1) && self.text(next + 2) == b"(";
            let goes_on =
                matches!(self.text(next), b"." | b"::") || self.text(next) == b":" && is_method;
            if !goes_on || !(self.is_word(next + 1) || self.text(next + 1) == b"~") {
                let mut parameters = (last + 2..last + 6).filter(|&it| self.text(it) == b"(");
                let operator =
                    (self.text(last) == b"operator").then(|| parameters.next()).flatten();
                return Some(Head {
                    path,
                    ..self.head(kind, at, operator.map_or(last, |it| it - 1))
                });
            }
            path.extend(
                Some(self.text(last))
                    .filter(|word| !matches!(*word, b"prototype" | b"self" | b"this")),
            );
            at = next + 1;
        }
        None
    }

    /// `fn name`, `class Name`, `func (c *Conn) Name`, `impl Trait for Name`.
    fn introduced(&self, at: usize) -> Option<(Head<'a>, Body)> {
        if self.shape.lists(self.shape.constructors, self.text(at)) && self.follows_modifiers(at) {
            let head = self.head(Function, at, at);
            return self.body(at, &head).map(|body| (head, body));
        }
        let kind = self.introduces(at)?;
        let may_start = match self.shape.bodies {
            Bodies::Lists => self.before(at) == b"(",
            Bodies::Braces if kind == Function => true,
            Bodies::Braces => {
                self.follows_modifiers(at) || matches!(self.before(at), b"=" | b">" | b"@")
            }
            Bodies::Closed(closers) if self.shape.lists(closers, self.before(at)) => {
                self.starts_line(at)
            }
            _ => self.follows_modifiers(at),
        };
        let mut name = self.after_generics(at + 1);
        let (mut receiver, is_braced) = (None, self.shape.bodies == Bodies::Braces);
        match self.text(name) {
            b"(" if self.shape.has(Quirk::Receivers) => {
                let words = (name..self.partner(name))
                    .take(MAX_HEAD)
                    .take_while(|&it| self.text(it) != b"[");
                receiver = words.filter(|&it| self.is_word(it)).last().map(|it| self.text(it));
                name = Some(self.after(name))
                    .filter(|&it| self.text(it + 1) == b"(" && !self.is_keyword(it))?;
            }
            b"(" if self.shape.has(Quirk::NameIsArgument) || self.shape.bodies == Bodies::Lists => {
                name += 1
            }
            b"*" | b"&" | b"!" if self.is_word(name + 1) => name += 1,
            _ => {}
        }
        if self.text(at) == b"impl" {
            name = self.implementer(name);
        }
        // In `enum class Name` the second word introduces it, and in `class EXPORT Name` the third names it.
        let is_followed = self.is_word(name + 1) && !self.starts_line(name + 1);
        if !may_start
            || self.text(name) == b"extends" && kind == Type
            || self.starts_line(name) && !is_braced
            || is_followed && self.introduces(name).is_some()
        {
            return None;
        }
        let is_export = is_followed
            && kind == Type
            && self.shape.has(Quirk::Preprocessor)
            && is_macro(self.text(name));
        name += usize::from(is_export && !self.is_keyword(name + 1));
        let mut head = self.qualified(kind, name).or_else(|| self.odd_name(kind, at, name))?;
        head.path.extend(receiver);
        let start = at - usize::from(self.before(at) == b"async");
        head.is_expression =
            is_braced && matches!(self.before(start), b"=" | b":" | b"(" | b"," | b"return");
        self.body(at, &head).map(|body| (head, body))
    }

    fn follows_modifiers(&self, at: usize) -> bool {
        self.starts_line(at)
            || self.is_word(at - 1)
            || matches!(self.before(at), b"{" | b"}" | b";" | b")" | b"]")
    }

    /// The type of `impl Trait for &mut Type`.
    fn implementer(&self, from: usize) -> usize {
        let mut head =
            (from..from + MAX_HEAD).take_while(|&at| !matches!(self.text(at), b"{" | b"where"));
        let start = head
            .clone()
            .find(|&at| self.text(at) == b"for" && self.text(at + 1) != b"<")
            .unwrap_or(from);
        let is_name =
            |at: usize| self.is_word(at) && !self.is_keyword(at) && self.before(at) != b"'";
        head.find(|&at| at >= start && is_name(at)).unwrap_or(from)
    }

    /// A name that is no word: `def <=>`, ``fun `a test` ``, or none, as in `typedef struct {…} Name`.
    fn odd_name(&self, kind: DefinitionKind, keyword: usize, at: usize) -> Option<Head<'a>> {
        if self.before(keyword) == b"typedef" && self.text(at) == b"{" {
            let name = Some(self.after(at)).filter(|&name| self.is_word(name))?;
            return Some(Head {
                name: self.text(name),
                end: at,
                ..self.head(kind, keyword, keyword)
            });
        }
        let class = self.tokens.get(at).filter(|_| kind == Function)?.class;
        if let [b'`', name @ .., b'`'] = self.span(at, at) {
            return Some(Head { name, ..self.head(kind, at, at) });
        }
        let is_mark =
            |it: usize| self.text(it).first().is_some_and(|byte| b"+-*/%<>=!~^&|[]".contains(byte));
        let last = (at..at + 3)
            .take_while(|&it| is_mark(it) && (it == at || self.is_joined(it)))
            .last()?;
        let takes_operators =
            matches!(self.text(keyword), b"def" | b"func") && class == Class::Mark;
        takes_operators.then(|| self.head(kind, at, last))
    }

    /// `int name(…) {`, and `name(…) {`.
    fn unintroduced(&self, at: usize, within: Within) -> Option<(Head<'a>, Body)> {
        let shape = self.shape;
        let is_typed = shape.has(Quirk::TypedHeads);
        if !is_typed && !shape.has(Quirk::BareHeads) && !shape.has(Quirk::ShellHeads) {
            return None;
        }
        let at = at - usize::from(self.before(at) == b"~");
        let head = self.qualified(Function, at)?;
        let parameters = self.after_generics(head.end);
        if self.text(parameters) != b"(" {
            return None;
        }
        let before = self.before(at);
        let follows_word = self.is_word(at.wrapping_sub(1)) && !shape.lists(BEFORE_CALLS, before);
        let has_type = follows_word || matches!(before, b"*" | b"&" | b">" | b"]" | b"?");
        let starts_statement = at == 0 || matches!(before, b"{" | b"}" | b";");
        let is_statement = shape.lists(STATEMENTS, head.name);
        let fits = if shape.has(Quirk::ShellHeads) {
            self.partner(parameters) == parameters + 1
        } else if is_typed {
            // C has `lock` and `with` for names, and a type before them tells so.
            let is_named = !is_statement
                || has_type && !self.is_keyword(head.end - 1) && within != Within::Code;
            let is_bare = starts_statement || matches!(before, b":" | b")");
            is_named
                && (has_type && !self.is_keyword(head.end - 1) || is_bare && within != Within::Code)
        } else {
            let is_member = within == Within::Members;
            let follows_operator =
                self.tokens.get(at.wrapping_sub(1)).is_some_and(|it| it.class == Class::Mark)
                    && !matches!(before, b"{" | b"}" | b"," | b";" | b"*" | b")" | b"]" | b">");
            let is_named = !is_statement || is_member || before == b"," && head.name != b"function";
            head.path.is_empty()
                && is_named
                && !follows_operator
                && !shape.lists(BEFORE_CALLS, before)
        };
        let body = fits.then(|| self.body_after_parameters(parameters, has_type)).flatten()?;
        Some((head, body))
    }

    /// `- (int)name:(id)argument {`
    fn selector(&self, at: usize, within: Within) -> Option<(Head<'a>, Body)> {
        let is_method = self.shape.has(Quirk::SelectorHeads)
            && within == Within::File
            && matches!((self.text(at), self.text(at + 1)), (b"-" | b"+", b"("))
            && self.starts_line(at);
        let name = Some(self.after(at + 1)).filter(|&name| is_method && self.is_word(name))?;
        let head = self.head(Function, name, name);
        self.body(at, &head).map(|body| (head, body))
    }

    /// `name = function(…)`, `name: (…) =>`, and `NAME = […]` of several lines.
    fn bound(&self, at: usize, within: Within) -> Option<(Head<'a>, Body)> {
        let mut head =
            self.qualified(Function, at).filter(|_| self.shape.bodies != Bodies::Lists)?;
        head.is_expression = true;
        let mut sign = head.end;
        while self.text(sign) == b"[" && sign < head.end + MAX_HEAD {
            sign = self.after(sign);
        }
        let is_declared =
            matches!(self.before(at), b"const" | b"let" | b"static" | b"val" | b"var");
        if self.text(sign) == b":" && (is_declared || within == Within::Members) {
            let line =
                self.hops(sign).take_while(|&it| !self.starts_line(it) && self.text(it) != b";");
            sign = line.into_iter().find(|&it| self.text(it) == b"=")?;
        }
        let is_key = self.text(sign) == b":" && matches!(self.before(at), b"{" | b",");
        if !is_key && !matches!(self.text(sign), b"=" | b":=" | b"<-") {
            return None;
        }
        let value = sign + 1 + usize::from(self.text(sign + 1) == b"async");
        if let Some(kind) =
            self.introduces(value).filter(|&kind| kind == Function || self.text(value) == b"class")
        {
            (head.kind, head.end) = (kind, value + 1 + usize::from(self.text(value + 1) == b"*"));
            let is_unnamed = !self.is_word(head.end) || self.text(head.end) == b"extends";
            let body = is_unnamed.then(|| self.body(at, &head)).flatten()?;
            return Some((head, body));
        }
        let is_in_list = self.opener_around(at).is_some_and(|opener| self.text(opener) != b"{");
        if let Some(body) = self.arrow_body(at, value).filter(|_| !is_in_list) {
            return Some((head, body));
        }
        let body = self.indented_body(at, value);
        let is_value =
            within != Within::Code && !is_key && !is_in_list && body.last_line > head.name_line;
        // What follows the value on its line, in `a = 1; if (b) {`, is not the value's.
        let is_alone =
            self.hops(value).take_while(|&it| it < body.last).all(|it| self.text(it) != b";");
        (is_value && is_alone).then_some((Head { kind: Value, ..head }, body))
    }

    /// A name at the margin, and the lines that start with it again.
    fn clauses(&self, at: usize) -> Option<(Head<'a>, Body)> {
        let is_start = |at: usize| {
            self.tokens.get(at).is_some_and(|it| it.indent == Some(0)) && self.is_word(at)
        };
        if !is_start(at) || self.is_keyword(at) {
            return None;
        }
        let mut last = self.block(at).last;
        while is_start(last + 1) && self.text(last + 1) == self.text(at) {
            last = self.block(last + 1).last;
        }
        Some((self.head(Function, at, at), self.body_of(last, last)))
    }

    /// The first line of the declaration that has `at`: above it may be decorators, and in C its type.
    pub(super) fn first_line(&self, at: usize) -> usize {
        let mut first = self.line_start(at);
        for _ in 0..MAX_HEAD {
            let Some(last) = first.checked_sub(1) else { break };
            let above = self.line_start(last);
            let is_adjacent = self.tokens[last].last_line + 1 == self.tokens[first].line;
            let is_open =
                !matches!(self.text(last), b";" | b"{" | b"}" | b":" | b"," | b"(" | b"=");
            let is_type = self.shape.has(Quirk::TypedHeads)
                && is_adjacent
                && (self.text(last) != b")" || self.text(above).starts_with(b"__"));
            if !is_open || !(is_type || self.is_decoration(above, first)) {
                break;
            }
            first = above;
        }
        self.tokens[first].line
    }

    /// The first token of the line of `at`, where what brackets hold counts as one line.
    fn line_start(&self, at: usize) -> usize {
        let back = |&it: &usize| {
            Some(it.checked_sub(1)?).filter(|_| !self.starts_line(it)).map(|it| self.opening(it))
        };
        std::iter::successors(Some(self.opening(at)), back).take(MAX_HEAD).last().unwrap_or(at)
    }

    fn opening(&self, at: usize) -> usize {
        if self.text(at) == b"}" { at } else { self.partner(at).min(at) }
    }

    /// Whether the tokens from `first` to `end` are only such as `@name(…)` and `#[name]`.
    fn is_decoration(&self, first: usize, end: usize) -> bool {
        let mut tokens = self.hops(first).take_while(|&at| at < end);
        match (self.text(first), self.text(first + 1)) {
            (b"@", _) => tokens.all(|at| {
                self.text(at) != b"=" && !(self.is_word(at) && self.is_word(at + 1) && at + 1 < end)
            }),
            (b"#", b"[") => tokens.all(|at| matches!(self.text(at), b"#" | b"[")),
            _ => false,
        }
    }
}
