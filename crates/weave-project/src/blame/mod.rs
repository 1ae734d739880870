//! Who last changed each line of a file.

mod boundaries;
mod ignored;
mod lookup;
mod options;
mod removed;
mod scope;

use std::collections::BTreeSet;
use std::path::Path;

use weave_engine::{Blame, Policy};
use weave_git::Repository;
use weave_render::Lookup;

use self::boundaries::Boundaries;
use self::lookup::{BlameLookup, Recoded};
pub use self::options::BlameOptions;
use self::scope::Scope;
use crate::file::Loaded;
use crate::follow::{Copies, Query};
use crate::{At, Error, Project, ProjectFile, Result};

/// All that a blame needs, loaded.
#[derive(Debug)]
pub struct FileBlame<'p> {
    pub(crate) file: ProjectFile<'p>,
    pub(crate) policy: Policy,
    copies: Copies,
    follows_copies: bool,
    boundaries: Boundaries,
    recoded: Recoded,
}

impl<'p> FileBlame<'p> {
    /// The file that is blamed.
    pub fn file(&self) -> &ProjectFile<'p> {
        &self.file
    }

    /// Its lines and tokens with their authors. Each call is one scan of the weave.
    pub fn blame(&self) -> Blame<'_> {
        let mut blame = self.file.version().blame_with(&self.policy);
        self.copies.amend(&mut blame);
        self.boundaries.amend(&mut blame);
        blame
    }

    /// Like [`ProjectFile::lookup`], and it knows of boundaries and of other files' versions too.
    pub fn lookup(&self) -> impl Lookup + '_ {
        BlameLookup { answer: self, of_file: self.file.lookup_with(Some(&self.copies)) }
    }

    /// The same answer, for another `project` of the same repository. The one that gave it can then
    /// be dropped, which closes all of git's files that it has read.
    pub fn moved_to(self, project: &Project) -> FileBlame<'_> {
        let Self {
            file: ProjectFile { loaded, head },
            policy,
            copies,
            follows_copies,
            boundaries,
            recoded,
        } = self;
        let Loaded { project: _, path, origin, warnings } = loaded;
        let file = ProjectFile { loaded: Loaded { project, path, origin, warnings }, head };
        FileBlame { file, policy, copies, follows_copies, boundaries, recoded }
    }
}

impl Project {
    /// Blames the file at `path`.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`], and if a revision or a list to ignore cannot be read.
    pub fn blame(
        &self,
        path: impl AsRef<Path>,
        at: At<'_>,
        options: &BlameOptions,
    ) -> Result<FileBlame<'_>> {
        self.wherever(path.as_ref(), |found| {
            let aligned =
                options.algorithm.map(|it| found.project.aligned_by(it)).transpose()?.flatten();
            let project = aligned.as_ref().unwrap_or(found.project);
            let scope = Scope::new(self, found, at, options)?;
            let at = At { revision: scope.tip.as_deref(), ..at };
            let ask = |view: Option<Repository>| {
                let viewed = view.map(|git| project.in_view(git));
                let file = viewed.as_ref().unwrap_or(project).own_file(found.path, at)?;
                Ok::<_, Error>(blame_file(file, &scope, options)?.moved_to(found.project))
            };
            let view = scope.view(project, options)?;
            let git = view.as_ref().or(project.answering_repository()).filter(|_| options.textconv);
            let Some((git, mut textconv)) =
                git.zip(git.map(Repository::textconv).transpose()?.flatten())
            else {
                return ask(view.clone());
            };
            if !textconv.applies_to(&project.path_of(found.path)?)? {
                // The file may have had a command under an earlier name.
                let answer = ask(view.clone())?;
                let paths = answer.file.version().ancestry().map(|version| version.commit().path);
                let applies =
                    BTreeSet::from_iter(paths).into_iter().map(|path| textconv.applies_to(path));
                if !applies.collect::<Result<Vec<_>, _>>()?.contains(&true) {
                    return Ok(answer);
                }
            }
            ask(Some(git.with_textconv()))
        })
    }
}

fn blame_file<'p>(
    mut file: ProjectFile<'p>,
    scope: &Scope,
    options: &BlameOptions,
) -> Result<FileBlame<'p>> {
    // A committed or imported history is stored in one form only.
    if let Some(other) = options.algorithm.filter(|&it| it != file.loaded.history().algorithm()) {
        *file.loaded.history_mut() = file.loaded.history().refolded(other)?;
    }
    let policy = options.policy.clone().ignore_commits(ignored::commits(&file.loaded, options)?);
    let query = Query {
        policy,
        search: options.copies,
        algorithm: file.loaded.history().algorithm(),
        tokens: !options.lines_only,
        head: file.loaded.git().and_then(|(_, commits)| commits.first().copied()),
    };
    let mut warnings = Vec::new();
    let copies = Copies::find(&file, &query, &mut warnings)?;
    file.loaded.warnings.extend(warnings);
    let boundaries = Boundaries::find(&file, scope, options.since, &query.policy)?;
    let mut answer = FileBlame {
        file,
        policy: query.policy,
        copies,
        follows_copies: options.copies.is_some(),
        boundaries,
        recoded: Recoded::new(),
    };
    if let Some(encoding) = &options.encoding {
        answer.recoded = lookup::recode(&answer, encoding)?;
    }
    Ok(answer)
}
