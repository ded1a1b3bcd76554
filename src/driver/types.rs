//! What a type, as it is written, can carry.

use super::code::Code;
use crate::common::language::Language;
use crate::common::text::is_among;
use crate::source::Function;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Void,
    Truth,
    Number,
    Text,
    /// Of numbers. In C, a pointer to them.
    Sequence,
    /// Not written, generic, or one that only the compiler can judge.
    Unknown,
}

/// Words that make no difference to what is carried.
const IDLE: &str = "const constexpr static inline extern virtual register restrict __restrict \
    final mut std java util lang typing collections";
const NUMBERS: &str = "int long short unsigned signed double float size_t ssize_t ptrdiff_t \
    int16_t uint16_t int32_t uint32_t int64_t uint64_t __int128 size_type Integer Long \
    i16 u16 i32 u32 i64 u64 i128 u128 isize usize";
const MAYBES: &str = "optional Optional Option OptionalInt OptionalLong None";
const TRUTHS: &str = "bool _Bool boolean Boolean";
const STRINGS: &str = "string string_view String str CharSequence StringBuilder bytes";
const LETTERS: &str = "char unsigned signed uint8_t byte u8";
const LISTS: &str = "vector list deque set unordered_set List ArrayList LinkedList Set TreeSet \
    HashSet Collection Iterable Vec VecDeque BTreeSet";

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_sign).filter(|word| !word.is_empty())
}

fn is_sign(c: char) -> bool {
    !c.is_alphanumeric() && c != '_'
}

/// Whether two C or C++ functions have one signature.
pub fn is_same(code: &Code<'_>, a: &Function<'_>, b: &Function<'_>) -> bool {
    let types = |function: &Function| -> Vec<Type> {
        let parameters = function.parameters.iter().map(|parameter| &parameter.written_type);
        [&function.returns].into_iter().chain(parameters).map(|it| Type::new(code, it)).collect()
    };
    let is_static = |function: &Function| function.returns.split(' ').any(|word| word == "static");
    is_static(a) == is_static(b)
        && types(a).iter().map(Type::identity).eq(types(b).iter().map(Type::identity))
}

/// A type with the aliases in it written out.
pub struct Type {
    language: Language,
    pub text: String,
}

impl Type {
    pub fn new(code: &Code<'_>, written: &str) -> Self {
        let mut text = written.to_owned();
        // Aliases may be circular, or double in length at every step.
        for _ in 0..3 {
            let pieces = text.split_inclusive(is_sign).take(100);
            let resolve = |piece: &str| {
                let word = piece.trim_end_matches(is_sign);
                let meaning = code.aliases.get(word).filter(|meaning| meaning.len() < 200);
                format!("{}{}", meaning.map_or(word, String::as_str), &piece[word.len()..])
            };
            text = pieces.map(resolve).collect();
        }
        // Neither the length of a C array nor a lifetime matters.
        let opener = if code.is_c() { '[' } else { '\'' };
        let mut parts = text.split(opener);
        let first = parts.next().unwrap_or_default().to_owned();
        let text = parts.fold(first, |text, part| {
            format!("{text}{opener}{}", part.trim_start_matches(|c| !is_sign(c)))
        });
        Self { language: code.language, text }
    }

    pub fn has(&self, word: &str) -> bool {
        words(&self.text).any(|own| own == word)
    }

    /// How many pointers or arrays deep it is.
    pub fn pointers(&self) -> usize {
        self.text.replace("[[", "").matches(['*', '[']).count()
    }

    pub fn shape(&self) -> Shape {
        let mut core: Vec<&str> = words(&self.text).filter(|word| !is_among(IDLE, word)).collect();
        if self.has("size_type") {
            core.retain(|&word| word != "string");
        }
        let mut take = |kind: &str| core.extract_if(.., |word| is_among(kind, word)).count();
        let (maybes, lists) = (take(MAYBES), take(LISTS));
        let depth = if self.language == Language::Python { lists } else { lists + self.pointers() };
        let all = |kind: &str| !core.is_empty() && core.iter().all(|word| is_among(kind, word));
        match (depth, maybes) {
            (0, 0) if core == ["void"] => Shape::Void,
            (0, 0) if self.language == Language::Rust && matches!(&*self.text, "" | "()") => {
                Shape::Void
            }
            _ if self.text.contains(['(', ',']) => Shape::Unknown,
            (0, 0) if all(TRUTHS) => Shape::Truth,
            (0, _) if all(NUMBERS) => Shape::Number,
            (1, _) if all(NUMBERS) => Shape::Sequence,
            (0, 0) if all(STRINGS) => Shape::Text,
            (1, 0) if all(LETTERS) => Shape::Text,
            _ => Shape::Unknown,
        }
    }

    /// Without `const`, references and pointers: what a C or C++ variable for it is declared as.
    pub fn base(&self) -> String {
        let plain = self.text.replace(['&', '*', '[', ']'], " ");
        let kept = plain.split_whitespace().filter(|word| !is_among(IDLE, word));
        kept.collect::<Vec<_>>().join(" ")
    }

    /// Equal for most ways to write one type in a C or C++ signature.
    fn identity(&self) -> (Vec<&str>, usize, usize) {
        let references = self.text.matches('&').count();
        let is_const = self.has("const") && references + self.pointers() > 0;
        let matters = |word: &&str| !is_among(IDLE, word) || *word == "const" && is_const;
        let mut words: Vec<&str> = words(&self.text).filter(matters).collect();
        words.sort_unstable();
        if words.iter().any(|word| is_among("long short unsigned", word)) {
            words.retain(|&word| word != "int");
        }
        (words, self.pointers(), references)
    }
}
