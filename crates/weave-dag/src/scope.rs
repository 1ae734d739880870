//! Sets of versions.

/// A set of version numbers, or of a weave's slots, as a bitmap.
///
/// The ancestors of a version in a linear history are a prefix of all versions. Such a scope
/// needs no bitmap: it is one number, and a test is one comparison.
#[derive(Debug, Clone, Default)]
#[doc(alias = "weavescope")]
pub struct Scope {
    /// Everything below this is a member, whatever `words` says.
    prefix: u32,
    words: Vec<u64>,
}

impl Scope {
    /// The scope of the first `len` versions.
    pub fn prefix(len: u32) -> Self {
        Self { prefix: len, words: Vec::new() }
    }

    /// Whether `version` is a member.
    #[inline]
    pub fn contains(&self, version: u32) -> bool {
        version < self.prefix
            || self
                .words
                .get(version as usize / 64)
                .is_some_and(|word| word >> (version % 64) & 1 == 1)
    }

    /// Adds `version`.
    #[inline]
    pub fn insert(&mut self, version: u32) {
        let word = version as usize / 64;
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (version % 64);
    }

    /// Takes `version` out.
    pub fn remove(&mut self, version: u32) {
        if version < self.prefix {
            let prefix = std::mem::replace(&mut self.prefix, version);
            self.extend(version + 1..prefix);
        }
        if let Some(word) = self.words.get_mut(version as usize / 64) {
            *word &= !(1 << (version % 64));
        }
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u32> + '_ {
        let end = u32::try_from(self.words.len() * 64).unwrap_or(u32::MAX);
        (0..end.max(self.prefix)).filter(|&version| self.contains(version))
    }

    /// Adds the first `len` versions.
    pub(crate) fn insert_prefix(&mut self, len: u32) {
        self.prefix = self.prefix.max(len);
    }
}

impl PartialEq for Scope {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Scope {}

impl Extend<u32> for Scope {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, versions: I) {
        versions.into_iter().for_each(|version| self.insert(version));
    }
}

impl FromIterator<u32> for Scope {
    fn from_iter<I: IntoIterator<Item = u32>>(versions: I) -> Self {
        let mut scope = Self::default();
        scope.extend(versions);
        scope
    }
}
