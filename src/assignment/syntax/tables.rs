//! Every table and key. The comments are the help that editors show.

use super::Spot;
use super::values::{
    Alphabet, Argument, ByteSource, CaseFiles, CasePoints, ExitCode, Expect, Factor, HashParameter,
    Length, Name, Points, Share, Size, Time, Tolerance, Whole,
};
use crate::assignment::{CompareMode, Cost, LetterBasis, Meter};
use crate::common::language::Language;
use crate::common::toml::{At, Key, Map, Node, Read, Reader, table};
use crate::matching::{AnswerForm, Method, OtherOutput};

/// The most cases in an assignment, counted before each is run for several methods.
pub const MOST_CASES: usize = 10_000;

pub type Memory = Size<{ 1 << 40 }>;
pub type OutputSize = Size<{ 1 << 30 }>;

table! {
    /// assignment.toml, or a file of [[case]] tables beside it.
    AssignmentFile = "name = \"...\"" {
        /// The version of this file format.
        format: Whole<1, { FORMAT as i128 }>,
        /// The assignment's title. Required in assignment.toml.
        name: String,
        /// The methods that text/pattern cases run for. Default: brute, builtin, numeric.
        methods: Vec<At<Method>>,
        /// What a matcher prints. Default: all.
        answer: AnswerForm,
        /// The number of the text's first byte. Default: 0.
        first_index: Whole<0, 1>,
        /// Whether a method owes its witness line. Default: true, unless there is [io] or [call].
        witness: bool,
        /// Drives every generator. Keep it from students.
        seed: Whole<0, { u64::MAX as i128 }>,
        /// Your own solution, as a file or a folder, or builtin:NAME.
        reference: String,
        /// A program that judges the output of plain cases, by the Kattis convention.
        checker: String,
        /// The Markdown text of the task. Default: statement.md, if there is one.
        statement: String,
        /// How the output of plain cases is compared. Default: tokens.
        compare: CompareMode,
        /// Whether plain cases take A to Z for a to z. Default: false.
        ignore_case: bool,
        /// Characters that are tokens of their own in plain cases, such as "(),".
        punctuation: String,
        /// How far a number in the output of plain cases may be off. Default: not at all.
        tolerance: Tolerance,
        /// Folders of .in files with .ans or .out files. Default: the usual folders.
        pairs: Vec<At<String>>,
        /// Your course's own input and output, in place of the matcher protocol.
        io: IoTable,
        /// The inputs that the statement allows. Default: what the public cases use.
        ranges: RangesTable,
        /// Limits for each run.
        limits: LimitsTable,
        /// The speed rule of timed cases.
        speed: SpeedTable,
        /// What may be handed in. Default: any language, or with [call] those that have a table.
        languages: Vec<Language>,
        /// For submissions that hold only functions: how they are called, by language.
        call: Map<Language, CallKeys>,
        /// Files, flags and limits for builds.
        build: BuildTable,
        /// What is checked besides the output.
        checks: ChecksTable,
        /// What the source may not use.
        rule: Vec<At<RuleTable>>,
        /// Weights and letters.
        marks: MarksTable,
        /// The hidden cases that were left out of a students' kit.
        withheld: WithheldTable,
        /// The test cases.
        case: Vec<At<CaseTable>>,
    }
}

table! {
    /// The inputs that the statement allows.
    RangesTable = "[ranges]" {
        /// The bytes of texts and patterns.
        alphabet: Alphabet,
        /// The hash's base: [low, high], or one number, which is then the cases' default.
        d: HashParameter,
        /// The hash's modulus: [low, high], or one number, which is then the cases' default.
        q: HashParameter,
        /// Whether a text may be empty.
        empty_text: bool,
        /// Whether a pattern may be longer than its text.
        long_pattern: bool,
        /// The most bytes of a text.
        longest_text: Whole<1, { u32::MAX as i128 }>,
        /// The most bytes of a pattern.
        longest_pattern: Whole<1, { u32::MAX as i128 }>,
    }
}

table! {
    /// How a program is given a text and a pattern, and in what words it answers.
    IoTable = "[io]" {
        /// Its arguments, with {text}, {pattern}, {text_file}, {pattern_file}, {n}, {m}, {d}, {q}
        /// and {method}. Default: none.
        args: Vec<At<Argument>>,
        /// Its standard input, with the same placeholders.
        stdin: String,
        /// Files in its current folder, by name, with the same placeholders.
        files: Map<String, At<String>>,
        /// The sentence of a match, with {shift}, {shifts} or {count}. Default: bare numbers.
        r#match: String,
        /// The words for no match.
        none: String,
        /// With answer = "found": the words for a match.
        yes: String,
        /// With answer = "found": the words for no match.
        no: String,
        /// The sentence that counts the spurious hits, with {count}.
        spurious: String,
        /// Where one run answers for several methods: the words that open this method's part.
        heading: String,
        /// What becomes of prompts and banners. Default: reject.
        other_output: OtherOutput,
        /// A file that the program writes, which is read in place of standard output.
        output_file: String,
        /// Any of these keys, for brute alone.
        brute: Box<IoTable>,
        /// Any of these keys, for builtin alone.
        builtin: Box<IoTable>,
        /// Any of these keys, for numeric alone.
        numeric: Box<IoTable>,
        /// Any of these keys, for kmp alone.
        kmp: Box<IoTable>,
        /// Any of these keys, for horspool alone.
        horspool: Box<IoTable>,
    }
}

table! {
    /// How far a number may be off. Either is enough.
    ToleranceTable = "{ absolute = 0.001, relative = 1e-6 }" {
        /// By this much.
        absolute: Points,
        /// By this share of the expected number.
        relative: Points,
    }
}

table! {
    /// An alphabet written out.
    AlphabetTable = "{ only = \"ACGT\" }" {
        /// The bytes that may occur.
        only: ByteSource,
    }
}

table! {
    /// Limits for each run.
    LimitsTable = "[limits]" {
        /// CPU time. Default: "2s".
        time: Time,
        /// Time on the clock. Default: time, plus half of it or 500 ms, whichever is more.
        wall: Time,
        /// Default: "512MiB".
        memory: Memory,
        /// Standard output. Default: "16MiB".
        output: OutputSize,
        /// Skip the rest of a method once its time-outs outnumber its finished runs by this many;
        /// 0 never skips. Not on a case. Default: 3.
        skip_after: Whole<0, { MOST_CASES as i128 }>,
    }
}

table! {
    /// The speed rule of timed cases.
    SpeedTable = "[speed]" {
        /// The most times the reference's CPU time that earns full marks. Default: 10.
        factor: Factor,
        /// The factor by language. Default: 3 times factor for java, 15 times for python.
        factors: Map<Language, Factor>,
        /// What is measured. Default: cpu.
        meter: Meter,
        /// Credit for a program between factor and a larger one.
        partial: PartialTable,
    }
}

table! {
    /// Partial credit for speed.
    PartialTable = "{ factor = 20, credit = 0.5 }" {
        /// The most times the reference's time that earns it. Required.
        factor: Factor,
        /// The share of the case's points. Default: 0.5.
        credit: Share,
    }
}

table! {
    /// For each method, a call such as "search({text}, {pattern})". It may pass {n} and {m}, the
    /// lengths; for numeric {d} and {q}; and in C and C++ {shifts} and {count}, to be filled in.
    CallKeys = "[call.python]" {
        /// C and C++: the course's header, in the assignment's folder.
        header: String,
        /// The call for brute force.
        brute: String,
        /// The call for the language's own search.
        builtin: String,
        /// The call for Rabin-Karp.
        numeric: String,
        /// The call for Knuth-Morris-Pratt.
        kmp: String,
        /// The call for Horspool's algorithm.
        horspool: String,
    }
}

table! {
    /// How submissions are built.
    BuildTable = "[build]" {
        /// Your files, which join each submission and replace a student's of the same name.
        files: Vec<At<String>>,
        /// Student files that stay out of the build, with * and ?.
        ignore: Vec<String>,
        /// More compiler flags, by language.
        flags: Map<Language, Vec<Argument>>,
        /// The CPU time of one build. Default: "60s".
        time: Time,
        /// The memory of one build. Default: "2GiB".
        memory: Memory,
    }
}

table! {
    /// What is checked besides the output.
    ChecksTable = "[checks]" {
        /// Whether the method's algorithm must be the one that ran. Default: false.
        algorithm: bool,
        /// C and C++: whether reading or writing outside an object fails the case. Default: false.
        memory: bool,
    }
}

table! {
    /// What the source may not use. Comments and strings do not count.
    RuleTable = "[[rule]]" {
        /// Only code that these methods reach counts. Default: all.
        methods: Vec<At<Method>>,
        /// "library-search", "regex", or a name as written, such as "std::hash". Required.
        forbid: Vec<At<String>>,
        /// "100%" of each method that breaks it, or points. Default: a flag, and no cost.
        cost: Cost,
    }
}

table! {
    /// Weights and letters.
    MarksTable = "[marks]" {
        /// What each method's cases add up to.
        weights: Map<String, Points>,
        /// What a named bug costs, in place of the cases that it fails: "10%" of each method
        /// that has it, or points.
        bugs: Map<String, Cost>,
        /// A letter scale.
        letters: LettersTable,
    }
}

table! {
    /// A letter scale.
    LettersTable = "{ by = \"percent\", steps = { A = 90, B = 80, F = 0 } }" {
        /// What the steps count. Default: percent.
        by: LetterBasis,
        /// The least that earns each letter. Required.
        steps: Map<String, Points>,
    }
}

table! {
    /// The hidden cases that were left out of a students' kit.
    WithheldTable = "[withheld]" {
        /// How many there are, counting each method's run.
        cases: Whole<0, { u32::MAX as i128 }>,
        /// What they are worth together.
        points: Points,
    }
}

table! {
    /// A text and a pattern, or a plain case of input and output.
    CaseTable = "[[case]]" {
        /// Unique in the assignment. Required.
        name: Name,
        /// Makes a family, NAME-1 to NAME-COUNT, each with its own random bytes and full points.
        count: Whole<1, { MOST_CASES as i128 }>,
        /// For each run. Default: 1.
        points: CasePoints,
        /// Students see the verdict alone. Default: false.
        hidden: bool,
        /// Whether the speed rule applies. Without methods, brute and builtin are not timed.
        timed: bool,
        /// Cases of one group and method earn their points together or not at all.
        group: Name,
        /// This case's own limits.
        limits: LimitsTable,
        /// Short for limits.time.
        time: Time,
        /// Short for limits.wall.
        wall: Time,
        /// Short for limits.memory.
        memory: Memory,
        /// Short for limits.output.
        output: OutputSize,
        /// The methods that it runs for. Default: the assignment's.
        methods: Vec<At<Method>>,
        /// The bytes to search.
        text: ByteSource,
        /// The bytes to look for; at least one.
        pattern: ByteSource,
        /// The hash's base, or [low, high] for a random one. Default: 256.
        d: HashParameter,
        /// The hash's modulus, or [low, high] for a random one. Default: 101.
        q: HashParameter,
        /// The right answer, which is checked against the reference.
        expect: Expect,
        /// Plain cases: a label for weights and --method.
        method: Name,
        /// Plain cases: the program's arguments.
        args: Vec<Argument>,
        /// Plain cases: standard input. Default: empty.
        stdin: ByteSource,
        /// Plain cases: files in the program's current folder.
        files: CaseFiles,
        /// Plain cases: the expected output. Default: the reference's.
        stdout: ByteSource,
        /// Plain cases: how the output is compared. Default: the assignment's.
        compare: CompareMode,
        /// Plain cases: whether A to Z count as a to z. Default: the assignment's.
        ignore_case: bool,
        /// Plain cases: characters that are tokens of their own. Default: the assignment's.
        punctuation: String,
        /// Plain cases: how far a number may be off. Default: the assignment's.
        tolerance: Tolerance,
        /// Plain cases: the exit code that is expected, or "any". Default: 0.
        exit_code: ExitCode,
        /// Plain cases: a file that the program writes, which is read in place of standard output.
        output_file: String,
    }
}

table! {
    /// Generated bytes. Give one of repeat, random, file, hex, from_text, pick and each.
    Generator = "{ repeat = \"a\", length = 10 }" {
        /// Repeats these bytes up to length.
        repeat: ByteSource,
        /// Draws length bytes from these.
        random: ByteSource,
        /// With repeat or random: how many bytes, or [low, high].
        length: Length,
        /// With repeat or random: overwrites random places.
        sprinkle: SprinkleTable,
        /// The exact bytes of a file in the assignment's folder.
        file: String,
        /// Two hexadecimal digits for each byte.
        hex: String,
        /// In a pattern: a random piece of the text of this length, or [low, high].
        from_text: Length,
        /// One of these at random.
        pick: Vec<ByteSource>,
        /// Generates this afresh, several times.
        each: ByteSource,
        /// With each: how often, or [low, high].
        times: Length,
        /// With each: what stands between two. Default: nothing.
        separator: ByteSource,
    }
}

table! {
    /// Bytes written over random places.
    SprinkleTable = "{ letters = \"cdef\", count = 40 }" {
        /// The bytes to draw from. Required.
        letters: ByteSource,
        /// How many places, or [low, high]. Required.
        count: Length,
    }
}

/// Where `key` belongs, for one that was found somewhere else.
pub fn home_of(key: &str) -> Option<&'static str> {
    let homes = [
        (AssignmentFile::KEYS, "at the top of assignment.toml, above the first [table]"),
        (LimitsTable::KEYS, "under [limits]"),
        (SpeedTable::KEYS, "under [speed]"),
        (CaseTable::KEYS, "under a [[case]]"),
        (&IoTable::KEYS[..IoTable::KEYS.len() - Method::all().count()], "under [io]"),
        (BuildTable::KEYS, "under [build]"),
        (&["header"], "under [call.cpp] or [call.c]"),
        (ChecksTable::KEYS, "under [checks]"),
        (RuleTable::KEYS, "under a [[rule]]"),
        (MarksTable::KEYS, "under [marks]"),
        (RangesTable::KEYS, "under [ranges]"),
        (Generator::KEYS, "in a generator, such as text = { repeat = \"a\", length = 10 }"),
    ];
    homes.into_iter().find(|(keys, _)| keys.contains(&key)).map(|(_, home)| home)
}

/// The newest `format` that this release reads.
pub const FORMAT: u64 = 1;
