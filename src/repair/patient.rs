//! The program that is being mended, and the edits that might do it.

use super::edit::{Edit, SourceFile};
use super::edits::{Proposals, propose};
use crate::common::language::Language;
use crate::judge::Suite;
use crate::matching::Bug;
use crate::program::Program;

pub struct Patient<'a> {
    pub suite: &'a Suite<'a>,
    pub program: &'a Program,
    pub language: Language,
    pub files: Vec<SourceFile>,
    pub proposals: Proposals,
    /// How many runs may go at once.
    pub lanes: usize,
}

impl<'a> Patient<'a> {
    /// `None` for a program without source.
    pub fn new(
        suite: &'a Suite<'a>,
        program: &'a Program,
        bugs: &[Bug],
        lanes: usize,
    ) -> Option<Self> {
        let language = program.language()?;
        let files = SourceFile::all(program, language, &suite.assignment.build);
        Some(Self {
            proposals: propose(&files, language, bugs),
            suite,
            program,
            language,
            files,
            lanes,
        })
    }

    /// Edits are numbered from 1; 0 is the program as it is.
    pub fn edit(&self, id: usize) -> &Edit {
        &self.proposals.edits[id - 1]
    }

    pub fn ids(&self) -> impl Iterator<Item = usize> + use<> {
        1..=self.proposals.edits.len()
    }

    /// The site that a run must reach for the edit to matter.
    pub fn host_site(&self, id: usize) -> Option<usize> {
        let edit = self.edit(id);
        Some(self.files[edit.file].site(edit.host.as_ref()?.start))
    }

    /// The site of the edit itself.
    pub fn site(&self, id: usize) -> usize {
        let edit = self.edit(id);
        self.files[edit.file].site(edit.span.start)
    }

    /// Whether one edit changes the first value of a name that the other's line uses.
    pub fn declares_for(&self, id: usize, user: usize) -> bool {
        let words = |text: &str| -> Vec<String> {
            let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.filter(|word| !word.is_empty()).map(String::from).collect()
        };
        let line = |id: usize| {
            let (file, at) = (&self.files[self.edit(id).file], self.edit(id).span.start);
            let line = file.lines(file.line(at), file.line(at));
            (&file.text[line.start..at], &file.text[line])
        };
        let declared = line(id).0.rsplit_once('=').and_then(|(head, _)| {
            words(head.rsplit_once(": ").map_or(head, |(name, _type)| name)).pop()
        });
        declared.is_some_and(|name| words(line(user).1).contains(&name))
    }

    /// The program with one edit made in its source. Its driver, if it has one, stays as it is.
    pub fn edited(&self, id: usize) -> Program {
        let (edit, mut program) = (self.edit(id), Program { driven: None, ..self.program.clone() });
        let SourceFile { path, text, .. } = &self.files[edit.file];
        program.files.insert(path.clone(), edit.apply(text, 0..text.len()).into_bytes().into());
        program
    }
}
