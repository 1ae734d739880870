//! The texts of all versions, 64 to a walk.

use crate::scope::{AllLanes, Lanes, Scopes};
use crate::{Error, Version, Weave};

impl Weave {
    /// Returns every version in file order, each with what [`Version::text`] returns for it.
    ///
    /// One walk over the body serves 64 versions, whatever the shape of the graph. A text is
    /// built only when the iterator reaches it.
    ///
    /// ```
    /// # let mut weave = bzr_weave::Weave::new();
    /// # weave.add(b"first", &[], b"hello\n")?;
    /// for (version, text) in weave.texts() {
    ///     let parents: Vec<usize> = version.parents().map(|parent| parent.index()).collect();
    ///     println!("{} {parents:?} {} bytes", version.sha1(), text?.len());
    /// }
    /// # Ok::<(), bzr_weave::Error>(())
    /// ```
    pub fn texts(&self) -> impl ExactSizeIterator<Item = (Version<'_>, Result<Vec<u8>, Error>)> {
        let lane = |index: u32| -> Lanes { 1 << (index % Lanes::BITS) };
        let count = self.next_index();
        let mut runs = Vec::new();
        (0..count).map(move |index| {
            if index % Lanes::BITS == 0 {
                let batch = (index..count).take(Lanes::BITS as usize);
                let scopes = Scopes::new(&self.headers, batch.map(|index| (index, lane(index))));
                runs = self.body.visible_runs::<AllLanes>(&scopes);
            }
            let version = Version::new(self, index);
            let own_runs = runs.iter().filter(|run| run.visible() & lane(index) != 0);
            (version, version.checked_text(own_runs))
        })
    }

    /// Checks the SHA-1 of every version.
    ///
    /// # Errors
    ///
    /// One [`Error::ChecksumMismatch`] for each damaged version, in file order.
    pub fn check(&self) -> Result<(), Vec<Error>> {
        let errors: Vec<_> = self.texts().filter_map(|(_, text)| text.err()).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }
}
