//! Coordinates as spreadsheets write them, with either decimal mark.

/// Remembers the decimal mark, because 1,234 means one thing beside 5,6 and another beside 5.6.
#[derive(Default)]
pub struct Numbers {
    has_point: bool,
    has_comma: bool,
}

impl Numbers {
    /// The error completes a sentence about the value.
    pub fn parse(&mut self, text: &str) -> Result<f64, &'static str> {
        let (number, mark) = match text.parse::<f64>() {
            Ok(number) => (number, text.contains('.').then_some('.')),
            Err(_) => localised(text).ok_or("is not a number")?,
        };
        self.has_point |= mark == Some('.');
        self.has_comma |= mark == Some(',');
        if !number.is_finite() {
            Err("is not a finite number")
        } else if self.has_point && self.has_comma {
            Err(
                "is ambiguous, as the file has both decimal commas and decimal points; save it with one kind",
            )
        } else {
            Ok(number)
        }
    }
}

pub fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok() || localised(text).is_some()
}

/// A number with a decimal comma, groups of thousands or a typeset minus, and its decimal mark.
fn localised(text: &str) -> Option<(f64, Option<char>)> {
    let text = text.trim_start_matches('\'').trim_end_matches('°').replace('\u{2212}', "-");
    let mark = text
        .chars()
        .rfind(|c| ['.', ','].contains(c))
        .filter(|&mark| text.matches(mark).count() == 1);
    let (whole, fraction) = mark.and_then(|mark| text.rsplit_once(mark)).unwrap_or((&text, "0"));
    let mut groups = whole.split([',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}']);
    let mut digits = groups.next()?.to_owned();
    for group in groups {
        digits.push_str(Some(group).filter(|group| group.len() == 3)?);
    }
    Some((format!("{digits}.{fraction}").parse().ok().filter(|_| !whole.is_empty())?, mark))
}
