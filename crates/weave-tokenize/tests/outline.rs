//! The outline of a text, in each way that languages write their definitions.

use bstr::ByteSlice;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use weave_tokenize::{Definition, Syntax};

/// As `Qualifier.name 2-4`, with lines counted from 1.
fn show(definition: &Definition<'_>) -> String {
    let qualifier = definition.qualifier().map_or(String::new(), |it| format!("{}.", it.as_bstr()));
    let lines = definition.lines();
    format!("{qualifier}{} {}-{}", definition.name().as_bstr(), lines.start + 1, lines.end)
}

/// Each case must give the same outline with either kind of line end, and after a byte order mark.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    let mut faults = Vec::new();
    for (extension, text, expected) in cases {
        for text in [text.to_string(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
            let outline = Syntax::for_extension(extension.as_bytes()).outline(text.as_bytes());
            let found = Vec::from_iter(outline.definitions().iter().map(show)).join(", ");
            faults.extend((found != *expected).then(|| format!("{text:?} gives {found}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_keyword_introduces_a_definition() {
    check(&[
        (
            "rs",
            "impl<T> Drop for a::Pool<T> {\n    /// Doc.\n    #[inline]\n    fn drop<U>()\n    where\n        U: Send,\n    {\n    }\n}\n",
            "a.Pool 1-9, Pool.drop 3-8",
        ),
        (
            "rs",
            "trait A {\n    fn a() -> impl B;\n    fn b() {}\n}\nmacro_rules! m (\n);\n",
            "A 1-4, A.b 3-3, m 5-6",
        ),
        (
            "go",
            "type A int\nfunc (c *Conn[T]) Close() interface{} {\n\tgo func(a int) error {\n\t}()\n}\n",
            "Conn.Close 2-5",
        ),
        (
            "kt",
            "class A(\n  val b: B\n)\nfun <T> List<T>.second() =\n  this[1]\nfun `a test`() {}\n",
            "A 1-3, List.second 4-5, a test 6-6",
        ),
        (
            "swift",
            "extension A {\n  init() {}\n  class func b() {\n  }\n}\n",
            "A 1-5, A.init 2-2, A.b 3-4",
        ),
        ("php", "<p>It's</p>\n<?php\nfunction &a() { ?>\n}\n<?php }\n", "a 3-5"),
        ("el", "(defun a-b (c)\n  \")\" ?\\))\n(define (d e) f)\n", "a-b 1-2, d 3-3"),
    ]);
}

#[test]
fn a_name_and_parameters_before_a_brace_are_a_function_where_no_call_could_be() {
    check(&[
        (
            "c",
            "DECLARE(x)\n\nstatic struct stat *\nfind(int a) LOCKS(b)\n{\n\tfor_each(a) {\n\t}\nout:\n}\n",
            "find 3-9",
        ),
        ("c", "int a(b);\nint old(a, b)\n  int a;\n  char *b;\n{\n}\n", "old 2-6"),
        (
            "c",
            "typedef struct {\n  int a;\n} Pair;\nint table[] = {\n  1,\n};\n",
            "Pair 1-3, table 4-6",
        ),
        (
            "cc",
            "Conn::Conn() : a{1}, b(2) {\n}\nConn::~Conn() {}\nbool A<T>::operator==(A b) const {}\n",
            "Conn.Conn 1-2, Conn.~Conn 3-3, A.operator== 4-4",
        ),
        (
            "java",
            "class A {\n  @Test(a = {1})\n  int b() throws C {\n    return new D() {\n      void e() {}\n    };\n  }\n}\n",
            "A 1-8, A.b 2-7, b.e 5-5",
        ),
        (
            "cs",
            "class A {\n  [Pure]\n  int B<T>() =>\n    1;\n  void C() { lock (d) { } }\n}\n",
            "A 1-6, A.B 2-4, A.C 5-5",
        ),
        (
            "ts",
            "class A {\n  b = 1\n  catch(): { c: C } {\n    if (d) {}\n  }\n}\n",
            "A 1-6, A.catch 3-5",
        ),
        ("m", "- (int)add:(int)a to:(int)b {\n}\n", "add 1-2"),
        ("sh", "a-b() {\n  case $1 in c) d;; esac\n}\nfunction e {\n  :\n}\n", "a-b 1-3, e 4-6"),
    ]);
}

#[test]
fn a_function_takes_the_name_that_it_is_bound_to() {
    check(&[
        (
            "js",
            "A.prototype.b = function () {\n};\nconst c = async (d) =>\n  d;\nf({ g: () => {} });\n",
            "A.b 1-2, c 3-4, g 5-5",
        ),
        ("lua", "M.a = function()\n  b()\nend\nfunction M:c() end\n", "M.a 1-3, M.c 4-4"),
        ("r", "a.b <- function(c) {\n}\n", "a.b 1-2"),
    ]);
}

#[test]
fn indentation_or_a_word_ends_a_body() {
    check(&[
        (
            "py",
            "@a(\n  1,\n)\ndef b(\n):\n    c = [\n1]\n# d\n    e\n    # f\n\n# g\ndef h(): pass\n",
            "b 1-10, h 13-13",
        ),
        (
            "rb",
            "class A\n  def self.b?\n    c\n  rescue\n    d\n  end\n  def <=>(e) = 1\n  def f; end\nend\n",
            "A 1-9, A.b? 2-6, A.<=> 7-7, A.f 8-8",
        ),
        ("cmake", "FUNCTION(a b)\nif(c)\n  d()\nendif()\nENDFUNCTION()\n", "a 1-5"),
        ("pas", "procedure A.B;\nvar\n  c: D;\nbegin\n  e;\nend;\n", "A.B 1-6"),
        ("hs", "import A\nb :: C\nb 0 = 1\nb d =\n  2\ne = 3\n", "b 2-5, e 6-6"),
    ]);
}

#[test]
fn nothing_in_a_comment_or_a_literal_counts() {
    check(&[
        ("rs", "fn a<'b>() {\n/* /* */ } */ '}'; r#\"\"\n}\"#; \"\n}\"\n}\n", "a 1-5"),
        ("cc", "void a() {\n  R\"x()\"\n})x\"; 1'000; '\\'';\n}\n", "a 1-4"),
        ("js", "function a() {\n  /[/{]/; b / c; `${`}`}\n}`; <p>It's {d}</p>\n}\n", "a 1-4"),
        ("py", "def a():\n    '''\ndef b():\n'''  # {\n    c\n", "a 1-5"),
        ("sh", "a() {\n  cat <<-'E'\n}'\n\tE\n  b=\"$(c \"}\")\" ${#d} $((1<<e))\n}\n", "a 1-6"),
        ("rb", "def a\n  b(<<~C, %w[(], ?{)\nend\n  C\nend\n=begin\ndef d\n=end\n", "a 1-5"),
        ("pl", "sub a {\n  s{\\}}{'}; $#b; split /'/;\n}\n=pod\n\nsub c {}\n=cut\n", "a 1-3"),
        ("lua", "function a()\n  b = [==[\nend]]\n]==]\nend\n", "a 1-5"),
    ]);
}

#[test]
fn braces_that_do_not_add_up_spoil_no_other_function() {
    check(&[
        (
            "c",
            "int a() {\n#if B\n  if (c) {\n#else\n  if (d) {\n#endif\n  }\n}\n#define E \\\n  {\nint f() {}\n",
            "a 1-8, E 9-10, f 11-11",
        ),
        ("c", "#if A\nint b() {}\n#else\nint c() {}\n#endif\n", "b 2-2, c 4-4"),
        ("c", "int a() {\n  if (b) {\n}\nint c() {\n}\n", "a 1-3, c 4-5"),
    ]);
}

#[test]
fn a_definition_is_found_by_a_line_or_by_its_name_as_any_language_writes_it() {
    let text = b"mod net {\nimpl Conn {\nfn close() {}\n\n}\nfn close() {}\n}\n\n";
    let outline = Syntax::for_extension(b"rs").outline(text);
    let at = |line| outline.innermost_at(line).map_or(String::new(), show);
    assert_eq!([2, 3, 6, 7].map(at), ["Conn.close 3-3", "net.Conn 2-5", "net 1-7", ""]);
    let lines =
        |name: &str| Vec::from_iter(outline.named(name.as_bytes()).map(Definition::name_line));
    for name in ["Conn::close", "net.Conn.close", "Conn#close", "(*Conn).close"] {
        assert_eq!(lines(name), [2], "{name}");
    }
    assert_eq!(
        ["close", "net::close", "lose", "enclose", "onn.close"].map(lines),
        [&[2, 5][..], &[5], &[], &[], &[]]
    );
}

#[test]
fn any_line_can_start_a_block() {
    let outline = Syntax::for_extension(b"yml").outline(b"a:\n  b: [\n1]\n# c\n  d: 2\ne: 3\n");
    assert_eq!(
        [0, 1, 3, 5].map(|line| outline.block_at(line)),
        [Some(0..5), Some(1..3), None, Some(5..6)]
    );
}

const EXTENSIONS: &str =
    "c cs java rs go ts kt swift zig php sh pl py ml hs rb ex lua cmake pas el ps1 txt";
const PIECES: &str = "\n|\n|\n  | | |{|}|(|)|[|]|<|>|\"|'|`|\\|/|/*|*/|#|#if 0|#else|#endif|#define a|${|$(|#{|<<a|a|a|B|\
                      fn |def |func |function |class |impl |typedef struct |end|=|=>|:|::|.|,|;|~|@|%|?|s|r#|R|é|-|operator";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn any_text_has_its_definitions_in_order_and_within_its_lines(
        pieces in prop::collection::vec(prop::sample::select(Vec::from_iter(PIECES.split('|'))), 0..40),
    ) {
        let text = pieces.concat();
        for extension in EXTENSIONS.split(' ') {
            let outline = Syntax::for_extension(extension.as_bytes()).outline(text.as_bytes());
            prop_assert!(outline.definitions().is_sorted_by_key(|each| each.lines().start));
            for each in outline.definitions() {
                prop_assert!(each.lines().contains(&each.name_line()));
                prop_assert!(each.lines().end <= text.lines().count(), "{extension}: {each:?}");
                prop_assert!(outline.innermost_at(each.name_line()).is_some());
            }
        }
    }
}
