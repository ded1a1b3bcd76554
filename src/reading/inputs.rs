//! Tells a search of the text from a look-up in a table, or a search for a constant.

use super::names::{MOST_STEPS, NamedValues, SetBy, Setting};
use super::piece::{Calling, Piece, hints_at};
use crate::common::language::Language;
use crate::common::text::is_among;
use crate::driver::Located;

impl<'t> NamedValues<'t> {
    /// Whether it may be the text, the pattern or a part of one, rather than a constant, a letter,
    /// a number or a collection. What cannot be followed may.
    pub fn may_be_input(&self, piece: Piece<'t>) -> bool {
        self.is_input(piece, MOST_STEPS)
    }

    fn is_input(&self, piece: Piece<'t>, steps: usize) -> bool {
        let piece = piece.bare();
        if let Some(&known) = self.inputs.borrow().get(&piece.id()) {
            return known;
        }
        // A value that comes from itself adds nothing.
        self.inputs.borrow_mut().insert(piece.id(), false);
        let is_input = steps > 0 && self.trace(piece, steps - 1);
        self.inputs.borrow_mut().insert(piece.id(), is_input);
        is_input
    }

    fn trace(&self, piece: Piece<'t>, steps: usize) -> bool {
        let is_input = |piece| self.is_input(piece, steps);
        if piece.is_string() {
            let filled = piece.all().filter(|it| it.is("interpolation"));
            return filled.filter_map(|it| it.field("expression")).any(is_input);
        }
        if let Some((left, operator, right)) = piece.operation() {
            return (operator == "+" || left.is_string()) && (is_input(left) || is_input(right));
        }
        if let Some(call) = piece.call() {
            return self.returns_input(piece, &call, steps);
        }
        if let ([base, index, ..], true) = (&piece.parts()[..], piece.is_subscript()) {
            let is_slice = index.is("slice range_expression");
            let is_list = hints_at(base.text(), "arg av line word part token field split data");
            return if is_slice { is_input(*base) } else { is_list };
        }
        if piece.as_name().is_none() {
            let is_borrowed = piece.text().starts_with('&') || piece.language() == Language::Rust;
            return match piece.kind() {
                "pointer_expression" | "unary_expression" => is_borrowed,
                "try_expression" | "conditional_expression" | "ternary_expression" => {
                    piece.parts().into_iter().any(is_input)
                }
                _ => false,
            };
        }
        let settings = self.settings(piece);
        let is_set_so = |it: &&Setting<'t>| match (it.how, it.value) {
            (SetBy::Loop | SetBy::Update, _) => false,
            (SetBy::Caller, _) => self.is_passed_input(it, steps),
            // An empty string waits to be read into.
            (_, value) => value.is_none_or(|it| it.text() == "\"\"" || is_input(it)),
        };
        let is_typed_so = settings.iter().all(|it| may_be_string(it.written_type));
        let is_constant = !piece.text().contains(char::is_lowercase) && piece.text().len() > 1;
        is_typed_so && settings.iter().any(is_set_so) || settings.is_empty() && !is_constant
    }

    fn is_passed_input(&self, parameter: &Setting<'t>, steps: usize) -> bool {
        let mut all = self.code.definitions();
        let is_home =
            |it: &&Located| parameter.scope.is_some_and(|s| s.id() == it.function.node.id());
        let Some(Located { function, .. }) = all.find(is_home) else { return true };
        let place = function.parameters.iter().position(|it| it.name == parameter.name.text());
        // A closure is given the items of something.
        let Some(place) = place else { return false };
        let calls = self.calls.get(function.name).into_iter().flatten();
        let mut passed = calls.filter_map(|call| call.arguments.get(place)).peekable();
        self.entries.contains(&function.name)
            || passed.peek().is_none()
            || passed.any(|&argument| self.is_input(argument, steps))
    }

    fn returns_input(&self, piece: Piece<'t>, call: &Calling<'t>, steps: usize) -> bool {
        const NO_STRINGS: &str = "set dict list tuple frozenset defaultdict Counter deque range len \
            ord chr int hash sorted enumerate zip map filter charAt at keys values items keySet split \
            splitlines readlines vec iter into_iter chars windows stream asList of size length args \
            collect toCharArray fromkeys";
        const CONVERSIONS: &str = "encode decode strip rstrip lower c_str data begin cbegin as_bytes \
            as_str to_string to_owned clone trim unwrap expect substr substring toString";
        const WRAPPERS: &str = "escape quote compile from new str string bytes regex Regex valueOf";
        let is_input = |piece| self.is_input(piece, steps);
        let own = self.functions_named(call.name, call.receiver);
        let returns = |located: &&Located<'t>| {
            let all = self.piece(located).all().filter(|it| it.is("return_statement"));
            may_be_string(&located.function.returns)
                && (piece.language() != Language::Python
                    || all.flat_map(Piece::parts).any(is_input))
        };
        let made = call.receiver.filter(|_| is_among("new from with_capacity", call.name));
        let made = if piece.is("object_creation_expression") {
            Some(call.name)
        } else {
            made.map(Piece::text)
        };
        match call.name {
            _ if made.is_some_and(|made| !may_be_string(made)) => false,
            _ if !own.is_empty() => own.iter().any(returns),
            "format" => piece.text().contains('{'),
            name if is_among(NO_STRINGS, name) || self.classes.contains_key(name) => false,
            name if is_among(CONVERSIONS, name) => call.receiver.is_none_or(is_input),
            name if is_among(WRAPPERS, name) => {
                call.arguments.first().is_none_or(|&argument| is_input(argument))
            }
            _ => true,
        }
    }
}

/// Whether a type, if one is written, may be that of a string or a regex.
fn may_be_string(written: &str) -> bool {
    let is_collection =
        hints_at(written, "map set dict list deque vec") && !written.contains("<u8>");
    let is_text =
        hints_at(written, "str auto var byte [u8 <u8> char[ char* sequence regex pattern any");
    let is_pointer = written.contains("char") && written.contains('*');
    written.is_empty() || (is_text || is_pointer) && !is_collection
}
