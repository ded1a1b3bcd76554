//! Checks sources of bytes as written, and reads the files that they name.

use super::folder::{AssignmentFolder, LARGEST_SOURCE};
use super::recipe::{Amount, Fill, Recipe, Sprinkle};
use super::syntax::{At, ByteSource, Generator, Key, Problems, Spot, SprinkleTable};
use crate::common::text::size;

/// Each kind of generator, with the other keys that it takes and an example.
const KINDS: &[(&str, &[&str], &str)] = &[
    ("repeat", &["length", "sprinkle"], "{ repeat = \"ab\", length = 100 }"),
    ("random", &["length", "sprinkle"], "{ random = \"ACGT\", length = 100 }"),
    ("file", &[], "{ file = \"genome.txt\" }"),
    ("hex", &[], "{ hex = \"00ff\" }"),
    ("from_text", &[], "{ from_text = 8 }"),
    ("pick", &[], "{ pick = [\"a\", \"b\"] }"),
    ("each", &["times", "separator"], "{ each = \"ab\", times = 10, separator = \"\\n\" }"),
];

pub struct SourceReader<'a> {
    pub folder: &'a mut AssignmentFolder,
    pub problems: &'a mut Problems,
    /// While a pattern is checked: how long its text can be.
    pub text: Option<Amount>,
}

impl SourceReader<'_> {
    /// The recipe of a key, if it is given and sound.
    pub fn key(&mut self, key: &Key<ByteSource>) -> Option<Recipe> {
        let (source, spot) = key.at()?;
        self.bounded(source, spot)
    }

    pub fn bounded(&mut self, source: &ByteSource, spot: &Spot) -> Option<Recipe> {
        let recipe = self.source(source)?;
        if recipe.cost() <= LARGEST_SOURCE {
            return Some(recipe);
        }
        let message = format!("this is too large: it could come to {}", size(recipe.cost()));
        let help = format!("lower its `length` or `times`: the limit is {}", size(LARGEST_SOURCE));
        self.problems.add(spot, message, help)
    }

    /// Whether `recipe` gives at least one byte under every seed.
    pub fn never_empty(&self, recipe: &Recipe) -> bool {
        recipe.shortest(self.text.as_ref().map_or(0, |text| *text.start())) > 0
    }

    fn source(&mut self, source: &ByteSource) -> Option<Recipe> {
        match source {
            ByteSource::Text(text) => Some(Recipe::literal(text.as_bytes())),
            ByteSource::Joined(parts) => self.all(parts).map(Recipe::Joined),
            ByteSource::Generated(generator) => self.generator(generator),
        }
    }

    fn all(&mut self, sources: &[ByteSource]) -> Option<Vec<Recipe>> {
        let recipes: Vec<_> = sources.iter().map(|source| self.source(source)).collect();
        recipes.into_iter().collect()
    }

    fn generator(&mut self, At { value: table, spot }: &At<Generator>) -> Option<Recipe> {
        let Some(&(kind, companions, example)) =
            KINDS.iter().find(|(kind, ..)| table.spot_of(kind).is_some())
        else {
            let kinds: Vec<_> = KINDS.iter().map(|(kind, ..)| *kind).collect();
            let help = format!("give one of {}", kinds.join(", "));
            return self.problems.add(spot, "this table does not say which bytes to make", help);
        };
        let help = format!("write it like {example}; a list joins several sources");
        for key in Generator::KEYS.iter().filter(|key| **key != kind && !companions.contains(key)) {
            if let Some(spot) = table.spot_of(key) {
                self.problems.report(spot, format!("`{key}` does not go with `{kind}`"), &help);
            }
        }
        if let Some(needed) = companions.first().filter(|key| table.spot_of(key).is_none()) {
            self.problems.report(spot, format!("`{kind}` needs `{needed}`"), help);
        }
        match kind {
            "repeat" => self.fill(Fill::Repeat, &table.repeat, table),
            "random" => self.fill(Fill::Random, &table.random, table),
            "file" => {
                let (path, spot) = table.file.at()?;
                Some(Recipe::Literal(self.folder.named_file(path, spot, self.problems)?.1))
            }
            "hex" => table.hex.at().and_then(|(digits, spot)| self.hex(digits, spot)),
            "from_text" => table.from_text.at().and_then(|(n, spot)| self.piece(n.range(), spot)),
            "pick" => match table.pick.at()? {
                (choices, spot) if choices.is_empty() => self.problems.add(
                    spot,
                    "there is nothing to pick from",
                    "list at least one source",
                ),
                (choices, _) => self.all(choices).map(Recipe::Pick),
            },
            _ => {
                let (item, separator) = (self.key(&table.each), self.key(&table.separator));
                Some(Recipe::Each {
                    item: item?.into(),
                    times: table.times.get()?.range(),
                    separator: separator.unwrap_or_else(|| Recipe::literal(b"")).into(),
                })
            }
        }
    }

    fn fill(&mut self, how: Fill, unit: &Key<ByteSource>, table: &Generator) -> Option<Recipe> {
        let unit = self.letters(unit);
        let sprinkle = table.sprinkle.at().and_then(|(table, spot)| self.sprinkle(table, spot));
        Some(Recipe::Fill {
            how,
            unit: unit?.into(),
            length: table.length.get()?.range(),
            sprinkle,
        })
    }

    fn letters(&mut self, key: &Key<ByteSource>) -> Option<Recipe> {
        let recipe = self.key(key)?;
        if self.never_empty(&recipe) {
            return Some(recipe);
        }
        self.problems.add(key.spot()?, "there are no bytes here to use", "give at least one")
    }

    fn sprinkle(&mut self, table: &SprinkleTable, spot: &Spot) -> Option<Box<Sprinkle>> {
        if !(table.letters.given() && table.count.given()) {
            let help = "write it like { letters = \"cdef\", count = 40 }";
            return self.problems.add(spot, "`sprinkle` needs `letters` and `count`", help);
        }
        let letters = self.letters(&table.letters)?;
        Some(Box::new(Sprinkle { letters, count: table.count.get()?.range() }))
    }

    fn hex(&mut self, digits: &str, spot: &Spot) -> Option<Recipe> {
        let digits: Option<Vec<u32>> =
            digits.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_digit(16)).collect();
        match digits.as_deref().map(<[u32]>::as_chunks) {
            Some((pairs, [])) => Some(Recipe::Literal(
                pairs.iter().map(|[high, low]| (high * 16 + low) as u8).collect(),
            )),
            _ => {
                let help = "give two of 0-9 and a-f for each byte, as in \"00ff\"";
                self.problems.add(spot, "`hex` is not whole bytes in hexadecimal", help)
            }
        }
    }

    fn piece(&mut self, length: Amount, spot: &Spot) -> Option<Recipe> {
        match &self.text {
            None => {
                let help = "use `random`, `repeat` or a string here";
                self.problems.add(spot, "`from_text` works only in a `pattern`", help)
            }
            Some(text) if length.start() > text.end() => {
                let help = format!("give at most {}, or lengthen the text", text.end());
                self.problems.add(spot, "`from_text` is longer than the text", help)
            }
            Some(_) => Some(Recipe::FromText(length)),
        }
    }
}
