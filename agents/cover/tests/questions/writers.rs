//! Models as their writers spell them: names that look like headings, senses, and vectors.

use ateam::input::{Input, Source};

use crate::integers::solve;

fn optimum(text: &str) -> Result<Option<f64>, String> {
    let outcome = solve(&Input::new(Source::from_text("model", text))).map_err(|error| error.to_string())?;
    Ok(outcome.objective)
}

const KEYWORDS: &str = "bin binary binaries gen general generals integer integers ints end st bound bounds min max \
    minimum maximize semi semis sos sos1 pwl scenario gencons free Bin GEN Bounds End";

/// The optimum is 17, with the named variable at 4 and `box` at 3. It is another if either loses its row or its type.
#[test]
fn a_variable_may_have_the_name_of_any_heading() {
    let layouts = [
        // PuLP's.
        "Minimize\nOBJ: 2 NAME + 3 box\nSubject To\n_C1: 2 NAME >= 7\n_C2: 2 box >= 5\nBounds\n 0 <= NAME\nGenerals\nNAME\nbox\nEnd\n",
        // CPLEX's, with rows that have no names.
        "Minimize\n NAME + NAME + 3 box\nSubject To\n NAME + NAME >= 7\n 2 box >= 5\nBounds\n NAME free\nGenerals\n NAME box\nEnd\n",
        // Lines that break after a sign.
        "min\nobj: 3 box + NAME +\nNAME\nsubject to\nc1: NAME +\nNAME >= 7\nc2: 2 box >= 5\ngeneral\n  box\n  NAME\nend\n",
    ];
    for name in KEYWORDS.split_whitespace() {
        for (number, layout) in layouts.iter().enumerate() {
            assert_eq!(optimum(&layout.replace("NAME", name)), Ok(Some(17.0)), "{name} in layout {number}");
        }
    }
}

#[test]
fn a_word_that_may_be_a_heading_or_a_variable_is_refused() {
    let error = optimum("min\nx + bin + y\nst\nx + bin + y >= 3\ngen\nx\nbin\ny\nend\n").unwrap_err();
    assert!(error.contains("line 7: `bin` is a variable, and may be a heading too"), "{error}");
    let pulp = "Minimize\nOBJ: Binaries + x\nSubject To\n_C1: Binaries + x >= 3\nGenerals\nBinaries\nx\nEnd\n";
    assert!(optimum(pulp).unwrap_err().contains("line 6"));
}

/// `x` and `y` are whole numbers from 0 to 9, each in a row of its own.
fn mps(head: &str, [x, y]: [&str; 2], vectors: &str) -> String {
    format!(
        "{head}NAME t\nROWS\n N c\n G r1\n G r2\nCOLUMNS\n M 'MARKER' 'INTORG'\n x c {x} r1 1\n y c {y} r2 1\n \
         M 'MARKER' 'INTEND'\n{vectors}\nENDATA\n"
    )
}

#[test]
fn the_sense_in_a_comment_is_read_as_its_version_of_pulp_means_it() {
    let maximum = |head: &str, costs| optimum(&mps(head, costs, "BOUNDS\n UP B x 9\n UP B y 9"));
    let comment = "*SENSE:Maximize\n";
    assert_eq!(maximum(comment, ["5.000000000000e+00", "-2.500000000000e-01"]), Ok(Some(45.0)));
    assert_eq!(maximum(comment, ["-5.000000000000e0", "2.500000000000e-1"]), Ok(Some(45.0)));
    assert_eq!(maximum(comment, ["5", "-0.25"]), Ok(Some(45.0)));
    assert_eq!(maximum("OBJSENSE\n MAX\n", ["5.000000000000e0", "-2.500000000000e-1"]), Ok(Some(45.0)));
    assert_eq!(maximum("*SENSE:Minimize\n", ["-5.000000000000e0", "2.500000000000e-1"]), Ok(Some(-45.0)));
    assert!(maximum(comment, ["5.000000000000e+00", "2.500000000000e-1"]).unwrap_err().contains("PuLP 4"));
}

#[test]
fn later_vectors_add_to_the_first_or_stand_in_for_it() {
    let model = |vectors: &str| mps("", ["1", "10"], &format!("{vectors}\n UP B x 9\n UP B y 9"));
    assert_eq!(optimum(&model("RHS\n A r1 2\n B r2 3\nBOUNDS")), Ok(Some(32.0)));
    assert_eq!(optimum(&model("RHS\n A r1 2 r2 1\n B r2 3\nBOUNDS")), Ok(Some(12.0)));
    assert_eq!(optimum(&model("RHS\nBOUNDS\n LO L1 x 2\n LO L2 y 3")), Ok(Some(32.0)));
    let mixed = model("RHS\n A r1 2\n B r1 4 r2 3\nBOUNDS");
    assert!(optimum(&mixed).unwrap_err().contains("--assume first-vector"));
    let told = Input::new(Source::from_text("model", mixed)).with("assume", "first-vector");
    assert_eq!(solve(&told).unwrap().objective, Some(2.0));
}

#[test]
fn clauses_without_weights_are_no_weighted_ones() {
    let input = Input::new(Source::from_text("model", "p cnf 3 2\n3 1 0\n2 -1 0\n")).with("format", "wcnf");
    assert!(solve(&input).unwrap_err().to_string().contains("line 1: this is `p cnf`"));
}
