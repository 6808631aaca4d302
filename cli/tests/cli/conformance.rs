//! Every registered problem passes the test kit's suite. A new one fails here until it has samples.

use std::fmt::Display;

use ateam::input::{Input, Source};
use ateam::rand::seq::index::sample;
use ateam::rand::{Rng as _, SeedableRng};
use ateam::testkit::{Conformance, subsets};
use ateam::{Registry, Rng};
use serde_json::{Value, json};

use crate::network::broker;
use crate::support::free_port;

/// How many sets, variables or units a small sample has.
const CHOICES: usize = 10;
/// How many places or vertices one has.
const POINTS: usize = 6;

/// `options` are as on the command line, without their dashes: `problem=cover times=2 repeat`.
fn input(name: &str, text: String, options: &str) -> Input {
    let options = options.split_whitespace().map(|option| option.split_once('=').unwrap_or((option, "")));
    options.fold(Input::new(Source::from_text(name, text)), |input, (name, value)| input.with(name, value))
}

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn table(header: &str, count: usize, mut row: impl FnMut(usize, &mut Rng) -> String) -> String {
    let rng = &mut Rng::seed_from_u64(1);
    format!("{header}\n{}\n", joined((1..=count).map(|number| row(number, rng)), "\n"))
}

/// Some distinct numbers from 1 to `most`.
fn some(rng: &mut Rng, count: usize, most: usize) -> impl Iterator<Item = usize> + use<> {
    sample(rng, most, count).into_iter().map(|index| index + 1)
}

fn choices() -> impl Iterator<Item = Value> {
    subsets(CHOICES).map(|columns| json!({ "columns": columns }))
}

/// Every list of `length` numbers below `base`.
fn tuples(base: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    let digit = move |code: usize, place: usize| code / base.pow(place as u32) % base;
    (0..base.pow(length as u32)).map(move |code| (0..length).map(|place| digit(code, place)).collect())
}

/// The first `singles` elements have a dear set of their own, which makes for a partition.
fn sets(count: usize, elements: usize, size: usize, singles: usize, options: &str) -> Input {
    let row = |set: usize, rng: &mut Rng| match set <= singles {
        true => format!("s{set},{},e{set}", rng.random_range(9..=11)),
        false => {
            let members = some(rng, size, elements).map(|element| format!("e{element}"));
            format!("s{set},{},{}", rng.random_range(10..=13), joined(members, " "))
        }
    };
    input("sets.csv", table("set,cost,elements", count, row), options)
}

/// A PACE file of a graph, or of a hypergraph if its lines are longer than 2.
fn pace(kind: &str, vertices: usize, lines: usize, length: usize, options: &str) -> Input {
    let line = |_, rng: &mut Rng| joined(some(rng, length, vertices), " ");
    input("graph.gr", table(&format!("p {kind} {vertices} {lines}"), lines, line), options)
}

fn covering(mut suite: Conformance) -> Conformance {
    for options in ["problem=cover", "problem=partition", "problem=packing", "problem=max-cover max-sets=2", "times=2"]
    {
        let large_options = options.replace("max-sets=2", "max-sets=40");
        // With a set for each element, a packing would take just those.
        let singles = if options.contains("packing") { 0 } else { 400 };
        suite =
            suite.small(sets(CHOICES, 4, 2, 4, options), choices()).large(sets(2500, 400, 9, singles, &large_options));
    }
    for problem in ["dominating-set", "vertex-cover", "independent-set"] {
        let options = format!("problem={problem}");
        suite = suite.small(pace("ds", CHOICES, 16, 2, &options), choices()).large(pace("ds", 900, 5000, 2, &options));
    }
    suite
        .small(pace("hs", CHOICES, 14, 3, "problem=hitting-set"), choices())
        .large(pace("hs", 500, 900, 8, "problem=hitting-set"))
        .small(sets(CHOICES, 4, 2, 4, "problem=cover max-sets=1"), choices())
}

/// Covering rows over 0-1 variables, of which every sixth goes up to `most`. With `heaviest` above 1, it is no plain cover.
fn model(variables: usize, rows: usize, heaviest: usize, most: usize) -> Input {
    let term = |variable: usize, coefficient: usize| format!("{coefficient} x{variable}");
    let objective = joined((1..=variables).map(|variable| term(variable, 10 + variable % 3)), " + ");
    let row = |row: usize, rng: &mut Rng| {
        let terms =
            some(rng, 3 + variables / 100, variables).map(|variable| term(variable, 1 + (variable + row) % heaviest));
        format!(" r{row}: {} >= {heaviest}", joined(terms, " + "))
    };
    let rows = table(&format!("Minimize\n {objective}\nSubject To"), rows, row);
    let bounds = joined(
        (1..=variables).map(|variable| format!(" x{variable} <= {}\n", if variable % 6 == 0 { most } else { 1 })),
        "",
    );
    let names = joined((1..=variables).map(|variable| format!("x{variable}")), " ");
    input(
        "model.lp",
        format!("{rows}Bounds\n{bounds}General\n {names}\nEnd\n"),
        if most > 1 { "problem=integer" } else { "" },
    )
}

/// Rows that each need one of `length` variables, of which only the first `whole` must be 0 or 1.
fn mixed_model(variables: usize, rows: usize, length: usize, whole: usize) -> Input {
    let names = |numbers: &mut dyn Iterator<Item = usize>, sign| joined(numbers.map(|at| format!("x{at}")), sign);
    let objective = joined((1..=variables).map(|at| format!("{} x{at}", 10 + at % 3)), " + ");
    let row = |_, rng: &mut Rng| format!(" {} >= 1", names(&mut some(rng, length, variables), " + "));
    let rows = table(&format!("Minimize\n {objective}\nSubject To"), rows, row);
    input("model.lp", format!("{rows}Binaries\n {}\nEnd\n", names(&mut (1..=whole), " ")), "problem=mixed")
}

/// Every answer whose variables are 0, `step` or twice that.
fn multiples(step: f64) -> impl Iterator<Item = Value> {
    tuples(3, POINTS).map(move |values| {
        let used = (1..).zip(values).filter(|(_, value)| *value > 0);
        let values: serde_json::Map<_, _> =
            used.clone().map(|(at, value)| (format!("x{at}"), (step * value as f64).into())).collect();
        json!({ "columns": used.map(|(at, _)| at).collect::<Vec<usize>>(), "values": values })
    })
}

/// Hard clauses of `length` literals of one sign, a soft one against each literal, and any `more`.
fn clauses(variables: usize, count: usize, length: usize, sign: i64, more: &str) -> Input {
    let clause = |_, rng: &mut Rng| {
        format!("h {} 0", joined(some(rng, length, variables).map(|variable| sign * variable as i64), " "))
    };
    let softs = (1..=variables as i64).map(|variable| format!("{} {} 0", 10 + variable % 3, -sign * variable));
    input("clauses.wcnf", table(&joined(softs, "\n"), count, clause) + more, "")
}

fn linear(suite: Conformance) -> Conformance {
    let mut suite = suite.small(model(CHOICES, 12, 3, 1), choices()).large(model(500, 900, 3, 1));
    for heaviest in [1, 3] {
        suite = suite.small(model(POINTS, 8, heaviest, 2), multiples(1.0)).large(model(500, 900, heaviest, 2));
    }
    // With two variables in each row, some optimum has only halves (Nemhauser and Trotter).
    suite = suite.small(mixed_model(POINTS, 14, 2, 2), multiples(0.5)).large(mixed_model(500, 900, 8, 450));
    // A cover, a packing, and neither.
    for (length, sign, more) in [(3, 1, ""), (2, -1, ""), (3, 1, "h -1 -2 3 0\nh -3 -4 0\n")] {
        suite = suite
            .small(clauses(CHOICES, 14, length, sign, more), choices())
            .large(clauses(600, 4000, length, sign, more));
    }
    suite
}

fn points(count: usize, header: &str, more: impl Fn(usize) -> String, options: &str) -> Input {
    let row = |point: usize, rng: &mut Rng| {
        format!("p{point},{},{}{}", rng.random_range(0..1000), rng.random_range(0..1000), more(point))
    };
    input("points.csv", table(&format!("name,x,y{header}"), count, row), options)
}

fn siting(suite: Conformance) -> Conformance {
    const PLACES: usize = 5;
    let plans = || {
        tuples(PLACES, PLACES).map(|assignment| {
            let assignment: Vec<usize> = assignment.iter().map(|site| site + 1).collect();
            let columns: Vec<usize> = (1..=PLACES).filter(|site| assignment.contains(site)).collect();
            json!({ "columns": columns, "assignment": assignment })
        })
    };
    let plain = |count, options: &str| points(count, "", |_| String::new(), options);
    let priced = |count, options: &str| points(count, ",cost", |point| format!(",{}", 400 + point % 7), options);
    let limited = |count, room: usize, options: &str| {
        points(count, ",capacity,load", |point| format!(",{room},{}", 3 + point % 5), options)
    };
    suite
        .small(plain(PLACES, "problem=p-median max-sets=2 round-distances=down"), plans())
        .large(plain(3000, "problem=p-median max-sets=60"))
        .small(plain(PLACES, "problem=p-center max-sets=2"), plans())
        .large(plain(2000, "problem=p-center max-sets=30"))
        .small(priced(PLACES, "problem=facility-location round-distances=down"), plans())
        .large(priced(2500, "problem=facility-location"))
        .large(limited(300, 41, "problem=p-median max-sets=38"))
        .small(limited(PLACES, 11, "radius=700"), plans())
        .large(limited(400, 41, "radius=90"))
        .small(limited(PLACES, 11, "problem=p-median max-sets=2"), plans())
}

/// Units on a grid of this width, with some features in each.
fn landscape(units: usize, width: usize, features: usize, options: &str) -> Input {
    let amounts = |unit, rng: &mut Rng| {
        joined(some(rng, 2, features).map(|feature| format!("{feature},{unit},{}", 1 + unit * feature % 9)), "\n")
    };
    let edges = |unit: usize, _: &mut Rng| {
        let others = [(unit + 1, !unit.is_multiple_of(width)), (unit + width, unit + width <= units), (unit, true)];
        joined(others.iter().filter(|other| other.1).map(|other| format!("{unit},{},1", other.0)), "\n")
    };
    let costs = table("id,cost", units, |unit, rng| format!("{unit},{}", rng.random_range(5..20)));
    input("puvspr.dat", table("species,pu,amount", units, amounts), options)
        .with_source("sets", Source::from_text("pu.dat", costs))
        .with_source("elements", Source::from_text("spec.dat", table("id,prop", features, |id, _| format!("{id},0.3"))))
        .with_source("boundaries", Source::from_text("bound.dat", table("id1,id2,boundary", units, edges)))
}

fn reserves(suite: Conformance) -> Conformance {
    suite
        .small(landscape(CHOICES, 5, 3, "blm=2"), choices())
        .small(landscape(CHOICES, 5, 3, "connected"), choices())
        .large(landscape(2500, 50, 60, "blm=3"))
}

fn trees(mut suite: Conformance) -> Conformance {
    let pairs: Vec<[usize; 2]> = (1..=POINTS).flat_map(|a| (a + 1..=POINTS).map(move |b| [a, b])).collect();
    let forests = subsets(pairs.len()).filter(|chosen| (1..POINTS).contains(&chosen.len())).map(|chosen| {
        let edges: Vec<[usize; 2]> = chosen.iter().map(|edge| pairs[edge - 1]).collect();
        let vertices: Vec<usize> = (1..=POINTS).filter(|vertex| edges.as_flattened().contains(vertex)).collect();
        json!({ "vertices": vertices, "edges": edges })
    });
    let answers: Vec<Value> = forests.collect();
    let graph = |count: usize, clusters: usize, options: &str| {
        let side = |option: &str, header: &str, count, row: &dyn Fn(usize) -> String| {
            let text = table(header, count, |number, _| row(number));
            (option.to_owned(), Source::from_text(format!("{option}.csv"), text))
        };
        let sides = [
            side("centrals", "vertex,min_degree", count / 3, &|vertex| format!("p{vertex},3")),
            side("clusters", "vertex,cluster", count, &|vertex| format!("p{vertex},c{}", 1 + vertex % clusters)),
            side("prizes", "vertex,prize", count, &|vertex| format!("p{vertex},{}", 10 + vertex * 7 % 31)),
            side("quotas", "cluster,quota", clusters, &|cluster| format!("c{cluster},{}", 20 + count / clusters)),
        ];
        let wanted = sides.into_iter().filter(|(option, _)| options.contains(option));
        let plain = points(count, "", |_| String::new(), options);
        wanted.fold(plain, |input, (option, source)| input.with_source(&option, source))
    };
    for options in [
        "problem=dc-mst max-degree=2",
        "problem=md-mst min-degree=3",
        "problem=mdf-mst centrals",
        "problem=gmst clusters",
        "problem=l-gmst clusters",
        "problem=pc-gmst clusters prizes",
        "problem=p-gmst clusters prizes quotas",
    ] {
        suite = suite.small(graph(POINTS, 3, options), &answers).large(graph(900, 150, options));
    }
    let singles = (1..=POINTS).map(|vertex| json!({ "vertices": [vertex], "edges": [] }));
    let answers: Vec<Value> = answers.into_iter().chain(singles).collect();
    for options in
        ["problem=mst", "problem=steiner prizes root=p2 budget=60 max-degree=2", "problem=steiner prizes root=p1"]
    {
        suite = suite.small(graph(POINTS, 3, options), &answers);
    }
    suite.large(cube(8))
}

/// Every second corner is a terminal, which leaves presolve nothing to do, and the bounds far apart.
fn cube(dimensions: usize) -> Input {
    let corners = || 0..1_usize << dimensions;
    let edges =
        corners().flat_map(|from| (0..dimensions).map(move |bit| (from, from ^ 1 << bit))).filter(|(a, b)| a < b);
    let edges = edges.map(|(from, to)| format!("v{from},v{to},{}", 100 + (from * 7 + to * 3) % 11));
    let terminals = corners().filter(|corner| corner.count_ones() % 2 == 0).map(|corner| format!("v{corner}"));
    input("cube.csv", format!("from,to,cost\n{}\n", joined(edges, "\n")), "problem=steiner")
        .with_source("terminals", Source::from_text("terminals.csv", joined(terminals, "\n")))
}

/// Buses that shuttle to and from a hub, `count` trips in all.
fn timetable(count: usize, blocks: usize) -> Input {
    let row = |trip: usize, rng: &mut Rng| {
        let (block, turn) = (trip % blocks, trip / blocks);
        let start = 300 + 13 * (block % 17) + 70 * turn + rng.random_range(0..10);
        let ends = if turn % 2 == 0 { format!("hub,s{}", block % 3) } else { format!("s{},hub", block % 3) };
        format!("t{trip},b{block},{ends},{start},{}", start + rng.random_range(35..60))
    };
    input("trips.csv", table("trip,block,from,to,start (min),end (min)", count, row), "problem=duties rules=austria")
}

fn duties(suite: Conformance) -> Conformance {
    let plan = |owners: Vec<usize>| {
        let duties = (0..5).map(|duty| Vec::from_iter((1..=5).filter(|trip| owners[trip - 1] == duty)));
        json!({ "duties": Vec::from_iter(duties.filter(|trips| !trips.is_empty())) })
    };
    suite.small(timetable(5, 2), tuples(5, 5).map(plan)).large(timetable(900, 60))
}

fn check(samples: fn(Conformance) -> Conformance) {
    let (registry, port) = (Registry::new().with(ateam_cli::register), free_port());
    let _broker = broker(port, &[]);
    if let Err(faults) = samples(Conformance::new(&registry)).broker(format!("nats://127.0.0.1:{port}")).check() {
        panic!("{faults}");
    }
}

#[test]
fn covering_conforms() {
    check(covering);
}

#[test]
fn linear_models_conform() {
    check(linear);
}

#[test]
fn siting_conforms() {
    check(siting);
}

#[test]
fn reserves_conform() {
    check(reserves);
}

#[test]
fn trees_conform() {
    check(trees);
}

#[test]
fn duties_conform() {
    check(duties);
}

#[test]
fn every_problem_has_samples() {
    let registry = Registry::new().with(ateam_cli::register);
    let suite = duties(trees(reserves(siting(linear(covering(Conformance::new(&registry)))))));
    // Presolve solves any plain spanning tree, so none is large enough to interrupt.
    assert_eq!(suite.untried(), ["mst"]);
}
