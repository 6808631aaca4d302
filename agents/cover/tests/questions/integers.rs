//! Models with general integers and with continuous variables, and sets that repeat.

use ateam::input::{Input, Source};
use ateam::{Outcome, Registry, Rng, Solver, Status, Team};
use ateam_cover::Answer;
use rand::{Rng as _, SeedableRng};

pub fn solve(input: &Input) -> ateam::Result<Outcome> {
    let registry = Registry::new().with(ateam_cover::register);
    Solver::for_loaded(&registry, registry.read(input)?).threads(1).solve()
}

/// By the default team, and by the one for the model's bits.
fn expect_in_both_forms(file: &str, optimum: Option<f64>) {
    let registry = Registry::new().with(ateam_cover::register);
    let solver = || Solver::for_loaded(&registry, registry.read(&model(file)).unwrap()).threads(1);
    let by = |team| solver().team(Team::load(&registry, team)?).solve();
    for outcome in [solver().solve(), by("integer").or_else(|_| by("integer-cover"))] {
        expect(&outcome.unwrap_or_else(|error| panic!("{file}{error}")), optimum, file);
    }
}

pub fn model(text: &str) -> Input {
    Input::new(Source::from_text("model.lp", text))
}

/// Every list of `count` values of a range.
pub fn grid(count: u32, values: std::ops::RangeInclusive<i32>) -> impl Iterator<Item = Vec<f64>> {
    let base = values.end() - values.start() + 1;
    (0..base.pow(count))
        .map(move |code| (0..count).map(|place| f64::from(values.start() + code / base.pow(place) % base)).collect())
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn terms(coefficients: &[f64]) -> String {
    coefficients.iter().enumerate().map(|(variable, value)| format!(" {value:+} x{variable}")).collect()
}

pub fn expect(outcome: &Outcome, optimum: Option<f64>, context: &str) {
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    let is_right = (outcome.objective.unwrap_or(0.0) - optimum.unwrap_or(0.0)).abs() < 1e-9;
    assert!(
        outcome.status == status && is_right && outcome.warnings.is_empty(),
        "{context}\n{outcome:?} against {optimum:?}"
    );
}

/// Three integers from -2 to 4, and one continuous variable of each kind in turn, whose best value follows by hand.
#[test]
fn each_kind_of_variable_against_enumeration() {
    for seed in 0..1200 {
        let rng = &mut Rng::seed_from_u64(seed);
        let unit = [1.0, 0.25][seed as usize / 6 % 2];
        let mut draw = |unit: f64| -> Vec<f64> { (0..4).map(|_| unit * f64::from(rng.random_range(-5..=5))).collect() };
        let (costs, limit, a, b) = (draw(unit), draw(unit), draw(unit), draw(1.0));
        let (first, second) = (terms(&a[..3]), terms(&b[..3]));
        let mut objective = terms(&costs[..3]);
        // Its rows, its bounds, and what it adds to the cost at some integers.
        type Extra<'a> = Box<dyn Fn(&[f64]) -> Option<f64> + 'a>;
        let (rows, bounds, extra): (String, &str, Extra) = match seed % 6 {
            0 => (String::new(), "1.5 <= z <= 9", Box::new(|_| Some(3.0))),
            1 => (
                format!("{first} + 3 z = {}", a[3]),
                "z <= 2.5",
                Box::new(|x| Some((a[3] - dot(&a, x)) / 3.0).filter(|z| (0.0..=2.5).contains(z)).map(|z| 2.0 * z)),
            ),
            2 => (format!("{first} - 0.5 z <= {}", a[3]), "z free", Box::new(|x| Some(4.0 * (dot(&a, x) - a[3])))),
            3 => {
                (format!("{second} - z <= {}", b[3]), "z >= 0", Box::new(|x| Some(2.0 * (dot(&b, x) - b[3]).max(0.0))))
            }
            4 => {
                objective.clear();
                let greater = |x: &[f64]| Some(2.0 * (dot(&a, x) / 0.6).max(dot(&b, x) / 2.0) - dot(&costs, x));
                (format!("{first} - 0.6 z <= 0\n{second} - 2 z <= 0"), "z free", Box::new(greater))
            }
            _ => {
                objective += " + 5 w";
                let shared = |x: &[f64]| {
                    Some((dot(&b, x) - b[3]).max(0.0)).map(|need| 2.0 * need.min(4.0) + 5.0 * (need - 4.0).max(0.0))
                };
                (format!("{second} - z - w <= {}", b[3]), "z <= 4", Box::new(shared))
            }
        };
        let file = format!(
            "Minimize\n{objective} + 2 z\nSubject To\n{} >= {}\n{rows}\nBounds\n{bounds}\n-2 <= x0 <= 4\n-2 <= x1 <= 4\n-2 <= x2 <= 4\nGenerals\nx0 x1 x2\nEnd\n",
            terms(&limit[..3]),
            4.0 * limit[3]
        );
        let allowed = grid(3, -2..=4).filter(|x| dot(&limit, x) >= 4.0 * limit[3]);
        let optimum = allowed.filter_map(|x| Some(dot(&costs, &x) + extra(&x)?)).reduce(f64::min);
        expect_in_both_forms(&file, optimum);
    }
}

/// The same roster as a model with no upper bounds, and as sets with `--repeat`.
#[test]
fn shifts_repeat_against_enumeration() {
    for seed in 0..300 {
        let rng = &mut Rng::seed_from_u64(seed);
        let costs: Vec<f64> = (0..4).map(|_| f64::from(rng.random_range(1..30)) / 10.0).collect();
        let days: Vec<(Vec<f64>, f64)> = (0..4)
            .map(|day| {
                (
                    (0..4).map(|shift| f64::from(shift == day || rng.random_bool(0.4))).collect(),
                    f64::from(rng.random_range(1..=6)),
                )
            })
            .collect();
        let most = f64::from(rng.random_range(5..16));
        let is_staffed =
            |x: &Vec<f64>| days.iter().all(|(shifts, need)| dot(shifts, x) >= *need) && x.iter().sum::<f64>() <= most;
        let optimum = grid(4, 0..=6).filter(is_staffed).map(|x| dot(&costs, &x)).reduce(f64::min);

        let rows: String = days.iter().map(|(shifts, need)| format!("{} >= {need}\n", terms(shifts))).collect();
        let file = format!(
            "Minimize\n{}\nSubject To\n{rows}{} <= {most}\nGenerals\nx0 x1 x2 x3\nEnd\n",
            terms(&costs),
            terms(&[1.0; 4])
        );
        expect_in_both_forms(&file, optimum);

        let (mut pairs, mut needs) = ("set,element,cost\n".to_owned(), "element,times\n".to_owned());
        for (day, (shifts, need)) in days.iter().enumerate() {
            pairs.extend(
                (0..4).filter(|&shift| shifts[shift] > 0.0).map(|shift| format!("s{shift},d{day},{}\n", costs[shift])),
            );
            needs += &format!("d{day},{need}\n");
        }
        let input = Input::new(Source::from_text("shifts.csv", &pairs))
            .with_source("elements", Source::from_text("days.csv", needs));
        let outcome =
            solve(&input.with("repeat", "").with("problem", "cover").with("max-sets", most.to_string())).unwrap();
        expect(&outcome, optimum, &pairs);
        assert!(outcome.answer::<Answer>().is_none_or(|answer| answer.counts.unwrap().len() == answer.columns.len()));
    }
}

#[test]
fn what_cannot_be_spelt_in_bits_is_solved_as_it_stands() {
    let solved =
        |rest| solve(&model(&format!("Minimize\nx + y + z + w\nSubject To\n{rest}\nGenerals\nx\nEnd\n"))).unwrap();
    for (rest, optimum) in [
        ("2 y + 3 z + x >= 1\n3 y + z >= 1", 3.0 / 7.0),
        // An odd cycle has its optimum at one half.
        ("y + z >= 1\nz + w >= 1\ny + w >= 1", 1.5),
        ("3 x - 7 y = 1\nGenerals\ny", 7.0),
    ] {
        expect(&solved(rest), Some(optimum), rest);
    }
    let endless = solved("x + z >= 1\nBounds\ny free");
    assert!(endless.status == Status::Unbounded && endless.reason.unwrap().contains("`y` falls"));
}

/// Either team takes a model of small integers, and a checkpoint goes on in the form that it was begun in.
#[test]
fn a_model_that_fits_in_bits_has_both_forms() {
    let registry = Registry::new().with(ateam_cover::register);
    let file =
        "Maximize\n5 x + 7 y + 4 z\nSubject To\n3 x + 5 y + 2 z <= 31\n4 x + y + 5 z <= 29\nGenerals\nx y z\nEnd\n";
    let is_allowed = |x: &Vec<f64>| dot(&[3.0, 5.0, 2.0], x) <= 31.0 && dot(&[4.0, 1.0, 5.0], x) <= 29.0;
    let optimum = grid(3, 0..=8).filter(is_allowed).map(|x| dot(&[5.0, 7.0, 4.0], &x)).reduce(f64::max);
    let solver = || Solver::for_loaded(&registry, registry.read(&model(file)).unwrap()).threads(1);
    let folder = tempfile::tempdir().unwrap();
    for (team, agent) in [("integer", "weighting"), ("mixed", "local-mip")] {
        let (path, team) = (folder.path().join(team), Team::load(&registry, team).unwrap());
        solver().team(team).max_steps(1).checkpoint(&path).solve().unwrap();
        let resumed = solver().resume(&path).solve().unwrap();
        expect(&resumed, optimum, agent);
        assert!(resumed.problem == "integer" && resumed.agents.iter().any(|own| own.name == agent), "{resumed:?}");
    }
}

#[test]
fn a_limit_that_fails_comes_with_the_value_that_would_do() {
    let sets = "set,element,cost\nYork,north,1800000\nHull,east,1000000\nLeeds,west,5\n";
    let input = Input::new(Source::from_text("sites.csv", sets)).with("budget", "2000000");
    let outcome = solve(&input.clone().with_all("require", vec!["York".into(), "Hull".into()])).unwrap();
    assert_eq!(outcome.conflict, ["--budget", "require York", "require Hull"]);
    assert!(outcome.reason.unwrap().contains("the required sets alone cost 2800000"));
    let outcome = solve(&input.with("problem", "cover")).unwrap();
    assert_eq!(outcome.conflict, ["north", "east", "--budget"]);
    assert!(outcome.reason.unwrap().ends_with("--budget 2800005 is the least that would do"));
}
