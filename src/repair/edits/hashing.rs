//! Edits that belong to hashing: remainders, powers, wide products and the check of a hit.

use super::Proposer;
use super::scope::Sort;
use super::syntax::*;
use crate::common::language::Language;
use crate::matching::Bug;
use crate::repair::idea::Idea;
use crate::source::{Node, descendants, walk};

impl<'t> Proposer<'t> {
    pub(super) fn hashing(&mut self, node: Node<'t>) {
        let (parent, field) = self.place();
        let is_assigned =
            field == "value" && !is(parent, CASTS) && !is(parent, ELEMENTS) && !is(parent, MEMBERS)
                || field == "right" && is(parent, ASSIGNMENTS);
        if is_assigned
            || is(node, BINARIES)
            || is(node, ASSIGNMENTS)
            || self.tree.call(node).is_some()
        {
            for modulus in self.scope.moduli(node.start_byte()) {
                self.remainder(node, modulus);
                if is_assigned {
                    self.power(node, modulus);
                }
            }
        }
        self.widen(node);
        if self.is_suspected(Bug::UnverifiedHit)
            && self.conditioned().is_some_and(|it| is(it, BRANCHES))
        {
            self.verify_hit(node);
        }
    }

    fn remainder(&mut self, node: Node<'t>, q: &'t str) {
        let text = self.text(node);
        if let Some(call) = self.tree.call(node) {
            if let (true, &[only]) = (is_among("abs labs llabs", call.name), &call.arguments[..]) {
                self.put(
                    node,
                    format!("(({} % {q} + {q}) % {q})", self.tight(only)),
                    Idea::Modulus,
                    5,
                );
            }
            return;
        }
        let Some(Infix { left, sign, right }) = Infix::of(node) else { return };
        if !self.may_be_number(left)
            || !self.may_be_number(right)
            || self.scope.are_strangers(left, q)
        {
            return;
        }
        // The fault lies where a value leaves its range, not where it is next used.
        let mut parts = walk(node, |part| !is(part, ELEMENTS) && self.tree.call(part).is_none());
        let subtracts = parts.any(|part| is(part, "- -="));
        let (a, b) = (self.text(left), self.tight(right));
        match sign.kind() {
            "%" => {
                self.put(
                    node,
                    format!("({text} + {q}) % {q}"),
                    Idea::Modulus,
                    if subtracts { 6 } else { 10 },
                );
            }
            "+=" | "-=" | "*=" => {
                let sign = &sign.kind()[..1];
                self.put(node, format!("{a} = ({a} {sign} {b}) % {q}"), Idea::Modulus, 6);
                if subtracts {
                    self.put(
                        node,
                        format!("{a} = ({a} + {q} {sign} {b} % {q}) % {q}"),
                        Idea::Modulus,
                        7,
                    );
                }
            }
            "%=" => self.put(node, format!("{a} = ({a} % {q} + {q}) % {q}"), Idea::Modulus, 8),
            "+" | "-" | "*" | "**" => {
                if self.is_whole_number(node)
                    || is(sign, "*") && Infix::with(self.place().0, "+ -").is_some()
                {
                    let reduced = if is(sign, "*") { text.to_owned() } else { format!("({text})") };
                    self.put(node, format!("{reduced} % {q}"), Idea::Modulus, 6);
                    if subtracts {
                        self.put(node, format!("({reduced} % {q} + {q}) % {q}"), Idea::Modulus, 7);
                    }
                }
                if is(sign, "-") {
                    self.put(node, format!("{a} + {q} - {}", self.text(right)), Idea::Modulus, 6);
                    self.put(node, format!("{a} + {q} - {b} % {q}"), Idea::Modulus, 7);
                }
            }
            _ => {}
        }
    }

    /// Puts an exact power mod `q` in the place of a value that has a power in it.
    fn power(&mut self, node: Node<'t>, q: &'t str) {
        let operands = |part: Node<'t>| match (Infix::with(part, "** ^"), self.tree.call(part)) {
            (Some(infix), _) => Some((infix.left, infix.right)),
            (_, Some(call)) if is_among("pow powl powf powi wrapping_pow", call.name) => {
                match call.arguments[..] {
                    [base, exponent] => Some((base, exponent)),
                    [exponent] => Some((call.receiver?, exponent)),
                    _ => None,
                }
            }
            _ => None,
        };
        let Some((part, (base, exponent))) =
            descendants(node).find_map(|part| Some((part, operands(part)?)))
        else {
            return;
        };
        let (d, e) = (self.tight(uncast(base)), self.text(uncast(exponent)));
        let exact = match self.tree.language {
            Language::Python => format!("pow({d}, {e}, {q})"),
            Language::Rust => format!("(0..{e}).fold(1, |power, _| power * {d} % {q})"),
            Language::Java => {
                let big = |number: &str| format!("java.math.BigInteger.valueOf({number})");
                format!("{}.modPow({}, {}).intValue()", big(&d), big(e), big(q))
            }
            Language::C | Language::Cpp => format!(
                "({{ long long power_ = 1; for (long long k_ = 0; k_ < {e}; k_++) power_ = power_ * {d} % {q}; power_; }})"
            ),
        };
        self.put(node, exact.clone(), Idea::Power, 6);
        self.put(part, exact, Idea::Power, 7);
    }

    fn widen(&mut self, node: Node<'t>) {
        let (wide, byte) = match self.tree.language {
            Language::C | Language::Cpp => {
                ("(long long)", format!("(unsigned char) {}", self.text(node)))
            }
            Language::Java => ("(long)", format!("({} & 0xff)", self.text(node))),
            Language::Rust | Language::Python => return,
        };
        if Infix::with(node, "*").is_some_and(|it| Infix::with(it.left, "*").is_none()) {
            self.put(node, format!("{wide} {}", self.text(node)), Idea::Type, 8);
        }
        let is_read = self.place().1 != "left" || !is(self.place().0, ASSIGNMENTS);
        if self.is_suspected(Bug::SignedChar)
            && is(node, "identifier subscript_expression array_access")
            && is_read
            && self.may_be_number(node)
        {
            self.put(node, byte, Idea::Type, 6);
        }
    }

    fn verify_hit(&mut self, node: Node<'t>) {
        let is_true = is(node, "true boolean_literal");
        if Infix::with(node, "==").is_none() && !is_true {
            return;
        }
        let at = node.start_byte();
        let of_sort = |sort| -> Vec<&str> {
            let terms = self.scope.terms(at).into_iter().map(|term| term.text);
            terms
                .filter(|text| !text.ends_with(')') && self.scope.may_be(sort, text, at))
                .take(8)
                .collect()
        };
        let (texts, mut starts) = (
            of_sort(Sort::Sequence),
            Vec::from_iter(of_sort(Sort::Number).into_iter().map(String::from)),
        );
        // Where the loop counts the window's end, its start is in what the branch reports.
        let branch = self.conditioned().and_then(|it| it.child_by_field_name("consequence"));
        let sums =
            branch.into_iter().flat_map(descendants).filter(|&it| Infix::with(it, "+ -").is_some());
        starts.extend(sums.take(1).map(|sum| self.text(sum).to_owned()));
        let pairs =
            texts.iter().flat_map(|t| texts.iter().map(move |p| (t, p))).filter(|(t, p)| t != p);
        for ((t, p), i) in pairs.flat_map(|pair| starts.iter().map(move |start| (pair, start))) {
            let (and, same) = match self.tree.language {
                Language::Python => ("and", format!("{t}[{i}:{i} + len({p})] == {p}")),
                Language::Rust => ("&&", format!("{t}[{i}..{i} + {p}.len()] == {p}[..]")),
                Language::Java => ("&&", format!("{t}.startsWith({p}, {i})")),
                Language::Cpp if self.source.contains("string") => {
                    ("&&", format!("{t}.compare({i}, {p}.size(), {p}) == 0"))
                }
                Language::C | Language::Cpp => {
                    ("&&", format!("memcmp({t} + {i}, {p}, strlen((const char *) {p})) == 0"))
                }
            };
            let with = if is_true { same } else { format!("{} {and} {same}", self.text(node)) };
            self.put(node, with, Idea::Verification, 8);
        }
    }
}
