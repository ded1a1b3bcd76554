//! The ways in which courses' programs take their input, the commonest first.

use super::clues::Clues;
use crate::matching::{InputLayout, Placeholder, Template};

/// `A` and `B` are the text and the pattern in either order, and `a` and `b` their lengths.
const LINES: [&str; 5] = ["A\nB\n", "A B\n", "a\nA\nb\nB\n", "a b\nA\nB\n", "a\nb\nA\nB\n"];
const INPUT_FILE: &str = "input.txt";

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Channel {
    #[default]
    Stdin,
    Args,
    File,
}

/// Templates for the text and the pattern, and where a mode and the hash's numbers would go.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct InputShape {
    args: Vec<String>,
    stdin: String,
    files: Vec<(String, String)>,
    pub output_file: Option<String>,
    mode_in: Channel,
    numbers_in: Channel,
    /// How unusual it is.
    pub rarity: usize,
}

/// The base and the modulus, as a program may ask for them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HashNumbers {
    lines: &'static str,
    come_first: bool,
}

impl HashNumbers {
    pub const NONE: Self = Self::last("");
    /// The first is tried first, since a program that wants fewer numbers seldom minds more.
    pub const ALL: [Self; 10] = [
        Self::last("{d}\n{q}\n"),
        Self::NONE,
        Self::last("{d} {q}\n"),
        Self::last("{q}\n"),
        Self::last("{q}\n{d}\n"),
        Self::last("{q} {d}\n"),
        Self { lines: "{d} {q}\n", come_first: true },
        Self { lines: "{d}\n{q}\n", come_first: true },
        Self { lines: "{q}\n", come_first: true },
        Self { lines: "{q}\n{d}\n", come_first: true },
    ];

    const fn last(lines: &'static str) -> Self {
        Self { lines, come_first: false }
    }

    /// Whether it differs from an earlier one only in which number is which.
    pub fn is_reversed(self) -> bool {
        self.lines.starts_with("{q}") && self.lines.contains("{d}")
    }
}

impl InputShape {
    /// `ending` is a last line of standard input, such as a menu's choice to quit.
    pub fn layout(&self, mode: Option<&str>, numbers: HashNumbers, ending: &str) -> InputLayout {
        let mut shape = self.clone();
        let mut add = |channel, lines: &str, comes_first| {
            let stream = match (channel, shape.files.first_mut()) {
                (Channel::Args, _) => {
                    let at = if comes_first { 0 } else { shape.args.len() };
                    return drop(
                        shape.args.splice(at..at, lines.split_whitespace().map(String::from)),
                    );
                }
                (Channel::File, Some((_, content))) => content,
                _ => &mut shape.stdin,
            };
            stream.insert_str(if comes_first { 0 } else { stream.len() }, lines);
        };
        add(self.numbers_in, numbers.lines, numbers.come_first);
        add(self.mode_in, &mode.map(|mode| format!("{mode}\n")).unwrap_or_default(), true);
        add(Channel::Stdin, ending, false);
        let parse =
            |source: &String| Template::parse(source, Placeholder::INPUT).unwrap_or_default();
        InputLayout {
            args: shape.args.iter().map(parse).collect(),
            stdin: parse(&shape.stdin),
            files: shape
                .files
                .iter()
                .map(|(name, content)| (name.clone(), parse(content)))
                .collect(),
        }
    }

    /// With the text where the pattern was, and the reverse.
    pub fn swapped(&self) -> Self {
        let swap = |template: &String| {
            [["{text", "{pattern"], ["{n}", "{m}"]].iter().fold(template.clone(), |it, [a, b]| {
                it.replace(a, "\0").replace(b, a).replace('\0', b)
            })
        };
        Self {
            args: self.args.iter().map(swap).collect(),
            stdin: swap(&self.stdin),
            files: self.files.iter().map(|(name, content)| (name.clone(), swap(content))).collect(),
            ..self.clone()
        }
    }
}

pub fn candidates(clues: &Clues) -> Vec<InputShape> {
    let takes_stdin = clues.mentions(&[
        "input",
        "stdin",
        "cin",
        "scanf",
        "gets",
        "getchar",
        "System.in",
        "open(0",
        "read ",
    ]);
    let takes_args =
        clues.mentions(&["argv", "args[", "args()", "args.", "args_os", "argparse", "$1", "$2"]);
    let opens = clues.mentions(&["open", "fstream", "File", "fs::", "Path", "cat "]);
    let words = |words: &str| words.split(' ').map(String::from).collect::<Vec<_>>();
    let in_args = |args: &str, rarity| InputShape {
        args: words(args),
        mode_in: Channel::Args,
        numbers_in: Channel::Args,
        rarity,
        ..InputShape::default()
    };
    let in_stdin =
        |stdin: &str, rarity| InputShape { stdin: stdin.into(), rarity, ..InputShape::default() };
    let names = clues.file_names();
    let mut shapes = Vec::new();
    for (rarity, lines) in LINES.iter().enumerate() {
        let slot = |c| match c {
            'A' => "{text}".to_owned(),
            'B' => "{pattern}".to_owned(),
            'a' => "{n}".to_owned(),
            'b' => "{m}".to_owned(),
            other => other.to_string(),
        };
        let lines: String = lines.chars().map(slot).collect();
        let in_file = |name: &str, shape| InputShape {
            files: vec![(name.to_owned(), lines.clone())],
            numbers_in: Channel::File,
            ..shape
        };
        shapes.extend(takes_stdin.then(|| in_stdin(&lines, rarity)));
        for name in &names {
            shapes.push(in_file(
                name,
                InputShape { mode_in: Channel::File, rarity, ..InputShape::default() },
            ));
        }
        shapes.extend(
            (takes_args && opens).then(|| in_file(INPUT_FILE, in_args(INPUT_FILE, rarity + 2))),
        );
        shapes.extend(
            (takes_stdin && opens)
                .then(|| in_file(INPUT_FILE, in_stdin("input.txt\n", rarity + 4))),
        );
    }
    if takes_args {
        shapes.push(in_args("{text} {pattern}", usize::from(opens)));
        shapes.extend(opens.then(|| in_args("{text_file} {pattern_file}", 0)));
        shapes.extend(opens.then(|| in_args("{text_file} {pattern}", 1)));
        shapes.extend(opens.then(|| in_args("{text} {pattern_file}", 1)));
        shapes.extend(
            takes_stdin.then(|| InputShape { stdin: "{text}\n".into(), ..in_args("{pattern}", 2) }),
        );
        shapes.extend(
            takes_stdin.then(|| InputShape {
                mode_in: Channel::Args,
                ..in_stdin("{text}\n{pattern}\n", 2)
            }),
        );
        shapes.extend(takes_stdin.then(|| InputShape {
            args: Vec::new(),
            stdin: "{text}\n{pattern}\n".into(),
            ..in_args("", 3)
        }));
    }
    if takes_stdin && opens {
        let lines = [
            "{text_file}\n{pattern}\n",
            "{text}\n{pattern_file}\n",
            "{text_file}\n{pattern_file}\n",
        ];
        shapes.extend(lines.map(|lines| in_stdin(lines, 2)));
    }
    for (at, name) in names.iter().enumerate() {
        let text = ((*name).to_owned(), "{text}".to_owned());
        shapes.extend(
            takes_stdin
                .then(|| InputShape { files: vec![text.clone()], ..in_stdin("{pattern}\n", 1) }),
        );
        shapes.extend(
            takes_args.then(|| InputShape { files: vec![text.clone()], ..in_args("{pattern}", 1) }),
        );
        for other in &names[at + 1..] {
            let files = vec![text.clone(), ((*other).to_owned(), "{pattern}".to_owned())];
            shapes.push(InputShape { files, ..InputShape::default() });
        }
    }
    shapes = shapes.iter().flat_map(|shape| [shape.clone(), shape.swapped()]).collect();
    let writing = |shape: &InputShape| {
        let unread = names.iter().filter(|name| shape.files.iter().all(|(read, _)| read != *name));
        unread
            .map(|name| InputShape { output_file: Some((*name).to_owned()), ..shape.clone() })
            .collect::<Vec<_>>()
    };
    let mut all: Vec<InputShape> = shapes.iter().flat_map(writing).collect();
    all.extend(shapes);
    all
}
