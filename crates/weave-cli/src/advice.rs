//! What to type next. The libraries say what is wrong, and know nothing of commands and flags.

use weave_project::{Error, RequestError, Warning};

/// An error and its causes as one line, with advice if there is any.
pub(crate) fn describe(error: &(dyn std::error::Error + 'static)) -> String {
    let causes = || anyhow::Chain::new(error);
    let advice = causes().find_map(|cause| for_error(cause.downcast_ref()?));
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
        _ => return None,
    };
    Some(advice.into())
}
