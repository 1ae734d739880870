//! Imports and sorted lists merge as sets, and lists whose order matters do not.

mod common;

use std::collections::BTreeSet;

use common::Rng;
use common::merges::{outcome, refuses, settles};

/// One line of this `form` for each name.
fn list(form: &str, names: &str) -> String {
    names.split_whitespace().map(|name| form.replace('§', name) + "\n").collect()
}

/// The merge of two insertions at one place of a list that is `sorted` or not, between `around`.
fn both_insert(extension: &str, form: &str, around: [&str; 2], is_sorted: bool) -> Option<bool> {
    let [first, last] = if is_sorted { ["ant bee", "owl yak"] } else { ["yak bee", "owl ant"] };
    let [base, ours, theirs, both] = ["", "fox", "cat", "cat fox"].map(|new| {
        format!("{}{}{}", around[0], list(form, &format!("{first} {new} {last}")), around[1])
    });
    outcome(extension, [&base, &ours, &theirs]).map(|text| text == both)
}

const IMPORTS: [(&str, &str); 30] = [
    ("adb", "with §;"),
    ("bzl", "load(\"§.bzl\", \"§\")"),
    ("c", "#include <§.h>"),
    ("cpp", "#include \"§.h\""),
    ("cs", "using §;"),
    ("d", "import §;"),
    ("dart", "import '§.dart';"),
    ("elm", "import §"),
    ("erl", "-include(\"§.hrl\")."),
    ("ex", "alias App.§"),
    ("go", "\t\"lib/§\""),
    ("groovy", "import org.§"),
    ("hs", "import Data.§"),
    ("java", "import org.§;"),
    ("jl", "using §"),
    ("js", "const § = require('§');"),
    ("kt", "import org.§"),
    ("lua", "local § = require(\"§\")"),
    ("m", "#import \"§.h\""),
    ("nim", "import §"),
    ("php", "use App\\§;"),
    ("pl", "use §;"),
    ("proto", "import \"§.proto\";"),
    ("py", "from § import §_main"),
    ("rb", "require '§'"),
    ("rs", "use crate::§;"),
    ("scala", "import org.§"),
    ("swift", "import §"),
    ("ts", "import { § } from './§';"),
    ("zig", "const § = @import(\"§\");"),
];

const ENTRIES: [(&str, &str, [&str; 2]); 9] = [
    ("txt", "§", ["", ""]),
    ("txt", "§==1.0\r", ["", ""]),
    ("md", "- §", ["# Names\n\n", "\nThanks.\n"]),
    ("toml", "§ = \"1.0\"", ["[dependencies]\n", ""]),
    ("json", "  \"§\": true,", ["{\n", "  \"zzz\": true\n}\n"]),
    ("yml", "  - §", ["needs:\n", ""]),
    ("py", "    \"§\",", ["__all__ = [\n", "]\n"]),
    ("mk", "OBJECTS += §.o", ["", ""]),
    ("mk", "\t§.c \\", ["SOURCES = \\\n", "\tzzz.c\n"]),
];

#[test]
fn insertions_at_one_place_are_both_kept_only_if_the_list_is_sorted() {
    let imports = IMPORTS.map(|(extension, form)| (extension, form, ["", ""]));
    let wrong = imports.iter().chain(&ENTRIES).filter(|&&(extension, form, around)| {
        [true, false].map(|is_sorted| both_insert(extension, form, around, is_sorted))
            != [Some(true), None]
    });
    assert_eq!(Vec::from_iter(wrong), Vec::<&(_, _, _)>::new());
}

#[test]
fn statements_arguments_and_steps_are_no_set_even_in_the_order_of_the_alphabet() {
    for (extension, form, around) in [
        ("c", "\t§();", ["void f(void) {\n", "}\n"]),
        ("py", "§()", ["", ""]),
        ("py", "    §,", ["call(\n", ")\n"]),
        ("py", "    §,", ["def call(\n", "): pass\n"]),
        ("sh", "§ --now", ["", ""]),
        ("sh", "  § \\", ["cp \\\n", "  zzz\n"]),
        ("dockerfile", "RUN §", ["", ""]),
        ("yml", "  - §", ["script:\n", ""]),
        ("yml", "  §", ["setup: |\n", ""]),
        ("mk", "\t§ --now", ["all:\n", ""]),
        ("cmake", "§()", ["", ""]),
        ("md", "1. §", ["", ""]),
        ("md", "§ went on and on about it, and", ["", ""]),
        ("rs", "    §,", ["#[repr(u8)]\nenum Kind {\n", "}\n"]),
        ("c", "\t§,", ["enum kind {\n", "};\n"]),
    ] {
        assert_eq!(both_insert(extension, form, around, true), None, "{extension} {form}");
    }
}

#[test]
fn the_names_that_one_import_takes_are_a_set() {
    for (extension, form) in
        [("py", "from m import §\n"), ("rs", "use m::{§};\n"), ("ts", "import { § } from 'm';\n")]
    {
        let [base, ours, theirs, both] =
            ["a, d, z", "a, c, d, z", "a, b, z", "a, b, c, z"].map(|it| form.replace('§', it));
        settles(&[[extension, &base, &ours, &theirs, &both]]);
    }
    refuses(&[["py", "from m import a\n", "from m import a as b\n", "from m import a as c\n"]]);
}

#[test]
fn two_entries_for_one_name_or_number_are_a_conflict() {
    for (extension, first, ours, theirs, last) in [
        ("txt", "a==1.0\nb==1.0\n", "m==1.0\n", "m==2.0\n", "z==1.0\n"),
        ("txt", "a==1.0\nb==1.0\n", "m>=1.0\n", "M[x]==2.0\n", "z==1.0\n"),
        ("ini", "a = 1\nb = 2\n", "m = 4\n", "n = 4\n", "z = 3\n"),
        ("py", "from a import x\n", "from m import y\n", "from n import y\n", "from z import w\n"),
        ("java", "import a.A;\n", "import m.List;\n", "import n.List;\n", "import z.Z;\n"),
        ("go", "\t\"a\"\n", "\t\"m/log\"\n", "\t\"n/log\"\n", "\t\"z\"\n"),
    ] {
        let [base, ours, theirs] = ["", ours, theirs].map(|new| [first, new, last].concat());
        refuses(&[[extension, &base, &ours, &theirs]]);
    }
}

#[test]
fn an_entry_that_one_side_edited_and_the_other_took_out_is_a_conflict() {
    refuses(&[
        ["txt", "a\nb\nm==1\nz\n", "a\nb\nm==2\nz\n", "a\nb\nz\n"],
        ["txt", "a\nb\nm\nz\n", "a\nb\nn\nz\n", "a\nb\no\nz\n"],
        ["py", "import a\nfrom m import x\n", "import a\nfrom m import x, y\n", "import a\n"],
        ["java", "import a.A;\nimport m.M;\n", "import a.A;\nimport n.M;\n", "import a.A;\n"],
    ]);
}

#[test]
fn a_new_entry_does_not_miss_a_change_to_all_others() {
    refuses(&[["csv", "ann,x\nbob,y\n", "ann,x,p\nbob,y,q\n", "ann,x\nbob,y\ncyd,z\n"]]);
}

#[test]
fn what_must_stand_first_does_so() {
    let future = "from __future__ import annotations\n";
    let [base, ours, theirs] = ["", future, "import PIL\n"].map(|new| format!("{new}import os\n"));
    settles(&[["py", &base, &ours, &theirs, &format!("{future}{theirs}")]]);
    let [base, ours, theirs] =
        ["m", "z", "m n"].map(|names| format!("#[cfg(unix)]\n{}", list("use §;", names)));
    let text = outcome("rs", [&base, &ours, &theirs]);
    assert!(text.is_none_or(|text| text.starts_with("#[cfg(unix)]\nuse z;")));
}

#[test]
fn the_last_entry_keeps_its_lack_of_a_comma() {
    let object =
        |names| format!("{{\n{}\n}}\n", list("\"§\": true,", names).trim_end_matches([',', '\n']));
    let [base, ours, theirs, both] = ["a b c", "a b c y", "a b c x", "a b c x y"].map(object);
    settles(&[["json", &base, &ours, &theirs, &both]]);
}

#[test]
fn a_clean_merge_of_sorted_lists_is_the_merge_of_their_sets() {
    let mut clean = 0;
    for seed in 0..2000 {
        let mut rng = Rng(seed << 32);
        let name = |rng: &mut Rng| {
            ["b", "d", "k", "m", "s"][rng.below(5)].to_owned()
                + ["ar", "el", "ix", "on"][rng.below(4)]
        };
        let base: BTreeSet<_> = (0..10).map(|_| name(&mut rng)).collect();
        let [ours, theirs] = [(); 2].map(|()| &base ^ &(0..3).map(|_| name(&mut rng)).collect());
        let both = &(&ours & &theirs) | &(&(&ours | &theirs) - &base);
        let (extension, form) = [("txt", "§"), ("java", "import org.§;")][rng.below(2)];
        let [base, ours, theirs, both] =
            [base, ours, theirs, both].map(|set| list(form, &Vec::from_iter(set).join(" ")));
        if let Some(text) = outcome(extension, [&base, &ours, &theirs]) {
            assert_eq!(text, both, "{base:?} {ours:?} {theirs:?}");
            clean += 1;
        }
    }
    assert!(clean > 1600, "{clean}");
}

#[test]
fn a_list_is_known_by_its_head_however_far_above_that_is() {
    for (extension, form, around) in [
        ("cs", "    §,", ["enum Animal\n{\n", "}\n"]),
        ("c", "    §,", ["enum animal {\n    // Small ones.\n", "};\n"]),
        ("rs", "    §,", ["println!(\n", ");\n"]),
        ("rs", "    §: T,", ["fn feed<T>(\n", ") {}\n"]),
        ("py", "    §,", ["feed(first,  # all of them\n", ")\n"]),
        ("yml", "  - §", ["script:\n  # In this order.\n", ""]),
        ("mk", "\t\t§ \\", ["all:\n\tcp \\\n", "\t\tzoo\n"]),
    ] {
        assert_eq!(both_insert(extension, form, around, true), None, "{around:?}");
    }
}

#[test]
fn one_name_is_not_written_twice_in_two_spellings() {
    let with = |entry: &str| format!("ant==1.0\nbee==1.0\n{entry}owl==1.0\nyak==1.0\n");
    assert_eq!(outcome("txt", [&with(""), &with("cat-x==1.0\n"), &with("cat_x==2.0\n")]), None);
}
