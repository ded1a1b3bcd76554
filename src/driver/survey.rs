//! What an instructor's solution says of how it is meant to be called. These are guesses, for the
//! caller to try out.

use std::collections::BTreeSet;

use super::binding::meant_for;
use super::code::{Code, Located, Unit, UnitRole};
use super::types::{Shape, Type};
use crate::assignment::Slot;
use crate::common::files::Files;
use crate::common::language::Language;
use crate::common::text::is_among;
use crate::matching::Method;
use crate::source::{Function, Parameter, Tree, children};

const MOST_CALLS: usize = 8;
const MOST_PARAMETERS: usize = 7;

/// A function that could be a search.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CandidateSearch {
    pub language: Language,
    pub name: String,
    /// What its name, or else its body, suggests.
    pub method: Option<Method>,
    /// Templates for `[call]`, the likeliest first; never none.
    pub calls: Vec<String>,
    /// The path of the solution's header that declares it.
    pub header: Option<String>,
    /// Whether another candidate calls it.
    pub is_helper: bool,
}

/// Those that no other candidate calls come first, and otherwise they are in the order written.
pub fn searches(files: &Files) -> Vec<CandidateSearch> {
    let mut found = Vec::new();
    for (language, units) in by_language(files) {
        let code = Code::read(language, &units);
        let own: Vec<_> = code
            .definitions()
            .filter_map(|located| Some((located, search(&code, located)?)))
            .collect();
        let called = own.iter().flat_map(|(located, _)| code.reach(located).into_iter().skip(1));
        let helpers: BTreeSet<usize> = called.map(|located| located.function.node.id()).collect();
        let ranked =
            own.into_iter().map(|(l, search)| (helpers.contains(&l.function.node.id()), search));
        found.extend(ranked);
    }
    found.sort_by_key(|(is_helper, _)| *is_helper);
    found.into_iter().map(|(is_helper, search)| CandidateSearch { is_helper, ..search }).collect()
}

/// Whether the solution's `main`, or Python's top level, reads standard input, arguments or a file.
pub fn reads_input(files: &Files) -> bool {
    const READERS: &str = "input stdin argv fileinput argparse open read_text read_bytes \
        cin scanf getline fgets gets getchar fread fopen ifstream fstream read \
        Scanner FileReader FileInputStream readAllBytes readString readAllLines readLine \
        read_to_string read_line args_os File";
    by_language(files).iter().any(|(language, units)| {
        let code = Code::read(*language, units);
        let reads = |tree: &Tree, node| {
            let is_env = |call: crate::source::CallSite| call.name == "args";
            tree.names(node).any(|name| is_among(READERS, name))
                || tree.text_of(node).contains("System.in")
                || tree.calls(node).any(is_env)
        };
        let mut starts = Vec::new();
        for main in code.definitions().filter(|l| l.is_main() && *language != Language::Python) {
            let (tree, Function { parameters, body, .. }) = (code.tree(main), &main.function);
            let is_argument = |name: &str| parameters.last().is_some_and(|last| last.name == name);
            let Some(body) = *body else { continue };
            if tree.names(body).any(is_argument) {
                return true;
            }
            // A Java class may keep its `Scanner` in a field.
            let fields = main.function.node.parent().filter(|_| *language == Language::Java);
            let fields =
                fields.into_iter().flat_map(children).filter(|n| n.kind() == "field_declaration");
            starts.extend(fields.chain([body]).map(|node| (tree, node)));
        }
        for Unit { tree, .. } in units.iter().filter(|_| *language == Language::Python) {
            let runs = |kind: &str| !kind.ends_with("_definition") && !kind.contains("import");
            let top = children(tree.root()).into_iter().filter(|node| runs(node.kind()));
            starts.extend(top.map(|node| (tree, node)));
        }
        starts.into_iter().any(|(tree, node)| {
            let reached = code.reach_from(tree, node, Vec::new());
            let mut bodies = reached.iter().filter_map(|l| Some((code.tree(l), l.function.body?)));
            reads(tree, node) || bodies.any(|(tree, body)| reads(tree, body))
        })
    })
}

/// The solution's string literals, each once and in the order written, with the usual escapes undone.
pub fn strings(files: &Files) -> Vec<String> {
    let (mut seen, mut found) = (BTreeSet::new(), Vec::new());
    for (_, units) in by_language(files) {
        let all = units.iter().flat_map(|unit| unit.tree.strings()).map(unescaped);
        found.extend(all.filter(|string| !string.is_empty() && seen.insert(string.clone())));
    }
    found
}

fn unescaped(written: &str) -> String {
    let escapes = [("\\n", "\n"), ("\\r", "\r"), ("\\t", "\t"), ("\\\"", "\""), ("\\'", "'")];
    let undo = |part: &str| escapes.iter().fold(part.to_owned(), |text, (a, b)| text.replace(a, b));
    written.split("\\\\").map(undo).collect::<Vec<_>>().join("\\")
}

/// Headers go with C++, unless the only sources that could use them are in C.
fn by_language(files: &Files) -> Vec<(Language, Vec<Unit>)> {
    let has = |language| files.keys().any(|path| Language::of_path(path) == Some(language));
    let of_headers =
        if has(Language::C) && !has(Language::Cpp) { Language::C } else { Language::Cpp };
    let units = |language: Language| {
        let unit = |(path, bytes): (&String, &crate::common::files::Bytes)| {
            let is_header = path.rsplit_once('.').is_some_and(|(_, end)| is_among("h hpp hh", end));
            (Language::of_path(path).or(is_header.then_some(of_headers))? == language)
                .then_some(())?;
            let tree = Tree::parse(language, bytes).ok()?;
            Some(Unit { path: path.clone(), tree, role: UnitRole::Other, is_header })
        };
        (language, files.iter().filter_map(unit).collect::<Vec<_>>())
    };
    Language::all().map(units).filter(|(_, units)| !units.is_empty()).collect()
}

fn search<'t>(code: &Code<'t>, located: &Located<'t>) -> Option<CandidateSearch> {
    let function = &located.function;
    let class = function.owners.last().copied();
    let is_constructor = |function: &Function| match code.language {
        Language::Python => function.name == "__init__",
        Language::Rust => function.name == "new",
        _ => Some(&function.name) == function.owners.last(),
    };
    if located.is_main() || is_constructor(function) || class == Some("tests") {
        return None;
    }
    let prototype = code.prototypes(function).next();
    let declared = prototype.map_or(function, |prototype| &prototype.function);
    let all = code.definitions().map(|located| &located.function);
    let mut constructors = all.filter(|f| is_constructor(f) && f.owners.last().copied() == class);
    let constructor = constructors.next().filter(|_| declared.takes_object);
    let made = constructor.map_or(&[][..], |constructor| &constructor.parameters);
    let mut parameters: Vec<Parameter> = [made, &function.parameters].concat();
    for (own, declared) in parameters[made.len()..].iter_mut().zip(&declared.parameters) {
        own.default = own.default.or(declared.default);
    }
    let spell = |slots: &Vec<Slot>| {
        let list = |slots: &[Slot]| {
            slots.iter().map(|slot| format!("{{{}}}", slot.name())).collect::<Vec<_>>().join(", ")
        };
        let (first, rest) = slots.split_at(made.len().min(slots.len()));
        let before = match (code.language, class) {
            (_, None) => String::new(),
            (Language::Java, Some(class)) if !first.is_empty() => {
                format!("new {class}({}).", list(first))
            }
            (Language::Rust, Some(class)) if declared.takes_object => {
                format!("{class}::new({}).", list(first))
            }
            (Language::Python | Language::Cpp, Some(class)) if declared.takes_object => {
                format!("{class}({}).", list(first))
            }
            (Language::Java | Language::Python, Some(class)) => format!("{class}."),
            (_, Some(class)) => format!("{class}::"),
        };
        format!("{before}{}({})", function.name, list(rest))
    };
    let method = named_method(function.name).or(class.and_then(named_method));
    let method = method.or_else(|| method_of_body(code, located));
    let mut ways = Vec::new();
    if parameters.len() <= MOST_PARAMETERS {
        assign(code, &parameters, &mut Vec::new(), 0, &mut ways);
    }
    // Only `numeric` is given a base and a modulus.
    let is_hashed = |slots: &Vec<Slot>| slots.contains(&Slot::D) || slots.contains(&Slot::Q);
    ways.retain(|(_, slots)| method.is_none_or(|m| m == Method::Numeric) || !is_hashed(slots));
    ways.sort_by_key(|(doubt, _)| *doubt);
    let calls: Vec<String> = ways.iter().take(MOST_CALLS).map(|(_, slots)| spell(slots)).collect();
    let header = prototype.map(|l| &code.units[l.unit]).filter(|unit| unit.is_header);
    (!calls.is_empty()).then(|| CandidateSearch {
        language: code.language,
        name: function.name.to_owned(),
        method,
        calls,
        header: header.map(|unit| unit.path.clone()),
        is_helper: false,
    })
}

/// Adds to `ways` each way to go on from `slots`, with how much speaks against it.
fn assign(
    code: &Code<'_>,
    parameters: &[Parameter<'_>],
    slots: &mut Vec<Slot>,
    doubt: usize,
    ways: &mut Vec<(usize, Vec<Slot>)>,
) {
    let rest = &parameters[slots.len()..];
    let has = |slot| slots.contains(&slot);
    if has(Slot::Text) && has(Slot::Pattern) && rest.iter().all(|p| p.default.is_some()) {
        ways.push((doubt + rest.len(), slots.clone()));
    }
    let Some(next) = rest.first() else { return };
    let taken = Type::new(code, &next.written_type);
    let is_lent = code.is_c() && taken.text.contains('&') && !taken.has("const");
    // Without a name to go by, the usual order decides.
    let choices: &[Slot] = match taken.shape() {
        Shape::Text => &[Slot::Text, Slot::Pattern],
        Shape::Number if is_lent => &[Slot::Count],
        Shape::Number => &[Slot::D, Slot::Q, Slot::N, Slot::M],
        Shape::Sequence if code.is_c() => &[Slot::Shifts, Slot::Count],
        Shape::Unknown => &[Slot::Text, Slot::Pattern, Slot::D, Slot::Q, Slot::N, Slot::M],
        Shape::Void | Shape::Truth | Shape::Sequence => &[],
    };
    let meant = meant_for(next).filter(|meant| choices.contains(meant));
    for &slot in choices {
        if !slots.contains(&slot) {
            slots.push(slot);
            let more = match meant {
                Some(meant) if meant == slot => 0,
                Some(_) => 4,
                None => 2,
            };
            assign(code, parameters, slots, doubt + more, ways);
            slots.pop();
        }
    }
}

pub fn named_method(name: &str) -> Option<Method> {
    let name = name.to_lowercase();
    let signs = [
        (Method::Numeric, "rabin karp hash numeric rolling fingerprint"),
        (Method::Kmp, "kmp knuth"),
        (Method::Horspool, "horspool boyer bmh"),
        (Method::Brute, "brute naive simple byhand by_hand manual"),
        (Method::Builtin, "builtin built_in library stl std native"),
    ];
    let is_short = name == "rk" || name.starts_with("rk") || name.ends_with("_rk");
    let fits = |(_, signs): &(Method, &str)| signs.split(' ').any(|sign| name.contains(sign));
    signs.into_iter().find(fits).map(|(method, _)| method).or(is_short.then_some(Method::Numeric))
}

fn method_of_body<'t>(code: &Code<'t>, located: &Located<'t>) -> Option<Method> {
    let reached = code.reach(located);
    let bodies = || reached.iter().filter_map(|l| Some((code.tree(l), l.function.body?)));
    let names: BTreeSet<String> =
        bodies().flat_map(|(tree, body)| tree.names(body)).map(str::to_lowercase).collect();
    let has =
        |signs: &str| names.iter().any(|name| signs.split(' ').any(|sign| name.contains(sign)));
    let nodes = || {
        bodies().flat_map(|(tree, body)| crate::source::descendants(body).map(move |n| (tree, n)))
    };
    let takes_remainder = nodes().any(|(tree, node)| {
        matches!(tree.field(node, "operator"), "%" | "%=")
            && !tree.field(node, "left").contains(['"', '\''])
    });
    let is_own = |name: &str| code.definitions().any(|located| located.function.name == name);
    let library =
        "find rfind index indexOf lastIndexOf strstr memmem contains match_indices finditer";
    let searches = bodies().flat_map(|(tree, body)| tree.calls(body)).any(|call| {
        is_among(library, call.name) && (call.receiver.is_some() || !is_own(call.name))
    });
    let loops =
        nodes().any(|(_, node)| node.kind().starts_with("for") || node.kind().starts_with("while"));
    let is_in = nodes().any(|(_, node)| node.kind() == "in") && !loops;
    Some(match () {
        () if takes_remainder || has("hash") => Method::Numeric,
        () if has("lps border failure prefix_f") => Method::Kmp,
        () if has("skip bad_char badchar shift_table shifttable") => Method::Horspool,
        () if searches || is_in => Method::Builtin,
        () if loops || has("windows") => Method::Brute,
        () => return None,
    })
}
