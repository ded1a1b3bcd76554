//! Reads `[[rule]]`: what a student's source may not use.

use super::costs::{Forbidden, Rule, SETS};
use super::syntax::{At, Problems, RuleTable};
use crate::common::text::{closest, excerpt};
use crate::matching::Method;

fn forbidden(At { value, spot }: &At<String>, problems: &mut Problems) -> Option<Forbidden> {
    let is_name = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let (written, path) = (value.trim(), Forbidden::path(value.trim()));
    // As a name, `library_search` would match nothing and say nothing.
    let meant = closest(written, [SETS[0]]).filter(|_| written.len() > "library".len());
    match written {
        "library-search" => Some(Forbidden::LibrarySearch),
        "regex" => Some(Forbidden::Regex),
        _ if meant.is_none() && !path.is_empty() && path.iter().all(is_name) => {
            Some(Forbidden::Name(written.to_owned()))
        }
        _ => problems.add(
            spot,
            format!("`{}` is neither a set nor a name", excerpt(written, 60)),
            "write \"library-search\", \"regex\", or a name such as \"std::hash\"",
        ),
    }
}

/// `known` are the methods that have cases.
pub fn rules(
    tables: &[At<RuleTable>],
    known: &[Method],
    warnings: &mut Vec<String>,
    problems: &mut Problems,
) -> Vec<Rule> {
    let rule = |At { value: table, spot }: &At<RuleTable>| {
        if !table.forbid.broken() && table.forbid.get().is_none_or(Vec::is_empty) {
            problems.report(spot, "the rule forbids nothing", "add forbid = [\"library-search\"]");
        }
        for At { value, spot } in table.methods.get().into_iter().flatten() {
            if !known.contains(value) {
                let message = format!("`{}` is not one of the assignment's methods", value.name());
                problems.report(spot, message, "give it cases, or take it out of the rule");
            }
        }
        let written = table.forbid.get().into_iter().flatten();
        let rule = Rule {
            forbid: written.filter_map(|it| forbidden(it, problems)).collect(),
            methods: super::settings::methods(&table.methods, problems),
            cost: table.cost.get().copied(),
        };
        if rule.methods.is_none()
            && known.contains(&Method::Builtin)
            && rule.forbid.contains(&Forbidden::LibrarySearch)
        {
            warnings.push(format!(
                "{}: this rule forbids the library's search in `builtin` too; list the other methods in its `methods`",
                spot.place()
            ));
        }
        rule
    };
    tables.iter().map(rule).collect()
}
