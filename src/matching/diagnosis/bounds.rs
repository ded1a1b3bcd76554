//! A small input on which a program uses memory outside an object.

use super::inputs::{Family, ProbeInputs};
use super::{Bug, Diagnosis, Inquiry, show, shrink};
use crate::matching::Query;

impl Inquiry<'_> {
    /// `leads` are inputs of public cases on which that was seen. `strays` says whether it happens on
    /// an input, and `place`, which is slower, at which file and line.
    pub fn out_of_bounds(
        &self,
        leads: &[&Query],
        strays: impl Fn(&Query) -> bool,
        place: impl Fn(&Query) -> Option<(String, u32)>,
    ) -> Option<Diagnosis> {
        let method = self.format.method;
        let inputs = ProbeInputs::new(self.ranges, method)?;
        let mut runs = 0..self.runs;
        let mut fails = |query: &Query| {
            self.ranges.allow(method, query) && runs.next().is_some() && strays(query)
        };
        let screens = Family::SCREENED.into_iter().flat_map(|family| inputs.screen(family));
        let lead = leads.iter().copied().min_by_key(|it| (it.text.is_empty(), shrink::size(it)));
        let mut made_up = screens.cloned().chain(inputs.large());
        let seed = lead.cloned().or_else(|| made_up.find(&mut fails))?;
        let small = shrink::minimise(&inputs, seed.clone(), &mut fails);
        let (query, (file, line)) =
            [small, seed].into_iter().find_map(|query| place(&query).map(|at| (query, at)))?;
        let picture = format!(
            "pattern   {}\ntext      {}\nproblem   {file}:{line} reads or writes outside an array or a string",
            show::quoted(&query.pattern),
            show::quoted(&query.text)
        );
        let bug = Bug::OutOfBounds;
        let found = self.diagnosis(bug, bug.facts().hint, &query, picture)?;
        Some(Diagnosis { file: Some(file), line: Some(line), ..found })
    }
}
