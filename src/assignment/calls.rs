//! `[call]`: the functions that students write, and how each is called.

use std::collections::BTreeMap;

use crate::common::digest::Digest;
use crate::common::files::Bytes;
use crate::common::language::Language;
use crate::matching::{AnswerForm, BadTemplate, Method, Placeholder, Template};
use crate::source::{CallSite, Node, Tree, children, descendants};

/// Stands for the braces of a placeholder while a template is parsed.
const MARK: &str = "matchgrade_";
const LONGEST_CALL: usize = 1000;

/// The `[call]` tables, with what a driver must know of the assignment.
#[derive(Debug, Clone)]
pub struct Calls {
    pub tables: BTreeMap<Language, CallTable>,
    pub answer: AnswerForm,
    pub first_index: usize,
    /// Whether the course's functions print their answer. Each student's may still return it.
    pub prints: bool,
    /// Whether the stated d and q keep a hash's arithmetic within 32 bits.
    pub hash_is_narrow: bool,
}

impl Calls {
    /// Whether the call of `method` passes `slot` in every language.
    pub fn all_pass(&self, method: Method, slot: Slot) -> bool {
        self.tables.values().filter_map(|table| table.calls.get(&method)).all(|it| it.passes(slot))
    }

    /// All that the tables add to an assignment's digest.
    pub(super) fn as_written(&self) -> serde_json::Value {
        let table = |(language, CallTable { header, calls }): (&Language, &CallTable)| {
            let header = header.as_ref().map(|(name, bytes)| (name, Digest::of(bytes).to_string()));
            let calls: Vec<_> =
                calls.iter().map(|(method, call)| (method, call.template.to_string())).collect();
            serde_json::json!([language, header, calls])
        };
        self.tables.iter().map(table).collect()
    }
}

/// The calls of one language.
#[derive(Debug, Clone, Default)]
pub struct CallTable {
    /// The course's header, with its file name.
    pub header: Option<(String, Bytes)>,
    pub calls: BTreeMap<Method, Call>,
}

/// `f(...)`, `Owner.f(...)` or `Owner(...).f(...)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Call {
    pub template: Template,
    /// The class, namespace or module.
    pub owner: Option<String>,
    /// What makes the object that `function` is called on.
    pub constructor: Option<CallStep>,
    pub function: CallStep,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CallStep {
    pub name: String,
    pub arguments: Vec<CallArgument>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CallArgument {
    /// The `name` of Python's `name=value`.
    pub keyword: Option<String>,
    pub value: Passed,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Passed {
    /// In whatever type the function takes.
    Slot(Slot),
    /// Code without a placeholder, such as `101`.
    Constant(String),
}

/// A placeholder of a call.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Text,
    Pattern,
    N,
    M,
    D,
    Q,
    /// Room for the function to put its shifts in.
    Shifts,
    /// Where it puts their number.
    Count,
}

impl Slot {
    const ALL: [Self; 8] =
        [Self::Text, Self::Pattern, Self::N, Self::M, Self::D, Self::Q, Self::Shifts, Self::Count];

    pub fn placeholder(self) -> Placeholder {
        use Placeholder::{Count, D, M, N, Pattern, Q, Shifts, Text};
        [Text, Pattern, N, M, D, Q, Shifts, Count][self as usize]
    }

    pub fn name(self) -> &'static str {
        self.placeholder().name()
    }

    fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|slot| slot.name() == name)
    }
}

fn bad<T>(message: impl Into<String>, help: impl Into<String>) -> Result<T, BadTemplate> {
    Err(BadTemplate::new(message, help))
}

impl Call {
    pub fn parse(language: Language, method: Method, written: &str) -> Result<Self, BadTemplate> {
        let allowed = Slot::ALL.map(Slot::placeholder);
        let template = Template::parse(written.trim().trim_end_matches(';'), &allowed)?;
        let code = template.fill(|slot| format!("{MARK}{}", slot.name()));
        let code = String::from_utf8_lossy(&code);
        let code = match language {
            Language::Rust => format!("fn f() {{ return {code}\n; }}"),
            Language::Cpp | Language::C => format!("int f() {{ return {code}\n; }}"),
            Language::Java => format!("class C {{ int f() {{ return {code}\n; }} }}"),
            Language::Python => format!("return {code}"),
        };
        let tree = Tree::parse(language, code.as_bytes()).ok();
        let tree = tree.filter(|tree| !tree.root().has_error() && written.len() <= LONGEST_CALL);
        let Some((tree, site)) = tree.as_ref().and_then(|tree| Some((tree, returned_call(tree)?)))
        else {
            let message = format!("this is not one call in {}", language.names().title);
            return bad(message, "write it like \"search({text}, {pattern})\"");
        };
        let made = site.receiver.map(unwrapped).and_then(|receiver| tree.call(receiver));
        let owner = match (&made, site.receiver) {
            (Some(made), _) if language == Language::Rust => made.receiver,
            (Some(_), _) => None,
            (None, receiver) => receiver,
        };
        let before = made.as_ref().map_or(site.receiver, |made| made.receiver);
        if before.is_some_and(|before| tree.text_of(before).contains(['(', '['])) {
            let help = "call a function, or a method of an object that one constructor makes";
            return bad("the call has too many steps", help);
        }
        let owner = owner.and_then(|owner| tree.names(owner).last());
        let call = Self {
            template,
            owner: owner.or(made.as_ref().map(|made| made.name)).map(Into::into),
            constructor: made.map(|made| step(tree, &made)).transpose()?,
            function: step(tree, &site)?,
        };
        call.check(language, method).map(|()| call)
    }

    /// The constructor, then the function.
    pub fn steps(&self) -> impl Iterator<Item = &CallStep> {
        self.constructor.iter().chain([&self.function])
    }

    pub fn passes(&self, slot: Slot) -> bool {
        let mut arguments = self.steps().flat_map(|step| &step.arguments);
        arguments.any(|argument| argument.value == Passed::Slot(slot))
    }

    fn check(&self, language: Language, method: Method) -> Result<(), BadTemplate> {
        let passed = |slots: [Slot; 2]| slots.into_iter().find(|&slot| self.passes(slot));
        if let Some(owner) = self.owner.as_ref().filter(|owner| owner.starts_with(MARK)) {
            let message = format!("this calls a method of {{{}}}", &owner[MARK.len()..]);
            return bad(message, "call the student's function, like \"search({text}, {pattern})\"");
        }
        if let Some(slot) = [Slot::Text, Slot::Pattern].into_iter().find(|&s| !self.passes(s)) {
            let name = slot.name();
            return bad(
                format!("the call does not pass {{{name}}}"),
                format!("write {{{name}}}, with its braces, where the function takes the {name}"),
            );
        }
        if let Some(slot) = passed([Slot::D, Slot::Q]).filter(|_| method != Method::Numeric) {
            let message = format!("`{}` has no {{{}}}", method.name(), slot.name());
            return bad(message, "only `numeric` has a base and a modulus; pass a number");
        }
        let is_c = matches!(language, Language::C | Language::Cpp);
        if let Some(slot) = passed([Slot::Shifts, Slot::Count]).filter(|_| !is_c) {
            let message = format!("{{{}}} is only for C and C++", slot.name());
            return bad(message, "take it out, and let the function return its answer");
        }
        if language == Language::C && self.owner.is_some() {
            return bad("C has no classes", "call the function by its name alone");
        }
        if self.function.name == "main" {
            return bad(
                "`main` cannot be called",
                "for whole programs, use [io] in place of [call]",
            );
        }
        Ok(())
    }
}

/// The call after the `return`, if nothing else follows it.
fn returned_call(tree: &Tree) -> Option<CallSite<'_>> {
    let statement = descendants(tree.root()).find(|node| node.kind().starts_with("return_"))?;
    let rest = tree.text.get(statement.end_byte()..)?;
    let node = *children(statement).first()?;
    let is_call = node.kind().starts_with("call") || node.kind() == "method_invocation";
    let site = tree.call(node).filter(|site| !site.name.contains(['(', '[']))?;
    (is_call && rest.chars().all(|c| "\n ;}".contains(c))).then_some(site)
}

fn unwrapped(node: Node<'_>) -> Node<'_> {
    match children(node)[..] {
        [inner] if node.kind() == "parenthesized_expression" => unwrapped(inner),
        _ => node,
    }
}

fn step(tree: &Tree, site: &CallSite<'_>) -> Result<CallStep, BadTemplate> {
    let argument = |&node: &Node| {
        let (keyword, code) = match node.kind() {
            "keyword_argument" => {
                (Some(tree.field(node, "name").into()), tree.field(node, "value"))
            }
            _ => (None, tree.text_of(node)),
        };
        // The function's own signature says whether it borrows, and in which type.
        let conversions = [".c_str()", ".data()", ".as_bytes()", ".toCharArray()", ".to_string()"];
        let bare = code.trim_start_matches('&');
        let bare = conversions.iter().find_map(|end| bare.strip_suffix(end)).unwrap_or(bare);
        let value = match bare.strip_prefix(MARK).and_then(Slot::named) {
            Some(slot) => Passed::Slot(slot),
            None if code.contains(MARK) => {
                let help = "pass it alone: it is given the type that the function takes, \
                            and {n} and {m} are the lengths";
                return bad("a placeholder is part of a longer expression", help);
            }
            None => Passed::Constant(code.to_owned()),
        };
        Ok(CallArgument { keyword, value })
    };
    let arguments = site.arguments.iter().map(argument).collect::<Result<_, _>>()?;
    Ok(CallStep { name: site.name.to_owned(), arguments })
}
