//! Sparse lines of numbers, in which the many ones take no room.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// The rows, or the columns, of a matrix.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sparse {
    /// Where each line starts in `indices`, and in `values`.
    starts: Vec<(u32, u32)>,
    /// Within a line, the entries that are 1 come first.
    indices: Vec<u32>,
    values: Vec<f64>,
}

/// One row or column.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// The indices whose entry is 1.
    pub ones: &'a [u32],
    /// The indices of the other entries.
    pub others: &'a [u32],
    /// Those entries.
    pub values: &'a [f64],
}

impl<'a> Line<'a> {
    /// How many entries it has.
    pub fn len(self) -> usize {
        self.ones.len() + self.others.len()
    }

    /// Whether it has none.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Each index with its entry.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = (u32, f64)> + Clone + 'a {
        let others = self.others.iter().copied().zip(self.values.iter().copied());
        self.ones.iter().map(|&index| (index, 1.0)).chain(others)
    }

    /// Like a loop over `iter`, with the ones in a loop of their own, which compiles to less.
    #[inline]
    pub fn visit(self, mut visit: impl FnMut(usize, f64)) {
        for &index in self.ones {
            visit(index as usize, 1.0);
        }
        for (&index, &value) in self.others.iter().zip(self.values) {
            visit(index as usize, value);
        }
    }

    /// Its product with a dense vector.
    #[inline]
    pub fn dot(self, dense: &[f64]) -> f64 {
        let others = self.others.iter().zip(self.values).map(|(&index, value)| value * dense[index as usize]);
        sum_at(dense, self.ones) + others.sum::<f64>()
    }

    /// The greatest size of an entry, or zero.
    pub fn largest(self) -> f64 {
        self.values.iter().fold(f64::from(!self.ones.is_empty()), |largest, value| largest.max(value.abs()))
    }
}

/// The sum of the values at some indices. It keeps four sums, so that no addition waits for the one before.
#[inline]
pub fn sum_at(dense: &[f64], indices: &[u32]) -> f64 {
    let (fours, rest) = indices.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for four in fours {
        for (sum, &index) in sums.iter_mut().zip(four) {
            *sum += dense[index as usize];
        }
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest.iter().map(|&index| dense[index as usize]).sum::<f64>()
}

impl Default for Sparse {
    fn default() -> Self {
        Self { starts: vec![(0, 0)], indices: Vec::new(), values: Vec::new() }
    }
}

impl Sparse {
    /// How many lines there are.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many entries all lines have.
    pub fn entries(&self) -> usize {
        self.indices.len()
    }

    /// One line.
    #[inline]
    pub fn line(&self, line: u32) -> Line<'_> {
        let start = self.starts[line as usize];
        let end = self.starts[line as usize + 1];
        let values = &self.values[start.1 as usize..end.1 as usize];
        let indices = &self.indices[start.0 as usize..end.0 as usize];
        let (ones, others) = indices.split_at(indices.len() - values.len());
        Line { ones, others, values }
    }

    /// Each line in turn.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = Line<'_>> {
        (0..self.len() as u32).map(|line| self.line(line))
    }

    /// Zeros are left out.
    pub fn push(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        // Most lines are short, and a model may have millions.
        let mut others = SmallVec::<[u32; 16]>::new();
        for (index, value) in entries {
            if value == 1.0 {
                self.indices.push(index);
            } else if value != 0.0 {
                others.push(index);
                self.values.push(value);
            }
        }
        self.indices.extend_from_slice(&others);
        self.starts.push((self.indices.len() as u32, self.values.len() as u32));
    }

    /// The same matrix the other way round, with `count` lines.
    pub fn transposed(&self, count: usize) -> Self {
        // For each new line, first its counts of ones and of others, and then where the next of each goes.
        let mut next = vec![(0_u32, 0_u32); count];
        for line in self.lines() {
            for &index in line.ones {
                next[index as usize].0 += 1;
            }
            for &index in line.others {
                next[index as usize].1 += 1;
            }
        }
        let mut starts = vec![(0, 0)];
        for place in &mut next {
            let (start, (ones, others)) = (starts[starts.len() - 1], *place);
            starts.push((start.0 + ones + others, start.1 + others));
            *place = (start.0, start.0 + ones);
        }
        let mut indices = vec![0; self.indices.len()];
        let mut values = vec![0.0; self.values.len()];
        for (number, line) in (0..).zip(self.lines()) {
            for &index in line.ones {
                let place = &mut next[index as usize].0;
                indices[*place as usize] = number;
                *place += 1;
            }
            for (&index, &value) in line.others.iter().zip(line.values) {
                let place = &mut next[index as usize].1;
                let end = starts[index as usize + 1];
                indices[*place as usize] = number;
                values[(end.1 - (end.0 - *place)) as usize] = value;
                *place += 1;
            }
        }
        Self { starts, indices, values }
    }
}
