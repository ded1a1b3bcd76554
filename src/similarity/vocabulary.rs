//! The words of each language that an author cannot rename.
//!
//! They are told by their spelling, since in broken code the parser may take a keyword for a name.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::common::language::Language;

/// Lists of words are separated by spaces.
pub struct Vocabulary {
    /// Only files of one vocabulary are compared. The first language's grammar reads them all.
    pub languages: &'static [Language],
    /// Extensions of files that hold code but decide no submission's language.
    pub headers: &'static [&'static str],
    keywords: &'static str,
    /// The library's methods. They are names like any other unless a dot precedes them.
    methods: &'static str,
    /// These all read as one token, since a copy can swap them freely.
    number_types: &'static str,
    /// These can be added or left out without thought, so they do not count.
    noise: &'static str,
    words: OnceLock<HashMap<&'static str, Word>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Word {
    Keyword,
    Method,
    NumberType,
    Noise,
}

pub static VOCABULARIES: [Vocabulary; 4] = [
    Vocabulary {
        languages: &[Language::Rust],
        headers: &[],
        keywords: "as bool break char continue dyn else enum false fn for if impl in let loop match \
                   mod move ref return self Self str struct trait true type unsafe where while \
                   Err None Ok Option Result Some String Vec",
        methods: "all any as_bytes bytes chars collect enumerate expect filter find fold is_empty \
                  iter len map parse push rem_euclid rev starts_with trim unwrap windows zip",
        number_types: "f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize",
        noise: "const crate mut pub static std",
        words: OnceLock::new(),
    },
    Vocabulary {
        languages: &[Language::Cpp, Language::C],
        headers: &["h", "hh", "hpp", "hxx"],
        keywords: "auto bool break case catch char class continue default define delete do else \
                   enum false for goto if namespace new operator return sizeof struct switch \
                   template this throw true try typedef typename union void while \
                   cerr cin cout endl getline memcmp printf scanf string strlen vector",
        methods: "at back begin c_str compare data emplace_back empty end find length push_back \
                  size substr",
        number_types: "double float int long short size_t ssize_t ptrdiff_t int8_t int16_t int32_t \
                       int64_t uint8_t uint16_t uint32_t uint64_t __int128",
        noise: "const constexpr extern inline noexcept private public register signed static std \
                unsigned volatile",
        words: OnceLock::new(),
    },
    Vocabulary {
        languages: &[Language::Java],
        headers: &[],
        keywords: "boolean break byte case catch char class continue default do else enum extends \
                   false finally for if implements instanceof interface new null return super \
                   switch this throw throws true try var void while Math String System",
        methods: "add append charAt equals get indexOf isEmpty length nextInt nextLine print \
                  printf println readLine size startsWith substring toCharArray",
        number_types: "double float int long short Integer Long",
        noise: "final private protected public static",
        words: OnceLock::new(),
    },
    Vocabulary {
        languages: &[Language::Python],
        headers: &[],
        keywords: "and as assert break class continue def del elif else except False finally for \
                   global if in is lambda None nonlocal not or raise return True try while with \
                   yield enumerate len open ord print range zip",
        methods: "append extend find index join read readline rstrip split startswith strip",
        number_types: "float int",
        noise: "pass",
        words: OnceLock::new(),
    },
];

impl Vocabulary {
    /// `None` for a name, which the program's author was free to choose.
    pub fn word(&self, word: &str) -> Option<Word> {
        let index = || {
            let lists = [
                (self.keywords, Word::Keyword),
                (self.methods, Word::Method),
                (self.number_types, Word::NumberType),
                (self.noise, Word::Noise),
            ];
            let entries = |(list, kind): (&'static str, Word)| {
                list.split_whitespace().map(move |word| (word, kind))
            };
            lists.into_iter().flat_map(entries).collect()
        };
        self.words.get_or_init(index).get(word).copied()
    }
}
