//! Runs the program within a budget, and remembers what it did.

use super::inputs::{Family, ProbeInputs};
use crate::matching::check::witness_fits;
use crate::matching::output::{OutputPiece, OutputPieces, Words, number};
use crate::matching::{
    Expected, IoFormat, Method, Mismatch, MismatchKind, Protocol, Query, oracle,
};

/// An input costs one more run for each so many bytes.
const BYTES_PER_RUN: usize = 50_000;
/// A hang costs the whole time limit, so a screen ends after a few, and the search after a few more.
const HANGS_IN_A_SCREEN: usize = 2;
const MOST_HANGS: usize = 5;
/// On a larger input, a program that runs out of time may be merely slow.
const LARGEST_HANG: usize = 2_000;

pub enum Symptom {
    Wrong(Mismatch),
    Crashed(String),
    Hung,
}

/// A well-formed output, right or wrong.
pub struct PrintedAnswer {
    pub numbers: Vec<i64>,
    /// The first number of the witness line.
    pub count: Option<i64>,
    /// The witness is right, or none is owed.
    pub witness_fits: bool,
}

impl PrintedAnswer {
    pub fn read(format: &IoFormat, expected: &Expected, stdout: &[u8]) -> Option<Self> {
        let IoFormat { protocol, method, .. } = *format;
        let is_owed = protocol.witness && method.witness_word().is_some();
        let mut reply = Self { numbers: Vec::new(), count: None, witness_fits: !is_owed };
        for piece in OutputPieces::new(protocol, method, &format.translate(stdout)?) {
            match piece {
                OutputPiece::Number(value, _) => reply.numbers.push(value),
                OutputPiece::Witness(rest) => {
                    reply.count = Words(rest).next().and_then(number);
                    reply.witness_fits = witness_fits(protocol, expected, Words(rest).map(number));
                }
                OutputPiece::Stray(_) => return None,
            }
        }
        Some(reply)
    }
}

pub struct Probe {
    pub query: Query,
    pub family: Family,
    pub expected: Expected,
    pub reply: Option<PrintedAnswer>,
    pub fault: Option<Symptom>,
}

impl Probe {
    pub fn kind(&self) -> Option<MismatchKind> {
        match &self.fault {
            Some(Symptom::Wrong(mismatch)) => Some(mismatch.kind),
            _ => None,
        }
    }

    pub fn crashed(&self) -> bool {
        matches!(self.fault, Some(Symptom::Crashed(_)))
    }

    pub fn hung(&self) -> bool {
        matches!(self.fault, Some(Symptom::Hung))
    }

    /// Whether the answer is right, whatever the witness.
    pub fn answered(&self) -> bool {
        self.fault.is_none() || self.kind() == Some(MismatchKind::Witness)
    }
}

pub struct Probes<'a> {
    pub format: &'a IoFormat,
    pub protocol: Protocol,
    pub inputs: &'a ProbeInputs<'a>,
    prober: &'a mut dyn Prober,
    pub runs_left: usize,
    hangs: usize,
    tried: Vec<Probe>,
}

impl<'a> Probes<'a> {
    pub fn new(
        format: &'a IoFormat,
        inputs: &'a ProbeInputs,
        prober: &'a mut dyn Prober,
        runs: usize,
    ) -> Self {
        let protocol = format.protocol;
        Self { format, protocol, inputs, prober, runs_left: runs, hangs: 0, tried: Vec::new() }
    }

    pub fn recall(&self, query: &Query) -> Option<&Probe> {
        self.tried.iter().find(|probe| probe.query == *query)
    }

    /// What the program does with `query`; nothing if that is out of range or past the budget.
    pub fn run(&mut self, query: &Query) -> Option<&Probe> {
        if self.recall(query).is_none() {
            let probe = self.probe(query)?;
            self.tried.push(probe);
        }
        self.recall(query)
    }

    fn probe(&mut self, query: &Query) -> Option<Probe> {
        if !self.inputs.ranges.allow(self.inputs.method, query) || self.hangs >= MOST_HANGS {
            return None;
        }
        let bytes = query.text.len() + query.pattern.len();
        self.runs_left = self.runs_left.checked_sub(1 + bytes / BYTES_PER_RUN)?;
        let expected = oracle(self.inputs.method, query);
        let (reply, fault) = match self.prober.probe(self.inputs.method, query) {
            Observation::Printed(stdout) => {
                let mismatch = self.format.check(&expected, &stdout).err();
                (PrintedAnswer::read(self.format, &expected, &stdout), mismatch.map(Symptom::Wrong))
            }
            Observation::Crashed(how) => (None, Some(Symptom::Crashed(how))),
            Observation::Hung => {
                self.hangs += 1;
                (None, Some((bytes <= LARGEST_HANG).then_some(Symptom::Hung)?))
            }
            Observation::Unknown => {
                self.runs_left = 0;
                return None;
            }
        };
        Some(Probe {
            query: query.clone(),
            family: self.inputs.family(query),
            expected,
            reply,
            fault,
        })
    }

    pub fn fails(&mut self, query: &Query) -> bool {
        self.run(query).is_some_and(|probe| probe.fault.is_some())
    }

    pub fn passes(&mut self, query: &Query) -> bool {
        self.run(query).is_some_and(|probe| probe.fault.is_none())
    }

    /// Runs the family's first inputs, and says whether any of them failed.
    pub fn screen(&mut self, family: Family) -> bool {
        for query in self.inputs.screen(family) {
            if self.hangs < HANGS_IN_A_SCREEN {
                self.run(query);
            }
        }
        self.failures(family).next().is_some()
    }

    pub fn tried(&self, family: Family) -> impl Iterator<Item = &Probe> {
        self.tried.iter().filter(move |probe| probe.family == family)
    }

    pub fn failures(&self, family: Family) -> impl Iterator<Item = &Probe> {
        self.tried(family).filter(|probe| probe.fault.is_some())
    }
}

/// Runs the student's program on an input of the diagnosis's choosing.
pub trait Prober {
    fn probe(&mut self, method: Method, query: &Query) -> Observation;
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Observation {
    /// It exited with 0 and printed this.
    Printed(Vec<u8>),
    /// It crashed or broke a limit other than time, as explained.
    Crashed(String),
    Hung,
    /// The budget is spent or the sandbox failed: nothing was learned.
    Unknown,
}
