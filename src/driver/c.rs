//! C and C++. The calls are compiled at the end of the student's own file, where they see its
//! types and its `static` functions. `main` has a file to itself, out of reach of its macros.

use serde_json::{Value, json};

use super::binding::{BoundCall, default_of};
use super::code::{Code, Located};
use super::linking::{self, includes};
use super::render::{Allowances, Draft};
use super::types::{Shape, Type, is_same};
use crate::assignment::{CallStep, CallTable, Passed, Slot};
use crate::common::files::loose_name;
use crate::common::language::Language;
use crate::source::{Function, Node, descendants};

pub fn write(draft: &mut Draft<'_>, table: &CallTable, allowances: &Allowances) {
    let (code, bindings) = (draft.code, draft.bindings);
    let is_course_header = |path: &str| {
        table.header.as_ref().is_some_and(|(name, _)| loose_name(path) == loose_name(name))
    };
    let copies = (0..code.units.len()).filter(|&unit| is_course_header(&code.units[unit].path));
    let first = &code.units[bindings.homes[0]];
    let header = copies.min_by_key(|&unit| first.way_to(&code.units[unit].path).len());
    for unit in 0..code.units.len() {
        put_main_aside(draft, unit);
        // The student's IDE may have found the course's header by any path.
        for (node, _) in includes(code, unit).filter(|(_, path)| is_course_header(path)) {
            if let Some(header) = header.filter(|&header| header != unit) {
                let way = code.units[unit].way_to(&code.units[header].path);
                draft.replace(unit, node.byte_range(), &format!("\"{way}\""));
            }
        }
    }
    if let Some(header) = header.filter(|_| !allowances.keeps_prototypes) {
        drop_stale_prototypes(draft, header);
    }

    let included = linking::included(code);
    let compiled = linking::compiled(code, &included, &bindings.homes, allowances.fewest_files);
    let extension = code.language.names().extensions[0];
    draft.units = compiled.iter().map(|&unit| code.units[unit].path.clone()).collect();
    for &home in &bindings.homes {
        let host = compiled.iter().copied().find(|&unit| included[unit].contains(&home));
        let targets = bindings.targets.iter().filter(|target| target.unit == home);
        let calls: Vec<_> = targets.map(|target| (target, view(code, target))).collect();
        let beside = &code.units[host.unwrap_or(home)];
        let mut tail = String::new();
        // A call may name a constant of the course's header.
        let names_more = calls.iter().any(|(_, view)| view["names_more"] == true);
        let seen = &included[host.unwrap_or(home)];
        if let Some(header) = header.filter(|header| names_more && !seen.contains(header)) {
            tail += &format!("#include \"{}\"\n", beside.way_to(&code.units[header].path));
        }
        if !calls.is_empty() {
            let name = format!("matchgrade_calls_{home}.h");
            let template = match code.language {
                Language::C => include_str!("templates/calls.c.jinja"),
                _ => include_str!("templates/calls.cpp.jinja"),
            };
            draft.add_template(&beside.beside(&name), template, calls);
            tail += &format!("#include \"{name}\"\n");
        }
        match host {
            Some(_) if tail.is_empty() => {}
            Some(host) => draft.append(host, &tail),
            None => {
                let path = beside.beside(&format!("matchgrade_unit_{home}.{extension}"));
                draft.add(&path, &format!("#include \"{}\"\n{tail}", beside.way_to(&beside.path)));
                draft.units.insert(0, path);
            }
        }
    }
    let main = format!("matchgrade_driver.{extension}");
    let calls = bindings.targets.iter().map(|target| (target, json!({}))).collect();
    draft.add_template("matchgrade_driver.h", include_str!("templates/driver.c.jinja"), calls);
    // As a system header it is spared the assignment's warnings.
    draft.add(&main, "#include \"matchgrade_driver.h\"\n");
    draft.units.push(main);
}

/// The student's `main` goes whole, since it may call a function that is not written yet.
fn put_main_aside(draft: &mut Draft<'_>, unit: usize) {
    let tree = &draft.code.units[unit].tree;
    let mains = draft.code.definitions().filter(|l| l.unit == unit && l.is_main());
    let whole: Vec<Node> =
        mains.map(|l| l.function.node).filter(|node| !node.has_error()).collect();
    whole.iter().for_each(|main| draft.replace(unit, main.byte_range(), ""));
    if whole.is_empty() && tree.root().has_error() {
        let is_main = |node: &Node| node.kind() == "identifier" && tree.text_of(*node) == "main";
        for name in descendants(tree.root()).filter(is_main) {
            draft.replace(unit, name.byte_range(), "unused_main");
        }
    }
}

/// Takes out of the header each prototype that the student's definition departs from. It would
/// stop the whole build in C, and make the call ambiguous in C++.
fn drop_stale_prototypes(draft: &mut Draft<'_>, header: usize) {
    let (code, homes) = (draft.code, &draft.bindings.homes);
    let is_open =
        |l: &&Located| l.unit == header && l.function.body.is_none() && !l.function.in_class;
    for Located { function: prototype, .. } in code.functions.iter().filter(is_open) {
        let at_home = code.definitions().filter(|located| homes.contains(&located.unit));
        let mut namesakes = at_home.filter(|l| l.function.name == prototype.name).peekable();
        if namesakes.peek().is_some() && !namesakes.any(|l| is_same(code, &l.function, prototype)) {
            draft.replace(header, prototype.node.byte_range(), "");
        }
    }
}

fn view<'a>(code: &Code<'a>, target: &BoundCall<'a>) -> Value {
    let (call, function) = (target.call, target.function);
    let mut arguments =
        Arguments { code, variables: Vec::new(), names_more: false, out: json!({}) };
    let made = call.constructor.as_ref().map(|made| arguments.list(made, target.constructor));
    let passed = arguments.list(&call.function, function);
    // A member that is defined outside its class says `static` only in its prototype.
    let declared = function.map(|f| code.prototypes(f).next().map_or(f, |l| &l.function));
    let owner = declared.map_or(call.owner.clone().unwrap_or_default(), |f| f.owners.join("::"));
    let name = &call.function.name;
    let callee = if made.is_some() || declared.is_some_and(|function| function.takes_object) {
        let made = made.filter(|made| !made.is_empty()).map(|made| format!("({made})"));
        arguments.variables.push(format!("{owner} matchgrade_object{}", made.unwrap_or_default()));
        format!("matchgrade_object.{name}")
    } else if owner.is_empty() {
        name.clone()
    } else {
        format!("{owner}::{name}")
    };
    let returns = match target.returns {
        Shape::Void => "nothing",
        Shape::Truth => "truth",
        Shape::Text => "pointer",
        Shape::Sequence => "sequence",
        Shape::Number | Shape::Unknown => "number",
    };
    let Arguments { variables, names_more, out, .. } = arguments;
    json!({
        "variables": variables,
        "expression": format!("{callee}({passed})"),
        "returns": returns,
        "is_unordered": function.is_some_and(|f| Type::new(code, &f.returns).has("unordered_set")),
        "is_array": returns == "sequence" && function.is_some_and(|f| Type::new(code, &f.returns).pointers() > 0),
        "shifts": out["shifts"],
        "count": out["count"],
        "needs_string": variables.iter().any(|variable| variable.starts_with("std::string ")),
        "names_more": names_more,
    })
}

/// The variables that a call's arguments are kept in, each of the type that the function takes.
struct Arguments<'c, 'a> {
    code: &'c Code<'a>,
    variables: Vec<String>,
    /// Whether an argument is code of the instructor's.
    names_more: bool,
    /// The variables for `{shifts}` and `{count}`.
    out: Value,
}

impl<'a> Arguments<'_, 'a> {
    fn list(&mut self, step: &CallStep, function: Option<&Function<'a>>) -> String {
        let parameters = function.map_or(&[][..], |function| &function.parameters);
        let mut list = Vec::new();
        for (place, argument) in step.arguments.iter().enumerate() {
            let written = parameters.get(place).map_or("", |parameter| &parameter.written_type);
            list.push(match &argument.value {
                Passed::Slot(slot) => self.variable(*slot, &Type::new(self.code, written)),
                Passed::Constant(constant) => self.constant(constant),
            });
        }
        // The header's defaults hold even for a file that does not include it.
        for place in (list.len()..parameters.len()).take_while(|&p| parameters[p].default.is_none())
        {
            let function = function.filter(|function| !function.in_class);
            let default = function.and_then(|function| default_of(self.code, function, place));
            list.extend(default.map(|default| self.constant(default)));
        }
        list.join(", ")
    }

    fn constant(&mut self, constant: &str) -> String {
        self.names_more |= constant.starts_with(char::is_alphabetic);
        constant.to_owned()
    }

    /// Declares a variable, and returns the argument that passes it.
    fn variable(&mut self, slot: Slot, taken: &Type) -> String {
        let name = format!("matchgrade_{}_{}", slot.name(), self.variables.len());
        let source = format!("matchgrade_{}", slot.name());
        let (is_known, is_pointer) = (taken.shape() != Shape::Unknown, taken.pointers() > 0);
        let base = if is_known { taken.base() } else { "long long".to_owned() };
        let address = if is_pointer { format!("&{name}") } else { name.clone() };
        let (declaration, argument) = match slot {
            Slot::Text | Slot::Pattern if self.code.language == Language::C => {
                return format!("({} *) {source}", if is_known { &base } else { "void" });
            }
            Slot::Text | Slot::Pattern if is_known && is_pointer => {
                return format!("({base} *) {source}");
            }
            Slot::Text | Slot::Pattern => {
                let length = if slot == Slot::Text { "matchgrade_n" } else { "matchgrade_m" };
                let (class, end) = if taken.has("string_view") {
                    ("std::string_view".to_owned(), length.to_owned())
                } else if is_known && !taken.has("string") {
                    (base, format!("{source} + {length}"))
                } else {
                    ("std::string".to_owned(), length.to_owned())
                };
                let is_lent = is_pointer || taken.text.matches('&').count() == 1;
                let moved = format!("static_cast<{class} &&>({name})");
                let fence = if class == "std::string" {
                    format!("; MATCHGRADE_FENCE({name})")
                } else {
                    String::new()
                };
                (
                    format!("{class} {name}({source}, {end}){fence}"),
                    if is_lent { address } else { moved },
                )
            }
            Slot::N | Slot::M | Slot::D | Slot::Q => {
                (format!("{base} {name} = ({base}) {source}"), address)
            }
            Slot::Shifts => {
                let is_array = is_pointer || !is_known;
                self.out["shifts"] = json!({ "name": name, "is_array": is_array });
                let array = format!("{base} *{name} = ({base} *) matchgrade_room(sizeof({base}))");
                (if is_array { array } else { format!("{base} {name}") }, name)
            }
            Slot::Count => {
                self.out["count"] = name.clone().into();
                (format!("{base} {name} = 0"), address)
            }
        };
        self.variables.push(declaration);
        argument
    }
}
