//! Which revisions have a fix, which need it, and where the flaw may have come from.
//!
//! | stage | file |
//! |---|---|
//! | cut the fix into the parts that decide | `parts.rs`, `code.rs` |
//! | carry their lines to each revision | `search.rs` |
//! | see what each revision has of each part | `judge.rs` |
//! | say where the revision stands | `verdict.rs` |
//! | rank the commits that wrote what the fix changed | `suspects.rs` |

mod code;
mod judge;
mod parts;
mod search;
mod suspects;
mod verdict;

use bstr::ByteSlice;
use weave_engine::{Exposure, FixState, Suspect, Verdict};
use weave_git::{CommitHash, CommitReader, Repository};

use self::parts::Fix;
use self::search::Search;
use self::verdict::Verdicts;
use crate::many::note;
use crate::places::journey::Journey;
use crate::{Error, Gap, Project, Result, Warning};

/// What [`Project::affected`] asks about. By default, all tags.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct AffectedOptions {
    revisions: Vec<Vec<u8>>,
    branches: bool,
    pathspecs: Vec<Vec<u8>>,
    introduced: Option<Vec<u8>>,
}

impl AffectedOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks about this revision, and about no tag that is not named. It can be repeated.
    pub fn revision(mut self, name: impl Into<Vec<u8>>) -> Self {
        self.revisions.push(name.into());
        self
    }

    /// Whether the branches are asked about too, remote ones included.
    pub fn branches(self, branches: bool) -> Self {
        Self { branches, ..self }
    }

    /// Lets only the fix's changes to the files of this pathspec decide. It can be repeated.
    pub fn pathspec(mut self, pathspec: impl Into<Vec<u8>>) -> Self {
        self.pathspecs.push(pathspec.into());
        self
    }

    /// Takes this commit for the origin of the flaw. A revision that lacks the fix is then affected
    /// if it has that commit's change.
    pub fn introduced(self, commit: impl Into<Vec<u8>>) -> Self {
        Self { introduced: Some(commit.into()), ..self }
    }
}

/// The answer of [`Project::affected`].
#[derive(Debug)]
pub struct Affected {
    exposure: Exposure,
    warnings: Vec<Warning>,
    gaps: Vec<Gap>,
}

impl Affected {
    /// The suspects, and where each revision stands.
    pub fn exposure(&self) -> &Exposure {
        &self.exposure
    }

    /// What the answer could not see.
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// What went wrong without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Project {
    /// Says of each revision whether it has the change of `fix`, needs it, or lacks that code. It
    /// goes by content alone. `fix` is a commit, or a range such as `A..B`. A merge stands for all
    /// that it brought to its first parent.
    ///
    /// # Errors
    ///
    /// If a revision is unknown, there is none to ask about, or the fix changes no text.
    pub fn affected(&self, fix: impl AsRef<[u8]>, options: &AffectedOptions) -> Result<Affected> {
        let name = fix.as_ref();
        let git = self.answering_repository().ok_or(Error::NeedsGit("a search for a fix"))?;
        let mut reader = git.commit_reader()?;
        let commits = self.ends_of_fix(git, &mut reader, name)?;
        let pathspecs = Vec::from_iter(options.pathspecs.iter().map(Vec::as_slice));
        let fix = Fix::read(&mut reader, commits, &mut git.pathspec(&pathspecs, commits[1])?)?;
        if fix.parts.is_empty() {
            let within = if pathspecs.is_empty() { "" } else { " in those paths" };
            return Err(unusable(
                name,
                format!("it changes nothing{within} but layout or binary data, if anything"),
            ));
        }
        let (names, targets): (Vec<_>, Vec<_>) = revisions(git, options)?.into_iter().unzip();

        let is_guessing = options.introduced.is_none();
        let mut answer = self.assess(git, &mut reader, &fix, &targets, is_guessing)?;
        answer.exposure.verdicts.iter_mut().zip(names).for_each(|(it, name)| it.revision = name);
        if let Some(origin) = &options.introduced {
            self.overrule(git, &mut reader, origin, &targets, &mut answer.exposure)?;
        }
        Ok(answer)
    }

    fn assess(
        &self,
        git: &Repository,
        reader: &mut CommitReader<'_>,
        fix: &Fix,
        targets: &[CommitHash],
        with_suspects: bool,
    ) -> Result<Affected> {
        let all = [targets, &fix.commits].concat();
        let mut journey = Journey::new(self, Some(reader), all.clone());
        let search = Search::run(fix, &mut journey, &all, with_suspects)?;
        let (mut exposure, findings) = (Exposure::default(), judge::findings(fix, &search));
        exposure.suspects = suspects::rank(fix, &search.owners, &search.arrivals);
        let mut verdicts = Verdicts::new(self, git, fix, &findings[targets.len()..]);
        for (target, findings) in targets.iter().zip(&findings) {
            exposure.verdicts.push(verdicts.of(*target, findings)?);
        }
        let mut warnings = Vec::new();
        journey.warnings.into_iter().for_each(|each| note(&mut warnings, each));
        Ok(Affected { exposure, warnings, gaps: Vec::from_iter(Gap::of_repository(git)) })
    }

    /// The commits before and after a fix.
    fn ends_of_fix(
        &self,
        git: &Repository,
        reader: &mut CommitReader<'_>,
        name: &[u8],
    ) -> Result<[CommitHash; 2]> {
        let range = self.revisions(&[name])?;
        let [after] = &range.tips[..] else { return Err(unusable(name, "it has no single end")) };
        let after = git.resolve(after)?;
        let before = match range.excluded.first() {
            Some(start) => git.merge_bases(git.resolve(start)?, after)?.first().copied(),
            None => reader.commit(after)?.parents().first().copied(),
        };
        let reason = "no commit precedes it: it is a root, or at the edge of a shallow clone";
        Ok([before.ok_or_else(|| unusable(name, reason))?, after])
    }

    /// Calls affected each revision that has the change of `origin` and not the fix, and no other.
    fn overrule(
        &self,
        git: &Repository,
        reader: &mut CommitReader<'_>,
        origin: &[u8],
        targets: &[CommitHash],
        exposure: &mut Exposure,
    ) -> Result<()> {
        let commit = git.resolve(origin)?;
        let whole = reader.commit(commit)?;
        (exposure.suspects, exposure.is_origin_given) =
            (vec![Suspect::new(whole.details().into())], true);
        let change = whole.parents().first().map(|&parent| {
            let change = Fix::read(reader, [parent, commit], &mut git.pathspec(&[], commit)?)?;
            Ok::<_, Error>(self.assess(git, reader, &change, targets, false)?.exposure.verdicts)
        });
        let (of_origin, descends) = (change.transpose()?, git.descendants_among(commit, targets)?);
        for (index, Verdict { state, .. }) in exposure.verdicts.iter_mut().enumerate() {
            // A descendant has lost the flaw only with the code of both commits. A root has no change
            // to look for, and leaves the rest to the text.
            let has_code = *state == FixState::Affected;
            let has_origin = of_origin.as_ref().map_or(has_code, |all| {
                let Verdict { state, backport, .. } = &all[index];
                backport.is_some() || descends[index] && (has_code || *state != FixState::Absent)
            });
            if *state != FixState::Fixed {
                *state = if has_origin { FixState::Affected } else { FixState::Absent };
            }
        }
        Ok(())
    }
}

fn unusable(fix: &[u8], reason: impl Into<String>) -> Error {
    Error::BadFix { fix: fix.to_str_lossy().into_owned(), reason: reason.into() }
}

/// The names and the commits of the revisions that `options` ask about.
fn revisions(git: &Repository, options: &AffectedOptions) -> Result<Vec<(Vec<u8>, CommitHash)>> {
    let named = options.revisions.iter().map(|name| Ok((name.clone(), git.resolve(name)?)));
    let mut all = named.collect::<Result<Vec<_>>>()?;
    let (tags, branches) = (["refs/tags/"], ["refs/heads/", "refs/remotes/"]);
    let prefixes =
        tags.iter().filter(|_| all.is_empty()).chain(branches.iter().filter(|_| options.branches));
    for prefix in Vec::from_iter(prefixes) {
        all.extend(
            git.refs_under(prefix.as_bytes())?.into_iter().filter(|it| !it.0.ends_with(b"/HEAD")),
        );
    }
    match all.is_empty() {
        true => Err(Error::Refused("the repository has no tag; name some revisions".into())),
        false => Ok(all),
    }
}
