//! Reads a program's source, method by method: what it calls, and whether it hashes.
//!
//! `names` resolves names, `branches` and `reach` find the code that a method runs, and `library`
//! and `hashing` say what a piece of that code does.

mod branches;
mod hashing;
mod inputs;
mod library;
mod names;
mod piece;
mod reach;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use self::branches::Premise;
use self::names::{NamedValues, SetBy};
use self::piece::Piece;
use self::reach::{Certainty, Reached, dispatches, reach};
use crate::assignment::{Assignment, Call, Forbidden, Passed, Slot};
use crate::common::files::file_name;
use crate::common::language::Language;
use crate::common::text::excerpt;
use crate::common::text::is_among;
use crate::driver::{self, Code, Located, Unit, UnitRole};
use crate::matching::Method;
use crate::program::{self, Kind, Program};
use crate::source::Tree;

pub use hashing::Rolling;

/// Of all the sources together.
const MOST_BYTES: usize = 256 << 10;

/// A line of the student's, safe to show.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Quote {
    pub file: String,
    pub line: usize,
    pub code: String,
}

impl fmt::Display for Quote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.code)
    }
}

/// The lines that use something.
#[derive(Debug, Default)]
pub struct Uses {
    pub sure: Vec<Quote>,
    /// Those that may be another method's.
    pub doubtful: Vec<Quote>,
}

/// Why a hash that rolls may still take time in step with the pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Drag {
    NoModulus,
    PowerAtEachStep,
}

/// Gives `ask` the source of `program`, or says why there is none to read.
pub fn read<T>(
    program: &Program,
    assignment: &Assignment,
    ask: impl FnOnce(&Reading<'_>) -> T,
) -> Result<T, String> {
    let language = program.language().ok_or("it was not handed in as source")?;
    let is_c = matches!(language, Language::C | Language::Cpp);
    let is_source = |path: &str| match Language::of_path(path) {
        Some(Language::C | Language::Cpp) => is_c,
        other => other == Some(language) || is_c && program::is_header(path),
    };
    let sources = program.files.iter().filter(|it| is_source(it.0) && !driver::is_generated(it.0));
    if sources.clone().map(|(_, bytes)| bytes.len()).sum::<usize>() > MOST_BYTES {
        return Err(format!("it is over {} KiB long", MOST_BYTES >> 10));
    }
    let mut units = Vec::new();
    for (path, bytes) in sources {
        let role = match () {
            () if assignment.build.files.contains_key(file_name(path)) => UnitRole::Given,
            () if program::is_test(path) => UnitRole::Test,
            () if program::is_spare(path) => UnitRole::Spare,
            () => UnitRole::Other,
        };
        let tree =
            Tree::parse(language, bytes).map_err(|it| format!("{} {it}", excerpt(path, 80)))?;
        units.push(Unit { path: path.clone(), tree, role, is_header: program::is_header(path) });
    }
    let code = Code::read(language, &units);
    let table = assignment.build.calls.as_ref().and_then(|calls| calls.tables.get(&language));
    let calls = table.filter(|_| program.driven.is_some()).map(|table| &table.calls);
    let called = calls.into_iter().flatten().map(|(_, call)| call.function.name.as_str());
    let names = &NamedValues::read(&code, called.collect());
    Ok(ask(&Reading { program, names, calls, methods: &assignment.methods }))
}

pub struct Reading<'t> {
    program: &'t Program,
    names: &'t NamedValues<'t>,
    calls: Option<&'t std::collections::BTreeMap<Method, Call>>,
    methods: &'t [Method],
}

impl<'t> Reading<'t> {
    /// What `method` runs, or without one the whole program. `lengths` are those of the text and
    /// the pattern, to follow only the code for such an input. `None` if no start was found.
    pub fn method(
        &self,
        method: Option<Method>,
        lengths: Option<[usize; 2]>,
    ) -> Option<MethodCode<'_, 't>> {
        let (entries, nothing) = (self.entries(method), HashSet::new());
        let first = *entries.first()?;
        let premise = |method, lengths| Premise { names: self.names, method, lengths };
        let (mut shared, mut chooses) = (HashSet::new(), self.calls.is_some());
        for other in
            self.methods.iter().copied().map(Some).filter(|&it| method.is_some() && it != method)
        {
            let reached =
                reach(premise(other, None), &self.entries(other), Certainty::Sure, &nothing);
            chooses = chooses || dispatches(&reached);
            shared.extend(reached.into_keys());
        }
        let certainty = match () {
            () if entries.iter().any(|entry| !std::ptr::eq(entry.unit, first.unit)) => {
                Certainty::Guessed
            }
            () if chooses => Certainty::Sure,
            () => Certainty::Doubtful,
        };
        let reached = reach(premise(method, lengths), &entries, certainty, &shared);
        Some(MethodCode { reading: self, method, reached })
    }

    fn entry_functions(&self, method: Option<Method>) -> Vec<&'t Located<'t>> {
        let code = self.names.code;
        let call = method.and_then(|method| self.calls?.get(&method));
        let is_entry = |located: &&Located| match call {
            Some(call) => located.function.name == call.function.name,
            None => self.calls.is_none() && located.is_main(),
        };
        let mut found: Vec<_> = code.definitions().filter(is_entry).collect();
        let owner = call.and_then(|call| call.owner.as_deref());
        let rank = |it: &Located| {
            let unit = &code.units[it.unit];
            let is_start = matches!(&self.program.kind, Kind::Sources(sources) if sources.entry() == unit.path);
            (!is_start, unit.role, it.function.owners.last().copied() != owner)
        };
        let best = found.iter().map(|it| rank(it)).min();
        found.retain(|it| Some(rank(it)) == best);
        found
    }

    fn entries(&self, method: Option<Method>) -> Vec<Piece<'t>> {
        let code = self.names.code;
        match &self.program.kind {
            Kind::Sources(sources) if code.language == Language::Python && self.calls.is_none() => {
                let start = code.units.iter().filter(|unit| unit.path == sources.entry());
                start.map(|unit| Piece { unit, node: unit.tree.root() }).collect()
            }
            _ => self.entry_functions(method).into_iter().map(|it| self.names.piece(it)).collect(),
        }
    }
}

/// The code that one method may run.
pub struct MethodCode<'a, 't> {
    reading: &'a Reading<'t>,
    method: Option<Method>,
    reached: Reached<'t>,
}

impl<'t> MethodCode<'_, 't> {
    fn pieces(&self) -> impl Iterator<Item = Piece<'t>> {
        self.reached.values().map(|it| it.0)
    }

    fn quotes(&self, pieces: impl Iterator<Item = Piece<'t>>) -> Vec<Quote> {
        let quote = |piece: Piece<'t>| {
            let row = piece.node.start_position().row;
            let code = piece.unit.tree.text.lines().nth(row).unwrap_or_default().trim();
            let file = excerpt(self.reading.program.own_path(&piece.unit.path), 80);
            Quote { file, line: row + 1, code: excerpt(code, 100) }
        };
        let mut quotes: Vec<_> =
            pieces.filter(|it| it.unit.role != UnitRole::Given).map(quote).collect();
        quotes.sort();
        quotes.dedup();
        quotes
    }

    pub fn uses(&self, forbidden: &Forbidden) -> Uses {
        let all = self.reached.values().filter(|it| it.1 > Certainty::Foreign);
        let found = all.filter(|it| library::uses(self.reading.names, it.0, forbidden));
        let (sure, doubtful): (Vec<_>, Vec<_>) = found.partition(|it| it.1 == Certainty::Sure);
        let [sure, doubtful] = [sure, doubtful]
            .map(|found: Vec<&(Piece, Certainty)>| self.quotes(found.iter().map(|it| it.0)));
        Uses { sure, doubtful }
    }

    /// The lines that surely leave the search to the library or to a regex.
    pub fn library_searches(&self) -> Vec<Quote> {
        [Forbidden::LibrarySearch, Forbidden::Regex]
            .iter()
            .flat_map(|it| self.uses(it).sure)
            .collect()
    }

    /// Whether all of it was understood: it parses, and calls nothing by a name in a string.
    fn is_clear(&self) -> bool {
        let reflects = "getattr globals locals vars eval exec import_module __import__ getMethod \
            getDeclaredMethod forName dlsym asm __asm__ include ctypes subprocess system popen";
        let is_lost = |piece: Piece| {
            piece.is_function() && piece.node.has_error()
                || piece.is("ERROR gnu_asm_expression")
                || piece.is_name() && is_among(reflects, piece.text())
        };
        let mut roots =
            self.reading.names.code.units.iter().map(|unit| Piece { unit, node: unit.tree.root() });
        let is_broken =
            |root: Piece| root.is("ERROR") || root.parts().iter().any(|it| it.is("ERROR"));
        !self.pieces().any(is_lost) && !roots.any(is_broken)
    }

    /// Whether it surely searches, and surely has no arithmetic that could be a hash.
    pub fn searches_without_hash(&self) -> bool {
        let names = self.reading.names;
        let searches = |it| library::searches(names, it) || library::is_regex(names, it);
        let iterates = |it: Piece| {
            it.call()
                .is_some_and(|call| is_among("any all windows position filter anyMatch", call.name))
        };
        self.is_clear()
            && !self.pieces().any(|piece| hashing::may_hash(names, piece))
            && self.pieces().any(|piece| piece.is_loop() || iterates(piece) || searches(piece))
    }

    fn updates(&self) -> impl Iterator<Item = Piece<'t>> {
        self.pieces().filter(|&piece| hashing::rolls(self.reading.names, piece) == Rolling::Yes)
    }

    /// Whether it gets a window's hash from earlier ones, by rolling or from a table of prefixes.
    pub fn rolling(&self) -> Rolling {
        let names = self.reading.names;
        let hashes = self.pieces().any(|piece| hashing::may_hash(names, piece));
        let may_roll = || self.pieces().any(|it| hashing::rolls(names, it) != Rolling::No);
        match () {
            () if hashes && self.updates().next().is_some() => Rolling::Yes,
            () if !self.is_clear() || hashes && may_roll() => Rolling::CannotTell,
            () => Rolling::No,
        }
    }

    pub fn drag(&self) -> Option<Drag> {
        let has_big_integers = self.reading.names.code.language == Language::Python
            || self.pieces().any(|piece| piece.text() == "BigInteger");
        if has_big_integers && !self.pieces().any(hashing::reduces) {
            return Some(Drag::NoModulus);
        }
        self.updates().any(hashing::raises_each_step).then_some(Drag::PowerAtEachStep)
    }

    /// Whether its only hash is one with the very d and q that it is given, and the library
    /// searches beside that hash's loop.
    pub fn has_decoy_hash(&self) -> bool {
        let (reading, names) = (self.reading, self.reading.names);
        let call = self.method.and_then(|method| reading.calls?.get(&method));
        let (Some(call), [entry]) = (call, &reading.entry_functions(self.method)[..]) else {
            return false;
        };
        let updates: HashSet<usize> =
            self.updates().map(|it| hashing::statement(it).id()).collect();
        let Some(update) = self.updates().next().map(hashing::statement) else { return false };
        let is_given = |slot| {
            let place =
                call.function.arguments.iter().position(|it| it.value == Passed::Slot(slot));
            let parameter = place.and_then(|place| entry.function.parameters.get(place));
            let used = update.all().find(|it| parameter.is_some_and(|p| p.name == it.text()));
            used.is_some_and(|used| names.settings(used).iter().all(|it| it.how == SetBy::Caller))
        };
        let Some(roll) = update.around().filter(|it| it.is_loop()).last() else { return false };
        let (function, helpers) =
            (names.piece(entry), names.code.reach_from(&roll.unit.tree, roll.node, Vec::new()));
        let is_beside = |it: Piece<'t>| {
            !roll.encloses(it) && !helpers.iter().any(|helper| names.piece(helper).encloses(it))
        };
        updates.len() == 1
            && function.encloses(update)
            && is_given(Slot::D)
            && is_given(Slot::Q)
            && self.pieces().any(|it| {
                is_beside(it) && (library::searches(names, it) || library::is_regex(names, it))
            })
    }
}
