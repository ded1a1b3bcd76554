//! The code that one method runs.
//!
//! Two questions are asked of it. "Is there no hash?" needs all that may run, so any use of a name
//! counts. "Is this call the method's?" needs what is sure, so each node has a certainty.

use std::collections::{HashMap, HashSet};

use super::branches::{Premise, choice, methods_in};
use super::piece::Piece;
use crate::common::language::Language;
use crate::common::text::is_among;
use crate::driver::survey::named_method;
use crate::driver::{Located, words};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Behind a choice that is not understood, in a function named after another method.
    Foreign,
    /// In one of several functions of one name.
    Guessed,
    /// Behind a choice that is not understood, and that other methods come to as well.
    Doubtful,
    Sure,
}

/// By the node's id.
pub type Reached<'t> = HashMap<usize, (Piece<'t>, Certainty)>;

struct Walk<'a, 't> {
    premise: Premise<'a, 't>,
    /// The nodes that other methods may reach.
    shared: &'a HashSet<usize>,
    reached: Reached<'t>,
    pending: Vec<(Piece<'t>, Certainty)>,
    /// The classes that the code names. No object is of another.
    live: HashSet<&'t str>,
    /// Calls of a member, to be followed when it is known which classes live.
    members: Vec<(Vec<&'t Located<'t>>, Certainty)>,
}

pub fn reach<'t>(
    premise: Premise<'_, 't>,
    entries: &[Piece<'t>],
    certainty: Certainty,
    shared: &HashSet<usize>,
) -> Reached<'t> {
    let (reached, live, members) = Default::default();
    let pending = entries.iter().map(|&entry| (entry, certainty)).collect();
    let mut walk = Walk { premise, shared, reached, pending, live, members };
    for located in premise.names.code.definitions() {
        if entries.iter().any(|entry| entry.id() == located.function.node.id()) {
            located.function.owners.iter().for_each(|owner| walk.enliven(owner, certainty));
        }
    }
    premise.names.operators.iter().for_each(|&it| walk.push(it, Certainty::Foreign));
    while !walk.pending.is_empty() {
        while let Some((piece, certainty)) = walk.pending.pop() {
            walk.visit(piece, certainty);
        }
        for (mut members, certainty) in walk.members.clone() {
            members.retain(|member| {
                let owner = member.function.owners.last().copied().unwrap_or_default();
                walk.live.contains(owner) || !premise.names.classes.contains_key(owner)
            });
            walk.enter(&members, certainty);
        }
    }
    walk.reached
}

/// Whether the program is seen to choose by the method's name.
pub fn dispatches(reached: &Reached<'_>) -> bool {
    reached.values().any(|&(piece, _)| {
        let is_label = piece.is("switch_label case_pattern match_pattern pair");
        let test = choice(piece).map(|it| it.0).or(is_label.then_some(piece));
        test.is_some_and(|test| !methods_in(test).is_empty())
    })
}

impl<'t> Walk<'_, 't> {
    fn push(&mut self, piece: Piece<'t>, certainty: Certainty) {
        if self.reached.get(&piece.id()).is_none_or(|known| known.1 < certainty) {
            self.pending.push((piece, certainty));
        }
    }

    fn visit(&mut self, piece: Piece<'t>, mut certainty: Certainty) {
        let (premise, names) = (self.premise, self.premise.names);
        let is_shared = self.shared.contains(&piece.id());
        if certainty == Certainty::Doubtful && !is_shared {
            certainty = Certainty::Sure;
        }
        if piece.is_import() || self.reached.get(&piece.id()).is_some_and(|it| it.1 >= certainty) {
            return;
        }
        self.reached.insert(piece.id(), (piece, certainty));
        if piece.is_name() {
            return self.follow(piece, certainty);
        }
        if piece.is("preproc_arg") {
            for word in words(piece.text()) {
                self.enter(&names.functions_named(word, None), certainty);
                names
                    .others
                    .get(word)
                    .into_iter()
                    .flatten()
                    .for_each(|&it| self.push(it, certainty));
            }
        }
        let doubtful = certainty.min(Certainty::Doubtful);
        let chooses = is_shared && premise.may_dispatch(piece);
        let condition = choice(piece).map(|it| it.0.id());
        // Whether a macro is defined is not known.
        if piece.is("preproc_ifdef") && piece.text().starts_with("#ifdef") {
            certainty = certainty.min(Certainty::Guessed);
        }
        let own_name = piece.field("name").filter(|_| names.defined.contains(&piece.id()));
        for part in premise.parts(piece) {
            let is_declared =
                part.is("function_declarator") || own_name.is_some_and(|it| it.id() == part.id());
            if !names.defined.contains(&part.id()) && !is_declared {
                let is_branch = chooses && condition != Some(part.id());
                self.push(part, if is_branch { doubtful.min(certainty) } else { certainty });
            }
            // A choice that may return decides on all that follows it.
            let ends =
                |it: Piece| it.is("return_statement return_expression") || it.text() == "exit";
            let inner = if part.is("expression_statement") { part.parts().pop() } else { None };
            if is_shared && premise.may_dispatch(inner.unwrap_or(part)) && part.all().any(ends) {
                certainty = doubtful.min(certainty);
            }
        }
    }

    fn follow(&mut self, name: Piece<'t>, certainty: Certainty) {
        let names = self.premise.names;
        let word = names.imported.get(name.text()).and_then(|path| path.last().copied());
        let word = word.unwrap_or(name.text());
        self.enliven(word, certainty);
        let alias = names.code.aliases.get(word).map_or("", String::as_str);
        words(alias).for_each(|it| self.enliven(it, certainty));
        let types = names.settings(name).into_iter().filter(|it| it.scope.is_none());
        for written in types.map(|setting| setting.written_type) {
            words(written).for_each(|it| self.enliven(it, certainty));
        }
        if !names.functions.contains_key(word) && !names.others.contains_key(word) {
            return;
        }
        let (call, qualifier) = (name.called(), name.qualifier());
        let is_set = names.settings(name).iter().any(|setting| setting.name.id() == name.id());
        if is_set
            || name
                .parent()
                .is_some_and(|it| it.is("keyword_argument") && it.text().starts_with(word))
        {
            return;
        }
        // A function that is handed on may be one of a table.
        let certainty = if call.is_some() { certainty } else { certainty.min(Certainty::Doubtful) };
        let is_local = qualifier.is_none() && names.is_local(name);
        for &other in names.others.get(word).into_iter().flatten() {
            let home = other.around().find(|it| it.is_function());
            if home.map_or(!is_local, |home| home.encloses(name) || qualifier.is_some()) {
                self.push(other, certainty);
            }
        }
        let is_hidden = is_local && (call.is_none() || name.language() != Language::Java);
        let mut functions = names.functions_named(name.text(), qualifier);
        functions.retain(|_| !is_hidden);
        if functions.is_empty() && !is_hidden {
            // The qualifier may be another name for a function's home.
            self.members.push((names.functions_named(word, None), Certainty::Foreign));
        }
        let fits = |it: &&Located| {
            call.as_ref().is_some_and(|c| c.arguments.len() == it.function.parameters.len())
        };
        let (mut likely, unlikely): (Vec<_>, Vec<_>) = functions.into_iter().partition(fits);
        match likely.is_empty() {
            true => likely = unlikely,
            false => self.members.push((unlikely, Certainty::Foreign)),
        }
        // `text.find` is no call of the student's `find`.
        let is_library = qualifier.is_some_and(|it| !names.is_own(it) && names.may_be_input(it))
            && is_among("find search contains index indexOf count", word)
            && likely.iter().all(|it| it.function.in_class);
        self.members
            .push((likely, if is_library { certainty.min(Certainty::Guessed) } else { certainty }));
    }

    fn enter(&mut self, functions: &[&'t Located<'t>], certainty: Certainty) {
        for located in functions {
            let function = &located.function;
            let named = named_method(function.name);
            let named = named.or(function.owners.last().copied().and_then(named_method));
            let certainty = match (certainty, named.zip(self.premise.method)) {
                (Certainty::Doubtful, Some((named, own))) if named == own => Certainty::Sure,
                (Certainty::Doubtful, Some(_)) if self.shared.contains(&function.node.id()) => {
                    Certainty::Foreign
                }
                (_, Some((named, own))) if functions.len() > 1 && named != own => {
                    Certainty::Foreign
                }
                _ if functions.len() > 1 => certainty.min(Certainty::Guessed),
                _ => certainty,
            };
            self.push(self.premise.names.piece(located), certainty);
        }
    }

    /// A class brings its fields, and the functions that run without being named.
    fn enliven(&mut self, class: &str, certainty: Certainty) {
        let names = self.premise.names;
        let Some((&class, nodes)) = names.classes.get_key_value(class) else { return };
        if !self.live.insert(class) {
            return;
        }
        let certainty = certainty.min(Certainty::Doubtful);
        nodes.iter().for_each(|&node| self.push(node, certainty));
        for located in
            names.code.definitions().filter(|it| it.function.owners.last() == Some(&class))
        {
            let (name, piece) = (located.function.name, names.piece(located));
            let of_trait = piece.around().take(2).any(|it| it.field("trait").is_some());
            if name == class || name.starts_with("__") {
                self.push(piece, certainty);
            } else if of_trait
                || is_among("next hasNext iterator run call apply hashCode equals begin", name)
            {
                self.push(piece, Certainty::Foreign);
            }
        }
    }
}
