//! What the path of a file says about it.

use wildmatch::WildMatch;

use crate::common::files::{file_name, folder, stem};
use crate::common::text::{excerpt, is_among};

pub fn is_below(path: &str, folder: &str) -> bool {
    folder.is_empty() || path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'))
}

/// In lower case, and empty if there is none.
pub fn extension(path: &str) -> String {
    file_name(path).rsplit_once('.').map_or(String::new(), |(_, end)| end.to_ascii_lowercase())
}

pub fn is_header(path: &str) -> bool {
    matches!(&*extension(path), "h" | "hpp" | "hh" | "hxx" | "h++" | "inc" | "inl" | "tpp" | "ipp")
}

/// The lower-case words of a name such as `RabinKarpTest` or `test_all2`.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let beside = [at.wrapping_sub(1), at + 1].map(|at| letters.get(at));
        if letter.is_uppercase() && beside.into_iter().flatten().any(|c| c.is_lowercase()) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// Whether the file is named as something that tests a program, rather than as the program.
pub fn is_test(path: &str) -> bool {
    const WORDS: &str = "test tests tester testing unittest conftest bench benchmark gen generator";
    folder(path).split('/').any(|part| matches!(part, "test" | "tests"))
        || words(stem(path)).iter().any(|word| is_among(WORDS, word))
}

/// Whether the file is named as an earlier version or a second copy of another.
pub fn is_spare(path: &str) -> bool {
    const WORDS: &str = "old copy backup bak draft starter skeleton template";
    let named =
        |name: &str| name.ends_with(')') || words(name).iter().any(|word| is_among(WORDS, word));
    named(stem(path)) || folder(path).split('/').any(named)
}

/// Whether the file is named as a script that builds or starts a program.
pub fn is_chore(path: &str) -> bool {
    const WORDS: &str = "build clean compile configure gradlew install make mvnw run setup";
    words(stem(path)).first().is_some_and(|word| is_among(WORDS, word))
}

/// Whether an `ignore` pattern takes `path`. One without a `/` is for the file's name; one with
/// a `/` is for the path, from any of its folders on.
pub fn is_ignored(pattern: &str, path: &str) -> bool {
    let pattern = pattern.trim_start_matches("./").trim_start_matches("**/");
    if !pattern.contains('/') {
        return fits(pattern, file_name(path));
    }
    let pattern = if pattern.ends_with('/') { &format!("{pattern}*") } else { pattern };
    let starts = path.match_indices('/').map(|(slash, _)| slash + 1);
    [0].into_iter().chain(starts).any(|start| fits(pattern, &path[start..]))
}

/// `*` stands for any characters and `?` for one.
pub fn fits(pattern: &str, text: &str) -> bool {
    WildMatch::new(pattern).matches(text)
}

/// The first few of `paths`, fit for a message.
pub fn list<T: AsRef<str>>(paths: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 6;
    let mut paths = paths.into_iter();
    let shown: Vec<_> = paths.by_ref().take(SHOWN).map(|path| show(path.as_ref())).collect();
    match paths.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

pub fn show(path: &str) -> String {
    excerpt(path, 120)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn naive(pattern: &[char], text: &[char]) -> bool {
        match pattern {
            [] => text.is_empty(),
            ['*', rest @ ..] => (0..=text.len()).any(|n| naive(rest, &text[n..])),
            [first, rest @ ..] => {
                text.first().is_some_and(|c| c == first || *first == '?') && naive(rest, &text[1..])
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]
        #[test]
        fn patterns_fit_as_the_naive_matcher_says(pattern in "[a/é\\[*?]{0,5}", text in "[a/é\\[]{0,6}") {
            let [wanted, given] = [&pattern, &text].map(|it| Vec::from_iter(it.chars()));
            prop_assert_eq!(fits(&pattern, &text), naive(&wanted, &given));
        }
    }

    #[test]
    fn a_pattern_is_for_the_name_unless_it_has_a_slash() {
        assert!(is_ignored("*Test.cpp", "hw/src/MatchTest.cpp"));
        assert!(!is_ignored("*Test.cpp", "fastest.cpp"));
        assert!(!is_ignored("old*", "old/match.cpp"));
        assert!(is_ignored("old/", "hw/old/match.cpp"));
        assert!(!is_ignored("old/*.cpp", "gold/match.cpp"));
    }

    #[test]
    fn tests_are_told_by_whole_words() {
        for path in ["KMPTest.java", "test_all.py", "tests/a.c", "test2.cpp", "TEST.C"] {
            assert!(is_test(path), "{path}");
        }
        for path in ["latest.cpp", "contest/main.c", "Testa.java"] {
            assert!(!is_test(path), "{path}");
        }
    }
}
