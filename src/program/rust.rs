//! Rust sources outside a Cargo project.

use super::path::{folder, stem};
use super::scan::{self, Class, text_at};
use super::source::{Main, Outline};
use crate::common::files::file_name;
use crate::common::language::Language;

pub fn outline(path: &str, text: &str) -> Outline {
    let module = if stem(path) == "mod" { file_name(folder(path)) } else { stem(path) };
    let mut outline = Outline { provides: [format!("{module}.rs")].into(), ..Outline::default() };
    let tokens = scan::tokens(text, Language::Rust);
    let mut depth = 0_usize;
    let mut has_path_attribute = false;
    for (index, token) in tokens.iter().enumerate() {
        let (before, name) = (text_at(&tokens, index.wrapping_sub(1)), text_at(&tokens, index + 1));
        match token.text {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            "fn" if name == "main" && depth == 0 => outline.main = Main::Present,
            "mod" if has_path_attribute => has_path_attribute = false,
            "mod" if text_at(&tokens, index + 2) == ";" => {
                outline.requires.push(format!("{name}.rs"))
            }
            // `#[path = "x.rs"]` or `include!("x.rs")`.
            literal if token.class == Class::Literal && literal.ends_with(".rs\"") => {
                let opener = text_at(&tokens, index.wrapping_sub(2));
                has_path_attribute = (opener, before) == ("path", "=");
                if has_path_attribute || text_at(&tokens, index.wrapping_sub(3)) == "include" {
                    outline.requires.push(literal.trim_matches('"').to_owned());
                }
            }
            _ => {}
        }
    }
    outline.uses = outline.requires.iter().map(|path| file_name(path).to_owned()).collect();
    outline
}
