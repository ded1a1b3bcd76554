//! Whether code hashes, and whether its hash rolls. Both err towards yes.

use super::names::{MOST_STEPS, NamedValues, SetBy};
use super::piece::{Piece, hints_at};
use crate::common::text::is_among;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Rolling {
    Yes,
    No,
    CannotTell,
}

/// Whether `piece` could be a step of any hash at all, a plain sum included.
pub fn may_hash<'t>(names: &NamedValues<'t>, piece: Piece<'t>) -> bool {
    const STEPS: &str = "hash crc adler digest md5 sha1 sha2 sum accumul reduce fold pow mul rem_ \
        floormod divmod modulo from_bytes xor rotate wrapping biginteger convolve inner_product";
    if piece.is("preproc_arg token_tree") {
        let tokens =
            piece.node.children(&mut piece.node.walk()).any(|it| is_among("% * ^", it.kind()));
        return tokens || piece.is("preproc_arg") && piece.text().contains(['%', '*', '^', '<']);
    }
    if let Some(call) = piece.call() {
        let is_own = !names.functions_named(call.name, call.receiver).is_empty();
        let is_number = call.name == "int" && call.arguments.len() > 1;
        let is_table = hints_at(call.name, "map set table");
        return !is_own && (hints_at(call.name, STEPS) && !is_table || is_number);
    }
    if piece.is("type_identifier") {
        return piece.text() == "hash" || piece.text().ends_with("Hasher");
    }
    let Some((left, operator, right)) = piece.operation() else { return false };
    let is_no_number =
        |side: Piece| side.bare().is_string() || side.bare().is("list sizeof_expression");
    if is_no_number(left) || is_no_number(right) {
        return false;
    }
    let [first, second] = [left, right].map(|side| names.constant(side, MOST_STEPS));
    let is_summand = || {
        let sum =
            piece.around().find(|it| !it.is("parenthesized_expression")).and_then(Piece::operation);
        sum.is_some_and(|(a, sign, b)| {
            is_among("+ - |", sign) && a.number().or(b.number()).is_none()
        })
    };
    let makes_room = || {
        let calls = piece.around().take(6).filter_map(Piece::call);
        calls.into_iter().any(|call| hints_at(call.name, "alloc reserve resize capacity"))
    };
    match operator {
        _ if first.is_some() && second.is_some() => false,
        "*" | "*=" if first == Some(2) || second == Some(2) => is_summand(),
        "<<" if first.is_some() => false,
        // C++ prints with it.
        "<<" => second.is_some() && !hints_at(left.text(), "out cerr <<"),
        "*" | "*=" | "%" | "%=" | "^" | "^=" | "**" | "<<=" => !makes_room(),
        "+" | "-" | "+=" | "-=" => adds_a_letter(names, piece, left, right),
        _ => false,
    }
}

/// `sum += text[i]`, and not `i += skip[c]` or `i - borders[j]`.
fn adds_a_letter<'t>(
    names: &NamedValues<'t>,
    piece: Piece<'t>,
    left: Piece<'t>,
    right: Piece<'t>,
) -> bool {
    let is_item = |side: Piece<'t>| {
        is_letter(names, side)
            || names.settings(side.bare()).iter().any(|setting| {
                let counts =
                    |over: Piece| over.text().contains("..") || over.text().contains("range");
                setting.how == SetBy::Loop && !setting.value.is_some_and(counts)
            })
    };
    let Some((target, _)) = assignment(piece) else { return false };
    let total = target.names().next().unwrap_or_default();
    let is_kept = target.id() == left.id() || piece.names().any(|name| name == total);
    let is_counter = [left, right].iter().any(|side| side.bare().is_literal());
    is_kept && !is_counter && (is_item(left) || is_item(right)) && !names.is_index(total, piece)
}

/// Whether it takes an item out of a string or an array.
fn is_letter<'t>(names: &NamedValues<'t>, piece: Piece<'t>) -> bool {
    let takes = |it: Piece| {
        let code = it.call().filter(|call| call.name == "ord");
        it.index().is_some()
            || it.is("pointer_expression")
            || code.is_some_and(|call| call.arguments.iter().any(|it| !it.is_literal()))
    };
    let values = names.settings(piece.bare()).into_iter().filter_map(|setting| setting.value);
    [piece].into_iter().chain(values).any(|value| value.all().any(takes))
}

/// The target and the whole of the assignment that `piece` is part of.
fn assignment(piece: Piece<'_>) -> Option<(Piece<'_>, Piece<'_>)> {
    let kinds = "assignment augmented_assignment assignment_expression compound_assignment_expr";
    let whole = [piece].into_iter().chain(piece.around()).find(|it| it.is(kinds))?;
    Some((whole.field("left")?, whole))
}

/// Whether `piece` takes a leaving letter, or a prefix, out of a hash.
pub fn rolls<'t>(names: &NamedValues<'t>, piece: Piece<'t>) -> Rolling {
    let is_product = |piece: Piece| {
        piece.operation().is_some_and(|it| is_among("* <<", it.1))
            || piece.call().is_some_and(|call| hints_at(call.name, "mul"))
    };
    let (left, right) = match (piece.operation(), piece.call()) {
        (Some((left, "-" | "-=", right)), _) => (left, right),
        (Some((left, "*", right)), _) => {
            let is_cut = |side: Piece| side.bare().operation().is_some_and(|it| it.1 == "%");
            return if is_cut(left) || is_cut(right) { Rolling::CannotTell } else { Rolling::No };
        }
        (
            Some((_, "^" | "^=" | "&" | "&=" | ">>" | ">>=" | "/" | "/=" | "//" | "//=", right)),
            _,
        ) => {
            let halves =
                right.number().is_some_and(|number| number <= 2) || right.text().contains("- 1)");
            return if halves { Rolling::No } else { Rolling::CannotTell };
        }
        (_, Some(call)) if is_among("wrapping_sub subtract checked_sub sub", call.name) => {
            let Some(&right) = call.arguments.last() else { return Rolling::No };
            (call.receiver.unwrap_or(right), right)
        }
        _ if piece.is("preproc_arg token_tree") && may_hash(names, piece) => {
            return Rolling::CannotTell;
        }
        _ if piece.is("unary_expression unary_operator") && piece.text().starts_with('-') => {
            let is_constant = piece.parts().iter().all(|it| it.is_literal());
            return if is_constant { Rolling::No } else { Rolling::CannotTell };
        }
        _ => return Rolling::No,
    };
    let is_offset =
        right.all().all(|it| !it.is_name() || is_among("ord u8 u32 u64 i32 i64", it.text()));
    let is_index =
        piece.around().take(5).any(|it| it.index().is_some_and(|index| index.encloses(piece)));
    if is_offset || is_index || names.constant(right, MOST_STEPS).is_some() {
        return Rolling::No;
    }
    let values = names.settings(right.bare()).into_iter().filter_map(|setting| setting.value);
    let is_weighed = [right].into_iter().chain(values).any(|value| value.all().any(is_product));
    let is_factor =
        piece.around().find(|it| !it.is("parenthesized_expression")).is_some_and(is_product);
    let trades_letters =
        is_letter(names, left) && is_letter(names, right) && assignment(piece).is_some();
    if is_weighed
        || trades_letters
        || adds_a_letter(names, piece, left, right)
        || is_factor && is_letter(names, right)
    {
        return Rolling::Yes;
    }
    match piece.all().any(|it| names.is_length(it)) {
        true => Rolling::No,
        false if is_factor => Rolling::Yes,
        false => Rolling::CannotTell,
    }
}

/// The statement that `piece` is part of.
pub fn statement(piece: Piece<'_>) -> Piece<'_> {
    let is_whole =
        |it: &Piece| it.kind().ends_with("statement") || it.kind().ends_with("declaration");
    assignment(piece).map(|it| it.1).or(piece.around().find(is_whole)).unwrap_or(piece)
}

/// Whether it takes a remainder, or cuts a number to a width.
pub fn reduces(piece: Piece<'_>) -> bool {
    let divides = |(left, operator, _): (Piece, &str, Piece)| {
        is_among("% %= & &=", operator) && !left.is_string()
    };
    piece.operation().is_some_and(divides)
        || piece.call().is_some_and(|it| hints_at(it.name, "mod rem"))
}

/// Whether the loop that holds `update` works out a power at each step.
pub fn raises_each_step(update: Piece<'_>) -> bool {
    let raises = |it: Piece| {
        it.operation().is_some_and(|it| it.1 == "**")
            || it.call().is_some_and(|it| hints_at(it.name, "pow"))
    };
    let each_step = update.around().find(|it| it.is_loop() || it.is_function());
    each_step.and_then(|it| it.field("body")).is_some_and(|body| {
        body.all().any(raises)
            && !body.all().any(|it| it.is_loop() && !it.encloses(update) && it.all().any(raises))
    })
}
