//! The one place where a file's bytes become text: unpacking, decoding and the size limits.

use super::{Problem, foreign};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The most bytes of a file, once it is unpacked.
pub const LARGEST_FILE: u64 = 2 << 30;
/// A packed file may grow this many times. Real tracks grow about 5 to 30 times, and a bomb 1000 times.
const LARGEST_RATIO: u64 = 150;
/// Text is read this many bytes at a time.
const CHUNK: u64 = 1 << 20;
/// A packed file may grow to this many bytes however small it is.
const GRACE: u64 = 32 << 20;

/// The most that so many `packed` bytes may unpack to.
pub fn most_unpacked(packed: u64) -> u64 {
    GRACE + LARGEST_RATIO * packed
}

/// `kind` is gzip or zip.
pub fn bomb(kind: &str) -> Problem {
    Problem::new(format!(
        "unpacks to more than the limit of {LARGEST_RATIO} times its size, as a {kind} bomb does; if it is genuine, unpack it first"
    ))
}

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
    decode(unpacked(path, limit)?)
}

/// A file's content, unpacked if it is gzip.
pub fn unpacked(path: &Path, limit: u64) -> Result<Vec<u8>, Problem> {
    Source::open(path, limit)?.rest()
}

enum Bytes<'a> {
    Plain(Box<dyn Read + 'a>),
    /// The limit counts down the packed bytes.
    Packed(Box<MultiGzDecoder<io::Take<Box<dyn Read + 'a>>>>),
}

/// A file that is read a part at a time, so that a large table is never in memory as text.
pub struct Source<'a> {
    from: Bytes<'a>,
    limit: u64,
    /// The bytes that were read, after unpacking.
    pub total: u64,
    /// Read, but not handed out yet.
    bytes: Vec<u8>,
}

impl<'a> Source<'a> {
    pub fn open(path: &Path, limit: u64) -> Result<Self, Problem> {
        let file = File::open(path)?;
        if file.metadata()?.len() > limit {
            return Err(too_large(limit));
        }
        Self::new(file, limit)
    }

    pub fn new(mut file: impl Read + 'a, limit: u64) -> Result<Self, Problem> {
        let mut magic = Vec::new();
        file.by_ref().take(2).read_to_end(&mut magic)?;
        let is_packed = magic == [0x1f, 0x8b];
        let all: Box<dyn Read + 'a> = Box::new(io::Cursor::new(magic).chain(file));
        let from = match is_packed {
            true => Bytes::Packed(Box::new(MultiGzDecoder::new(all.take(u64::MAX)))),
            false => Bytes::Plain(all),
        };
        Ok(Self { from, limit, total: 0, bytes: Vec::new() })
    }

    pub fn is_packed(&self) -> bool {
        matches!(self.from, Bytes::Packed(_))
    }

    /// Its first bytes, which are not used up.
    pub fn start(&mut self) -> Result<&[u8], Problem> {
        if self.total == 0 {
            self.read_more()?;
        }
        Ok(&self.bytes)
    }

    /// All that was not handed out yet.
    pub fn rest(&mut self) -> Result<Vec<u8>, Problem> {
        while self.read_more()? {}
        Ok(std::mem::take(&mut self.bytes))
    }

    /// Tells whether there was more.
    fn read_more(&mut self) -> Result<bool, Problem> {
        let count = match &mut self.from {
            Bytes::Plain(file) => file.take(CHUNK).read_to_end(&mut self.bytes)?,
            Bytes::Packed(decoder) => {
                let count = decoder.take(CHUNK).read_to_end(&mut self.bytes);
                if self.total > most_unpacked(u64::MAX - decoder.get_ref().limit()) {
                    return Err(bomb("gzip"));
                }
                count.map_err(|error| Problem::new(format!("damaged gzip: {error}")))?
            }
        };
        self.total += count as u64;
        if self.total > self.limit { Err(too_large(self.limit)) } else { Ok(count > 0) }
    }

    /// The next whole rows of a table, or all the rest if it is UTF-16. `None` at the end.
    pub fn next_rows(&mut self) -> Result<Option<Text>, Problem> {
        let mut searched = 0;
        let mut quotes = 0;
        while self.read_more()? {
            let line_end = self.bytes[searched..].iter().rposition(|&byte| byte == b'\n');
            let Some(end) = line_end
                .map(|at| searched + at + 1)
                .filter(|_| !self.bytes[..self.bytes.len().min(64)].contains(&0))
            else {
                continue;
            };
            // After an odd number of quotes the line ends within a field.
            quotes += memchr::memchr_iter(b'"', &self.bytes[searched..end]).count();
            searched = end;
            if quotes % 2 == 0 {
                let rest = self.bytes.split_off(end);
                return decode(std::mem::replace(&mut self.bytes, rest)).map(Some);
            }
        }
        (!self.bytes.is_empty()).then(|| decode(std::mem::take(&mut self.bytes))).transpose()
    }
}

fn too_large(limit: u64) -> Problem {
    Problem::new(format!("larger than the limit of {} MiB", limit >> 20))
}

fn decode(bytes: Vec<u8>) -> Result<Text, Problem> {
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
        // Some loggers pad their fields with NUL, but binary data has other control characters too.
        content = content.replace('\0', "");
        let controls = content.bytes().filter(|byte| *byte < b' ' && !byte.is_ascii_whitespace());
        if 200 * controls.count() > content.len() {
            return Err(foreign::not_text());
        }
    }
    // Joined files leave marks in the middle, and classic Mac files end lines with a bare CR.
    if !content.is_ascii() && content.contains('\u{feff}') {
        content = content.replace('\u{feff}', "");
    }
    if content.contains('\r')
        && content.match_indices('\r').any(|(at, _)| content.as_bytes().get(at + 1) != Some(&b'\n'))
    {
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
