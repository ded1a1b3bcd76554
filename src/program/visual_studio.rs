//! What C and C++ from Visual Studio need in order to mean the same here.

use super::path::{folder, join, show};
use super::scan::{self, Token};
use super::source::Source;
use super::tray::Tray;
use crate::common::files::file_name;
use crate::common::language::Language;

/// Headers that its project templates make, and that students leave behind.
const GENERATED: [&str; 4] = ["pch.h", "stdafx.h", "targetver.h", "framework.h"];

/// Calls the student's function whatever parameters it takes. `volatile` keeps the optimiser from
/// noticing that they may differ.
const REAL_MAIN: &str = "

int main(int argc, char **argv) {
    void (*volatile own)(int, char **) = (void (*)(int, char **))(void (*)(void))void_main;
    own(argc, argv);
    return 0;
}
";

/// Finds the name of each function that tokens define, and whether it stands under an `#if`.
type Definitions = for<'a> fn(&[Token<'a>]) -> Vec<(Token<'a>, bool)>;

/// Puts an empty header in the place of each generated one that `user` includes in vain.
pub fn supply_generated_headers(tray: &mut Tray, user: &Source) {
    let is_generated = |name: &&String| GENERATED.iter().any(|it| name.eq_ignore_ascii_case(it));
    for name in user.outline.requires.iter().filter(is_generated) {
        let path = join(folder(&user.path), name);
        if tray.files.keys().all(|other| file_name(other) != name) && tray.is_free(&path) {
            tray.put(&path, [].into());
            let name = show(name);
            tray.notes
                .push(format!("Visual Studio's {name} was not handed in, and counts as empty"));
        }
    }
}

/// A `void main` leaves the exit code to chance in C, and does not compile in C++. This gives it
/// another name, and a `main` that calls it.
pub fn wrap_void_main(tray: &mut Tray, entry: &Source, functions: Definitions) {
    let (text, mut bytes) = (tray.text(&entry.path), tray.files[&entry.path].to_vec());
    let tokens = scan::tokens(&text, Language::Cpp);
    let mut mains = functions(&tokens).into_iter().filter(|(name, _)| name.text == "main");
    let (Some((main, false)), None) = (mains.next(), mains.next()) else { return };
    if !tokens.windows(2).any(|pair| pair[0].text == "void" && pair[1].at == main.at) {
        return;
    }
    // The bytes are the text, or Windows-1252 with one for each character.
    let is_text = text.len() == bytes.len();
    let calls = tokens.windows(2).filter(|pair| (pair[0].text, pair[1].text) == ("main", "("));
    for pair in calls.rev().take(10) {
        let at = if is_text { pair[0].at } else { text[..pair[0].at].chars().count() };
        bytes.splice(at..at, *b"void_");
    }
    bytes.extend(REAL_MAIN.bytes());
    tray.put(&entry.path, bytes.into());
}
