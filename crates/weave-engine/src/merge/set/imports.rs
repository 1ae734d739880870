//! Blocks of imports, and the names that one import takes from its module.

use rapidhash::RapidHashSet;
use weave_tokenize::Syntax;

use super::import::Import;
use super::list::List;
use super::order::{Collation, MIN_SORTED, interleaved, sorted, union};
use crate::merge::reading::words;

/// How many imports before and after a place must be in order too. Few blocks are sorted all through.
const WINDOW: usize = 2;

/// `nearby` has the lines that the sides added near the place.
pub(super) fn merge(list: &List<'_>, nearby: &[&[u8]], syntax: Syntax) -> Option<Vec<u8>> {
    let fusions = fusions(list, syntax)?;
    let mut list = list.clone();
    for entry in list.sides.iter_mut().flat_map(|side| &mut side.entries) {
        if let Some(fusion) = fusions.iter().find(|fusion| fusion.lines.contains(entry)) {
            *entry = &fusion.text;
        }
    }
    let sides = list.side_entries();
    let entries = union(&list.base.entries, &sides)?;
    if disputes_a_name(&list, &entries, nearby, syntax) {
        return None;
    }
    let is_free = !imports(&entries, syntax).any(|import| import.is_order_dependent());
    let is_long = || list.neighbours(MIN_SORTED).concat().len() + entries.len() > MIN_SORTED;
    let in_order =
        (is_free || is_long()).then(|| in_order(&list, &entries, is_free, syntax)).flatten();
    list.write(&in_order.or_else(|| interleaved(&entries, &sides).filter(|_| is_free))?, syntax)
}

fn imports<'a>(lines: &[&'a [u8]], syntax: Syntax) -> impl Iterator<Item = Import<'a>> {
    lines.iter().filter_map(move |line| Import::parse(line, syntax))
}

/// Whether a side's new import has a name that another new import has too, or that another side has
/// stopped importing.
fn disputes_a_name(list: &List<'_>, entries: &[&[u8]], nearby: &[&[u8]], syntax: Syntax) -> bool {
    let names = |lines: &[&[u8]]| -> RapidHashSet<Vec<u8>> {
        imports(lines, syntax).flat_map(|import| import.names()).map(<[u8]>::to_vec).collect()
    };
    let elsewhere =
        names(&Vec::from_iter(nearby.iter().copied().filter(|it| !entries.contains(it))));
    let old = names(&list.base.entries);
    let dropped = list.sides.iter().flat_map(|side| &old - &names(&side.entries)).collect();
    list.additions().any(|[a, b]| {
        [&names(&b), &elsewhere, &dropped].iter().any(|others| !names(&a).is_disjoint(others))
    })
}

/// `entries` sorted as every side has its own, within the groups that blank lines make.
fn in_order<'a>(
    list: &List<'_>,
    entries: &[&'a [u8]],
    is_free: bool,
    syntax: Syntax,
) -> Option<Vec<&'a [u8]>> {
    let groups = list.sides[0].groups();
    list.sides.iter().all(|side| side.groups() == groups).then_some(())?;
    let [above, below] = list.neighbours(if is_free { WINDOW } else { usize::MAX });
    let lists = list.sides.iter().map(|side| [&above[..], &side.entries, &below].concat());
    let lists: Vec<_> = lists.collect();
    let group = |line: &[u8]| {
        let outside = if above.contains(&line) { 0 } else { groups - 1 };
        let group = list.sides.iter().find_map(|side| side.group_of(line)).unwrap_or(outside);
        // Python refuses this import after any other.
        (group, !line.starts_with(b"from __future__ "))
    };
    let module = |line: &[u8], way: Collation| {
        Import::parse(line, syntax).map(|import| way.key(import.module())).unwrap_or_default()
    };
    Collation::ALL.into_iter().find_map(|way| {
        // Python's `import a` often stands before all of its `from b import c`.
        sorted(entries, &lists, |it| (group(it), it.starts_with(b"from "), module(it, way)))
            .or_else(|| sorted(entries, &lists, |it| (group(it), module(it, way))))
            .or_else(|| sorted(entries, &lists, |it| (group(it), way.key(it))))
    })
}

/// Lines of several sides that take from one module, and one line that takes what they all want.
struct Fusion<'a> {
    lines: Vec<&'a [u8]>,
    text: Vec<u8>,
}

/// `None` if one side changed what a line takes and another took the line out.
fn fusions<'a>(list: &List<'a>, syntax: Syntax) -> Option<Vec<Fusion<'a>>> {
    let base = &list.base.entries;
    let added = |side: &[&'a [u8]], like: &Import<'_>| -> Vec<_> {
        let new = side.iter().copied().filter(|entry| !base.contains(entry));
        new.filter(|it| Import::parse(it, syntax).is_some_and(|new| new.has_module_of(like)))
            .collect()
    };
    let mut fusions = Vec::<Fusion<'_>>::new();
    let is_one_a_line = takes_one_name_a_line(list, syntax);
    for &line in base.iter().filter(|_| !is_one_a_line) {
        let old = Import::parse(line, syntax)?;
        let takers = list.sides.iter().filter(|side| !side.entries.contains(&line));
        let heirs: Vec<_> = takers.map(|side| added(&side.entries, &old)).collect();
        if heirs.iter().any(|each| *each != heirs[0]) {
            heirs.iter().all(|each| each.len() == 1).then_some(())?;
            fusions.push(fuse(&old.items()?, heirs.concat(), syntax)?);
        }
    }
    for [own, others] in list.additions().filter(|_| !is_one_a_line) {
        for &line in &own {
            let twins = added(&others, &Import::parse(line, syntax)?);
            if !twins.is_empty() && !fusions.iter().any(|fusion| fusion.lines.contains(&line)) {
                fusions.push(fuse(&[], [&[line], &twins[..]].concat(), syntax)?);
            }
        }
    }
    Some(fusions)
}

/// Whether the block has a line for each name that it takes, and never a list of them.
fn takes_one_name_a_line(list: &List<'_>, syntax: Syntax) -> bool {
    let around = list.neighbours(usize::MAX).concat();
    let blocks =
        list.sides.iter().chain([&list.base]).map(|text| [&around[..], &text.entries].concat());
    let blocks: Vec<Vec<_>> = blocks.map(|block| imports(&block, syntax).collect()).collect();
    let repeats = |block: &Vec<Import<'_>>| {
        block
            .iter()
            .enumerate()
            .any(|(at, import)| block[..at].iter().any(|it| it.has_module_of(import)))
    };
    let takes_several = |import: &Import<'_>| import.items().is_some_and(|items| items.len() > 1);
    let in_place =
        list.sides.iter().chain([&list.base]).flat_map(|text| imports(&text.entries, syntax));
    !Vec::from_iter(in_place).iter().any(takes_several)
        && (syntax.name() == "Rust" || blocks.iter().any(repeats))
}

fn fuse<'a>(old: &[&[u8]], mut lines: Vec<&'a [u8]>, syntax: Syntax) -> Option<Fusion<'a>> {
    lines.sort_unstable();
    let new: Vec<_> = imports(&lines, syntax).collect();
    let lists = new.iter().map(Import::items).collect::<Option<Vec<_>>>()?;
    // `a` and `a as b` are two forms of one item, and only one side may have changed it.
    let is_disputed = |item: &&[u8]| {
        let forms = |list: &[&[u8]]| -> Vec<Vec<u8>> {
            let same = list.iter().filter(|it| {
                words(it).next() == words(item).next() && !it.starts_with(b"type ") || *it == item
            });
            same.map(|it| it.to_vec()).collect()
        };
        let changed: Vec<_> =
            lists.iter().map(|list| forms(list)).filter(|it| *it != forms(old)).collect();
        changed.iter().any(|forms| *forms != changed[0])
    };
    (!lists.iter().flatten().any(is_disputed)).then_some(())?;
    let items = union(old, &lists).filter(|items| !items.is_empty())?;
    let in_order = Collation::ALL.iter().find_map(|way| sorted(&items, &lists, |it| way.key(it)));
    let items = in_order.or_else(|| interleaved(&items, &lists))?;
    Some(Fusion { text: new.iter().find_map(|import| import.with_items(&items))?, lines })
}
