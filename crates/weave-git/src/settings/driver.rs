//! Diff drivers: how a kind of file is turned into text, and where its functions start.

use std::io::{self, Read, Write};
use std::process::{Command, Stdio};

use gix::bstr::ByteSlice;
use gix::worktree::stack::state::attributes::Source;

use crate::Repository;
use crate::error::{Error, Result, lossy};

/// What the attribute `diff` and the settings `diff.NAME.*` say of a file.
#[derive(Debug, Clone)]
pub struct DiffDriver {
    name: String,
    extended_pattern: Option<Vec<u8>>,
    basic_pattern: Option<Vec<u8>>,
}

impl DiffDriver {
    /// The attribute's value, such as `python`, or else `default`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The setting `xfuncname`: POSIX extended regular expressions, one a line.
    pub fn extended_pattern(&self) -> Option<&[u8]> {
        self.extended_pattern.as_deref()
    }

    /// The setting `funcname`, which has basic ones.
    pub fn basic_pattern(&self) -> Option<&[u8]> {
        self.basic_pattern.as_deref()
    }
}

/// Runs the `textconv` commands of diff drivers.
pub struct Textconv<'r> {
    repository: &'r Repository,
    attributes: gix::AttributeStack<'r>,
    filters: Option<gix::filter::Pipeline<'r>>,
}

impl std::fmt::Debug for Textconv<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Textconv").finish_non_exhaustive()
    }
}

impl Textconv<'_> {
    /// Whether the file at `path` has a command.
    ///
    /// # Errors
    ///
    /// If its attributes cannot be read.
    pub fn applies_to(&mut self, path: &[u8]) -> Result<bool> {
        Ok(self.command(path)?.is_some())
    }

    /// What the command of `path` makes of a blob, or else the blob itself.
    ///
    /// # Errors
    ///
    /// If the command fails.
    pub fn convert(&mut self, path: &[u8], blob: Vec<u8>) -> Result<Vec<u8>> {
        let Some(command) = self.command(path)? else { return Ok(blob) };
        let file = self.checked_out(path, &blob)?;
        let action = format!("convert {:?} with {:?}", lossy(path), lossy(&command));
        self.run(&command, path, &file).map_err(Error::during(action))
    }

    fn command(&mut self, path: &[u8]) -> Result<Option<Vec<u8>>> {
        let name = driver_name(&mut self.attributes, path)?;
        let command =
            name.and_then(|name| self.repository.config(&format!("diff.{name}.textconv")));
        Ok(command.filter(|command| !command.is_empty()))
    }

    /// A command reads the file as a checkout would write it, which may take a smudge filter.
    fn checked_out(&mut self, path: &[u8], blob: &[u8]) -> Result<Vec<u8>> {
        use gix::filter::plumbing::driver::apply::Delay;
        use gix::filter::plumbing::pipeline::convert::to_worktree::Options;

        let action = format!("convert {:?} as a checkout would", lossy(path));
        let filters = match &mut self.filters {
            Some(filters) => filters,
            unset => {
                let made = self.repository.git.filter_pipeline(None);
                unset.insert(made.map_err(Error::during(&action))?.0)
            }
        };
        let options = Options { can_delay: Delay::Forbid, ..Options::default() };
        let converted = filters.convert_to_worktree(blob, path.as_bstr(), options);
        let mut file = Vec::with_capacity(blob.len());
        let read = converted.map_err(Error::during(&action))?.read_to_end(&mut file);
        read.map_err(Error::during(&action))?;
        Ok(file)
    }

    fn run(&self, command: &[u8], path: &[u8], bytes: &[u8]) -> io::Result<Vec<u8>> {
        // Many converters go by the file's extension.
        let name = path.rsplit_str("/").next().unwrap_or_default();
        let dir = tempfile::tempdir()?;
        let file = dir.path().join(name.to_os_str_lossy());
        std::fs::File::create_new(&file)?.write_all(bytes)?;
        let prepared = gix::command::prepare(command.to_os_str_lossy().into_owned());
        let command = Command::try_from(prepared.command_may_be_shell_script().arg(&file));
        let mut command = command.map_err(io::Error::other)?;
        command.current_dir(self.repository.work_tree().unwrap_or(&self.repository.current_dir));
        let output = command.stdin(Stdio::null()).stderr(Stdio::piped()).output()?;
        match output.stderr.lines().find(|line| !line.is_empty()) {
            _ if output.status.success() => Ok(output.stdout),
            Some(line) => Err(io::Error::other(format!("it says \"{}\"", line.as_bstr()))),
            None => Err(io::Error::other(format!("it ended with {}", output.status))),
        }
    }
}

#[doc(hidden)]
impl Repository {
    /// The diff driver of the file at `path`, unless its attribute `diff` is merely on or off.
    ///
    /// # Errors
    ///
    /// If the index or the attributes cannot be read.
    pub fn diff_driver(&self, path: &[u8]) -> Result<Option<DiffDriver>> {
        Ok(driver_name(&mut self.attribute_stack()?, path)?.map(|name| DiffDriver {
            extended_pattern: self.config(&format!("diff.{name}.xfuncname")),
            basic_pattern: self.config(&format!("diff.{name}.funcname")),
            name,
        }))
    }

    /// The means to run `textconv` commands, if any is configured and the repository is trusted.
    ///
    /// # Errors
    ///
    /// If the index or the attributes cannot be read.
    pub fn textconv(&self) -> Result<Option<Textconv<'_>>> {
        let config = self.git.config_snapshot();
        let mut drivers = config.plumbing().sections_by_name("diff").into_iter().flatten();
        if !self.is_trusted() || !drivers.any(|driver| driver.contains_value_name("textconv")) {
            return Ok(None);
        }
        Ok(Some(Textconv { repository: self, attributes: self.attribute_stack()?, filters: None }))
    }

    fn attribute_stack(&self) -> Result<gix::AttributeStack<'_>> {
        let source = Source::WorktreeThenIdMapping.adjust_for_bare(self.work_tree().is_none());
        let index = self.read_index()?;
        // A sparse checkout has these files only as blobs, which a partial clone may lack.
        if self.may_fetch() {
            let is_needed = |entry: &&gix::index::Entry| {
                entry.flags.contains(gix::index::entry::Flags::SKIP_WORKTREE)
                    && entry.path(&index).rsplit_str("/").next() == Some(b".gitattributes")
            };
            self.fetch_missing(index.entries().iter().filter(is_needed).map(|entry| entry.id))?;
        }
        let stack = self.git.attributes_only(&index, source);
        stack.map_err(Error::during("read the attributes"))
    }
}

fn driver_name(attributes: &mut gix::AttributeStack<'_>, path: &[u8]) -> Result<Option<String>> {
    use gix::attrs::StateRef;
    let mut found = attributes.selected_attribute_matches(["diff"]);
    let entry = attributes.at_entry(path.as_bstr(), None);
    entry.map_err(Error::during("read the attributes"))?.matching_attributes(&mut found);
    Ok(match found.iter_selected().next().map(|each| each.assignment.state) {
        Some(StateRef::Value(name)) => Some(lossy(name.as_bstr())),
        Some(StateRef::Set | StateRef::Unset) => None,
        Some(StateRef::Unspecified) | None => Some("default".into()),
    })
}
