//! Matrix Market, as `scipy.io.mmwrite` and R's `writeMM` write it.

use ateam::Result;
use ateam::input::{Decision, Input, Source, Tokens};

use super::{EdgeList, GraphFile, check_order, needs_costs, two_costs, vertex};

/// The entries of a Matrix Market file that are not zero.
#[non_exhaustive]
pub struct MatrixMarket {
    /// How many rows and columns it has.
    pub shape: [usize; 2],
    /// Row and column from 0, the value, and the offset in the file. A symmetric matrix has both halves.
    pub entries: Vec<([u32; 2], f64, usize)>,
    /// The zeros that the coordinate form stores, as place and offset. The array form has none.
    stored_zeros: Vec<([u32; 2], usize)>,
    is_symmetric: bool,
    is_array: bool,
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
            field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
            symmetry @ ("general" | "symmetric"),
        ] = banner.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err(tokens.error("expected `%%MatrixMarket matrix`, coordinate or array, real, integer or pattern, and general or symmetric"));
        };
        if form == "array" && field == "pattern" {
            return Err(tokens.error("an array cannot be a pattern"));
        }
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
        let mut stored_zeros = Vec::new();
        let mut take = |tokens: &mut Tokens, [row, column]: [u32; 2]| -> Result<()> {
            let value = if field == "pattern" { 1.0 } else { tokens.number("a value")? };
            if value != 0.0 {
                entries.push(([row, column], value, tokens.offset()));
                if is_symmetric && row != column {
                    entries.push(([column, row], value, tokens.offset()));
                }
            } else if form == "coordinate" {
                stored_zeros.push(([row, column], tokens.offset()));
            }
            Ok(())
        };
        if form == "coordinate" {
            for _ in 0..tokens.whole("the number of entries")? {
                let place = [vertex(tokens, shape[0])?, vertex(tokens, shape[1])?];
                take(tokens, place)?;
            }
        } else {
            for column in 0..shape[1] as u32 {
                for row in if is_symmetric { column } else { 0 }..shape[0] as u32 {
                    take(tokens, [row, column])?;
                }
            }
        }
        if tokens.word().is_some() {
            return Err(tokens.error("there are more entries than the header says"));
        }
        let mut places: Vec<_> = entries.iter().map(|&(place, _, offset)| (place, offset)).collect();
        places.sort_unstable();
        if let Some(pair) = places.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let decision =
                Decision::assumed("repeats", "an entry that is given twice counts once, and is not added up");
            source.decide(decision.on_line(source.line_at(pair[1].1)));
        }
        Ok(Self { shape, entries, stored_zeros, is_symmetric, is_array: form == "array" })
    }
}

pub(super) fn graph(input: &Input) -> Result<GraphFile> {
    let source = input.source();
    let MatrixMarket { shape: [rows, columns], mut entries, stored_zeros, is_symmetric, is_array } =
        MatrixMarket::read(source)?;
    if rows != columns {
        return Err(source.error(format!("a graph's matrix is square, and this one is {rows} by {columns}")));
    }
    // As in scipy's csgraph, a stored zero is an edge that costs nothing, and an array's zero is no edge.
    let free_edges: Vec<_> = stored_zeros.into_iter().filter(|([from, to], _)| from != to).collect();
    if let Some(&(_, offset)) = free_edges.first().filter(|_| !needs_costs(input)) {
        source.decide(Decision::assumed("zeros", "a stored zero is an edge").on_line(source.line_at(offset)));
    }
    let off_diagonal = entries.iter().filter(|([from, to], ..)| from != to).count();
    if is_array && needs_costs(input) && off_diagonal < rows * (rows - 1) {
        let decision = Decision::assumed("zeros", "a zero means no edge, and not an edge that costs nothing");
        source.decide(decision.otherwise("write the coordinate form, with those zeros stored"));
    }
    entries.extend(free_edges.into_iter().map(|(place, offset)| (place, 0.0, offset)));
    let mut edges = EdgeList::default();
    for ([from, to], cost, offset) in entries {
        let clash = |(earlier, first)| source.error_at(offset, two_costs(cost, earlier, source.line_at(first)));
        edges.add(from, to, cost, offset).map_err(clash)?;
    }
    if !is_symmetric {
        edges.assume_two_way(source, |offset| source.line_at(offset));
    }
    edges.into_file(rows, "Matrix Market")
}
