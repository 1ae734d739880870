//! Colours as git's settings spell them.

use std::collections::BTreeSet;
use std::str::FromStr;

use crate::Error;

const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/// Each with the codes that turn it on and off.
const ATTRIBUTES: [(&str, u8, u8); 7] = [
    ("bold", 1, 22),
    ("dim", 2, 22),
    ("italic", 3, 23),
    ("ul", 4, 24),
    ("blink", 5, 25),
    ("reverse", 7, 27),
    ("strike", 9, 29),
];

/// A colour for the text, one for its background, and attributes. It parses from git's syntax, such
/// as `bold red`, `208` or `normal #ff0ab3`. The default changes nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Color {
    /// `None` if it changes nothing. No parameters at all would be a reset.
    sgr: Option<String>,
}

impl Color {
    /// Whether it leaves the text as it is.
    pub fn is_plain(&self) -> bool {
        self.sgr.is_none()
    }

    /// The parameters of its escape sequence.
    pub(crate) fn sgr(&self) -> Option<&str> {
        self.sgr.as_deref()
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (mut resets, mut attributes, mut colors) = (false, BTreeSet::new(), Vec::new());
        let mut bases = [30, 40].into_iter();
        for word in text.split_whitespace().map(str::to_ascii_lowercase) {
            if word == "reset" {
                resets = true;
            } else if let Some(code) = attribute(&word) {
                attributes.insert(code);
            } else {
                let code = bases.next().and_then(|base| color(&word, base));
                let code = code.ok_or_else(|| Error::Color(text.into()))?;
                colors.extend(Some(code).filter(|code| !code.is_empty()));
            }
        }
        let codes =
            resets.then(String::new).into_iter().chain(attributes.iter().map(u8::to_string));
        let codes: Vec<_> = codes.chain(colors).collect();
        Ok(Self { sgr: (!codes.is_empty()).then(|| codes.join(";")) })
    }
}

fn attribute(word: &str) -> Option<u8> {
    let negated = word.strip_prefix("no-").or(word.strip_prefix("no"));
    let &(_, on, off) = ATTRIBUTES.iter().find(|(name, ..)| *name == negated.unwrap_or(word))?;
    Some(if negated.is_some() { off } else { on })
}

/// The code of a colour, where black's is `base`. That of `normal` is empty.
fn color(word: &str, base: usize) -> Option<String> {
    if let Some(digits) = word.strip_prefix('#') {
        let doubled: String = digits.chars().flat_map(|digit| [digit; 2]).collect();
        let rgb = hex::decode(if digits.len() == 3 { &doubled } else { digits }).ok()?;
        let [red, green, blue] = <[u8; 3]>::try_from(rgb).ok()?;
        return Some(format!("{};2;{red};{green};{blue}", base + 8));
    }
    let named = |name| NAMES.iter().position(|known| *known == name);
    let number = match word {
        "normal" | "-1" => return Some(String::new()),
        "default" => return Some((base + 9).to_string()),
        _ => match word.strip_prefix("bright") {
            Some(name) => named(name)? + 8,
            None => named(word).or(word.parse::<u8>().ok().map(usize::from))?,
        },
    };
    Some(match number {
        ..8 => (base + number).to_string(),
        8..16 => (base + 60 + number - 8).to_string(),
        _ => format!("{};5;{number}", base + 8),
    })
}
