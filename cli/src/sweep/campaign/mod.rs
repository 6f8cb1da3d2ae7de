//! The campaign file.

pub mod figure;
pub mod filter;
mod labels;
pub mod published;
mod ratio;

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use self::figure::Figure;
use self::ratio::Ratio;
use super::document::Item;
use super::engine::Engine;
use super::grid::{CASE, Grid, Point, QUICK, Setting};
use crate::output::tell;

const FORMAT: u32 = 1;
/// The most runs in a campaign.
const MAX_RUNS: u64 = 1_000_000;
const MAX_FIGURES: usize = 1000;
const MAX_FILE_BYTES: usize = 1 << 20;

const KEYS: &[&str] = &[
    "format",
    "title",
    "description",
    "engine",
    "command",
    "seed-option",
    "timeout",
    "repetitions",
    "seed",
    "only-plotted",
    "parameters",
    "case",
    "quick",
    "labels",
    "ratio",
    "figure",
];

/// Everything that a campaign follows from.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Origin {
    /// The file's name in messages.
    pub file: String,
    pub text: String,
    /// Where relative paths start.
    pub folder: PathBuf,
    pub quick: bool,
}

impl Origin {
    pub fn read(path: &Path, quick: bool) -> Result<Self> {
        let text = anypath::network::read_text(path)?;
        if text.len() <= MAX_FILE_BYTES && was_guessed(path, &text) {
            tell(&format!("{} is not UTF-8, and is read as Windows-1252", path.display()));
        }
        Self::new(path, text, quick)
    }

    pub fn new(path: &Path, text: String, quick: bool) -> Result<Self> {
        let folder = std::path::absolute(path)?.parent().map(Path::to_owned).unwrap_or_default();
        Ok(Self { file: path.display().to_string(), text, folder, quick })
    }
}

#[derive(Debug)]
pub struct Campaign {
    pub origin: Origin,
    pub title: String,
    pub description: String,
    pub engine: Engine,
    /// The program to run and its first arguments; empty for the engine's own.
    pub command: Vec<String>,
    pub seed_option: String,
    pub timeout_seconds: Option<NonZeroU32>,
    pub repetitions: u32,
    /// The first repetition's seed. The others count on from it.
    pub seed: u64,
    pub points: Vec<Point>,
    pub labels: BTreeMap<String, String>,
    pub ratios: Vec<Ratio>,
    pub figures: Vec<Figure>,
}

impl Campaign {
    pub fn parse(origin: Origin) -> Result<Self> {
        ensure!(
            origin.text.len() <= MAX_FILE_BYTES,
            "{}: a campaign file may have at most {MAX_FILE_BYTES} bytes",
            origin.file
        );
        let root = Item::parse(&origin.file, &origin.text)?;
        check_keys(&root)?;
        let engine = root.require("engine")?.choice(Engine::NAMES)?;
        let quick = root.get(QUICK).map(|q| q.allow(&["repetitions", "parameters"])).transpose()?;
        let layers = [Some(&root), quick.filter(|_| origin.quick)];
        let (mut grid, mut repetitions) = (Grid::default(), NonZeroU32::MIN);
        for layer in layers.into_iter().flatten() {
            if let Some(parameters) = layer.get("parameters") {
                grid = grid.with(parameters)?;
            }
            if let Some(count) = layer.get("repetitions") {
                repetitions = count.value(&format!("a whole number from 1 to {MAX_RUNS}"))?;
            }
        }
        let seed = |item: &Item| item.value::<u32>("a whole number from 0 to 4294967295");
        let timeout = |item: &Item| item.value("a whole number of seconds from 1 up");
        let labels = root.get("labels").map_or(Ok(&[][..]), Item::entries)?.iter();
        let mut campaign = Self {
            title: root.get("title").map_or(Ok(&*origin.file), Item::text)?.to_owned(),
            description: root.text_of("description")?,
            engine,
            command: read_command(&root, engine)?,
            seed_option: root.get("seed-option").map_or(Ok("RngRun"), Item::text)?.to_owned(),
            timeout_seconds: root.get("timeout").map(timeout).transpose()?,
            repetitions: repetitions.get(),
            seed: root.get("seed").map_or(Ok(1), seed)?.into(),
            points: grid.points(&root, origin.quick)?,
            labels: (labels.map(|l| Ok((l.key.to_string(), l.text()?.to_owned()))))
                .collect::<Result<_>>()?,
            ratios: Vec::new(),
            figures: Vec::new(),
            origin,
        };
        if let Some(known) = engine.parameters() {
            campaign.check_parameter_names(&known)?;
        }
        campaign.check_quick_names(&root)?;
        let ratio =
            |table| Ratio::read(table, &campaign.points, &campaign.fields(), engine.metrics());
        campaign.ratios = root.list("ratio").iter().map(ratio).collect::<Result<_>>()?;
        campaign.read_figures(root.list("figure"))?;
        labels::check(&root, engine, &campaign.figures)?;
        if root.get("only-plotted").map_or(Ok(false), |flag| flag.value("true or false"))? {
            campaign.keep_plotted_points();
            ensure!(!campaign.points.is_empty(), root.fault("'only-plotted' needs a figure"));
        }
        let runs: u64 = campaign.points.iter().map(|p| u64::from(campaign.runs_of(p))).sum();
        if runs > MAX_RUNS {
            let cause = format!("{runs} runs are more than the limit of {MAX_RUNS}; split it up");
            return Err(root.fault(cause));
        }
        Ok(campaign)
    }

    /// How often a point is run: once, if no seed can change its result.
    pub fn runs_of(&self, point: &Point) -> u32 {
        if self.engine.is_exact(point) { 1 } else { self.repetitions }
    }

    /// `case` if any is named, and the parameters in the file's order.
    pub fn fields(&self) -> Vec<&str> {
        let case = self.points.iter().any(|point| point.case.is_some()).then_some(CASE);
        let names = self.points.iter().flat_map(|point| &point.settings).map(|s| &*s.name);
        let mut seen = HashSet::new();
        case.into_iter().chain(names.filter(|&name| seen.insert(name))).collect()
    }

    /// Refuses a parameter that is not among these, unless it is an attribute.
    pub fn check_parameter_names(&self, known: &[impl AsRef<str>]) -> Result<()> {
        (self.points.iter().flat_map(|point| &point.settings))
            .filter(|setting| !self.engine.takes_attribute(&setting.name))
            .map(Arc::as_ref)
            .try_for_each(|Setting { name, place, .. }| {
                let verdict = place.require_known("parameter", name, known);
                if verdict.is_err() && KEYS.contains(&&**name) {
                    return Err(place.fault(format!("'{name}' belongs above the first [table]")));
                }
                verdict
            })
    }

    /// A full run does not use these names, and should not hide a mistake in them either.
    fn check_quick_names(&self, root: &Item) -> Result<()> {
        let known = self.engine.parameters().unwrap_or_default();
        let of_cases = root.list(CASE).iter().filter_map(|case| case.get(QUICK));
        for table in of_cases.chain(root.get(QUICK).and_then(|quick| quick.get("parameters"))) {
            for entry in table.entries()? {
                if !known.is_empty() && !self.engine.takes_attribute(&entry.key) {
                    entry.place.require_known("parameter", &entry.key, &known)?;
                }
            }
        }
        Ok(())
    }

    /// Drops the points that no figure shows, and that no ratio refers to.
    pub fn keep_plotted_points(&mut self) {
        let shown = self.figures.iter().map(|figure| &figure.filter);
        let filters: Vec<_> = shown.chain(self.ratios.iter().map(|ratio| &ratio.to)).collect();
        self.points.retain(|point| filters.iter().any(|filter| filter.admits(point)));
    }

    /// Gives a parameter another value wherever it is set.
    pub fn replace(&mut self, name: &str, value: &str) {
        let settings = self.points.iter_mut().flat_map(|point| &mut point.settings);
        for setting in settings.filter(|setting| &*setting.name == name) {
            let (name, place) = (setting.name.clone(), setting.place.clone());
            *setting = Arc::new(Setting { name, value: value.to_owned(), place });
        }
    }

    fn read_figures(&mut self, tables: &[Item]) -> Result<()> {
        if let Some(extra) = tables.get(MAX_FIGURES) {
            return Err(extra.fault(format!("a campaign may have at most {MAX_FIGURES} figures")));
        }
        let (fields, mut figures) = (self.fields(), Vec::<Figure>::new());
        let ratios = Vec::from_iter(self.ratios.iter().map(|ratio| &*ratio.name));
        let metrics = self.engine.metrics().map(|own| [own, &ratios].concat());
        for table in tables {
            let figure = Figure::read(table, &fields, metrics.as_deref())?;
            if figures.iter().any(|other| other.name.eq_ignore_ascii_case(&figure.name)) {
                return Err(table.fault(format!("'{}' is the name of another", figure.name)));
            }
            // A quick run may well lack the points of a figure.
            if !self.origin.quick && !self.points.iter().any(|point| figure.filter.admits(point)) {
                return Err(table.fault("no point of the campaign passes its 'where'"));
            }
            figures.push(figure);
        }
        self.figures = figures;
        Ok(())
    }
}

/// Whether nothing in the file says how its letters are encoded. UTF-16 and gzip hold zeros.
fn was_guessed(path: &Path, text: &str) -> bool {
    let unmarked = |bytes: Vec<u8>| !bytes.contains(&0) && str::from_utf8(&bytes).is_err();
    !text.is_ascii() && path.is_file() && fs::read(path).is_ok_and(unmarked)
}

/// A later format is named as the cause before any key that it may have added.
fn check_keys(root: &Item) -> Result<()> {
    if let Some(format) = root.get("format")
        && format.value::<u32>("a whole number")? != FORMAT
    {
        return Err(format.fault(format!("anypath {} reads format {FORMAT}", anypath::VERSION)));
    }
    root.allow(KEYS)?;
    ensure!(root.get("format").is_some(), root.fault(format!("start with 'format = {FORMAT}'")));
    Ok(())
}

fn read_command(root: &Item, engine: Engine) -> Result<Vec<String>> {
    let keys: &[&str] = match engine {
        Engine::Program => &[],
        Engine::Ns3 => &["seed-option"],
        _ => &["command", "seed-option", "timeout"],
    };
    if let Some(item) = keys.iter().find_map(|key| root.get(key)) {
        return Err(item.fault(format!("the {} engine has no use for it", engine.name())));
    }
    let words = root.list("command");
    if engine == Engine::Program && words.is_empty() {
        return Err(root.fault("the program engine needs a 'command'"));
    }
    words.iter().map(|word| word.typed().map(str::to_owned)).collect()
}
