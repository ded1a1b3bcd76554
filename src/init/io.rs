//! Finds a whole program's input and output by trying the usual formats on it.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::answers::{self, Samples, without_echoes};
use super::clues::{Clues, method_named};
use super::shapes::{self, HashNumbers, InputShape};
use super::trial::Solution;
use crate::common::parallel::{self, lock};
use crate::matching::{AnswerForm, IoFormat, Method, Placeholder, Protocol, Query};

/// No further format is tried after this long.
const PATIENCE: Duration = Duration::from_secs(20);
const ALPHABETS: [&[u8]; 3] =
    [b"abcdefghijklmnopqrstuvwxyz", b"0123456789", b"ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
/// What a menu that comes round again may take for "quit".
const ENDINGS: [&str; 9] = ["0", "q", "n", "exit", "quit", "2", "3", "4", "5"];

pub struct Discovery {
    /// One for each method.
    pub formats: Vec<IoFormat>,
    /// The letters that the solution was seen to take.
    pub letters: &'static [u8],
    pub notes: Vec<String>,
}

pub enum NoFormat {
    /// None of so many formats made a difference to the output.
    Nothing { tried: usize },
    /// The output depends on the match in this format, but it is no right answer.
    WrongAnswer { format: Box<IoFormat>, query: Query, printed: String },
    /// The text and the pattern can change places.
    EitherOrder(Box<IoFormat>),
}

#[derive(Clone)]
struct Guess<'a> {
    shape: &'a InputShape,
    mode: Option<String>,
    numbers: HashNumbers,
    ending: String,
}

impl Guess<'_> {
    fn format(&self, method: Method) -> IoFormat {
        let protocol = Protocol { answer: AnswerForm::All, first_index: 0, witness: false };
        let mode = self.mode.as_deref().map(|it| if it == method.name() { "{method}" } else { it });
        IoFormat {
            layout: self.shape.layout(mode, self.numbers, &self.ending),
            output_file: self.shape.output_file.clone(),
            ..IoFormat::standard(method, protocol)
        }
    }
}

struct Explorer<'a> {
    trial: &'a Solution<'a>,
    clues: &'a Clues,
    samples: Samples,
    near_miss: Mutex<Option<NoFormat>>,
}

pub fn discover(trial: &Solution<'_>, clues: &Clues) -> Result<Discovery, NoFormat> {
    let (shapes, deadline) = (shapes::candidates(clues), Instant::now() + PATIENCE);
    let modes = [None, Some("1".to_owned())].into_iter().chain(clues.modes().into_iter().map(Some));
    let mut guesses = Vec::new();
    for (place, mode) in modes.enumerate() {
        // A mode that names a method is as likely as none.
        let doubt = if place < 2 { place } else { place / 2 };
        for (rarity, &numbers) in HashNumbers::ALL.iter().filter(|it| !it.is_reversed()).enumerate()
        {
            let guess = |shape| Guess { shape, mode: mode.clone(), numbers, ending: String::new() };
            guesses
                .extend(shapes.iter().map(|shape| (shape.rarity + doubt + rarity, guess(shape))));
        }
    }
    guesses.sort_by_key(|(rarity, _)| *rarity);
    let mut seen = std::collections::HashSet::new();
    guesses.retain(|(_, guess)| seen.insert(guess.format(Method::Brute).keys().to_string()));

    let mut tried = 0;
    for letters in ALPHABETS {
        let samples = Samples::new(letters);
        let explorer = Explorer { trial, clues, samples, near_miss: Mutex::default() };
        let in_time = guesses.chunks(2 * trial.jobs()).take_while(|_| Instant::now() < deadline);
        for batch in in_time {
            tried += batch.len();
            let fits = parallel::map(batch, trial.jobs(), |(_, guess)| {
                explorer.attempt(guess, Method::Numeric)
            });
            if let Some((guess, formats)) = fits.into_iter().flatten().next() {
                let mut notes = Vec::new();
                let formats = explorer.settle(&guess, formats, &mut notes)?;
                return Ok(Discovery { formats, letters, notes });
            }
        }
        if let Some(misfit) = lock(&explorer.near_miss).take() {
            return Err(misfit);
        }
    }
    Err(NoFormat::Nothing { tried })
}

impl Explorer<'_> {
    /// The formats under which the solution is right when it is asked as `guess` says.
    fn attempt<'g>(&self, guess: &Guess<'g>, method: Method) -> Option<(Guess<'g>, Vec<IoFormat>)> {
        let (format, opening) = (guess.format(method), &self.samples.opening);
        let matched = self.trial.run(&format.invocation(opening));
        if !matched.ended_well {
            // It may have answered, and then failed at the end of its input.
            let has_answered = ["17", "18"].iter().any(|shift| matched.text.contains(shift))
                || matched.text.to_lowercase().contains("found");
            let endings = ENDINGS.iter().filter(|_| has_answered && guess.ending.is_empty());
            return endings.into_iter().find_map(|it| {
                self.attempt(&Guess { ending: format!("{it}\n"), ..guess.clone() }, method)
            });
        }
        let absent = &self.samples.queries[3];
        let unmatched = self.trial.run(&format.invocation(absent));
        if !unmatched.ended_well
            || without_echoes(&matched.text, opening) == without_echoes(&unmatched.text, absent)
        {
            return None;
        }
        let outputs = self.samples.outputs(self.trial, &format)?;
        let formats = answers::understand(&format, &self.samples, &outputs);
        // A clock in the output makes any two runs differ.
        if formats.is_empty() && self.trial.run(&format.invocation(opening)).text == matched.text {
            let (query, printed) = (self.samples.queries[0].clone(), outputs[0].clone());
            lock(&self.near_miss).get_or_insert(NoFormat::WrongAnswer {
                format: format.into(),
                query,
                printed,
            });
        }
        (!formats.is_empty()).then(|| (guess.clone(), formats))
    }

    /// From one way of asking that works, the format of each method.
    fn settle(
        &self,
        guess: &Guess<'_>,
        found: Vec<IoFormat>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<IoFormat>, NoFormat> {
        let swapped = guess.shape.swapped();
        if self.attempt(&Guess { shape: &swapped, ..guess.clone() }, Method::Numeric).is_some() {
            return Err(NoFormat::EitherOrder(self.with_numbers(guess, &found[0]).into()));
        }
        if found.len() > 1 {
            let layout = self.with_numbers(guess, &found[0]).layout;
            return Ok(found
                .into_iter()
                .map(|it| IoFormat { layout: layout.clone(), ..it })
                .collect());
        }
        let of_mode = |(method, mode): &(Method, String)| {
            let numbers = [guess.numbers].into_iter().chain(HashNumbers::ALL.into_iter().take(4));
            let mut guesses =
                numbers.map(|numbers| Guess { mode: Some(mode.clone()), numbers, ..guess.clone() });
            let (guess, formats) = guesses.find_map(|guess| self.attempt(&guess, *method))?;
            Some(self.with_numbers(&guess, &formats[0]))
        };
        lock(&self.near_miss).take();
        let menu = if guess.mode.is_some() { self.menu() } else { Vec::new() };
        let mut formats: Vec<_> =
            parallel::map(&menu, self.trial.jobs(), of_mode).into_iter().flatten().collect();
        formats.sort_by_key(|format| format.method);
        formats.dedup_by_key(|format| format.method);
        let mut lost: Vec<_> = menu
            .iter()
            .filter(|(method, _)| formats.iter().all(|it| it.method != *method))
            .collect();
        if let Some(misfit) = lock(&self.near_miss).take().filter(|_| !lost.is_empty()) {
            return Err(misfit);
        }
        lost.dedup_by_key(|(method, _)| *method);
        notes.extend(lost.iter().map(|(method, mode)| {
            format!("`{}` is left out: the mode {mode} gives no answer", method.name())
        }));
        if formats.is_empty() {
            let only = IoFormat { method: self.clues.only_method(), ..found[0].clone() };
            let format = self.with_numbers(guess, &only);
            let hashes = format.layout.has(Placeholder::Q);
            formats.push(IoFormat {
                method: if hashes { Method::Numeric } else { only.method },
                ..format
            });
        }
        Ok(formats)
    }

    /// Each method that the solution lets its user choose, with the word that chooses it.
    fn menu(&self) -> Vec<(Method, String)> {
        let digits = || (1..=5).map(|digit| digit.to_string());
        let modes = self.clues.modes().into_iter().chain(digits());
        let mut menu: Vec<_> =
            modes.filter_map(|mode| Some((self.clues.method_of(&mode)?, mode))).collect();
        // What is left over is what the last `else` calls.
        let mut named = self.clues.functions.iter().filter_map(|it| method_named(&it.name));
        let left_over = named.find(|method| menu.iter().all(|(known, _)| known != method));
        if let Some((method, (_, last))) = left_over.zip(menu.last()) {
            let mode =
                last.parse().map_or(method.name().to_owned(), |digit: u8| (digit + 1).to_string());
            menu.push((method, mode));
        }
        menu
    }

    /// `format` with just the numbers that the solution reads. The modulus is the one that cannot be 0.
    fn with_numbers(&self, guess: &Guess<'_>, format: &IoFormat) -> IoFormat {
        let query = &self.samples.queries[0];
        let asking = |numbers| IoFormat {
            layout: Guess { numbers, ..guess.clone() }.format(format.method).layout,
            ..format.clone()
        };
        let works = |format: &IoFormat| self.trial.passes(format, query);
        let divides = |format: &IoFormat| {
            format.layout.has(Placeholder::Q)
                && works(format)
                && !self.trial.answers(format, &Query { q: 0, ..query.clone() }, query)
        };
        let fewest_first = [HashNumbers::NONE, HashNumbers::ALL[3], guess.numbers];
        (HashNumbers::ALL.into_iter().map(asking).find(divides))
            .or_else(|| fewest_first.into_iter().map(asking).find(works))
            .unwrap_or_else(|| format.clone())
    }
}
