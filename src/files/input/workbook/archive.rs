//! What the parts of a zipped workbook say that its cells do not, and how far they expand.

use std::io::{Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::files::input::decompress::{MOST_BYTES, MOST_RATIO, allowance};

/// Parts that are read whichever sheet is wanted. Those of other sheets, pictures and caches never are.
const COMMON_PARTS: [&str; 9] =
    ["workbook.", "sharedstrings.", "styles.", "theme", ".rels", "content.xml", "manifest.xml", "meta", "mimetype"];

/// In bytes of XML, with room for cells that have only a format.
const LARGEST_EMPTY_SHEET: usize = 1 << 18;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// How many more bytes may be unpacked.
    allowance: usize,
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn is_on(element: &BytesStart, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}

pub(super) fn too_large() -> String {
    format!(
        "the workbook expands more than {MOST_RATIO} times, the limit for compressed input; if it is real data, save it as CSV"
    )
}

impl<'a> Archive<'a> {
    /// `None` if the file is not zipped. Fails if what every sheet needs expands beyond the limit.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Self>, String> {
        let Ok(zip) = ZipArchive::new(Cursor::new(bytes)) else { return Ok(None) };
        let mut archive = Self { zip, allowance: allowance(bytes) };
        archive.measure(|part| COMMON_PARTS.iter().any(|common| part.contains(common)) || part.ends_with(".bin"))?;
        Ok(Some(archive))
    }

    /// Unpacks some parts to nowhere, as the sizes that an archive states may be false.
    fn measure(&mut self, is_meant: impl Fn(&str) -> bool) -> Result<(), String> {
        for index in 0..self.zip.len() {
            let Ok(part) = self.zip.by_index(index) else { continue };
            if is_meant(&String::from_utf8_lossy(part.name_raw()).to_lowercase()) {
                let size = std::io::copy(&mut part.take(self.allowance as u64 + 1), &mut std::io::sink());
                let size = size.map_err(|error| format!("the workbook is damaged: {error}"))?;
                self.allowance = self.allowance.checked_sub(size as usize).ok_or_else(too_large)?;
            }
        }
        Ok(())
    }

    /// Shows `visit` each element of the part whose path ends so.
    fn scan(&mut self, ending: &str, mut visit: impl FnMut(&str, &BytesStart)) {
        let ending = ending.to_lowercase();
        let is_meant = |path: &[u8]| String::from_utf8_lossy(path).to_lowercase().replace('\\', "/").ends_with(&ending);
        let Some(index) = self.zip.file_names_raw().position(is_meant) else { return };
        let Ok(part) = self.zip.by_index(index) else { return };
        let mut reader = quick_xml::Reader::from_reader(std::io::BufReader::new(part.take(MOST_BYTES as u64)));
        let mut buffer = Vec::new();
        loop {
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(element) | Event::Empty(element)) => visit(element.local_name().as_ref(), &element),
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => {}
            }
            buffer.clear();
        }
    }

    /// Whether its writer left the formulas for a spreadsheet program to work out.
    pub fn awaits_calculation(&mut self) -> bool {
        let mut awaits = false;
        self.scan("workbook.xml", |name, element| awaits |= name == "calcPr" && is_on(element, "fullCalcOnLoad"));
        awaits
    }

    /// How the path of an .xlsx sheet's part ends, in small letters.
    fn path_of(&mut self, title: &str) -> Result<String, String> {
        let mut id = None;
        self.scan("workbook.xml", |name, element| {
            if name == "sheet" && attribute(element, "name").as_deref() == Some(title) {
                id = attribute(element, "id");
            }
        });
        let mut path = None;
        self.scan("workbook.xml.rels", |_, element| {
            if id.is_some() && attribute(element, "Id") == id {
                path = attribute(element, "Target");
            }
        });
        let path = path.ok_or(format!("the workbook is damaged: it has no part for the sheet `{title}`"))?;
        Ok(path.trim_start_matches(['/', '.']).to_lowercase())
    }

    /// Whether an .xlsx sheet is far too large to be empty.
    pub fn is_large(&mut self, title: &str) -> bool {
        let Ok(path) = self.path_of(title) else { return false };
        let kept = std::mem::replace(&mut self.allowance, LARGEST_EMPTY_SHEET);
        let is_large = self.measure(|part| part.ends_with(&path)).is_err();
        self.allowance = kept;
        is_large
    }

    /// The hidden rows of an .xlsx sheet, from 1. Fails if the sheet expands beyond the limit.
    pub fn check_sheet(&mut self, title: &str) -> Result<Vec<usize>, String> {
        let path = self.path_of(title)?;
        self.measure(|part| part.replace('\\', "/").ends_with(&path))?;
        let mut hidden = Vec::new();
        let mut line = 0;
        self.scan(&path, |name, element| {
            if name == "row" {
                line = attribute(element, "r").and_then(|number| number.parse().ok()).unwrap_or(line + 1);
                if is_on(element, "hidden") {
                    hidden.push(line);
                }
            }
        });
        Ok(hidden)
    }

    /// The layout of an .ods sheet.
    pub fn open_document_layout(&mut self, title: &str) -> OpenDocumentLayout {
        let mut layout = OpenDocumentLayout::default();
        let mut is_inside = false;
        let (mut row, mut next_row, mut column) = (0_u32, 0_u32, 0_u32);
        let count = |element: &BytesStart, name| {
            attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1_u32).max(1)
        };
        self.scan("content.xml", |name, element| match name {
            "table" => is_inside = attribute(element, "name").as_deref() == Some(title),
            "table-row" if is_inside => {
                (row, column) = (next_row, 0);
                next_row = row.saturating_add(count(element, "number-rows-repeated"));
                let is_hidden = attribute(element, "visibility").is_some_and(|visibility| visibility != "visible");
                if is_hidden {
                    layout.hidden_rows.push(row as usize + 1);
                }
            }
            "table-cell" | "covered-table-cell" if is_inside => {
                let [down, across] =
                    ["number-rows-spanned", "number-columns-spanned"].map(|name| count(element, name) - 1);
                if down > 0 || across > 0 {
                    layout.merged.push([(row, column), (row.saturating_add(down), column.saturating_add(across))]);
                }
                if attribute(element, "formula").is_some() && attribute(element, "value-type").is_none() {
                    layout.unsaved_formulas.push((row, column));
                }
                column = column.saturating_add(count(element, "number-columns-repeated"));
            }
            _ => {}
        });
        layout
    }
}

/// Places are a row and a column from 0, but hidden rows count from 1.
#[derive(Default)]
pub(super) struct OpenDocumentLayout {
    pub hidden_rows: Vec<usize>,
    pub merged: Vec<[(u32, u32); 2]>,
    pub unsaved_formulas: Vec<(u32, u32)>,
}
