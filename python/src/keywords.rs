//! Fills the crates' requests from keywords, and spells settings in messages as keywords.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};
use std::fmt::Display;
use std::time::Duration;
use strum::{EnumMessage, VariantArray};
use subtraj_engine::message::{Mention, Setting, Value};
use subtraj_engine::request::{ClusterRequest, FindRequest, Goal, Scoring};
use subtraj_formats::ReadOptions;
use subtraj_formats::bound::BoundRequest;
use subtraj_formats::quantity::{self, Distance};
use subtraj_routes::RouteRequest;

const MOST_THREADS: usize = 1024;

fn keyword(setting: Setting) -> String {
    setting.name().replace('-', "_")
}

/// Such as `id="none"`, `c2=0.5`, `strict=True`, or `crs=` without a value.
pub fn as_keyword(Mention { setting, value }: &Mention) -> String {
    let value = match value {
        Some(Value::Word(word)) => format!("{word:?}"),
        Some(Value::Number(number)) => number.to_string(),
        None if setting.is_switch() => "True".to_owned(),
        None => String::new(),
    };
    format!("{}={value}", keyword(*setting))
}

fn refusal(setting: Setting, value: &Bound<PyAny>, expected: impl Display) -> PyErr {
    PyValueError::new_err(format!("{}={value:?} is not valid: {expected}", keyword(setting)))
}

/// The keywords of one call. One that is `None` counts as not given.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    /// The value of `setting` as `convert` reads it. That fails with what it expected.
    fn get<T, E: Display>(
        &self,
        setting: Setting,
        convert: impl FnOnce(&Bound<'py, PyAny>) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        let value = self.0.get_item(keyword(setting))?.filter(|value| !value.is_none());
        let converted = |value| convert(&value).map_err(|cause| refusal(setting, &value, cause));
        value.map(converted).transpose()
    }

    fn typed<T: FromPyObjectOwned<'py>>(
        &self,
        setting: Setting,
        kind: &str,
    ) -> PyResult<Option<T>> {
        self.get(setting, |value| value.extract().map_err(|_| format!("expected {kind}")))
    }

    fn number(&self, setting: Setting) -> PyResult<Option<f64>> {
        self.typed(setting, "a number")
    }

    fn count<T: FromPyObjectOwned<'py>>(&self, setting: Setting) -> PyResult<Option<T>> {
        self.typed(setting, "a whole number, 0 or more")
    }

    /// A column or a system may be given by its number.
    fn name(&self, setting: Setting) -> PyResult<Option<String>> {
        self.get(setting, |value| value.str().map(|name| name.to_string()))
    }

    fn switch(&self, setting: Setting) -> PyResult<bool> {
        let value = self.0.get_item(keyword(setting))?.filter(|value| !value.is_none());
        let Some(value) = value else { return Ok(false) };
        let equals = |truth| value.eq(PyBool::new(value.py(), truth));
        match equals(true)? || equals(false)? {
            true => equals(true),
            false => Err(PyTypeError::new_err(format!(
                "{}= must be True or False, not {value:?}",
                keyword(setting)
            ))),
        }
    }

    fn choice<T>(&self, setting: Setting) -> PyResult<Option<T>>
    where
        T: VariantArray + EnumMessage + Display + Copy,
    {
        self.get(setting, |value| {
            let word = value.to_string();
            let named = T::VARIANTS.iter().find(|one| one.get_serializations().contains(&&*word));
            let names = Vec::from_iter(T::VARIANTS.iter().map(T::to_string)).join(", ");
            named.copied().ok_or(format!("expected one of {names}"))
        })
    }

    /// A number, or a text with a unit.
    fn quantity<T>(
        &self,
        setting: Setting,
        of_number: impl FnOnce(f64) -> Option<T>,
        of_text: impl FnOnce(&str) -> Result<T, &'static str>,
    ) -> PyResult<Option<T>> {
        self.get(setting, |value| match value.is_instance_of::<PyString>() {
            true => of_text(&value.to_string()),
            false => value
                .extract()
                .ok()
                .and_then(of_number)
                .ok_or("expected a number, 0 or more, or a text"),
        })
    }

    fn distance(&self, setting: Setting) -> PyResult<Option<Distance>> {
        self.quantity(
            setting,
            |value| Some(Distance { value, has_unit: false }),
            quantity::distance,
        )
    }

    fn threads(&self) -> PyResult<usize> {
        let count = self.get(Setting::Threads, |value| {
            let count = value.extract().ok().filter(|&count| count <= MOST_THREADS);
            count.ok_or(format!("expected a whole number up to {MOST_THREADS}"))
        });
        Ok(count?.unwrap_or(0))
    }

    fn scoring(&self) -> PyResult<Scoring> {
        Ok(Scoring {
            objective: self.choice(Setting::Objective)?.unwrap_or_default(),
            c1: self.number(Setting::C1)?,
            c2: self.number(Setting::C2)?,
            c3: self.number(Setting::C3)?,
        })
    }

    pub fn reading(&self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.id = self.name(Setting::Id)?;
        options.time = self.name(Setting::Time)?;
        options.x = self.name(Setting::X)?;
        options.y = self.name(Setting::Y)?;
        options.lon = self.name(Setting::Lon)?;
        options.lat = self.name(Setting::Lat)?;
        options.geometry = self.name(Setting::Geometry)?;
        options.swap_xy = self.switch(Setting::SwapXy)?;
        options.coordinates = self.choice(Setting::Coordinates)?;
        options.crs = self.name(Setting::Crs)?;
        options.angles = self.choice(Setting::Angles)?;
        options.time_unit = self.choice(Setting::TimeUnit)?;
        options.date_order = self.choice(Setting::DateOrder)?;
        options.encoding = self.name(Setting::Encoding)?;
        options.split_gap = self.number(Setting::SplitGap)?;
        options.strict = self.switch(Setting::Strict)?;
        Ok(options)
    }

    pub fn routes(&self) -> PyResult<RouteRequest> {
        Ok(RouteRequest {
            within: self.distance(Setting::Within)?,
            min_trips: self.count(Setting::MinTrips)?,
            min_length: self.distance(Setting::MinLength)?,
            either_direction: self.switch(Setting::EitherDirection)?,
            max_gap: self.quantity(Setting::MaxGap, Some, quantity::time_limit)?,
            max_speed: self.quantity(Setting::MaxSpeed, Some, quantity::speed_limit)?,
            threads: self.threads()?,
        })
    }

    pub fn cluster(&self) -> PyResult<ClusterRequest> {
        Ok(ClusterRequest {
            method: self.choice(Setting::Algorithm)?.unwrap_or_default(),
            scoring: self.scoring()?,
            length: self.count(Setting::Length)?,
            size: self.count(Setting::Size)?,
            exhaustive: self.switch(Setting::Exhaustive)?,
            as_published: self.switch(Setting::AsPublished)?,
            thinning: self.number(Setting::Thinning)?,
            effort: self.number(Setting::Effort)?,
            seed: self.count(Setting::Seed)?,
            threads: self.threads()?,
        })
    }

    pub fn find(&self) -> PyResult<FindRequest> {
        let size = self.count(Setting::Size)?;
        let length = self.count(Setting::Length)?;
        let goal = Goal::one_of(size, length, self.switch(Setting::Pareto)?);
        let delta = self.number(Setting::Delta)?;
        Ok(FindRequest {
            delta: delta.ok_or_else(|| PyValueError::new_err("delta= must be a number"))?,
            goal: goal.map_err(crate::work::exception)?,
            is_patient: self.switch(Setting::Patient)?,
        })
    }

    pub fn bound(&self) -> PyResult<BoundRequest> {
        let of_seconds = |seconds| Duration::try_from_secs_f64(seconds).ok();
        Ok(BoundRequest {
            scoring: self.scoring()?,
            budget: self.quantity(Setting::Budget, of_seconds, quantity::duration)?,
            effort: self.number(Setting::Effort)?,
            certificate: self.typed(Setting::Certificate, "a path")?,
            check: self.typed(Setting::Check, "a path")?,
            threads: self.threads()?,
        })
    }
}
