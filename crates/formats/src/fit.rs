//! Garmin's FIT, a trajectory for each activity. Three fields of one message are all that is needed,
//! and the crate for the whole format panics and prints on damaged files.

use super::builder::{Builder, Layout, NO_POSITION};
use super::{Angles, Coordinates, Problem};
use chrono::{DateTime, SecondsFormat};
use subtraj_engine::geometry::Point;

/// The number of the message that holds a fix, and of three fields.
const RECORD: u16 = 20;
const LATITUDE: u8 = 0;
const LONGITUDE: u8 = 1;
const TIMESTAMP: u8 = 253;
/// FIT counts seconds from 31 December 1989, which is this many after 1970 began.
const SECONDS_FROM_1970: i64 = 631_065_600;

/// The bits of a message's first byte.
const HAS_SHORT_TIME: u8 = 0x80;
const IS_DEFINITION: u8 = 0x40;
const HAS_FIELDS_OF_APPS: u8 = 0x20;

/// How the messages of one of 16 slots are laid out, until the slot is defined again.
struct Definition<'a> {
    message: u16,
    is_big_endian: bool,
    /// The number, size and type of each.
    fields: &'a [[u8; 3]],
    /// Of a whole message, with the fields that apps add.
    size: usize,
}

impl<'a> Definition<'a> {
    fn take(bytes: &mut &'a [u8], head: u8) -> Option<Self> {
        let &[_, order, first, second] = bytes.split_off(..4)? else { return None };
        let mut list = || {
            let count = usize::from(*bytes.split_off_first()?);
            Some(bytes.split_off(..3 * count)?.as_chunks::<3>().0)
        };
        let fields = list()?;
        let is_big_endian = order == 1;
        let of_apps = if head & HAS_FIELDS_OF_APPS == 0 { &[] } else { list()? };
        let size = fields.iter().chain(of_apps).map(|field| usize::from(field[1])).sum();
        let message =
            u16::from_le_bytes(if is_big_endian { [second, first] } else { [first, second] });
        Some(Self { message, is_big_endian, fields, size })
    }

    /// The field with this number, if it has four bytes.
    fn get(&self, number: u8, message: &[u8]) -> Option<u32> {
        let index = self.fields.iter().position(|field| field[..2] == [number, 4])?;
        let start: usize = self.fields[..index].iter().map(|field| usize::from(field[1])).sum();
        let value = u32::from_le_bytes(*message[start..].first_chunk()?);
        Some(if self.is_big_endian { value.swap_bytes() } else { value })
    }
}

pub fn is_fit(start: &[u8]) -> bool {
    matches!(start.first(), Some(12 | 14)) && start.get(8..12) == Some(b".FIT")
}

/// CRC-16/ARC, which is 0 over bytes that end with their own.
pub fn checksum(bytes: &[u8]) -> u16 {
    let halve = |sum: u16, _| (sum >> 1) ^ if sum & 1 == 1 { 0xa001 } else { 0 };
    bytes.iter().fold(0, |sum, &byte| (0..8).fold(sum ^ u16::from(byte), halve))
}

fn damaged() -> Problem {
    Problem::new("the FIT file is damaged")
}

pub fn read(mut bytes: &[u8], builder: &mut Builder) -> Result<(), Problem> {
    builder.notes.say("FIT, a trajectory for each activity");
    builder.layout = Layout::in_order(Coordinates::Geographic);
    while is_fit(bytes) {
        let length = u32::from_le_bytes([bytes[4], bytes[5], bytes[6], bytes[7]]) as usize;
        let start = usize::from(bytes[0]);
        let rest = bytes;
        // A device writes the length and the checksum when it closes the file.
        let Some(whole) =
            bytes.split_off(..length.saturating_add(start + 2)).filter(|_| length > 0)
        else {
            read_activity(rest.get(start..).unwrap_or_default(), builder)?;
            return builder.cut_short();
        };
        if checksum(whole) != 0 || !read_activity(&whole[start..][..length], builder)? {
            return Err(damaged());
        }
    }
    // Some devices fill the last block of the file.
    bytes.iter().all(|byte| matches!(byte, 0 | 0xff)).then_some(()).ok_or_else(damaged)
}

/// Reads the messages as far as they make sense, and tells whether all did.
fn read_activity(mut bytes: &[u8], builder: &mut Builder) -> Result<bool, Problem> {
    let mut slots: [Option<Definition>; 16] = Default::default();
    let id = builder.unused_id("");
    let mut seconds = None::<i64>;
    while let Some(&head) = bytes.split_off_first() {
        let has_short_time = head & HAS_SHORT_TIME != 0;
        let slot =
            &mut slots[usize::from(if has_short_time { (head >> 5) & 3 } else { head & 15 })];
        if !has_short_time && head & IS_DEFINITION != 0 {
            let Some(definition) = Definition::take(&mut bytes, head) else { return Ok(false) };
            *slot = Some(definition);
            continue;
        }
        let Some(definition) = slot else { return Ok(false) };
        let Some(message) = bytes.split_off(..definition.size) else { return Ok(false) };
        // The largest value of a type stands for none.
        seconds = match definition.get(TIMESTAMP, message).filter(|&stated| stated != u32::MAX) {
            Some(stated) => Some(stated.into()),
            // A short time is only the last five bits.
            None if has_short_time => {
                seconds.map(|before| before + (i64::from(head) - before).rem_euclid(32))
            }
            None => seconds,
        };
        let angle = |field| {
            let value = definition.get(field, message)?.cast_signed();
            (value != i32::MAX).then(|| Angles::Semicircles.to_degrees(value.into()))
        };
        match (definition.message, angle(LONGITUDE).zip(angle(LATITUDE))) {
            (RECORD, Some((x, y))) => {
                let time = seconds
                    .and_then(|seconds| DateTime::from_timestamp(SECONDS_FROM_1970 + seconds, 0));
                let time = time.map(|time| time.to_rfc3339_opts(SecondsFormat::Secs, true));
                builder.push(&id, Point::new(x, y), &time.unwrap_or_default(), 0)?;
            }
            (RECORD, None) => builder.skip(NO_POSITION, 0)?,
            _ => {}
        }
    }
    Ok(true)
}
