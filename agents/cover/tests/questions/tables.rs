//! Tables of sets and elements, with any mix of demands, penalties, limits and fixed sets.

use ateam::Rng;
use ateam::input::{Input, Source};
use rand::{Rng as _, SeedableRng};

use crate::judge::*;

#[derive(Clone, Copy)]
struct Element {
    weight: Exact,
    times: usize,
    penalty: Option<Exact>,
}

struct Table {
    problem: &'static str,
    costs: Vec<Exact>,
    /// For each set, its elements as bits.
    masks: Vec<u32>,
    elements: Vec<Element>,
    budget: Option<Exact>,
    max_sets: Option<u32>,
    percent: Option<Exact>,
    required: u32,
    forbidden: u32,
}

impl Table {
    /// Each option is on with the chance `mix`.
    fn draw(problem: &'static str, seed: u64, mix: f64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let rows = rng.random_range(1..=if problem == "partition" { 6 } else { 12 });
        let columns = rng.random_range(3..=12);
        let mut masks = vec![0; columns];
        for row in 0..rows {
            for _ in 0..rng.random_range(2..=6) {
                masks[rng.random_range(0..columns)] |= 1 << row;
            }
        }
        let costs: Vec<Exact> = masks.iter().map(|_| signed(seed, rng)).collect();
        let may_leave = problem != "packing";
        let has_times = rng.random_bool(mix);
        let has_penalties = may_leave && rng.random_bool(mix);
        let draw_element = |_| Element {
            weight: amount(seed, rng),
            times: if has_times { rng.random_range(1..=2) } else { 1 },
            penalty: (has_penalties && rng.random_bool(0.6)).then(|| amount(seed, rng)),
        };
        let elements = (0..rows).map(draw_element).collect();
        // A budget that some sets meet exactly. It must be a number that a float can hold.
        let spent: Exact = costs.iter().filter(|_| rng.random_bool(0.4)).sum();
        let is_held = spent.abs() < 1_000_000_000 * ONE || seed % 8 != 4 && spent.abs() <= 1e15 as Exact * ONE;
        let budget = (rng.random_bool(mix) && is_held && seed % 8 != 4).then_some(spent);
        let needs_limit = problem == "max-cover" && budget.is_none();
        let max_sets = (needs_limit || rng.random_bool(mix)).then(|| rng.random_range(1..=5));
        let percent = (may_leave && rng.random_bool(mix) && seed % 8 < 4).then(|| rng.random_range(3..=10) * 10);
        let required = u32::from(rng.random_bool(0.2));
        let forbidden = u32::from(rng.random_bool(0.2)) << 1;
        Self { problem, costs, masks, elements, budget, max_sets, percent, required, forbidden }
    }

    fn input(&self) -> Input {
        let mut sets = String::from("set,cost,status,elements\n");
        for (set, (&cost, &mask)) in self.costs.iter().zip(&self.masks).enumerate() {
            let status = match (self.required >> set & 1, self.forbidden >> set & 1) {
                (1, _) => "required",
                (_, 1) => "forbidden",
                _ => "",
            };
            let names: Vec<String> = members(mask).map(|row| format!("e{row}")).collect();
            sets += &format!("s{set},{},{status},{}\n", text(cost), names.join(";"));
        }
        let mut elements = String::from("element,weight,times,penalty\n");
        for (row, Element { weight, times, penalty }) in self.elements.iter().enumerate() {
            elements += &format!("e{row},{},{times},{}\n", text(*weight), penalty.map(text).unwrap_or_default());
        }
        let options = [
            ("budget", self.budget.map(text)),
            ("max-sets", self.max_sets.map(|most| most.to_string())),
            ("coverage", self.percent.map(|percent| format!("{percent}%"))),
        ];
        let mut input = Input::new(Source::from_text("sets.csv", sets))
            .with("problem", self.problem)
            .with_source("elements", Source::from_text("elements.csv", elements));
        for (name, value) in options {
            if let Some(value) = value {
                input = input.with(name, value);
            }
        }
        input
    }

    fn terms(&self, subset: u32) -> Option<Vec<Exact>> {
        let is_max_cover = self.problem == "max-cover";
        let costs: Vec<Exact> = members(subset).map(|set| self.costs[set]).collect();
        let mut met = Vec::new();
        let mut penalties = Vec::new();
        for (row, element) in self.elements.iter().enumerate() {
            let count = members(subset).filter(|&set| self.masks[set] >> row & 1 == 1).count();
            let is_met = match self.problem {
                "partition" => count == element.times,
                "packing" => count <= element.times,
                _ => count >= element.times,
            };
            let may_leave = is_max_cover || self.percent.is_some() || element.penalty.is_some();
            if is_met {
                met.push(element.weight);
            } else if may_leave && (count == 0 || self.problem != "partition") {
                penalties.extend(element.penalty);
            } else {
                return None;
            }
        }
        let all_weight: Exact = self.elements.iter().map(|element| element.weight).sum();
        let keeps_limits = self.budget.is_none_or(|budget| costs.iter().sum::<Exact>() <= budget)
            && self.max_sets.is_none_or(|most| subset.count_ones() <= most)
            && self.percent.is_none_or(|percent| 100 * met.iter().sum::<Exact>() >= percent * all_weight)
            && subset & self.required == self.required
            && subset & self.forbidden == 0;
        keeps_limits.then(|| match is_max_cover {
            true => met.into_iter().chain(penalties.iter().map(|penalty| -penalty)).collect(),
            false => [costs, penalties].concat(),
        })
    }

    fn case(self) -> Case {
        Case {
            input: self.input(),
            choices: self.costs.len(),
            maximises: matches!(self.problem, "packing" | "max-cover"),
            terms: Box::new(move |subset| self.terms(subset)),
        }
    }
}

#[test]
fn plain_problems_with_extreme_costs() {
    for problem in ["cover", "partition", "packing"] {
        check_all(1200, |seed| Table::draw(problem, seed, 0.0).case());
    }
}

#[test]
fn covers_with_any_options() {
    check_all(1200, |seed| Table::draw("cover", seed, 0.4).case());
}

#[test]
fn partitions_and_packings_with_any_options() {
    for problem in ["partition", "packing"] {
        check_all(500, |seed| Table::draw(problem, seed, 0.4).case());
    }
}

#[test]
fn max_cover_with_any_options() {
    check_all(1200, |seed| Table::draw("max-cover", seed, 0.3).case());
}

#[test]
fn hitting_sets() {
    check_all(200, |seed| {
        let mut table = Table::draw("cover", seed, 0.0);
        table.masks.retain(|&mask| mask != 0);
        let mut costs = String::from("element,cost\n");
        let mut pairs = String::from("set,element\n");
        for (row, element) in table.elements.iter().enumerate() {
            costs += &format!("e{row},{}\n", text(element.weight));
            for set in (0..table.masks.len()).filter(|&set| table.masks[set] >> row & 1 == 1) {
                pairs += &format!("s{set},e{row}\n");
            }
        }
        let input = Input::new(Source::from_text("pairs.csv", pairs))
            .with("problem", "hitting-set")
            .with_source("elements", Source::from_text("costs.csv", costs));
        let choices = table.elements.len();
        let terms = move |subset: u32| {
            let hits_all = table.masks.iter().all(|mask| mask & subset != 0);
            hits_all.then(|| members(subset).map(|row| table.elements[row].weight).collect())
        };
        Case { input, choices, maximises: false, terms: Box::new(terms) }
    });
}

/// Places on a small grid, where many lie exactly at the radius.
#[test]
fn places_within_a_radius() {
    check_all(200, |seed| {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut draw_place = |_| (rng.random_range(0..8_i32), rng.random_range(0..8_i32), amount(seed, rng));
        let places: Vec<_> = (0..12).map(&mut draw_place).collect();
        let radius = rng.random_range(1..=5);
        let most = rng.random_range(1..=3);
        let mut table = String::from("name,x,y,population\n");
        for (index, (x, y, population)) in places.iter().enumerate() {
            table += &format!("p{index},{x},{y},{}\n", text(*population));
        }
        let input = Input::new(Source::from_text("places.csv", table))
            .with("radius", radius.to_string())
            .with("max-sets", most.to_string());
        let terms = move |subset: u32| {
            let is_reached = |&&(x, y, _): &&(i32, i32, Exact)| {
                members(subset).any(|site| (places[site].0 - x).pow(2) + (places[site].1 - y).pow(2) <= radius * radius)
            };
            (subset.count_ones() <= most).then(|| places.iter().filter(is_reached).map(|place| place.2).collect())
        };
        Case { input, choices: 12, maximises: true, terms: Box::new(terms) }
    });
}

/// A thousand sets, of which a good answer has some dozens.
#[test]
fn the_covering_team_proves_under_a_slack_rule_and_keeps_to_one_that_binds() {
    let registry = ateam::Registry::new().with(ateam_cover::register);
    let rng = &mut Rng::seed_from_u64(1);
    let mut table = String::from("set,cost,elements\n");
    for set in 0..1000 {
        let elements = Vec::from_iter((0..2 + set % 9).map(|_| format!("e{}", rng.random_range(0..80))));
        table += &format!("s{set},{},{}\n", elements.len().pow(2) + rng.random_range(0..9), elements.join(";"));
    }
    let solve = |most: Option<usize>| {
        let input = Input::new(Source::from_text("sets.csv", table.clone())).with("problem", "cover");
        let loaded =
            registry.read(&most.into_iter().fold(input, |input, most| input.with("max-sets", most.to_string())));
        let team = "problem = 'multicover'\nmemory.m.holds = 'primal'\nagent.a = { kind = 'priced', reads = ['m'], writes = ['m'] }";
        let teams = most.map(|_| ateam::Team::parse(&registry, "alone", team).unwrap());
        let solver = teams.into_iter().fold(ateam::Solver::for_loaded(&registry, loaded.unwrap()), ateam::Solver::team);
        solver.threads(1).max_steps(1500).time(std::time::Duration::from_secs(600)).solve().unwrap()
    };
    let (plain, slack) = (solve(None), solve(Some(70)));
    assert_eq!((slack.status, slack.objective), (ateam::Status::Optimal, plain.objective));
    let count = |outcome: &ateam::Outcome| outcome.answer::<ateam_cover::Answer>().unwrap().columns.len();
    let bound = solve(Some(count(&plain) - 6));
    assert!(count(&bound) <= count(&plain) - 6 && bound.bound > plain.objective, "{bound:?}");
}
