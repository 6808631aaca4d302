//! Sparse lines of numbers, each in one slice.

/// The rows, or the columns, of a matrix.
#[derive(Debug, Clone)]
pub struct Matrix {
    starts: Vec<usize>,
    entries: Vec<(u32, f64)>,
}

impl Default for Matrix {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Matrix {
    /// How many lines there are.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Those of all lines.
    pub fn entries(&self) -> &[(u32, f64)] {
        &self.entries
    }

    /// Each index of a line, with its entry.
    #[inline]
    pub fn line(&self, line: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[line]..self.starts[line + 1]]
    }

    /// Each line in turn.
    pub fn lines(&self) -> impl DoubleEndedIterator<Item = &[(u32, f64)]> + ExactSizeIterator {
        self.starts.windows(2).map(|ends| &self.entries[ends[0]..ends[1]])
    }

    pub(crate) fn push(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
    }

    pub(crate) fn truncate(&mut self, lines: usize) {
        self.starts.truncate(lines + 1);
        self.entries.truncate(self.starts[lines]);
    }

    /// The same matrix the other way round, with `count` lines.
    pub(crate) fn transposed(&self, count: usize) -> Self {
        // Each new line's start is counted one place late, where it then serves as that line's cursor.
        let mut starts = vec![0; count + 2];
        for entry in &self.entries {
            starts[entry.0 as usize + 2] += 1;
        }
        for line in 2..starts.len() {
            starts[line] += starts[line - 1];
        }
        let mut entries = vec![(0, 0.0); self.entries.len()];
        for (number, line) in (0..).zip(self.lines()) {
            for &(index, value) in line {
                let cursor = &mut starts[index as usize + 1];
                entries[*cursor] = (number, value);
                *cursor += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }
}

/// The product of a line and a dense vector.
#[inline]
pub fn dot(line: &[(u32, f64)], dense: &[f64]) -> f64 {
    line.iter().fold(0.0, |sum, &(index, value)| sum + value * dense[index as usize])
}

/// Adds a multiple of a line to a dense vector.
#[inline]
pub fn add_to(dense: &mut [f64], factor: f64, line: &[(u32, f64)]) {
    for &(index, value) in line {
        dense[index as usize] += factor * value;
    }
}

/// The greatest size of an entry, or zero.
pub fn largest(line: &[(u32, f64)]) -> f64 {
    line.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest))
}
