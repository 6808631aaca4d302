//! Outside families of cuts that are wrong: the run catches them, and so does the test kit.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover::testkit::check_cut_family;
use ateam_cover::toolkit::{CutFamily, Inequality};
use serde::{Deserialize, Serialize};

use super::*;

/// It says that a solution has at least this many columns; or in a packing or a partition, at most.
#[derive(Serialize, Deserialize)]
struct Size(u32);

impl CutFamily for Size {
    const NAME: &'static str = "size";

    fn derive(&self, model: &CoverModel) -> Result<Inequality, String> {
        Ok(Inequality::new(model.matrix().column_ids().collect(), self.0))
    }
}

/// Writes that cut, and the dual that makes it a bound.
struct Cutter(u32);

impl Agent<CoverModel> for Cutter {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        cx.write(Cut::of_family(&Size(self.0)));
        let cut = Arc::new(Cut::of_family(&Size(self.0)));
        cx.write(Dual::new(vec![0.0; model.row_count()]).with_cuts([(cut, 1.0)]));
        Step::Done
    }
}

/// The lines of the affine space over 3 in this many dimensions. The least covers have 18 of 27 points, and 61 of 81.
fn steiner_triples(dimensions: u32) -> CoverInstance {
    let points = 3_u32.pow(dimensions);
    let third = |a: u32, b: u32| {
        (0..dimensions).map(|place| 3_u32.pow(place)).map(|unit| (6 - a / unit % 3 - b / unit % 3) % 3 * unit).sum()
    };
    let pairs = (0..points).flat_map(|a| (a + 1..points).map(move |b| (a, b)));
    let lines: Vec<[u32; 3]> = pairs.map(|(a, b)| [a, b, third(a, b)]).filter(|line| line[2] > line[1]).collect();
    let through =
        |point: u32| (0..).zip(&lines).filter(|(_, line)| line.contains(&point)).map(|(row, _)| row).collect();
    CoverInstance::new(Kind::Cover, lines.len(), (0..points).map(|point| (1.0, through(point)))).unwrap()
}

fn solver(instance: CoverInstance, size: u32, others: &str) -> Solver {
    let mut registry = registry();
    let kind = AgentKind::define("cutter", "Writes one cut", move |_: &CoverModel, _| Cutter(size));
    registry.add_agent(kind.writes::<Cut>().writes::<Dual>());
    let toml = format!(
        "memory = {{ covers.holds = 'primal', duals.holds = 'dual', cuts.holds = 'cut' }}
        agent.author = {{ kind = 'cutter', writes = ['cuts', 'duals'] }}
        agent.bound = {{ kind = 'subgradient', reads = ['duals', 'cuts'], writes = ['duals'] }}
        agent.search = {{ kind = 'branch-and-bound', reads = ['duals'], writes = ['covers'] }}\n{others}"
    );
    let team = Team::parse(&registry, "with a cutter", &toml).unwrap();
    Solver::new(&registry, instance).team(team).threads(1).time(std::time::Duration::from_secs(600))
}

fn blames_the_author(outcome: &Outcome) -> bool {
    outcome.warnings.iter().any(|warning| warning.contains("the family of cuts `size` is wrong: `author` used it"))
}

#[test]
fn a_right_cut_proves_and_a_wrong_one_is_refused() {
    let greedy = "agent.greedy = { kind = 'greedy', writes = ['covers'] }";
    for size in [18, 19, 21] {
        let outcome = solver(steiner_triples(3), size, greedy).solve().unwrap();
        assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(18.0)), "{outcome:?}");
        assert_eq!(blames_the_author(&outcome), size > 18, "{outcome:?}");
    }
}

/// No quick search finds a cover of 61, so the cut gets in, and the bound with it.
#[test]
fn a_later_solution_withdraws_all_that_rested_on_a_wrong_cut() {
    let folder = tempfile::tempdir().unwrap();
    let best =
        Solver::new(&registry(), steiner_triples(4)).threads(1).target(61.0).time(std::time::Duration::from_secs(600));
    let best: ateam_cover::Answer = best.solve().unwrap().answer().unwrap();
    let checkpoint = folder.path().join("run.ckpt");
    let solver = solver(steiner_triples(4), 62, "").stay_when_idle().checkpoint(&checkpoint);
    let run = solver.start().unwrap();
    let control = run.control();
    while control.progress().bound < Some(62.0) {
        std::thread::yield_now();
    }
    let cover = Selection::new(best.columns.iter().map(|&column| column as u32 - 1).collect());
    futures::executor::block_on(async { control.memory::<Selection>("covers").await?.write(cover).await }).unwrap();
    control.stop();
    let outcome = run.wait().unwrap();
    assert!(
        outcome.objective == Some(61.0) && outcome.bound < Some(61.0) && blames_the_author(&outcome),
        "{outcome:?}"
    );
    let resumed = Solver::new(&registry(), steiner_triples(4)).resume(checkpoint).max_steps(0).solve().unwrap();
    assert!(resumed.objective == Some(61.0) && resumed.bound < Some(61.0), "{resumed:?}");
}

#[test]
fn the_test_kit_tells_a_right_family_from_a_wrong_one() {
    for (kind, right, wrong) in [(Kind::Cover, 1, 3), (Kind::Packing, 7, 4), (Kind::Partition, 7, 2)] {
        assert_eq!(check_cut_family(kind, |_, _| vec![Size(right)]), Ok(100));
        assert!(check_cut_family(kind, |_, _| vec![Size(wrong)]).unwrap_err().contains("rules out a solution"));
    }
    assert!(check_cut_family::<Size>(Kind::Cover, |_, _| Vec::new()).is_err());
}
