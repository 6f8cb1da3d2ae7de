//! The samples behind each curve of a distribution.

use std::collections::BTreeMap;

use super::data::{Data, Datum, Entry};
use super::estimate::Estimate;
use crate::sweep::campaign::figure::Kind;

pub struct Distribution<'a> {
    pub name: String,
    /// All that it pools; never empty.
    pub data: Vec<&'a Datum<'a>>,
    /// In rising order, and where each comes from.
    pub values: Vec<f64>,
    pub sources: Vec<Entry<'a>>,
    exact: bool,
}

/// In the order of the legend. Other kinds of figure have none.
pub fn curves<'a>(data: &'a Data<'a>) -> Vec<Distribution<'a>> {
    let mut pools = BTreeMap::<_, Vec<_>>::new();
    for datum in data.data.iter().filter(|_| data.figure.kind == Kind::Distribution) {
        pools.entry((datum.series, datum.dashes)).or_default().push(datum);
    }
    let curve = |pool: Vec<&'a Datum<'a>>| {
        let mut samples = Vec::new();
        for &&Datum { entry, .. } in &pool {
            match data.figure.of_points {
                true => samples.extend(data.estimate(entry.row).map(|own| (own.value, entry))),
                false => samples.extend(entry.row.values.iter().map(|&value| (value, entry))),
            }
        }
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (values, sources) = samples.into_iter().unzip();
        let (name, exact) = (data.curve_name(pool[0]), data.is_exact());
        Distribution { name, data: pool, values, sources, exact }
    };
    pools.into_values().map(curve).collect()
}

impl Distribution<'_> {
    /// Exact values are the whole population, so their quantiles have no interval.
    pub fn quantile(&self, share: f64) -> Option<Estimate> {
        let estimate = Estimate::quantile(&self.values, share)?;
        Some(Estimate { interval: estimate.interval.filter(|_| !self.exact), ..estimate })
    }
}

pub fn quantile_name(share: f64) -> String {
    match share {
        0.0 => "least".to_owned(),
        0.5 => "median".to_owned(),
        1.0 => "greatest".to_owned(),
        // Single precision drops the rounding error of the product.
        _ => format!("{}% quantile", (share * 100.0) as f32),
    }
}
