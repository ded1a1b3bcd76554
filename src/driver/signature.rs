//! The signature that a call asks for: the header's, or else the usual one of the language.

use crate::assignment::{Call, CallArgument, CallStep, CallTable, Calls, Passed, Slot};
use crate::common::language::Language;
use crate::matching::AnswerForm;
use crate::source::{Function, Tree, descendants};

/// What a call asks of a student.
pub struct Duty<'a> {
    /// Of the constructor if there is one to write, then of the function.
    pub signatures: Vec<String>,
    /// The class or module that they stand in, unless the signatures name it.
    pub owner: Option<&'a str>,
    /// What the function does, in a sentence.
    pub task: String,
    pub prints: bool,
}

impl<'a> Duty<'a> {
    pub fn of(language: Language, calls: &Calls, table: &CallTable, call: &'a Call) -> Self {
        let writer = SignatureWriter::new(language, calls, table);
        Self {
            signatures: writer
                .constructor(call)
                .into_iter()
                .chain([writer.function(call)])
                .collect(),
            owner: call.owner.as_deref().filter(|_| !writer.is_declared(call)),
            task: writer.task(call),
            prints: writer.prints(call),
        }
    }

    /// Completes "write ...".
    pub(super) fn in_words(&self) -> String {
        let place = self.owner.map(|owner| format!(" in `{owner}`")).unwrap_or_default();
        format!("`{}`{place}", self.signatures.join("` and `"))
    }
}

struct SignatureWriter<'a> {
    language: Language,
    calls: &'a Calls,
    header: Option<Tree>,
}

impl<'a> SignatureWriter<'a> {
    fn new(language: Language, calls: &'a Calls, table: &CallTable) -> Self {
        let header = table.header.as_ref().and_then(|(_, bytes)| Tree::parse(language, bytes).ok());
        Self { language, calls, header }
    }

    fn prototype(&self, step: &CallStep) -> Option<Function<'_>> {
        let mut all = self.header.as_ref()?.functions();
        all.retain(|function| {
            function.name == step.name && function.parameters.len() >= step.arguments.len()
        });
        all.into_iter().min_by_key(|function| function.parameters.len())
    }

    /// Whether the course's header has the function.
    fn is_declared(&self, call: &Call) -> bool {
        self.prototype(&call.function).is_some()
    }

    /// Whether the function is meant to print its answer.
    fn prints(&self, call: &Call) -> bool {
        if call.passes(Slot::Shifts) || call.passes(Slot::Count) {
            return false;
        }
        match self.prototype(&call.function) {
            Some(function) => function.returns.ends_with("void"),
            None if self.language == Language::C && self.calls.answer == AnswerForm::All => true,
            None => self.calls.prints,
        }
    }

    fn constructor(&self, call: &Call) -> Option<String> {
        let made = call.constructor.as_ref()?;
        if self.is_declared(call) {
            return self.prototype(made).filter(|f| f.body.is_none()).map(|f| defined(&f, made));
        }
        let (name, list) = (&made.name, self.parameters(made, false));
        Some(match self.language {
            Language::Rust => format!("pub fn {name}({list}) -> Self"),
            Language::Python => format!("def __init__({}) -> None", self.parameters(made, true)),
            Language::Java => format!("public {name}({list})"),
            Language::Cpp | Language::C => format!("{name}({list})"),
        })
    }

    fn function(&self, call: &Call) -> String {
        if let Some(prototype) = self.prototype(&call.function) {
            return defined(&prototype, &call.function);
        }
        let is_method = call.constructor.is_some();
        let (name, list) = (&call.function.name, self.parameters(&call.function, is_method));
        let returns = self.returns(call);
        match self.language {
            Language::Rust if returns.is_empty() => format!("pub fn {name}({list})"),
            Language::Rust => format!("pub fn {name}({list}) -> {returns}"),
            Language::Python => format!("def {name}({list}) -> {returns}"),
            Language::Java if is_method => format!("public {returns} {name}({list})"),
            Language::Java => format!("public static {returns} {name}({list})"),
            Language::Cpp | Language::C => format!("{returns} {name}({list})").replace("* ", "*"),
        }
    }

    fn task(&self, call: &Call) -> String {
        let Self { language, calls, .. } = *self;
        let counted = format!("counting from {}", calls.first_index);
        let every =
            format!("every shift at which the pattern occurs, in rising order and {counted}");
        let is_option = language == Language::Rust && !self.prints(call);
        let none = if is_option { "`None`" } else { "-1" };
        let answer = match calls.answer {
            AnswerForm::All => every.clone(),
            AnswerForm::First => format!("the first shift of the pattern, {counted}, or {none}"),
            AnswerForm::Last => format!("the last shift of the pattern, {counted}, or {none}"),
            AnswerForm::Count => "the number of matches, overlaps included".to_owned(),
            AnswerForm::Found => "whether the pattern occurs in the text".to_owned(),
        };
        match (call.passes(Slot::Shifts), call.passes(Slot::Count)) {
            (true, true) => format!("Stores {every}, and sets the count."),
            (true, false) => {
                format!("Stores {every}, and returns how many if it returns a number.")
            }
            (false, true) => format!("Returns an array of {every}, and sets the count."),
            _ if self.prints(call) => format!("Prints {answer}."),
            _ => format!("Returns {answer}."),
        }
    }

    fn returns(&self, call: &Call) -> &'static str {
        let [nothing, all, place, count, found] = match self.language {
            Language::Rust => ["", "Vec<usize>", "Option<usize>", "usize", "bool"],
            Language::Cpp => ["void", "std::vector<int>", "int", "int", "bool"],
            Language::C => ["void", "void", "int", "int", "bool"],
            Language::Java => ["void", "List<Integer>", "int", "int", "boolean"],
            Language::Python => ["None", "list[int]", "int", "int", "bool"],
        };
        match (call.passes(Slot::Shifts), call.passes(Slot::Count), self.calls.answer) {
            (true, true, _) => nothing,
            (true, false, _) => "int",
            (false, true, _) => "int *",
            _ if self.prints(call) => nothing,
            (.., AnswerForm::All) => all,
            (.., AnswerForm::First | AnswerForm::Last) => place,
            (.., AnswerForm::Count) => count,
            (.., AnswerForm::Found) => found,
        }
    }

    fn parameters(&self, step: &CallStep, is_method: bool) -> String {
        let [text, length, wide, narrow, truth] = match self.language {
            Language::Rust => ["&str", "usize", "u64", "u32", "bool"],
            Language::Cpp => ["const std::string&", "int", "long long", "int", "bool"],
            Language::C => ["const char *", "int", "long long", "int", "bool"],
            Language::Java => ["String", "int", "long", "int", "boolean"],
            Language::Python => ["str", "int", "int", "int", "bool"],
        };
        let parameter = |(place, argument): (usize, &CallArgument)| {
            let written = match &argument.value {
                Passed::Slot(Slot::Text | Slot::Pattern) => text,
                Passed::Slot(Slot::N | Slot::M) => length,
                Passed::Slot(Slot::D | Slot::Q) if self.calls.hash_is_narrow => narrow,
                Passed::Slot(Slot::Shifts | Slot::Count) => "int *",
                Passed::Constant(code) if code.starts_with(['"', '\'']) => text,
                Passed::Constant(code) if matches!(&*code.to_lowercase(), "true" | "false") => {
                    truth
                }
                Passed::Slot(Slot::D | Slot::Q) | Passed::Constant(_) => wide,
            };
            let name = name_of(place, argument);
            match self.language {
                Language::Rust | Language::Python => format!("{name}: {written}"),
                _ => format!("{written} {name}").replace("* ", "*"),
            }
        };
        let own = match self.language {
            Language::Rust if is_method => Some("&self".to_owned()),
            Language::Python if is_method => Some("self".to_owned()),
            _ => None,
        };
        let list = own.into_iter().chain(step.arguments.iter().enumerate().map(parameter));
        list.collect::<Vec<_>>().join(", ")
    }
}

fn name_of(place: usize, argument: &CallArgument) -> String {
    match (&argument.keyword, &argument.value) {
        (Some(keyword), _) => keyword.clone(),
        (None, Passed::Slot(slot)) => slot.name().to_owned(),
        (None, Passed::Constant(_)) => format!("argument{}", place + 1),
    }
}

/// How the definition of a prototype starts: with its class, and without `static` and defaults.
fn defined(prototype: &Function<'_>, step: &CallStep) -> String {
    let parameters = prototype.parameters.iter().enumerate().map(|(place, parameter)| {
        let given = step.arguments.get(place).map(|argument| name_of(place, argument));
        let name = Some(parameter.name.to_owned()).filter(|name| !name.is_empty()).or(given);
        let written = &parameter.written_type;
        let (before, after) = written.split_at(written.find('[').unwrap_or(written.len()));
        let name = name.unwrap_or(format!("argument{}", place + 1));
        format!("{} {name}{after}", before.trim_end()).replace(" * ", " *").replace(" & ", " &")
    });
    let is_kept = |word: &&str| !matches!(*word, "static" | "virtual" | "extern" | "explicit");
    let returns: Vec<&str> = prototype.returns.split(' ').filter(is_kept).collect();
    let name = [&prototype.owners[..], &[prototype.name]].concat().join("::");
    let list = parameters.collect::<Vec<_>>().join(", ");
    let mut marks = descendants(prototype.node);
    let is_const = marks.any(|node| {
        node.kind() == "type_qualifier"
            && node.parent().is_some_and(|p| p.kind() == "function_declarator")
    });
    let end = if is_const { " const" } else { "" };
    format!("{} {name}({list}){end}", returns.join(" ")).trim_start().to_owned()
}
