//! What to type next. The libraries say what is wrong, and know nothing of commands and flags.

use std::path::Path;

use weave_project::{Error, Gap, RequestError, Warning};

/// An error and its causes as one line, with advice if there is any.
pub(crate) fn describe(error: &(dyn std::error::Error + 'static)) -> String {
    let causes = || anyhow::Chain::new(error);
    let advice = causes().find_map(|cause| {
        let of_store = || for_store(cause.downcast_ref()?);
        let of_engine = || for_engine(cause.downcast_ref()?);
        cause.downcast_ref().and_then(for_error).or_else(of_store).or_else(of_engine)
    });
    Vec::from_iter(causes().map(ToString::to_string)).join(": ") + &advice.unwrap_or_default()
}

/// A warning, with advice if there is any.
pub(crate) fn describe_warning(warning: &Warning) -> String {
    match warning {
        Warning::NoStore(error) => format!("{}; answering without the store", describe(error)),
        Warning::Tracked(_) => format!("{warning} or with --original"),
        Warning::OriginalKept(_) => format!("{warning}; --force deletes that too"),
        _ => warning.to_string(),
    }
}

/// A gap in an answer, and how to close it.
pub(crate) fn describe_gap(gap: &Gap) -> String {
    let advice = match gap {
        Gap::Shallow => "; `git fetch --unshallow` gets the rest",
        Gap::Utf16(_) => "; git's working-tree-encoding attribute would store it as text",
        Gap::CrLineEnds(_) => "; `weave blame --tokens` shows who wrote what",
        _ => "",
    };
    format!("{gap}{advice}")
}

fn for_error(error: &Error) -> Option<String> {
    let advice = match error {
        Error::NoStore(_) => "; `weave init` makes one",
        Error::NoHistory(_) => "; `weave commit` starts one",
        Error::Untrusted => ", or pass --store",
        Error::Pattern { .. } => "; -F takes it as plain text",
        Error::Request(RequestError::OtherFile(_)) => "; --force gives it the history all the same",
        Error::Request(RequestError::OnlyCopy { .. }) => "; --force deletes it",
        Error::Request(RequestError::StoreIsOff) => ", so it cannot take --no-store",
        Error::Request(RequestError::OtherHome { .. }) => {
            "; use another --store, or pass --parent HEAD if this is the same file"
        }
        Error::Request(RequestError::OlderStore { store, .. }) => {
            return Some(format!("; to use it, pass --store {}", store.display()));
        }
        Error::Store(error) | Error::Git(weave_git::Error::Store(error)) => {
            return for_store(error);
        }
        Error::Engine(error) => return for_engine(error),
        Error::Git(weave_git::Error::BadRevision { revision, .. }) => {
            return for_revision(revision);
        }
        _ => return None,
    };
    Some(advice.into())
}

/// The usual slip is a second file, or the file before the revisions.
fn for_revision(word: &str) -> Option<String> {
    Path::new(word).exists().then(|| format!("; {word} is a path: name one, after the revisions"))
}

fn for_store(error: &weave_store::Error) -> Option<String> {
    match error {
        weave_store::Error::DamagedLog { kind: weave_store::Kind::Original, .. } => {
            Some("; `weave verify --repair` rebuilds it from the segments".into())
        }
        weave_store::Error::Engine(error) => for_engine(error),
        _ => None,
    }
}

fn for_engine(error: &weave_engine::Error) -> Option<String> {
    (*error == weave_engine::Error::NoGraph).then(|| "; `weave export --full` writes them".into())
}
