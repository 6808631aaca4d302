//! Matrix Market, as `scipy.io.mmwrite` and R's `writeMM` write it.

use ateam::Result;
use ateam::input::{Doubt, Input, Source, Tokens};

use super::{Listing, check_order, matrix, vertex};
use crate::links::{Directions, Links};
use crate::read::Need;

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
    is_pattern: bool,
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
            let doubt = Doubt::new("this entry is given twice").assuming("a repeated entry counts once", "repeats");
            source
                .ask(doubt.otherwise("add them up, as scipy's sum_duplicates does").on_line(source.line_at(pair[1].1)));
        }
        Ok(Self {
            shape,
            entries,
            stored_zeros,
            is_symmetric,
            is_array: form == "array",
            is_pattern: field == "pattern",
        })
    }
}

pub(super) fn graph(input: &Input, need: Need) -> Result<Listing> {
    let source = input.source();
    let MatrixMarket { shape: [rows, columns], entries, stored_zeros, is_symmetric, is_array, is_pattern } =
        MatrixMarket::read(source)?;
    if rows != columns {
        return Err(source.error(format!("a graph's matrix is square, and this one is {rows} by {columns}")));
    }
    let mut links = Links { has_offsets: true, has_costs: !is_pattern, ..Links::new(Directions::Arcs) };
    for ([from, to], cost, offset) in entries {
        links.add(from, to, cost, offset);
    }
    // As in scipy's csgraph, a stored zero is an edge that costs nothing.
    for ([from, to], offset) in stored_zeros.into_iter().filter(|([from, to], _)| from != to) {
        links.add(from, to, 0.0, offset);
    }
    if is_array {
        matrix::add_zeros(input, need, &mut links, rows, None);
    }
    links.directions = if is_symmetric { Directions::TwoWay } else { matrix::directions(&links, rows, need) };
    Ok(Listing::numbered(links, rows, "Matrix Market"))
}
