//! What stands between the names of a list.

use ateam::input::{Decision, Doubt, Ground, Input, excerpt};
use ateam::{Error, Result, unknown};
use rustc_hash::FxHashSet;

use super::Finding;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Mark(char),
    Space,
    /// The whole text is one name.
    Nothing,
}

/// What `--separator` calls each, in order of preference: a rarer mark is less likely to be part of a name.
const NAMED: [(&str, Separator); 7] = [
    (";", Separator::Mark(';')),
    ("|", Separator::Mark('|')),
    ("newline", Separator::Mark('\n')),
    (",", Separator::Mark(',')),
    ("tab", Separator::Mark('\t')),
    ("space", Separator::Space),
    ("none", Separator::Nothing),
];

/// The offsets of the characters that pass a test and lie within no brackets, as the comma of
/// `test[1,2]` does. A bracket that never closes is part of a name.
pub(super) fn outside_brackets(text: &str, test: impl Fn(char) -> bool) -> impl Iterator<Item = (usize, char)> {
    let last_closing = text.rfind([')', ']', '}']).unwrap_or(0);
    let mut depth = 0_usize;
    text.char_indices().filter(move |&(offset, c)| {
        match c {
            '(' | '[' | '{' if offset < last_closing => depth += 1,
            ')' | ']' | '}' => depth = if offset == last_closing { 0 } else { depth.saturating_sub(1) },
            _ => return depth == 0 && test(c),
        }
        false
    })
}

impl Separator {
    pub fn told(input: &Input) -> Result<Option<Self>> {
        let parse = |text: &str| match (NAMED.iter().find(|(name, _)| *name == text), text.parse()) {
            (Some(&(_, separator)), _) => Ok(separator),
            (_, Ok(' ')) => Ok(Self::Space),
            (_, Ok(mark)) => Ok(Self::Mark(mark)),
            _ => Err(Error::new(unknown("separator", text, NAMED.map(|(name, _)| name)))),
        };
        input.option("separator").map(parse).transpose()
    }

    fn name(self) -> String {
        match (NAMED.iter().find(|(_, own)| *own == self), self) {
            (None, Self::Mark(mark)) => mark.to_string(),
            (named, _) => named.map(|(name, _)| (*name).to_owned()).unwrap_or_default(),
        }
    }

    fn meaning(self) -> String {
        match self {
            Self::Nothing => "each list is one name".to_owned(),
            Self::Space => "spaces separate the names in a list".to_owned(),
            Self::Mark(_) => format!("`{}` separates the names in a list", self.name()),
        }
    }

    fn is(self, c: char) -> bool {
        self == Self::Mark(c) || self == Self::Space && c.is_whitespace()
    }

    pub fn occurs_in(self, list: &str) -> bool {
        list.contains(|c| self.is(c)) && outside_brackets(list, |c| self.is(c)).next().is_some()
    }

    /// Adds the names of a list.
    pub fn split<'a>(self, list: &'a str, mut add: impl FnMut(&'a str)) {
        let mut start = 0;
        let marks = outside_brackets(list, |c| self.is(c)).map(|(offset, c)| (offset, offset + c.len_utf8()));
        for (end, next) in marks.chain([(list.len(), list.len())]) {
            let name = list[start..end].trim();
            let name = if matches!(self, Self::Mark(_)) { name.trim_matches(['\'', '"']) } else { name };
            if !name.is_empty() {
                add(name);
            }
            start = next;
        }
    }

    /// Whether it splits some lists into names that come in more than one place, as the words of a name do not.
    pub fn recombines<'a>(self, lists: impl Iterator<Item = &'a str>) -> bool {
        let (mut firsts, mut others) = (FxHashSet::default(), FxHashSet::default());
        for list in lists {
            let mut is_first = true;
            self.split(list, |name| {
                _ = if std::mem::take(&mut is_first) { firsts.insert(name) } else { others.insert(name) }
            });
        }
        !firsts.is_disjoint(&others)
    }

    /// The separator of some lists, each given with its line, and why.
    pub fn of<'a>(
        input: &Input,
        lists: impl Iterator<Item = (usize, &'a str)> + Clone,
        expects_spaces: bool,
    ) -> Result<(Self, Finding)> {
        let decision = |ground, separator: Self| {
            Finding::Decided(Decision::new(ground, separator.meaning()).settled_by("separator", separator.name()))
        };
        if let Some(told) = Self::told(input)? {
            return Ok((told, decision(Ground::Told, told)));
        }
        let occurs = |separator: &Self| lists.clone().any(|(_, list)| separator.occurs_in(list));
        let found: Vec<Self> = NAMED
            .into_iter()
            .map(|(_, separator)| separator)
            .filter(|&own| own != Self::Mark('\t'))
            .filter(occurs)
            .collect();
        let Some((&separator, rivals)) = found.split_first() else {
            return Ok((Self::Nothing, decision(Ground::Forced, Self::Nothing)));
        };
        // A mark that stands within the names of a list that is plainly split is no rival.
        let is_within_names = |rival: &Self| {
            let has_both = |list: &str| separator.occurs_in(list) && rival.occurs_in(list);
            *rival == Self::Mark(',') && lists.clone().any(|(_, list)| has_both(list))
        };
        let rivals: Vec<Self> = rivals.iter().copied().filter(|rival| !is_within_names(rival)).collect();
        let doubt = lists.clone().find_map(|(line, list)| Some((line, list, separator.rival_in(list, &rivals)?)));
        let is_plain =
            || separator == Self::Space && (expects_spaces || separator.recombines(lists.clone().map(|own| own.1)));
        let Some((line, list, rival)) = doubt.filter(|_| !is_plain()) else {
            return Ok((separator, decision(Ground::Forced, separator)));
        };
        let doubt = Doubt::new(format!("`{}` can be split in two ways", excerpt(list).escape_debug())).on_line(line);
        let doubt =
            [separator, rival].iter().fold(doubt, |doubt, own| doubt.or(own.meaning(), "separator", own.name()));
        Ok((separator, Finding::Unclear(doubt)))
    }

    /// Another separator that this list could as well have.
    fn rival_in(self, list: &str, others: &[Self]) -> Option<Self> {
        let mut names = Vec::new();
        self.split(list, |name| names.push(name));
        match self {
            // `Milton Keynes` may be one name, but `a1 b2` is not.
            Self::Space => {
                let is_word = |name: &&str| name.chars().count() > 1 && !name.contains(|c: char| c.is_ascii_digit());
                (names.len() > 1 && names.iter().any(is_word)).then_some(Self::Nothing)
            }
            // `a,1 b,2` has its commas within names, unless they have spaces after them.
            Self::Mark(',') => {
                let has_tight_comma =
                    outside_brackets(list, |c| c == ',').any(|(at, _)| !list[at + 1..].starts_with(' '));
                (has_tight_comma && names.iter().any(|name| Self::Space.occurs_in(name))).then_some(Self::Space)
            }
            // Names may hold commas and spaces, but a list that has only another mark looks like a slip.
            _ => others.iter().copied().find(|&other| match other {
                Self::Mark(';' | '|') => other.occurs_in(list),
                _ => other != Self::Space && names.len() == 1 && other.occurs_in(list),
            }),
        }
    }
}
