//! WCNF, the format of the MaxSAT Evaluation, with its `p` line or in the form of 2022 without one.
//!
//! The objective is the weight of the soft clauses that are not met.

use ateam::Result;
use ateam::input::{Source, excerpt};
use serde::{Deserialize, Serialize};

use crate::Linear;
use crate::read::opb::{LARGEST_EXACT, number_variables};

const AT_MOST: &str = "<=";

fn statements(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(source.text().lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('c'))
}

/// By its `p` line; or else by lines that all end in 0, of which some are hard or have a negated variable. PySAT's
/// other weights and its at-most rows count here, so that they are refused for what they are.
pub fn is_one(source: &Source) -> bool {
    let is_clause = |line: &str| {
        let mut words = line.split_whitespace();
        words.next().is_some_and(|word| word == "h" || word.parse::<f64>().is_ok())
            && (words.next_back() == Some("0") || line.starts_with('h') && words.next_back() == Some(AT_MOST))
            && words.all(|word| word.parse::<i64>().is_ok_and(|literal| literal != 0))
    };
    let has_header =
        statements(source).next().is_some_and(|(_, line)| line.split_whitespace().take(2).eq(["p", "wcnf"]));
    has_header
        || statements(source).take(1000).all(|(_, line)| is_clause(line))
            && statements(source).any(|(_, line)| line.starts_with('h') || line.contains('-'))
}

/// A clause as the file has it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Clause {
    /// Where it is.
    pub line: usize,
    /// `None` if it is hard.
    pub weight: Option<f64>,
    /// Each a variable's number, from 1, or minus that.
    pub literals: Vec<i64>,
}

impl Clause {
    /// Whether the linear model has a variable that says that it is not met.
    pub fn has_helper(&self) -> bool {
        self.weight.is_some() && self.literals.len() > 1
    }
}

/// Reads a formula, and restates it as a model. Variable N is `xN`, and the clauses' helpers follow those.
pub fn read(source: &Source) -> Result<(Vec<Clause>, Linear)> {
    let mut lines = statements(source).peekable();
    let mut counts: Vec<u64> = Vec::new();
    if let Some((line, text)) = lines.next_if(|(_, text)| text.starts_with('p')) {
        if let Some(kind) = text.split_whitespace().nth(1).filter(|&kind| kind != "wcnf") {
            let cause =
                "and not `p wcnf`, so its clauses have no weights; begin each with `h` or a weight, and drop this line";
            return Err(source.error_on_line(line, format!("this is `p {}` {cause}", excerpt(kind))));
        }
        let numbers = text.split_whitespace().skip(2).map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>();
        let numbers = numbers.filter(|numbers| (2..=3).contains(&numbers.len()));
        counts = numbers.ok_or_else(|| source.error_on_line(line, "expected `p wcnf VARIABLES CLAUSES TOP`"))?;
    }
    let read_line = |(line, text)| {
        read_clause(line, text, counts.get(2).copied()).map_err(|cause| source.error_on_line(line, cause))
    };
    let clauses: Vec<Clause> = lines.map(read_line).collect::<Result<_>>()?;
    if let Some(count) = counts.get(1).filter(|&&count| count != clauses.len() as u64) {
        return Err(source.error(format!("the `p` line says {count} clauses, but there are {}", clauses.len())));
    }
    let mut model = Linear::default();
    number_variables(&mut model, counts.first().map_or(0, |&count| count as usize), 1, source)?;
    for clause in &clauses {
        let highest = clause.literals.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
        if let Some(count) = counts.first().filter(|&&count| highest > count) {
            return Err(source
                .error_on_line(clause.line, format!("there is no variable {highest}, as the `p` line says {count}")));
        }
        number_variables(&mut model, highest as usize, clause.line, source)?;
    }
    for clause in &clauses {
        add_clause(&mut model, clause);
    }
    Ok((clauses, model))
}

fn read_clause(line: usize, text: &str, top: Option<u64>) -> Result<Clause, String> {
    if text.contains(AT_MOST) {
        return Err("an at-most row is no clause; write the model as OPB or LP, which take any row".to_owned());
    }
    let mut words = text.split_whitespace();
    let weight = match words.next().unwrap_or_default() {
        "h" => None,
        word => Some(
            word.parse::<u64>()
                .map_err(|_| format!("expected `h` or a whole weight from 0 up, found `{}`", excerpt(word)))?,
        ),
    };
    let weight = weight.filter(|&weight| top.is_none_or(|top| weight < top)).map(|weight| weight as f64);
    let literal =
        |word: &str| word.parse::<i64>().map_err(|_| format!("expected a literal, found `{}`", excerpt(word)));
    let mut literals = words.map(literal).collect::<Result<Vec<_>, _>>()?;
    if literals.pop() != Some(0) || literals.contains(&0) {
        return Err("a clause must be one line that ends in 0".to_owned());
    } else if weight.is_some_and(|weight| weight >= LARGEST_EXACT) {
        return Err("this weight is too large to hold exactly".to_owned());
    }
    literals.sort_unstable();
    literals.dedup();
    Ok(Clause { line, weight, literals })
}

fn add_clause(model: &mut Linear, clause: &Clause) {
    let &Clause { line, weight, ref literals } = clause;
    let mut entries: Vec<(u32, f64)> =
        literals.iter().map(|literal| (literal.unsigned_abs() as u32 - 1, literal.signum() as f64)).collect();
    let demand = 1.0 - literals.iter().filter(|&&literal| literal < 0).count() as f64;
    if let Some(weight) = weight {
        if !clause.has_helper() {
            // Such a clause is unmet by exactly its demand less its row.
            model.offset += weight * demand;
            for (variable, sign) in entries {
                model.columns[variable as usize].cost -= weight * sign;
            }
            return;
        }
        let unmet = model.binary(&format!("unmet{line}"), line);
        model.columns[unmet as usize].cost = weight;
        model.helpers += 1;
        entries.push((unmet, 1.0));
    }
    model.push_row(line, entries, [demand, f64::INFINITY]);
}
