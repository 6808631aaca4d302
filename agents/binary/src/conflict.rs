//! Finds a few restrictions of a program that cannot all hold, by leaving out whole groups and then ever smaller parts.
//!
//! A part stays out only if a small team, given the rest alone, proves that it has no solution. So the result is
//! always a true conflict, and it is a least one if the team has decided every case.

use ateam::{Allowance, Conflict, Outcome, Restriction, Status, Team};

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
/// No one case gets more than this part of the search's time, and the value that would do gets this part of all.
const TRIAL_SHARE: f64 = 0.04;
const REMEDY_SHARE: f64 = 0.3;

/// What one of the user's restrictions comes to in the program.
struct Rule {
    restriction: Restriction,
    rows: Vec<usize>,
    fixings: Vec<(u32, bool)>,
}

/// A program with no solution, and the user's words for its parts.
pub struct InfeasibleSubsystem<'a> {
    program: &'a Program,
    rules: Vec<Rule>,
    /// The rows that only say what a variable means. They hold in every case.
    definitions: Vec<usize>,
}

fn solve(program: Program, allowance: &Allowance) -> Option<Outcome> {
    let team = Team::parse(&REGISTRY, "conflict", TEAM).ok()?;
    Subprogram::solver(program, None).team(team).within(allowance).threads(1).solve().ok()
}

/// What a conflict calls a variable of this name that is fixed.
pub fn fixing(name: &str, value: bool) -> Restriction {
    match value {
        true => Restriction::among("required choices", format!("require {name}")),
        false => Restriction::among("forbidden choices", format!("forbid {name}")),
    }
}

impl<'a> InfeasibleSubsystem<'a> {
    /// `row` says which restriction a row belongs to, or `None` for a definition; a name that starts with `--` is
    /// an option's limit. Rows that follow one another under one name are one restriction, and so are such fixed
    /// variables. The program must have every solution that the user would have without some of the restrictions.
    pub fn new(
        program: &'a Program,
        row: impl Fn(usize) -> Option<Restriction>,
        variable_name: impl Fn(u32) -> String,
    ) -> Self {
        let mut own = Self { program, rules: Vec::new(), definitions: Vec::new() };
        for number in 0..program.rows().len() {
            match row(number) {
                Some(restriction) => own.rule_for(restriction).rows.push(number),
                None => own.definitions.push(number),
            }
        }
        for &(variable, value) in program.fixed() {
            own.rule_for(fixing(&variable_name(variable), value)).fixings.push((variable, value));
        }
        own
    }

    fn rule_for(&mut self, restriction: Restriction) -> &mut Rule {
        if self.rules.last().is_none_or(|last| last.restriction != restriction) {
            self.rules.push(Rule { restriction, rows: Vec::new(), fixings: Vec::new() });
        }
        self.rules.last_mut().expect("there is one now")
    }

    /// A few restrictions that cannot all hold, and the value that would do for a limit among them.
    pub fn conflict(&self, allowance: &Allowance) -> Conflict {
        let rules = self.narrow(&allowance.part(1.0 - REMEDY_SHARE));
        let mut conflict = Conflict::new(rules.iter().map(|rule| rule.restriction.clone()).collect());
        conflict.remedy = self.remedy(&rules, &allowance.part(REMEDY_SHARE));
        conflict
    }

    fn narrow(&self, allowance: &Allowance) -> Vec<&Rule> {
        let is_impossible = |rules: &[&Rule]| {
            let program = self.program_with(rules, vec![0.0; self.program.costs().len()]);
            program.presolve().is_err()
                || solve(program, &allowance.part(TRIAL_SHARE)).is_some_and(|end| end.status == Status::Infeasible)
        };
        let mut rules: Vec<&Rule> = self.rules.iter().collect();
        // Often one row fails by itself, or with the fixed variables.
        if let Err(Fault::Unsatisfiable(row)) = self.program.presolve() {
            let mut few = rules.clone();
            few.retain(|rule| rule.rows.is_empty() || rule.rows.contains(&row));
            if is_impossible(&few) {
                rules = few;
            }
        }
        let mut groups: Vec<&str> = rules.iter().filter_map(|rule| rule.restriction.group).collect();
        groups.sort_unstable();
        groups.dedup();
        for group in groups {
            let mut rest = rules.clone();
            rest.retain(|rule| rule.restriction.group != Some(group));
            if !allowance.remaining().is_zero() && is_impossible(&rest) {
                rules = rest;
            }
        }
        ateam_search::narrow(rules, allowance, is_impossible)
    }

    fn program_with(&self, rules: &[&Rule], costs: Vec<f64>) -> Program {
        let mut program = Program::new(costs, 0.0);
        for &row in self.definitions.iter().chain(rules.iter().flat_map(|rule| &rule.rows)) {
            let [lower, upper] = self.program.allowed(row);
            program.add_row(self.program.row(row).0, lower, upper);
        }
        for &(variable, value) in rules.iter().flat_map(|rule| &rule.fixings) {
            program.fix(variable, value);
        }
        program
    }

    /// The row of a restriction that is just an upper limit, which the user could raise.
    fn upper_limit(&self, rule: &Rule) -> Option<usize> {
        let &[row] = &rule.rows[..] else { return None };
        // In a group's row, a negative entry stands for the limit, as a site's capacity does.
        let is_as_stated = rule.restriction.group.is_none() || self.program.row(row).0.all(|entry| entry.1 >= 0.0);
        (is_as_stated && matches!(self.program.row(row).1, [None, Some(_)])).then_some(row)
    }

    /// The value that would do for the conflict's limit: one that an option set, or else its longest upper limit.
    fn remedy(&self, rules: &[&Rule], allowance: &Allowance) -> Option<String> {
        let limits = rules.iter().filter_map(|rule| Some((&rule.restriction.name, self.upper_limit(rule)?)));
        let (name, limit) =
            limits.max_by_key(|&(name, row)| (name.starts_with("--"), self.program.row(row).0.count()))?;
        let mut amounts = vec![0.0; self.program.costs().len()];
        for (variable, amount) in self.program.row(limit).0 {
            amounts[variable as usize] = amount;
        }
        let required: f64 =
            self.program.fixed().iter().filter(|fixed| fixed.1).map(|fixed| amounts[fixed.0 as usize]).sum();
        let is_alone = required > 0.0 && rules.iter().filter(|rule| !rule.rows.is_empty()).count() == 1;
        let fixed = match &name[..] {
            "--budget" if is_alone => Some(format!("the required sets alone cost {required}")),
            "--max-sets" if is_alone => Some(format!("{required} sets are required")),
            _ => None,
        };
        let others: Vec<&Rule> = self.rules.iter().filter(|rule| rule.rows != [limit]).collect();
        let outcome = solve(self.program_with(&others, amounts), allowance);
        let Some((status, value)) = outcome.and_then(|outcome| Some((outcome.status, outcome.objective?))) else {
            return fixed;
        };
        let setting = if name.starts_with("--") {
            format!("{name} {value}")
        } else {
            format!("a limit of {value} on `{}`", ateam::input::excerpt(name))
        };
        let verdict = if status == Status::Optimal { "is the least that would do" } else { "would do" };
        Some(format!("{}{setting} {verdict}", fixed.map_or(String::new(), |fixed| fixed + ", and ")))
    }
}
