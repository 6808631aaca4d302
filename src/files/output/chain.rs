//! The chains of a result, as people are shown them.

use crate::{Column, Contribution, FoundBy, Sheet};

impl FoundBy {
    /// Each chain that has a link, with its title.
    pub(crate) fn tables(&self) -> impl Iterator<Item = (&'static str, Sheet)> {
        let chains = [("how the solution was found", &self.solution), ("how the bound was found", &self.bound)];
        chains.into_iter().filter(|(_, links)| !links.is_empty()).map(|(title, links)| (title, table(links)))
    }
}

fn table(links: &[Contribution]) -> Sheet {
    let agent = |link: &Contribution| match link.skipped {
        0 => link.made.agent.clone(),
        skipped => format!("{skipped} more, then {}", link.made.agent),
    };
    let item = |link: &Contribution| match link.count {
        1 => link.made.item.clone(),
        count => format!("{}, {count} in a row", link.made.item),
    };
    let others = |link: &Contribution| {
        let mut names: Vec<String> =
            link.with.iter().map(|other| format!("{} of {}", other.item, other.agent)).collect();
        names.sort();
        names.dedup();
        names.join(", ")
    };
    Sheet::default()
        .with_column("agent", links.iter().map(agent))
        .with_column("wrote", links.iter().map(item))
        .with_column("value", links.iter().map(|link| link.made.value))
        .with_column(Column::measured("time", Some("s")), links.iter().map(|link| link.made.seconds))
        .with_column("also read", links.iter().map(others))
}
