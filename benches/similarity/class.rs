//! A generated class: honest programs, and copies in disguise.
//!
//! A template is the starter code and then the functions that students write, with `----` between
//! them. `«a¦b»` is a choice, which may nest, and `$x` a name that the author picks. Honest
//! programs choose independently, so they share idioms and now and then a whole function.

use std::collections::BTreeMap;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub struct Language {
    pub key: &'static str,
    pub extension: &'static str,
    template: &'static str,
    ending: &'static str,
    comment: &'static str,
    statement_end: &'static str,
    /// What declares a variable.
    declare: &'static str,
    not: &'static str,
    /// In these three, `@` is a variable.
    log: &'static str,
    guard: &'static str,
    idioms: &'static [(&'static str, &'static str)],
}

/// The variables that idioms are swapped for.
const ROLES: [&str; 8] = ["$e", "$i", "$j", "$k", "$m", "$p", "$r", "$s"];

pub const LANGUAGES: [Language; 2] = [
    Language {
        key: "cpp",
        extension: "cpp",
        template: include_str!("cpp.txt"),
        ending: "",
        comment: "//",
        statement_end: ";",
        declare: "auto ",
        not: "!",
        log: "cerr << @ << endl;",
        guard: "if (@ == -987654321) abort();",
        idioms: &[
            ("@++)", "++@)"),
            ("@++;", "@ += 1;"),
            ("@.size()", "@.length()"),
            ("@ << endl", "@ << \"\\n\""),
            ("@ <= $n - $m", "@ + $m <= $n"),
            ("[@ + $j]", "[$j + @]"),
        ],
    },
    Language {
        key: "python",
        extension: "py",
        template: include_str!("python.txt"),
        ending: "main()\n",
        comment: "#",
        statement_end: "",
        declare: "",
        not: "not ",
        log: "print(@, file=sys.stderr)",
        guard: "assert @ != -987654321",
        idioms: &[
            ("@ += 1\n", "@ = @ + 1\n"),
            ("@ = []\n", "@ = list()\n"),
            ("$r.append(@)", "$r += [@]"),
            ("range(@)", "range(0, @)"),
            ("$n - @ + 1", "$n + 1 - @"),
            ("[@ + $j]", "[$j + @]"),
        ],
    },
];

/// Up to `PartlyRewritten`, each includes the ones before it. The rest include `Reordered`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Disguise {
    Renamed,
    /// Other spacing, and comments.
    Reformatted,
    Reordered,
    /// A stray bracket, and a byte that is not UTF-8.
    Broken,
    /// A useless statement after every other assignment.
    Padded,
    /// Two of the six functions written afresh.
    PartlyRewritten,
    /// Every increment, length, empty list and like idiom written in another way.
    Restyled,
    /// After every other assignment, a line that prints the variable to standard error.
    Logged,
    /// After every other assignment, a test of the variable that would end the program.
    Guarded,
    /// The condition of every other `if` put in a variable first.
    Hoisted,
    /// Every other assignment made by way of a new variable.
    Staged,
    /// The value of every other assignment passed through a call.
    Wrapped,
    /// The condition of every other `if` negated twice.
    Negated,
}

/// A class draws its disguises from one set. No weight or rule was chosen on the last: keep it so.
pub const SETS: [(&str, &[Disguise]); 3] = {
    use Disguise::*;
    [
        ("layered", &[Renamed, Reformatted, Reordered, Broken, Padded, PartlyRewritten]),
        ("edited", &[Restyled, Logged, Guarded, Hoisted]),
        ("held-out", &[Staged, Wrapped, Negated]),
    ]
};

pub struct Student {
    pub source: Vec<u8>,
    /// The student whose work this is: themselves, unless they copied.
    pub author: usize,
    pub disguise: Option<Disguise>,
}

struct Dice(ChaCha8Rng);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }
}

impl Language {
    pub fn starter(&self) -> &'static str {
        self.template.split("\n----\n").next().unwrap()
    }

    /// One student in ten copies. Every sixth source is copied by three, who make a ring.
    pub fn class(&self, size: usize, seed: u64, disguises: &[Disguise]) -> Vec<Student> {
        let dice = &mut Dice(ChaCha8Rng::seed_from_u64(seed));
        let copies = size.div_ceil(10);
        let honest: Vec<_> = (copies..size).map(|_| self.functions(dice)).collect();
        let mut class: Vec<Student> = (honest.iter().enumerate())
            .map(|(author, functions)| Student {
                source: self.write(functions, dice).into(),
                author,
                disguise: None,
            })
            .collect();
        let sources = (0..).flat_map(|author| vec![author; if author % 6 == 5 { 3 } else { 1 }]);
        for author in sources.take(copies) {
            let disguise = disguises[dice.below(disguises.len())];
            let source = self.copy(honest[author].clone(), disguise, dice);
            class.push(Student { source, author, disguise: Some(disguise) });
        }
        class
    }

    fn functions(&self, dice: &mut Dice) -> Vec<String> {
        self.template
            .split("\n----\n")
            .skip(1)
            .map(|one| choose(&mut one.chars(), dice).0)
            .collect()
    }

    fn write(&self, functions: &[String], dice: &mut Dice) -> String {
        format!("{}\n\n{}\n\n{}", self.starter(), name(&functions.join("\n\n"), dice), self.ending)
    }

    fn copy(&self, mut functions: Vec<String>, disguise: Disguise, dice: &mut Dice) -> Vec<u8> {
        if disguise > Disguise::PartlyRewritten {
            let reworked = functions.iter().map(|one| self.rework(one, disguise, dice)).collect();
            return self.copy(reworked, Disguise::Reordered, dice);
        }
        if disguise >= Disguise::PartlyRewritten {
            let (fresh, first) = (self.functions(dice), dice.below(functions.len()));
            for at in [first, (first + 1) % functions.len()] {
                functions[at].clone_from(&fresh[at]);
            }
        }
        if disguise >= Disguise::Reordered {
            (1..functions.len()).for_each(|at| functions.swap(at, dice.below(at)));
        }
        for function in &mut functions {
            *function = function.lines().map(|line| self.edit(line, disguise, dice)).collect();
        }
        let mut source = self.write(&functions, dice).into_bytes();
        if disguise >= Disguise::Broken {
            source.extend([b")\n", self.comment.as_bytes(), b" Jos\xe9\n"].concat());
        }
        source
    }

    fn rework(&self, function: &str, disguise: Disguise, dice: &mut Dice) -> String {
        if disguise == Disguise::Restyled {
            return self.idioms.iter().fold(function.to_owned(), |text, (one, other)| {
                ROLES.iter().fold(text, |text, role| {
                    let [one, other] = [one, other].map(|idiom| idiom.replace('@', role));
                    let parts = text.split(&one).map(|part| part.replace(&other, &one));
                    parts.collect::<Vec<_>>().join(&other)
                })
            });
        }
        let Self { declare, not, statement_end: end, .. } = self;
        let (mut reworked, mut is_in_block) = (String::new(), true);
        for line in function.lines() {
            let (indent, code) = line.split_at(line.len() - line.trim_start().len());
            let variable = code.split_once(" = ").and_then(|(left, _)| left.rsplit(' ').next());
            let is_plain = !["if ", "else", "for ", "while "].iter().any(|it| code.starts_with(it));
            // A list is no number to print or test.
            let variable = variable.filter(|&name| is_plain && name != "$r");
            let assignment = code.trim_end_matches(';').rsplit_once(" = ").filter(|_| is_plain);
            let is_picked = is_in_block && dice.below(2) == 0;
            let lines = match (disguise, variable, assignment, condition(code)) {
                _ if !is_picked => vec![code.to_owned()],
                (Disguise::Logged, Some(name), ..) => {
                    vec![code.into(), self.log.replace('@', name)]
                }
                (Disguise::Guarded, Some(name), ..) => {
                    vec![code.into(), self.guard.replace('@', name)]
                }
                (Disguise::Hoisted, .., Some(test)) => {
                    let name = format!("holds{}", dice.below(10_000));
                    vec![format!("{declare}{name} = {test}{end}"), code.replacen(test, &name, 1)]
                }
                (Disguise::Staged, _, Some((left, value)), _) => {
                    let name = format!("next{}", dice.below(10_000));
                    vec![format!("{declare}{name} = {value}{end}"), format!("{left} = {name}{end}")]
                }
                (Disguise::Wrapped, _, Some((left, value)), _) => {
                    vec![format!("{left} = checked({value}){end}")]
                }
                (Disguise::Negated, .., Some(test)) => {
                    vec![code.replacen(test, &format!("{not}({not}({test}))"), 1)]
                }
                _ => vec![code.to_owned()],
            };
            reworked.extend(lines.iter().map(|code| format!("{indent}{code}\n")));
            is_in_block = end.is_empty() || !code.ends_with(')');
        }
        reworked
    }

    fn edit(&self, line: &str, disguise: Disguise, dice: &mut Dice) -> String {
        let indent = &line[..line.len() - line.trim_start().len()];
        let mut edited = format!("{line}\n");
        if disguise >= Disguise::Padded && line.contains(" = ") && dice.below(2) == 0 {
            let kind = if self.statement_end.is_empty() { "" } else { "int " };
            let (name, value) = (dice.below(10_000), dice.below(100));
            edited += &format!("{indent}{kind}unused{name} = {value}{}\n", self.statement_end);
        }
        if disguise >= Disguise::Reformatted {
            edited = edited.replace("    ", "\t").replace(" = ", "=").replace(", ", ",");
            if dice.below(3) == 0 {
                edited += &format!("{} step {}\n", self.comment, dice.below(100));
            }
        }
        edited
    }
}

/// What the `if` that starts this line tests.
fn condition(code: &str) -> Option<&str> {
    let rest = code.strip_prefix("if ")?;
    let mut depth = 0;
    let bracketed = || {
        let end = rest.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        });
        rest.get(1..end?)
    };
    rest.strip_suffix(':').or_else(bracketed)
}

/// Makes the choices up to the end of one alternative, and says whether another follows.
fn choose(template: &mut std::str::Chars<'_>, dice: &mut Dice) -> (String, bool) {
    let mut text = String::new();
    loop {
        match template.next() {
            None | Some('»') => return (text, false),
            Some('¦') => return (text, true),
            Some('«') => {
                let mut alternatives = vec![choose(template, dice)];
                while alternatives.last().unwrap().1 {
                    alternatives.push(choose(template, dice));
                }
                text += &alternatives[dice.below(alternatives.len())].0;
            }
            Some(other) => text.push(other),
        }
    }
}

fn name(text: &str, dice: &mut Dice) -> String {
    const ENDINGS: [&str; 8] = ["", "", "1", "_", "Val", "_cur", "Tmp", "x"];
    let mut names = BTreeMap::new();
    let mut pieces = text.split('$');
    let mut named = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let length = piece.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(piece.len());
        let (role, rest) = piece.split_at(length);
        let ending = names.entry(role).or_insert_with(|| ENDINGS[dice.below(ENDINGS.len())]);
        named += &format!("{role}{ending}{rest}");
    }
    named
}
