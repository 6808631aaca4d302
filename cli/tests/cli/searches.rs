//! Exact searches that are stopped again and again, and go on from their checkpoints.

use serde_json::Value;

use crate::support::*;

/// A search that has to find the optimum itself, so that a lost node would show as a wrong one.
struct Search {
    /// Of its sample in `stored/v3/searches`.
    name: &'static str,
    generator: &'static str,
    options: &'static str,
    problem: &'static str,
    agent: &'static str,
    /// What it needs to begin.
    helpers: &'static [&'static str],
}

const COVER: Search = Search {
    name: "cover",
    generator: "unicost --rows 120 --columns 120 --density 0.06",
    options: "",
    problem: "cover",
    agent: "branch-and-bound",
    helpers: &[],
};

const DEGREE_TREE: Search = Search {
    name: "md-mst",
    generator: "md-mst --vertices 30 --seed 4",
    options: "--problem md-mst --min-degree 4",
    problem: "md-mst",
    helpers: &["subgradient"],
    ..COVER
};

const SEARCHES: [Search; 16] = [
    COVER,
    Search { name: "bound-search", agent: "bound-search", ..COVER },
    Search {
        name: "bitset-search",
        generator: "unicost --rows 110 --columns 90 --density 0.07 --seed 2",
        agent: "bitset-search",
        ..COVER
    },
    Search {
        name: "max-sat",
        generator: "unicost --rows 600 --columns 200 --density 0.013 --seed 2",
        agent: "max-sat",
        ..COVER
    },
    Search {
        name: "clique-search",
        generator: "unicost --rows 620 --columns 190 --density 0.009 --seed 4",
        options: "--problem packing",
        problem: "packing",
        agent: "clique-search",
        ..COVER
    },
    Search {
        name: "ryan-foster",
        generator: "balas-ho --rows 130 --columns 400 --density 0.05 --seed 2",
        options: "--problem packing",
        problem: "packing",
        agent: "ryan-foster",
        ..COVER
    },
    Search {
        name: "multicover",
        generator: "unicost --rows 100 --columns 90 --density 0.1 --seed 4",
        options: "--times 2",
        problem: "multicover",
        ..COVER
    },
    Search {
        name: "mixed",
        generator: "unicost --rows 110 --columns 100 --density 0.07",
        options: "--problem mixed",
        problem: "mixed",
        ..COVER
    },
    DEGREE_TREE,
    Search {
        name: "branch-and-cut",
        generator: "md-mst --vertices 28 --seed 3",
        agent: "branch-and-cut",
        helpers: &[],
        ..DEGREE_TREE
    },
    Search {
        name: "dc-mst",
        generator: "md-mst --vertices 70 --seed 4",
        options: "--problem dc-mst --max-degree 2",
        problem: "dc-mst",
        helpers: &["subgradient", "kruskal"],
        ..COVER
    },
    Search {
        name: "p-median",
        generator: "md-mst --vertices 250 --seed 4",
        options: "--problem p-median --max-sets 20",
        problem: "p-median",
        helpers: &["subgradient", "seed"],
        ..COVER
    },
    Search {
        name: "reserve",
        generator: "landscape --units 36 --features 6 --seed 3",
        options: "--blm 1 --sets input.sets.csv --elements input.elements.csv --boundaries input.boundaries.csv",
        problem: "reserve",
        helpers: &["subgradient"],
        ..COVER
    },
    Search {
        name: "reserve-budget",
        generator: "landscape --units 100 --features 20",
        options: "--budget 150 --sets input.sets.csv --elements input.elements.csv --boundaries input.boundaries.csv",
        problem: "reserve",
        agent: "program",
        ..COVER
    },
    Search {
        name: "p-center",
        generator: "md-mst --vertices 300 --seed 2",
        options: "--problem p-center --max-sets 30",
        problem: "p-center",
        agent: "cover-bound",
        ..COVER
    },
    Search {
        name: "capacities",
        generator: "md-mst --vertices 25",
        options: "--problem p-median --max-sets 5",
        problem: "p-median",
        agent: "program",
        ..COVER
    },
];

fn searches() -> impl Iterator<Item = &'static Search> {
    SEARCHES.iter().filter(|search| search.agent != "branch-and-cut" || cfg!(feature = "highs"))
}

impl Search {
    /// A folder with its files, and the command that runs it.
    fn prepare(&self) -> (Folder, String) {
        let folder = Folder::new();
        folder.succeed(&format!("generate {} --output input", self.generator));
        if self.problem.starts_with("p-") {
            folder.points_to_places("input", (self.name == "capacities").then_some(6));
        }
        if self.problem == "mixed" {
            folder.succeed("convert input model.mps");
            folder.write("input", folder.read("model.mps"));
        }
        let reads = if self.helpers.is_empty() { "" } else { "reads = ['d']," };
        // Runs this short would give a search little of their time, unless it has a share.
        let mut team = format!(
            "problem = '{}'\nmemory.m.holds = 'primal'\nmemory.d.holds = 'dual'\nagent.a = {{ kind = '{}', {reads} writes = ['m'], share = 4 }}\n",
            self.problem, self.agent
        );
        for &kind in self.helpers {
            let wiring = if kind == "subgradient" {
                "reads = ['d'], writes = ['d'], share = 0.2"
            } else {
                "writes = ['m'], share = 0.01"
            };
            team += &format!("agent.{kind} = {{ kind = '{kind}', {wiring} }}\n");
        }
        folder.write("team.toml", team);
        (folder, format!("solve input {} --team team.toml --threads 1 --time 5m --json", self.options))
    }
}

fn steps(result: &Value) -> u64 {
    result["agents"].as_array().unwrap().iter().map(|agent| agent["steps"].as_u64().unwrap()).sum()
}

#[test]
fn every_search_ends_in_runs_that_are_each_too_short_for_it() {
    for search in searches() {
        let (folder, solve) = search.prepare();
        let whole = folder.succeed(&format!("{solve} --max-steps 100000 --output whole.json")).json();
        assert_eq!(whole["status"], "optimal", "{}", search.name);
        let with_the_answer = folder.succeed(&format!("{solve} --max-steps 100000 --start whole.json")).json();
        let short = format!("{solve} --max-steps {} --checkpoint run.ckpt", 3 * steps(&with_the_answer) / 4);

        let mut result = folder.run(&short).json();
        assert_ne!(result["status"], "optimal", "{}", search.name);
        let sign = if search.problem == "packing" || search.options.contains("--budget") { -1.0 } else { 1.0 };
        let bound = |result: &Value| result["bound"].as_f64().map_or(f64::NEG_INFINITY, |bound| sign * bound);
        for seed in 2..400 {
            if result["status"] == "optimal" {
                break;
            }
            let next = folder.run(&format!("{short} --resume run.ckpt --seed {seed}")).json();
            assert!(bound(&result) <= bound(&next) && bound(&next) <= bound(&whole), "{}: {next}", search.name);
            assert_eq!(next["warnings"], whole["warnings"], "{}", search.name);
            result = next;
        }
        assert_eq!(
            (&result["status"], &result["objective"]),
            (&whole["status"], &whole["objective"]),
            "{}",
            search.name
        );
    }
}

#[test]
fn the_stored_sample_of_every_search_goes_on_to_the_optimum() {
    for search in searches() {
        let (folder, solve) = search.prepare();
        let sample = repository().join(format!("cli/tests/stored/v3/searches/{}.ckpt", search.name));
        let whole = folder.succeed(&solve).json();
        let resumed = folder.succeed(&format!("{solve} --resume {}", sample.display())).json();
        for field in ["status", "objective", "warnings"] {
            assert_eq!(resumed[field], whole[field], "{}", search.name);
        }
    }
}

#[test]
fn a_search_that_does_not_fit_starts_over_and_says_so() {
    let (folder, solve) = COVER.prepare();
    let whole = folder.succeed(&solve).json();
    folder.succeed(&format!("{solve} --max-steps 8 --checkpoint run.ckpt"));
    let edit = r#"gzip -dc < run.ckpt | sed 's/"variables":\[/&999999,/' > edited.ckpt"#;
    let resumed = folder.shell(&format!("{edit}; ateam {solve} --resume edited.ckpt")).json();
    assert!(resumed["warnings"][0].as_str().unwrap().contains("`a` kept in the checkpoint does not fit"), "{resumed}");
    assert_eq!((&resumed["status"], &resumed["objective"]), (&whole["status"], &whole["objective"]));
}

/// These checkpoints are taken while four copies are in the middle of their nodes.
#[test]
fn a_proof_survives_kills() {
    let folder = Folder::new();
    folder.succeed("generate unicost --rows 220 --columns 150 --density 0.05 --output input");
    folder.write(
        "team.toml",
        "memory.m.holds = 'primal'\nagent.a = { kind = 'branch-and-bound', writes = ['m'], copies = 4 }",
    );
    let solve = "solve input --team team.toml --threads 4 --time 5m --json";
    let whole = folder.succeed(solve).json();
    let mut resume = String::new();
    for number in 0..3 {
        let doomed = folder.spawn(&format!("{solve} --quiet --checkpoint {number}.ckpt {resume}"));
        wait_until(|| folder.path(&format!("{number}.ckpt")).exists());
        drop(doomed);
        resume = format!("--resume {number}.ckpt");
    }
    let resumed = folder.succeed(&format!("{solve} {resume}")).json();
    for field in ["status", "objective", "warnings"] {
        assert_eq!(resumed[field], whole[field]);
    }
}
