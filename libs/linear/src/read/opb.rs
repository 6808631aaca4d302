//! OPB, the format of the pseudo-Boolean competition: rows over `x1`, `~x2` and their products.

mod products;

use ateam::Result;
use ateam::input::{Source, excerpt};
pub use products::PRODUCT_ROW;
use products::Products;

use crate::{Linear, Relation};

/// Whole numbers are exact as floats up to this.
pub(crate) const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('*')
}

/// By its first line, or by a first statement with a term such as `+1 x1`.
pub fn is_one(source: &Source) -> bool {
    let mut lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let is_variable = |word: &str| {
        word.trim_start_matches('~')
            .strip_prefix('x')
            .is_some_and(|rest| rest.trim_end_matches(';').parse::<u32>().is_ok())
    };
    let is_statement = |line: &str| {
        let words: Vec<&str> =
            line.trim_start_matches("min:").trim_start_matches("max:").split_whitespace().take(2).collect();
        matches!(words[..], [weight, variable] if weight.parse::<f64>().is_ok() && is_variable(variable))
            && line.ends_with(';')
    };
    lines.clone().take_while(|line| is_comment(line)).any(|line| line.contains("#variable="))
        || lines.find(|line| !is_comment(line)).is_some_and(is_statement)
}

/// The count that follows a key of the first comments, such as `#variable=`.
fn declared(source: &Source, key: &str) -> Option<usize> {
    let comments = source.text().lines().filter(|line| !line.trim().is_empty()).take_while(|line| is_comment(line));
    comments.filter_map(|line| line.split_once(key)?.1.split_whitespace().next()?.parse().ok()).next()
}

/// Makes `x1` up to this many, so that a variable's position is its number.
pub(crate) fn number_variables(model: &mut Linear, count: usize, line: usize, source: &Source) -> Result<()> {
    // A count that the file is too short to need is a slip, and would take much memory.
    if count > source.text().len() + 1_000_000 {
        return Err(source.error_on_line(line, format!("{count} variables are far more than the file can hold")));
    }
    for number in model.columns.len() + 1..=count {
        model.binary(&format!("x{number}"), line);
    }
    Ok(())
}

/// Reads a model. Soft rows are refused.
pub fn read(source: &Source) -> Result<Linear> {
    let mut model = Linear::default();
    number_variables(&mut model, declared(source, "#variable=").unwrap_or(0), 1, source)?;
    let mut products = Products::default();
    let mut statement = String::new();
    let mut first_line = 0;
    let mut has_objective = false;
    for (number, line) in (1..).zip(source.text().lines()).filter(|(_, line)| !is_comment(line)) {
        for piece in line.split_inclusive(';') {
            if statement.trim().is_empty() {
                first_line = number;
            }
            statement = statement + " " + piece.trim_end_matches(';');
            if piece.ends_with(';') {
                let is_objective = add_statement(
                    &mut model,
                    &mut products,
                    std::mem::take(&mut statement).trim(),
                    first_line,
                    source,
                )?;
                if is_objective && std::mem::replace(&mut has_objective, true) {
                    return Err(source.error_on_line(first_line, "this is a second objective"));
                }
            }
        }
    }
    match declared(source, "#constraint=") {
        _ if !statement.trim().is_empty() => {
            Err(source.error_on_line(first_line, "this row does not end in `;`; the file may be truncated"))
        }
        Some(count) if count != model.rows.len() => {
            Err(source.error(format!("the first line says {count} rows, but there are {}", model.rows.len())))
        }
        _ => Ok(products.added_to(model)),
    }
}

/// Returns whether it is the objective.
fn add_statement(
    model: &mut Linear,
    products: &mut Products,
    text: &str,
    line: usize,
    source: &Source,
) -> Result<bool> {
    let fault = |cause: &str| source.error_on_line(line, cause);
    if let Some((sense @ ("min" | "max"), terms)) = text.split_once(':').map(|(sense, terms)| (sense.trim(), terms)) {
        let (entries, constant) = read_terms(model, products, terms, line, source)?;
        (model.maximise, model.offset) = (sense == "max", constant);
        for (variable, cost) in entries {
            *products.cost_of(variable).unwrap_or_else(|| &mut model.columns[variable as usize].cost) += cost;
        }
        return Ok(true);
    } else if text.starts_with("soft") || text.starts_with('[') {
        return Err(fault("soft rows (WBO) are not read; give each a variable of its own in the objective"));
    }
    let relations = [(">=", Relation::AtLeast), ("<=", Relation::AtMost), ("=", Relation::Exactly)];
    let split = relations.into_iter().find_map(|(sign, relation)| Some((text.split_once(sign)?, relation)));
    let ((terms, side), relation) = split.ok_or_else(|| fault("a row needs `>=`, `<=` or `=`"))?;
    let (entries, constant) = read_terms(model, products, terms, line, source)?;
    model.push_row(line, entries, relation.limits(number(side.trim(), line, source)? - constant));
    Ok(false)
}

fn number(word: &str, line: usize, source: &Source) -> Result<f64> {
    match word.parse::<f64>() {
        Ok(value) if value.abs() < LARGEST_EXACT => Ok(value),
        Ok(_) => Err(source.error_on_line(line, format!("`{}` is too large to hold exactly", excerpt(word)))),
        Err(_) => Err(source.error_on_line(line, format!("expected a number, found `{}`", excerpt(word)))),
    }
}

/// The entries, and the constant that negated variables leave: `a ~x` is `a - a x`.
fn read_terms(
    model: &mut Linear,
    products: &mut Products,
    text: &str,
    line: usize,
    source: &Source,
) -> Result<(Vec<(u32, f64)>, f64)> {
    let is_name = |word: &str| word.trim_start_matches('~').starts_with(|c: char| c.is_alphabetic() || c == '_');
    let mut words = text.split_whitespace().peekable();
    let (mut entries, mut constant) = (Vec::new(), 0.0);
    while let Some(word) = words.next() {
        let weight = number(word, line, source)?;
        let mut factors = Vec::new();
        while let Some(literal) = words.next_if(|word| is_name(word)) {
            let name = literal.strip_prefix('~').unwrap_or(literal);
            let count = name.strip_prefix('x').and_then(|number| number.parse().ok()).unwrap_or(0);
            number_variables(model, count, line, source)?;
            factors.push((model.binary(name, line), name == literal));
        }
        factors.sort_unstable();
        factors.dedup();
        match factors[..] {
            [] => return Err(source.error_on_line(line, format!("`{}` is not followed by a variable", excerpt(word)))),
            [(variable, true)] => entries.push((variable, weight)),
            [(variable, false)] => {
                entries.push((variable, -weight));
                constant += weight;
            }
            // A variable times its negation is 0.
            _ if factors.windows(2).any(|pair| pair[0].0 == pair[1].0) => {}
            _ => entries.push((products.variable(factors, line), weight)),
        }
    }
    Ok((entries, constant))
}
