//! SteinLib's STP, with the prizes of the 11th DIMACS challenge, and as PACE 2018 wrote it.

use ateam::Result;
use ateam::input::{Source, Tokens, excerpt};
use ateam_tables::Attribute;

use super::{Listing, check_order, vertex};
use crate::links::{Directions, Links};
use crate::read::Need;

const MAGIC: &str = "33D32945";
/// Sections that say nothing about the question.
const REMARKS: [&str; 5] = ["comment", "comments", "tree", "solution", "drawing"];

/// Whether a file is in STP.
pub fn is_one(source: &Source) -> bool {
    let first = source.text().lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let mut words = first.unwrap_or_default().split_whitespace();
    let is =
        |word: Option<&str>, known: &[&str]| known.iter().any(|own| word.is_some_and(|w| w.eq_ignore_ascii_case(own)));
    let word = words.next();
    is(word, &[MAGIC]) || is(word, &["section"]) && is(words.next(), &["graph", "comment", "comments"])
}

/// What the sections have said so far.
#[derive(Default)]
struct Contents {
    order: usize,
    links: Links,
    statuses: Vec<Option<f64>>,
    prizes: Vec<Option<f64>>,
    points: Vec<Option<[f64; 2]>>,
    degrees: Vec<u32>,
    /// How many lines the open section claims, how many it has had, and how many more that some writers count.
    claimed: Option<usize>,
    lines: usize,
    roots: usize,
}

pub(super) fn read(source: &Source, need: Need) -> Result<Listing> {
    let tokens = &mut Tokens::new(source);
    let links = Links { has_offsets: true, ..Links::new(Directions::TwoWay) };
    let mut contents = Contents { links, ..Contents::default() };
    while let Some(word) = keyword(tokens) {
        if word.eq_ignore_ascii_case("eof") {
            break;
        } else if word.eq_ignore_ascii_case(MAGIC) {
            tokens.rest_of_line();
        } else if word.eq_ignore_ascii_case("section") {
            let name = tokens.rest_of_line().split_whitespace().next().unwrap_or_default().to_lowercase();
            contents.section(source, tokens, &name)?;
        } else {
            return Err(tokens.error(format!("expected `SECTION` or `EOF`, not `{}`", excerpt(word))));
        }
    }
    let Contents { order, links, statuses, prizes, points, degrees, .. } = contents;
    if order == 0 {
        return Err(source.error("there is no `SECTION Graph` with its `Nodes`"));
    } else if ![0, order].contains(&degrees.len()) {
        return Err(source.error(format!("there are {} greatest degrees for {order} vertices", degrees.len())));
    }
    let points = points.into_iter().collect::<Option<_>>().unwrap_or_default();
    let mut listing = Listing::numbered(links, order, "STP").drawn_at(points);
    listing.degree_limits = Some(degrees).filter(|degrees| !degrees.is_empty());
    if need.is_tree() {
        listing.vertices.put(Attribute::Status, statuses);
        listing.vertices.put(Attribute::Prize, prizes);
    }
    Ok(listing)
}

/// The first word of the next line that is no comment.
fn keyword<'a>(tokens: &mut Tokens<'a>) -> Option<&'a str> {
    loop {
        match tokens.word()? {
            word if word.starts_with('#') => _ = tokens.rest_of_line(),
            word => return Some(word),
        }
    }
}

impl Contents {
    fn section(&mut self, source: &Source, tokens: &mut Tokens, name: &str) -> Result<()> {
        (self.claimed, self.lines, self.roots) = (None, 0, 0);
        let mut key = String::new();
        loop {
            let cut_short = format_args!("the section `{}` has no `END`; the file may be truncated", excerpt(name));
            let word = keyword(tokens).ok_or_else(|| tokens.error(cut_short))?;
            key.replace_range(.., word);
            key.make_ascii_lowercase();
            match (name, &*key) {
                (_, "end") => break,
                ("presolve", "fixed") => {
                    source.note(format!("the objective leaves out the fixed cost {}", tokens.number("a cost")?));
                }
                _ if name == "presolve" || REMARKS.contains(&name) => _ = tokens.rest_of_line(),
                _ => self.line(tokens, name, &key)?,
            }
            if !tokens.at_line_end() && !tokens.rest_of_line().trim_start().starts_with('#') {
                return Err(tokens.error("there is more on this line than expected"));
            }
        }
        match self.claimed {
            Some(claimed) if claimed != self.lines && claimed != self.lines + self.roots => {
                Err(tokens.error(format!("the section `{name}` claims {claimed} lines, but has {}", self.lines)))
            }
            _ => Ok(()),
        }
    }

    fn line(&mut self, tokens: &mut Tokens, section: &str, key: &str) -> Result<()> {
        match (section, key) {
            ("graph", "nodes") if self.order == 0 => {
                let order = tokens.whole("the number of vertices")?;
                self.order = check_order(tokens, order)?;
                (self.statuses, self.prizes) = (vec![None; order], vec![None; order]);
                self.points = vec![None; order];
            }
            ("graph", "edges" | "arcs") | ("terminals", "terminals") => self.claimed = Some(tokens.whole("a count")?),
            _ if self.order == 0 => return Err(tokens.error("`Nodes` must come first, in `SECTION Graph`")),
            ("graph", "e" | "a") => {
                let (from, to) = (vertex(tokens, self.order)?, vertex(tokens, self.order)?);
                if tokens.at_line_end() {
                    return Err(tokens.error("this edge has no cost"));
                }
                self.links.add(from, to, tokens.number("a cost")?, tokens.offset());
                self.lines += 1;
                if key == "a" {
                    self.links.directions = Directions::Arcs;
                }
            }
            ("terminals", "t" | "tf" | "root" | "rootp") => {
                self.statuses[vertex(tokens, self.order)? as usize] = Some(1.0);
                *if key.starts_with("root") { &mut self.roots } else { &mut self.lines } += 1;
            }
            ("terminals", "tp") => {
                let (vertex, prize) = (vertex(tokens, self.order)?, tokens.number("a prize")?);
                if self.prizes[vertex as usize].replace(prize).is_some_and(|earlier| earlier != prize) {
                    return Err(tokens.error(format!("vertex {} has another prize already", vertex + 1)));
                }
                self.lines += 1;
            }
            ("coordinates", "dd") => {
                let vertex = vertex(tokens, self.order)?;
                self.points[vertex as usize] = Some([tokens.number("a coordinate")?, tokens.number("a coordinate")?]);
            }
            // Only a plane is drawn, and coordinates serve nothing else.
            ("coordinates", _) => _ = tokens.rest_of_line(),
            ("maximumdegrees", "md") => self.degrees.push(tokens.whole("a degree")?.min(self.order) as u32),
            _ => {
                let cause = format!("`{}` in the section `{}` is not modelled", excerpt(key), excerpt(section));
                return Err(tokens.error(cause));
            }
        }
        Ok(())
    }
}
