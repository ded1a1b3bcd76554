use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::common::language::Language::{C, Cpp, Java, Python, Rust};
use crate::similarity::vocabulary::VOCABULARIES;

fn reading(language: Language, source: &str) -> TokenizedFile {
    read(source, VOCABULARIES.iter().find(|one| one.languages.contains(&language)).unwrap())
}

fn symbols(language: Language, source: &str) -> Vec<Symbol> {
    let tokens = reading(language, source).tokens;
    tokens.iter().filter(|token| !token.is_idle).map(|token| token.symbol).collect()
}

#[test]
fn what_a_copier_changes_for_free_leaves_no_token() {
    for (language, plain, dressed) in [
        (
            C,
            "int n=1000;void g(){if(n)f(n);}",
            "#include <a.h>\nvoid g();const long long n = 1'000LL;\n\
             void g() { if (n) {\n f(\"//\", n); /* ' */ } }",
        ),
        (
            Cpp,
            "vector<vector<int>> f(){}",
            "using namespace std; std::vector<std::vector<size_t> >\u{a0}f() {} // \"",
        ),
        (
            Rust,
            "fn f(x:&u8){g()}",
            "use a::b; pub fn f(mut x: &u64) { /* /* */ y */ g(b'\"', '\\'', r#\"\"\"#,) }",
        ),
        (
            Java,
            "class A{int f(){return 1;}}",
            "import a.*;\nclass A { public static final long f() { /** x */ return 1L; } }",
        ),
        (
            Python,
            "def f(x): return x//2",
            "import sys\ndef f(x: str,) -> int:\n  '''it's\n'''\n  f'a' # b\n  return x \\\n // 2",
        ),
    ] {
        assert_eq!(symbols(language, dressed), symbols(language, plain), "{dressed}");
        assert!(symbols(language, plain).len() > 5);
    }
}

/// What stands between `«` and `»` is idle, and nothing else is.
#[test]
fn idle_code_is_told_from_needed_code() {
    for (language, marked) in [
        (
            Cpp,
            "int all; «int none = 3;» void g(int& out) { all = 1; out = 2; int k = 1; a[0] = k; }\n\
             int f(string t) { «int k = t.size(), j;» int n = 0, m; cin >> m; «n += 0; n = n;»\n\
             for (int i = 0; i < m; i++) { n += i; «k++; if (k > n) j = k * 2;» }\n\
             «for (int i = 0; i < 9; i++) k += i; if (false) { g(n); } (void)k;»\n\
             «if (true)» { g(n); } int unread = f(t); return n + all; «g(n);» }",
        ),
        (
            Python,
            "«spare = 1»\nq = 7\ndef f(t):\n  global g\n  g = 1\n  «a, b = 0, len(t)»\n  n = 0\n  \
             w = 2\n  for c in t:\n    n += q\n    «a += b»\n    «n = n * 1»\n  \
             «while False:\n    print(n)»\n  print(f'{w}')\n  return n\n",
        ),
        (
            Rust,
            "fn f(t: &[u8]) -> u8 { let mut n = 0; «let mut k = t.len();» let w = 1; let v = 2;\n\
             for c in t { n += c; «k += 1;» } «if k > 2 { k = 0; }» println!(\"{n}\");\n\
             if w > 0 { v } else { 0 } }",
        ),
        (
            Java,
            "class A { int n; void f(String t) { «int k = t.length();» n = 1; «k--;» }\n\
             int g() { «if (false) f(null);» return n; } }",
        ),
    ] {
        let needed: String = marked.split(['«', '»']).step_by(2).collect();
        let every: Vec<_> = reading(language, &needed).tokens.iter().map(|t| t.symbol).collect();
        assert_eq!(symbols(language, &marked.replace(['«', '»'], "")), every, "{marked}");
    }
}

#[test]
fn an_opening_without_an_end_hides_one_paragraph_at_most() {
    for (language, opening, code) in [
        (C, "/*", "void f() { g(1); }"),
        (Rust, "/* /* */", "fn f() { g(1); }"),
        (Rust, "const A: &str = \"", "fn f() { g(1, 2, 3, 4); h(5, 6, 7, 8); i(\"\"); }"),
        (Python, "'''", "def f(): g(1)"),
    ] {
        let found = symbols(language, &format!("{opening}\n\n{code}"));
        assert!(found.ends_with(&symbols(language, code)), "{opening}");
    }
}

#[test]
fn lines_are_counted_through_comments_and_phrases_go_by_their_words() {
    let TokenizedFile { tokens, phrases, .. } =
        reading(C, "a /*\nNo such FILE!\n*/ b // too short\nd(\"no such file\\n\")");
    assert_eq!(tokens.iter().map(|token| token.line).collect::<Vec<_>>(), [1, 3, 4, 4, 4]);
    let phrases: Vec<_> = phrases.iter().map(|phrase| (phrase.hash, phrase.line)).collect();
    assert_eq!(phrases, [2, 4].map(|line| (hash("no such file"), line)));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
    #[test]
    fn any_text_gives_tokens_on_rising_lines_of_the_source(
        source in "(if |def |fn |int |return|a|é|1|\n\n|/\\*|\\*/|[(){};:=\"'#\\\\\n\r\0 ]){0,24}"
    ) {
        let last = source.matches('\n').count() as u32 + 1;
        for vocabulary in &VOCABULARIES {
            let tokens = read(&source, vocabulary).tokens;
            prop_assert!(tokens.is_sorted_by_key(|token| token.line));
            prop_assert!(tokens.iter().all(|token| (1..=last).contains(&token.line)));
        }
    }
}
