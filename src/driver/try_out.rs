//! A shell command that makes one call of a student's function, with no driver in their folder.

use super::binding::BoundCall;
use super::code::Code;
use super::types::{Shape, Type};
use crate::assignment::{Passed, Slot};
use crate::common::files::folder;
use crate::common::junk::BUILT;
use crate::common::language::Language;
use crate::common::shell::powershell;
use crate::source::descendants;

/// What a `main` of one line has to know of the function.
#[derive(Debug, Clone)]
pub struct TryOut {
    language: Language,
    /// The function's file, and then the others to compile.
    files: Vec<String>,
    returns: Shape,
    is_array: bool,
}

impl TryOut {
    /// `None` unless the call builds as it is written, with literals for its arguments.
    pub(super) fn of(code: &Code<'_>, bound: &BoundCall<'_>, compiled: &[String]) -> Option<Self> {
        let (language, call, function) = (code.language, bound.call, bound.function?);
        let unit = &code.units[bound.unit];
        let has_node = |top, kind| descendants(top).any(|node| node.kind() == kind);
        let takes_literal = |written: &str| {
            let taken = Type::new(code, written);
            match language {
                Language::Python => !taken.has("bytes") && !taken.has("bytearray"),
                _ if taken.shape() != Shape::Text => taken.shape() == Shape::Number,
                Language::Rust => taken.has("str"),
                Language::Java => taken.has("String"),
                Language::C | Language::Cpp => {
                    !taken.has("vector") && (taken.has("const") || !taken.text.contains('&'))
                }
            }
        };
        let returned = Type::new(code, &function.returns);
        let is_array = bound.returns == Shape::Sequence && returned.pointers() > 0;
        let is_reached = match language {
            Language::Python => true,
            Language::Rust => bound.returns != Shape::Unknown && folder(&unit.path).is_empty(),
            Language::Java => {
                function.owners == [unit.stem()]
                    && !has_node(unit.tree.root(), "package_declaration")
                    && !has_node(function.node, "private")
            }
            Language::C | Language::Cpp => {
                !matches!(bound.returns, Shape::Unknown | Shape::Text)
                    && !is_array
                    && !returned.has("optional")
            }
        };
        let mut passed = call.steps().flat_map(|step| &step.arguments).map(|it| &it.value);
        let is_plain = is_reached
            && function.owners == call.owner.as_deref().as_slice()
            && function.takes_object == call.constructor.is_some()
            && function.parameters.len() == call.function.arguments.len()
            && function.parameters.iter().all(|parameter| takes_literal(&parameter.written_type))
            && !passed.any(|value| matches!(value, Passed::Slot(Slot::Shifts | Slot::Count)));
        let others = code.units.iter().enumerate().filter(|&(index, other)| {
            code.is_c()
                && index != bound.unit
                && compiled.contains(&other.path)
                && !code.has_main(index)
        });
        let files =
            [unit].into_iter().chain(others.map(|it| it.1)).map(|it| format!("./{}", it.path));
        let returns = if bound.prints { Shape::Void } else { bound.returns };
        is_plain.then(|| Self { language, files: files.collect(), returns, is_array })
    }

    /// It prints what `call` returns. `flags` are for a C or C++ compiler.
    pub fn command(&self, call: &str, flags: &str) -> String {
        let quote = |word: &str| format!("'{}'", word.replace('\'', r"'\''"));
        let file = quote(&self.files[0]);
        let lines = |shown: &str| {
            self.source(shown)
                .iter()
                .fold("printf '%s\\n'".into(), |all, it| format!("{all} {}", quote(it)))
        };
        let shown = match (self.language, self.returns) {
            (_, Shape::Void) => format!("{call};"),
            (Language::Python, _) => format!("print({call})"),
            (Language::Rust, _) => format!("println!(\"{{:?}}\", {call});"),
            (Language::Java, _) if self.is_array => {
                format!("System.out.println(java.util.Arrays.toString({call}));")
            }
            (Language::Java, _) => format!("System.out.println({call});"),
            (_, Shape::Sequence) => format!("for (long s : {call}) printf(\"%ld\\n\", s);"),
            _ => format!("printf(\"%ld\\n\", (long) {call});"),
        };
        if cfg!(windows) {
            return self.in_powershell(&shown, flags);
        }
        match self.language {
            Language::Python => {
                format!("python3 -c {}", quote(&self.source(&shown).concat()))
            }
            Language::Rust => format!(
                "{{ sed 's/fn main *(/fn own_main(/' {file}; {}; }} | rustc -O -Awarnings --edition 2021 -o {BUILT} - && ./{BUILT}",
                lines(&shown)
            ),
            Language::Java => format!(
                "mkdir -p {BUILT} && {} > {BUILT}/Try.java && javac -d {BUILT} -sourcepath . {file} {BUILT}/Try.java && java -cp {BUILT} Try",
                lines(&shown)
            ),
            Language::C | Language::Cpp => {
                let (compiler, kind) =
                    if self.language == Language::C { ("cc", "c") } else { ("c++", "c++") };
                let others =
                    String::from_iter(self.files[1..].iter().map(|it| format!(" {}", quote(it))));
                let source = lines(&shown);
                format!(
                    "{source} | {compiler} -w {flags} -o {BUILT} -x {kind} -{others} -lm && ./{BUILT}"
                )
            }
        }
    }

    /// The lines of a program that runs `shown`. In Rust they follow the student's own.
    fn source(&self, shown: &str) -> Vec<String> {
        let path = &self.files[0];
        match self.language {
            Language::Python => {
                vec![format!("__name__ = \"mine\"; exec(open({path:?}, \"rb\").read()); {shown}")]
            }
            Language::Rust => vec![String::new(), format!("fn main() {{ {shown} }}")],
            Language::Java => vec![format!(
                "class Try {{ public static void main(String[] a) throws Exception {{ {shown} }} }}"
            )],
            Language::C | Language::Cpp => vec![
                "#include <stdio.h>".into(),
                "#define main static inline own_main".into(),
                format!("#include \"{path}\""),
                "#undef main".into(),
                format!("signed main() {{ {shown} }}"),
            ],
        }
    }

    fn in_powershell(&self, shown: &str, flags: &str) -> String {
        let write = |path: &str| powershell::write(path, self.source(shown).join("\n").as_bytes());
        let (file, written) = (powershell::word(&self.files[0]), write("try.tmp"));
        match self.language {
            Language::Python => format!("{written}; python try.tmp"),
            Language::Rust => format!(
                "{written}; ((Get-Content -Raw {file}) -replace 'fn main *\\(', 'fn own_main(') + (Get-Content -Raw try.tmp) | Set-Content -Encoding UTF8 try.tmp; rustc -O -Awarnings --edition 2021 --crate-name built -o {BUILT} try.tmp; ./{BUILT}"
            ),
            Language::Java => format!(
                "{}; {}; javac -d {BUILT} -sourcepath . {file} {BUILT}/Try.java; java -cp {BUILT} Try",
                powershell::make_folder(BUILT),
                write(&format!("{BUILT}/Try.java"))
            ),
            Language::C | Language::Cpp => {
                let (compiler, kind) =
                    if self.language == Language::C { ("gcc", "c") } else { ("g++", "c++") };
                let others = self.files[1..].iter().map(|it| format!(" {}", powershell::word(it)));
                let others = String::from_iter(others);
                format!(
                    "{written}; {compiler} -w {flags} -o {BUILT} -x {kind} try.tmp{others}; ./{BUILT}"
                )
            }
        }
    }
}
