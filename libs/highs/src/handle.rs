//! One HiGHS instance, and the calls that LPs and MIPs share.

use std::ffi::{CStr, c_void};
use std::ptr::null;

use highs_sys::*;

use crate::gate::inside;
use crate::{Column, Row};

pub(crate) struct Handle {
    pub pointer: *mut c_void,
    variables: usize,
}

// SAFETY: an instance is tied to no thread between calls, and `Handle` is not `Sync`.
unsafe impl Send for Handle {}

pub(crate) fn check(status: HighsInt) {
    assert_ne!(status, STATUS_ERROR, "HiGHS refused a call");
}

/// A value goes to HiGHS in its own type. As text, a number would be parsed by the process's locale.
pub(crate) trait OptionValue {
    fn pass(self, highs: &mut Handle, option: &CStr) -> HighsInt;
}

impl OptionValue for bool {
    fn pass(self, highs: &mut Handle, option: &CStr) -> HighsInt {
        // SAFETY: the pointer is live, and the name ends in a zero byte.
        unsafe { Highs_setBoolOptionValue(highs.pointer, option.as_ptr(), self.into()) }
    }
}

impl OptionValue for usize {
    fn pass(self, highs: &mut Handle, option: &CStr) -> HighsInt {
        // SAFETY: the pointer is live, and the name ends in a zero byte.
        unsafe { Highs_setIntOptionValue(highs.pointer, option.as_ptr(), self.try_into().unwrap_or(HighsInt::MAX)) }
    }
}

impl OptionValue for f64 {
    fn pass(self, highs: &mut Handle, option: &CStr) -> HighsInt {
        // SAFETY: the pointer is live, and the name ends in a zero byte.
        unsafe { Highs_setDoubleOptionValue(highs.pointer, option.as_ptr(), self) }
    }
}

impl OptionValue for &CStr {
    fn pass(self, highs: &mut Handle, option: &CStr) -> HighsInt {
        // SAFETY: the pointer is live, and both strings end in a zero byte.
        unsafe { Highs_setStringOptionValue(highs.pointer, option.as_ptr(), self.as_ptr()) }
    }
}

impl Handle {
    /// A silent, single-threaded instance with these variables and no rows.
    pub fn new(columns: &[Column]) -> Self {
        let costs: Vec<f64> = columns.iter().map(|column| column.cost).collect();
        // SAFETY: `Highs_create` has no preconditions.
        let mut handle = Self { pointer: inside(|| unsafe { Highs_create() }), variables: costs.len() };
        handle.set(c"output_flag", false);
        handle.set(c"threads", 1_usize);
        let (lower, upper): (Vec<f64>, Vec<f64>) = columns.iter().map(|column| column.bounds.into()).unzip();
        // SAFETY: the three arrays have one entry for each column, and there are no nonzeros to read.
        check(unsafe {
            Highs_addCols(
                handle.pointer,
                costs.len() as HighsInt,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                0,
                null(),
                null(),
                null(),
            )
        });
        if columns.iter().any(|column| column.is_integer) {
            let kind = |column: &Column| if column.is_integer { VAR_TYPE_INTEGER } else { VAR_TYPE_CONTINUOUS };
            let (kinds, last) = (columns.iter().map(kind).collect::<Vec<_>>(), columns.len() as HighsInt - 1);
            // SAFETY: `kinds` has one entry for each column.
            check(unsafe { Highs_changeColsIntegralityByRange(handle.pointer, 0, last, kinds.as_ptr()) });
        }
        handle
    }

    pub fn set(&mut self, option: &CStr, value: impl OptionValue) {
        check(inside(|| value.pass(self, option)));
    }

    pub fn add_rows(&mut self, rows: &[Row]) {
        let mut starts = Vec::new();
        let mut indices = Vec::new();
        let mut values = Vec::new();
        for row in rows {
            starts.push(indices.len() as HighsInt);
            indices.extend(row.entries.iter().map(|entry| entry.0 as HighsInt));
            values.extend(row.entries.iter().map(|entry| entry.1));
        }
        let (lower, upper): (Vec<f64>, Vec<f64>) = rows.iter().map(|row| (row.lower, row.upper)).unzip();
        let count = rows.len() as HighsInt;
        let nonzeros = indices.len() as HighsInt;
        // SAFETY: the arrays have the stated lengths, and HiGHS checks the indices.
        check(unsafe {
            Highs_addRows(
                self.pointer,
                count,
                lower.as_ptr(),
                upper.as_ptr(),
                nonzeros,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            )
        });
    }

    /// Solves, and returns the model status.
    pub fn run(&mut self) -> HighsInt {
        // SAFETY: the pointer is live until drop.
        unsafe {
            match inside(|| Highs_run(self.pointer)) {
                STATUS_ERROR => MODEL_STATUS_SOLVE_ERROR,
                _ => Highs_getModelStatus(self.pointer),
            }
        }
    }

    pub fn whole_info(&self, name: &CStr) -> HighsInt {
        let mut value = 0;
        // SAFETY: the name ends in a zero byte, and `value` outlives the call.
        unsafe { Highs_getIntInfoValue(self.pointer, name.as_ptr(), &mut value) };
        value
    }

    /// The variables' values and the rows' duals.
    pub fn solution(&self) -> (Vec<f64>, Vec<f64>) {
        // SAFETY: each buffer is as long as the model's columns or rows, and HiGHS skips null ones.
        unsafe {
            let mut values = vec![0.0; self.variables];
            let mut duals = vec![0.0; Highs_getNumRow(self.pointer) as usize];
            Highs_getSolution(
                self.pointer,
                values.as_mut_ptr(),
                std::ptr::null_mut(),
                std::ptr::null_mut(),
                duals.as_mut_ptr(),
            );
            (values, duals)
        }
    }

    /// Whether each variable, and then each row, is basic.
    pub fn basis(&self) -> Option<Vec<bool>> {
        if self.whole_info(c"basis_validity") != kHighsBasisValidityValid {
            return None;
        }
        // SAFETY: the basis is valid, and the two parts are as long as the model's columns and rows.
        unsafe {
            let mut statuses = vec![0; self.variables + Highs_getNumRow(self.pointer) as usize];
            let (columns, rows) = statuses.split_at_mut(self.variables);
            Highs_getBasis(self.pointer, columns.as_mut_ptr(), rows.as_mut_ptr());
            Some(statuses.into_iter().map(|status| status == kHighsBasisStatusBasic).collect())
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `Highs_create`, and is not used again.
        inside(|| unsafe { Highs_destroy(self.pointer) });
    }
}

#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod tests {
    use super::*;

    /// The crate's only test, as it changes the environment and the locale of the whole process.
    #[test]
    fn a_decimal_comma_changes_no_option() {
        let folder = tempfile::tempdir().unwrap();
        let made = std::process::Command::new("localedef")
            .args(["-i", "de_DE", "-f", "UTF-8"])
            .arg(folder.path().join("de"))
            .status();
        assert!(made.unwrap().success(), "this needs the package `locales`, which `make test` installs");
        let mut bound = 0.0;
        // SAFETY: no other thread runs, and every string ends in a zero byte.
        unsafe {
            std::env::set_var("LOCPATH", folder.path());
            assert!(!libc::setlocale(libc::LC_NUMERIC, c"de".as_ptr()).is_null());
            assert_eq!(libc::atof(c"0.5".as_ptr()), 0.0);
            let mut highs = Handle::new(&[Column::unit(1.0, false)]);
            highs.set(c"objective_bound", 56.5);
            Highs_getDoubleOptionValue(highs.pointer, c"objective_bound".as_ptr(), &mut bound);
        }
        assert_eq!(bound, 56.5);
    }
}
