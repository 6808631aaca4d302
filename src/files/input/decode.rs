//! Turns bytes in the encodings that people save into clean UTF-8.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Well-known formats that are not read, by how they start, and what to do about each.
const FOREIGN: [(&[u8], &str); 13] = [
    (b"PAR1", "a Parquet file; save the table as CSV"),
    (b"ARROW1", "an Arrow or Feather file; save the table as CSV"),
    (b"\x93NUMPY", "a NumPy .npy file; write it with numpy.savetxt"),
    (b"\x89HDF", "an HDF5 file; save the table as CSV"),
    (b"MATLAB ", "a MATLAB .mat file; write the matrix as CSV or Matrix Market"),
    (b"SQLite format", "an SQLite database or GeoPackage; export the table as CSV"),
    (b"\0\0\x27\x0a", "an ESRI shapefile; export its points as CSV with `lat` and `lon`"),
    (b"\x80\x04\x95", "a Python pickle; save the table as CSV"),
    (b"\x80\x05\x95", "a Python pickle; save the table as CSV"),
    (b"X\n\0\0\0", "an R .rds file; save the table with write.csv"),
    (b"%PDF", "a PDF file; save the table as CSV"),
    (b"BZh9", "compressed with bzip2; decompress it, or use gzip or xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard; decompress it, or use gzip or xz"),
];

/// Returns the text, and the name of its encoding if that was a guess.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Option<&'static str>), String> {
    if let Some((_, what)) = FOREIGN.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(format!("this is {what}"));
    }
    let (mut text, guess) = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            (
                text.ok_or(format!("the file starts as {} but is damaged or cut short", encoding.name()))?.into_owned(),
                None,
            )
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => (legacy(error.as_bytes(), error.utf8_error().valid_up_to())?, Some("Windows-1252")),
        },
    };
    if let Some(offset) = text.find('\0') {
        return Err(format!(
            "line {}: this is not a text file: it holds a zero byte",
            line_at(text.as_bytes(), offset)
        ));
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Files joined with `cat` carry marks in the middle.
    if !text.is_ascii() && text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    // DOS ended files with Ctrl-Z.
    if text.trim_end().ends_with('\x1a') {
        text.truncate(text.trim_end().trim_end_matches('\x1a').len());
    }
    Ok((text, guess))
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let start = &bytes[..bytes.len().min(256)];
    let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let even = zeros(0);
    let odd = zeros(1);
    let encoding = if odd > even { UTF_16LE } else { UTF_16BE };
    (even.abs_diff(odd) * 4 > start.len()).then_some((encoding, 0))
}

/// A file that mixes the two would spell one name in two ways, so it is refused.
fn legacy(bytes: &[u8], first_invalid: usize) -> Result<String, String> {
    let has_utf8_line =
        bytes.split(|&byte| byte == b'\n').any(|line| !line.is_ascii() && std::str::from_utf8(line).is_ok());
    if has_utf8_line {
        let line = line_at(bytes, first_invalid);
        return Err(format!(
            "line {line}: this line is not {}, though others are; save the whole file in one encoding",
            UTF_8.name()
        ));
    }
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}
