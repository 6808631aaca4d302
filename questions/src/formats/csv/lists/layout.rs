//! Finds which columns of a list hold the sets, the elements, and what is said about each.

use std::collections::HashMap;

use ateam::Result;
use ateam::input::{Columns, Role, excerpt};
use ateam_graph::Places;

use crate::formats::csv::{Reader, cells};
use crate::question::Facts;

const ADVICE: &str = "name them with --set-column and --element-column, or add a header such as `set,element,cost`; \
                      for a file with no header, use --format csv-pairs or csv-sets";

pub(super) struct Layout<'a> {
    /// `None` if each line is a set with no name.
    pub set: Option<usize>,
    pub element: usize,
    /// The heading suggests several elements to a line.
    pub is_plural: bool,
    /// The two are headed as the ends of a journey, which does not say which is the set.
    pub has_ends: bool,
    /// The header's width; further cells can only be more elements.
    pub width: usize,
    pub presence: Option<Vec<bool>>,
    pub distances: Option<Vec<Option<f64>>>,
    pub of_sets: Facts,
    pub of_elements: Facts,
    columns: Option<Columns<'a>>,
}

impl<'a> Layout<'a> {
    fn new(set: Option<usize>, element: usize, width: usize) -> Self {
        let (of_sets, of_elements) = Default::default();
        Self {
            set,
            element,
            is_plural: false,
            has_ends: false,
            width,
            presence: None,
            distances: None,
            of_sets,
            of_elements,
            columns: None,
        }
    }

    /// Takes what describes sets and elements. Only in a list of pairs can a column describe an element.
    pub fn finish(&mut self, reader: &Reader<'a>, has_pairs: bool) -> Result<()> {
        let Some(mut columns) = self.columns.take() else { return Ok(()) };
        let Reader { table, options, .. } = *reader;
        let mut trial = columns.clone();
        let weight = trial.take(Role::Cost)?.filter(|&column| Role::Weight.is_headed(columns.header().cell(column)));
        let is_elements = |weight: usize| {
            let is_named = reader.input.option("cost-column").is_some();
            has_pairs
                && !is_named
                && reader.follows(weight, Some(self.element))
                && (options.weighs_elements() || !reader.follows(weight, self.set))
        };
        let cost = if weight.is_some_and(is_elements) { Role::Price } else { Role::Cost };
        self.of_sets = Facts::of_sets(table, &mut columns, cost)?;
        if has_pairs {
            self.of_elements = Facts::of_elements(table, &mut columns, options)?;
        }
        if let Some(column) =
            columns.clone().take(Role::Distance)?.filter(|_| reader.input.option("distance-column").is_none())
        {
            let heading = excerpt(columns.header().cell(column));
            let cause = format!(
                "the column `{heading}` holds distances; pass --radius R, or --ignore-column '{heading}' if every pair counts"
            );
            return Err(table.error(columns.header(), cause));
        }
        // A cost has one value for each set, and a weight one for each element. Hints offer no other.
        let suspect = columns.open().into_iter().find(|&column| columns.holds_numbers(column));
        let fits = |owner: Option<usize>| suspect.is_none_or(|column| reader.follows(column, owner));
        let mut possible = Vec::from_iter(fits(self.set).then_some(Role::Cost));
        possible.extend([Role::Weight, Role::Times].into_iter().filter(|_| has_pairs && fits(Some(self.element))));
        columns.finish(&possible)
    }
}

impl<'a> Reader<'a> {
    /// Whether rows that agree in `owner` agree in `column` too, blanks apart.
    fn follows(&self, column: usize, owner: Option<usize>) -> bool {
        let mut seen = HashMap::new();
        let mut filled = self.table.rows().iter().filter(|row| !row.cell(column).is_empty());
        owner.is_none_or(|owner| {
            filled.all(|row| *seen.entry(row.cell(owner)).or_insert(row.cell(column)) == row.cell(column))
        })
    }

    pub(super) fn layout_by_position(&self) -> Result<Layout<'a>> {
        let is_plural = self.format == "csv-sets";
        let mut layout = Layout { is_plural, ..Layout::new(Some(0), if is_plural { 2 } else { 1 }, 3) };
        let third = self.table.numbers(if is_plural { 1 } else { 2 })?;
        if self.input.option("radius").is_some() && !is_plural {
            layout.distances = Some(third);
        } else {
            layout.of_sets = Facts::costs(third);
        }
        Ok(layout)
    }

    pub(super) fn layout(&self) -> Result<Layout<'a>> {
        let table = self.table;
        let no_header =
            || table.error(&table.rows()[0], format!("this is in no known format, and has no CSV header: {ADVICE}"));
        let mut columns = self.columns().ok_or_else(no_header)?;
        let header = columns.header();
        self.check_named(&columns)?;
        let distances = self.take_distances(&mut columns)?;
        let presence = if columns.open().len() > 2 { columns.take_flag(Role::Presence)? } else { None };
        let (set, element, has_ends) = self.name_columns(&mut columns)?;

        let is_numbered = |column: usize| {
            header.cell(column).ends_with(|c: char| c.is_ascii_digit()) || header.cell(column).is_empty()
        };
        let open = columns.open();
        let continues = (element + 1..header.width())
            .all(|column| is_numbered(column) && (open.contains(&column) || header.cell(column).is_empty()))
            && Some(element) > set;
        let width = if continues { element + 1 } else { header.width() };
        for column in width..header.width() {
            columns.settle(column);
        }
        let heading = header.cell(element);
        let is_plural = Role::Elements.is_headed(heading)
            || !Role::Element.is_headed(heading) && (heading.ends_with(['s', 'S']) || Role::Set.is_headed(heading))
            || continues && is_numbered(element);
        let presence = presence.map(|column| table.flags(column)).transpose()?;
        Ok(Layout {
            is_plural,
            has_ends,
            presence,
            distances,
            columns: Some(columns),
            ..Layout::new(set, element, width)
        })
    }

    fn take_distances(&self, columns: &mut Columns) -> Result<Option<Vec<Option<f64>>>> {
        match (self.input.option("radius"), self.input.option("distance-column")) {
            (None, None) => Ok(None),
            (None, Some(_)) => Err(ateam::Error::new("--distance-column needs --radius")),
            (Some(_), _) => {
                let missing = || {
                    self.table.error(
                        columns.header(),
                        "--radius needs distances or coordinates; name the distances with --distance-column",
                    )
                };
                let column = columns.clone().take(Role::Distance)?.ok_or_else(missing)?;
                columns.assign(column, Role::Distance);
                self.table.numbers(column).map(Some)
            }
        }
    }

    /// The sets' column, the elements', and whether they are headed as two ends.
    fn name_columns(&self, columns: &mut Columns) -> Result<(Option<usize>, usize, bool)> {
        let header = columns.header();
        let mut element =
            columns.take(Role::Element)?.map_or_else(|| columns.take(Role::Elements), |column| Ok(Some(column)))?;
        let mut set = columns.take(Role::Set)?;
        let holds_lists =
            |&column: &usize| self.table.rows().iter().all(|row| cells::unwrapped(row.cell(column)).is_some());
        // A data frame of subsets has their elements under `subset`, and its index for their names.
        if element.is_none() && self.input.option("set-column").is_none() {
            element =
                set.take_if(|column| holds_lists(column)).inspect(|&column| columns.assign(column, Role::Elements));
            if element.is_some() {
                set = columns.take(Role::Set)?;
            }
        }
        if set.or(element).is_none() && self.input.option("radius").is_some() {
            let mut trial = columns.clone();
            if let (Some(from), Some(to)) = (trial.take(Role::From)?, trial.take(Role::To)?) {
                *columns = trial;
                return Ok((Some(from), to, true));
            }
        }

        // With the other found, a single column that has no known heading must be the missing one.
        let known = [
            Role::Cost,
            Role::Weight,
            Role::Times,
            Role::Demand,
            Role::Penalty,
            Role::Status,
            Role::Required,
            Role::Forbidden,
            Role::Distance,
        ];
        let mut others = columns.open();
        others.retain(|&column| known.iter().all(|role| role.find(self.input, header) != Some(column)));
        let has_lists =
            element.is_some_and(|column| Role::Elements.is_headed(header.cell(column)) || holds_lists(&column));
        let is_name = |&column: &usize| !(has_lists && columns.holds_numbers(column) && columns.index().is_some());
        match (set, element, &others[..]) {
            (Some(_), None, &[spare]) if !Places::is_header(self.input, header) => element = Some(spare),
            (None, Some(_), &[spare]) if is_name(&spare) => set = Some(spare),
            (None, Some(_), _) if has_lists => set = columns.index(),
            _ => {}
        }
        let Some(element) = element.filter(|_| set.is_some() || has_lists && others.is_empty()) else {
            let found = excerpt(&header.cells().collect::<Vec<_>>().join(", "));
            return Err(table_error(self, header, &found));
        };
        set.inspect(|&column| columns.assign(column, Role::Set));
        columns.assign(element, Role::Element);
        Ok((set, element, false))
    }
}

fn table_error(reader: &Reader, header: &ateam::input::Row, found: &str) -> ateam::Error {
    let cause = match Places::is_header(reader.input, header) {
        true => "these are places; give --radius to cover them, or name a tree problem with --problem".to_owned(),
        false => format!("cannot tell which columns hold the sets and the elements among `{found}`: {ADVICE}"),
    };
    reader.table.error(header, cause)
}
