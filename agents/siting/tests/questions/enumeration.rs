//! Every siting problem, with every mix of capacities, groups, spacing, conflicts, roads and limits.

use ateam::input::{Input, Source};
use ateam::{Registry, Rng, Solver, Status};
use rand::{Rng as _, SeedableRng};

const SITES: usize = 5;
const PLACES: usize = 5;
const PROBLEMS: [&str; 5] = ["p-median", "p-center", "facility-location", "cover", "max-cover"];

fn members(subset: u32) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |index| subset >> index & 1 == 1)
}

struct Town {
    problem: &'static str,
    /// By place and site; none where there is no way.
    distances: Vec<Vec<Option<i64>>>,
    costs: Vec<i64>,
    weights: Vec<i64>,
    loads: Vec<i64>,
    penalties: Vec<Option<i64>>,
    capacities: Option<Vec<i64>>,
    radius: Option<i64>,
    max_sets: Option<u32>,
    budget: Option<i64>,
    /// Subsets of the sites, each with the least and the most that may be open.
    rules: Vec<(u32, u32, u32)>,
}

impl Town {
    fn allows(&self, open: u32) -> bool {
        self.max_sets.is_none_or(|most| open.count_ones() <= most)
            && self.budget.is_none_or(|budget| self.cost(open) <= budget)
            && self.rules.iter().all(|&(sites, least, most)| (least..=most).contains(&(sites & open).count_ones()))
    }

    fn cost(&self, open: u32) -> i64 {
        members(open).map(|site| self.costs[site]).sum()
    }

    /// The objective as a minimisation, if the plan keeps every rule.
    fn judge(&self, open: u32, assignment: &[Option<usize>]) -> Option<i64> {
        let (mut total, mut longest, mut used) = (0, 0, [0; SITES]);
        for (place, site) in assignment.iter().enumerate() {
            let Some(site) = *site else {
                total += if self.problem == "max-cover" { 0 } else { self.penalties[place]? };
                continue;
            };
            let is_near = |distance: &i64| open >> site & 1 == 1 && self.radius.is_none_or(|most| *distance <= most);
            let distance = self.distances[place][site].filter(is_near)?;
            used[site] += self.loads[place];
            longest = longest.max(distance);
            total += self.weights[place]
                * match self.problem {
                    "cover" => 0,
                    "max-cover" => -1,
                    _ => distance,
                };
        }
        let fits = self.capacities.iter().flatten().zip(used).all(|(&capacity, used)| used <= capacity);
        (fits && self.allows(open)).then(|| match self.problem {
            "p-center" => longest,
            "cover" | "facility-location" => total + self.cost(open),
            _ => total,
        })
    }

    fn optimum(&self) -> Option<i64> {
        let best_with = |open: u32| {
            let choices: Vec<Option<usize>> = members(open).map(Some).chain([None]).collect();
            let digit = |code: usize, place: usize| choices[code / choices.len().pow(place as u32) % choices.len()];
            (0..choices.len().pow(PLACES as u32))
                .filter_map(|code| self.judge(open, &std::array::from_fn::<_, PLACES, _>(|place| digit(code, place))))
                .min()
        };
        (0..1 << SITES).filter(|&open| self.allows(open)).filter_map(best_with).min()
    }
}

fn column(table: &mut [String], heading: &str, cells: impl IntoIterator<Item = impl ToString>) {
    let cells = std::iter::once(heading.to_owned()).chain(cells.into_iter().map(|cell| cell.to_string()));
    for (line, cell) in table.iter_mut().zip(cells) {
        *line += &if line.is_empty() { cell } else { format!(",{cell}") };
    }
}

fn file(name: &str, lines: &[String]) -> Source {
    Source::from_text(name, lines.join("\n") + "\n")
}

/// Roads among the places, the sites and two junctions, with the shortest ways from places to sites.
fn roads(rng: &mut Rng) -> (Vec<String>, Vec<Vec<Option<i64>>>) {
    const NODES: usize = PLACES + SITES + 2;
    let name = |node: usize| match node {
        ..PLACES => format!("p{node}"),
        _ => format!("s{}", node - PLACES),
    };
    let mut lines = vec!["from,to,distance".to_owned()];
    let mut shortest = [[i64::from(u32::MAX); NODES]; NODES];
    for (a, b) in (0..NODES).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if b + 1 == a || rng.random_bool(0.2) {
            let length = rng.random_range(1..9);
            (shortest[a][b], shortest[b][a]) = (length, length);
            lines.push(format!("{},{},{length}", name(a), name(b)));
        }
    }
    for via in 0..NODES {
        for (a, b) in (0..NODES * NODES).map(|pair| (pair / NODES, pair % NODES)) {
            shortest[a][b] = shortest[a][b].min(shortest[a][via] + shortest[via][b]);
        }
    }
    (lines, shortest[..PLACES].iter().map(|row| row[PLACES..][..SITES].iter().copied().map(Some).collect()).collect())
}

fn draw(seed: u64) -> (Town, Input) {
    let rng = &mut Rng::seed_from_u64(seed);
    let problem = PROBLEMS[seed as usize % PROBLEMS.len()];
    let is_cover = problem.ends_with("cover");
    let scale = if rng.random_bool(0.15) { 1_000_000_000 } else { 1 };
    let mut numbers = |count, most| -> Vec<i64> { (0..count).map(|_| rng.random_range(1..=most)).collect() };
    let (costs, weights, loads, capacities) =
        (numbers(SITES, 30), numbers(PLACES, 6), numbers(PLACES, 5), numbers(SITES, 12));
    let (site_x, site_y, place_x, place_y) =
        (numbers(SITES, 15), numbers(SITES, 15), numbers(PLACES, 15), numbers(PLACES, 15));
    let (mut sites, mut places) = (vec![String::new(); SITES + 1], vec![String::new(); PLACES + 1]);
    let costs: Vec<i64> = costs.iter().map(|&cost| if cost > 20 { cost * scale } else { cost }).collect();
    column(&mut sites, "name", (0..SITES).map(|site| format!("s{site}")));
    column(&mut sites, "cost", &costs);
    column(&mut places, "name", (0..PLACES).map(|place| format!("p{place}")));
    column(&mut places, "weight", &weights);
    let capacities = rng.random_bool(0.5).then_some(capacities);
    if let Some(capacities) = &capacities {
        column(&mut sites, "capacity", capacities);
        column(&mut places, "load", &loads);
    }
    let has_penalties = rng.random_bool(0.3) && !["p-center", "max-cover"].contains(&problem);
    let penalty = |_| (has_penalties && rng.random_bool(0.6)).then(|| rng.random_range(1..40));
    let penalties: Vec<Option<i64>> = (0..PLACES).map(penalty).collect();
    if has_penalties {
        column(
            &mut places,
            "penalty",
            penalties.iter().map(|penalty| penalty.map_or(String::new(), |p| p.to_string())),
        );
    }

    let mut options = vec![("problem", problem.to_owned())];
    let mut rules = Vec::new();
    if rng.random_bool(0.3) {
        let least = rng.random_range(0..2);
        let most = rng.random_range(1..3);
        column(&mut sites, "district", ["north", "north", "north", "south", "south"]);
        options.extend([("group-column", "district".to_owned()), ("per-group", format!("{least}..{most}"))]);
        rules.extend([(0b00111, least, most), (0b11000, least, most)]);
    }
    for (option, site, open) in [("require", 0, 1), ("forbid", 3, 0)] {
        if rng.random_bool(0.2) {
            options.push((option, format!("s{site}")));
            rules.push((1 << site, open, open));
        }
    }
    let (mut input, distances) = match seed / 5 % 3 {
        0 => {
            let mut lines = vec!["site,place,distance".to_owned()];
            let mut length = |place: usize, site: usize| {
                let length = (site == place || rng.random_bool(0.8)).then(|| rng.random_range(0..15));
                lines.push(format!("s{site},p{place},{}", length.map_or("NA".to_owned(), |length| length.to_string())));
                length
            };
            let distances = (0..PLACES).map(|place| (0..SITES).map(|site| length(place, site)).collect()).collect();
            let input = Input::new(file("pairs.csv", &lines)).with("assume", "zeros");
            (input.with_source("elements", file("places.csv", &places)), distances)
        }
        1 => {
            let (lines, distances) = roads(rng);
            let input = Input::new(file("roads.csv", &lines)).with("network", "");
            (input.with_source("elements", file("places.csv", &places)), distances)
        }
        _ => {
            for (table, x, y) in [(&mut sites, &site_x, &site_y), (&mut places, &place_x, &place_y)] {
                column(table, "x", x);
                column(table, "y", y);
            }
            let to_site = |x: i64, y: i64, site: usize| ((x - site_x[site]) as f64).hypot((y - site_y[site]) as f64);
            if rng.random_bool(0.5) {
                options.push(("min-spacing", "5".to_owned()));
                let pairs = (0..SITES).flat_map(|a| (0..a).map(move |b| (a, b)));
                let close = pairs.filter(|&(a, b)| to_site(site_x[a], site_y[a], b) < 5.0);
                rules.extend(close.map(|(a, b)| (1 << a | 1 << b, 0, 1)));
            }
            if !is_cover {
                options.push(("round-distances", "down".to_owned()));
            }
            // A cover asks only whether a distance is within a whole radius.
            let round = if is_cover { f64::ceil } else { f64::floor };
            let row = |(&x, &y)| (0..SITES).map(|site| Some(round(to_site(x, y, site)) as i64)).collect();
            (Input::new(file("places.csv", &places)), place_x.iter().zip(&place_y).map(row).collect())
        }
    };
    input = input.with_source("sets", file("sites.csv", &sites));
    if rng.random_bool(0.3) {
        input = input.with_source("conflicts", Source::from_text("conflicts.csv", "a,b\ns0,s1\ns4,s1\n"));
        rules.extend([(0b00011, 0, 1), (0b10010, 0, 1)]);
    }
    let needs_limit = !["cover", "facility-location"].contains(&problem);
    let budget = rng.random_bool(0.3).then(|| rng.random_range(10..50));
    let max_sets = (needs_limit && budget.is_none() || rng.random_bool(0.3)).then(|| rng.random_range(1..5));
    let radius = (is_cover || rng.random_bool(0.3)).then(|| rng.random_range(6..14));
    for (option, value) in [("budget", budget), ("max-sets", max_sets.map(i64::from)), ("radius", radius)] {
        options.extend(value.map(|value| (option, value.to_string())));
    }
    let input = options.into_iter().fold(input, |input, (option, value)| input.with(option, value));
    (Town { problem, distances, costs, weights, loads, penalties, capacities, radius, max_sets, budget, rules }, input)
}

#[test]
fn every_siting_question_against_enumeration() {
    let registry = Registry::new().with(ateam_siting::register);
    for seed in 0..900 {
        let (town, input) = draw(seed);
        let loaded = registry.read(&input).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let outcome = Solver::for_loaded(&registry, loaded).threads(1).seed(seed).solve().unwrap();
        let optimum = town.optimum();
        let context = format!("seed {seed}, {}: {outcome:?} against {optimum:?}", town.problem);
        assert!(outcome.agents.iter().all(|agent| agent.failure.is_none()), "{context}");
        assert_eq!(outcome.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible }, "{context}");
        let Some(solution) = outcome.solution else { continue };
        let positions = |field: &str| -> Vec<Option<usize>> {
            solution[field].as_array().expect(&context).iter().map(|each| Some(each.as_u64()? as usize - 1)).collect()
        };
        let open = positions("columns").into_iter().flatten().map(|site| 1 << site).sum();
        let sign = if town.problem == "max-cover" { -1.0 } else { 1.0 };
        assert_eq!(outcome.objective, optimum.map(|optimum| sign * optimum as f64), "{context}");
        assert_eq!(town.judge(open, &positions("assignment")), optimum, "{context}");
    }
}
