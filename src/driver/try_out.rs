//! A shell command that makes one call of a student's function, with no driver in their folder.

use super::binding::BoundCall;
use super::code::Code;
use super::types::{Shape, Type};
use crate::assignment::{Passed, Slot};
use crate::common::files::folder;
use crate::common::junk::BUILT;
use crate::common::language::Language;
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
        let (path, file) = (&self.files[0], quote(&self.files[0]));
        let lines = |lines: &[&str]| {
            lines.iter().fold("printf '%s\\n'".into(), |all, it| format!("{all} {}", quote(it)))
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
        match self.language {
            Language::Python => {
                let load = format!("__name__ = \"mine\"; exec(open({path:?}, \"rb\").read())");
                format!("python3 -c {}", quote(&format!("{load}; {shown}")))
            }
            Language::Rust => format!(
                "{{ sed 's/fn main *(/fn own_main(/' {file}; {}; }} | rustc -O -Awarnings --edition 2021 -o {BUILT} - && ./{BUILT}",
                lines(&["", &format!("fn main() {{ {shown} }}")])
            ),
            Language::Java => format!(
                "mkdir -p {BUILT} && {} > {BUILT}/Try.java && javac -d {BUILT} -sourcepath . {file} {BUILT}/Try.java && java -cp {BUILT} Try",
                lines(&[&format!(
                    "class Try {{ public static void main(String[] a) throws Exception {{ {shown} }} }}"
                )])
            ),
            Language::C | Language::Cpp => {
                let (compiler, kind) =
                    if self.language == Language::C { ("cc", "c") } else { ("c++", "c++") };
                let others =
                    String::from_iter(self.files[1..].iter().map(|it| format!(" {}", quote(it))));
                let (own, main) =
                    (format!("#include \"{path}\""), format!("signed main() {{ {shown} }}"));
                let source = lines(&[
                    "#include <stdio.h>",
                    "#define main static inline own_main",
                    &own,
                    "#undef main",
                    &main,
                ]);
                format!(
                    "{source} | {compiler} -w {flags} -o {BUILT} -x {kind} -{others} -lm && ./{BUILT}"
                )
            }
        }
    }
}
