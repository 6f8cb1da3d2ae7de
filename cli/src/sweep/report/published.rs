//! A paper's values beside ours.

use super::data::{Data, Entry, number};
use super::labels;
use crate::sweep::campaign::figure::{METRIC, Published};

pub struct Comparison<'a> {
    /// Which value it is, in words.
    pub subject: String,
    pub printed: &'a str,
    pub note: &'a str,
    /// Our value in words; `None` if we have none.
    pub ours: Option<String>,
    /// Ours less theirs, as a share of theirs.
    pub difference: Option<f64>,
    /// Whether theirs lies outside our interval by more than one unit of its last digit.
    pub differs: bool,
    /// The figure's one datum that it is about, if there is one.
    pub datum: Option<usize>,
}

pub fn compare<'a>(data: &Data<'a>) -> Vec<Comparison<'a>> {
    let mut comparisons = Vec::new();
    for published in &data.figure.published {
        let matches = matches(data, published);
        let one_each = published.values.len() > 1;
        for (at, printed) in published.values.iter().enumerate() {
            let entries = match one_each {
                false => &matches[..],
                true if matches.len() == published.values.len() => &matches[at..=at],
                true => &[],
            };
            comparisons.push(comparison(data, published, printed, entries));
        }
    }
    comparisons
}

/// A value that names its metric may be about one that the figure does not draw.
fn matches<'a>(data: &Data<'a>, published: &Published) -> Vec<Entry<'a>> {
    let pool: Vec<_> = if published.at.fields().any(|field| field == METRIC) {
        let points = data.points.iter();
        (points.flat_map(|&(point, summary)| {
            summary.rows.iter().map(move |row| Entry { point, summary, row })
        }))
        .collect()
    } else {
        data.data.iter().map(|datum| datum.entry).collect()
    };
    pool.into_iter().filter(|entry| entry.passes(&published.at)).collect()
}

fn comparison<'a>(
    data: &Data<'a>,
    published: &'a Published,
    printed: &'a str,
    entries: &[Entry<'a>],
) -> Comparison<'a> {
    let datum = match entries {
        [only] => data.data.iter().position(|datum| std::ptr::eq(datum.entry.row, only.row)),
        _ => None,
    };
    let mut comparison = Comparison {
        subject: subject(data, published, datum),
        printed,
        note: &published.note,
        ours: None,
        difference: None,
        differs: false,
        datum,
    };
    let means: Option<Vec<f64>> = entries.iter().map(|entry| entry.row.mean).collect();
    let Some(means) = means.filter(|means| !means.is_empty()) else {
        if let [only] = entries {
            comparison.ours.clone_from(&only.row.text);
            comparison.differs = only.row.text.as_ref().is_some_and(|text| text != printed);
        }
        return comparison;
    };
    let count = means.len() as f64;
    let mean = means.iter().sum::<f64>() / count;
    // Points share their layouts, so the mean of several is no surer than one of them.
    let margin =
        entries.iter().map(|entry| entry.row.margin).sum::<Option<f64>>().map(|m| m / count);
    let mut ours = labels::estimate(mean, margin);
    if means.len() > 1 {
        ours += &format!(" (mean of {} points)", means.len());
    }
    comparison.ours = Some(ours);
    if let Some(theirs) = number(printed) {
        comparison.difference = (theirs != 0.0).then(|| (mean - theirs) / theirs.abs());
        comparison.differs = (mean - theirs).abs() > margin.unwrap_or(0.0) + last_digit(printed);
    }
    let bound = |sign| number(printed.strip_prefix(sign)?.trim());
    comparison.differs |= bound('<').is_some_and(|most| mean - margin.unwrap_or(0.0) > most)
        || bound('>').is_some_and(|least| mean + margin.unwrap_or(0.0) < least);
    comparison
}

fn subject(data: &Data<'_>, published: &Published, datum: Option<usize>) -> String {
    let parts: Vec<String> = match datum.map(|at| &data.data[at]) {
        Some(datum) => {
            let step = data.step_label(datum.step);
            let place = match data.figure.x_is_measured() {
                true => format!("{} = {step}", data.figure.along),
                false => format!("{} = {step}", data.x_label()),
            };
            vec![data.series[datum.series].clone(), data.dashes[datum.dashes].clone(), place]
        }
        None => {
            let condition = |(field, values): &(String, Vec<String>)| {
                let label = if field == METRIC { labels::name } else { labels::value };
                let values: Vec<_> = values.iter().map(|v| label(data.campaign, v)).collect();
                let name = if *field == data.figure.x { data.x_label() } else { field };
                labels::condition(name, &values.join(", "))
            };
            published.at.conditions().iter().map(condition).collect()
        }
    };
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}

/// One unit of a printed number's last digit. The papers truncate as often as they round.
fn last_digit(printed: &str) -> f64 {
    let (digits, exponent) = printed.split_once(['e', 'E']).unwrap_or((printed, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    10_f64.powf(number(exponent).unwrap_or(0.0) - decimals as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trailing_zeros_and_exponents_set_the_last_digit() {
        for (printed, unit) in [("0.90", 0.01), ("665", 1.0), ("1.2e7", 1e6)] {
            assert!((last_digit(printed) / unit - 1.0).abs() < 1e-12, "{printed}");
        }
    }
}
