//! What `[checks] algorithm` and the rules ask of a student's code.

use super::{bullets, codes};
use crate::assignment::{Assignment, Cost, Rule};
use crate::common::text::mark;
use crate::matching::{Bug, Method};

pub fn section(whole: &Assignment) -> Vec<String> {
    let mut items = Vec::new();
    let own = whole.methods.iter().filter(|&&method| method != Method::Builtin);
    if whole.checks.algorithm && own.clone().next().is_some() {
        items.push(format!(
            "Write the search yourself in {}. A call of the library's search or of a regular \
             expression there is reported to the instructor.",
            codes(own.map(|method| method.name()))
        ));
    }
    if whole.checks.algorithm && whole.methods.contains(&Method::Numeric) {
        let cost = whole.bug_costs.get(&Bug::NoHash).copied().unwrap_or(Cost::Percent(100.0));
        items.push(format!(
            "`numeric` must use a rolling hash, however long the text is. The grader reads the code \
             and may run it on texts full of collisions. Right answers without a hash cost {}.",
            in_words(cost)
        ));
    }
    items.extend(whole.rules.iter().map(rule));
    if items.is_empty() {
        return Vec::new();
    }
    let scope = "Only code that a method reaches counts: comments, strings and unused functions do \
                 not. `matchgrade check` shows the lines.";
    vec![bullets(items), scope.to_owned()]
}

fn rule(Rule { methods, forbid, cost }: &Rule) -> String {
    let methods = methods.as_ref().map(|all| codes(all.iter().map(|method| method.name())));
    let forbidden: Vec<_> = forbid.iter().map(|it| it.in_words()).collect();
    format!(
        "Do not use {} in {}. {}.",
        forbidden.join(" or "),
        methods.unwrap_or_else(|| "your program".to_owned()),
        cost.map_or("It is reported to the instructor".to_owned(), |it| format!(
            "It costs {}",
            in_words(it)
        ))
    )
}

fn in_words(cost: Cost) -> String {
    match cost {
        Cost::Percent(percent) => format!("{}% of the method's points", mark(percent)),
        Cost::Points(points) => format!("{} of the method's points", mark(points)),
    }
}
