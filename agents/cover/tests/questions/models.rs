//! Linear models over 0-1 variables, written as LP files.

use std::cmp::Ordering;

use ateam::input::{Input, Source};
use ateam::{Registry, Rng, Solver, Status, Team};
use ateam_cover::binary::Program;
use rand::{Rng as _, SeedableRng};

use crate::judge::*;

struct Row {
    coefficients: Vec<Exact>,
    /// The comparison with the limit that breaks the row; `None` for an equation.
    breaks: Option<Ordering>,
    limit: Exact,
}

fn sum(coefficients: &[Exact], subset: u32) -> Exact {
    members(subset).map(|variable| coefficients[variable]).sum()
}

fn expression(coefficients: &[Exact]) -> String {
    let term = |(variable, &value): (usize, &Exact)| {
        format!(" {} {} x{variable}", if value < 0 { '-' } else { '+' }, text(value.abs()))
    };
    coefficients.iter().enumerate().map(term).collect()
}

/// A row that `planted` nearly always meets, so that most models have a solution.
fn draw_row(rng: &mut Rng, variables: usize, planted: u32) -> Row {
    let unit = [ONE, ONE, ONE / 10, 1_000_000_007 * ONE][rng.random_range(0..4)];
    let range = [0..=1, -1..=1, -4..=9][rng.random_range(0..3)].clone();
    let draw = |_| if rng.random_bool(0.6) { rng.random_range(range.clone()) * unit } else { 0 };
    let coefficients: Vec<Exact> = (0..variables).map(draw).collect();
    let limit = sum(&coefficients, planted) + if rng.random_bool(0.05) { unit } else { 0 };
    let breaks = [Some(Ordering::Less), Some(Ordering::Greater), Some(Ordering::Less), None][rng.random_range(0..4)];
    Row { coefficients, breaks, limit }
}

fn case(seed: u64) -> Case {
    let rng = &mut Rng::seed_from_u64(seed);
    let variables = rng.random_range(1..=12);
    let planted = rng.random_range(0..1 << variables);
    let costs: Vec<Exact> = (0..variables).map(|_| signed(seed, rng)).collect();
    let rows: Vec<Row> = (0..rng.random_range(1..7)).map(|_| draw_row(rng, variables, planted)).collect();
    let maximises = rng.random_bool(0.5);

    let mut file = format!("{}\n{}\nSubject To\n", if maximises { "Maximize" } else { "Minimize" }, expression(&costs));
    for (index, row) in rows.iter().enumerate() {
        let sign = row.breaks.map_or("=", |breaks| if breaks.is_lt() { ">=" } else { "<=" });
        file += &format!("r{index}:{} {sign} {}\n", expression(&row.coefficients), text(row.limit));
    }
    let names: Vec<String> = (0..variables).map(|variable| format!("x{variable}")).collect();
    file += &format!("Binaries\n{}\nEnd\n", names.join(" "));

    let terms = move |subset: u32| {
        let holds = |row: &Row| {
            let comparison = sum(&row.coefficients, subset).cmp(&row.limit);
            row.breaks.map_or(comparison.is_eq(), |breaks| comparison != breaks)
        };
        rows.iter().all(holds).then(|| members(subset).map(|variable| costs[variable]).collect())
    };
    Case {
        // Left to itself, the reader would report a minimised packing with the other sign.
        input: Input::new(Source::from_text("model.lp", file)).with("problem", "binary"),
        choices: variables,
        maximises,
        terms: Box::new(terms),
    }
}

#[test]
fn any_rows_over_binary_variables() {
    check_all(2000, case);
}

/// Rows of the kinds that presolve rewrites: cliques, implications, equations of two variables, and twins.
fn logical_program(seed: u64) -> Program {
    let rng = &mut Rng::seed_from_u64(seed);
    let count: u32 = rng.random_range(4..=13);
    let unit = [1.0, 1.0, 0.1, 1.0 / 3.0][seed as usize % 4];
    let mut program = Program::new((0..count).map(|_| unit * f64::from(rng.random_range(-6..7))).collect(), 0.0);
    let planted: u32 = rng.random();
    for _ in 0..rng.random_range(2..3 * count) {
        let length = [2, 2, 2, 3, 4, count as usize][rng.random_range(0..6)];
        let range = [1..=1, -1..=-1, -1..=1, -9..=9][rng.random_range(0..4)].clone();
        let variables = rand::seq::index::sample(rng, count as usize, length);
        let entries: Vec<(u32, f64)> =
            variables.iter().map(|variable| (variable as u32, f64::from(rng.random_range(range.clone())))).collect();
        let total: f64 = entries.iter().filter(|entry| planted >> entry.0 & 1 == 1).map(|entry| entry.1).sum();
        let limit = total + [0.0, 0.0, 0.0, -1.0, -1.0, f64::from(seed.is_multiple_of(7))][rng.random_range(0..6)];
        program.add_row(entries.clone(), Some(limit), (limit == total && rng.random_bool(0.15)).then_some(limit));
        if rng.random_bool(0.1) {
            program.add_row(entries, None, Some(total));
        }
    }
    program
}

fn least(count: usize, cost: impl Fn(Vec<u32>) -> Option<f64>) -> Option<f64> {
    (0..1 << count)
        .filter_map(|subset| cost(members(subset).map(|variable| variable as u32).collect()))
        .reduce(f64::min)
}

#[test]
fn the_full_presolve_keeps_an_optimum() {
    let mut smaller = 0;
    for seed in 0..3000 {
        let program = logical_program(seed);
        let optimum = least(program.costs().len(), |ones| program.check(&ones).ok());
        let reduced = program.presolve_fully().ok().and_then(|model| {
            smaller += usize::from(model.system().size() < program.presolve().unwrap().system().size());
            least(model.costs().len(), |ones| {
                let solution = model.solution(ones)?;
                let cost =
                    program.check(&model.expand(&solution)).expect("a solution of the model is one of the program");
                assert!((cost - model.total(solution.ones()).nearest()).abs() < 1e-9, "seed {seed}");
                Some(cost)
            })
        });
        assert_eq!(optimum.map(|cost| (1e6 * cost).round()), reduced.map(|cost| (1e6 * cost).round()), "seed {seed}");
    }
    assert!(smaller > 500, "only {smaller} models became smaller");
}

/// A formula near the threshold, with a knapsack: presolve leaves it alone, and it takes thousands of conflicts.
fn hard_model(seed: u64) -> String {
    let rng = &mut Rng::seed_from_u64(seed);
    let count = 45;
    let weighted = |rng: &mut Rng, most: i32| {
        (1..=count).map(|variable| format!("+{} x{variable} ", rng.random_range(1..=most))).collect::<String>()
    };
    let mut file = format!("min: {};\n{}>= 400 ;\n", weighted(rng, [1, 9, 1000][seed as usize % 3]), weighted(rng, 40));
    for _ in 0..3 * count {
        for variable in rand::seq::index::sample(rng, count, 3) {
            file += &format!("+1 {}x{} ", if rng.random() { "~" } else { "" }, variable + 1);
        }
        file += ">= 1 ;\n";
    }
    file
}

#[test]
fn the_exact_agents_agree_and_the_heuristics_write_only_solutions() {
    let registry = Registry::new().with(ateam_cover::register);
    for seed in 0..9 {
        let input = Input::new(Source::from_text("model.opb", hard_model(seed)));
        let run = |agent: &str, steps: u64| {
            let toml = format!(
                "problem = 'binary'
                memory = {{ m.holds = 'primal', d.holds = 'dual', r.holds = 'relaxed', c.holds = 'clause' }}
                agent.bound = {{ kind = 'subgradient', writes = ['d', 'r'] }}\n{agent}"
            );
            let team = Team::parse(&registry, "test", &toml).unwrap();
            let solver =
                Solver::for_loaded(&registry, registry.read(&input).unwrap()).team(team).threads(1).max_steps(steps);
            let outcome = solver.time(std::time::Duration::from_secs(600)).solve().unwrap();
            assert!(outcome.warnings.is_empty() && outcome.objective.is_some(), "{agent}: {outcome:?}");
            outcome
        };
        let agent = |kind: &str, wires: &str| format!("agent.{kind} = {{ kind = '{kind}', {wires} }}\n");
        let optimum = run(&agent("branch-and-bound", "reads = ['d'], writes = ['m']"), 100_000);
        for kinds in [&["learn"][..], &["cores"], &["learn", "cores"]] {
            let outcome = run(
                &kinds.iter().map(|kind| agent(kind, "reads = ['d', 'c'], writes = ['m', 'c']")).collect::<String>(),
                100_000,
            );
            assert_eq!(
                (outcome.status, outcome.objective),
                (Status::Optimal, optimum.objective),
                "seed {seed}: {kinds:?}"
            );
        }
        let rounders =
            agent("propagate", "reads = ['r'], writes = ['m']") + &agent("pump", "reads = ['r'], writes = ['m']");
        let improved = run(&(rounders + &agent("relearn", "reads = ['m', 'd', 'r'], writes = ['m']")), 100);
        assert!(improved.objective.unwrap() <= 1.2 * optimum.objective.unwrap(), "seed {seed}");
    }
}

#[test]
fn a_conflict_is_one_and_needs_all_its_rows() {
    let registry = Registry::new().with(ateam_cover::register);
    let mut conflicts = 0;
    for seed in (0..2000).step_by(7) {
        let program = logical_program(seed);
        let count = program.costs().len();
        let has_solution = |rows: &[usize]| {
            let mut part = Program::new(vec![0.0; count], 0.0);
            for (entries, [lower, upper]) in rows.iter().map(|&row| program.row(row)) {
                part.add_row(entries, lower, upper);
            }
            least(count, |ones| part.check(&ones).ok()).is_some()
        };
        let mut file = format!("* #variable= {count}\n");
        for (entries, limits) in program.rows() {
            file.extend(entries.map(|(variable, value)| format!("{value:+} x{} ", variable + 1)));
            file += &match limits {
                [Some(lower), None] => format!(">= {lower} ;\n"),
                [lower, upper] => format!("{} {} ;\n", if lower.is_some() { "=" } else { "<=" }, upper.unwrap()),
            };
        }
        let loaded = registry.read(&Input::new(Source::from_text("model.opb", file))).unwrap();
        let outcome = Solver::for_loaded(&registry, loaded).threads(1).solve().unwrap();
        if outcome.status == Status::Infeasible {
            conflicts += 1;
            let rows: Vec<usize> =
                outcome.conflict.iter().map(|name| name["line ".len()..].parse::<usize>().unwrap() - 2).collect();
            assert!(!has_solution(&rows), "seed {seed}");
            assert!((0..rows.len()).all(|out| has_solution(&[&rows[..out], &rows[out + 1..]].concat())), "seed {seed}");
        }
    }
    assert!(conflicts > 50, "{conflicts}");
}
