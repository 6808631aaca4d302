//! What Marxan's features ask for: an amount, a share or a number of occurrences, each its own or its block's.

use std::collections::HashMap;

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Source, Table, excerpt};
use ateam_search::SafeSum;

use super::{accounted, table};

const SHARE: &[&str] = &["prop"];
const AMOUNT: &[&str] = &["target", "amount"];
const OCCURRENCES: &[&str] = &["targetocc"];
/// The columns that ask for what is not modelled, unless they are zero.
const UNMODELLED: [(&str, &str); 4] =
    [("target2", "clumps"), ("sepnum", "separation"), ("ptarget1d", "probabilities"), ("ptarget2d", "probabilities")];
/// What only Marxan's annealer, or a report, uses.
const UNUSED: [&str; 2] = ["sepdistance", "name"];
/// The factor on the penalty for missing a target.
const PENALTY: &[&str] = &["spf", "fpf"];

/// One line of `spec.dat` or of the block definitions. A value that is blank or negative is not given.
#[derive(Clone, Copy, Default)]
struct Asked {
    share: Option<f64>,
    amount: Option<f64>,
    occurrences: Option<f64>,
    penalty: Option<f64>,
}

pub(super) struct Target {
    pub amount: f64,
    /// In how many chosen units the feature must occur.
    pub occurrences: f64,
}

fn read(input: &Input, table: &Table, used: &[usize]) -> Result<Vec<Asked>> {
    let mut columns = accounted(input, table, used);
    let header = columns.header();
    let mut numbers = |headings: &[&str]| -> Result<Vec<Option<f64>>> {
        let Some(column) = header.find(headings) else { return Ok(vec![None; table.rows().len()]) };
        columns.settle(column);
        Ok(table.numbers(column)?.into_iter().map(|value| value.filter(|&value| value >= 0.0)).collect())
    };
    for (heading, what) in UNMODELLED {
        // One separated occurrence is any occurrence.
        let idle = if heading == "sepnum" { 1.0 } else { 0.0 };
        if let Some(index) = numbers(&[heading])?.iter().position(|value| value.is_some_and(|value| value > idle)) {
            return Err(table.error(
                &table.rows()[index],
                format!("`{heading}` asks for {what}, which are not modelled; set it to 0"),
            ));
        }
    }
    let [shares, amounts, occurrences, penalties] =
        [numbers(SHARE)?, numbers(AMOUNT)?, numbers(OCCURRENCES)?, numbers(PENALTY)?];
    for column in UNUSED.iter().filter_map(|heading| header.find(&[heading])) {
        columns.skip(column);
    }
    columns.finish(&[])?;
    let asked = |row: usize| Asked {
        share: shares[row].filter(|&share| share > 0.0),
        amount: amounts[row],
        occurrences: occurrences[row],
        penalty: penalties[row],
    };
    Ok((0..table.rows().len()).map(asked).collect())
}

fn blocks(input: &Input, source: &Source) -> Result<HashMap<String, Asked>> {
    let (table, needed) = table(source, &[&["type"]])?;
    let mut blocks = HashMap::new();
    for (row, asked) in table.rows().iter().zip(read(input, &table, &needed)?) {
        if blocks.insert(row.cell(needed[0]).to_owned(), asked).is_some() {
            return Err(table.error(row, format!("the type `{}` is given twice", excerpt(row.cell(needed[0])))));
        }
    }
    Ok(blocks)
}

/// As in Marxan, a block fills in what its features leave out, and a feature's own share goes before its amount.
pub(super) fn targets(
    input: &Input,
    features: &Table,
    id: usize,
    block_file: Option<&Source>,
    amounts: &[Vec<(u32, f64)>],
) -> Result<Vec<Target>> {
    let header = features.header().expect("`table` has found a header");
    let blocks = block_file.map(|source| blocks(input, source)).transpose()?.unwrap_or_default();
    let kind = header.find(&["type"]);
    if [SHARE, AMOUNT, OCCURRENCES].iter().all(|headings| header.find(headings).is_none())
        && (kind.is_none() || blocks.is_empty())
    {
        return Err(features.error(header, "the features need a column `prop`, `target` or `targetocc`"));
    }
    let asked = read(input, features, &[id].into_iter().chain(kind).collect::<Vec<_>>())?;
    let mut targets = Vec::new();
    for ((row, own), held) in features.rows().iter().zip(asked).zip(amounts) {
        let block = kind.and_then(|kind| blocks.get(row.cell(kind))).copied();
        let leaves_amount_to_block = header.find(AMOUNT).is_some_and(|column| row.cell(column).starts_with('-'));
        if leaves_amount_to_block && own.share.is_none() && block.is_none() {
            return Err(features.error(
                row,
                "this target is left to a block, and there is none of its type; name the project's input.dat",
            ));
        }
        let block = block.unwrap_or_default();
        if own.penalty.or(block.penalty) == Some(0.0) && !input.assumes("all-targets") {
            let decision =
                Decision::new(Ground::Headed, "a feature whose `spf` is 0 has no target, as missing it costs nothing");
            features.source().decide(decision.or("every target counts", "assume", "all-targets"));
            targets.push(Target { amount: 0.0, occurrences: 0.0 });
            continue;
        }
        let of_total = |share: f64| share * held.iter().map(|entry| entry.1).sum::<SafeSum>().lower();
        let amount = own.share.map(of_total).or(own.amount).or(block.share.map(of_total)).or(block.amount);
        targets.push(Target {
            amount: amount.unwrap_or(0.0),
            occurrences: own.occurrences.or(block.occurrences).unwrap_or(0.0),
        });
    }
    Ok(targets)
}
