//! The network files of the Transportation Networks collection: some `<KEY> value` lines, and then a table.

use ateam::Result;
use ateam::input::{Input, Source, Table};

use super::{Listing, edges};
use crate::read::Need;

/// The format fixes the order of its columns, and its files head them in several ways.
const HEADER: &str = "init_node,term_node,capacity,length,free_flow_time,b,power,speed,toll,link_type";

pub(super) fn is_one(source: &Source) -> bool {
    source.text().trim_start().starts_with("<NUMBER OF ")
}

pub(super) fn read(input: &Input, need: Need) -> Result<Listing> {
    let source = input.source();
    let count =
        |key: &str| source.text().lines().find_map(|line| line.trim().strip_prefix(key)?.trim().parse::<usize>().ok());
    let cause = "this TNTP file has no links; name the network, whose file ends in `_net.tntp`";
    let claimed = count("<NUMBER OF LINKS>").ok_or_else(|| source.error(cause))?;
    let cells = |line: &str| match line.trim_start().starts_with(['<', '~']) {
        true => String::new(),
        false => line.replace(';', " ").split_whitespace().collect::<Vec<_>>().join(","),
    };
    // The header takes the place of the first key, so that every line keeps its number.
    let lines: Vec<String> = [HEADER.to_owned()].into_iter().chain(source.text().lines().skip(1).map(cells)).collect();
    let links = input.adopt(Source::from_text(source.name(), lines.join("\n")));
    let table = Table::read(&links, |_| true)?;
    if table.rows().len() < claimed {
        let cause = format!(
            "the header claims {claimed} links, but there are {}; the file may be truncated",
            table.rows().len()
        );
        return Err(source.error(cause));
    }
    let listing = edges::read(input, &table, need, edges::Known::default())?;
    let first_through = count("<FIRST THRU NODE>").unwrap_or(1);
    let is_zone =
        |&vertex: &u32| listing.vertices.name(vertex).parse().is_ok_and(|number: usize| number < first_through);
    Ok(Listing { zones: (0..listing.vertices.count() as u32).filter(is_zone).collect(), format: "TNTP", ..listing })
}
