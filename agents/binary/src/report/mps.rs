//! Writes free MPS that other solvers read too.

use std::collections::HashSet;
use std::fmt::Write;

use ateam_linear::RENAMED;

/// Words that some reader takes for a heading or a keyword wherever they stand, in any case, and the
/// names that this writer uses itself.
const RESERVED: &str = "NAME OBJSENSE OBJSENS OBJNAME MAX MIN MAXIMIZE MINIMIZE ROWS LAZYCONS USERCUTS COLUMNS RHS RANGES BOUNDS ENDATA \
    SOS SETS QUADOBJ QMATRIX QSECTION QCMATRIX CSECTION DELAYEDROWS MODELCUTS INDICATORS GENCONS PWLOBJ PWLNAM PWLCON \
    MARKER 'MARKER' COST RANGE BOUND";

/// A model over whole variables from 0 to 1.
pub struct Written<'a, Rows> {
    /// One word.
    pub title: &'a str,
    /// Whether more is better.
    pub maximise: bool,
    /// The objective's coefficients.
    pub costs: Vec<f64>,
    /// The objective's constant.
    pub constant: f64,
    /// Each row's entries, and its lower and upper limit.
    pub rows: Rows,
    /// The fixed variables, with their values.
    pub fixed: &'a [(u32, bool)],
    /// One for each variable.
    pub column_names: Vec<String>,
    /// One for each row.
    pub row_names: Vec<String>,
}

/// Names that the format can hold. A comment in `notes` keeps each that had to change.
fn usable_names(names: Vec<String>, kind: &str, notes: &mut String) -> Vec<String> {
    let reserved: HashSet<&str> = RESERVED.split_whitespace().chain([""]).collect();
    let is_blank = |c: char| c.is_whitespace() || c.is_control();
    let is_usable = |name: &str| {
        !name.contains(is_blank) && !name.starts_with(['*', '$']) && !reserved.contains(&*name.to_uppercase())
    };
    let mut taken: HashSet<String> = names.iter().filter(|name| is_usable(name)).cloned().collect();
    let usable = |(number, name): (usize, String)| {
        if is_usable(&name) {
            return name;
        }
        let mut written = name.replace(is_blank, "_");
        if !is_usable(&written) {
            written.insert(0, '_');
        }
        while !taken.insert(written.clone()) {
            written = format!("{written}_{number}");
        }
        let _ = writeln!(notes, "{RENAMED}{kind} {written} {}", serde_json::Value::from(name));
        written
    };
    (1..).zip(names).map(usable).collect()
}

impl<Rows, Entries> Written<'_, Rows>
where
    Rows: Iterator<Item = (Entries, [Option<f64>; 2])>,
    Entries: Iterator<Item = (u32, f64)>,
{
    /// The text of the file.
    pub fn into_mps(self) -> String {
        let mut text = format!("NAME {}\n", self.title);
        let columns = usable_names(self.column_names, "column", &mut text);
        let rows = usable_names(self.row_names, "row", &mut text);
        text += if self.maximise { "OBJSENSE\n    MAX\nROWS\n N COST\n" } else { "ROWS\n N COST\n" };
        let mut entries = vec![Vec::new(); columns.len()];
        let mut sides = String::new();
        let mut ranges = String::new();
        for ((line, limits), row) in self.rows.zip(&rows) {
            let (relation, side) = match limits {
                [Some(lower), Some(upper)] if lower == upper => ('E', lower),
                [Some(lower), Some(upper)] => {
                    let _ = writeln!(ranges, "    RANGE {row} {}", upper - lower);
                    ('G', lower)
                }
                [Some(lower), None] => ('G', lower),
                [None, upper] => ('L', upper.unwrap_or(1e30)),
            };
            let _ = writeln!(text, " {relation} {row}");
            let _ = writeln!(sides, "    RHS {row} {side}");
            for (variable, value) in line {
                entries[variable as usize].push((row, value));
            }
        }
        text += "COLUMNS\n    MARKER 'MARKER' 'INTORG'\n";
        for ((column, entries), cost) in columns.iter().zip(entries).zip(self.costs) {
            let _ = writeln!(text, "    {column} COST {}", cost + 0.0);
            for (row, value) in entries {
                let _ = writeln!(text, "    {column} {row} {value}");
            }
        }
        text += "    MARKER 'MARKER' 'INTEND'\nRHS\n";
        if self.constant != 0.0 {
            let _ = writeln!(text, "    RHS COST {}", -self.constant);
        }
        text = text + &sides + if ranges.is_empty() { "" } else { "RANGES\n" } + &ranges + "BOUNDS\n";
        let mut bounds = vec![("UP", 1); columns.len()];
        for &(variable, value) in self.fixed {
            bounds[variable as usize] = ("FX", i32::from(value));
        }
        for (column, (kind, value)) in columns.iter().zip(bounds) {
            let _ = writeln!(text, " {kind} BOUND {column} {value}");
        }
        text + "ENDATA\n"
    }
}
