//! Settings that are allowed, and seldom do what the instructor meant.

use crate::assignment::{self, Assignment, DEFAULT_SEED, Origin};
use crate::common::language::Language;
use crate::common::text::ratio;
use crate::judge::Suite;

/// A seed below this can be found by trying them all against one public generated case.
const LEAST_SECRET_SEED: u64 = 1 << 32;

/// If students can work out the hidden cases. Only the instructor may be told.
pub fn guessable_seed(assignment: &Assignment) -> Option<String> {
    let seed = assignment.seed;
    let hidden = |of: &Assignment| -> Vec<_> {
        of.cases.iter().filter(|case| case.hidden).map(|case| case.invocation.digest()).collect()
    };
    // A built-in assignment's hidden cases are no secret whatever the seed.
    if seed >= LEAST_SECRET_SEED || matches!(assignment.origin, Origin::BuiltIn(_)) {
        return None;
    }
    let own = Some(hidden(assignment)).filter(|hidden| !hidden.is_empty())?;
    let other = assignment::load_from(assignment.origin.clone(), Some(seed + 1));
    let which = if seed == DEFAULT_SEED { "the default one" } else { "a small number" };
    (!other.is_ok_and(|other| hidden(&other) == own)).then(|| {
        format!(
            "hidden cases are generated, and the seed is {which}, which anybody can guess; set `seed` to a secret number of 15 digits"
        )
    })
}

/// If programs in `language` get a speed limit that does not suit it.
pub fn unfit_factor(suite: &Suite<'_>, language: Language) -> Option<String> {
    let speed = &suite.assignment.speed;
    let reference = suite.reference().filter(|_| suite.cases.iter().any(|it| it.case.timed))?;
    let is_slow = |language| matches!(language, Language::Java | Language::Python);
    let (key, title) = (language.names().key, language.names().title);
    let (own, plain) = (speed.factor_for(Some(language)), ratio(speed.factor));
    if reference.language == Some(language) {
        (own > speed.factor).then(|| {
            format!(
                "the reference is in {title} too, and yet {title} programs may take {}× its time; put `{key} = {plain}` in `factors` under [speed]",
                ratio(own)
            )
        })
    } else {
        let is_left_out = is_slow(language) && !speed.factors.contains_key(&language);
        (is_left_out && reference.language != Some(Language::Python)).then(|| {
            format!(
                "`factors` under [speed] leaves out `{key}`, so {title} programs get the plain factor of {plain}, which few can meet; name `{key}` there too"
            )
        })
    }
}
