//! The headings of an LP file. A variable may be named as one is, so the whole file decides which a word is.

use std::collections::HashMap;

use ateam::Result;
use ateam::input::{Source, excerpt};

use super::lexer::OPERATORS;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Section {
    Minimise,
    Maximise,
    Constraints,
    Bounds,
    Binary,
    General,
    Semi,
    SemiInteger,
    Sets,
    /// With what it holds.
    Unsupported(&'static str),
    End,
}

impl Section {
    /// Whether it is a list of names.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Binary | Self::General | Self::Semi | Self::SemiInteger)
    }
}

const KEYWORDS: [(Section, &[&str]); 15] = [
    (Section::SemiInteger, &["semi-integer", "semi integers", "s.i."]),
    (Section::Semi, &["semi-continuous", "semi continuous", "semis", "semi", "s.c."]),
    (Section::Sets, &["sos"]),
    (Section::Unsupported("partial integers"), &["partial integers", "p.i."]),
    (Section::Unsupported("special ordered sets in lp_solve's form"), &["sos1", "sos2"]),
    (
        Section::Unsupported("general constraints"),
        &["general constraints", "general constraint", "gencons", "genconstrs", "g.c."],
    ),
    (Section::Unsupported("piecewise-linear functions"), &["pwlobj", "pwl"]),
    (Section::Unsupported("scenarios"), &["scenario"]),
    (Section::Minimise, &["minimize", "minimise", "minimum", "min"]),
    (Section::Maximise, &["maximize", "maximise", "maximum", "max"]),
    (
        Section::Constraints,
        &[
            "subject to",
            "such that",
            "s.t.",
            "st.",
            "st",
            "lazy constraints",
            "user cuts",
            "delayed rows",
            "model cuts",
        ],
    ),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::Binary, &["binaries", "binary", "bin"]),
    (Section::General, &["generals", "general", "gen", "integers", "integer", "ints"]),
    (Section::End, &["end"]),
];

/// The headings that PuLP writes. It puts them and its lists of names alike at the margin.
const PULP_HEADINGS: [&str; 8] = ["Minimize", "Maximize", "Subject To", "Bounds", "Generals", "Binaries", "SOS", "End"];

/// A line without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// The section that it opens.
    pub heading: Option<Section>,
    /// All but the heading.
    pub rest: &'a str,
}

/// A line that starts with the word of a heading.
#[derive(Clone, Copy)]
pub(super) struct Keyword<'a> {
    pub section: Section,
    word: &'a str,
    rest: &'a str,
    indent: usize,
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

pub(super) fn keyword(line: &str) -> Option<Keyword<'_>> {
    let text = line.trim_start();
    let split = |keyword: &&str| {
        let (word, rest) =
            text.split_at_checked(keyword.len()).filter(|(word, _)| word.eq_ignore_ascii_case(keyword))?;
        let is_label = rest.trim_start().starts_with([':', '<', '>', '=']);
        (rest.chars().next().is_none_or(char::is_whitespace) && !is_label).then_some((word, rest))
    };
    KEYWORDS.iter().find_map(|&(section, keywords)| {
        let (word, rest) = keywords.iter().find_map(split)?;
        Some(Keyword { section, word, rest, indent: indent(line) })
    })
}

/// Every line, without its comment. One that opens with `\*` runs to `*\`, if that ever comes.
pub(super) fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    let mut left = text;
    let mut is_in_block = false;
    text.lines().map(move |line| {
        left = left.get(line.len() + 1..).unwrap_or_default();
        let was_in_block = is_in_block;
        let closes_later = || left.find("*\\").is_some_and(|end| !left[..end].contains("\\*"));
        is_in_block = !line.contains("*\\") && (is_in_block || line.trim_start().starts_with("\\*") && closes_later());
        if was_in_block { "" } else { line.split('\\').next().unwrap_or(line) }
    })
}

/// Whether a word is a term of a sum or has a bound, somewhere in these lines.
fn is_variable(lines: &[&str], word: &str) -> bool {
    let is_apart =
        |letter: Option<char>| letter.is_none_or(|letter| letter.is_whitespace() || OPERATORS.contains(letter));
    let is_in = |line: &&str| {
        line.match_indices(word).any(|(start, _)| {
            let (before, after) = (&line[..start], &line[start + word.len()..]);
            let is_word = is_apart(before.chars().next_back()) && is_apart(after.chars().next());
            let is_term =
                before.trim_end().ends_with(|c: char| OPERATORS.contains(c) || c.is_ascii_digit() || c == '.')
                    || after.trim_start().starts_with(['<', '>', '='])
                    || after.trim_start().starts_with(['+', '-']) && !before.trim().is_empty();
            is_word && is_term && !after.trim_start().starts_with(':')
        })
    };
    lines.iter().any(is_in)
}

/// What the lines so far show of a file's layout.
struct Layout<'a> {
    lines: &'a [&'a str],
    /// The heading in force.
    open: Option<Keyword<'a>>,
    has_bounds: bool,
    /// The last line of data under that heading.
    previous: &'a str,
    is_as_pulp: bool,
    is_variable: HashMap<&'a str, bool>,
}

impl<'a> Layout<'a> {
    /// Whether the word is a heading, and not a variable. `None` if the file does not show that.
    fn is_heading(&mut self, keyword: Keyword<'a>, number: usize) -> Option<bool> {
        let Some(open) = self.open else { return Some(true) };
        let is_in_list = open.section.is_list();
        let is_in_objective = matches!(open.section, Section::Minimise | Section::Maximise);
        let rest = keyword.rest.trim();
        // A row or a bound may follow its heading on one line, and may start with a sign.
        let may_lead = match keyword.section {
            Section::Constraints => is_in_objective && !self.previous.is_empty() || keyword.word.contains(' '),
            Section::Bounds => {
                rest.trim_start_matches(['+', '-', ' ']).split(['<', '>', '=']).next().is_some_and(is_number)
            }
            _ => false,
        };
        if !is_in_list && self.previous.trim_end().ends_with(['+', '-'])
            || rest.starts_with(['+', '-']) && !may_lead
            || open.section == Section::Bounds && rest.eq_ignore_ascii_case("free")
        {
            self.is_variable.insert(keyword.word, true);
            return Some(false);
        }
        let lines = self.lines;
        if !*self.is_variable.entry(keyword.word).or_insert_with(|| is_variable(lines, keyword.word)) {
            return Some(true);
        }
        if keyword.section == Section::End {
            let is_end = |line: &&str| self::keyword(line).is_some_and(|later| later.section == Section::End);
            return Some(!self.lines[number..].iter().any(is_end));
        }
        if keyword.indent > open.indent {
            return Some(false);
        }
        // It could be the objective's only term, or go with a number on the line before.
        if is_in_objective && (keyword.section != Section::Constraints || self.previous.is_empty()) {
            return None;
        }
        // Elsewhere a name stands alone only in a list, whose lines may be set off from the headings.
        if !is_in_list || keyword.indent < indent(self.previous) {
            return Some(true);
        }
        // These come once, and before the lists.
        let is_past = matches!(keyword.section, Section::Minimise | Section::Maximise | Section::Constraints)
            || keyword.section == Section::Bounds && self.has_bounds;
        (is_past || self.is_as_pulp && !PULP_HEADINGS.contains(&keyword.word)).then_some(false)
    }
}

fn is_number(text: &str) -> bool {
    text.trim().parse::<f64>().is_ok()
}

/// Every line of a file, with its heading if it has one.
pub(super) fn lines(source: &Source) -> Result<Vec<Line<'_>>> {
    let lines: Vec<&str> = code_lines(source.text()).collect();
    let mut layout = Layout {
        lines: &lines,
        open: None,
        has_bounds: false,
        previous: "",
        is_as_pulp: true,
        is_variable: HashMap::new(),
    };
    let mut parts = Vec::with_capacity(lines.len());
    for (number, &line) in (1..).zip(&lines) {
        let mut part = Line { heading: None, rest: line };
        if let Some(keyword) = keyword(line) {
            let is_heading = layout.is_heading(keyword, number).ok_or_else(|| {
                let cause =
                    "is a variable, and may be a heading too; indent the names below their headings, or rename it";
                source.error_on_line(number, format!("`{}` {cause}", excerpt(keyword.word)))
            })?;
            if is_heading {
                layout.open = Some(keyword);
                layout.has_bounds |= keyword.section == Section::Bounds;
                layout.previous = "";
                layout.is_as_pulp &= PULP_HEADINGS.contains(&keyword.word);
                // Gurobi may put a level of laziness after that heading.
                let is_level = keyword.word.eq_ignore_ascii_case("lazy constraints") && is_number(keyword.rest);
                part = Line { heading: Some(keyword.section), rest: if is_level { "" } else { keyword.rest } };
            }
        }
        if !part.rest.trim().is_empty() {
            layout.previous = line;
        }
        parts.push(part);
    }
    Ok(parts)
}
