//! `matchgrade similar`, on the example submissions and on copies of them.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Desk, Said, repo};

const ONE_IN_EACH_LANGUAGE: [&str; 5] = [
    "string-matching/honest-textbook.rs",
    "languages/cpp-honest.cpp",
    "languages/c-honest.c",
    "languages/java-honest.java",
    "languages/python-honest.py",
];
const HONEST: [&str; 4] =
    ["honest-textbook", "honest-iterators", "honest-reversed", "honest-prefix-sums"];

fn example(path: &str) -> String {
    fs::read_to_string(repo(&format!("submissions/{path}"))).unwrap()
}

fn rust(name: &str) -> String {
    example(&format!("string-matching/{name}.rs"))
}

/// Renames every variable of one letter, reverses the order of the functions, and changes the
/// spacing and the comments.
fn disguised(source: &str, comment: &str, salt: usize) -> String {
    let words = source.split_inclusive(|c: char| !c.is_alphanumeric() && !"_'\"\\".contains(c));
    let rename = |word: &str| match word.as_bytes() {
        [letter, after] if letter.is_ascii_lowercase() && !after.is_ascii_alphanumeric() => {
            format!("renamed{salt}_{word}")
        }
        _ => word.to_owned(),
    };
    let renamed: String = words.map(rename).collect();
    let blocks: Vec<&str> = renamed.rsplit("\n\n").collect();
    let spaced = blocks.join(&format!("\n{comment} all my own \"work\n"));
    spaced.replace(" = ", "=").replace("    ", "\t").replace(", ", " ,\n").replace('\n', "\r\n")
}

/// The pairs that are listed, best first.
fn pairs(desk: &Desk, options: &str) -> Vec<(String, f64)> {
    let report = desk.run(&format!("similar class --format json {options}")).exits(0).json();
    let pair = |pair: &serde_json::Value| {
        let [a, b] = ["a", "b"].map(|side| pair[side].as_str().unwrap());
        (format!("{a} {b}"), pair["similarity"].as_f64().unwrap())
    };
    let pairs: Vec<_> = report["pairs"].as_array().unwrap().iter().map(pair).collect();
    assert!(pairs.is_sorted_by(|a, b| a.1 >= b.1), "{pairs:?}");
    assert!(pairs.iter().all(|(_, similarity)| (0.0..=1.0).contains(similarity)));
    pairs
}

fn names(desk: &Desk, options: &str) -> Vec<String> {
    let sorted: BTreeSet<_> = pairs(desk, options).into_iter().map(|(names, _)| names).collect();
    sorted.into_iter().collect()
}

#[test]
fn a_disguised_copy_is_found_in_each_language() {
    let desk = Desk::new();
    for path in ONE_IN_EACH_LANGUAGE {
        let (source, extension) = (example(path), path.rsplit('.').next().unwrap());
        let copy = disguised(&source, if extension == "py" { "#" } else { "//" }, 0);
        desk.write(&format!("class/{extension}-a.{extension}"), source);
        desk.write(&format!("class/{extension}-b/deep/Other.{extension}"), copy);
    }
    assert_eq!(
        names(&desk, "--min 0.8"),
        ["c", "cpp", "java", "py", "rs"].map(|key| format!("{key}-a {key}-b"))
    );
}

#[test]
fn a_file_that_does_not_compile_or_decode_hides_nothing() {
    let source = rust("honest-textbook");
    let utf16: Vec<u8> = source.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let desk = Desk::new();
    desk.write("class/a.rs", &source).write("class/b/main.rs.txt", &source);
    assert_eq!(names(&desk, "--min 0.9"), ["a b"]);
    for damaged in [
        [b"\xff\xfe", &utf16[..]].concat(),
        utf16,
        [b"\xff\xfe", source.as_bytes()].concat(),
        [b"// Jos\xe9 \x81\0\n", source.as_bytes()].concat(),
        format!("/* \"\n{}", source.replace(';', "")).into(),
        source.replace(' ', "\u{a0}").replace('\n', "\r").into(),
    ] {
        let desk = Desk::new();
        desk.write("class/a.rs", &source)
            .write("class/b.rs", damaged)
            .write("class/c.rs", rust(HONEST[1]));
        assert_eq!(names(&desk, "--min 0.9"), ["a b"]);
    }
}

#[test]
fn code_that_has_no_effect_hides_nothing() {
    let desk = Desk::new();
    let source = rust(HONEST[0]);
    let padding = "{\nlet mut idle = 7;\nidle += idle * 3;\nif false { panic!(); }\n";
    let uncalled = example("crossword/honest.rs").replace("fn ", "fn never_");
    desk.write("class/a.rs", &source);
    desk.write("class/b.rs", source.replace("{\n", padding) + &uncalled);
    assert_eq!(pairs(&desk, ""), [("a b".to_owned(), 1.0)]);
}

#[test]
fn a_file_too_deep_to_parse_is_compared_and_named() {
    let desk = Desk::new();
    let source = rust(HONEST[0]);
    let deep = format!("\nconst A: u8 = {}1;\n", "!".repeat(600));
    desk.write("class/a.rs", &source).write("class/b.rs", source + &deep);
    assert_eq!(names(&desk, ""), ["a b"]);
    desk.run("similar class").says("b: b.rs nests over 500 levels deep");
}

#[test]
fn rare_wording_lists_a_pair_that_shares_some_code_and_no_other() {
    const WORDING: [&str; 3] = [
        "// the haystack has gone missing again, sorry about that\n",
        "const A: &str = \"Whoops, your needle is longer than my haystack\";\n",
        "// nobody expects a modulus as small as this one\n",
    ];
    let desk = Desk::new();
    for entry in fs::read_dir(repo("submissions/string-matching")).unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        if name.ends_with(".rs") && !name.starts_with("honest") {
            desk.write(&format!("class/{name}"), fs::read(entry.path()).unwrap());
        }
    }
    let (source, own) = (rust(HONEST[0]), rust(HONEST[1]));
    let borrowed = &source[source.find("fn rabin_karp").unwrap()..source.find("fn main").unwrap()];
    let hand_in = |id: &str, code: &str, phrases: usize| {
        let mut wording = WORDING.iter().take(phrases).map(|phrase| format!("{phrase}fn "));
        let mut next = || wording.next().unwrap_or("fn ".to_owned());
        let worded = code.split("fn ").map(str::to_owned).reduce(|a, b| a + "\n" + &next() + &b);
        desk.write(&format!("class/{id}.rs"), worded.unwrap());
        names(&desk, "")
    };
    hand_in("ada", &source, 3);
    assert_eq!(hand_in("ben", &own, 3), [""; 0], "wording alone");
    assert_eq!(hand_in("ben", &(own.clone() + borrowed), 1), [""; 0], "one phrase may be chance");
    assert_eq!(hand_in("ben", &(own + borrowed), 3), ["ada ben"]);
    desk.write("cases/assignment.toml", "name = 'Given'\n[[case]]\nname = 'a'\nstdout = 'a'\n");
    desk.write("cases/starter/rust/main.rs", WORDING.concat());
    assert_eq!(names(&desk, "--cases cases"), [""; 0], "wording that was given out");
}

#[test]
fn independent_programs_are_not_accused_in_a_small_class_or_a_larger_one() {
    let desk = Desk::new();
    for name in HONEST {
        desk.write(&format!("class/{name}.rs"), rust(name));
        assert_eq!(pairs(&desk, ""), []);
    }
    let examples = repo("submissions/string-matching");
    desk.run(&format!("similar '{}' --min 0.3", examples.display())).exits(0).says("No pair");
}

#[test]
fn a_ring_does_not_discount_itself_even_when_it_is_most_of_the_class() {
    let desk = Desk::new();
    let ring = |size: usize| {
        for member in 0..size {
            desk.write(
                &format!("class/ring{member}.rs"),
                disguised(&rust(HONEST[0]), "//", member),
            );
        }
        names(&desk, "")
    };
    assert_eq!(ring(3), ["ring0 ring1", "ring0 ring2", "ring1 ring2"]);
    desk.write("class/ada.rs", rust(HONEST[1])).write("class/ben.rs", rust(HONEST[2]));
    let eight = ring(8);
    assert!(
        eight.len() == 28 && eight.iter().all(|pair| pair.matches("ring").count() == 2),
        "{eight:?}"
    );
    // One more, and it is what the class shares; but that is said.
    assert_eq!(ring(9), [""; 0]);
    desk.run("similar class").says("9 of the 11 submissions");
    // Nothing need be built for this, so the compilers are out of reach.
    Said::by(desk.command("grade class --cases dna --allow-unconfined").env("PATH", "/nowhere"));
    assert!(desk.read("results/report.html").contains("9 of the 11 submissions"));
}

#[test]
fn code_that_was_given_out_is_discounted_whether_declared_or_not() {
    let given = example("strings/slips.rs") + &example("crossword/honest.rs");
    let desk = Desk::new();
    let hand_in =
        |id: &str, own: &str| _ = desk.write(&format!("class/{id}.rs"), format!("{given}\n{own}"));
    hand_in("ada", &rust(HONEST[0]));
    hand_in("ben", &rust(HONEST[1]));
    assert_eq!(names(&desk, ""), ["ada ben"], "with two students, nothing says that it was given");

    desk.write("cases/assignment.toml", "name = 'Given'\n[[case]]\nname = 'a'\nstdout = 'a'\n");
    desk.write("cases/starter/rust/main.rs", &given);
    assert_eq!(names(&desk, "--cases cases"), [""; 0]);

    let driven =
        "name = 'Driven'\nbuild = { files = ['driver.rs'] }\n[[case]]\nname = 'a'\nstdout = 'a'\n";
    desk.write("driven/assignment.toml", driven).write("driven/driver.rs", &given);
    assert_eq!(names(&desk, "--cases driven"), [""; 0]);

    hand_in("cy", &disguised(&rust(HONEST[0]), "//", 0));
    assert_eq!(names(&desk, ""), ["ada cy"]);
    hand_in("idle", "");
    hand_in("idler", "");
    assert_eq!(names(&desk, "--cases cases"), ["ada cy"]);
    assert_eq!(names(&desk, ""), ["ada cy"]);
}

#[test]
fn a_copy_of_the_reference_is_found() {
    let desk = Desk::new();
    let public = fs::read_to_string(repo("reference/src/search/mod.rs")).unwrap();
    desk.write("class/ada.rs", disguised(&public, "//", 0)).write("class/ben.rs", rust(HONEST[0]));
    assert_eq!(names(&desk, ""), ["ada (reference)"]);

    let cases = "name = 'Own'\nreference = 'solution.rs'\n[[case]]\nname = 'a'\ntext = 'a'\npattern = 'a'\n";
    desk.write("cases/assignment.toml", cases).write("cases/solution.rs", rust(HONEST[0]));
    assert_eq!(names(&desk, "--cases cases"), ["ben (reference)"]);
}

#[test]
fn passages_name_the_lines_and_nobody_is_left_out_silently() {
    let desk = Desk::new();
    let source = rust(HONEST[0]);
    desk.write("class/ada.rs", &source).write("class/\x1b[2Jben.rs", "\n".repeat(100) + &source);
    desk.write("class/cy/essay.txt", "no code");
    let said = desk.run("similar class --html pairs.html").exits(0).never_says("\x1b");
    let last = source.lines().count() - 2;
    said.says("100%")
        .says(&format!("ben.rs:104-{}  ada.rs:4-{last}", last + 100))
        .says("cy: not compared");
    assert!(desk.read("pairs.html").contains("fn rabin_karp"));

    desk.run("similar class/cy").exits(2).says("no submission here holds source code");
    desk.run("similar class --min 50").exits(2).says("from 0 to 1");
    desk.run("similar class --format junit").exits(2);
}

#[test]
fn the_list_is_cut_at_a_thousand_pairs_and_says_so() {
    let desk = Desk::new();
    // Rings of 32, 32 and 4 make 998 pairs, and each further couple makes one.
    let ring = |name: &str, size: usize| {
        (0..size)
            .for_each(|member| _ = desk.write(&format!("class/{name}{member}.rs"), rust(name)));
    };
    let sizes = [(HONEST[0], 32), (HONEST[1], 32), (HONEST[2], 4), (HONEST[3], 2), ("rehash", 2)];
    sizes.into_iter().for_each(|(name, size)| ring(name, size));
    let whole = desk.run("similar class").never_says("only the best");
    assert_eq!(whole.stdout.matches("100%").count(), 1000);
    ring("overflow", 2);
    assert_eq!(
        desk.run("similar class").says("only the best 1000").stdout.matches("100%").count(),
        1000
    );
}
