//! Which of a submission's C and C++ files belong in the program.

use std::collections::{BTreeMap, BTreeSet};

use super::code::{Code, UnitRole};
use crate::common::files::loose_name;
use crate::common::text::is_among;
use crate::source::{Node, descendants};

/// Each path that the file includes in quotes, with its node.
pub fn includes<'a>(code: &Code<'a>, unit: usize) -> impl Iterator<Item = (Node<'a>, &'a str)> {
    let tree = &code.units[unit].tree;
    let lines = descendants(tree.root()).filter(|node| node.kind() == "preproc_include");
    let paths = lines.filter_map(|line| line.child_by_field_name("path"));
    paths.filter_map(|path| Some((path, tree.text_of(path).strip_prefix('"')?.strip_suffix('"')?)))
}

/// For each file: itself, and the files that it includes, however indirectly.
pub fn included(code: &Code<'_>) -> Vec<BTreeSet<usize>> {
    let mut named: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, unit) in code.units.iter().enumerate() {
        named.entry(loose_name(&unit.path)).or_default().push(index);
    }
    let direct = |unit| -> BTreeSet<usize> {
        let names: BTreeSet<_> = includes(code, unit).map(|(_, path)| loose_name(path)).collect();
        names.iter().filter_map(|name| named.get(name)).flatten().copied().collect()
    };
    let direct: Vec<_> = (0..code.units.len()).map(direct).collect();
    let closure = |unit: usize| {
        let (mut found, mut pending) = (BTreeSet::from([unit]), vec![unit]);
        while let Some(user) = pending.pop() {
            pending.extend(direct[user].iter().filter(|&&used| found.insert(used)));
        }
        found
    };
    (0..code.units.len()).map(closure).collect()
}

/// The sources to compile: the homes, and each other that defines nothing a second time. A test or
/// a program of its own, and with `fewest` any file, is taken only for a function that is called.
pub fn compiled(
    code: &Code<'_>,
    included: &[BTreeSet<usize>],
    homes: &[usize],
    fewest: bool,
) -> Vec<usize> {
    let mut defined = vec![BTreeSet::new(); code.units.len()];
    for located in code.definitions().filter(|located| !located.is_main()) {
        let function = &located.function;
        if !function.returns.split(' ').any(|word| is_among("static inline", word)) {
            let arity = function.parameters.len();
            defined[located.unit].insert((function.name, function.owners.last(), arity));
        }
    }
    let mut order: Vec<usize> = (0..code.units.len()).collect();
    order.retain(|&unit| !code.units[unit].is_header);
    order.sort_by_key(|unit| (!homes.contains(unit), code.units[*unit].role, code.has_main(*unit)));

    let (mut seen, mut known, mut called) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    let mut compiled: Vec<usize> = Vec::new();
    let headers = homes.iter().copied().filter(|&home| code.units[home].is_header);
    for unit in headers.chain(order) {
        let (own, role) = (&defined[unit], code.units[unit].role);
        let is_part =
            !code.has_main(unit) && (role == UnitRole::Given || role < UnitRole::Spare && !fewest);
        let is_wanted = is_part || own.iter().any(|(name, ..)| called.contains(name));
        if seen.contains(&unit) || !(homes.contains(&unit) || is_wanted && own.is_disjoint(&known))
        {
            continue;
        }
        compiled.retain(|earlier| !included[unit].contains(earlier));
        compiled.extend((!code.units[unit].is_header).then_some(unit));
        for &new in included[unit].iter().filter(|&&new| seen.insert(new)) {
            let tree = &code.units[new].tree;
            known.extend(defined[new].iter().copied());
            called.extend(tree.calls(tree.root()).map(|call| call.name));
        }
    }
    compiled
}
