//! Why a problem has no solution, in the user's terms.

use super::text::excerpt;

/// A sentence names this many restrictions, and counts the rest.
const MOST_NAMED: usize = 8;
/// Beyond this many, a list of a group's members says less than the word for the group.
const MOST_LISTED: usize = 100;

/// A row, a limit or a fixed set.
#[derive(Debug, Clone, PartialEq)]
pub struct Restriction {
    /// What the user calls it.
    pub name: String,
    /// The plural for it and its like, such as `places`. A model's own rows and the options have none.
    pub group: Option<&'static str>,
}

impl Restriction {
    /// One that stands by itself.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), group: None }
    }

    /// One of many alike.
    pub fn among(group: &'static str, name: impl Into<String>) -> Self {
        Self { name: name.into(), group: Some(group) }
    }
}

/// A few of an instance's restrictions that cannot all hold.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Conflict {
    /// They have no solution even with all others dropped.
    pub restrictions: Vec<Restriction>,
    /// What would help, such as the least budget that would do.
    pub remedy: Option<String>,
}

fn quoted(restriction: &Restriction) -> String {
    format!("`{}`", excerpt(&restriction.name))
}

impl Conflict {
    /// These restrictions, with no remedy.
    pub fn new(restrictions: Vec<Restriction>) -> Self {
        Self { restrictions, remedy: None }
    }

    /// Each group with its members, in the order of their first ones.
    fn groups(&self) -> Vec<(Option<&'static str>, Vec<&Restriction>)> {
        let mut groups: Vec<(_, Vec<_>)> = Vec::new();
        for restriction in &self.restrictions {
            match groups.iter_mut().find(|(group, _)| *group == restriction.group) {
                Some((_, members)) => members.push(restriction),
                None => groups.push((restriction.group, vec![restriction])),
            }
        }
        groups
    }

    /// The result's list. A whole group can stand for its members, as more restrictions conflict all the more.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for (group, members) in self.groups() {
            match group {
                Some(group) if members.len() > MOST_LISTED => names.push(format!("all {group}")),
                _ => names.extend(members.iter().map(|member| member.name.clone())),
            }
        }
        names
    }

    /// The conflict in words, after whatever presolve has said.
    pub(crate) fn explain(&self, known: Option<String>) -> String {
        let in_words = |(group, members): (Option<&str>, Vec<&Restriction>)| match (group, &members[..]) {
            (Some(group), [first, second, _, ..]) if self.restrictions.len() > MOST_NAMED => {
                format!("{} {group} ({}, {}, …)", members.len(), quoted(first), quoted(second))
            }
            _ => {
                // An option among many rows is the likeliest thing to change.
                let mut named = members.clone();
                named.sort_by_key(|member| members.len() > MOST_NAMED && !member.name.starts_with("--"));
                let list = named.into_iter().take(MOST_NAMED).map(quoted).collect::<Vec<_>>().join(", ");
                match members.len().saturating_sub(MOST_NAMED) {
                    0 => list,
                    more => format!("{list} and {more} more"),
                }
            }
        };
        let list = match &self.restrictions[..] {
            [] => None,
            [_] if known.is_some() => None,
            [only] => Some(format!("{} cannot be met", quoted(only))),
            _ => {
                let parts: Vec<String> = self.groups().into_iter().map(in_words).collect();
                Some(format!("these cannot all hold: {}", parts.join(", ")))
            }
        };
        [known, list, self.remedy.clone()].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}
