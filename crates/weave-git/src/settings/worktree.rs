//! `includeIf "worktree:…"`, which `gix` does not know.

use std::env;
use std::path::Path;

use gix::bstr::ByteSlice;
use gix::config::File;
use gix::glob::wildmatch::Mode;

use super::config::resolve_includes;
use crate::error::{Error, Result};

/// Git gives up at this depth of includes too.
const MAX_DEPTH: usize = 10;
const ACTION: &str = "include a file of settings";

/// Whether any include depends on the working tree.
pub(crate) fn is_tested(config: &File) -> bool {
    let mut includes = config.sections_by_name("includeIf").into_iter().flatten();
    includes.any(|each| each.header().subsection_name().is_some_and(|it| pattern(it).is_some()))
}

/// Includes the files whose condition holds for `top`, each in its place.
pub(crate) fn include(git: &mut gix::Repository, top: &Path, branch: Option<&[u8]>) -> Result<()> {
    let git_dir = git.git_dir().to_owned();
    let mut config = git.config_snapshot_mut();
    for _ in 0..MAX_DEPTH {
        if !leave_only_matches(&mut config, top)? {
            return config.commit().map(drop).map_err(Error::during(ACTION));
        }
        resolve_includes(&mut config, &git_dir, branch)?;
    }
    Err(Error::Repository {
        action: ACTION.into(),
        reason: "includes are nested too deeply".into(),
    })
}

/// Drops the includes that have been dealt with, and makes plain ones of those that match. Says
/// whether any does.
fn leave_only_matches(config: &mut File, top: &Path) -> Result<bool> {
    let includes = config.sections_and_ids().filter_map(|(section, id)| {
        let (name, test) = (section.header().name(), section.header().subsection_name());
        let file = section.meta().path.as_deref();
        let holds = test.and_then(|it| pattern(it)).is_some_and(|it| matches(it, file, top));
        let is = |known: &[u8]| name.eq_ignore_ascii_case(known);
        (is(b"include") || is(b"includeIf")).then_some((id, holds))
    });
    let includes = Vec::from_iter(includes);
    for &(id, holds) in &includes {
        if !holds {
            config.remove_section_by_id(id);
        } else if let Some(mut section) = config.section_mut_by_id(id) {
            section.rename("include", None).map_err(Error::during(ACTION))?;
        }
    }
    Ok(includes.iter().any(|&(_, holds)| holds))
}

fn pattern(condition: &[u8]) -> Option<(&[u8], Mode)> {
    match condition.split_once_str(":")? {
        (b"worktree", pattern) => Some((pattern, Mode::empty())),
        (b"worktree/i", pattern) => Some((pattern, Mode::IGNORE_CASE)),
        _ => None,
    }
}

/// The rules are those of `gitdir` in git-config(1). `file` is where the pattern stands.
fn matches((pattern, mode): (&[u8], Mode), file: Option<&Path>, top: &Path) -> bool {
    let bytes = |path: &Path| match cfg!(windows) {
        true => path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/").into_bytes(),
        false => path.as_os_str().as_encoded_bytes().to_vec(),
    };
    let below = |dir: Option<&Path>, rest: &[u8]| {
        let plain = bytes(&dir?.canonicalize().ok()?).into_iter();
        let quoted =
            plain.flat_map(|it| br"*?[\".contains(&it).then_some(b'\\').into_iter().chain([it]));
        Some(Vec::from_iter(quoted.chain(rest.iter().copied())))
    };
    let whole = match pattern {
        [b'~', b'/', ..] => below(env::home_dir().as_deref(), &pattern[1..]),
        [b'.', b'/', ..] => below(file.and_then(Path::parent), &pattern[1..]),
        [b'/', ..] | [_, b':', b'/', ..] => Some(pattern.to_vec()),
        _ => Some([b"**/", pattern].concat()),
    };
    whole.is_some_and(|mut whole| {
        whole.extend(if whole.ends_with(b"/") { &b"**"[..] } else { b"" });
        let mode = mode | Mode::NO_MATCH_SLASH_LITERAL;
        gix::glob::wildmatch(whole.as_bstr(), bytes(top).as_bstr(), mode)
    })
}
