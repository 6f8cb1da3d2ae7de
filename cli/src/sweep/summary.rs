//! Means over the repetitions, with 95% Student intervals.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::campaign::Campaign;
use super::engine::Engine;
use super::outcome::Metrics;
use super::plan::{Plan, Tally};

/// What `anypath-sim` prints about itself and its options.
const NOT_RESULTS: [&str; 5] = ["format_version", "anypath", "ns3", "protocol", "packets"];

/// Measured on a clock, so that one slow run can be far out. Default figures show its median.
pub const TIMING: &str = "solve_ms";

/// One metric at one point, or one entry of a metric that is a list.
#[derive(Debug, Clone, Default)]
pub struct Row {
    pub metric: String,
    /// From 1.
    pub index: Option<usize>,
    /// The runs that have a value.
    pub samples: usize,
    pub mean: Option<f64>,
    pub deviation: Option<f64>,
    /// Half the interval's width.
    pub margin: Option<f64>,
    /// For a result that is a text, if all runs agree on it.
    pub text: Option<String>,
    /// Whether some run's value is below zero.
    pub signed: bool,
    /// The runs' values in rising order, where a figure needs them.
    pub values: Vec<f64>,
}

pub struct PointSummary {
    pub tally: Tally,
    /// Sorted by metric and index.
    pub rows: Vec<Row>,
}

impl PointSummary {
    /// The runs that ended well and have no value in this row.
    pub fn undefined(&self, row: &Row) -> usize {
        self.tally.done.saturating_sub(row.samples)
    }
}

impl Row {
    pub fn interval(&self) -> Option<(f64, f64)> {
        Some((self.mean? - self.margin?, self.mean? + self.margin?))
    }
}

/// By point.
pub fn summarise(plan: &Plan<'_>) -> Vec<PointSummary> {
    let (mut quantiles, figures) = (HashMap::new(), &plan.campaign.figures);
    let keeps = |metric: &str| metric == TIMING || figures.iter().any(|f| f.needs_runs(metric));
    let (Campaign { points, ratios, engine, .. }, fields) = (plan.campaign, plan.campaign.fields());
    let references: Vec<_> = ratios.iter().map(|ratio| ratio.references(points, &fields)).collect();
    let of_point = |point: usize| {
        let states = plan.states(point);
        let runs = states.iter().enumerate().filter_map(|(repetition, state)| {
            let mut metrics = results(*engine, state.metrics()?);
            for (ratio, references) in ratios.iter().zip(&references) {
                let of = |metrics: &Metrics| metrics.get(&ratio.metric)?.as_f64();
                // A point that no seed changes has one run.
                let others = references[point].map_or(&[][..], |other| plan.states(other));
                let base =
                    others.get(repetition).or(others.first()).and_then(|run| of(&run.metrics()?));
                let value = of(&metrics).zip(base).map(|(own, base)| own / base);
                metrics.insert(ratio.name.clone(), value.into());
            }
            Some(metrics)
        });
        PointSummary { tally: Tally::of(states), rows: rows(runs, &keeps, &mut quantiles) }
    };
    (0..plan.campaign.points.len()).map(of_point).collect()
}

pub fn results(engine: Engine, mut metrics: Metrics) -> Metrics {
    if engine == Engine::Ns3 {
        metrics.retain(|name, _| !NOT_RESULTS.contains(&&**name));
    }
    metrics
}

#[derive(Default)]
struct Samples {
    numbers: Vec<f64>,
    texts: Vec<String>,
}

fn rows(
    runs: impl Iterator<Item = Metrics>,
    keeps: &dyn Fn(&str) -> bool,
    quantiles: &mut HashMap<usize, f64>,
) -> Vec<Row> {
    let mut columns = BTreeMap::<String, BTreeMap<Option<usize>, Samples>>::new();
    for (metric, value) in runs.flatten() {
        let column = columns.entry(metric).or_default();
        match value {
            Value::Array(list) => {
                for (index, value) in (1..).zip(list) {
                    column.entry(Some(index)).or_default().numbers.extend(value.as_f64());
                }
            }
            Value::String(text) => column.entry(None).or_default().texts.push(text),
            value => column.entry(None).or_default().numbers.extend(value.as_f64()),
        }
    }
    let mut rows = Vec::new();
    for (metric, column) in columns {
        let lists = column.get(&Some(1)).map_or(0, |first| first.numbers.len());
        let kept = keeps(&metric);
        for (index, Samples { mut numbers, texts }) in column {
            // A list of shares ends at its last share above zero.
            if metric.ends_with("_shares") && index.is_some() && numbers.len() < lists {
                numbers.resize(lists, 0.0);
            }
            let mut row = Row { metric: metric.clone(), index, ..estimate(&numbers, quantiles) };
            if numbers.is_empty() && texts.windows(2).all(|pair| pair[0] == pair[1]) {
                (row.samples, row.text) = (texts.len(), texts.into_iter().next());
            }
            row.signed = numbers.iter().any(|&number| number < 0.0);
            if kept {
                numbers.sort_by(f64::total_cmp);
                row.values = numbers;
            }
            rows.push(row);
        }
    }
    rows
}

fn estimate(numbers: &[f64], quantiles: &mut HashMap<usize, f64>) -> Row {
    let (samples, count) = (numbers.len(), numbers.len() as f64);
    let Some(first) = numbers.first() else { return Row::default() };
    // Summing the differences keeps the mean of equal values exact.
    let mean = first + numbers.iter().map(|x| x - first).sum::<f64>() / count;
    let mut row = Row { samples, mean: Some(mean), ..Row::default() };
    if let Ok(student) = StudentsT::new(0.0, 1.0, count - 1.0) {
        let squares: f64 = numbers.iter().map(|x| (x - mean).powi(2)).sum();
        let deviation = (squares / (count - 1.0)).sqrt();
        let quantile = *quantiles.entry(samples).or_insert_with(|| student.inverse_cdf(0.975));
        (row.deviation, row.margin) = (Some(deviation), Some(quantile * deviation / count.sqrt()));
    }
    row
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn rows_of(runs: Value) -> Vec<Row> {
        let runs: Vec<Metrics> = serde_json::from_value(runs).unwrap();
        rows(runs.into_iter(), &|_| false, &mut HashMap::new())
    }

    #[test]
    fn margins_match_a_table_of_students_distribution() {
        for (samples, tabled) in
            [(2, 12.706), (5, 2.776), (20, 2.093), (100, 1.984), (1_000_000, 1.96)]
        {
            let numbers: Vec<_> = (0..samples).map(f64::from).collect();
            let count = f64::from(samples);
            // 0, 1, … n−1 have the sample variance n(n+1)/12.
            let error = ((count + 1.0) / 12.0).sqrt();
            let margin = estimate(&numbers, &mut HashMap::new()).margin.unwrap();
            assert!((margin / error - tabled).abs() < 5e-4, "{samples}: {}", margin / error);
        }
        assert_eq!(estimate(&[1.0], &mut HashMap::new()).margin, None);
    }

    #[test]
    fn null_is_no_sample_but_a_share_left_off_is_zero() {
        let rows = rows_of(json!([{"a": 4, "b_shares": [0.5, 0.5]}, {"a": null, "b_shares": [1]}]));
        let found: Vec<_> = rows.iter().map(|row| (row.samples, row.mean.unwrap())).collect();
        assert_eq!(found, [(1, 4.0), (2, 0.75), (2, 0.25)]);
    }
}
