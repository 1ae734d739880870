//! What this crate released and `weave-engine` now holds keeps its names here. The check of the API
//! cannot follow a re-export into another crate, so this uses each item and method instead.

use weave_engine::{CommitId, History, Signature};
use weave_render::Error;
use weave_render::blame::{FunctionPattern, parse_line_ranges, parse_line_ranges_with};
use weave_render::log::{newest_first, newest_first_of};
use weave_render::owners::{Grouping, Owner, Ownership, Survival, Tally};

#[test]
fn ownership_is_counted() {
    let (ann, mut tally, mut ownership) =
        (Signature::new(b"Ann", b"a@b", 9, 0), Tally::new(), Ownership::new());
    tally.add(ann, 2, 5);
    ownership.insert(b"dir/f", tally);
    let groups = [
        (Grouping::All, ""),
        (Grouping::Directory, "dir"),
        (Grouping::File, "dir/f"),
        (Grouping::Year, "1970"),
    ];
    for (grouping, group) in groups {
        let owner: &Owner<'_> = &ownership.owners(grouping)[0];
        assert_eq!(
            (owner.group(), owner.name(), owner.email()),
            (group.as_bytes(), ann.name, ann.email)
        );
        assert_eq!((owner.lines(), owner.tokens(), owner.share(), owner.files()), (2, 5, 1.0, 1));
        assert_eq!(owner.last_change(), ann);
    }
    let (mut one, mut all) = (Survival::new(), Survival::default());
    one.add(ann, 0, None, 5);
    all.absorb(one.clone());
    assert!(all == one && all != Survival::new());
}

#[test]
fn versions_are_ordered() {
    let (mut history, ids) = (History::new(), [1, 2].map(CommitId::new));
    history.add(ids[0], &[], b"a").unwrap();
    history.add(ids[1], &ids[..1], b"b").unwrap();
    let head = history.version(ids[1]).unwrap();
    assert!(newest_first(head).map(|version| version.id()).eq([ids[1], ids[0]]));
    assert!(newest_first_of([head]).eq(newest_first(head)));
}

#[test]
fn ranges_are_parsed_and_fail_with_this_crates_errors() {
    let pattern = FunctionPattern::extended("^ def").unwrap();
    assert_eq!(parse_line_ranges_with([":b"], b"b\n def b\nc\n", &pattern).unwrap()[0], 1..3);
    assert!(matches!(FunctionPattern::basic("["), Err(Error::FunctionPattern(_))));
    let beyond = parse_line_ranges(["2,2"], b"a\n");
    assert!(matches!(beyond, Err(Error::LineRange { file_lines: Some(1), .. })));
}
