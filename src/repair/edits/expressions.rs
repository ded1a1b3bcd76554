//! Edits of operators and calls.

use super::Proposer;
use super::scope::Sort;
use super::syntax::*;
use crate::common::language::Language;
use crate::repair::idea::Idea;
use crate::source::{Node, children, descendants};

/// Functions that are taken for one another.
const LOOKALIKES: [&str; 10] = [
    "min max",
    "any all",
    "find rfind",
    "read readline",
    "next nextLine",
    "indexOf lastIndexOf",
    "equals equalsIgnoreCase",
    "startsWith endsWith",
    "windows chunks",
    "find find_first_of",
];
/// Calls that change a text on its way in.
const TIDYING: &str =
    "strip rstrip lstrip trim trim_end lower upper toLowerCase toUpperCase to_lowercase rev";

impl<'t> Proposer<'t> {
    pub(super) fn expression(&mut self, node: Node<'t>) {
        let (parent, field) = self.place();
        if let Some(infix) = Infix::of(node) {
            self.operator(node, infix);
            self.operands(node, infix);
        } else if is(node, NUMBERS) {
            self.number(node);
        } else if is(node, "true false boolean_literal")
            && !self.conditioned().is_some_and(|it| is(it, LOOPS))
        {
            let (yes, no) =
                if self.is_in(Language::Python) { ("True", "False") } else { ("true", "false") };
            self.put(node, if self.text(node) == yes { no } else { yes }, Idea::Logic, 4);
        } else if is(node, "update_expression") {
            let text = self.text(node);
            let turned = if text.contains("++") {
                text.replace("++", "--")
            } else {
                text.replace("--", "++")
            };
            self.put(node, turned, Idea::Operator, 4);
        } else if is(node, "unary_expression unary_operator not_operator")
            && let [operand] = children(node)[..]
            && !self.text(node).starts_with(['*', '&'])
        {
            let idea = if self.text(node).starts_with('-') { Idea::Operator } else { Idea::Logic };
            self.put(node, self.text(operand), idea, 4);
        } else if is(node, "parenthesized_expression") && is(parent, BINARIES) {
            self.put(node, self.text(bare(node)), Idea::Grouping, 6);
        } else if is(node, "conditional_expression ternary_expression") {
            let parts = children(node);
            if let [first, second, last] = parts[..] {
                self.exchange(
                    node,
                    if self.is_in(Language::Python) { first } else { second },
                    last,
                    6,
                );
            }
        }
        self.call(node);
        if self.scope.is_term(node) {
            self.term(node);
        }
        let is_target = is(parent, ASSIGNMENTS) && field == "left"
            || is(parent, "update_expression pattern_list");
        if !is_target && self.may_be_number(node) {
            self.amount(node);
        }
        let is_test = self
            .conditioned()
            .is_some_and(|it| it.child_by_field_name("condition").map(bare) == Some(node));
        if is_test && (self.scope.is_term(node) || self.tree.call(node).is_some()) {
            let not = if self.is_in(Language::Python) { "not " } else { "!" };
            self.put(node, format!("{not}{}", self.text(node)), Idea::Logic, 6);
        }
    }

    fn operator(&mut self, node: Node<'t>, Infix { left, sign, right }: Infix<'t>) {
        let is_python = self.is_in(Language::Python);
        let in_loop = self.conditioned().is_some_and(|it| is(it, LOOPS));
        let is_idle = is(self.place().0, "expression_statement");
        // Between two hashes, a looser test than `==` would hide any fault of theirs.
        let may_loosen = in_loop
            || is(right, NUMBERS)
            || self.scope.lengths(node.start_byte()).contains(&self.text(right));
        let (idea, choices): (_, &[(&str, u8)]) = match sign.kind() {
            "<" => (Idea::Comparison, &[("<=", 2), (">", 4), (">=", 5), ("==", 8), ("!=", 8)]),
            "<=" => (Idea::Comparison, &[("<", 2), (">=", 4), (">", 5), ("==", 6), ("!=", 8)]),
            ">" => (Idea::Comparison, &[(">=", 2), ("<", 4), ("<=", 5), ("==", 8), ("!=", 8)]),
            ">=" => (Idea::Comparison, &[(">", 2), ("<=", 4), ("<", 5), ("==", 6), ("!=", 8)]),
            "==" if is_idle => (Idea::Operator, &[("=", 2)]),
            "==" if may_loosen => {
                (Idea::Comparison, &[("!=", 4), ("<", 6), (">", 6), ("<=", 6), (">=", 6)])
            }
            "==" => (Idea::Comparison, &[("!=", 4), ("<", 8), (">", 8)]),
            "!=" if may_loosen => {
                (Idea::Comparison, &[("==", 4), ("<", 6), (">", 6), ("<=", 6), (">=", 6)])
            }
            "!=" => (Idea::Comparison, &[("==", 4)]),
            "is" => (Idea::Comparison, &[("==", 2)]),
            "is not" => (Idea::Comparison, &[("!=", 2)]),
            "&&" => (Idea::Logic, &[("||", 4)]),
            "||" => (Idea::Logic, &[("&&", 4)]),
            "and" => (Idea::Logic, &[("or", 4)]),
            "or" => (Idea::Logic, &[("and", 4)]),
            ".." => (Idea::OffByOne, &[("..=", 2)]),
            "..=" => (Idea::OffByOne, &[("..", 2)]),
            "=" if self.conditioned().is_some() => (Idea::Comparison, &[("==", 2)]),
            "+" if is_idle => (Idea::Operator, &[("+=", 2)]),
            "-" if is_idle => (Idea::Operator, &[("-=", 2)]),
            "%" if is_idle => (Idea::Operator, &[("%=", 2)]),
            _ if !self.may_be_number(left) || !self.may_be_number(right) => (Idea::Operator, &[]),
            "+" => (Idea::Operator, &[("-", 4), ("*", 6), ("%", 8)]),
            "-" => (Idea::Operator, &[("+", 4), ("*", 6), ("%", 8)]),
            "*" => (Idea::Operator, &[("+", 6), ("-", 6), ("%", 6), ("/", 8), ("**", 6)]),
            "/" | "//" => (Idea::Operator, &[("%", 4), ("*", 6), ("//", 2)]),
            "%" => (Idea::Operator, &[("/", 8), ("//", 8), ("*", 8), ("+", 8), ("-", 8)]),
            "^" | "**" | "&" | "|" => {
                (Idea::Operator, &[("**", 2), ("*", 6), ("%", 6), ("+", 6), ("&", 6)])
            }
            "=" => (Idea::Operator, &[("+=", 6), ("-=", 6), ("*=", 8)]),
            "+=" | "-=" | "*=" | "/=" | "%=" => {
                (Idea::Operator, &[("=", 4), ("+=", 4), ("-=", 4), ("*=", 6), ("%=", 6)])
            }
            _ => return,
        };
        let ends_in_cast = descendants(left)
            .any(|it| is(it, "type_cast_expression") && it.end_byte() == left.end_byte());
        for &(other, cost) in choices.iter().filter(|(it, _)| is_python || !is_among("** //", it)) {
            if other == "<" && ends_in_cast {
                self.put(node, format!("({}) < {}", self.text(left), self.text(right)), idea, cost);
            } else {
                self.put(sign, other, idea, cost);
            }
        }
        let are_objects = !self.may_be_number(left) || !self.may_be_number(right);
        if self.is_in(Language::Java) && is(sign, "== !=") && are_objects {
            let not = if is(sign, "!=") { "!" } else { "" };
            self.put(
                node,
                format!("{not}{}.equals({})", self.tight(left), self.text(right)),
                Idea::Comparison,
                2,
            );
        }
    }

    fn operands(&mut self, node: Node<'t>, Infix { left, sign, right }: Infix<'t>) {
        if is(sign, ARITHMETIC) && self.may_be_number(node) {
            let is_one = is(sign, "+ -") && self.text(right) == "1";
            let (idea, cost) = if is_one { (Idea::OffByOne, 2) } else { (Idea::Term, 6) };
            self.put(node, self.text(left), idea, cost);
            self.put(node, self.text(right), Idea::Term, if is(sign, "+ *") { 6 } else { 10 });
            if is(sign, "- / // %") {
                self.exchange(node, left, right, 6);
            }
            if let Some(inner) = Infix::with(left, ARITHMETIC) {
                let (head, tail) =
                    self.text(node).split_at(inner.right.start_byte() - node.start_byte());
                self.put(node, format!("{head}({tail})"), Idea::Grouping, 6);
            }
            for inner in std::iter::successors(Infix::with(right, ARITHMETIC), |it| {
                Infix::with(it.left, ARITHMETIC)
            }) {
                let (head, tail) =
                    self.text(node).split_at(inner.left.end_byte() - node.start_byte());
                self.put(node, format!("({head}){tail}"), Idea::Grouping, 5);
            }
            if let Some(inner) = Infix::with(bare(left), ARITHMETIC).filter(|_| is(sign, "+ -")) {
                self.exchange(node, inner.right, right, 8);
            }
        } else if is(sign, "&& || and or") {
            // Without the test of the hashes, any fault of theirs would be gone.
            let is_hash_test = |side| {
                Infix::with(bare(side), "== !=")
                    .is_some_and(|it| self.may_be_number(it.left) && !is(it.right, NUMBERS))
            };
            let kept = [(left, right), (right, left)]
                .map(|(kept, gone)| (!is_hash_test(gone)).then_some(kept));
            kept.into_iter()
                .flatten()
                .for_each(|kept| self.put(node, self.text(kept), Idea::Logic, 8));
            self.exchange(node, left, right, 6);
        }
    }

    /// Swaps two parts of `node`, of which `a` comes first.
    fn exchange(&mut self, node: Node<'t>, a: Node<'t>, b: Node<'t>, cost: u8) {
        let (start, end) = (node.start_byte(), node.end_byte());
        let parts = [
            start..a.start_byte(),
            b.byte_range(),
            a.end_byte()..b.start_byte(),
            a.byte_range(),
            b.end_byte()..end,
        ];
        self.put(node, parts.map(|part| &self.source[part]).concat(), Idea::Order, cost);
    }

    /// The text of `node` with these parts, which are in order, replaced.
    pub(super) fn rewritten(
        &self,
        node: Node<'t>,
        parts: impl Iterator<Item = (Node<'t>, &'t str)>,
    ) -> String {
        let (mut text, mut from) = (String::new(), node.start_byte());
        for (part, with) in parts {
            text.extend([&self.source[from..part.start_byte()], with]);
            from = part.end_byte();
        }
        text + &self.source[from..node.end_byte()]
    }

    /// Adds to a number.
    fn amount(&mut self, node: Node<'t>) {
        let ((parent, _), text, at) = (self.place(), self.text(node), node.start_byte());
        let is_whole = self.is_whole_number(node) && Infix::with(node, "%").is_none();
        let is_summand =
            Infix::with(parent, "+ - += -=").is_some() && Infix::with(node, "+ - %").is_none();
        if is_whole && !is(node, NUMBERS) && !is(node, ELEMENTS) {
            ["+", "-"]
                .iter()
                .for_each(|sign| self.put(node, format!("{text} {sign} 1"), Idea::OffByOne, 6));
        }
        if is(node, NUMBERS) {
            return;
        }
        let family = if is_summand { parent } else { node };
        for term in self.scope.terms(at) {
            if (self.scope.sorts(term.text, at).contains(&Sort::Number)
                || self.is_unused(term.text, at) && self.scope.may_be(Sort::Number, term.text, at))
                && !self.scope.are_strangers(family, term.text)
            {
                let cost = if self.is_unused(term.text, at) { 6 } else { 10 };
                let signs = [("+", is_whole), ("-", is_whole), ("*", is_summand)];
                for (sign, _) in signs.into_iter().filter(|&(_, fits)| fits) {
                    self.put(node, format!("{text} {sign} {}", term.text), Idea::Term, cost);
                }
                if is_whole
                    && Infix::of(node).is_none()
                    && self.scope.lengths(at).contains(&term.text)
                {
                    for rest in [format!("- {} + 1", term.text), format!("+ {} - 1", term.text)] {
                        self.put(node, format!("{text} {rest}"), Idea::Term, 11);
                    }
                }
            }
        }
    }

    /// Whether the node in hand is all of a number, so that a term can follow it.
    pub(super) fn is_whole_number(&self, node: Node<'t>) -> bool {
        let (parent, field) = self.place();
        let binds = "unary_expression unary_operator pointer_expression reference_expression expression_statement";
        self.may_be_number(node)
            && !(is(node, "parenthesized_expression")
                || is(parent, binds)
                || is(parent, CASTS)
                || is(parent, MEMBERS))
            && Infix::with(parent, "+ - * / // % ** ^ &").is_none()
            && element(parent).is_none_or(|(sequence, _)| sequence != node)
            && !(is(parent, ASSIGNMENTS) && field == "left")
            && field != "object"
    }

    pub(super) fn may_be_number(&self, node: Node<'t>) -> bool {
        const NUMERIC: &str = "ord charAt at from int min max abs llabs labs pow floorMod rem_euclid \
            find indexOf count atoi atol atoll stoi stol stoll parseInt parseLong static_cast fmod";
        let node = uncast(node);
        if self.scope.is_term(node) {
            let is_known = !is(node, "identifier") || self.scope.is_declared(self.text(node));
            return is_known && self.scope.may_be(Sort::Number, self.text(node), node.start_byte());
        }
        if let Some(Infix { left, sign, right }) = Infix::of(node) {
            return (is(sign, ARITHMETIC) || is(sign, "** ^ &"))
                && self.may_be_number(left)
                && self.may_be_number(right);
        }
        if let Some(call) = self.tree.call(node) {
            return is_among(NUMERIC, call.name) || self.scope.may_return_number(call.name);
        }
        match element(node) {
            Some((sequence, index)) => {
                !is(index, "slice range_expression") && !self.text(sequence).contains("arg")
            }
            None => {
                is(node, NUMBERS)
                    || is(node, MEMBERS) && self.place().1 != "function"
                    || is(node, "char_literal character_literal hex_integer_literal")
            }
        }
    }

    fn call(&mut self, node: Node<'t>) {
        let Some(call) = self.tree.call(node) else { return };
        for (place, &a) in call.arguments.iter().enumerate().take(6) {
            for &b in call.arguments.iter().skip(place + 1).take(5) {
                let is_text = |it: Node| it.kind().contains("string");
                if self.may_be_number(a) == self.may_be_number(b) && !is_text(a) && !is_text(b) {
                    self.exchange(node, a, b, 6);
                }
            }
        }
        let head = node.child_by_field_name("name").or(node.child_by_field_name("function"));
        let name =
            head.and_then(|head| descendants(head).filter(|&it| self.text(it) == call.name).last());
        let others = LOOKALIKES
            .iter()
            .filter(|pair| is_among(pair, call.name))
            .flat_map(|pair| pair.split(' '));
        for (name, other) in others.filter_map(|other| Some((name?, other))) {
            self.put(name, other, Idea::Call, 5);
        }
        match (call.receiver, &call.arguments[..]) {
            (Some(receiver), _) if is_among(TIDYING, call.name) => {
                self.put(node, self.text(receiver), Idea::Call, 4)
            }
            (_, &[only]) if is_among("abs labs llabs reversed tolower toupper", call.name) => {
                self.put(node, self.tight(only), Idea::Call, 6);
            }
            (None, &[end]) if call.name == "range" => {
                self.put(end, format!("1, {}", self.text(end)), Idea::OffByOne, 5)
            }
            (None, &[start, end, _]) if call.name == "range" => {
                self.put(
                    node,
                    format!("range({}, {})", self.text(start), self.text(end)),
                    Idea::Term,
                    6,
                );
            }
            _ => {}
        }
    }
}
