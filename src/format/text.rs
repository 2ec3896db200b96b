//! The one place where a file's bytes become text: unpacking, decoding and the size limits.

use super::Problem;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub const LARGEST_FILE: u64 = 2 << 30;
/// Real tracks pack about 5 to 30 times, and a bomb 1000 times.
const LARGEST_RATIO: u64 = 150;
const CHUNK: u64 = 1 << 20;
/// Up to here any ratio will do.
const GRACE: u64 = 32 << 20;

pub struct Text {
    /// With `\n` or `\r\n` at line ends.
    pub content: String,
    /// Whatever had to be undone or assumed.
    pub notes: Vec<String>,
}

pub fn load(path: &Path) -> Result<Text, Problem> {
    load_at_most(path, LARGEST_FILE)
}

pub fn load_at_most(path: &Path, limit: u64) -> Result<Text, Problem> {
    let (bytes, was_packed) = unpacked(path, limit)?;
    let mut text = decode(bytes)?;
    text.notes.extend(was_packed.then(|| "gzip".to_owned()));
    Ok(text)
}

/// A file's content, unpacked if it is gzip, and whether it was.
pub fn unpacked(path: &Path, limit: u64) -> Result<(Vec<u8>, bool), Problem> {
    let too_large = || Problem::new(format!("larger than the limit of {} MiB", limit >> 20));
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > limit {
        return Err(too_large());
    }
    let mut magic = Vec::new();
    file.by_ref().take(2).read_to_end(&mut magic)?;
    let is_packed = magic == [0x1f, 0x8b];
    let mut source = magic.chain(file).take(u64::MAX);
    let mut bytes = Vec::with_capacity(size as usize + 1);
    if is_packed {
        let mut decoder = MultiGzDecoder::new(source);
        let damaged = |error: io::Error| Problem::new(format!("damaged gzip: {error}"));
        while decoder.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(damaged)? > 0 {
            let packed = u64::MAX - decoder.get_ref().limit();
            if bytes.len() as u64 > GRACE + LARGEST_RATIO * packed {
                return Err(Problem::new(format!(
                    "unpacks to more than the limit of {LARGEST_RATIO} times its size, as a gzip bomb does; \
                     if it is genuine, unpack it first"
                )));
            } else if bytes.len() as u64 > limit {
                return Err(too_large());
            }
        }
    } else {
        while source.by_ref().take(CHUNK).read_to_end(&mut bytes)? > 0 {
            if bytes.len() as u64 > limit {
                return Err(too_large());
            } else if bytes.starts_with(&[0; 8]) {
                return Err(not_text());
            }
        }
    }
    Ok((bytes, is_packed))
}

fn not_text() -> Problem {
    Problem::new("not a text file; export a workbook as CSV, and unpack an archive")
}

pub fn decode(bytes: Vec<u8>) -> Result<Text, Problem> {
    let mut notes = Vec::new();
    let marked = Encoding::for_bom(&bytes).or(match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    if matches!(bytes[..], [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
        return Err(Problem::new("UTF-32 is not supported; save the file as UTF-8"));
    }
    let mut content = match marked {
        Some((encoding, mark)) => {
            notes.push(encoding.name().to_owned());
            let content =
                encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            content
                .ok_or_else(|| Problem::new(format!("not valid {}", encoding.name())))?
                .into_owned()
        }
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            let encoding = declared_encoding(error.as_bytes()).unwrap_or(WINDOWS_1252);
            notes.push(format!(
                "not UTF-8, so read as {}; this can only affect names",
                encoding.name()
            ));
            encoding.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        }),
    };
    content.truncate(content.trim_end_matches(['\0', '\x1a']).len());
    if content.contains('\0') {
        return Err(not_text());
    }
    // Joined files leave marks in the middle, and classic Mac files end lines with a bare CR.
    if !content.is_ascii() && content.contains('\u{feff}') {
        content = content.replace('\u{feff}', "");
    }
    if content.match_indices('\r').any(|(at, _)| content.as_bytes().get(at + 1) != Some(&b'\n')) {
        content = content.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Text { content, notes })
}

/// The encoding named in an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label =
        start.strip_prefix("<?xml")?.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// Turns byte offsets that never decrease into line numbers.
pub struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str, first_line: usize) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: first_line }
    }

    pub fn line_at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line += self.text[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }
}
