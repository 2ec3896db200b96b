//! Coordinates as spreadsheets write them, with either decimal mark.

/// How one table writes its coordinates. 1,234 means one thing beside 5,6 and another beside 5.6.
#[derive(Clone, Copy, Default)]
pub struct Numbers {
    /// The mark that most of them have, if any.
    mark: Option<char>,
    /// Every comma separates thousands.
    pub has_grouping_commas: bool,
    /// They may have minutes, seconds and a hemisphere.
    are_angles: bool,
}

/// Whether all commas in `texts` could separate thousands, and there is one.
fn could_be_grouped<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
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
    /// As `texts` are written. With `may_group`, commas separate thousands if they all can.
    pub fn like<'a>(
        texts: impl Iterator<Item = &'a str> + Clone,
        may_group: bool,
        are_angles: bool,
    ) -> Self {
        let has_grouping_commas = may_group && could_be_grouped(texts.clone());
        let count = |mark| {
            texts
                .clone()
                .filter(|text| {
                    text.rfind(['.', ',']).is_some_and(|at| text[at..].starts_with(mark))
                })
                .count()
        };
        let mark = match (count('.'), count(',')) {
            (0, 0) => None,
            (points, commas) => {
                Some(if commas > points && !has_grouping_commas { ',' } else { '.' })
            }
        };
        Self { mark, has_grouping_commas, are_angles }
    }

    /// The error completes a sentence about the value.
    #[inline]
    pub fn parse(&self, text: &str) -> Result<f64, &'static str> {
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() && self.mark != Some(',') => Ok(number),
            _ => self.parse_slowly(text),
        }
    }

    fn parse_slowly(&self, text: &str) -> Result<f64, &'static str> {
        let (number, mark) = match text.parse::<f64>() {
            Ok(number) => (number, text.contains('.').then_some('.')),
            Err(_) if self.has_grouping_commas && could_be_grouped([text].into_iter()) => {
                (text.replace(',', "").parse().map_err(|_| "is not a number")?, None)
            }
            Err(_) => localised(text)
                .or_else(|| angle(text).filter(|_| self.are_angles).map(|angle| (angle, None)))
                .ok_or("is not a number")?,
        };
        if !number.is_finite() {
            Err("is not a finite number")
        } else if mark.zip(self.mark).is_some_and(|(own, usual)| own != usual) {
            Err("is ambiguous, as the other rows have another decimal mark")
        } else {
            Ok(number)
        }
    }
}

/// Such as `52.5N`, `W 13 24.5` or `52°30'12.3"N`.
fn angle(text: &str) -> Option<f64> {
    let sides = ['N', 'E', 'S', 'W'];
    let negative = ['S', 'W', '-'];
    let bare = text.strip_prefix(sides).or(text.strip_suffix(sides)).unwrap_or(text).trim();
    let parts = bare.trim_start_matches('-').split(['°', 'º', '\'', '′', '’', '"', '″', ':', ' ']);
    let parts: Vec<f64> =
        parts.filter(|part| !part.is_empty()).map(value).collect::<Option<_>>()?;
    let (_, finer) = parts.split_first()?;
    let is_sound = finer.len() <= 2 && finer.iter().all(|part| (0.0..60.0).contains(part));
    let size: f64 = parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, unit)| part / unit).sum();
    is_sound.then_some(if text.contains(negative) { -size } else { size })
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
