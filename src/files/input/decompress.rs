//! Undoes gzip and xz, and refuses bombs before they take memory.

use std::cell::Cell;
use std::io::Read;

pub(super) const MOST_BYTES: usize = 2 << 30;
/// Output may run this far ahead of `MOST_RATIO` times the input consumed.
const FREE_BYTES: usize = 32 << 20;
pub(super) const MOST_RATIO: usize = 200;
/// Four times what `xz -9` needs. A header could otherwise ask for gigabytes.
const MOST_XZ_WINDOW_KIB: u32 = 256 << 10;

/// How far a zipped file of this size may expand.
#[cfg(feature = "zip")]
pub(super) fn allowance(bytes: &[u8]) -> usize {
    (FREE_BYTES + MOST_RATIO * bytes.len()).min(MOST_BYTES - FREE_BYTES)
}

/// Reads a slice and tells how far it has come.
struct Counted<'a> {
    bytes: &'a [u8],
    consumed: &'a Cell<usize>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.consumed.set(self.consumed.get() + count);
        Ok(count)
    }
}

pub(super) fn decompress(bytes: Vec<u8>, limit_ratio: bool) -> Result<Vec<u8>, String> {
    let consumed = Cell::new(0);
    let input = Counted { bytes: &bytes, consumed: &consumed };
    let (format, mut decoder): (_, Box<dyn Read>) = match bytes[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(input))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(input, true, MOST_XZ_WINDOW_KIB)))
        }
        _ => return Ok(bytes),
    };
    let mut plain = Vec::new();
    loop {
        let count = (&mut decoder).take(1 << 20).read_to_end(&mut plain);
        if count.map_err(|error| format!("the {format} data is damaged or cut short: {error}"))? == 0 {
            return Ok(plain);
        }
        if plain.len() > MOST_BYTES {
            return Err(format!("the file decompresses to more than the limit of {} GiB", MOST_BYTES >> 30));
        }
        if limit_ratio && plain.len() > FREE_BYTES + MOST_RATIO * consumed.get() {
            return Err(format!(
                "the file expands more than {MOST_RATIO} times, the limit for compressed input; if it is real data, decompress it first"
            ));
        }
    }
}
