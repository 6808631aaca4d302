//! One sheet of a workbook as rows of cells, so that it goes through the same reader as any table.

#[cfg(feature = "xlsx")]
mod archive;
#[cfg(feature = "xlsx")]
mod grid;
#[cfg(feature = "xlsx")]
mod sheets;

#[cfg(feature = "xlsx")]
pub(super) use sheets::read;

/// Zip archives (.xlsx, .ods), and the compound files of older Excel.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

#[cfg(not(feature = "xlsx"))]
pub(super) fn read(name: &str, _: &[u8], _: Option<&str>) -> crate::Result<super::Source> {
    let cause = "this is a workbook, and this build of ateam lacks the feature `xlsx`; save it as CSV";
    Err(crate::Error::in_file(name, cause))
}
