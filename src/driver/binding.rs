//! Finds the function for each method, and decides whether and how it can be called.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::code::{Code, Located, UnitRole};
use super::returns::Returned;
use super::signature::Duty;
use super::types::{Shape, Type, is_same, words};
use crate::assignment::{Call, CallStep, CallTable, Calls, Passed, Slot};
use crate::common::language::Language;
use crate::common::text::excerpt;
use crate::matching::{AnswerForm, Method};
use crate::source::{Function, Node, Parameter, Tree, walk};

/// Starts what a student is told of a function that is missing or does not fit.
pub const CANNOT_CALL: &str = "cannot call ";

/// Stands in the body of each function of a starter, before its name.
pub const UNWRITTEN: &str = "TODO: write ";

const MOST_OVERLOADS: usize = 16;

/// Two files that hold one function, with nothing to tell which is meant.
#[derive(Debug)]
pub struct Rivals {
    pub function: String,
    pub paths: [String; 2],
}

pub struct BoundCall<'a> {
    pub method: Method,
    pub call: &'a Call,
    pub unit: usize,
    /// `None` if the file has the name but no plain definition, as when a macro makes it.
    pub function: Option<&'a Function<'a>>,
    pub constructor: Option<&'a Function<'a>>,
    pub returns: Shape,
    /// What it prints is its answer.
    pub prints: bool,
    /// Under `answer = "found"`: a 0 that it returns is a match at the start, and not "no".
    pub zero_is_place: bool,
    /// Only the compiler can tell whether the signature fits.
    pub is_doubtful: bool,
    /// What to say if it turns out not to.
    pub complaint: String,
}

#[derive(Default)]
pub struct Bindings<'a> {
    pub targets: Vec<BoundCall<'a>>,
    /// Why each of the other methods cannot be called.
    pub uncallable: BTreeMap<Method, String>,
    /// The files with the functions, the likeliest first. If there are none, the likeliest file.
    pub homes: Vec<usize>,
    pub notes: Vec<String>,
}

pub fn bind<'a>(
    code: &'a Code<'a>,
    calls: &Calls,
    table: &'a CallTable,
    refused: &BTreeSet<Method>,
) -> Result<Bindings<'a>, Rivals> {
    let found: BTreeMap<Method, Vec<&Located>> =
        table.calls.iter().map(|(&method, call)| (method, candidates(code, table, call))).collect();
    let mut bindings = Bindings { homes: homes(code, &found)?, ..Bindings::default() };
    let header = table.header.as_ref().and_then(|(_, it)| Tree::parse(code.language, it).ok());
    let declared = header.as_ref().map(Tree::functions).unwrap_or_default();
    for (&method, call) in &table.calls {
        let name = &call.function.name;
        let expected = Duty::of(code.language, calls, table, call).in_words();
        let complaint =
            format!("{CANNOT_CALL}`{name}`, whose signature is wrong; write {expected}");
        let at_home = |&unit: &usize| {
            let mut overloads = found[&method].iter().filter(move |located| located.unit == unit);
            overloads.next().map(|first| [first].into_iter().chain(overloads))
        };
        let blind = |unit| BoundCall {
            method,
            call,
            unit,
            function: None,
            constructor: None,
            returns: Shape::Unknown,
            prints: calls.prints && code.language != Language::Python,
            zero_is_place: false,
            is_doubtful: true,
            complaint: complaint.clone(),
        };
        let missing = format!("{CANNOT_CALL}`{name}`, which is missing; write {expected}");
        let (target, why_not) = match bindings.homes.iter().find_map(at_home) {
            Some(overloads) => {
                let fits = overloads
                    .take(MOST_OVERLOADS)
                    .filter_map(|&l| fitted(code, calls, l, blind(l.unit)));
                // In Python the last definition replaces the others.
                let fits: Vec<_> = fits.collect();
                let best = match code.language {
                    Language::Python => fits.into_iter().next_back(),
                    _ => fits.into_iter().min_by_key(|target| (target.is_doubtful, target.prints)),
                };
                (best, complaint.clone())
            }
            None => {
                // A second file is not linked in C on a mere guess.
                let others = (0..code.units.len())
                    .filter(|&unit| !code.is_c() && code.units[unit].role < UnitRole::Spare);
                let mut units = bindings.homes.iter().copied().chain(others);
                let unit = units.find(|&unit| may_hide(code, unit, name));
                let is_anothers = |l: &Located| {
                    l.function.name == name && code.units[l.unit].role < UnitRole::Spare
                };
                let unit = unit.filter(|_| !code.definitions().any(is_anothers));
                let more = unit.filter(|unit| !bindings.homes.contains(unit));
                bindings.homes.extend(more);
                let missing = missing + &near_miss(code, name).unwrap_or_default();
                (unit.map(|unit| BoundCall { complaint: missing.clone(), ..blind(unit) }), missing)
            }
        };
        match target.filter(|_| !refused.contains(&method)) {
            Some(mut target) => {
                // Whoever follows the course's header has the right signature.
                let follows = |own: &Function| {
                    let mut declared = declared.iter().filter(|it| it.name == own.name);
                    declared.any(|prototype| is_same(code, own, prototype))
                };
                target.is_doubtful &= !target.function.is_some_and(follows);
                bindings.notes.extend(swapped(&target));
                bindings.targets.push(target);
            }
            None => drop(bindings.uncallable.insert(method, why_not)),
        }
    }
    let passed_over = found.values().flatten().map(|located| located.unit);
    let passed_over: BTreeSet<usize> =
        passed_over.filter(|unit| !bindings.homes.contains(unit)).collect();
    for unit in passed_over {
        let [home, other] =
            [bindings.homes[0], unit].map(|unit| excerpt(&code.units[unit].path, 120));
        bindings.notes.push(format!("{home} was graded, not {other}"));
    }
    Ok(bindings)
}

/// The student's definitions that have the name, in the class or module named if there is one.
fn candidates<'a>(code: &'a Code<'a>, table: &CallTable, call: &Call) -> Vec<&'a Located<'a>> {
    let is_named = |located: &&Located| {
        located.function.name == call.function.name
            && code.units[located.unit].role != UnitRole::Given
            && !located.function.owners.iter().any(|&owner| matches!(owner, "test" | "tests"))
    };
    let mut named: Vec<&Located> = code.definitions().filter(is_named).collect();
    let is_owned = |located: &&Located| match (call.owner.as_deref(), &located.function.owners) {
        (Some(owner), owners) if owners.is_empty() => code.units[located.unit].stem() == owner,
        (Some(owner), owners) => owners.last() == Some(&owner),
        (None, owners) => owners.is_empty(),
    };
    // Where only the class tells two methods apart, one must not answer for the other.
    let has_namesake = (table.calls.values())
        .any(|other| other.function.name == call.function.name && other.owner != call.owner);
    let is_work = |located: &&Located| code.units[located.unit].role < UnitRole::Spare;
    if has_namesake || named.iter().any(|located| is_owned(located) && is_work(located)) {
        named.retain(is_owned);
    }
    named
}

/// The files that the functions are taken from.
fn homes(
    code: &Code<'_>,
    found: &BTreeMap<Method, Vec<&Located<'_>>>,
) -> Result<Vec<usize>, Rivals> {
    let held = |unit: usize| -> BTreeMap<Method, &Located> {
        let here = |(&method, all): (&Method, &Vec<_>)| {
            all.iter().copied().find(|located: &&Located| located.unit == unit).map(|l| (method, l))
        };
        found.iter().filter_map(here).collect()
    };
    let text = |located: &Located| {
        code.units[located.unit].tree.text.get(located.function.node.byte_range())
    };
    let likelihood = |unit: usize| {
        let (held, role) = (held(unit), code.units[unit].role);
        let written =
            held.values().filter(|l| text(l).is_some_and(|text| !text.contains(UNWRITTEN)));
        let count = written.count();
        let is_broken = code.units[unit].tree.root().has_error();
        // A file with a syntax error may hold what no other does. Its compiler will say more.
        let lacks = (count == 0, held.is_empty(), held.is_empty() && !is_broken);
        (lacks, role.max(UnitRole::Other), Reverse(count), role, code.has_main(unit))
    };
    let mut order: Vec<usize> = (0..code.units.len()).collect();
    order.sort_by_cached_key(|&unit| (likelihood(unit), code.units[unit].is_header));
    let mut homes: Vec<usize> = order.first().copied().into_iter().collect();
    for &unit in order.iter().skip(1).filter(|&&unit| !held(unit).is_empty()) {
        let (mut is_needed, mut clashes) = (false, false);
        for (method, own) in held(unit) {
            let Some(first) = homes.iter().find_map(|&home| held(home).remove(&method)) else {
                is_needed = true;
                continue;
            };
            if likelihood(first.unit) == likelihood(unit) && text(first) != text(own) {
                let paths = [first.unit, unit].map(|unit| code.units[unit].path.clone());
                return Err(Rivals { function: own.function.name.to_owned(), paths });
            }
            clashes |= (code.is_c() || code.language == Language::Java)
                && first.function.owners == own.function.owners;
        }
        let is_aside = code.units[unit].role > code.units[homes[0]].role.max(UnitRole::Other);
        homes.extend((is_needed && !clashes && !is_aside).then_some(unit));
    }
    Ok(homes)
}

/// Whether the name stands in the file, outside its functions, without being a known function's.
fn may_hide(code: &Code<'_>, unit: usize, name: &str) -> bool {
    let tree = &code.units[unit].tree;
    let known: BTreeSet<usize> = code.functions.iter().map(|l| l.function.node.id()).collect();
    let enter = |node: Node| node.has_error() || !known.contains(&node.id());
    let is_name = |node: &Node| node.kind().ends_with("identifier");
    (code.language != Language::Java || tree.root().has_error())
        && walk(tree.root(), enter).filter(is_name).any(|node| tree.text_of(node) == name)
}

fn near_miss(code: &Code<'_>, name: &str) -> Option<String> {
    let loose = |name: &str| name.replace('_', "").to_lowercase();
    let is_near =
        |other: &&str| *other != name && strsim::osa_distance(&loose(other), &loose(name)) <= 1;
    let near = code.definitions().map(|located| located.function.name).find(is_near)?;
    Some(format!(", or rename `{}`", excerpt(near, 80)))
}

/// `blank` filled in for this definition, if it can be called so.
fn fitted<'a>(
    code: &'a Code<'a>,
    calls: &Calls,
    located: &'a Located<'a>,
    blank: BoundCall<'a>,
) -> Option<BoundCall<'a>> {
    let (call, function) = (blank.call, &located.function);
    let mut is_doubtful = takes(code, function, &call.function)?;
    let mut constructor = None;
    if let Some(made) = &call.constructor {
        let class = *function.owners.last()?;
        let name = match code.language {
            Language::Python => "__init__",
            Language::Rust => &made.name,
            _ => class,
        };
        let all = code.functions.iter().map(|located| &located.function);
        let mut all = all.filter(|f| f.name == name && f.owners.last() == Some(&class)).peekable();
        if all.peek().is_some() {
            constructor = Some(all.find(|function| takes(code, function, made).is_some())?);
        }
    }
    is_doubtful |= !function.owners.is_empty();

    let results = Returned::of(code, located);
    let returns = match Type::new(code, &function.returns).shape() {
        _ if code.language == Language::Python => Shape::Unknown,
        shape => shape,
    };
    let fills = call.passes(Slot::Shifts);
    // C has `strstr` for a model: a pointer to the match.
    let is_string = returns == Shape::Text
        && !(code.is_c() && Type::new(code, &function.returns).pointers() == 1);
    let wants_more = calls.answer != AnswerForm::Found;
    let is_unfit = is_string || returns == Shape::Truth && wants_more;
    let is_single = match returns {
        Shape::Unknown => code.language == Language::Python && results.are_single(),
        shape => shape != Shape::Sequence,
    };
    // What cannot be the answer is a count or a status, if the function prints as well.
    let is_status = is_unfit
        || results.are_blank()
        || is_single && (calls.answer == AnswerForm::All || wants_more && results.are_truths());
    let prints = !fills && (returns == Shape::Void || results.prints && is_status);
    if is_unfit && !prints && !fills {
        return None;
    }
    Some(BoundCall {
        function: Some(function),
        constructor,
        returns,
        prints,
        zero_is_place: results.are_places(),
        is_doubtful: is_doubtful || returns == Shape::Unknown && !prints,
        ..blank
    })
}

/// `None` if `function` cannot take these arguments, and otherwise whether that is in doubt.
fn takes<'a>(code: &Code<'a>, function: &Function<'a>, step: &CallStep) -> Option<bool> {
    let (parameters, arguments) = (&function.parameters, &step.arguments);
    let is_decorated = function.node.parent().is_some_and(|p| p.kind() == "decorated_definition");
    if is_decorated && arguments.len() != parameters.len() || parameters.iter().any(|p| p.is_rest) {
        return Some(true);
    }
    let has_default = |place: usize| default_of(code, function, place).is_some();
    if arguments.len() > parameters.len() || !(arguments.len()..parameters.len()).all(has_default) {
        return None;
    }
    let mut is_doubtful = false;
    for (argument, parameter) in arguments.iter().zip(parameters) {
        if let Some(keyword) = &argument.keyword {
            parameters.iter().find(|parameter| parameter.name == keyword)?;
        }
        let wanted = match &argument.value {
            // Python's annotations bind nobody.
            _ if code.language == Language::Python => continue,
            Passed::Slot(Slot::Text | Slot::Pattern) => Shape::Text,
            Passed::Slot(Slot::N | Slot::M | Slot::D | Slot::Q) => Shape::Number,
            Passed::Slot(Slot::Shifts) => Shape::Sequence,
            Passed::Constant(code) if code.parse::<i128>().is_ok() => Shape::Number,
            Passed::Constant(_) => continue,
            Passed::Slot(Slot::Count) if parameter.written_type.contains('&') => Shape::Number,
            Passed::Slot(Slot::Count) => Shape::Sequence,
        };
        match Type::new(code, &parameter.written_type).shape() {
            Shape::Unknown => is_doubtful = true,
            shape if shape == wanted => {}
            _ => return None,
        }
    }
    Some(is_doubtful)
}

/// A parameter's default, which in C++ may stand in a prototype.
pub fn default_of<'a>(code: &Code<'a>, function: &Function<'a>, place: usize) -> Option<&'a str> {
    let prototypes = code.prototypes(function).map(|located| &located.function);
    let mut all = [function].into_iter().chain(prototypes);
    all.find_map(|other| {
        other
            .parameters
            .get(place)
            .filter(|_| other.parameters.len() == function.parameters.len())?
            .default
    })
}

/// What a parameter's name says that it is for.
pub fn meant_for(parameter: &Parameter<'_>) -> Option<Slot> {
    let name = parameter.name.to_lowercase();
    let name: String = words(&name).flat_map(|word| word.split('_')).collect();
    let has = |parts: &str| parts.split(' ').any(|part| name.contains(part));
    let is_pattern = has("pat needle sub key query target word");
    let is_text = has("text txt hay str source seq doc genome");
    Some(match &*name {
        "n" | "tlen" | "tl" | "slen" => Slot::N,
        "m" | "plen" | "pl" => Slot::M,
        "d" | "r" | "b" => Slot::D,
        "q" => Slot::Q,
        "t" | "s" => Slot::Text,
        "p" => Slot::Pattern,
        _ if has("base radix alpha") => Slot::D,
        _ if has("mod prime") => Slot::Q,
        _ if has("len size") && is_pattern => Slot::M,
        _ if has("len size") && is_text => Slot::N,
        _ if has("count num len size") => Slot::Count,
        _ if is_pattern => Slot::Pattern,
        _ if is_text => Slot::Text,
        _ => return None,
    })
}

/// Types cannot show that a function takes the pattern where it is given the text. Names can.
fn swapped(target: &BoundCall<'_>) -> Option<String> {
    let (function, arguments) = (target.function?, &target.call.function.arguments);
    let gets = |given, meant| {
        arguments.iter().zip(&function.parameters).any(|(argument, parameter)| {
            argument.keyword.is_none()
                && argument.value == Passed::Slot(given)
                && meant_for(parameter) == Some(meant)
        })
    };
    (gets(Slot::Text, Slot::Pattern) && gets(Slot::Pattern, Slot::Text)).then(|| {
        let (name, call) = (function.name, &target.call.template);
        format!("`{name}` seems to take the text and the pattern in the other order; it is called as {call}")
    })
}
