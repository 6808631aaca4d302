//! A line `name: a b c` for each set.

use ateam::Result;
use ateam::input::{Doubt, Input, Source, excerpt};

use super::namesakes::Namesakes;
use super::plain::data_lines;
use super::separator::{Separator, outside_brackets};
use crate::read::question::Question;

/// A line's name and its list, and whether the colon between them could be another.
///
/// A test may be named `suite::case[k: v]`, and a line `file.c:12`. So a colon counts only outside
/// brackets, and one with a space after it goes first.
fn split(line: &str, takes_last: bool) -> Option<(&str, &str, bool)> {
    let colons: Vec<usize> = outside_brackets(line, |c| c == ':').map(|(at, _)| at).collect();
    let after = |at: usize| &line[at + 1..];
    let spaced: Vec<usize> =
        colons.iter().copied().filter(|&at| after(at).chars().next().is_none_or(char::is_whitespace)).collect();
    let is_single = |&&at: &&usize| !line[..at].ends_with(':') && !after(at).starts_with(':');
    let (at, is_doubtful) = match spaced[..] {
        [first, ref others @ ..] => {
            (others.last().copied().filter(|_| takes_last).unwrap_or(first), !others.is_empty())
        }
        [] => {
            let mut singles = colons.iter().filter(is_single).copied();
            let first = singles.next()?;
            let mut words = after(first).split([' ', ',', '\t']);
            let end = first + 1 + words.next().map_or(0, str::len);
            // If the other names have colons too, so has the first.
            let last = singles.rfind(|&at| at < end).filter(|_| !words.any(|word| word.contains(':')));
            (last.filter(|_| takes_last).unwrap_or(first), last.is_some())
        }
    };
    Some((line[..at].trim(), after(at).trim(), is_doubtful))
}

pub(super) fn is_one(source: &Source) -> bool {
    let is_list = |(_, line): (usize, &str)| {
        let has_no_cells = line.split_once(':').is_some_and(|(start, _)| !start.contains([',', ';', '\t', '"']));
        has_no_cells
            || split(line, false)
                .is_some_and(|(name, ..)| line[name.len()..].starts_with(": ") && !name.contains(['\t', '"']))
    };
    data_lines(source).next().is_some() && data_lines(source).take(50).all(is_list)
}

pub(super) fn read(input: &Input) -> Result<Question> {
    let source = input.source();
    let mut lines = Vec::new();
    for (number, line) in data_lines(source) {
        source.check_stop()?;
        let fault = || source.error_on_line(number, format!("expected `name: elements`, found `{}`", excerpt(line)));
        lines.push((number, split(line, input.assumes("last-colon")).ok_or_else(fault)?));
    }
    // Where some line leaves no doubt that names hold colons, none does.
    let has_colon_in_list = lines.iter().any(|(_, (_, list, is_doubtful))| !is_doubtful && list.contains(':'));
    if let Some((number, _)) = lines.iter().find(|(_, (.., is_doubtful))| *is_doubtful && !has_colon_in_list) {
        let doubt = Doubt::new("either colon could end the set's name")
            .assuming("the first colon ends the name", "first-colon");
        source.ask(
            doubt
                .assuming("the last colon ends the name", "last-colon")
                .otherwise("write the sets as CSV")
                .on_line(*number),
        );
    }
    // Spaces are this format's own separator, so they need no evidence.
    let (separator, finding) = Separator::of(input, lines.iter().map(|&(number, (_, list, _))| (number, list)), true)?;
    finding.record(source);
    let mut question = Question { may_have_lists: true, ..Question::typed_in(source) };
    let mut members: Vec<Vec<u32>> = Vec::new();
    let mut namesakes = Namesakes::new(source, Vec::new());
    for (number, (name, list, _)) in lines {
        source.check_stop()?;
        let set = namesakes.add(&mut question.sets, name, number) as usize;
        members.resize(question.sets.count(), Vec::new());
        separator.split(list, |name| members[set].push(question.elements.add(name)));
    }
    if question.elements.count() == 0 {
        return Err(source.error("no line lists any element"));
    }
    question.set_members(members);
    Ok(question)
}
