//! The one place where a file's bytes become text: unpacking, decoding and the size limits.

use super::Problem;
use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use quick_xml::events::Event;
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

/// For the files that subtraj stores, and experiment files. Their first versions allow Windows-1252.
pub fn load_at_most(path: &Path, limit: u64) -> Result<Text, Problem> {
    let bytes = unpacked(path, limit)?;
    let (content, encoding, _) =
        if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }.decode(&bytes);
    let note = (encoding != UTF_8).then(|| format!("read as {}", encoding.name()));
    Ok(Text { content: tidied(content.into_owned()), notes: Vec::from_iter(note) })
}

/// A file's content, unpacked if it is gzip.
pub fn unpacked(path: &Path, limit: u64) -> Result<Vec<u8>, Problem> {
    let mut source = Source::open(path, limit)?;
    let bytes = source.rest()?;
    if source.is_cut_short { Err(Problem::new("damaged gzip: it is cut short")) } else { Ok(bytes) }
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
    /// Decoded, but not handed out yet.
    text: String,
    decoder: Option<Decoder>,
    /// Some bytes were no text, and have become U+FFFD.
    pub has_invalid_bytes: bool,
    /// It is packed, and ends too early.
    pub is_cut_short: bool,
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
        Ok(Self {
            from,
            limit,
            total: 0,
            bytes: Vec::new(),
            text: String::new(),
            decoder: None,
            has_invalid_bytes: false,
            is_cut_short: false,
        })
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
                let before = self.bytes.len();
                let outcome = decoder.take(CHUNK).read_to_end(&mut self.bytes);
                if self.total > most_unpacked(u64::MAX - decoder.get_ref().limit()) {
                    return Err(bomb("gzip"));
                }
                match outcome {
                    Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                        self.is_cut_short = true
                    }
                    Err(error) => return Err(Problem::new(format!("damaged gzip: {error}"))),
                    Ok(_) => {}
                }
                self.bytes.len() - before
            }
        };
        self.total += count as u64;
        if self.total > self.limit { Err(too_large(self.limit)) } else { Ok(count > 0) }
    }

    /// That of the text so far.
    pub fn encoding(&self) -> &'static Encoding {
        self.decoder.as_ref().map_or(UTF_8, Decoder::encoding)
    }

    /// Decodes another part, and tells whether there was one. A byte-order mark goes before the `named`
    /// encoding, and that before the one which XML declares.
    fn decode_more(&mut self, named: Option<&'static Encoding>) -> Result<bool, Problem> {
        let is_last = self.bytes.is_empty() && !self.read_more()?;
        let decoder = self.decoder.get_or_insert_with(|| {
            named.or_else(|| declared_encoding(&self.bytes)).unwrap_or(UTF_8).new_decoder()
        });
        self.text.reserve(decoder.max_utf8_buffer_length(self.bytes.len()).unwrap_or(0));
        self.has_invalid_bytes |= decoder.decode_to_string(&self.bytes, &mut self.text, is_last).2;
        self.bytes.clear();
        if is_last {
            // One that has finished must not be used again.
            *decoder = decoder.encoding().new_decoder();
        }
        Ok(!is_last)
    }

    /// The next whole rows of a table. `None` at the end.
    pub fn next_rows(
        &mut self,
        named: Option<&'static Encoding>,
    ) -> Result<Option<String>, Problem> {
        let mut searched = 0;
        let mut quotes = 0;
        while self.decode_more(named)? {
            let Some(at) = self.text[searched..].rfind('\n') else { continue };
            let end = searched + at + 1;
            // After an odd number of quotes the line ends within a field.
            quotes += memchr::memchr_iter(b'"', &self.text.as_bytes()[searched..end]).count();
            searched = end;
            if quotes % 2 == 0 {
                let rest = self.text.split_off(end);
                return Ok(Some(tidied(std::mem::replace(&mut self.text, rest))));
            }
        }
        let mut rest = std::mem::take(&mut self.text);
        // Half a number would be a wrong one. XML may have no line breaks, and knows where it is cut.
        if self.is_cut_short && !rest.contains('<') {
            rest.truncate(searched);
        }
        Ok((!rest.is_empty()).then(|| tidied(rest)))
    }
}

fn too_large(limit: u64) -> Problem {
    Problem::new(format!("larger than the limit of {} MiB", limit >> 20))
}

fn tidied(mut content: String) -> String {
    content.truncate(content.trim_end_matches(['\0', '\x1a']).len());
    // Some loggers pad their fields with NUL.
    if content.contains('\0') {
        content = content.replace('\0', "");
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
    content
}

/// The one that an XML declaration names. If that could be read, the file is not in UTF-16, whatever it says.
fn declared_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let mut reader = quick_xml::Reader::from_reader(&start[..start.len().min(200)]);
    let Ok(Event::Decl(declaration)) = reader.read_event() else { return None };
    Some(Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())?.output_encoding())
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
