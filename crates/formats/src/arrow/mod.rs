//! The one door for typed data. Parquet and every frame in memory hand over Arrow's arrays, which become
//! [`Column`]s with their types and units.

mod geometry;

pub use geometry::Geometry;

use crate::column::{ABSENT, Column, Ticks, TimeKind};
use crate::strings::Strings;
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, downcast_integer_array};
use arrow_schema::{DataType, FieldRef, IntervalUnit, TimeUnit};
use rustc_hash::FxHashMap;

/// Some rows of one column.
#[derive(Clone)]
pub struct Cells {
    pub field: FieldRef,
    pub array: ArrayRef,
}

impl Cells {
    pub(crate) fn is_struct(&self) -> bool {
        self.array.as_struct_opt().is_some()
    }

    /// Itself, or for a struct all that is in it, each under a name such as `location.lat`.
    pub(crate) fn leaves(self, name: String) -> Vec<(String, ArrayRef)> {
        let Some(members) = self.array.as_struct_opt() else { return vec![(name, self.array)] };
        let (fields, arrays) = members.flatten();
        let member = |(field, array): (&FieldRef, ArrayRef)| {
            Self { field: field.clone(), array }.leaves(format!("{name}.{}", field.name()))
        };
        fields.iter().zip(arrays).flat_map(member).collect()
    }
}

/// Whether [`column`] can make anything of this type.
pub fn is_usable(kind: &DataType) -> bool {
    use DataType::*;
    match kind {
        List(item) | LargeList(item) | FixedSizeList(item, _) => {
            item.data_type().is_floating()
                || item.data_type().is_nested() && is_usable(item.data_type())
        }
        Map(..) | Union(..) => false,
        _ => true,
    }
}

/// Values of a type that can be neither an id, a time nor a position are absent.
pub fn column(array: &dyn Array) -> Column {
    let typed = numbers(array).or_else(|| times(array)).or_else(|| labels(array));
    typed.or_else(|| geometry::in_lists(array)).unwrap_or_else(|| Column::absent(array.len()))
}

fn each<T: ArrowPrimitiveType, U: Clone>(
    array: &dyn Array,
    absent: U,
    value: impl Fn(T::Native) -> U,
) -> Vec<U> {
    let array = array.as_primitive::<T>();
    match array.null_count() {
        0 => array.values().iter().map(|&own| value(own)).collect(),
        _ => array.iter().map(|own| own.map_or(absent.clone(), &value)).collect(),
    }
}

fn wholes<T: ArrowPrimitiveType<Native: Into<i64>>>(array: &dyn Array, factor: i64) -> Vec<i64> {
    each::<T, _>(array, ABSENT, |own| own.into().saturating_mul(factor))
}

fn numbers(array: &dyn Array) -> Option<Column> {
    let floats = |values| Some(Column::Floats(values));
    match *array.data_type() {
        DataType::Float16 => floats(each::<Float16Type, _>(array, f64::NAN, f64::from)),
        DataType::Float32 => floats(each::<Float32Type, _>(array, f64::NAN, f64::from)),
        DataType::Float64 => floats(each::<Float64Type, _>(array, f64::NAN, f64::from)),
        DataType::Int64 => Some(Column::Wholes(wholes::<Int64Type>(array, 1))),
        DataType::Decimal32(_, scale) => Some(decimals::<Decimal32Type>(array, scale)),
        DataType::Decimal64(_, scale) => Some(decimals::<Decimal64Type>(array, scale)),
        DataType::Decimal128(_, scale) => Some(decimals::<Decimal128Type>(array, scale)),
        DataType::Decimal256(_, scale) => {
            let digits = each::<Decimal256Type, _>(array, None, |own| Some(own.to_string()));
            Some(long_decimals(&digits, scale))
        }
        _ => downcast_integer_array!(
            array => Some(exactly(array.iter().map(|own| own.map(i128::from)).collect())),
            _ => None
        ),
    }
}

/// Whole numbers beyond 63 bits can only be ids, and are kept as words.
fn exactly(values: Vec<Option<i128>>) -> Column {
    let narrow = |own: &Option<i128>| own.map_or(Some(ABSENT), |own| own.try_into().ok());
    match values.iter().map(narrow).collect() {
        Some(narrow) => Column::Wholes(narrow),
        None => words(values.iter().copied(), |own| own.to_string()),
    }
}

fn decimals<T: DecimalType<Native: Into<i128>>>(array: &dyn Array, scale: i8) -> Column {
    let values = each::<T, _>(array, None, |own| Some(own.into()));
    let one = u32::try_from(scale).ok().and_then(|digits| 10i128.checked_pow(digits));
    match one.filter(|one| values.iter().flatten().all(|own| own % one == 0)) {
        Some(one) => exactly(values.into_iter().map(|own| Some(own? / one)).collect()),
        None => {
            let one = 10f64.powi(scale.into());
            Column::Floats(
                values.iter().map(|own| own.map_or(f64::NAN, |own| own as f64 / one)).collect(),
            )
        }
    }
}

/// As [`decimals`], from their `digits`.
fn long_decimals(digits: &[Option<String>], scale: i8) -> Column {
    let zeros = "0".repeat(scale.max(0) as usize);
    let whole = |own: &Option<String>| match own.as_deref() {
        None => Some(None),
        Some("0") => Some(Some(0)),
        Some(own) => own.strip_suffix(&zeros)?.parse().ok().map(Some),
    };
    let float =
        |own: &Option<String>| format!("{}e{}", own.as_ref()?, -i32::from(scale)).parse().ok();
    match digits.iter().map(whole).collect::<Option<_>>().filter(|_| scale >= 0) {
        Some(wholes) => exactly(wholes),
        None => Column::Floats(digits.iter().map(|own| float(own).unwrap_or(f64::NAN)).collect()),
    }
}

fn times(array: &dyn Array) -> Option<Column> {
    use TimeKind::{Clock, Date, Duration, Local, Utc};
    use TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    let (unit, kind) = match array.data_type() {
        DataType::Timestamp(unit, zone) => (*unit, if zone.is_some() { Utc } else { Local }),
        DataType::Date32 => (Second, Date),
        DataType::Date64 => (Millisecond, Date),
        DataType::Time32(unit) | DataType::Time64(unit) => (*unit, Clock),
        DataType::Duration(unit) => (*unit, Duration),
        DataType::Interval(IntervalUnit::MonthDayNano | IntervalUnit::DayTime) => {
            (Microsecond, Duration)
        }
        _ => return None,
    };
    let micros =
        |days: i32, rest: i64| i64::from(days).saturating_mul(86_400_000_000).saturating_add(rest);
    // All the others are plain counts of 32 or 64 bits.
    let counts = |kind| {
        Some(arrow_array::make_array(array.to_data().into_builder().data_type(kind).build().ok()?))
    };
    let counts = match array.data_type() {
        DataType::Date32 => wholes::<Date32Type>(array, 86_400),
        DataType::Time32(_) => wholes::<Int32Type>(&counts(DataType::Int32)?, 1),
        DataType::Interval(IntervalUnit::DayTime) => {
            each::<IntervalDayTimeType, _>(array, ABSENT, |own| {
                micros(own.days, 1000 * i64::from(own.milliseconds))
            })
        }
        // A month has no fixed length.
        DataType::Interval(_) => each::<IntervalMonthDayNanoType, _>(array, ABSENT, |own| {
            if own.months == 0 { micros(own.days, own.nanoseconds / 1000) } else { ABSENT }
        }),
        _ => wholes::<Int64Type>(&counts(DataType::Int64)?, 1),
    };
    let per_second = match unit {
        Second => 1,
        Millisecond => 1000,
        Microsecond => 1_000_000,
        Nanosecond => 1_000_000_000,
    };
    Some(Column::Times(counts, Ticks { per_second, kind }))
}

fn labels(array: &dyn Array) -> Option<Column> {
    Some(match array.data_type() {
        DataType::Boolean => words(array.as_boolean().iter(), |own| own.to_string()),
        DataType::Utf8 => words(array.as_string::<i32>().iter(), str::trim),
        DataType::LargeUtf8 => words(array.as_string::<i64>().iter(), str::trim),
        DataType::Utf8View => words(array.as_string_view().iter(), str::trim),
        DataType::Binary => bytes(array.as_binary::<i32>().iter().collect()),
        DataType::LargeBinary => bytes(array.as_binary::<i64>().iter().collect()),
        DataType::BinaryView => bytes(array.as_binary_view().iter().collect()),
        DataType::FixedSizeBinary(_) => bytes(array.as_fixed_size_binary().iter().collect()),
        DataType::Dictionary(..) => {
            let coded = array.as_any_dictionary();
            let Column::Wholes(keys) = numbers(coded.keys())? else { return None };
            column(coded.values())
                .pick(keys.into_iter().map(|key| usize::try_from(key).unwrap_or(usize::MAX)))
        }
        _ => return None,
    })
}

/// WKB, text that older writers left without its type, or an id such as a UUID.
fn bytes(values: Vec<Option<&[u8]>>) -> Column {
    geometry::in_wkb(&values).unwrap_or_else(|| {
        words(values.into_iter(), |own| match str::from_utf8(own) {
            Ok(text) if !text.contains(char::is_control) => text.to_owned(),
            _ => hex::encode(own),
        })
    })
}

/// Each distinct value is spelt once.
fn words<T: Copy + Eq + std::hash::Hash, S: AsRef<str>>(
    values: impl Iterator<Item = Option<T>>,
    spell: impl Fn(T) -> S,
) -> Column {
    let mut words = Strings::default();
    let mut places = FxHashMap::default();
    // Most rows are like the one before.
    let mut before = None;
    let mut place = ABSENT;
    let mut place_of = |value: T| {
        if before.replace(value) != Some(value) {
            place = *places.entry(value).or_insert_with(|| {
                let word = spell(value);
                words.push(if words.has_room(word.as_ref().len()) { word.as_ref() } else { "" });
                words.len() as i64 - 1
            });
        }
        place
    };
    Column::Words(values.map(|value| value.map_or(ABSENT, &mut place_of)).collect(), words)
}
