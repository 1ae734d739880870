//! A memo outlives the program that wrote it, so a search must not change without its revision.

#[path = "../../tests/project/fixture.rs"]
mod fixture;

use std::fmt::Write;
use std::fs;

use bstr::ByteSlice;

use super::memo::SEARCH_REVISION;
use crate::{At, BlameOptions, CopySearch, LogOptions, Project};

/// For some seeded histories and options, a hash of what the blames and the logs of each file find.
fn findings() -> String {
    let mut all = String::new();
    for seed in 0..6 {
        let graph = fixture::Graph::random(seed, 40);
        let dir = graph.build();
        let project = Project::open(&dir).unwrap();
        for (space, search) in
            [(false, CopySearch::new()), (true, CopySearch::new().harder().harder())]
        {
            let blame = BlameOptions::new().ignore_space(space).follow_copies(search);
            let log = LogOptions::new().ignore_space(space).follow_copies(search);
            let mut found = String::new();
            for (path, text) in &graph.trees["c39"] {
                let answer = project.blame(path, At::working(), &blame).unwrap();
                for span in answer.blame().lines().flat_map(|line| line.spans()) {
                    write!(
                        found,
                        "{:?}{}",
                        span.range(),
                        span.version().commit().message.as_bstr()
                    )
                    .unwrap();
                }
                let names =
                    text.lines().filter_map(|line| line.strip_prefix("int ")?.split('(').next());
                for range in names.map(|name| format!(":{name}")).chain(["1,".into()]) {
                    for entry in
                        project.log_lines(&[(&range, path.into())], &[], &log).unwrap().entries()
                    {
                        write!(found, "{:?}", Vec::from_iter(entry.unwrap().ranges())).unwrap();
                    }
                }
            }
            writeln!(all, "{seed} {space} {:016x}", rapidhash::v3::rapidhash_v3(found.as_bytes()))
                .unwrap();
        }
    }
    all
}

#[test]
fn the_search_finds_what_its_revision_found() {
    let name = format!("testdata/memos/search-{SEARCH_REVISION}");
    let (path, found) = (format!("{}/../../{name}", env!("CARGO_MANIFEST_DIR")), findings());
    let frozen = fs::read_to_string(path).unwrap_or_default();
    assert!(
        found == frozen,
        "if {name} exists, raise SEARCH_REVISION; the new file holds:\n{found}"
    );
}
