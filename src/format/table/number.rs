//! Coordinates as spreadsheets write them, with either decimal mark.

/// Remembers the decimal mark, because 1,234 means one thing beside 5,6 and another beside 5.6.
#[derive(Default)]
pub struct Numbers {
    has_point: bool,
    has_comma: bool,
    /// Every comma separates thousands.
    pub has_grouping_commas: bool,
}

/// Whether all commas in `texts` could separate thousands, and there is one.
pub fn could_be_grouped<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let is_grouped = |text: &str| {
        let mut groups =
            text.trim_start_matches('-').split('.').next().unwrap_or_default().split(',');
        groups.next().is_some_and(|first| first.len() <= 3 && !first.starts_with('0'))
            && groups.all(|group| group.len() == 3)
    };
    let mut with_commas = texts.filter(|text| text.contains(',')).peekable();
    with_commas.peek().is_some() && with_commas.all(is_grouped)
}

/// Whether `text` is one of the usual ways to write that there is no value.
pub fn is_absent(text: &str) -> bool {
    ["", "na", "n/a", "nan", "null", "none", "-", "\\n", "#n/a"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

/// The value of `text` with either decimal mark.
pub fn value(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| Some(localised(text)?.0)).filter(|number: &f64| number.is_finite())
}

impl Numbers {
    /// The error completes a sentence about the value.
    #[inline]
    pub fn parse(&mut self, text: &str) -> Result<f64, &'static str> {
        if !self.has_point
            && let Ok(whole @ 1..) = text.parse::<u32>()
        {
            return Ok(whole.into());
        }
        let (number, mark) = match text.parse::<f64>() {
            Ok(number) => {
                (number, (self.has_point || text.as_bytes().contains(&b'.')).then_some('.'))
            }
            Err(_) if self.has_grouping_commas && could_be_grouped([text].into_iter()) => {
                (text.replace(',', "").parse().map_err(|_| "is not a number")?, None)
            }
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
