//! Choosing a language.

use std::fmt;

use crate::Lexer;
use crate::languages::{LANGUAGES, Language, TEXT};

/// The lexical rules of one language. The default suits prose and unknown formats.
#[derive(Clone, Copy)]
pub struct Syntax(&'static Language);

impl Syntax {
    /// The rules for an extension such as `rs`, in either case and without its dot.
    pub fn for_extension(extension: &[u8]) -> Self {
        let knows = |language: &&Language| {
            language
                .extensions
                .split(' ')
                .any(|known| known.as_bytes().eq_ignore_ascii_case(extension))
        };
        Self(LANGUAGES.iter().find(knows).unwrap_or(&TEXT))
    }

    /// The rules for a path's extension. A name without one, such as `Makefile`, stands in for it.
    pub fn for_path(path: &[u8]) -> Self {
        Self::for_extension(path.rsplit(|byte| b"./\\".contains(byte)).next().unwrap_or(path))
    }

    /// The language's name, such as `Rust`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Cuts `text` into tokens that add up to it, and that never split a UTF-8 character.
    pub fn lex(self, text: &[u8]) -> Lexer<'_> {
        Lexer::new(self.0, text)
    }
}

impl Default for Syntax {
    fn default() -> Self {
        Self(&TEXT)
    }
}

impl PartialEq for Syntax {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Syntax {}

impl fmt::Debug for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Syntax").field(&self.name()).finish()
    }
}
