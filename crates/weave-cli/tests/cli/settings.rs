//! Where git's settings and refs are found.

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome, WEAVE};

const SHOW_EMAIL: &str = "[blame]\nshowEmail = true\n";

fn one_commit() -> Fixture {
    let repo = Fixture::new();
    repo.commit("f", "one\n", "A");
    repo
}

#[test]
fn an_include_for_the_working_tree_takes_its_place_among_the_settings() {
    let repo = one_commit();
    let (base, top) = (repo.read(".git/config"), repo.path("").canonicalize().unwrap());
    let name = top.file_name().unwrap().to_str().unwrap();
    repo.write(".git/inner", SHOW_EMAIL);
    repo.write(".git/outer", format!("[includeIf \"worktree:{name}\"]\npath = inner\n"));
    for (condition, after, is_read) in [
        (format!("worktree:{name}"), "", true),
        (format!("worktree:{name}"), "[blame]\nshowEmail = false\n", false),
        (format!("worktree:{name}/"), "", false),
        (format!("worktree/i:{}", name.to_uppercase()), "", true),
        ("worktree:elsewhere".into(), "", false),
    ] {
        repo.write(
            ".git/config",
            format!("{base}[includeIf \"{condition}\"]\npath = outer\n{after}"),
        );
        assert_eq!(repo.weave("blame f").contains_str("<A@"), is_read, "{condition} {after}");
    }
}

#[test]
#[cfg(unix)]
fn the_systems_settings_are_under_gits_prefix() {
    let repo = one_commit();
    repo.write("wrapper/git", "");
    repo.write("cellar/bin/git", "");
    repo.write("cellar/libexec/git-core/git", "");
    repo.write("brew/etc/gitconfig", SHOW_EMAIL);
    repo.write("brew/bin/other", "");
    std::os::unix::fs::symlink(repo.path("cellar/bin/git"), repo.path("brew/bin/git")).unwrap();
    let path = std::env::join_paths([repo.path("wrapper"), repo.path("brew/bin")]).unwrap();
    for (is_off, is_read) in [("0", true), ("1", false)] {
        let mut command = repo.command(WEAVE, "blame f");
        command.env("PATH", &path).env("GIT_CONFIG_NOSYSTEM", is_off);
        assert_eq!(Outcome::of(&mut command).success().contains_str("<A@"), is_read);
    }
}

#[test]
fn refs_that_are_stored_elsewhere_are_refused() {
    let repo = one_commit();
    let mut command = repo.command(WEAVE, "blame f");
    Outcome::of(command.env("GIT_REFERENCE_BACKEND", "files://x")).says(128, "files://x");
    repo.git("config core.repositoryFormatVersion 1");
    repo.git("config extensions.refStorage files://x");
    assert!(repo.refusal("blame f", 128).contains("extensions.refStorage"));
}

#[test]
fn a_sparse_partial_clone_fetches_its_attributes() {
    let repo = Fixture::new();
    repo.write("far/.gitattributes", "*.c text\n");
    repo.commit("far/f.c", "one\n", "A");
    repo.git("config uploadpack.allowFilter true");
    repo.git(&format!(
        "clone -q --filter=blob:none --sparse file://{} part",
        repo.path("").display()
    ));
    repo.assert_same_as_git("-C part -c diff.unused.textconv=cat blame HEAD -- far/f.c");
}
