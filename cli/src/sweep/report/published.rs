//! A paper's values beside ours.

use super::data::{Data, Entry, number};
use super::distribution::{self, Distribution};
use super::estimate::Estimate;
use super::labels;
use crate::sweep::campaign::figure::Kind;
use crate::sweep::campaign::filter::METRIC;
use crate::sweep::campaign::published::Published;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// Theirs lies within one unit of its last digit of our interval.
    Agrees,
    Explained,
    Unexplained,
    /// We have no value, or none of its kind.
    NotCompared,
}

impl Verdict {
    pub fn differs(self) -> bool {
        matches!(self, Self::Explained | Self::Unexplained)
    }
}

/// What in a figure a published value is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Datum(usize),
    Quantile {
        curve: usize,
        share: f64,
    },
    /// Several data, or none that the figure draws.
    None,
}

pub struct Comparison<'a> {
    /// Which value it is, in words.
    pub subject: String,
    pub printed: &'a str,
    pub note: &'a str,
    /// Empty unless the verdict is `Explained`.
    pub cause: &'a str,
    /// Our value in words; `None` if we have none.
    pub ours: Option<String>,
    /// Ours less theirs, as a share of theirs.
    pub difference: Option<f64>,
    pub verdict: Verdict,
    pub anchor: Anchor,
}

/// What we have to set beside a published value.
enum Ours<'a> {
    /// The mean of so many points.
    Number(Estimate, usize),
    Text(&'a str),
}

pub fn compare<'a>(data: &Data<'a>, curves: &[Distribution<'_>]) -> Vec<Comparison<'a>> {
    let mut comparisons = Vec::new();
    for published in &data.figure.published {
        if data.figure.kind == Kind::Distribution {
            comparisons.extend(at_quantiles(data, published, curves));
            continue;
        }
        let matches = matches(data, published);
        let one_each = published.values.len() > 1;
        for (at, printed) in published.values.iter().enumerate() {
            let entries = match one_each {
                false => &matches[..],
                true if matches.len() == published.values.len() => &matches[at..=at],
                true => &[],
            };
            let datum = match entries {
                [only] => data.data.iter().position(|d| std::ptr::eq(d.entry.row, only.row)),
                _ => None,
            };
            comparisons.push(Comparison {
                subject: subject(data, published, datum),
                anchor: datum.map_or(Anchor::None, Anchor::Datum),
                ..judge(data, published, printed, ours(data, entries))
            });
        }
    }
    comparisons
}

/// One value holds for each curve that matches and each quantile, and a list for each in turn.
fn at_quantiles<'a>(
    data: &Data<'a>,
    published: &'a Published,
    curves: &[Distribution<'_>],
) -> Vec<Comparison<'a>> {
    let passes = |&curve: &usize| curves[curve].data.iter().any(|d| d.entry.passes(&published.at));
    let matching = (0..curves.len()).filter(passes);
    let places: Vec<_> =
        matching.flat_map(|curve| published.quantiles.iter().map(move |&q| (curve, q))).collect();
    let values = &published.values;
    if places.is_empty() || ![1, places.len()].contains(&values.len()) {
        let subject = subject(data, published, None);
        let unmatched = |printed: &'a String| Comparison {
            subject: subject.clone(),
            ..judge(data, published, printed, None)
        };
        return values.iter().map(unmatched).collect();
    }
    let comparison = |((curve, share), printed): ((usize, f64), &'a String)| {
        let ours = curves[curve].quantile(share).map(|ours| Ours::Number(ours, 1));
        Comparison {
            subject: joined([curves[curve].name.clone(), distribution::quantile_name(share)]),
            anchor: Anchor::Quantile { curve, share },
            ..judge(data, published, printed, ours)
        }
    };
    places.into_iter().zip(values.iter().cycle()).map(comparison).collect()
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

fn ours<'a>(data: &Data<'a>, entries: &[Entry<'a>]) -> Option<Ours<'a>> {
    if let [only] = entries
        && let Some(text) = &only.row.text
    {
        return Some(Ours::Text(text));
    }
    let each: Vec<_> =
        entries.iter().map(|entry| data.estimate(entry.row)).collect::<Option<_>>()?;
    Some(Ours::Number(Estimate::average(&each)?, each.len()))
}

/// A comparison that has no subject yet.
fn judge<'a>(
    data: &Data<'a>,
    published: &'a Published,
    printed: &'a str,
    ours: Option<Ours<'_>>,
) -> Comparison<'a> {
    let (ours, difference, agrees) = match ours {
        None => (None, None, None),
        Some(Ours::Text(text)) => (Some(text.to_owned()), None, Some(text == printed)),
        Some(Ours::Number(ours, points)) => {
            let several =
                if points > 1 { format!(" (mean of {points} points)") } else { String::new() };
            let theirs = number(printed).filter(|&theirs| theirs != 0.0);
            let difference = theirs.map(|theirs| (ours.value - theirs) / theirs.abs());
            (Some(format!("{ours}{several}")), difference, agrees(ours, printed))
        }
    };
    let cause = if published.cause.is_empty() { &data.figure.cause } else { &published.cause };
    let (verdict, cause) = match agrees {
        None => (Verdict::NotCompared, ""),
        Some(true) => (Verdict::Agrees, ""),
        Some(false) if cause.trim().is_empty() => (Verdict::Unexplained, ""),
        Some(false) => (Verdict::Explained, &**cause),
    };
    let (subject, note, anchor) = (String::new(), &published.note, Anchor::None);
    Comparison { subject, printed, note, cause, ours, difference, verdict, anchor }
}

/// `None` if what is printed is neither a number nor a bound.
fn agrees(ours: Estimate, printed: &str) -> Option<bool> {
    let (low, high) = ours.interval.unwrap_or((ours.value, ours.value));
    let bound = |sign| number(printed.strip_prefix(sign)?.trim());
    let near = |theirs: f64| (low - theirs).max(theirs - high) <= last_digit(printed);
    (number(printed).map(near))
        .or(bound('<').map(|most| low <= most))
        .or(bound('>').map(|least| high >= least))
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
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
                let name = if *field == data.figure.x && data.figure.kind != Kind::Distribution {
                    data.x_label()
                } else {
                    field
                };
                labels::condition(name, &values.join(", "))
            };
            published.at.conditions().iter().map(condition).collect()
        }
    };
    joined(parts)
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
