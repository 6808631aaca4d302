//! Edges as a file lists them, and what their directions come to.

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, Source};
use ateam_tables::{Side, Travel, Unit, are_same_length};

use crate::Graph;
use crate::read::Need;

/// Where this share of the pairs is listed both ways, the others may well be one-way.
const PAIRED_SHARE: f64 = 0.25;
const TWO_WAY: (&str, &str) = ("every road runs both ways, at the lower of its two lengths", "two-way");

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub from: u32,
    pub to: u32,
    pub cost: f64,
    /// Its line, or its offset in the file.
    pub place: usize,
}

/// What a file says of the way that its links run.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Directions {
    #[default]
    Unstated,
    TwoWay,
    /// Each is an arc of a directed graph.
    Arcs,
    /// Each is one way along a road.
    Roads,
}

#[derive(Default)]
pub(crate) struct Links {
    pub list: Vec<Link>,
    pub directions: Directions,
    pub has_offsets: bool,
    /// False where each was given the cost 1.
    pub has_costs: bool,
    /// Whether the costs are lengths on the ground, so that two that differ are of two roads.
    pub are_lengths: bool,
    pub unit: Option<Unit>,
}

/// The cheapest link from the lower of two vertices to the higher, and the cheapest back.
struct Pair([Option<Link>; 2]);

impl Pair {
    /// Two costs that differ in the last digit are one, and the shorter to write is the one that was measured.
    fn cheapest(&self) -> Link {
        match self.0 {
            [Some(a), Some(b)] if a.cost != b.cost && are_same_length(a.cost, b.cost) => {
                std::cmp::min_by_key(a, b, |link| link.cost.to_string().len())
            }
            ways => ways.into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("a pair has a link"),
        }
    }

    fn one_way(&self) -> Option<Link> {
        self.0[0].xor(self.0[1]).filter(|link| link.from != link.to)
    }

    /// Its two links in the order of the file, if they differ in cost.
    fn unequal(&self) -> Option<[Link; 2]> {
        let (a, b) = self.0[0].zip(self.0[1]).filter(|(a, b)| !are_same_length(a.cost, b.cost))?;
        Some(if a.place <= b.place { [a, b] } else { [b, a] })
    }
}

impl Links {
    pub fn new(directions: Directions) -> Self {
        Self { directions, has_costs: true, ..Self::default() }
    }

    /// The edges of a graph.
    pub fn of(graph: &Graph) -> Self {
        let mut links = Self::new(Directions::TwoWay);
        for (from, to, cost) in graph.edges() {
            links.add(from, to, cost, 1);
        }
        links
    }

    pub fn add(&mut self, from: u32, to: u32, cost: f64, place: usize) {
        self.list.push(Link { from, to, cost, place });
    }

    fn pairs(&self) -> Vec<Pair> {
        let ends = |link: &Link| (link.from.min(link.to), link.from.max(link.to));
        let mut sorted = self.list.clone();
        sorted.sort_unstable_by_key(ends);
        let pair = |links: &[Link]| {
            Pair([false, true].map(|is_back| {
                let one_way = links.iter().filter(|link| (link.from > link.to) == is_back);
                one_way.min_by(|a, b| a.cost.total_cmp(&b.cost)).copied()
            }))
        };
        sorted.chunk_by(|a, b| ends(a) == ends(b)).map(pair).collect()
    }

    fn line(&self, source: &Source, link: Link) -> usize {
        if self.has_offsets { source.line_at(link.place) } else { link.place }
    }

    /// The first sign that direction matters, in words, and its line.
    fn asymmetry(
        &self,
        source: &Source,
        pairs: &[Pair],
        vertices: &Side,
        counts: [bool; 2],
    ) -> Option<(String, usize)> {
        let named = |link: Link| format!("from `{}` to `{}`", vertices.label(link.from), vertices.label(link.to));
        let one_way = pairs.iter().filter_map(Pair::one_way).min_by_key(|link| link.place).filter(|_| counts[0]);
        if let Some(link) = one_way {
            return Some((format!("there is a way {}, and none back", named(link)), self.line(source, link)));
        }
        let [first, second] =
            pairs.iter().filter_map(Pair::unequal).min_by_key(|both| both[1].place).filter(|_| counts[1])?;
        let cause = format!("the way {} costs {}, and the way back {}", named(second), second.cost, first.cost);
        Some((cause, self.line(source, second)))
    }

    /// The graph in which every edge runs both ways, and the vertices with loops. Of parallel edges the cheapest counts.
    pub fn undirected(&self, input: &Input, need: Need, vertices: &Side) -> Result<(Graph, Vec<u32>)> {
        let (source, pairs) = (input.source(), self.pairs());
        let is_laid = self.directions == Directions::Roads && need.is_tree();
        if is_laid {
            source.decide(Decision::new(Ground::Headed, "a tree may lie along a road whichever way its traffic runs"));
        }
        let counts = [
            matches!(self.directions, Directions::Arcs | Directions::Roads) && !is_laid,
            self.directions != Directions::TwoWay && !self.are_lengths && need.has_lengths(input),
        ];
        if let Some((cause, line)) = self.asymmetry(source, &pairs, vertices, counts) {
            let doubt = Doubt::new(cause + ", but this problem knows no directions");
            source.ask(
                doubt.assuming("each edge runs both ways, at the lower of its two costs", "undirected").on_line(line),
            );
        }
        let edges: Vec<Link> = pairs.iter().map(Pair::cheapest).collect();
        let loops = edges.iter().filter(|edge| edge.from == edge.to).map(|edge| edge.from).collect();
        Ok((Graph::from_edges(vertices.count(), edges.iter().map(|edge| (edge.from, edge.to, edge.cost)))?, loops))
    }

    /// Which way counts along each link; or `None`, if both do.
    pub fn travel(&self, input: &Input, junctions: &Side) -> Result<Option<Travel>> {
        let (source, pairs, told) = (input.source(), self.pairs(), Travel::told(input)?);
        let found =
            self.asymmetry(source, &pairs, junctions, [true; 2]).filter(|_| self.directions != Directions::TwoWay);
        let Some((cause, line)) = found else { return Ok(None) };
        if self.directions == Directions::Unstated && pairs.iter().any(|pair| pair.one_way().is_some()) {
            let paired = pairs.iter().filter(|pair| pair.0.iter().all(Option::is_some)).count();
            let has_unequal = !self.are_lengths && pairs.iter().any(|pair| pair.unequal().is_some());
            if (paired as f64) < PAIRED_SHARE * pairs.len() as f64 && !has_unequal && !input.assumes("one-way") {
                let decision = Decision::new(Ground::Headed, "each line is a road that runs both ways");
                source.decide(decision.or("each line runs one way", "assume", "one-way"));
                return Ok(None);
            }
            let doubt = Doubt::new(format!("some roads are listed both ways, but {cause}"));
            source
                .ask(doubt.assuming("each line runs one way", "one-way").assuming(TWO_WAY.0, TWO_WAY.1).on_line(line));
        }
        if input.assumes(TWO_WAY.1) {
            source.decide(Decision::new(Ground::Told, TWO_WAY.0).settled_by("assume", TWO_WAY.1));
            return Ok(None);
        }
        source.ask(Travel::doubt(cause).assuming(TWO_WAY.0, TWO_WAY.1).on_line(line));
        Ok(Some(told.unwrap_or(Travel::ToSites)))
    }
}
