//! An answer that the user brings, to start from or to compare with: a result, a `.sol` file, or a table.

use serde_json::Value;

use crate::input::Source;
use crate::runtime::outcome::checked_objective;
use crate::{Baseline, Cell, Error, Loaded, Outcome, Result};

pub(crate) fn is_json(source: &Source) -> bool {
    source.text().trim_start().starts_with('{')
}

/// Its lines are comments and numbers. A list of numbers under another ending has no count before it.
fn is_sol(source: &Source) -> bool {
    let mut words = source.text().lines().filter_map(|line| line.split_whitespace().next());
    let is_numeric = words.find(|word| *word != "c").is_some_and(|word| word.parse::<usize>().is_ok());
    is_numeric && !source.is_table() && !source.name().to_lowercase().ends_with(".csv")
}

impl Loaded {
    /// The answer in any of these, not yet checked. What it names and the instance lacks is a warning of the source.
    pub(crate) fn answer_in(&self, source: &Source) -> Result<Value> {
        let report = self.instance.report();
        if !is_json(source) {
            return match is_sol(source) && report.renders().contains(&"sol") {
                true => report.parse_solution(source.text()).map_err(|cause| source.error(cause)),
                false => report.read_answer(source),
            };
        }
        let Outcome { solution, problem, .. } = Outcome::read(source)?;
        let solution = solution.ok_or_else(|| source.error("this result holds no solution"))?;
        let unfit = |cause| source.error(format!("this result of {problem} cannot serve {}: {cause}", self.problem()));
        self.instance.parses(&solution).map_err(unfit)?;
        Ok(solution)
    }

    /// Like [`answer_in`](Self::answer_in), where each name must be known.
    pub(crate) fn whole_answer_in(&self, source: &Source) -> Result<Value> {
        let answer = self.answer_in(source)?;
        source.warnings().first().map_or(Ok(answer), |warning| Err(Error::new(warning)))
    }

    /// What [`Solver::start_from`](crate::Solver::start_from) takes, from a result, a `.sol` file, or a table such as
    /// the one that [`save`](Self::save) writes. Its warnings name what the instance no longer has.
    pub fn start(&self, source: &Source) -> Result<Outcome> {
        let solution = Some(self.answer_in(source)?);
        Ok(Outcome { solution, warnings: source.warnings(), ..Outcome::unknown(self.problem(), 0, 0.0) })
    }

    /// Prices the plan in any of those, for [`Solver::baseline`](crate::Solver::baseline). It may break a rule.
    pub fn baseline(&self, source: &Source) -> Result<Baseline> {
        let mut solution = self.whole_answer_in(source)?;
        // The result of another question says what its choices came to there.
        if let Err(fault) = self.instance.check(&solution)
            && (is_json(source) || is_sol(source))
        {
            let names = self.instance.report().choices(&solution);
            if names.is_empty() {
                return Err(source.error(format!("{fault}; give this plan as a table")));
            }
            let rows = [self.instance.wording().choices[0].clone()].into_iter().chain(names);
            solution =
                self.whole_answer_in(&Source::from_rows(source.name(), rows.map(|name| (1, vec![Cell::Text(name)]))))?;
        }
        let objective = checked_objective(&*self.instance, &solution);
        Ok(Baseline { fault: objective.clone().err(), objective: objective.ok(), solution })
    }
}
