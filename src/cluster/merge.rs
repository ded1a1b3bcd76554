//! Joins the results of a class's shards.

use std::collections::BTreeMap;

use crate::class::{Provenance, Results, Shard};
use crate::common::diagnostic::{Diagnostic, Place};

/// One shard's results, and the folder that they came from.
pub struct GradedShard {
    pub folder: String,
    pub results: Results,
}

/// What two shards were graded with that differs.
fn difference(a: &Results, b: &Results) -> Option<&'static str> {
    let (ours, theirs) = (&a.provenance, &b.provenance);
    let (our_class, their_class) = (a.roll.as_ref()?, b.roll.as_ref()?);
    let version = |from: &Provenance| from.versions.get("matchgrade").cloned();
    let same_assignment = a.assignment == b.assignment && a.letters == b.letters;
    let differences = [
        (version(ours) != version(theirs), "another version of matchgrade"),
        (ours.seed != theirs.seed, "a different seed"),
        (ours.cases_hash != theirs.cases_hash || !same_assignment, "different cases"),
        (our_class.policy_hash != their_class.policy_hash, "a different policy"),
        (our_class.hash != their_class.hash, "a different class or roster"),
        (our_class.gradebook != their_class.gradebook, "a different gradebook column"),
        (a.shard?.of != b.shard?.of, "a different number of shards"),
    ];
    differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
}

/// Why these shards are not those of one whole run, if they are not.
fn check_complete(shards: &[GradedShard]) -> Result<(), Vec<Diagnostic>> {
    let mut folders: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    let mut problems = Vec::new();
    for GradedShard { folder, results } in shards {
        let shard = results.shard.filter(|shard| shard.is_sound() && results.roll.is_some());
        let problem = match (shard, difference(&shards[0].results, results)) {
            (None, _) => Diagnostic::new("these results are not a shard's")
                .help("merge the folders that `grade --shard I/N` wrote"),
            (_, Some(what)) => Diagnostic::new(format!(
                "this shard was graded with {what}, compared with {}",
                shards[0].folder
            ))
            .help("grade every shard with the same files and options"),
            (Some(shard), None) => {
                folders.entry(shard.index).or_default().push(folder);
                continue;
            }
        };
        problems.push(problem.at(Place::file(folder)));
    }
    if !problems.is_empty() {
        return Err(problems);
    }
    let of = shards.first().and_then(|graded| graded.results.shard).map_or(0, |shard| shard.of);
    for (&index, folders) in folders.iter().filter(|(_, folders)| folders.len() > 1) {
        let (shard, folders) = (Shard { index, of }, folders.join(", "));
        let problem = Diagnostic::new(format!("shard {shard} is given more than once: {folders}"));
        problems.push(problem.help("leave out all but one"));
    }
    let missing = (1..=of).filter(|index| !folders.contains_key(index));
    let missing: Vec<String> = missing.map(|index| Shard { index, of }.to_string()).collect();
    if let [first, others @ ..] = &missing[..] {
        let (noun, verb) = if others.is_empty() { ("shard", "is") } else { ("shards", "are") };
        let problem = Diagnostic::new(format!("{noun} {} {verb} missing", missing.join(", ")));
        let help = format!("run `grade` with `--shard {first}`, and give its folder too");
        problems.push(problem.help(help));
    }
    if problems.is_empty() { Ok(()) } else { Err(problems) }
}

/// The results that one run would have given, but for `similar`, which takes the sources.
pub fn merge(mut shards: Vec<GradedShard>) -> Result<Results, Vec<Diagnostic>> {
    check_complete(&shards)?;
    shards.sort_by_key(|graded| graded.results.shard.map(|shard| shard.index));
    let shards = shards.into_iter().map(|graded| graded.results);
    let mut whole = shards
        .reduce(absorb)
        .ok_or_else(|| vec![Diagnostic::new("there are no shards to merge")])?;
    whole.shard = None;
    whole.submissions.sort_by(|a, b| a.id.cmp(&b.id));
    let distinct = whole.submissions.windows(2).all(|pair| pair[0].id != pair[1].id);
    if !distinct || whole.roll.as_ref().is_some_and(|roll| roll.students != whole.submissions.len())
    {
        let problem =
            Diagnostic::new("the shards do not hold each student of the class exactly once");
        return Err(vec![problem.help("a results.json has been changed; grade its shard again")]);
    }
    Ok(whole)
}

fn absorb(mut whole: Results, shard: Results) -> Results {
    let mut warnings = shard.warnings;
    let name = shard.shard.map(|shard| format!("shard {shard}")).unwrap_or_default();
    for (tool, version) in shard.provenance.versions {
        let recorded =
            whole.provenance.versions.entry(tool.clone()).or_insert_with(|| version.clone());
        if *recorded != version {
            warnings.push(format!("{name} used another {tool} toolchain: {version}"));
        }
    }
    if shard.provenance.sandbox != whole.provenance.sandbox {
        let layers = serde_json::to_string(&shard.provenance.sandbox).unwrap_or_default();
        warnings.push(format!("{name} ran under other sandbox layers: {layers}"));
    }
    warnings.retain(|warning| !whole.warnings.contains(warning));
    whole.warnings.extend(warnings);
    whole.submissions.extend(shard.submissions);
    whole
}
