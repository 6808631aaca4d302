//! Matrix Market, as `scipy.io.mmwrite` and R's `writeMM` write it.

use ateam::Result;
use ateam::input::{Source, Tokens};

use super::{EdgeList, GraphFile, check_order, two_costs, vertex};

/// The entries of a Matrix Market file that are not zero.
#[non_exhaustive]
pub struct MatrixMarket {
    /// How many rows and columns it has.
    pub shape: [usize; 2],
    /// Row and column from 0, the value, and the offset in the file. A symmetric matrix has both halves.
    pub entries: Vec<([u32; 2], f64, usize)>,
}

impl MatrixMarket {
    /// Whether a file starts as one does.
    pub fn is_one(source: &Source) -> bool {
        source.text().trim_start().get(..14).is_some_and(|start| start.eq_ignore_ascii_case("%%MatrixMarket"))
    }

    /// Reads the coordinate or the array form.
    pub fn read(source: &Source) -> Result<Self> {
        let tokens = &mut Tokens::new(source);
        tokens.word();
        let banner = tokens.rest_of_line().to_lowercase();
        let [
            "matrix",
            form @ ("coordinate" | "array"),
            field @ ("real" | "integer" | "unsigned-integer" | "pattern"),
            symmetry @ ("general" | "symmetric"),
        ] = banner.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err(tokens.error("expected `%%MatrixMarket matrix`, coordinate or array, real, integer or pattern, and general or symmetric"));
        };
        while tokens.peek().is_some_and(|word| word.starts_with('%')) {
            tokens.word();
            tokens.rest_of_line();
        }
        let mut count = |what| tokens.whole(what).and_then(|count| check_order(tokens, count));
        let shape = [count("the number of rows")?, count("the number of columns")?];
        let is_symmetric = symmetry == "symmetric";
        if is_symmetric && shape[0] != shape[1] {
            return Err(tokens.error("a symmetric matrix must be square"));
        }

        let mut entries = Vec::new();
        let mut take = |tokens: &mut Tokens, [row, column]: [u32; 2]| -> Result<()> {
            let value = if field == "pattern" { 1.0 } else { tokens.number("a value")? };
            if value != 0.0 {
                entries.push(([row, column], value, tokens.offset()));
                entries.extend((is_symmetric && row != column).then_some(([column, row], value, tokens.offset())));
            }
            Ok(())
        };
        if form == "coordinate" {
            for _ in 0..tokens.whole("the number of entries")? {
                let place = [vertex(tokens, shape[0])?, vertex(tokens, shape[1])?];
                take(tokens, place)?;
            }
        } else if field != "pattern" {
            for column in 0..shape[1] as u32 {
                for row in if is_symmetric { column } else { 0 }..shape[0] as u32 {
                    take(tokens, [row, column])?;
                }
            }
        }
        match tokens.word() {
            Some(_) => Err(tokens.error("there are more entries than the header says")),
            None => Ok(Self { shape, entries }),
        }
    }
}

pub(super) fn graph(source: &Source) -> Result<GraphFile> {
    let MatrixMarket { shape: [rows, columns], entries } = MatrixMarket::read(source)?;
    if rows != columns {
        return Err(source.error(format!("a graph's matrix is square, and this one is {rows} by {columns}")));
    }
    let mut edges = EdgeList::default();
    for ([from, to], cost, offset) in entries {
        let clash = |(earlier, first)| source.error_at(offset, two_costs(cost, earlier, source.line_at(first)));
        edges.add(from, to, cost, offset).map_err(clash)?;
    }
    edges.into_file(rows, "Matrix Market")
}
