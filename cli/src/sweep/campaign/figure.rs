//! What a `[[figure]]` asks for.

use anyhow::Result;

use super::filter::{Filter, INDEX, METRIC};
use super::published::Published;
use crate::sweep::document::{Item, Place};

const KEYS: &[&str] = &[
    "name",
    "title",
    "caption",
    "quick-warning",
    "kind",
    "x",
    "y",
    "along",
    "series",
    "dashes",
    "where",
    "x-label",
    "y-label",
    "log",
    "published",
    "cause",
    "median",
    "over",
    "samples",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Kind {
    #[default]
    Lines,
    Bars,
    Scatter,
    Table,
    Distribution,
}

#[derive(Debug, Clone, Default)]
pub struct Figure {
    pub name: String,
    pub title: String,
    pub caption: String,
    /// How short runs mislead in this figure.
    pub quick_warning: String,
    pub kind: Kind,
    /// A field or a metric.
    pub x: String,
    /// Metrics. A distribution has those of its x axis here, and `index` as its `x`.
    pub y: Vec<String>,
    /// The field that a curve follows when `x` is a metric.
    pub along: String,
    /// Labels with fields in braces: the first picks a curve's colour, the second its pattern.
    pub series: String,
    pub dashes: String,
    pub filter: Filter,
    pub x_label: String,
    pub y_label: String,
    pub log_x: bool,
    pub log_y: bool,
    pub published: Vec<Published>,
    /// Why published values differ, for those that give no cause of their own.
    pub cause: String,
    /// The metrics whose median stands in for their mean.
    pub median: Vec<String>,
    /// The fields whose values a distribution pools.
    pub over: Vec<String>,
    /// Whether a distribution has a sample for each point, and not for each run.
    pub of_points: bool,
}

impl Figure {
    /// `metrics` is `None` for an engine whose results are known only afterwards.
    pub fn read(table: &Item, parameters: &[&str], metrics: Option<&[&str]>) -> Result<Self> {
        table.allow(KEYS)?;
        let fields = [parameters, &[METRIC, INDEX]].concat();
        let template = |key| -> Result<String> {
            let Some(item) = table.get(key) else { return Ok(String::new()) };
            for field in template_fields(item.text()?) {
                item.place.require_known("parameter", field, &fields)?;
            }
            Ok(item.text()?.to_owned())
        };
        let kinds = [
            ("lines", Kind::Lines),
            ("bars", Kind::Bars),
            ("scatter", Kind::Scatter),
            ("table", Kind::Table),
            ("distribution", Kind::Distribution),
        ];
        let kind = table.get("kind").map_or(Ok(Kind::Lines), |kind| kind.choice(&kinds))?;
        let pools = kind == Kind::Distribution;
        let (unused, why) = match pools {
            true => (["y", "along"], "a distribution has no use for it; its metric is 'x'"),
            false => (["over", "samples"], "only a distribution has a use for it"),
        };
        if let Some(item) = unused.into_iter().find_map(|key| table.get(key)) {
            return Err(item.fault(why));
        }
        let list = |key| table.get(key).map_or(Ok(Vec::new()), Item::texts);
        let samples = [("runs", false), ("points", true)];
        let logs = [("x", (true, false)), ("y", (false, true)), ("xy", (true, true))];
        let (log_x, log_y) = table.get("log").map_or(Ok((false, false)), |l| l.choice(&logs))?;
        let (name, x) = (table.require("name")?, table.require("x")?);
        let y = if pools { x } else { table.require("y")? };
        let conditions = table.get("where").map_or(Ok(&[][..]), Item::entries)?;
        let published =
            table.list("published").iter().map(|row| Published::read(row, &fields, pools));
        let figure = Self {
            name: file_name(name)?,
            title: table.text_of("title")?,
            caption: table.text_of("caption")?,
            quick_warning: table.text_of("quick-warning")?,
            kind,
            x: if pools { INDEX } else { x.text()? }.to_owned(),
            y: y.texts()?,
            along: table.text_of("along")?,
            series: template("series")?,
            dashes: template("dashes")?,
            filter: Filter::read(conditions, &fields)?,
            x_label: table.text_of("x-label")?,
            y_label: table.text_of("y-label")?,
            log_x,
            log_y,
            published: published.collect::<Result<_>>()?,
            cause: table.text_of("cause")?,
            median: list("median")?,
            over: list("over")?,
            of_points: table.get("samples").map_or(Ok(false), |item| item.choice(&samples))?,
        };
        for item in table.get("along").into_iter().chain(table.list("over")) {
            item.place.require_known("parameter", item.text()?, &fields)?;
        }
        let shown: Vec<_> = figure.metrics().collect();
        for item in table.list("median") {
            item.place.require_known("metric of this figure", item.text()?, &shown)?;
        }
        figure.check_axes(&x.place, &y.place, &fields, metrics)?;
        Ok(figure)
    }

    /// Whether `x` names a metric, and not a field.
    pub fn x_is_measured(&self) -> bool {
        self.kind == Kind::Scatter || !self.along.is_empty()
    }

    pub fn metrics(&self) -> impl Iterator<Item = &String> {
        self.y.iter().chain(self.x_is_measured().then_some(&self.x))
    }

    /// Whether it needs every run's value of a metric, and not just their mean.
    pub fn needs_runs(&self, metric: &str) -> bool {
        let pools_runs = self.kind == Kind::Distribution && !self.of_points;
        if pools_runs { &self.y } else { &self.median }.iter().any(|name| name == metric)
    }

    fn check_axes(
        &self,
        x: &Place,
        y: &Place,
        fields: &[&str],
        metrics: Option<&[&str]>,
    ) -> Result<()> {
        if !self.x_is_measured() {
            x.require_known("parameter", &self.x, fields)?;
        }
        let Some(metrics) = metrics else { return Ok(()) };
        if self.x_is_measured() {
            x.require_known("metric", &self.x, metrics)?;
        }
        self.y.iter().try_for_each(|metric| y.require_known("metric", metric, metrics))
    }
}

/// The names in braces.
pub fn template_fields(template: &str) -> impl Iterator<Item = &str> {
    template.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
}

pub fn fits_a_file_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_.".contains(c)
}

fn file_name(item: &Item) -> Result<String> {
    let name = item.text()?;
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphanumeric());
    if starts_well && name.len() <= 100 && name.chars().all(fits_a_file_name) {
        Ok(name.to_owned())
    } else {
        Err(item.fault("it names files, so use up to 100 letters, digits, '-', '_' and '.'"))
    }
}
