//! Draws awkward numbers, and judges a result in exact arithmetic.

use std::process::Command;

use ateam::input::Input;
use ateam::{Event, Registry, Rng, Solver, Status, Team};
use ateam_cover::Answer;
use rand::Rng as _;

/// A number of millionths.
pub type Exact = i128;
pub const ONE: Exact = 1_000_000;

pub fn text(number: Exact) -> String {
    format!("{}{}.{:06}", if number < 0 { "-" } else { "" }, number.abs() / ONE, number.abs() % ONE)
}

fn float(number: Exact) -> f64 {
    text(number).parse().unwrap()
}

/// A cost or a weight. The seed picks the family that all numbers of one case come from.
pub fn amount(seed: u64, rng: &mut Rng) -> Exact {
    let small = rng.random_range(1..10) * ONE;
    let is_special = rng.random_bool(0.35);
    match seed % 8 {
        0 => ONE,
        1 | 2 => small,
        // Large penalties beside ordinary costs.
        3 if is_special => [1e9, 1e12, 1e15][rng.random_range(0..3)] as Exact * ONE,
        // Mixed magnitudes.
        4 if is_special => [1, 1_000_000_000_000 * ONE][rng.random_range(0..2)],
        // Cents beside millions.
        5 => rng.random_range(1..4) * 1_000_000 * ONE * Exact::from(is_special) + rng.random_range(1..300) * ONE / 100,
        // Totals near 2^52.
        6 => (1 << 49) * ONE + small,
        // With `signed`, these cancel.
        7 => 1_000_000_000_000 * ONE + small,
        _ => small,
    }
}

pub fn signed(seed: u64, rng: &mut Rng) -> Exact {
    let is_negative = matches!(seed % 8, 2 | 7) && rng.random_bool(0.3);
    amount(seed, rng) * if is_negative { -1 } else { 1 }
}

pub fn members(subset: u32) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |index| subset >> index & 1 == 1)
}

/// The objective of a subset of the choices, as its terms; `None` if it breaks a rule.
pub type Terms = Box<dyn Fn(u32) -> Option<Vec<Exact>>>;

pub struct Case {
    pub input: Input,
    pub choices: usize,
    pub maximises: bool,
    pub terms: Terms,
}

/// How far a float can be from the sum of these decimals. Whole numbers below 2^53 allow nothing.
fn resolution(terms: &[Exact]) -> f64 {
    let size = float(terms.iter().map(|term| term.abs()).sum());
    let is_exact = terms.iter().all(|term| term % ONE == 0) && size < 2.0_f64.powi(53);
    if is_exact { 0.0 } else { 4.0 * f64::EPSILON * size }
}

impl Case {
    /// Solves with one agent or the default team, and checks every claim. Says whether it was decided.
    pub fn decide(&self, registry: &Registry, agent: Option<&str>, seed: u64) -> bool {
        let loaded = registry.read(&self.input).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let problem = loaded.solved_as().to_owned();
        let mut solver = Solver::for_loaded(registry, loaded).threads(1).seed(seed).max_steps(150).solutions(3);
        if let Some(agent) = agent {
            let toml = format!(
                "problem = '{problem}'\nmemory.m.holds = 'primal'\nagent.a = {{ kind = '{agent}', writes = ['m'] }}"
            );
            solver = solver.team(Team::parse(registry, "alone", &toml).unwrap());
        }
        let outcome = solver
            .on_event(move |event| {
                assert!(!matches!(event, Event::Notice(text) if !text.contains("lacks")), "seed {seed}: {event:?}")
            })
            .solve()
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));

        let sign = if self.maximises { -1 } else { 1 };
        let total = |terms: &Vec<Exact>| terms.iter().sum::<Exact>();
        let Some(best) = (0..1 << self.choices).filter_map(&self.terms).min_by_key(|terms| sign * total(terms)) else {
            assert!(outcome.solution.is_none(), "seed {seed}: {outcome:?} is not feasible");
            return outcome.status == Status::Infeasible;
        };
        let context = format!("seed {seed}: {outcome:?} against {}", text(total(&best)));
        assert_ne!(outcome.status, Status::Infeasible, "{context}");
        if let Some(bound) = outcome.bound {
            assert!(sign as f64 * (bound - float(total(&best))) <= resolution(&best), "{context}");
        }
        let checked = |answer: Answer, objective: f64| {
            let terms = (self.terms)(answer.columns.iter().map(|column| 1 << (column - 1)).sum()).expect(&context);
            assert!((objective - float(total(&terms))).abs() <= resolution(&terms), "{context}");
            terms
        };
        for other in &outcome.alternatives {
            checked(serde_json::from_value(other.solution.clone()).unwrap(), other.objective);
        }
        if let Some((answer, objective)) = outcome.answer().zip(outcome.objective) {
            let found = checked(answer, objective);
            let excess = float(sign * (total(&found) - total(&best)));
            assert!(outcome.status != Status::Optimal || excess <= resolution(&found) + resolution(&best), "{context}");
        }
        outcome.status == Status::Optimal
    }
}

impl Case {
    /// VeriPB must accept a certified run's proof, and that must end at the optimum. Says whether there was one.
    fn certify(&self, registry: &Registry, seed: u64) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let solver = Solver::for_loaded(registry, registry.read(&self.input).unwrap());
        let outcome = match solver.threads(1 + seed as usize % 2).seed(seed).certificate(folder.path()).solve() {
            Err(error) if error.to_string().contains("too many digits") => return false,
            outcome => outcome.unwrap(),
        };
        let checker = Command::new("veripb").args(["model.opb", "proof.pbp"]).current_dir(&folder).output();
        let checked = checker.expect("this test needs `cargo install veripb`, which `make test` does");
        let context = format!("seed {seed}: {checked:?} of {outcome:?}");
        let said = String::from_utf8_lossy(&checked.stdout);
        let bounds = said.split_once("s VERIFIED BOUNDS ").expect(&context).1.trim().split_once(" <= obj <= ");
        assert!(bounds.is_some_and(|(lower, upper)| lower == upper) && checked.stderr.is_empty(), "{context}");
        let sign = if self.maximises { -1 } else { 1 };
        let best =
            (0..1 << self.choices).filter_map(&self.terms).min_by_key(|terms| sign * terms.iter().sum::<Exact>());
        assert_eq!(outcome.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "{context}");
        if let Some(best) = best {
            let error = outcome.certified_bound.expect(&context) - float(best.iter().sum());
            assert!(error.abs() <= resolution(&best), "{context}");
        }
        true
    }
}

/// The default team and the search in Rust decide the cases. HiGHS need only never be wrong.
pub fn check_all(seeds: u64, case: impl Fn(u64) -> Case) {
    let registry = Registry::new().with(ateam_cover::register);
    let mut open = Vec::new();
    for seed in 0..seeds {
        let case = case(seed);
        // Only some of the families of numbers have more digits than a certificate takes.
        assert!(case.certify(&registry, seed) || seed % 8 >= 3, "seed {seed}");
        for agent in [None, Some("branch-and-bound")] {
            if !case.decide(&registry, agent, seed) {
                open.push(seed);
            }
        }
        let others: &[&str] = match registry.read(&case.input).unwrap().solved_as() {
            "binary" => &["learn", "cores", "priced"],
            "multicover" => &["priced"],
            _ => &[],
        };
        for &agent in others {
            case.decide(&registry, Some(agent), seed);
        }
        if cfg!(feature = "highs") && seed < seeds / 4 {
            case.decide(&registry, Some("mip"), seed);
        }
    }
    // Where millionths and trillions cancel, a float cannot always close the gap.
    assert!(open.len() <= 8 && open.iter().all(|seed| seed % 8 == 4), "left open: {open:?}");
}
