//! Tables, plots and the page that shows them.

mod colours;
mod data;
mod distribution;
mod estimate;
mod labels;
mod notes;
pub mod page;
mod plot;
mod published;
pub mod score;
mod tables;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::colours::Colours;
use self::data::Data;
use self::page::{FIGURES, Page, Section};
use super::campaign::Campaign;
use super::campaign::figure::{Figure, Kind, fits_a_file_name};
use super::campaign::filter::INDEX;
use super::document::Unknown;
use super::plan::Plan;
use super::store::make_folder;
use super::summary::{PointSummary, TIMING, summarise};
use crate::output::file::{protect_inputs, write_atomically};
use crate::output::tell;

const MAX_DEFAULT_FIGURES: usize = 50;

/// Writes files, but never over a campaign's inputs.
struct Writer {
    inputs: Vec<PathBuf>,
}

impl Writer {
    fn new(plan: &Plan<'_>, file: &Path) -> Self {
        let inputs = plan.inputs().map(|input| plan.campaign.origin.folder.join(input));
        Self { inputs: inputs.chain([file.to_owned()]).collect() }
    }

    fn write(&self, folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        make_folder(folder)?;
        let path = folder.join(name);
        protect_inputs(&path, self.inputs.iter().map(PathBuf::as_path))?;
        write_atomically(&path, contents)
    }
}

/// Writes a sweep's tables, figures and page, and returns the page's path.
pub fn write_all(plan: &Plan<'_>, folder: &Path, file: &Path) -> Result<PathBuf> {
    let (campaign, writer, summary) = (plan.campaign, Writer::new(plan, file), summarise(plan));
    writer.write(folder, "summary.csv", tables::summary(campaign, &summary)?)?;
    writer.write(folder, "runs.csv", tables::runs(plan, &summary)?)?;
    let mut section = figures(plan, &summary, &writer, folder)?;
    section.links = ["summary.csv", "runs.csv"].map(str::to_owned).into();
    let page = Page {
        title: campaign.title.clone(),
        quick: campaign.origin.quick,
        sections: vec![section],
        ..Page::default()
    };
    if campaign.figures.iter().any(|figure| !figure.published.is_empty()) {
        writer.write(folder, score::FILE, page.score().csv()?)?;
    }
    writer.write(folder, page::FILE, page.html())?;
    Ok(folder.join(page::FILE))
}

/// Writes a campaign's figures for a page in this folder, and returns their part of it.
pub fn write_figures(plan: &Plan<'_>, folder: &Path, file: &Path) -> Result<Section> {
    figures(plan, &summarise(plan), &Writer::new(plan, file), folder)
}

fn figures(
    plan: &Plan<'_>,
    summary: &[PointSummary],
    writer: &Writer,
    folder: &Path,
) -> Result<Section> {
    let (campaign, folder) = (plan.campaign, folder.join(FIGURES));
    let defaults = campaign.figures.is_empty().then(|| default_figures(campaign, summary));
    let mut section = Section::new(plan);
    let figures = defaults.as_ref().unwrap_or(&campaign.figures);
    let all_data = figures.iter().map(|figure| Data::new(campaign, summary, figure));
    let colours = Colours::new(all_data.filter(plot::is_drawn));
    for figure in figures {
        warn_of_unknown_metrics(figure, summary);
        let data = Data::new(campaign, summary, figure);
        let curves = distribution::curves(&data);
        let comparisons = published::compare(&data, &curves);
        let svg = plot::draw(&data, &curves, &comparisons, &colours)?;
        let name = format!("{}.svg", figure.name);
        match &svg {
            Some(svg) => writer.write(&folder, &name, svg)?,
            // An earlier sweep's picture would pass for this one's.
            None if folder.join(&name).is_file() => std::fs::remove_file(folder.join(&name))?,
            None => {}
        }
        let table = match figure.kind {
            Kind::Distribution => tables::distribution(&data, &curves, &comparisons),
            _ => tables::figure(&data, &comparisons),
        };
        writer.write(&folder, &format!("{}.csv", figure.name), table?)?;
        section.add(&data, &curves, &comparisons, svg.as_deref());
    }
    Ok(section)
}

fn metric_names(summary: &[PointSummary]) -> Vec<&str> {
    let rows = summary.iter().flat_map(|point| &point.rows);
    let names: std::collections::BTreeSet<_> = rows.map(|row| &*row.metric).collect();
    names.into_iter().collect()
}

/// What a program prints is not known until it has run.
fn warn_of_unknown_metrics(figure: &Figure, summary: &[PointSummary]) {
    let known = metric_names(summary);
    for word in figure.metrics().filter(|word| !known.is_empty() && !known.contains(&word.as_str()))
    {
        tell(&format!(
            "figure {}: {}",
            figure.name,
            Unknown { what: "metric", word, known: &known }
        ));
    }
}

/// Each numeric metric against the parameter with the most values, preferring one of numbers.
fn default_figures(campaign: &Campaign, summary: &[PointSummary]) -> Vec<Figure> {
    let rank = |field: &&str| {
        let values: std::collections::HashSet<_> =
            campaign.points.iter().filter_map(|point| point.get(field)).collect();
        let numbers = values.iter().filter(|value| value.parse::<f64>().is_ok()).count();
        (numbers > 1, values.len())
    };
    let x = campaign.fields().into_iter().rev().max_by_key(rank);
    let rows = || summary.iter().flat_map(|point| &point.rows).filter(|row| row.mean.is_some());
    let mut figures = Vec::<Figure>::new();
    for metric in metric_names(summary) {
        let Some(row) = rows().find(|row| row.metric == metric) else { continue };
        let safe = metric.chars().take(80).map(|c| if fits_a_file_name(c) { c } else { '_' });
        let mut name = safe.collect::<String>().trim_start_matches(['.', '-']).to_owned();
        if name.is_empty() || figures.iter().any(|other| other.name.eq_ignore_ascii_case(&name)) {
            name = format!("{name}~{}", figures.len() + 1);
        }
        let (x, kind) = match (row.index, x) {
            (Some(_), _) => (INDEX, Kind::Lines),
            (None, Some(x)) if rank(&x).0 => (x, Kind::Lines),
            (None, x) => (x.unwrap_or(INDEX), Kind::Bars),
        };
        let (x, y) = (x.to_owned(), vec![metric.to_owned()]);
        let median = if metric == TIMING { y.clone() } else { Vec::new() };
        figures.push(Figure { name, kind, x, y, median, ..Figure::default() });
        if figures.len() == MAX_DEFAULT_FIGURES {
            break;
        }
    }
    figures
}
