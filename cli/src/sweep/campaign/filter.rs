//! Which results a figure or a published value is about.

use anyhow::Result;

use crate::sweep::document::Item;
use crate::sweep::grid::Point;

/// The field that holds a result's name.
pub const METRIC: &str = "metric";
/// The field that holds a value's place in a result that is a list, from 1.
pub const INDEX: &str = "index";

/// Fields, each with the values that pass.
#[derive(Debug, Clone, Default)]
pub struct Filter(Vec<(String, Vec<String>)>);

impl Filter {
    pub fn read<'a>(entries: impl IntoIterator<Item = &'a Item>, fields: &[&str]) -> Result<Self> {
        let condition = |entry: &Item| {
            entry.place.require_known("parameter", &entry.key, fields)?;
            Ok((entry.key.to_string(), entry.texts()?))
        };
        Ok(Self(entries.into_iter().map(condition).collect::<Result<_>>()?))
    }

    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(field, _)| &**field)
    }

    /// Whether a field passes with this value. An empty value stands for a parameter not set.
    pub fn passes(&self, field: &str, value: &str) -> bool {
        self.0.iter().all(|(name, values)| name != field || values.iter().any(|v| v == value))
    }

    /// Whether some result of the point can pass.
    pub fn admits(&self, point: &Point) -> bool {
        (self.fields().filter(|&field| field != METRIC && field != INDEX))
            .all(|field| self.passes(field, point.get(field).unwrap_or_default()))
    }

    pub fn conditions(&self) -> &[(String, Vec<String>)] {
        &self.0
    }
}
