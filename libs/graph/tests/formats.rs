//! One graph in every format, TSPLIB's distance rules, and what each reader does with a bad file.

use ateam::input::{Input, Source};
use ateam_graph::Graph;
use proptest::prelude::*;

fn read(bytes: impl AsRef<[u8]>) -> Result<Graph, String> {
    let file =
        Source::from_bytes("f", bytes.as_ref().to_vec()).and_then(|source| ateam_graph::read(&Input::new(source)));
    file.map(|file| file.graph).map_err(|error| error.to_string())
}

fn explicit(layout: &str, weights: &str) -> String {
    format!(
        "NAME: t\nTYPE: TSP (note)\nDIMENSION:4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT:\t{layout} \nEDGE_WEIGHT_SECTION\n{weights}\n"
    )
}

fn points(rule: &str, coordinates: &str) -> String {
    format!(
        "DIMENSION : {}\nEDGE_WEIGHT_TYPE : {rule}\nNODE_COORD_SECTION\n{coordinates}\nEOF\n",
        coordinates.lines().count()
    )
}

/// Points at 0, 1, 3 and 7 on a line.
fn same_graph() -> Vec<String> {
    let matrices = [
        ("FULL_MATRIX", "0 1 3 7 1 0 2 6 3 2 0 4 7 6 4 0"),
        ("UPPER_ROW", "1 3 7 2 6 4"),
        ("LOWER_COL", "1 3 7 2 6 4"),
        ("LOWER_ROW", "1 3 2 7 6 4"),
        ("UPPER_COL", "1 3 2 7 6 4"),
        ("UPPER_DIAG_ROW", "0 1 3 7 0 2 6 0 4 0"),
        ("LOWER_DIAG_COL", "0 1 3 7 0 2 6 0 4 0"),
        ("LOWER_DIAG_ROW", "0 1 0 3 2 0 7 6 4 0"),
        ("UPPER_DIAG_COL", "0 1 0 3 2 0 7 6 4 0"),
    ];
    let others = [
        "4\r\npoint\r\n0 0 1 0\r\n3 0 7 0\r\n\x1a",
        "4 6\n1 2 1\n1 3 3\n1 4 7\n2 3 2\n2 4 6\n3 4 4\n1 2\n2 2\n3 1\n4 3\n",
        "from,to,cost\nu,v,1\nu,c,3\nu,d,7\nv,c,2\nd,v,6\nc,d,4\nd,c,4\n",
        "Towns\nY;Name;X\n0;a;0\n0;b;1,0\n0;c;3\n0;d;7\n",
    ];
    let clustered =
        points("EUC_2D", "2 1 0\n1 0 0\n3\t3.0e0 0\n4 7 0.3").replace("EOF", "GTSP_SET_SECTION\n1 1 2 -1\n2 3 4 -1");
    matrices
        .iter()
        .map(|(layout, weights)| explicit(layout, weights))
        .chain(others.map(String::from))
        .chain([clustered])
        .collect()
}

#[test]
fn every_format_gives_the_same_graph() {
    for text in same_graph() {
        let graph = read(&text).unwrap_or_else(|error| panic!("{error} in {text}"));
        assert_eq!(
            [[0, 1], [0, 2], [0, 3], [1, 2], [3, 1], [2, 3]].map(|[from, to]| graph.cost(from, to)),
            [1.0, 3.0, 7.0, 2.0, 6.0, 4.0],
            "{text}"
        );
    }
}

#[test]
fn distances_follow_the_specification() {
    let distance = |rule, coordinates| read(points(rule, coordinates)).unwrap().cost(0, 1);
    assert_eq!(distance("EUC_2D", "1 0 0\n2 1 2"), 2.0);
    assert_eq!(distance("CEIL_2D", "1 0 0\n2 1 2"), 3.0);
    assert_eq!(distance("ATT", "1 0 0\n2 0 10"), 4.0);
    // A degree and a half of the equator is 166.98 km, to which the rule adds one and truncates.
    assert_eq!(distance("GEO", "1 0 -0.30\n2 0 1.00"), 167.0);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let cases = [
        (
            explicit("FULL_MATRIX", "0 1 3 7\n1 0 2 6\n3 5 0 4\n7 6 4 0"),
            "f: line 9: the matrix is asymmetric: from 3 to 2 costs 5",
        ),
        (explicit("UPPER_ROW", "1 3 7 2"), "the file ends where an edge weight was expected"),
        (explicit("UPPER_ROW", "1 3 7 2 6 4 9"), "more data than DIMENSION says"),
        (points("EUC_3D", "1 0 0 0"), "f: line 2: unknown EDGE_WEIGHT_TYPE"),
        (points("EUC_2D", "1 0 0\n1 1 1"), "f: line 5: vertex 1 has coordinates twice"),
        ("DIMENSION: 4000000000\n".to_owned(), "f: line 1: the header claims"),
        ("name,x,y\na,1,2\nb,1,\n".to_owned(), "f: line 3: the y coordinate is missing"),
        ("3 1\n1 4 2\n".to_owned(), "f: line 2: 4 is out of range"),
    ];
    for (text, expected) in cases {
        let error = read(text).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 10_000, rng_seed: prop::test_runner::RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_graph_is_read_or_refused(
        text in prop::sample::select(same_graph()),
        cuts in prop::collection::vec((any::<prop::sample::Index>(), "[-09e.,;:\" \né]{0,3}"), 1..4),
    ) {
        let mutated = cuts.iter().fold(text.into_bytes(), |bytes, (place, insertion)| {
            let (before, after) = bytes.split_at(place.index(bytes.len()));
            [before, insertion.as_bytes(), &after[1..]].concat()
        });
        match read(mutated) {
            Ok(graph) => prop_assert!(graph.spanning_forest(&graph.vertices().collect::<Vec<_>>()).len() < graph.order()),
            Err(error) => prop_assert!(error.starts_with("f: "), "{}", error),
        }
    }
}
