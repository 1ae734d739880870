//! The habits of `cp`, `xz` and `git merge-file`, in what the commands write.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::fixture::Fixture;

fn chmod(dir: &Fixture, name: &str, mode: u32) {
    fs::set_permissions(dir.path(name), Permissions::from_mode(mode)).unwrap();
}

fn mode(dir: &Fixture, name: &str) -> u32 {
    fs::metadata(dir.path(name)).unwrap().mode() & 0o7777
}

/// Runs `script` under the usual umask, and returns what it prints.
#[track_caller]
fn shell(dir: &Fixture, script: &str) -> String {
    dir.run("sh", "-e", format!("umask 022\n{script}").as_bytes()).success().to_string()
}

#[test]
fn a_private_input_gives_a_private_output() {
    for (input, expected) in [(0o600, 0o600), (0o640, 0o640), (0o644, 0o644)] {
        let dir = Fixture::without_git();
        for (name, mode) in [("key", input), ("existing", 0o644)] {
            dir.write(name, "secret\n");
            chmod(&dir, name, mode);
        }
        shell(
            &dir,
            "weave rwv1 compress key packed; weave rwv1 decompress packed restored
             weave rwv1 compress - redirected < key; weave rwv1 compress key existing
             weave bzr add bzr first key; weave blob add blob 1 key; weave blob merge blob blob -o union
             weave asl append log custom key
             weave init; weave commit key; rm key; weave gc; weave mv key moved
             weave export --full moved -o full; weave bzr export moved -o exported
             weave import full --as imported; weave bzr import bzr --as converted",
        );
        let outputs = "packed restored redirected existing bzr blob union log full exported";
        let segments = shell(&dir, "ls .weave/original/*.rwv1");
        assert_eq!(segments.lines().count(), 3);
        for name in outputs.split(' ').chain(segments.lines()) {
            assert_eq!(mode(&dir, name), expected, "{name} from {input:o}");
        }
    }
}

#[test]
fn the_histories_of_a_private_repository_are_private_in_any_store() {
    let repo = Fixture::new();
    repo.commit("f", "secret\n", "Writer");
    chmod(&repo, ".git", 0o700);
    let segment = shell(&repo, "weave --store store export f -o out; ls store/derived/*/*.rwv1");
    assert_eq!([mode(&repo, "out"), mode(&repo, segment.trim())], [0o600; 2]);
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let dir = Fixture::without_git();
    dir.write("text", "text\n");
    symlink("/dev/fd/1", dir.path("stdout")).unwrap();
    shell(
        &dir,
        "weave rwv1 compress text stdout > packed
         { echo before; weave rwv1 decompress packed stdout; echo after; } > first
         { echo before >&7; weave rwv1 decompress packed /dev/fd/7; echo after >&7; } 7> second",
    );
    assert_eq!([dir.read("first"), dir.read("second")], ["before\ntext\nafter\n"; 2]);
    assert!(dir.path("stdout").is_symlink());
    dir.refusal("rwv1 decompress packed /dev/fd/3", 128);
}

#[test]
fn a_replaced_file_keeps_its_links_owner_and_permissions() {
    for (text, has_twin) in [("", true), ("longer than the old one\n", true), ("new\n", false)] {
        let dir = Fixture::without_git();
        dir.write("text", text);
        dir.write("out", "old content\n");
        symlink("out", dir.path("link")).unwrap();
        if has_twin {
            fs::hard_link(dir.path("out"), dir.path("twin")).unwrap();
        }
        // Only root can give the file away.
        _ = chown(dir.path("out"), Some(65534), Some(65534));
        chmod(&dir, "out", 0o751);
        let identity = || fs::metadata(dir.path("out")).map(|it| (it.uid(), it.gid(), it.mode()));
        let before = identity().unwrap();
        shell(&dir, "cat text | weave rwv1 compress - packed; weave rwv1 decompress packed link");
        assert_eq!(dir.read(if has_twin { "twin" } else { "out" }), text);
        assert_eq!(identity().unwrap(), before);

        dir.write("packed", "damaged");
        dir.refusal("rwv1 decompress packed link", 128);
        assert_eq!((dir.read("link"), dir.entries()), (text.into(), 4 + usize::from(has_twin)));
    }
}

#[test]
fn a_dangling_link_is_followed_and_a_loop_is_refused() {
    let dir = Fixture::without_git();
    dir.write("sub/text", "text\n");
    symlink("target", dir.path("sub/link")).unwrap();
    symlink("loop", dir.path("loop")).unwrap();
    dir.weave("bzr add sub/link first sub/text");
    assert_eq!(dir.weave("bzr cat sub/target first"), "text\n");
    dir.refusal("rwv1 compress sub/text loop", 128);
    assert!(dir.path("sub/link").is_symlink() && dir.path("loop").is_symlink());
}

#[test]
fn a_read_only_file_is_written_only_by_those_who_could_with_cp() {
    let dir = Fixture::without_git();
    dir.write("text", "text\n");
    for name in ["by-cp", "by-weave"] {
        dir.write(name, "");
        chmod(&dir, name, 0o444);
    }
    let is_allowed = dir.run("cp", "text by-cp", b"").code == Some(0);
    dir.attempt("rwv1 compress text by-weave").exits(if is_allowed { 0 } else { 128 });
    assert_eq!((dir.read("by-weave").is_empty(), mode(&dir, "by-weave")), (!is_allowed, 0o444));
}

#[test]
fn simultaneous_changes_through_hard_links_all_count() {
    let dir = Fixture::without_git();
    dir.write("text", "text\n");
    dir.weave("blob add one 1 text");
    fs::hard_link(dir.path("one"), dir.path("two")).unwrap();
    shell(
        &dir,
        "for n in 1 2 3 4 5 6 7 8; do weave blob add one a$n text & weave blob add two b$n text & done
         wait",
    );
    let records = dir.json("blob dump --json two");
    assert_eq!(records.iter().filter(|record| record["type"] == "commit").count(), 17);
}

#[test]
fn no_signal_that_can_be_caught_leaves_a_temporary_file() {
    for signal in ["HUP", "ALRM", "USR1", "USR2", "XCPU"] {
        let left = shell(
            &Fixture::without_git(),
            &format!(
                "exec 2> said; ulimit -c 0; mkdir out; mkfifo input
                 weave rwv1 compress - out/packed < input & exec 3> input
                 while kill -0 $! && [ -z \"$(ls -A out)\" ]; do sleep 0.01; done
                 kill -s {signal} $!; exec 3>&-; wait $! || ls -A out"
            ),
        );
        assert_eq!(left, "", "{signal}");
    }
}

#[test]
fn a_file_in_a_private_directory_has_a_private_history() {
    let dir = Fixture::without_git();
    let segment = shell(
        &dir,
        "mkdir -m 700 closed; echo secret > closed/key
         { weave init; weave commit closed/key; } > said; ls .weave/original/*.rwv1",
    );
    assert_eq!(mode(&dir, segment.trim()), 0o600);
}

#[test]
fn going_up_from_a_linked_directory_reads_the_history_that_was_committed() {
    let dir = Fixture::without_git();
    shell(
        &dir,
        "mkdir -p a/b; ln -s a/b link; echo outer > f; echo inner > a/f
         weave init; weave commit f; weave commit link/../f",
    );
    assert_eq!(dir.weave("blame HEAD -- link/../f"), dir.weave("blame HEAD -- a/f"));
}

#[test]
fn a_blob_is_not_appended_to_itself() {
    let dir = Fixture::without_git();
    dir.write("text", "text\n");
    dir.weave("blob add w 1 text");
    let before = dir.read("w");
    shell(&dir, "! weave blob add w 2 text -o - >> w 2> said; ! weave blob merge w w >> w 2> said");
    assert_eq!(dir.read("w"), before);
}

#[test]
fn what_root_rewrites_in_a_store_stays_its_owners() {
    let dir = Fixture::without_git();
    dir.write("a", "text\n");
    shell(&dir, "weave init; weave commit a");
    // Only root can give the directory away.
    _ = chown(dir.path(".weave/original"), Some(65534), Some(65534));
    let owner = |name: &str| fs::metadata(dir.path(name)).unwrap().uid();
    let names =
        shell(&dir, "weave gc > said; weave mv a b; ls .weave/original/log .weave/*/*.rwv1");
    for name in names.lines() {
        assert_eq!(owner(name), owner(".weave/original"), "{name}");
    }
}

#[test]
fn no_output_replaces_a_file_of_the_store() {
    let dir = Fixture::without_git();
    dir.write("f", "the only copy\n");
    shell(&dir, "weave init; weave commit f; ln -s .weave/original/log link; mkdir original");
    for name in [".weave/original/log", ".weave/original/00000001.rwv1", ".weave/format", "link"] {
        assert!(dir.refusal(&format!("export f -o {name}"), 128).contains("belongs to a store"));
    }
    dir.write(".weave/format", "");
    assert!(dir.refusal("export f -o link", 128).contains("belongs to a store"));
    dir.weave("export f -o original/log");
    assert_eq!(dir.weave("show HEAD:f"), "the only copy\n");
}
