use super::*;
use crate::common::files::Files;

#[path = "../../tests/data/checks/corpus.rs"]
mod corpus;

const CASE: &str = "[[case]]\nname = 'c'\ntext = 'a'\npattern = 'a'";

fn assignment(toml: &str) -> Assignment {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("assignment.toml"), format!("name = 'T'\n{toml}\n{CASE}"))
        .unwrap();
    crate::assignment::load(Some(folder.path()), None).unwrap()
}

fn ask<T>(
    assignment: &Assignment,
    file: &str,
    source: &str,
    ask: impl FnOnce(&Reading<'_>) -> T,
) -> T {
    let files = Files::from([(file.to_owned(), source.as_bytes().into())]);
    read(&program::find(&files, &assignment.build).unwrap(), assignment, ask).unwrap()
}

/// A program whose only work is `body`, with `before` above it.
fn whole(extension: &str, before: &str, body: &str) -> String {
    match extension {
        "py" => format!(
            "import sys\n{before}\ntext, pattern, mode = input(), input(), input()\n{body}\n"
        ),
        "rs" => {
            format!("{before}\nfn main() {{ let (text, pattern) = (read(), read());\n{body} }}")
        }
        "java" => format!(
            "class A {{ {before}\npublic static void main(String[] args) {{ String text = args[0], pattern = args[1];\n{body} }} }}"
        ),
        "c" => format!(
            "{before}\nint main(int c, char **argv) {{ char *text = argv[1], *pattern = argv[2];\n{body} }}"
        ),
        _ => format!(
            "{before}\nint main() {{ std::string text, pattern = \"\"; std::cin >> text >> pattern;\n{body} }}"
        ),
    }
}

#[test]
fn only_what_is_forbidden_and_reached_is_found() {
    let alone = assignment("methods = ['brute']");
    let mut wrong = Vec::new();
    for (forbid, is_used, extension, before, body) in [
        ("library-search", true, "py", "", "print(pattern in text)"),
        ("library-search", true, "py", "def f(a, b): return a.find(b, 0)", "f(text, pattern)"),
        ("library-search", true, "py", "", "str.find(text, pattern)"),
        (
            "library-search",
            true,
            "py",
            "class S:\n def find(self, t, p): return t.find(p)",
            "S().find(text, pattern)",
        ),
        (
            "library-search",
            false,
            "py",
            "def unused(a, b): return a.find(b)",
            "# text.find(pattern)\nprint('text.find(pattern)')",
        ),
        (
            "library-search",
            false,
            "py",
            "",
            "print('I' in mode, mode in ('a', 'b'), text.split(','))",
        ),
        (
            "library-search",
            false,
            "py",
            "def table(p): return {c: 1 for c in p}",
            "t = table(pattern)\nprint(text[3:5] in t)",
        ),
        (
            "library-search",
            false,
            "py",
            "",
            "seen = set()\nfor c in text: print(c in pattern, pattern in seen, text[0] in pattern)",
        ),
        (
            "library-search",
            false,
            "py",
            "def field(data, at): return data.find(at)",
            "field(text, ':')",
        ),
        (
            "library-search",
            false,
            "py",
            "class S:\n def find(self, p): return 0",
            "s = S()\ns.find(pattern)",
        ),
        ("library-search", false, "py", "DEBUG = False", "if DEBUG: assert pattern in text"),
        ("library-search", true, "c", "#define look strstr", "look(text, pattern);"),
        (
            "library-search",
            false,
            "c",
            "char *strstr(char *a, char *b) { return a; }",
            "strstr(text, pattern);",
        ),
        (
            "library-search",
            false,
            "c",
            "",
            "strstr(text, \"\\n\");\n#if 0\nstrstr(text, pattern);\n#endif\n",
        ),
        ("library-search", true, "cpp", "", "text.find(pattern);"),
        (
            "library-search",
            true,
            "cpp",
            "",
            "std::search(text.begin(), text.end(), pattern.begin(), pattern.end());",
        ),
        (
            "library-search",
            false,
            "cpp",
            "",
            "std::map<std::string, int> seen; seen.find(pattern); char c = 1; text.find(c);",
        ),
        ("library-search", true, "rs", "", "println!(\"{}\", text.contains(&pattern));"),
        (
            "library-search",
            false,
            "rs",
            "",
            "(0..9).find(|&s| text[s..].starts_with(&pattern)); text.find('\\n');",
        ),
        ("library-search", true, "java", "", "text.substring(1).indexOf(pattern);"),
        (
            "library-search",
            false,
            "java",
            "",
            "Set<String> seen = new HashSet<>(); seen.contains(pattern);",
        ),
        ("regex", true, "py", "import re as r", "r.finditer(f'(?={r.escape(pattern)})', text)"),
        ("regex", true, "py", "from re import search as s", "s(pattern, text)"),
        ("regex", false, "py", "import re", "re.split(r'\\s+', text)"),
        ("regex", true, "java", "", "Pattern.compile(Pattern.quote(pattern)).matcher(text);"),
        ("regex", true, "cpp", "", "std::regex r(pattern); std::regex_search(text, r);"),
        ("re", true, "py", "import re as r", "r.split(' ', text)"),
        ("re", false, "py", "import re", "print(text)"),
        ("hash", true, "py", "", "hash(text)"),
        ("hash", false, "py", "def hash(s): return 0", "hash(text)"),
        ("hash", false, "py", "", "hash = 0\nprint(hash)"),
        ("str.find", true, "py", "", "text.find(pattern)"),
        ("std::hash", true, "cpp", "", "std::hash<std::string>{}(text);"),
        ("std::hash", true, "cpp", "using namespace std;", "hash<string> h; h(text);"),
        ("std::hash", false, "cpp", "int hash(std::string s) { return 0; }", "hash(text);"),
        ("std::hash", true, "rs", "use std::hash::{DefaultHasher as H, Hash};", "H::new();"),
        ("hashCode", true, "java", "", "text.hashCode();"),
    ] {
        let forbidden = &assignment(&format!("[[rule]]\nforbid = ['{forbid}']")).rules[0].forbid[0];
        let uses =
            ask(&alone, &format!("a.{extension}"), &whole(extension, before, body), |reading| {
                reading.method(Some(Method::Brute), None).unwrap().uses(forbidden)
            });
        if (!uses.sure.is_empty(), uses.doubtful.len()) != (is_used, 0) {
            wrong.push(format!("{forbid} in {body}: {uses:?}"));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn a_line_is_laid_to_a_method_only_if_the_choice_is_understood() {
    let three = assignment("");
    let lib = "def builtin(t, p): return t.find(p)\ndef brute(t, p): return 0";
    let mut wrong = Vec::new();
    // For brute, builtin and numeric: `!` is sure, `?` is doubtful.
    for (expected, extension, before, body) in [
        (
            ".!.",
            "py",
            "",
            "if mode == 'brute': pass\nelif mode != 'builtin': pass\nelse: text.find(pattern)",
        ),
        ("!!.", "py", "", "if mode == 'numeric': sys.exit()\ntext.find(pattern)"),
        (".!!", "py", "", "if mode in ('builtin', 'numeric'): text.find(pattern)"),
        (".!.", "py", lib, "if mode == '1': brute(text, pattern)\nelse: builtin(text, pattern)"),
        (".!.", "py", lib, "brute(text, pattern)\nbuiltin(text, pattern)"),
        (".!.", "py", lib, "{'brute': brute, 'builtin': builtin}[mode](text, pattern)"),
        ("???", "py", "", "if mode == '2': text.find(pattern)"),
        (
            "???",
            "py",
            "",
            "if mode == 'numeric': pass\nif mode[1] == 'r': sys.exit()\ntext.find(pattern)",
        ),
        (
            ".!!",
            "java",
            "",
            "switch (args[2]) { case \"numeric\": case \"builtin\": text.indexOf(pattern); break; default: }",
        ),
        (
            ".!.",
            "rs",
            "",
            "match mode() { Mode::Brute | Mode::Numeric => {} _ => drop(text.find(&pattern)) }",
        ),
        (
            ".!.",
            "cpp",
            "",
            "auto f = [&] { return text.find(pattern); }; if (mode() == \"builtin\") f();",
        ),
        (
            ".!.",
            "java",
            "static class B { void run(String t, String p) { t.indexOf(p); } } static class C { void run(String t, String p) {} }",
            "var it = args[2].equals(\"builtin\") ? new B() : new C(); it.run(text, pattern);",
        ),
    ] {
        let found =
            ask(&three, &format!("a.{extension}"), &whole(extension, before, body), |reading| {
                let sign = |&method: &Method| {
                    let uses =
                        reading.method(Some(method), None).unwrap().uses(&Forbidden::LibrarySearch);
                    if uses.sure.is_empty() { [".", "?"][uses.doubtful.len()] } else { "!" }
                };
                three.methods.iter().map(sign).collect::<String>()
            });
        wrong.extend((found != expected).then(|| format!("{found} in {body}")));
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn hashes_of_every_kind_are_seen_and_told_from_those_that_roll() {
    use Rolling::{CannotTell, No, Yes};
    let alone = assignment("methods = ['numeric']");
    let mut wrong = Vec::new();
    for (hashes, rolling, drag, step) in [
        (true, Yes, None, "h = ((h - ord(text[i]) * w) * d + ord(text[i + m])) % q"),
        (true, Yes, Some(Drag::NoModulus), "h = (h - ord(text[i]) * w) * d + ord(text[i + m])"),
        (
            true,
            Yes,
            Some(Drag::PowerAtEachStep),
            "h = (d * (h - text[i] * d ** (m - 1)) + text[i + m]) % q",
        ),
        (true, Yes, None, "h += ord(text[i + m]) - ord(text[i]); h %= q"),
        (true, CannotTell, None, "h = (h % w * d + text[i + m]) % q"),
        (true, CannotTell, None, "h = (h << 2 | text[i]) & mask"),
        (true, No, None, "h = sum(ord(text[i + j]) * d ** (m - j - 1) for j in range(m)) % q"),
        (true, No, None, "for c in text[i:i + m]: h = (h * d + ord(c) - ord('a')) % q"),
        (true, No, None, "h = hash(text[i:i + m])"),
        (false, No, None, "print('%d' % i, text[i:i + m] == pattern, [0] * m)"),
        (false, No, None, "i += skip[text[i + m - 1]]"),
    ] {
        let body = format!("m = len(pattern)\nfor i in range(len(text) - m):\n  {step}");
        let found = ask(
            &alone,
            "a.py",
            &whole("py", "def unused(h): return h - t[0] * w", &body),
            |reading| {
                let code = reading.method(Some(Method::Numeric), None).unwrap();
                (
                    !code.searches_without_hash(),
                    code.rolling(),
                    code.drag().filter(|_| rolling == Yes),
                )
            },
        );
        wrong.extend((found != (hashes, rolling, drag)).then(|| format!("{found:?} in {step}")));
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn the_corpus_is_read_rightly_as_functions_and_as_programs() {
    let functions = crate::assignment::load(Some("substring".as_ref()), None).unwrap();
    let mut wrong = Vec::new();
    for (assignment, has_calls) in [(&functions, true), (&assignment(""), false)] {
        for corpus::Example { file, label, source } in corpus::examples() {
            let found = ask(assignment, &file, &source, |reading| {
                let [brute, builtin, numeric] = [Method::Brute, Method::Builtin, Method::Numeric]
                    .map(|method| {
                        reading.method(Some(method), Some([1_000_000, 250_000])).unwrap()
                    });
                let calls =
                    [&brute, &builtin, &numeric].map(|code| !code.library_searches().is_empty());
                (
                    calls,
                    numeric.searches_without_hash(),
                    numeric.rolling(),
                    numeric.has_decoy_hash(),
                )
            });
            let is_decoy = file.contains("decoy");
            let has_none = label == corpus::Label::Disguised && !is_decoy;
            let calls = [false, true, is_decoy || file.contains("library")];
            let rolling = if has_none { Rolling::No } else { Rolling::Yes };
            let expected = (calls, has_none, rolling, is_decoy && has_calls);
            wrong.extend((found != expected).then(|| format!("{file} {has_calls}: {found:?}")));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn a_hash_is_seen_however_it_is_reached() {
    let alone = assignment("methods = ['numeric']");
    let mut missed = Vec::new();
    for (extension, before, body) in [
        ("py", "step = lambda h, c: h * 31 + c", "for c in text: h = step(h, c)"),
        (
            "py",
            "def step(h, c): return h * 31 + c\nSTEPS = [step]",
            "for c in text: h = STEPS[0](h, c)",
        ),
        (
            "py",
            "class H:\n def __iadd__(self, c): self.h = self.h * 31 + c",
            "h = H()\nfor c in text: h += c",
        ),
        (
            "py",
            "class A:\n def push(s, c): s.h = s.h * 31 + c\nclass B(A): pass",
            "for c in text: B().push(c)",
        ),
        ("py", "class A:\n @property\n def value(s): return s.h % 7", "for c in text: A().value"),
        ("py", "def numeric(c): return c % 7", "for c in text: globals()[mode](c)"),
        (
            "py",
            "def run():\n def step(h, c): return h * 31 + c\n for c in text: step(0, c)",
            "run()",
        ),
        ("py", "", "h = 0\nfor c in text: h += c"),
        (
            "py",
            "",
            "for c in text:\n if len(pattern) > 900000: text.find(pattern)\n else: h = h * 31 + c",
        ),
        (
            "c",
            "#define STEP(h, c) ((h) * 31 + (c))",
            "int h = 0; while (*text) h = STEP(h, *text++);",
        ),
        (
            "c",
            "int step(int h, int c) { return h * 31 + c; }\n#define S step",
            "int h; while (*text) h = S(h, *text++);",
        ),
        (
            "c",
            "int step(int h) { return h % 7; }\nint (*f)(int) = step;",
            "while (*text) f(*text++);",
        ),
        ("c", "", "unsigned h = 0; while (*text) h += *text++;"),
        ("c", "", "int h; goto roll; return 0; roll: while (*text) h = (h << 5) + h + *text++;"),
        (
            "cpp",
            "struct H { long v; }; H operator+(H h, char c) { return {h.v * 31 + c}; }",
            "H h; for (int i = 0; i < 9; i++) use(h + 'a');",
        ),
        (
            "cpp",
            "struct H { long v; H(std::string s); }; H::H(std::string s) { v = v * 31 + s[0]; }",
            "for (;;) { H h(text); }",
        ),
        (
            "cpp",
            "struct H { int operator()(char c) { return c % 7; } } step;",
            "for (char c : text) step(c);",
        ),
        (
            "cpp",
            "template <class T> struct H { T v; void add(char c) { v = v * 31 + c; } }; using G = H<long>;",
            "G h; for (char c : text) h.add(c);",
        ),
        (
            "cpp",
            "namespace rk { long step(long h) { return h % 7; } } namespace r = rk;",
            "for (char c : text) r::step(c);",
        ),
        ("rs", "macro_rules! step { ($h:expr) => { $h % 7 } }", "for c in text { step!(c); }"),
        (
            "rs",
            "struct H(u64); impl Iterator for H { fn next(&mut self) -> u64 { self.0 % 7 } }",
            "for h in H(0) {}",
        ),
        (
            "rs",
            "trait T { fn step(&self) -> u64 { self.0 % 7 } } struct H; impl T for H {}",
            "loop { H.step(); }",
        ),
        (
            "rs",
            "mod m { pub fn step(h: u64) -> u64 { h % 7 } } use m::step as s;",
            "loop { s(1); }",
        ),
        (
            "java",
            "interface I { default long step(long h) { return h % 7; } } static class B implements I {}",
            "for (;;) new B().step(1);",
        ),
        (
            "java",
            "static long step(long h) { return h % 7; }",
            "for (;;) text.chars().map(A::step);",
        ),
        ("java", "record H(long v) { H { v = v % 7; } }", "for (;;) new H(1);"),
    ] {
        let lacks =
            ask(&alone, &format!("a.{extension}"), &whole(extension, before, body), |reading| {
                let code = reading.method(Some(Method::Numeric), Some([1_000_000, 250_000]));
                code.unwrap().searches_without_hash()
            });
        missed.extend(lacks.then(|| format!("{before} {body}")));
    }
    assert_eq!(missed, [""; 0]);
}
