//! Turns bytes in the encodings that people save into clean UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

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

/// The detector leans toward the usual encoding of a country's domain. With none, it takes a lone `ø` or `£` for Baltic
/// or Polish; with a Western one it keeps to Windows-1252, unless the text is in another script.
const DOMAIN: &[u8] = b"uk";
/// It reads this far past the first byte that is not UTF-8, as it is slow.
const DETECTED_BYTES: usize = 1 << 20;

/// Returns the text, and the name of its encoding if that was a guess. `told` is for a file that is not plainly UTF-8.
pub(super) fn decode(
    bytes: Vec<u8>,
    told: Option<&'static Encoding>,
) -> Result<(String, Option<&'static str>), String> {
    if let Some((_, what)) = FOREIGN.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(format!("this is {what}"));
    }
    let decode_as = |encoding: &'static Encoding, bytes: &[u8]| match encoding.decode(bytes) {
        (text, _, false) => Ok(text.into_owned()),
        (_, used, true) => Err(format!("this is not {}, or it is damaged or cut short", used.name())),
    };
    let (mut text, guess) = match (String::from_utf8(bytes), told) {
        // UTF-16 with no mark can pass for UTF-8 that is full of zeros.
        (Ok(text), Some(told)) if text.contains('\0') => (decode_as(told, text.as_bytes())?, None),
        (Ok(text), _) => (text, None),
        (Err(error), _) => match Encoding::for_bom(error.as_bytes()).map(|marked| marked.0).or(told) {
            Some(known) => (decode_as(known, error.as_bytes())?, None),
            None => {
                let guess = guess(error.as_bytes(), error.utf8_error().valid_up_to())?;
                (decode_as(guess, error.as_bytes())?, Some(guess.name()))
            }
        },
    };
    if let Some(offset) = text.find('\0') {
        return Err(format!(
            "line {}: this is not a text file: it holds a zero byte; if it is UTF-16 with no byte order mark, pass --encoding utf-16le or utf-16be",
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

/// A file that mixes UTF-8 with another encoding would spell one name in two ways, so it is refused.
fn guess(bytes: &[u8], first_invalid: usize) -> Result<&'static Encoding, String> {
    let has_utf8_line =
        bytes.split(|&byte| byte == b'\n').any(|line| !line.is_ascii() && std::str::from_utf8(line).is_ok());
    if has_utf8_line {
        let line = line_at(bytes, first_invalid);
        return Err(format!(
            "line {line}: this line is not {}, though others are; save the whole file in one encoding, or name it with --encoding",
            UTF_8.name()
        ));
    }
    let end = bytes.len().min(first_invalid + DETECTED_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    Ok(detector.guess(Some(DOMAIN), Utf8Detection::Deny))
}
