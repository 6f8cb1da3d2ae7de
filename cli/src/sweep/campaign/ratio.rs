//! What a `[[ratio]]` asks for: a metric of each run, over that of another point's run on its seed.

use std::collections::HashMap;

use anyhow::Result;

use super::filter::Filter;
use crate::sweep::document::Item;
use crate::sweep::grid::Point;

#[derive(Debug, Clone)]
pub struct Ratio {
    pub name: String,
    pub metric: String,
    pub to: Filter,
}

impl Ratio {
    /// `metrics` is `None` for an engine whose results are known only afterwards.
    pub fn read(
        table: &Item,
        points: &[Point],
        fields: &[&str],
        metrics: Option<&[&str]>,
    ) -> Result<Self> {
        table.allow(&["name", "metric", "to"])?;
        let (name, metric, to) =
            (table.require("name")?, table.require("metric")?, table.require("to")?);
        let ratio = Self {
            name: name.text()?.to_owned(),
            metric: metric.text()?.to_owned(),
            to: Filter::read(to.entries()?, fields)?,
        };
        if let Some(known) = metrics {
            metric.place.require_known("metric", &ratio.metric, known)?;
        }
        if ratio.name == ratio.metric || metrics.unwrap_or_default().contains(&&*ratio.name) {
            return Err(name.fault("is the name of a metric"));
        }
        match points.iter().zip(ratio.references(points, fields)).find(|(_, found)| found.is_none())
        {
            Some((point, _)) => {
                Err(to.fault(format!("names nothing to compare with {}", point.describe())))
            }
            None => Ok(ratio),
        }
    }

    /// For each point, the one that passes `to` and is like it in all that tells those apart.
    pub fn references(&self, points: &[Point], fields: &[&str]) -> Vec<Option<usize>> {
        let passing: Vec<_> = (0..points.len()).filter(|&at| self.to.admits(&points[at])).collect();
        let varies = |field: &&str| {
            passing.iter().any(|&at| points[at].get(field) != points[passing[0]].get(field))
        };
        let telling: Vec<_> = fields.iter().copied().filter(varies).collect();
        let key = |at: usize| Vec::from_iter(telling.iter().map(|field| points[at].get(field)));
        let by_key: HashMap<_, _> = passing.iter().map(|&at| (key(at), at)).collect();
        (0..points.len()).map(|at| by_key.get(&key(at)).copied()).collect()
    }
}
