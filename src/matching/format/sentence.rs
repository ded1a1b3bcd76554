//! A sentence that a course's programs print, found in any letter case and spacing.

use super::template::{BadTemplate, Part, Placeholder, Template};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sentence {
    pub template: Template,
    /// The text on each side of the placeholder, in small letters and without whitespace.
    before: Vec<char>,
    after: Vec<char>,
    slot: Option<Placeholder>,
}

/// Where a sentence ends, and the numbers in it as they were printed.
pub struct Sighting {
    pub end: usize,
    pub numbers: Vec<String>,
}

fn small(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

impl Sentence {
    /// It must hold exactly one of the `allowed` placeholders, if there are any.
    pub fn parse(source: &str, allowed: &[Placeholder]) -> Result<Self, BadTemplate> {
        let template = Template::parse(source.trim(), allowed)?;
        if source.trim().contains('\n') {
            return Err(BadTemplate::new("this is more than one line", "give one line's words"));
        }
        if let Some(usual) = allowed.first().filter(|_| template.slots().count() != 1) {
            let help = format!("put {{{}}} where the number stands, once", usual.name());
            return Err(BadTemplate::new("this needs exactly one placeholder", help));
        }
        let (mut sides, mut slot) = ([Vec::new(), Vec::new()], None);
        for part in &template.0 {
            match part {
                Part::Literal(text) => sides[usize::from(slot.is_some())]
                    .extend(text.chars().filter(|c| !c.is_whitespace()).map(small)),
                Part::Slot(placeholder) => slot = Some(*placeholder),
            }
        }
        let [before, after] = sides;
        Ok(Self { template, before, after, slot })
    }

    /// How much of a line it pins down. Of two that start at one place, the longer is meant.
    pub fn weight(&self) -> usize {
        self.before.len() + self.after.len()
    }

    pub fn is_list(&self) -> bool {
        self.slot == Some(Placeholder::Shifts)
    }

    /// The sentence with `number` for its placeholder.
    pub fn with(&self, number: &str) -> String {
        String::from_utf8_lossy(&self.template.fill(|_| number)).into_owned()
    }

    /// The sentence, if it starts at `start` in `line`.
    pub fn at(&self, line: &[char], start: usize) -> Option<Sighting> {
        let (first, previous) = (*line.get(start)?, start.checked_sub(1).map(|at| line[at]));
        if first.is_whitespace() || self.template.0.is_empty() {
            return None;
        }
        let mut end = skip(line, start, &self.before)?;
        let in_a_word = previous.is_some_and(char::is_alphanumeric) && first.is_alphanumeric();
        let Some(slot) = self.slot else {
            // A prompt may run straight into it, but `no` is not in `casino` or in `note`.
            let is_phrase = line[start..end].iter().any(|c| c.is_whitespace());
            let starts = !in_a_word
                || is_phrase
                || previous.is_some_and(char::is_lowercase) && first.is_uppercase();
            let goes_on =
                line[end - 1..].iter().take(2).filter(|c| c.is_alphanumeric()).count() == 2;
            return (starts && !goes_on).then_some(Sighting { end, numbers: Vec::new() });
        };
        if self.before.is_empty() && (in_a_word || matches!(previous, Some('.' | '-'))) {
            return None;
        }
        let (mut numbers, mut ends) = (Vec::new(), Vec::new());
        while let Some((number, next)) = number_at(line, end, !numbers.is_empty()) {
            numbers.push(number);
            ends.push(next);
            end = next;
        }
        let ends_line = line[end..].iter().all(|c| c.is_whitespace() || ".,".contains(*c));
        let is_whole = !self.after.is_empty() || ends_line;
        match slot {
            Placeholder::Shifts if !numbers.is_empty() || is_whole && self.weight() > 0 => {}
            // Several shifts in one sentence leave no doubt when nothing else follows them.
            Placeholder::Shift if !numbers.is_empty() && ends_line => {}
            _ => {
                end = *ends.first()?;
                numbers.truncate(1);
            }
        }
        Some(Sighting { end: skip(line, end, &self.after)?, numbers })
    }
}

/// The place after `words`, if they come next.
fn skip(line: &[char], mut at: usize, words: &[char]) -> Option<usize> {
    for &wanted in words {
        at += line[at..].iter().take_while(|c| c.is_whitespace()).count();
        line.get(at).filter(|&&c| small(c) == wanted)?;
        at += 1;
    }
    Some(at)
}

/// The whole number that comes next, and the place after it.
fn number_at(line: &[char], at: usize, in_a_list: bool) -> Option<(String, usize)> {
    let parts = |c: &&char| c.is_whitespace() || in_a_list && ",;".contains(**c);
    let start = at + line[at..].iter().take_while(parts).count();
    let digits = start + usize::from(line.get(start) == Some(&'-'));
    let end = digits + line[digits..].iter().take_while(|c| c.is_ascii_digit()).count();
    let is_decimal = matches!(line[end..], ['.', '0'..='9', ..]);
    (end > digits && !is_decimal).then(|| (line[start..end].iter().collect(), end))
}
