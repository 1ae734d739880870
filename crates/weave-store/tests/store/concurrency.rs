//! Readers and writers side by side. Each thread opens the lock itself, as a process would.

use std::collections::BTreeSet;
use std::sync::Barrier;
use std::thread;

use weave_store::{Draft, Effort, Kind, Update};

use crate::{author, commit_all, history, scratch, segments, versions};

fn eight_at_once(work: impl Fn(usize) + Sync) {
    let (start, work) = (&Barrier::new(8), &work);
    thread::scope(|scope| {
        for n in 0..8 {
            scope.spawn(move || {
                start.wait();
                work(n);
            });
        }
    });
}

#[test]
fn eight_first_saves_create_one_store() {
    for _ in 0..10 {
        let (_dir, store) = scratch();
        eight_at_once(|n| {
            store.publish(Update::new(b"a", &history(n + 1), b"")).unwrap();
            assert!(versions(&store, Kind::Derived, b"a") > 0);
        });
        assert_eq!(segments(&store).len(), 1);
    }
}

#[test]
fn racing_commits_form_one_line() {
    let (_dir, store) = scratch();
    eight_at_once(|n| {
        for round in 0..3 {
            store.commit(b"a", &Draft::new(format!("{n} {round}").as_bytes(), author())).unwrap();
        }
    });
    let (_, history) = store.load(Kind::Original, b"a").unwrap().unwrap();
    let head = weave_store::resolve(&history, b"HEAD").ok();
    let line = std::iter::successors(head, |version| version.parents().next());
    assert_eq!(line.map(|version| version.text()).collect::<BTreeSet<_>>().len(), 24);
}

#[test]
fn neither_commits_nor_gc_break_a_reader() {
    let (_dir, store) = scratch();
    commit_all(&store, b"a", 0..1);
    thread::scope(|scope| {
        let writer = scope.spawn(|| commit_all(&store, b"a", 1..60));
        let collector = scope.spawn(|| {
            (0..30).for_each(|_| assert!(store.gc(Effort::Fast).unwrap().problems().is_empty()));
        });
        let mut seen = 1;
        while !writer.is_finished() || !collector.is_finished() {
            let (_, history) = store.load(Kind::Original, b"a").unwrap().unwrap();
            assert!(history.len() >= seen);
            seen = history.len();
        }
    });
    assert_eq!(versions(&store, Kind::Original, b"a"), 60);
}
