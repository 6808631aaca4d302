//! A line `name: a b c` for each set.

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Source, excerpt};

use super::plain::data_lines;
use super::separator::{Separator, outside_brackets};
use crate::read::question::Question;

/// A line's name and its list, and whether the colon between them could be another.
///
/// A test may be named `suite::case[k: v]`, and a line `file.c:12`. So a colon counts only outside
/// brackets, and one with a space after it goes first.
fn split(line: &str) -> Option<(&str, &str, bool)> {
    let colons: Vec<usize> = outside_brackets(line, |c| c == ':').map(|(at, _)| at).collect();
    let after = |at: usize| &line[at + 1..];
    let spaced: Vec<usize> =
        colons.iter().copied().filter(|&at| after(at).chars().next().is_none_or(char::is_whitespace)).collect();
    let is_single = |&&at: &&usize| !line[..at].ends_with(':') && !after(at).starts_with(':');
    let (at, is_doubtful) = match spaced[..] {
        [first, ref others @ ..] => (first, !others.is_empty()),
        [] => {
            let &first = colons.iter().find(is_single)?;
            (first, after(first).split([' ', ',', '\t']).next().is_some_and(|word| word.contains(':')))
        }
    };
    Some((line[..at].trim(), after(at).trim(), is_doubtful))
}

pub(super) fn is_one(source: &Source) -> bool {
    let is_list = |(_, line): (usize, &str)| {
        let has_no_cells = line.split_once(':').is_some_and(|(start, _)| !start.contains([',', ';', '\t', '"']));
        has_no_cells
            || split(line).is_some_and(|(name, ..)| line[name.len()..].starts_with(": ") && !name.contains(['\t', '"']))
    };
    data_lines(source).next().is_some() && data_lines(source).take(50).all(is_list)
}

pub(super) fn read(input: &Input) -> Result<Question> {
    let source = input.source();
    let mut lines = Vec::new();
    for (number, line) in data_lines(source) {
        source.check_stop()?;
        let fault = || source.error_on_line(number, format!("expected `name: elements`, found `{}`", excerpt(line)));
        lines.push((number, split(line).ok_or_else(fault)?));
    }
    if let Some((number, (name, ..))) = lines.iter().find(|(_, (.., is_doubtful))| *is_doubtful) {
        let decision =
            Decision::assumed("first-colon", format!("the set's name is `{}`, up to the first colon", excerpt(name)));
        source.decide(decision.otherwise("write the sets as CSV").on_line(*number));
    }
    let (separator, mut decision) = Separator::of(input, lines.iter().map(|&(number, (_, list, _))| (number, list)))?;
    // Spaces are this format's own separator, so they need no evidence.
    if separator == Separator::Space && decision.ground == Ground::Assumed {
        decision.ground = Ground::Headed;
    }
    source.decide(decision);

    let mut question = Question::default();
    let mut members: Vec<Vec<u32>> = Vec::new();
    let mut first_repeat = None;
    for (number, (name, list, _)) in lines {
        source.check_stop()?;
        let set = question.sets.add(name) as usize;
        if set < members.len() {
            first_repeat.get_or_insert_with(|| super::lines_merged(&excerpt(name)).on_line(number));
        }
        members.resize(question.sets.count(), Vec::new());
        separator.split(list, |name| members[set].push(question.elements.add(name)));
    }
    if question.elements.count() == 0 {
        return Err(source.error("no line lists any element"));
    }
    first_repeat.into_iter().for_each(|decision| source.decide(decision));
    question.set_members(members);
    Ok(question)
}
