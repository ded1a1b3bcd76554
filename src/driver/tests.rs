//! What the survey reads from solutions. Drivers are tested by running them, in `tests/e2e/calls.rs`.

use super::survey::{reads_input, searches, strings};
use crate::assignment::Call;
use crate::common::files::Files;
use crate::matching::Method;

fn files(listing: &[(&str, &str)]) -> Files {
    listing.iter().map(|(path, text)| (path.to_string(), text.as_bytes().into())).collect()
}

/// Each search's method and likeliest call. Every call must be one that an assignment may hold.
fn likeliest(listing: &[(&str, &str)]) -> Vec<String> {
    let line = |search: super::survey::CandidateSearch| {
        for call in &search.calls {
            Call::parse(search.language, search.method.unwrap_or(Method::Numeric), call).unwrap();
        }
        let (method, header) = (search.method.map_or("?", Method::name), search.header);
        format!("{method} {}{}", search.calls[0], header.unwrap_or_default())
    };
    searches(&files(listing)).into_iter().map(line).collect()
}

#[test]
fn calls_are_guessed_from_names_and_types() {
    let python = "def same(a, b): return a == b\n\
        def one(needle, haystack, prime=101, base=256):\n  return [1 % prime, same(1, 2)]\n\
        def two(s, p): return p in s\ndef show(x): print(x)";
    let expected = [
        "numeric one({pattern}, {text}, {q}, {d})",
        "builtin two({text}, {pattern})",
        "? same({text}, {pattern})",
    ];
    assert_eq!(likeliest(&[("a.py", python)]), expected);

    let c =
        "int f(char *t, int tlen, char *p, int plen, int out[]) { for (;;) {} }\nint g(int a) {}";
    let found = likeliest(&[("a.c", c), ("a.h", "int f(char *, int, char *, int, int *);")]);
    assert_eq!(found, ["brute f({text}, {n}, {pattern}, {m}, {shifts})a.h"]);

    let java = "class RabinKarp { RabinKarp(String pat) {} int search(String txt) {} }";
    assert_eq!(likeliest(&[("a.java", java)]), ["numeric new RabinKarp({pattern}).search({text})"]);
    let rust = "mod m { fn kmp(a: &[u8], b: &[u8]) {} }";
    assert_eq!(likeliest(&[("a.rs", rust)]), ["kmp m::kmp({text}, {pattern})"]);
}

#[test]
fn only_what_the_program_runs_counts_as_reading_input() {
    for (path, source, reads) in [
        ("a.py", "import sys\ndef main(): input()\nprint(f('a', 'input'))", false),
        ("a.py", "def main(): input()\nif __name__ == '__main__': main()", true),
        ("a.c", "int main(int argc, char **argv) { f(\"a\"); }", false),
        ("a.c", "int main(int n, char **words) { f(words[1]); }", true),
        ("a.cpp", "void ask() { std::cin >> t; } int main() { ask(); }", true),
        ("A.java", "class A { static void main(String[] args) { f(); } }", false),
        ("A.java", "class A { Scanner in; static void main(String[] a) { f(); } }", true),
        ("a.rs", "fn main() { std::env::args(); }", true),
        ("a.rs", "fn unused() { stdin(); } fn main() { }", false),
    ] {
        assert_eq!(reads_input(&files(&[(path, source)])), reads, "{source}");
    }
}

#[test]
fn strings_come_once_each_with_their_escapes_undone() {
    let source = r#"print("at %d\n", 'a\\n', "", "at %d\n")"#;
    assert_eq!(strings(&files(&[("a.py", source)])), ["at %d\n", "a\\n"]);
}
