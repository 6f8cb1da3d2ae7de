//! The one place where a file becomes text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::fault::{Parsed, ensure, fault};
use crate::Result;

const MAX_BYTES: u64 = 256 << 20;
const LIMIT: &str = "the limit of 256 MiB";

/// Reads a text file as people save them, and ends its lines with `\n`.
///
/// The file may be gzipped, and in UTF-8 or UTF-16 (each with or without a byte-order mark) or
/// Windows-1252. One of more than 256 MiB, before or after decompression, is refused.
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    load(path).and_then(decompress).and_then(decode).map_err(|fault| fault.in_file(path))
}

fn load(path: &Path) -> Parsed<Vec<u8>> {
    let unreadable = |error| fault!("cannot be read: {error}");
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    ensure!(size <= MAX_BYTES, "is larger than {LIMIT}");
    // A pipe has no size to ask for.
    let bytes = read_all(file.take(MAX_BYTES + 1), size).map_err(unreadable)?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, "is larger than {LIMIT}");
    Ok(bytes)
}

fn read_all(mut reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize)?;
    reader.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn decompress(bytes: Vec<u8>) -> Parsed<Vec<u8>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let damaged = |error| fault!("cannot be decompressed: {error}");
    let stream = || MultiGzDecoder::new(&bytes[..]).take(MAX_BYTES + 1);
    // Measuring first means that refusing takes no memory.
    let size = io::copy(&mut stream(), &mut io::sink()).map_err(damaged)?;
    ensure!(size <= MAX_BYTES, "decompresses to more than {LIMIT}");
    read_all(stream(), size).map_err(damaged)
}

fn decode(bytes: Vec<u8>) -> Parsed<String> {
    let is_archive = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0");
    ensure!(!is_archive, "is a workbook or an archive, not text; save the table as CSV");
    let is_utf32 = bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff");
    ensure!(!is_utf32, "is in UTF-32; save it as UTF-8");
    let mut text = match marked_encoding(&bytes) {
        Some(encoding) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| fault!("is not valid {} throughout", encoding.name()))?
            .into_owned(),
        None => String::from_utf8(bytes).or_else(|error| windows_1252(error.as_bytes()))?,
    };
    ensure!(!text.contains('\0'), "is not a text file");
    // Files joined with `cat` have byte-order marks in the middle too.
    for (found, wanted) in [("\u{feff}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(found) {
            text = text.replace(found, wanted);
        }
    }
    // The end-of-file mark of DOS tools.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(text)
}

/// The encoding that a byte-order mark gives, or that zeros beside ASCII characters give away.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let units = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |at: usize| 2 * units().filter(|unit| unit[at] == 0).count() > units().len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

fn windows_1252(bytes: &[u8]) -> Parsed<String> {
    // In a file that mixes the two, one name would be read as two different nodes.
    let lines = || (1..).zip(bytes.split(|&byte| byte == b'\n'));
    let is_utf8 = |line: &[u8]| str::from_utf8(line).is_ok();
    if !bytes.contains(&0)
        && lines().any(|(_, line)| !line.is_ascii() && is_utf8(line))
        && let Some((line, _)) = lines().find(|(_, line)| !is_utf8(line))
    {
        return Err(fault!(
            line,
            "this line is not UTF-8 as other lines are; save it in one encoding"
        ));
    }
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}
