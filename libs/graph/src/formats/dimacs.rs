//! DIMACS (`p edge`, then `e` lines) and PACE (`p ds`, then bare pairs).

use ateam::Result;
use ateam::input::{Source, Tokens, excerpt};
use ateam_tables::Attribute;

use super::{Listing, check_order, vertex};
use crate::links::{Directions, Links};
use crate::read::Need;

pub(super) fn is_one(source: &Source) -> bool {
    let mut lines = source.text().lines().filter(|line| !line.trim().is_empty() && !line.starts_with('c'));
    lines.next().is_some_and(|line| line.starts_with("p ") && line.split_whitespace().count() == 4)
}

pub(super) fn read(source: &Source, need: Need) -> Result<Listing> {
    let tokens = &mut Tokens::new(source);
    let mut header = None;
    let mut links = Links { has_offsets: true, has_costs: false, ..Links::new(Directions::Unstated) };
    let mut weights: Option<Vec<f64>> = None;

    while let Some(word) = tokens.peek() {
        if word.starts_with(char::is_alphabetic) {
            tokens.word();
        }
        match (word, header) {
            _ if word.starts_with('c') => _ = tokens.rest_of_line(),
            ("p", None) => {
                if let Some(kind @ ("hs" | "cnf" | "wcnf")) = tokens.word() {
                    return Err(tokens.error(format!("a `p {kind}` file is no graph")));
                }
                let order = tokens.whole("the number of vertices")?;
                header = Some((check_order(tokens, order)?, tokens.whole("the number of edges")?));
            }
            (_, None) => return Err(tokens.error("expected a header such as `p edge VERTICES EDGES`")),
            ("n" | "v", Some((order, _))) => {
                let vertex = vertex(tokens, order)?;
                weights.get_or_insert_with(|| vec![1.0; order])[vertex as usize] = tokens.number("a weight")?;
            }
            (_, Some((order, _))) if word == "e" || word == "a" || !word.starts_with(char::is_alphabetic) => {
                let from = vertex(tokens, order)?;
                let to = vertex(tokens, order)?;
                links.has_costs |= !tokens.at_line_end();
                let cost = if tokens.at_line_end() { 1.0 } else { tokens.number("a cost")? };
                links.add(from, to, cost, tokens.offset());
                if word == "a" {
                    links.directions = Directions::Arcs;
                }
            }
            _ => return Err(tokens.error(format!("a line cannot start with `{}`", excerpt(word)))),
        }
        if !tokens.at_line_end() {
            return Err(tokens.error("there is more on this line than expected"));
        }
    }
    let (order, claimed) = header.ok_or_else(|| source.error("there is no header such as `p edge VERTICES EDGES`"))?;
    let count = links.list.len();
    // Published colouring files count each edge once or twice, whichever way they list them.
    if ![claimed, 2 * claimed].contains(&count) && 2 * count != claimed {
        return Err(tokens
            .error(format!("the header claims {claimed} edges, but there are {count}; the file may be truncated")));
    } else if count < claimed {
        source.warn(&source.error(format!("the header claims {claimed} edges, twice the {count} that are listed")));
    }
    let mut listing = Listing::numbered(links, order, "DIMACS");
    if let Some(weights) = weights {
        listing
            .vertices
            .fill(if matches!(need, Need::Routes(_)) { Attribute::Weight } else { Attribute::Cost }, weights);
    }
    Ok(listing)
}
