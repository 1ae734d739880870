//! The variables of git's environment that `gix` does not read, or reads otherwise.

use std::env;
use std::path::{Path, PathBuf};

use gix::bstr::ByteSlice;

/// The object directories that git adds, as it does for a hook that inspects a push.
pub(crate) fn object_directories() -> Vec<PathBuf> {
    let own = env::var_os("GIT_OBJECT_DIRECTORY").map(PathBuf::from);
    let others = env::var_os("GIT_ALTERNATE_OBJECT_DIRECTORIES").unwrap_or_default();
    own.into_iter().chain(quotable_paths(others.as_encoded_bytes())).collect()
}

/// Splits a list of paths, in which one that holds the separator is quoted as in C.
fn quotable_paths(mut list: &[u8]) -> Vec<PathBuf> {
    let (separator, mut paths) = (if cfg!(windows) { b';' } else { b':' }, Vec::new());
    while !list.is_empty() {
        let quoted = list.starts_with(b"\"").then(|| gix::quote::ansi_c::undo(list.as_bstr()));
        let (path, len) = quoted.and_then(Result::ok).unwrap_or_else(|| {
            let len = list.find_byte(separator).unwrap_or(list.len());
            (list[..len].as_bstr().into(), len)
        });
        paths.extend((!path.is_empty()).then(|| path.to_path_lossy().into_owned()));
        list = list.get(len + 1..).unwrap_or_default();
    }
    paths
}

/// Whether the search for a repository must not go up into `dir`.
pub(crate) fn is_ceiling(dir: &Path) -> bool {
    let mut ceilings = paths("GIT_CEILING_DIRECTORIES").into_iter().filter(|dir| dir.is_absolute());
    ceilings.any(|ceiling| ceiling.canonicalize().is_ok_and(|ceiling| ceiling == dir))
}

/// The path that a variable names, unless it is unset or empty.
pub(crate) fn path(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn paths(variable: &str) -> Vec<PathBuf> {
    let list = env::var_os(variable).unwrap_or_default();
    env::split_paths(&list).filter(|path| !path.as_os_str().is_empty()).collect()
}

pub(crate) const SETTINGS: &str = "GIT_CONFIG_PARAMETERS";

/// The value of [`SETTINGS`] that hands `settings` to git.
pub(crate) fn quoted(settings: &[Vec<u8>]) -> Vec<u8> {
    let quote = |text: &[u8]| [b"'", &text.replace("'", r"'\''")[..], b"'"].concat();
    let pair = |setting: &Vec<u8>| match setting.split_once_str("=") {
        Some((key, value)) => [quote(key), quote(value)].join(&b'='),
        None => [quote(setting), Vec::new()].join(&b'='),
    };
    Vec::from_iter(settings.iter().map(pair)).join(&b' ')
}

/// The settings that `git -c` hands to an alias or a hook, each as `key=value` or `key`.
pub(crate) fn settings() -> Vec<Vec<u8>> {
    words(env::var_os(SETTINGS).unwrap_or_default().as_encoded_bytes())
}

/// Splits a list that is quoted for a shell. Git writes a key without a value as `'key'=`.
fn words(mut list: &[u8]) -> Vec<Vec<u8>> {
    let (mut words, mut word, mut is_quoted) = (Vec::new(), Vec::new(), false);
    while let Some(&byte) = list.split_off_first() {
        match (byte, list.first()) {
            (b'\'', _) => is_quoted = !is_quoted,
            _ if is_quoted => word.push(byte),
            (b'\\', _) => word.extend(list.split_off_first()),
            (b'=', None | Some(b' ')) => {}
            (b' ', _) => words.push(std::mem::take(&mut word)),
            _ => word.push(byte),
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    #[test]
    fn quoted_settings_come_apart() {
        let words = super::words(br"'a.b'='it'\''s so'  'c.d'= 'e.f'='' 'g.h=old style'");
        assert_eq!(words, [&b"a.b=it's so"[..], b"c.d", b"e.f=", b"g.h=old style"]);
        assert_eq!(super::quoted(&words), br"'a.b'='it'\''s so' 'c.d'= 'e.f'='' 'g.h'='old style'");
    }
}
