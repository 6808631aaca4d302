//! Finds a few rules of a program that cannot all hold, by leaving out ever smaller parts of them.
//!
//! A part stays out only if a small team proves that the rest still has no solution. So the result is
//! always a true conflict, and it is a least one if the team has decided every case.

use std::time::{Duration, Instant};

use ateam::{Conflict, Outcome, Status, Team};

use crate::subprogram::{REGISTRY, Subprogram};
use crate::{Fault, Program};

const TEAM: &str = r#"
problem = "binary"
memory = { solutions.holds = "primal", duals = { holds = "dual", capacity = 2, destroy = "worst" } }
agent.learn = { kind = "learn", reads = { solutions = "best", duals = "best" }, writes = ["solutions"] }
agent.weighting = { kind = "weighting", reads = { solutions = "best", duals = "best" }, writes = ["solutions"] }
agent.subgradient = { kind = "subgradient", reads = { duals = "best" }, writes = ["duals"] }
agent.search = { kind = "branch-and-bound", reads = { duals = "best" }, writes = ["solutions"] }
"#;
/// No one case gets more than this part of the time, and the value that would do gets this part.
const TRIAL_SHARE: f64 = 0.03;
const REMEDY_SHARE: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Row(usize),
    Fixed(u32, bool),
}

/// A program with no solution, and the user's words for its parts.
pub struct Impasse<'a> {
    /// The program.
    pub program: &'a Program,
    /// A row's name. One that starts with `--` is an option's limit.
    pub row_name: &'a dyn Fn(usize) -> String,
    /// A variable's name.
    pub variable_name: &'a dyn Fn(u32) -> String,
}

fn solve(program: Program, time: Duration) -> Option<Outcome> {
    let team = Team::parse(&REGISTRY, "conflict", TEAM).ok()?;
    Subprogram::solver(program, None).team(team).threads(1).time(time).solve().ok()
}

impl Impasse<'_> {
    /// A few rules that cannot all hold, and the value that would do for a limit among them.
    pub fn conflict(&self, time: Duration) -> Conflict {
        let deadline = Instant::now() + time.mul_f64(1.0 - REMEDY_SHARE);
        let is_impossible = |rules: &[Rule]| {
            let program = self.program_with(rules, vec![0.0; self.program.costs().len()]);
            let time = time.mul_f64(TRIAL_SHARE).min(deadline.saturating_duration_since(Instant::now()));
            program.presolve().is_err()
                || solve(program, time).is_some_and(|outcome| outcome.status == Status::Infeasible)
        };
        let mut rules = self.rules();
        // Often one row fails by itself, or with the fixed variables.
        if let Err(Fault::Unsatisfiable(row)) = self.program.presolve() {
            let few: Vec<Rule> = rules
                .iter()
                .copied()
                .filter(|&rule| matches!(rule, Rule::Fixed(..)) || rule == Rule::Row(row))
                .collect();
            if is_impossible(&few) {
                rules = few;
            }
        }
        let mut part = rules.len();
        while part > 1 {
            part = part.min(rules.len()).div_ceil(2);
            let mut start = 0;
            while start < rules.len() && Instant::now() < deadline {
                let rest = [&rules[..start], &rules[rules.len().min(start + part)..]].concat();
                if is_impossible(&rest) { rules = rest } else { start += part }
            }
        }
        let name = |rule: &Rule| match *rule {
            Rule::Row(row) => (self.row_name)(row),
            Rule::Fixed(variable, true) => format!("require {}", (self.variable_name)(variable)),
            Rule::Fixed(variable, false) => format!("forbid {}", (self.variable_name)(variable)),
        };
        let mut conflict = Conflict::new(rules.iter().map(name).collect());
        conflict.remedy = self.remedy(&rules, time.mul_f64(REMEDY_SHARE));
        conflict
    }

    fn rules(&self) -> Vec<Rule> {
        let fixed = self.program.fixed().iter().map(|&(variable, value)| Rule::Fixed(variable, value));
        (0..self.program.rows().len()).map(Rule::Row).chain(fixed).collect()
    }

    fn program_with(&self, rules: &[Rule], costs: Vec<f64>) -> Program {
        let mut program = Program::new(costs, 0.0);
        for &rule in rules {
            match rule {
                Rule::Row(row) => {
                    let [lower, upper] = self.program.allowed(row);
                    program.add_row(self.program.row(row).0, lower, upper);
                }
                Rule::Fixed(variable, value) => program.fix(variable, value),
            }
        }
        program
    }

    /// The value that would do for the conflict's limit: one that an option set, or else its longest upper limit.
    fn remedy(&self, rules: &[Rule], time: Duration) -> Option<String> {
        let rows = || rules.iter().filter_map(|rule| if let Rule::Row(row) = *rule { Some(row) } else { None });
        let is_upper_limit = |&row: &usize| matches!(self.program.row(row).1, [None, Some(_)]);
        let limit = rows()
            .filter(is_upper_limit)
            .max_by_key(|&row| ((self.row_name)(row).starts_with("--"), self.program.row(row).0.count()))?;
        let name = (self.row_name)(limit);
        let mut amounts = vec![0.0; self.program.costs().len()];
        for (variable, amount) in self.program.row(limit).0 {
            amounts[variable as usize] = amount;
        }
        let required: f64 =
            self.program.fixed().iter().filter(|fixed| fixed.1).map(|fixed| amounts[fixed.0 as usize]).sum();
        let fixed = match &name[..] {
            "--budget" if rows().count() == 1 && required > 0.0 => {
                format!("the required sets alone cost {required}, and ")
            }
            "--max-sets" if rows().count() == 1 && required > 0.0 => format!("{required} sets are required, and "),
            _ => String::new(),
        };
        let others: Vec<Rule> = self.rules().into_iter().filter(|&rule| rule != Rule::Row(limit)).collect();
        let Some((outcome, value)) = solve(self.program_with(&others, amounts), time)
            .and_then(|outcome| Some((outcome.status, outcome.objective?)))
        else {
            return fixed.strip_suffix(", and ").map(str::to_owned);
        };
        let setting = if name.starts_with("--") {
            format!("{name} {value}")
        } else {
            format!("a limit of {value} on `{}`", ateam::input::excerpt(&name))
        };
        Some(format!(
            "{fixed}{setting} {}",
            if outcome == Status::Optimal { "is the least that would do" } else { "would do" }
        ))
    }
}
