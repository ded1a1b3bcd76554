use proptest::prelude::*;

use super::*;

fn parse(language: Language, source: &str) -> Tree {
    Tree::parse(language, source.as_bytes()).unwrap()
}

/// Each function on a line, with `.` before one that takes an object and `;` after a prototype.
fn listed(language: Language, source: &str) -> Vec<String> {
    let tree = parse(language, source);
    let parameter = |p: &Parameter| {
        let default = p.default.map(|default| format!("={default}")).unwrap_or_default();
        format!("{}{}:{}{default}", if p.is_rest { "*" } else { "" }, p.name, p.written_type)
    };
    let line = |f: &Function| {
        let parameters: Vec<_> = f.parameters.iter().map(parameter).collect();
        let (dot, end) = (if f.takes_object { "." } else { "/" }, f.body.map_or(";", |_| ""));
        format!("{}{dot}{}({}){}{end}", f.owners.join("/"), f.name, parameters.join(","), f.returns)
    };
    tree.functions().iter().map(line).collect()
}

#[test]
fn functions_of_c_and_cpp() {
    let source = "#ifndef H\nint* a(const char t[], unsigned, int q = 7);\n#endif\n\
        namespace n::o { template <class T> static auto b(T&& /* c */ t) -> bool { int no(); } }\n\
        class K { public: K(const std::string& p); std::vector<int>& c(void) const { } };\n\
        long K::d(char** t) { }\nextern \"C\" { void e() { } }\nint (*pointer)(int);";
    let expected = [
        "/a(t:const char [],:unsigned,q:int=7)int*;",
        "n/o/b(t:T&&)bool",
        "K.K(p:const std::string&);",
        "K.c()std::vector<int>&",
        "K/d(t:char**)long",
        "/e()void",
    ];
    assert_eq!(listed(Language::Cpp, source), expected);
    assert_eq!(
        listed(Language::C, "#if 0\nint old() { }\n#else\nstatic int *f(char *t) { }\n#endif"),
        ["/f(t:char *)static int *"]
    );
}

#[test]
fn functions_of_java_python_and_rust() {
    let java = "class A { A(int q) {} static class B { static int[] f(final char t[]) {} } }";
    assert_eq!(listed(Language::Java, java), ["A.A(q:int)", "A/B/f(t:char[])int[]"]);
    let python = "@cache\ndef f(t: bytes, /, q=3, *more) -> int:\n  def no(): pass\n\
                  class A:\n  def g(self, t): pass\n  @staticmethod\n  def h(t): pass";
    let expected = ["/f(t:bytes,q:=3,*more:)int", "A.g(t:)", "A/h(t:)"];
    assert_eq!(listed(Language::Python, python), expected);
    let rust = "mod m { fn f(mut t: &[u8]) {} } impl<T> A<T> { fn g(&self) -> Vec<usize> {} }";
    assert_eq!(listed(Language::Rust, rust), ["m/f(t:&[u8])", "A.g()Vec<usize>"]);
}

#[test]
fn calls_and_strings_are_read_from_code_alone() {
    for (language, source) in [
        (Language::Cpp, "#include \"x.h\"\nvoid m() { t.find(\"a\\n\", 1); /* no(\"b\") */ }"),
        (Language::Rust, "fn m() { t::find::<u8>(\"a\\n\", 1); /* no(\"b\") */ }"),
        (Language::Java, "class A { void m() { t.find(\"a\\n\", 1); /* no(\"b\") */ } }"),
        (Language::Python, "t.find(f'a\\n', 1) # no('b')"),
    ] {
        let tree = parse(language, source);
        let receiver = |call: &CallSite| call.receiver.map(|node| tree.text_of(node));
        let calls: Vec<_> =
            tree.calls(tree.root()).map(|c| (receiver(&c), c.name, c.arguments.len())).collect();
        assert_eq!(calls, [(Some("t"), "find", 2)], "{source}");
        assert_eq!(tree.strings().collect::<Vec<_>>(), ["a\\n"], "{source}");
    }
}

#[test]
fn sources_over_a_limit_are_refused() {
    let refusal = |source: String| Tree::parse(Language::C, source.as_bytes()).err();
    assert_eq!(refusal(" ".repeat(LARGEST_SOURCE + 1)), Some(Unparsed::Large));
    let nested = |depth| format!("int a = {}1{};", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(refusal(nested(DEEPEST as usize)), Some(Unparsed::Deep));
    let deep = parse(Language::C, &nested(DEEPEST as usize - 5));
    assert!(deep.functions().is_empty());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]
    #[test]
    fn whatever_is_listed_from_any_text_stands_in_it(
        source in "(int |def |fn |class |f|é|::|[(){},:;=*&\"\n ]|/\\*){0,24}"
    ) {
        for language in Language::all() {
            let tree = parse(language, &source);
            for function in tree.functions() {
                prop_assert!(tree.text_of(function.node).contains(function.name));
            }
            prop_assert_eq!(descendants(tree.root()).count(), tree.root().descendant_count());
        }
    }
}
