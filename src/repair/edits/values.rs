//! Edits of constants and names.

use super::Proposer;
use super::scope::Sort;
use super::syntax::*;
use crate::common::language::Language;
use crate::repair::idea::Idea;
use crate::source::{Node, descendants};

impl<'t> Proposer<'t> {
    pub(super) fn number(&mut self, node: Node<'t>) {
        let (text, at) = (self.text(node), node.start_byte());
        let (digits, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let Ok(value) = digits.replace(['_', '\''], "").parse::<i32>().map(i64::from) else {
            return;
        };
        if suffix.starts_with(['x', 'b']) {
            return;
        }
        let is_unsigned =
            self.is_in(Language::Rust) && !is(self.place().0, "return_expression block");
        for other in
            [value - 1, value + 1, 0, 1, -value].into_iter().filter(|&it| it >= 0 || !is_unsigned)
        {
            let is_start = (value, other) == (0, 1) || (value, other) == (1, 0);
            let is_near = (other - value).abs() == 1;
            let in_loop_head = self
                .path
                .iter()
                .rev()
                .take_while(|(it, _)| !is(*it, BLOCKS))
                .any(|(it, _)| is(*it, LOOPS));
            let idea = if is_near && (in_loop_head || is(self.place().0, BINARIES)) {
                Idea::OffByOne
            } else {
                Idea::Constant
            };
            let space = if other < 0 && self.source[..at].ends_with('-') { " " } else { "" };
            self.put(
                node,
                format!("{space}{other}{suffix}"),
                idea,
                if is_start || is_near && other > 0 { 4 } else { 5 },
            );
        }
        for term in self.scope.terms(at) {
            if self.scope.may_be(Sort::Number, term.text, at)
                && !self.scope.are_strangers(node, term.text)
            {
                let cost = if value > 2 { 6 } else { 8 };
                self.put(
                    node,
                    term.text,
                    Idea::Constant,
                    cost - 2 * u8::from(self.is_unused(term.text, at)),
                );
            }
        }
    }

    pub(super) fn is_unused(&self, text: &'t str, at: usize) -> bool {
        self.scope.mentions(text, at) == Some(1)
    }

    pub(super) fn term(&mut self, node: Node<'t>) {
        let (text, at) = (self.text(node), node.start_byte());
        let terms = self.scope.terms(at);
        let (parent, field) = self.place();
        let is_target =
            is(parent, ASSIGNMENTS) && field == "left" || is(parent, "update_expression");
        if terms.iter().all(|term| term.text != text) && !is_target {
            return;
        }
        let own = self.scope.sorts(text, at);
        // An edit that leaves a variable without a use has most likely cut out the fault's victim.
        let orphans = 2 * u8::from(self.scope.mentions(text, at) == Some(2));
        for term in terms.iter().filter(|term| term.text != text) {
            let sorts = self.scope.sorts(term.text, at);
            let is_alike = sorts.iter().any(|sort| own.contains(sort));
            let is_stranger = self.scope.are_strangers(node, term.text);
            if !is_alike && !sorts.is_empty() && !own.is_empty()
                || is_stranger && self.is_in(Language::Rust)
                || is_target && term.text.ends_with(')')
            {
                continue;
            }
            let cost = if is_alike && !is_stranger { 6 } else { 8 } + orphans;
            let cost = cost - 2 * u8::from(self.is_unused(term.text, at));
            self.put(node, term.text, Idea::Variable, cost);
            // A line that was copied has the old name throughout.
            if is_target && is(parent, ASSIGNMENTS) {
                let same = descendants(parent)
                    .filter(|&it| it.kind() == node.kind() && self.text(it) == text);
                let same: Vec<_> = same.collect();
                let renamed = self.rewritten(parent, same.into_iter().map(|it| (it, term.text)));
                self.put(parent, renamed, Idea::Variable, cost + 1);
            }
        }
        if !is_target
            && own.contains(&Sort::Number)
            && !Infix::with(parent, "% %=").is_some_and(|it| it.right == node)
        {
            ["1", "0"]
                .into_iter()
                .for_each(|number| self.put(node, number, Idea::Constant, 8 + orphans));
        }
    }
}
