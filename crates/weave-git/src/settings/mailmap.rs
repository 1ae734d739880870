//! Canonical names and addresses, as described in gitmailmap(5).
//!
//! Not `gix`'s lookup, which respells an address in the mailmap's case, where git keeps the commit's.

use std::fs;

use gix::objs::Kind;
use rapidhash::RapidHashMap;

use crate::Repository;
use crate::objects::tree::Entry;
use crate::objects::{Data, Reader};
use crate::settings::saved::plain_text;

#[derive(Debug, Default)]
struct Identity {
    name: Option<Vec<u8>>,
    email: Option<Vec<u8>>,
}

#[derive(Debug, Default)]
struct Rules {
    any_name: Identity,
    by_name: Vec<(Vec<u8>, Identity)>,
}

/// Maps the names and addresses in commits to those that people want shown.
#[derive(Debug, Default)]
pub struct Mailmap {
    /// By address in lower case.
    rules: RapidHashMap<Vec<u8>, Rules>,
}

impl Mailmap {
    /// The name and address to show in place of the given ones.
    pub fn resolve<'a>(&'a self, name: &'a [u8], email: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        let rules = match email.iter().any(u8::is_ascii_uppercase) {
            true => self.rules.get(&email.to_ascii_lowercase()),
            false => self.rules.get(email),
        };
        let Some(rules) = rules else { return (name, email) };
        let named = rules.by_name.iter().rfind(|(old, _)| old.eq_ignore_ascii_case(name));
        let identity = named.map_or(&rules.any_name, |(_, identity)| identity);
        (identity.name.as_deref().unwrap_or(name), identity.email.as_deref().unwrap_or(email))
    }

    /// Adds the lines of a mailmap file, which override those added before.
    fn add(&mut self, text: &[u8]) {
        for line in gix::mailmap::parse_ignore_errors(&plain_text(text)) {
            let rules = self.rules.entry(line.old_email().to_ascii_lowercase()).or_default();
            let name = line.new_name().map(|name| name.to_vec());
            let email = line.new_email().map(|email| email.to_vec());
            if let Some(old_name) = line.old_name() {
                rules.by_name.push((old_name.to_vec(), Identity { name, email }));
            } else {
                let old = std::mem::take(&mut rules.any_name);
                rules.any_name = Identity { name: name.or(old.name), email: email.or(old.email) };
            }
        }
    }
}

impl Repository {
    /// Loads `.mailmap`, then `mailmap.blob` (`HEAD:.mailmap` if the repository is bare), then
    /// `mailmap.file`. As in git, one that cannot be read is skipped.
    pub fn mailmap(&self) -> Mailmap {
        let in_tree = self.work_path(b".mailmap").filter(|file| !file.is_symlink());
        let read = |file| fs::read(file).ok().map(Data::new);
        let configured = self.config_paths("mailmap.file").pop();
        let mut mailmap = Mailmap::default();
        let texts = [in_tree.and_then(read), self.mailmap_blob(), configured.and_then(read)];
        texts.iter().flatten().for_each(|text| mailmap.add(text));
        mailmap
    }

    fn mailmap_blob(&self) -> Option<Data> {
        let configured = self.config("mailmap.blob");
        if configured.is_none() && self.work_tree().is_some() {
            return None;
        }
        let read = |git: &Self| {
            let mut reader = Reader::new(&git.objects);
            let id = match (&configured, git.head()?) {
                (Some(spec), _) => Some(git.object_named(spec)?),
                (None, Some(head)) => {
                    let entry = Self::entry(&mut reader, head, b".mailmap")?;
                    entry.filter(Entry::is_blob).map(|entry| entry.id)
                }
                (None, None) => None,
            };
            id.map(|id| reader.read(&id, Kind::Blob)).transpose()
        };
        self.fetching(|_| Ok(()), read).ok()?
    }
}
