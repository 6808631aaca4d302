//! One instance in every format, and what each reader does with a bad file.

use std::sync::LazyLock;

use ateam::input::{Input, Source};
use ateam::{Instance, Registry, Solver};
use ateam_cover::CoverInstance;
use proptest::prelude::*;

const MPS: &str = "NAME demo\nROWS\n N cost\n G n\n G e\n G w\nCOLUMNS\n M 'MARKER' 'INTORG'\n A cost 3 n 1\n A w 1\n B cost 2.5 n 1\n B e 1\n C cost 2 w 1\n D cost 9 e 1\n M 'MARKER' 'INTEND'\nRHS\n RHS n 1 e 1\n w 1\nBOUNDS\n BV BND A\n UP BND B 1\nENDATA\n";
const LP: &str = "\\ demo\nMinimize\n obj: 3 A + 2.5B + 2 C\n + 9 D\nSubject To\n n: A + B >= 1\n e: - B - D <= -1\n w: A + C >= 1\nBounds\n 0 <= A <= 1\nBinary\n B C D\nGeneral\n A\nEnd\n";
const FIXED: &str = "NAME\nROWS\n N  cost\n G  the n\n G  e\n G  w\nCOLUMNS\n    set A     cost      3              the n     1\n    set A     w         1\n    B         cost      2.5            the n     1\n    B         e         1\n    C         cost      2              w         1\n    D         cost      9              e         1\nRHS\n    RHS       the n     1              e         1\n    RHS       w         1\nBOUNDS\n BV BND       set A\n BV BND       B\n BV BND       C\n BV BND       D\nENDATA\n";
const SAME: [&str; 19] = [
    "3 4\n3 2.5 2 9\n2 1 2\n2 2 4\n2 1 3\n",
    "3 4 3 2.5\n2 9 2 1 2 2 2\n4 2 1 3",
    "3 4\n3 2 1 3\n2.5 2 1 2\n2 1 3\n9 1 2\n",
    "3 4\n3 0 2\n2.5 0 1\n2 2\n9 1\n",
    "4 3\n3 2.5 2 9\n2 1 2\n2 2 4\n2 1 3\n",
    "3 4\n3 1 3\n2.5 1 2\n2 3\n9 2\n",
    MPS,
    LP,
    FIXED,
    r#"{"sets": [{"name": "A", "cost": 3, "elements": ["n", "w"]}, {"name": "B", "cost": 2.5, "elements": ["n", "e"]}, {"name": "C", "cost": 2, "elements": ["w"]}, {"name": "D", "cost": 9, "elements": ["e"]}]}"#,
    "set,element,cost\nA,n,3\nA,w,\nB,n,2.5\nB,e,2.5\nC,w,2\nD,e,9\n",
    "Depots, 2026\n\nSet Name;Cost (€);Element\r\nA;3;n\r\n;;\r\nA;3;w\r\nB;2,5;n\r\nB;2,5;e\r\nC;2;w\r\nD;9;e\r\n",
    "set,cost,elements\nA,3,n w\nB,2.5,n e\nC,2,w\nD,9,e\n",
    "set, cost, elements\nA, 3, \"n, w\"\nB, 2.5, \"n, e\"\nC, 2, w\nD, 9, e\n",
    "set\tcost\telements\nA\t3\tn\tw\nB\t2.5\tn\te\nC\t2\tw\nD\t9\te\n",
    "set,cost,n,e,w\nA,3,1,0,1\nB,2.5,1,1,0\nC,2,0,0,1\nD,9,0,1,0\n",
    "My matrix\n,n,e,w,Price\nA,x,,x,3\nB,x,x,,2.5\nC,,,x,2\nD,,x,,9\n",
    "element,A,B,C,D\nn,1,1,0,0\ne,0,1,0,1\nw,1,0,1,0\ncost,3,2.5,2,9\n",
    "sep=;\n\u{feff};set;cost;elements\n;A;$3;n|w\n;B;$2.50;n|e\n;C;$2;w\n;D;$9;e\n\u{1a}",
];

/// Gives `None` for a file that is read, but as no plain covering instance.
fn read_any(bytes: &[u8], options: &[(&str, &str)]) -> ateam::Result<Option<CoverInstance>> {
    static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::new().with(ateam_cover::register));
    let input = Input::new(Source::from_bytes("f", bytes.to_vec())?);
    let packed =
        REGISTRY.read(&options.iter().fold(input, |input, (name, value)| input.with(name, *value)))?.to_bytes()?;
    let instance = packed.splitn(2, |&byte| byte == b'\n').last().unwrap();
    Ok(serde_json::from_slice(instance).ok())
}

fn read_with(bytes: &[u8], options: &[(&str, &str)]) -> Result<CoverInstance, String> {
    read_any(bytes, options).map(Option::unwrap).map_err(|error| error.to_string())
}

fn read(text: &str) -> Result<CoverInstance, String> {
    read_with(text.as_bytes(), &[])
}

/// The objective of every subset of the four sets, or `None` where it is no solution.
fn behaviour(instance: &CoverInstance) -> Vec<Option<f64>> {
    let answer = |subset: u32| serde_json::json!({ "columns": (1..=4).filter(|column| subset >> (column - 1) & 1 == 1).collect::<Vec<_>>() });
    (0..16).map(|subset| instance.check(&serde_json::from_value(answer(subset)).unwrap()).ok()).collect()
}

fn expected() -> Vec<Option<f64>> {
    let sets = [(3.0, vec![0, 2]), (2.5, vec![0, 1]), (2.0, vec![2]), (9.0, vec![1])];
    behaviour(&CoverInstance::new(ateam_cover::Kind::Cover, 3, sets).unwrap())
}

#[test]
fn every_format_gives_the_same_instance() {
    for text in SAME {
        let instance = read(text).unwrap_or_else(|error| panic!("{error} in {text}"));
        assert_eq!(
            (behaviour(&instance), instance.describe()),
            (expected(), "4 sets, 3 elements".to_owned()),
            "{text}"
        );
        for format in ["mps", "csv"] {
            assert_eq!(
                behaviour(&read(&instance.report().export(format).unwrap()).unwrap()),
                expected(),
                "{text} as {format}"
            );
        }
    }
}

#[test]
fn encodings_do_not_change_names() {
    let text = "set,element\nCafé,€\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        b"set,element\rCaf\xe9,\x80\r".to_vec(),
    ] {
        assert_eq!(read_with(&bytes, &[]), read(text));
    }
}

#[test]
fn options_settle_what_cannot_be_guessed() {
    let pairs = "Who,What,Fee,Note\nA,n,3,\nA,w,3,\nB,n,2.5,\nB,e,2.5,\nC,w,2,\nD,e,9,hm\n";
    assert!(read(pairs).unwrap_err().contains("--set-column"));
    let named = [("set-column", "who"), ("element-column", "What"), ("cost-column", "Fee")];
    assert_eq!(behaviour(&read_with(pairs.as_bytes(), &named).unwrap()), expected());
    assert_eq!(
        read_with(b"town,A,B,C\nn,1,0,1\ne,0,1,0\n", &[("transpose", "")]).unwrap().describe(),
        "3 sets, 2 elements"
    );
    assert_eq!(read_with(b"A,n\nB,n\nC,e\n", &[("format", "csv-pairs")]).unwrap().describe(), "3 sets, 2 elements");
}

#[test]
fn graphs_and_models_imply_their_problems() {
    assert_eq!(
        behaviour(&read("c path\np ds 4 3\n1 2\n2 3\n3 4\n").unwrap()),
        behaviour(&read("p hs 4 4\n1 2\n1 2 3\nc note\n2 3 4\n3 4\n").unwrap())
    );
    assert_eq!(read(&MPS.replace(" G ", " E ")).unwrap().problem(), "partition");
    let packing = read("Minimize\n - 2 a - 3 b\nst\n a + b <= 1\nBinary\n a b\nEnd").unwrap();
    assert_eq!(
        (packing.problem(), packing.maximises(), &behaviour(&packing)[..4]),
        ("packing", true, &[Some(0.0), Some(2.0), Some(3.0), None][..])
    );
}

#[test]
fn models_that_are_no_plain_cover_keep_their_meaning() {
    let registry = Registry::new().with(ateam_cover::register);
    let solve = |text: String| {
        let loaded = registry.read(&Input::new(Source::from_text("f", text))).unwrap();
        let outcome = Solver::for_loaded(&registry, loaded).threads(1).solve().unwrap();
        (outcome.problem, outcome.objective)
    };
    assert_eq!(solve(MPS.replace(" w 1\nBOUNDS", " w 2\nBOUNDS")), ("binary".to_owned(), Some(7.5)));
    assert_eq!(solve(MPS.replace(" G e", " L e")), ("binary".to_owned(), Some(3.0)));
    assert_eq!(solve(MPS.replace("UP BND B 1", "FX BND B 1")), ("cover".to_owned(), Some(4.5)));
}

/// With only this family, what would pose another's problem must not be solved as a plain cover.
#[test]
fn capacities_and_reserves_name_the_crate_that_they_need() {
    let sites = read_any(b"name,x,y,capacity\na,1000,0,1\nb,1001,0,1\n", &[("radius", "5")]);
    assert!(sites.unwrap_err().to_string().contains("ateam-siting"));
    let amounts = read_any(b"species,pu,amount\n1,1,4\n1,2,3\n", &[]);
    assert!(amounts.unwrap_err().to_string().contains("ateam-reserve"));
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let cases = [
        ("", "f: the file is empty"),
        ("3 4\n3 2.5 2 9\n2 1 2\n2 2 4\n2 1", "f: line 5: the file ends where a column number was expected"),
        ("3 4\n3 2.5 2 9\n2 1 2\n2 2 7\n2 1 3\n", "f: line 4: 7 is out of range"),
        ("3 4\n3 NaN 2 9\n2 1 2\n2 2 4\n2 1 3\n", "f: line 2: expected a cost, found `NaN`"),
        ("3 4000000000\n1 1", "f: line 1: the header claims 4000000000 columns"),
        ("p hs 3 2\n1 2\n", "f: line 2: the file ends after 1 of its 2 sets"),
        (&MPS.replace("ENDATA", ""), "without ENDATA"),
        ("set,element,cost\nA,n,3\n\nA,w,4\n", "f: line 4: the set `A` costs 4 here, but 3 on line 2"),
        ("set,element,cost\nA,n,3\nA,w,3,5\n", "f: line 3: this row has 4 cells"),
        ("weight,subset,\n15,[0],0\n30,\"[0, 1]\",1\n", "f: line 2: this row has 3 cells"),
        ("set,element\nA,\"n\nB,w\n", "f: line 2: a quote opens here"),
        ("set,element,fee\nA,n,3\n", "--cost-column 'fee'"),
        ("set;element;cost\nA;n;1.234\n", "f: line 2: `1.234` is ambiguous"),
        ("set,n,e,w\nA,1,0,1\nB,1,2,0\n", "f: line 3: `2` under `e` is not 0 or 1"),
        ("{\"sets\": [\n{\"cots\": 1}]}", "f: line 2: unknown field `cots`"),
        (&format!("{{\"sets\": {}", "[".repeat(100_000)), "f: line 1"),
    ];
    for (text, expected) in cases {
        let error = read_any(text.as_bytes(), &[]).expect_err(expected).to_string();
        assert!(error.contains(expected), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_file_is_read_or_refused(
        text in prop::sample::select([&SAME[..], &["p ds 4 3\n1 2\n2 3\n3 4\n", "p hs 3 2\n1 2\n3\n"]].concat()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4_usize, prop::sample::select(vec!["", "0", "-1", "\n", " ", ",", ";", "\"", "é", "1e400", "99999999999", ":", "\0"])), 1..5),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, length, insertion) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length), insertion.bytes());
        }
        match read_any(&bytes, &[]) {
            Ok(instance) => drop(instance.map(|instance| std::sync::Arc::new(instance).presolve())),
            Err(error) => prop_assert!(error.to_string().starts_with("f: "), "{}", error),
        }
    }
}
