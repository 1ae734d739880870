//! Where comments and literals end. Each function measures what starts at the scanner's position.
//!
//! What may span lines and is never closed takes the rest of the text, so no search is made twice.

use std::collections::HashMap;

use bstr::ByteSlice;

use super::scan::{Class, Scanner};
use crate::is_word_byte;
use crate::languages::{Quirk, Quoted, Start};

/// The longest character literal, `'\u{10ffff}'`.
const MAX_CHAR_LEN: usize = 12;
/// The longest tag that C++ allows a raw string. Runs of `#` and `=` are read no further either.
const MAX_TAG_LEN: usize = 16;

fn line_len(text: &[u8]) -> usize {
    text.find_byte(b'\n').unwrap_or(text.len())
}

/// The length of `text` up to the end of the first `closer` after `from`.
fn through(text: &[u8], from: usize, closer: &[u8]) -> usize {
    text[from..].find(closer).map_or(text.len(), |at| from + at + closer.len())
}

fn run_of(byte: u8, text: &[u8]) -> usize {
    text.iter().take(MAX_TAG_LEN).take_while(|&&each| each == byte).count()
}

/// `[==[…]==]`
fn long_bracket_len(text: &[u8]) -> Option<usize> {
    let level = run_of(b'=', text.strip_prefix(b"[")?);
    let closer = || [b"]", &text[1..=level], b"]"].concat();
    (text.get(level + 1) == Some(&b'[')).then(|| through(text, level + 2, &closer()))
}

/// What the first byte of `text` delimits. Brackets nest.
fn delimited_len(text: &[u8]) -> usize {
    let Some(&opener) = text.first() else { return 0 };
    let closer = b"([{<".find_byte(opener).map_or(opener, |index| b")]}>"[index]);
    let (mut at, mut depth) = (1, 1);
    while depth > 0 && at < text.len() {
        match text[at] {
            b'\\' => at += 1,
            byte if byte == closer => depth -= 1,
            byte => depth += usize::from(byte == opener),
        }
        at += 1;
    }
    at.min(text.len())
}

/// The word that a line holds, if it holds only that and what may follow the end of a here-document.
fn lone_word(line: &[u8]) -> Option<&[u8]> {
    let word = line.trim_ascii().trim_end_with(|c| ";,)".contains(c));
    (!word.is_empty() && word.iter().all(is_tag_byte)).then_some(word)
}

fn is_tag_byte(byte: &u8) -> bool {
    is_word_byte(byte) || b"-.".contains(byte)
}

impl Scanner<'_> {
    fn has(&self, quirk: Quirk) -> bool {
        self.language.shape.has(quirk)
    }

    fn byte_before(&self) -> u8 {
        self.text[..self.at].last().copied().unwrap_or(b'\n')
    }

    pub(super) fn comment_len(&self) -> Option<usize> {
        let (language, rest) = (self.language, self.rest());
        let opens = |opener: &&str| opener.as_bytes()[0] == rest[0] && rest.starts_with_str(opener);
        if self.has(Quirk::Pod) && self.byte_before() == b'\n' {
            if rest.starts_with(b"__END__") || rest.starts_with(b"__DATA__") {
                return Some(rest.len());
            }
            if let [b'=', b'a'..=b'z', ..] = rest {
                let is_ruby = !self.has(Quirk::QuoteWords);
                return Some(through(rest, 0, if is_ruby { b"\n=end" } else { b"\n=cut" }));
            }
        }
        // Haskell's pragma is no comment to the lexer, and no code to the outline.
        if let Some((opener, closer)) = language.block_comments.iter().find(|(it, _)| opens(it)) {
            return Some(self.block_comment_len(opener, closer));
        }
        let may_start = || match language.comment_start {
            Start::Anywhere => true,
            Start::AfterSpace => {
                self.byte_before().is_ascii_whitespace() || self.byte_before() == b';'
            }
            Start::OfLine => self.indent.is_some(),
        };
        if let Some(opener) = language.line_comments.iter().copied().find(opens)
            && may_start()
            && !language.not_comments.iter().any(opens)
        {
            let long =
                self.has(Quirk::LongBrackets).then(|| long_bracket_len(&rest[opener.len()..]));
            if let Some(len) = long.flatten() {
                return Some(opener.len() + len);
            }
            let mut line = rest.windows(2).take_while(|pair| pair[0] != b'\n');
            let end_of_code = self.has(Quirk::Embedded).then(|| line.position(|it| it == b"?>"));
            return Some(end_of_code.flatten().unwrap_or_else(|| line_len(rest)));
        }
        let is_word =
            self.indent.is_some() && language.is_comment_word(&rest[..self.word_len(rest)]);
        is_word.then(|| line_len(rest))
    }

    fn block_comment_len(&self, opener: &str, closer: &str) -> usize {
        let (rest, mut at, mut depth) = (self.rest(), opener.len(), 1);
        if !self.has(Quirk::NestedComments) {
            return through(rest, at, closer.as_bytes());
        }
        while depth > 0 && at < rest.len() {
            (at, depth) = match &rest[at..] {
                here if here.starts_with_str(closer) => (at + closer.len(), depth - 1),
                here if here.starts_with_str(opener) => (at + opener.len(), depth + 1),
                _ => (at + 1, depth),
            };
        }
        at
    }

    /// A string with code in it is measured in pieces, between which the code is scanned.
    pub(super) fn literal_len(&mut self) -> Option<usize> {
        let (language, rest) = (self.language, self.rest());
        if b")}".contains(&rest[0])
            && let Some((string, _)) = self.strings.pop_if(|(_, open)| *open == 0)
        {
            return Some(self.string_len(string, 1));
        }
        if let Some(len) = self.raw_len().or_else(|| self.delimited_len()) {
            return Some(len);
        }
        let opens =
            |it: &&Quoted| it.opener.as_bytes()[0] == rest[0] && rest.starts_with_str(it.opener);
        if let Some(string) = language.shape.strings.iter().find(opens) {
            return Some(self.string_len(string, string.opener.len()));
        }
        match rest {
            [b'\\', _, ..] if language.escapes_code => Some(2),
            [b'$', b'"' | b'\'' | b'`' | b'#' | b'/', ..] if self.has(Quirk::Pod) => Some(2),
            // `?{` is a character in Ruby and Elixir.
            [b'?', mark, next, ..]
                if self.has(Quirk::QuestionChars)
                    && mark.is_ascii_punctuation()
                    && !is_word_byte(next)
                    && b" ([,".contains(&self.byte_before()) =>
            {
                Some(2 + usize::from(*mark == b'\\'))
            }
            [b'<', b'<', ..] if self.has(Quirk::Heredocs) => self.heredoc_opener_len(),
            [b'/', ..] if self.has(Quirk::Regexes) && self.expects_value() => {
                self.line_string_len()
            }
            [b'\'', ..] if language.has_char_literals => {
                let skip = if rest.get(1) == Some(&b'\\') { 3 } else { 2 };
                let len =
                    skip + rest[..rest.len().min(MAX_CHAR_LEN)].get(skip..)?.find_byte(b'\'')? + 1;
                (skip == 3 || rest[..len].chars().count() == 3).then_some(len)
            }
            // After a word, an apostrophe is prose, unless the word is a prefix or a keyword.
            [b'\'', ..] if self.is_after_prose() => None,
            [quote, ..] if language.quotes.contains(quote) => self.line_string_len(),
            _ => None,
        }
    }

    fn is_after_prose(&self) -> bool {
        let Some((Class::Word, word)) = self.previous else { return false };
        let is_prefix = word.len() <= 2 && word.iter().all(|byte| b"bfrtuBFRTU".contains(byte));
        is_word_byte(&self.byte_before()) && !is_prefix && !self.language.keywords.contains(word)
    }

    /// Whether a `/` or a `%` here starts a value, and so is no operator.
    fn expects_value(&self) -> bool {
        match self.previous {
            Some((Class::Literal, piece)) => piece.ends_with(b"{") && !self.strings.is_empty(),
            // `</` closes a tag.
            Some((Class::Mark, mark)) => {
                !matches!(mark, b")" | b"]" | b"}" | b"<")
                    || self.indent.is_some() && self.is_operand()
            }
            Some((Class::Word, b"def")) => false,
            Some((Class::Word, word)) => self.is_operand() || matches!(word, b"return" | b"when"),
            None => true,
        }
    }

    /// `split /,/` has an operand, where `a / b`, `a/b`, `a /= b` and `<br />` have none.
    fn is_operand(&self) -> bool {
        self.byte_before().is_ascii_whitespace()
            && self.rest().get(1).is_some_and(|next| !b" \t\r\n=>".contains(next))
    }

    /// A string or a regular expression that must end on its line, but for escaped line ends.
    pub(super) fn line_string_len(&mut self) -> Option<usize> {
        let (rest, mut at, mut in_class) = (self.rest(), 1, false);
        if self.at < self.unquoted_until {
            return None;
        }
        while let Some(&byte) = rest.get(at).filter(|&&byte| byte != b'\n') {
            match byte {
                b'\\' if self.language.has_escapes => {
                    at += 1 + usize::from(rest[at + 1..].starts_with(b"\r\n"))
                }
                b'[' | b']' if rest[0] == b'/' => in_class = byte == b'[',
                _ if byte == rest[0] && !in_class => return Some(at + 1),
                _ => {}
            }
            at += 1;
        }
        self.unquoted_until = self.at + at;
        None
    }

    fn string_len(&mut self, string: &'static Quoted, mut at: usize) -> usize {
        let rest = self.rest();
        while at < rest.len() {
            if rest[at..].starts_with_str(string.closer) {
                // A quote may be the last character within triple quotes.
                let quotes =
                    if string.closer.len() == 3 { run_of(rest[at], &rest[at + 3..]) } else { 0 };
                return at + string.closer.len() + if string.has_escapes { 0 } else { quotes };
            }
            if let Some(opener) = string.code.iter().find(|it| rest[at..].starts_with_str(it)) {
                self.strings.push((string, 0));
                return at + opener.len();
            }
            at += 1 + usize::from(string.has_escapes && rest[at] == b'\\');
        }
        rest.len()
    }

    /// A string whose opener chooses its closer.
    fn raw_len(&self) -> Option<usize> {
        let rest = self.rest();
        match rest[0] {
            b'r' | b'b' | b'c' | b'#' if self.has(Quirk::HashStrings) => {
                let prefix =
                    ["r", "br", "cr", ""].iter().find(|it| rest.starts_with_str(it))?.len();
                let quote = prefix + run_of(b'#', &rest[prefix..]);
                let closer = || [b"\"", &rest[prefix..quote]].concat();
                (rest.get(quote) == Some(&b'"')).then(|| through(rest, quote + 1, &closer()))
            }
            b'"' if self.has(Quirk::TaggedStrings) && self.byte_before() == b'R' => {
                self.previous
                    .filter(|(_, word)| matches!(*word, b"R" | b"LR" | b"uR" | b"UR" | b"u8R"))?;
                let len = rest[1..].iter().take(MAX_TAG_LEN + 1).position(|&byte| byte == b'(')?;
                Some(through(rest, len + 2, &[b")", &rest[1..=len], b"\""].concat()))
            }
            b'[' if self.has(Quirk::LongBrackets) => long_bracket_len(rest),
            _ => None,
        }
    }

    /// A literal with a delimiter of the writer's choice.
    fn delimited_len(&self) -> Option<usize> {
        let rest = self.rest();
        let delimits =
            |at: usize| rest.get(at).is_some_and(|byte| b"([{<|/!#,'\"~@%^:".contains(byte));
        if self.has(Quirk::Sigil(rest[0])) && self.expects_value() {
            let at = 1 + usize::from(rest.get(1)?.is_ascii_alphabetic());
            let is_triple = rest[at..].starts_with(b"\"\"\"");
            return (delimits(at) && !is_triple).then(|| at + delimited_len(&rest[at..]));
        }
        let word = self.has(Quirk::QuoteWords).then(|| &rest[..self.word_len(rest)])?;
        let parts = match word {
            b"q" | b"qq" | b"qw" | b"qr" | b"qx" | b"m" => 1,
            b"s" | b"tr" | b"y" => 2,
            _ => return None,
        };
        let is_name = b"%&*-".contains(&self.byte_before())
            || matches!(self.previous, Some((_, b"->" | b"::" | b"sub")));
        let spaced = matches!(rest[word.len()..], [b' ', b'(' | b'{' | b'[' | b'/', ..]);
        let start = word.len() + usize::from(spaced);
        if is_name || !delimits(start) || rest[start..].starts_with(b"::") {
            return None;
        }
        let end = start + delimited_len(&rest[start..]);
        let second = match b"([{<".contains(&rest[start]) {
            _ if parts == 1 || end == rest.len() => return Some(end),
            true => rest.len() - rest[end..].trim_ascii_start().len(),
            false => end - 1,
        };
        Some(second + delimited_len(&rest[second..]))
    }

    /// `<<END`, which is a shift unless a later line holds just that word.
    fn heredoc_opener_len(&mut self) -> Option<usize> {
        let (text, rest) = (self.text, self.rest());
        let is_shell = self.has(Quirk::ShellHeads);
        if is_shell && rest.starts_with(b"<<<") {
            return Some(3);
        }
        let is_lead = |byte: &&u8| {
            b"<-~\\'\"".contains(byte) || **byte == b' ' && (is_shell || rest.starts_with(b"<<<"))
        };
        let start = rest.iter().take(MAX_TAG_LEN).take_while(is_lead).count();
        let is_quoted = b"'\"".contains(&rest[start - 1]);
        let is_of_word =
            |byte: &&u8| if is_quoted || is_shell { is_tag_byte(byte) } else { is_word_byte(byte) };
        let word = &rest[start..start + rest[start..].iter().take_while(is_of_word).count()];
        let lone_words = self.lone_words.get_or_insert_with(|| {
            let lines = text.lines_with_terminator().scan(0, |end, line| {
                *end += line.len();
                Some((line, *end))
            });
            HashMap::from_iter(lines.filter_map(|(line, end)| Some((lone_word(line)?, end))))
        });
        lone_words.get(word).filter(|&&end| end > self.at)?;
        self.heredocs.push(word);
        Some(start + word.len() + usize::from(is_quoted))
    }

    /// The lines of the here-documents that the line before opened.
    pub(super) fn heredocs_len(&mut self) -> usize {
        let (mut lines, mut len) = (self.rest().lines_with_terminator(), 0);
        for word in self.heredocs.drain(..) {
            lines
                .by_ref()
                .inspect(|line| len += line.len())
                .find(|line| lone_word(line) == Some(word));
        }
        len
    }
}
