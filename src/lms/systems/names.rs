//! Parsers of the names in each LMS's download. They take any text, and use nothing of the crate.

use jiff::civil::DateTime;

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[derive(Debug, PartialEq, Eq)]
pub struct Canvas<'a> {
    /// `None` under anonymous grading, where `user` is no user id.
    pub name: Option<&'a str>,
    pub late: bool,
    pub user: &'a str,
    /// The attachment's number and name; `None` for a text or URL entry.
    pub file: Option<(u64, &'a str)>,
}

/// `NAME[_LATE]_USER_ATTACHMENT_FILE`, or `[LATE_]anon_ID_ATTACHMENT_FILE`.
pub fn canvas(text: &str) -> Option<Canvas<'_>> {
    let is_late = |field: &str| matches!(field, "LATE" | "late");
    let fields: Vec<&str> = text.split('_').collect();
    let from = |index: usize| text.splitn(index + 1, '_').nth(index);
    let file_at = |index: usize| match from(index)? {
        "text.html" | "link.html" => Some(None),
        rest => {
            let (number, file) = rest.split_once('_')?;
            let sound = is_number(number) && !number.starts_with('0') && !file.is_empty();
            sound.then_some(Some((number.parse().ok()?, file)))
        }
    };
    let late = is_late(fields[0]);
    if let ["anon", user, ..] = fields[usize::from(late)..]
        && (user.len() == 5 || !user.is_empty() && !is_number(user) && !is_late(user))
    {
        return Some(Canvas { name: None, late, user, file: file_at(usize::from(late) + 2)? });
    }
    let is_user = |&index: &usize| {
        let long_number =
            |at: usize| fields.get(at).is_some_and(|field| field.len() > 2 && is_number(field));
        // In `team_1_4101_98765_kmp.py`, the short number ends the name.
        let ends_name = fields[index].len() <= 2
            && !is_late(fields[index - 1])
            && long_number(index + 1)
            && long_number(index + 2)
            && index + 3 < fields.len();
        is_number(fields[index]) && !ends_name && file_at(index + 1).is_some()
    };
    let index = (1..fields.len()).find(is_user)?;
    let head = &text[..text.len() - from(index)?.len() - 1];
    let (name, late) = match head.rsplit_once('_') {
        Some((name, mark)) if is_late(mark) => (name, true),
        _ => (head, false),
    };
    let (user, file) = (fields[index], file_at(index + 1)?);
    (!name.contains([' ', '.'])).then_some(Canvas { name: Some(name), late, user, file })
}

/// A file's name without the `-1` or `-UUID` that Canvas adds to a name that it has seen before.
pub fn without_copy_number(file: &str) -> Option<String> {
    let dot = file.to_ascii_lowercase().rfind(".tar.").or_else(|| file.rfind('.'));
    let (stem, extension) = file.split_at(dot.unwrap_or(file.len()));
    let before_uuid =
        stem.len().checked_sub(37).and_then(|at| stem.split_at_checked(at)).filter(|(_, end)| {
            end.split('-').map(str::len).eq([0, 8, 4, 4, 4, 12])
                && end.chars().all(|c| c == '-' || c.is_ascii_hexdigit())
        });
    let before_number = stem
        .rsplit_once('-')
        .filter(|(_, number)| is_number(number) && number.len() <= 2 && !number.starts_with('0'));
    let (bare, _) = before_uuid.or(before_number)?;
    (!bare.is_empty()).then(|| format!("{bare}{extension}"))
}

#[derive(Debug, PartialEq, Eq)]
pub struct Moodle<'a> {
    pub name: &'a str,
    /// The default team has none.
    pub participant: Option<&'a str>,
    pub plugin: &'a str,
    /// Empty for the student's folder.
    pub file: &'a str,
}

/// `NAME_PARTICIPANT_assignsubmission_PLUGIN[_[FILE]]`.
pub fn moodle(text: &str) -> Option<Moodle<'_>> {
    let (head, tail) = text.split_once("_assignsubmission_")?;
    let (plugin, file) = tail.split_once('_').unwrap_or((tail, ""));
    let (name, participant) = match head.rsplit_once('_') {
        Some((name, number)) if is_number(number) => (name, Some(number)),
        _ => (head, None),
    };
    (!head.is_empty() && !plugin.is_empty()).then_some(Moodle { name, participant, plugin, file })
}

#[derive(Debug, PartialEq, Eq)]
pub struct Blackboard<'a> {
    /// `ASSIGNMENT_USERNAME`; either may hold underscores of its own.
    pub head: &'a str,
    pub time: DateTime,
    /// `None` for the attempt's receipt.
    pub file: Option<&'a str>,
}

/// `ASSIGNMENT_USERNAME_attempt_2026-03-01-14-22-32` and then `_FILE` or `.txt`.
pub fn blackboard(text: &str) -> Option<Blackboard<'_>> {
    text.match_indices("_attempt_").find_map(|(at, marker)| {
        let (stamp, rest) = text[at + marker.len()..].split_at_checked(19)?;
        let time = DateTime::strptime("%Y-%m-%d-%H-%M-%S", stamp).ok()?;
        let file = match rest {
            ".txt" => None,
            _ => Some(rest.strip_prefix('_').filter(|file| !file.is_empty())?),
        };
        (at > 0).then_some(Blackboard { head: &text[..at], time, file })
    })
}

#[derive(Debug, PartialEq, Eq)]
pub struct Brightspace<'a> {
    /// Believed to be the user's and the assignment's.
    pub numbers: [&'a str; 2],
    pub name: &'a str,
    pub time: DateTime,
    /// Empty for the attempt's folder.
    pub file: &'a str,
}

/// `1234-5678 - NAME - Mar 1, 2026 1022 PM[ - FILE]`.
pub fn brightspace(text: &str) -> Option<Brightspace<'_>> {
    let (numbers, rest) = text.split_once(" - ")?;
    let numbers = <[&str; 2]>::from(numbers.split_once('-')?);
    if !numbers.iter().all(|number| is_number(number)) {
        return None;
    }
    // The name and the file may hold the separator too, so the time is what divides them.
    rest.match_indices("- ").find_map(|(at, marker)| {
        let after = &rest[at + marker.len()..];
        let (time, file) = after.split_once(" - ").unwrap_or((after, ""));
        Some(Brightspace { numbers, name: rest[..at].trim(), time: written_time(time)?, file })
    })
}

/// A time with an English month: `Mar 1, 2026 1022 PM`, `Sunday, 1 March 2026, 22:22`.
pub fn written_time(text: &str) -> Option<DateTime> {
    const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let text = text.to_lowercase().replace('.', "");
    let mut words: Vec<&str> = text
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .collect();
    words.retain(|word| !word.ends_with("day"));
    let [first, second, year, clock, ref half @ ..] = words[..] else { return None };
    let (day, month) = if is_number(first) { (first, second) } else { (second, first) };
    let month = MONTHS.iter().position(|name| month.len() >= 3 && name.starts_with(month))?;
    let clock = clock.replace([':', '_'], "");
    if !is_number(&clock) || !matches!(clock.len(), 3 | 4) || year.len() != 4 {
        return None;
    }
    let (hour, minute) = clock.split_at(clock.len() - 2);
    let hour = match (hour.parse::<i8>().ok()?, half) {
        (hour, []) => hour,
        (hour @ 1..=12, ["am"]) => hour % 12,
        (hour @ 1..=12, ["pm"]) => hour % 12 + 12,
        _ => return None,
    };
    let (year, day, minute) = (year.parse().ok()?, day.parse().ok()?, minute.parse().ok()?);
    DateTime::new(year, month as i8 + 1, day, hour, minute, 0, 0).ok()
}
