//! Blackboard: every attempt's files in one folder, with a receipt for each attempt.

use std::collections::{HashMap, HashSet};
use std::io;

use jiff::civil::DateTime;
use unicode_normalization::UnicodeNormalization;

use crate::common::decode::decode;
use crate::common::files::file_name;
use crate::common::sheet::{Cell, Sheet, number, optional, text};
use crate::lms::conventions::*;
use crate::lms::ids::{self, is_number};
use crate::lms::plain::is_source_name;
use crate::lms::student::{Student, Submitted};
use crate::lms::table::{find, key};
use crate::unpack::{Named, TreeNode};

pub const BLACKBOARD: Conventions = Conventions {
    title: "Blackboard",
    claims,
    absent_id: Student::login,
    export,
    headings: &[
        (Detail::FirstName, "voornaam vorname prénom"),
        (Detail::LastName, "achternaam nachname"),
        (Detail::Username, "gebruikersnaam benutzername nomdutilisateur nombredeusuario"),
    ],
    mark_column,
    import: Some(Import {
        file: "blackboard-import.csv",
        identifies: |student| student.username.is_some(),
        needs_column: Some(
            "Blackboard finds a column by the number in its heading; give the Grade Center's download, with that column, as --roster",
        ),
        write: import,
    }),
    ..USUAL
};

/// These need no receipt to be believed.
const ATTEMPT: [&str; 6] = ["attempt", "poging", "versuch", "intento", "tentative", "tentativa"];

#[derive(Debug, PartialEq, Eq)]
pub struct BlackboardName<'a> {
    /// `ASSIGNMENT_USERNAME`; either may hold underscores of its own.
    pub head: &'a str,
    /// `attempt`, in the instructor's language.
    pub word: &'a str,
    pub time: DateTime,
    /// `None` for the attempt's receipt.
    pub file: Option<&'a str>,
}

/// `ASSIGNMENT_USERNAME_attempt_2026-03-01-14-22-32` and then `_FILE` or `.txt`.
pub fn parse(text: &str) -> Option<BlackboardName<'_>> {
    text.match_indices('_').find_map(|(at, _)| {
        let (head, word) = text[..at].rsplit_once('_')?;
        let (stamp, rest) = text[at + 1..].split_at_checked(19)?;
        let time = DateTime::strptime("%Y-%m-%d-%H-%M-%S", stamp).ok()?;
        let file = match rest {
            ".txt" => None,
            _ => Some(rest.strip_prefix('_').filter(|file| !file.is_empty())?),
        };
        (!head.is_empty()).then_some(BlackboardName { head, word, time, file })
    })
}

const LONGEST_RECEIPT: u64 = 1 << 20;

/// What a receipt adds to the names of an attempt's files. It is read by its shape, since its
/// labels are translated.
#[derive(Default)]
struct Receipt {
    /// The full name and the username.
    person: Option<(String, String)>,
    /// The name that the student gave each file, and its name in the download.
    files: Vec<(String, String)>,
}

impl Receipt {
    fn read(head: &str, text: &str) -> Self {
        let text: String = text.nfc().collect();
        let value = |line: &str| Some(line.split_once([':', '：'])?.1.trim().to_owned());
        // Students type comments into a receipt, so it must agree with its own name.
        let person = text.lines().filter_map(value).find_map(|value| {
            let (name, username) = value.strip_suffix(')')?.rsplit_once('(')?;
            let agrees = head.strip_suffix(username)?.ends_with('_');
            agrees.then(|| (name.trim().to_owned(), username.to_owned()))
        });
        // For the same reason, only the list that ends the receipt counts.
        let is_listed = |line: &&str| {
            line.starts_with(['\t', ' '])
                || ["Original filename:", "Filename:"].iter().any(|it| line.starts_with(it))
        };
        let lines = text.lines().rev().filter(|line| !line.trim().is_empty());
        let listed: Vec<String> = lines.take_while(is_listed).map_while(value).collect();
        let pair = |[stored, original]: &[String; 2]| {
            (file_name(&original.replace('\\', "/")).to_owned(), stored.clone())
        };
        Self { person, files: listed.as_chunks().0.iter().map(pair).collect() }
    }
}

fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let mut parsed: Vec<_> = items.iter().map(|item| parse(&item.name)).collect();
    let mut receipts = HashMap::new();
    let mut words: HashSet<String> = ATTEMPT.map(str::to_owned).into();
    for (item, name) in items.iter().zip(&parsed) {
        if let Some(BlackboardName { head, word, time, file: None }) = name
            && let TreeNode::File(file) = &item.node
            && file.size <= LONGEST_RECEIPT
        {
            let receipt =
                Receipt::read(head, &decode(&file.head(LONGEST_RECEIPT).unwrap_or_default()));
            words.extend(receipt.person.is_some().then(|| word.to_lowercase()));
            receipts.insert((*head, *time), receipt);
        }
    }
    // In `hw1_ada_2026-03-01-14-22-32_kmp.py` the word is a student.
    for name in &mut parsed {
        name.take_if(|name| !words.contains(&name.word.to_lowercase()));
    }
    let heads: Vec<&str> = parsed.iter().flatten().map(|name| name.head).collect();
    receipts.retain(|(head, _), _| heads.contains(head));
    // What all heads share is the assignment's name.
    let prefix = ids::shared_prefix(&heads, &['_']);
    let mut people = HashMap::new();
    let mut listers: HashMap<&str, Vec<_>> = HashMap::new();
    let mut attempts = Vec::from_iter(&receipts);
    attempts.sort_by_key(|(attempt, _)| **attempt);
    for &(&attempt, receipt) in &attempts {
        people.extend(receipt.person.as_ref().map(|person| (attempt.0, person)));
        for (original, stored) in &receipt.files {
            listers.entry(stored).or_default().push((attempt, original));
        }
    }
    let claim = |(head, time): (&str, DateTime), role| {
        let (name, username) = match people.get(head) {
            Some((name, username)) => (Some(name.clone()), username.as_str()),
            None => (None, Some(&head[prefix..]).filter(|rest| !rest.is_empty()).unwrap_or(head)),
        };
        let student = Student {
            name,
            username: Some(username.to_owned()),
            submitted: Some(Submitted::Local(time)),
            ..Student::default()
        };
        Claim { owner: head.to_owned(), id: username.to_owned(), student, rank: 0, role }
    };

    let (mut claims, mut found) = (Vec::new(), HashMap::new());
    for (item, name) in items.iter().zip(&parsed) {
        let listed = listers.get(item.name.as_str()).map_or(&[][..], Vec::as_slice);
        let (attempt, file) = match (name, listed) {
            (Some(name), _) => ((name.head, name.time), name.file),
            // It has lost its prefix, and one receipt says whose it is.
            (None, [(attempt, _)]) => (*attempt, Some(item.name.as_str())),
            (None, _) => {
                claims.push(None);
                continue;
            }
        };
        let original = listed.iter().find(|(lister, name)| *lister == attempt && !name.is_empty());
        let file = file.map(|file| original.map_or(file, |(_, name)| name).to_owned());
        found.entry(attempt).or_insert_with(Vec::new).extend(file.clone());
        claims.push(Some(claim(attempt, file.map_or(Role::Receipt, Role::Part))));
    }
    for (attempt, Receipt { files, .. }) in attempts {
        let found = found.get(attempt).map_or(&[][..], Vec::as_slice);
        let is_lost = |(name, _): &(String, _)| is_source_name(name) && !found.contains(name);
        if found.len() < files.len() && files.iter().any(is_lost) {
            claims.push(Some(claim(*attempt, Role::Lost)));
        }
    }
    claims
}

fn export(headings: &[String]) -> Option<Export> {
    // The username follows the last and the first name, in any language.
    const USERNAME: usize = 2;
    let first_marks = headings.iter().position(|heading| mark_column(heading).is_some());
    first_marks.or(find(headings, "lastaccess").and(find(headings, "availability")))?;
    let username = (first_marks > Some(USERNAME)).then_some(USERNAME);
    Some(Export { username, ..Export::default() })
}

/// `Homework 1 [Total Pts: 50 Score] |90511`. `Score` is how the column is shown.
fn mark_column(heading: &str) -> Option<MarkColumn> {
    const NOT_POINTS: &str =
        "percent prozent pourcent porcent letter buchstabe lettre letra text tekst complet";
    let (rest, _) = heading.rsplit_once('|').filter(|(_, id)| is_number(id.trim()))?;
    let bracket = rest.trim_end().strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let (title, details) = bracket.unwrap_or((rest, ""));
    let details = details.split_once(':').map_or(details, |(_, details)| details);
    let mut words =
        details.split_whitespace().skip_while(|word| !word.starts_with(char::is_numeric));
    let maximum = words.next().map(str::to_owned);
    let shown_as = key(&words.collect::<String>());
    let in_points = !NOT_POINTS.split(' ').any(|kind| shown_as.starts_with(kind));
    Some(MarkColumn {
        title: title.trim().to_owned(),
        heading: heading.to_owned(),
        maximum,
        in_points,
    })
}

fn import(marks: &Marks) -> io::Result<Vec<u8>> {
    let username = marks.username_heading.unwrap_or("Username");
    let feedback = ["Grading Notes", "Notes Format", "Feedback to Learner", "Feedback Format"];
    let mut sheet = Sheet::quoted([username, marks.column].into_iter().chain(feedback))?;
    for row in &marks.rows {
        let (who, mark) = (optional(&row.student.username), number(Some(row.mark)));
        let (feedback, format) = (text(&smart_text(&(row.feedback)())), text("SMART_TEXT"));
        sheet.row([who, mark, Cell::default(), format.clone(), feedback, format])?;
    }
    sheet.finish()
}

/// A spreadsheet's cell holds 32,767 characters.
const LONGEST_FEEDBACK: usize = 30_000;

/// Blackboard shows this as HTML. It is one line, in which no formula starts after a semicolon.
fn smart_text(feedback: &str) -> String {
    let (feedback, mut html) = (feedback.trim_end(), String::from("<pre>"));
    for (at, c) in feedback.char_indices() {
        if html.len() > LONGEST_FEEDBACK {
            // The last line has the mark.
            let last = feedback[at..].rsplit_once('\n').map_or("", |(_, last)| last);
            return html + "<br>[cut short]</pre>" + &smart_text(last);
        }
        let starts_cell = || html.trim_end_matches([' ', '"']).ends_with(';');
        match c {
            '\n' => html += "<br>",
            '<' | '>' | '&' => html += &format!("&#{};", u32::from(c)),
            '=' | '+' | '-' | '@' if starts_cell() => html += &format!("&#{};", u32::from(c)),
            _ => html.push(c),
        }
    }
    html + "</pre>"
}
