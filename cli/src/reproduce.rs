//! `anypath reproduce`: the papers' tables and figures, from campaigns that are built in.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::output::file::write_atomically;
use crate::output::tell;
use crate::sweep::campaign::{Campaign, Origin};
use crate::sweep::document::Unknown;
use crate::sweep::engine::Engine;
use crate::sweep::report::page::{self, Page};
use crate::sweep::report::score;
use crate::sweep::runner::Runner;
use crate::sweep::{self, Effort, make_folder, report, say};

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../campaigns/", $name)))),*] };
}

/// In the order of the page.
const CAMPAIGNS: [(&str, &str); 14] = files![
    "thesis-3.toml",
    "thesis-4-example.toml",
    "thesis-4.toml",
    "thesis-5.toml",
    "thesis-6.toml",
    "thesis-6-grid.toml",
    "thesis-7.toml",
    "thesis-b.toml",
    "journal.toml",
    "journal-ns3.toml",
    "workshop.toml",
    "constrained.toml",
    "roofnet.toml",
    "cope.toml",
];
const INPUTS: [(&str, &str); 4] =
    files!["thesis-4.1.csv", "cope-relay.csv", "cope-x.csv", "cope-cross.csv"];
/// The campaigns whose links the user supplies.
const MEASURED: [&str; 2] = ["constrained.toml", "roofnet.toml"];
const CAMPAIGNS_FOLDER: &str = "campaigns";

const INTRODUCTION: &str = "The results of the thesis on opportunistic routing (Darehshoorzadeh, UPC), \
    the journal paper on DPOR and CMPD (Darehshoorzadeh, Cerdà-Alabern and Pla, 2015), the workshop \
    paper on MORP (Darehshoorzadeh and Cerdà-Alabern, 2011) and the constrained-selection paper \
    (Cacciapuoti, Caleffi and Paura), and the headline experiments of ExOR, MORE and COPE, computed \
    afresh. Each part comes from a campaign file that \
    'anypath sweep' also runs. Sketches (thesis figures 3.1 to 3.3, 5.1, 6.1, 6.6, 6.17, 7.1 and \
    7.2) and tables of given values (thesis tables 7.1 and B.1) hold no results, and are not here.";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  anypath reproduce --quick --out figures")]
pub struct Args {
    /// Only these figures or campaigns, such as thesis-4.2 or journal
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The folder for index.html, the figures, the campaign files and their runs
    #[arg(long, value_name = "DIR", default_value = "reproduction")]
    out: PathBuf,
    /// The Roofnet links at 1 Mbit/s, for the constrained-selection paper, ExOR and MORE
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// Leave out the figures that need ns-3
    #[arg(long)]
    no_ns3: bool,
    /// Run nothing: list the campaigns and their figures
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    effort: Effort,
}

/// A campaign, and its file in the output folder.
struct Part {
    name: &'static str,
    path: PathBuf,
    campaign: Campaign,
    edited: bool,
}

impl Part {
    /// A copy that the user has changed is used as it is, and never overwritten.
    fn read((name, text): (&'static str, &str), args: &Args) -> Result<Self> {
        let (path, quick) = (args.out.join(CAMPAIGNS_FOLDER).join(name), args.effort.quick);
        let origin = match path.exists() {
            true => Origin::read(&path, quick)?,
            false => Origin::new(&path, text.to_owned(), quick)?,
        };
        let edited = origin.text != text;
        Ok(Self { name, path, campaign: Campaign::parse(origin)?, edited })
    }

    fn stem(&self) -> &str {
        self.name.trim_end_matches(".toml")
    }

    /// A name also stands for the figures that add a letter to it, as table 3.1 does for 3.1a.
    fn shows(&self, figure: &str, name: &str) -> bool {
        name == self.stem()
            || name == figure
            || figure.strip_suffix(|c: char| c.is_ascii_lowercase()) == Some(name)
    }

    /// Why it cannot be run, if so.
    fn obstacle(&self, args: &Args) -> Option<String> {
        match self.campaign.engine {
            Engine::Ns3 if args.no_ns3 => Some("--no-ns3 was given".to_owned()),
            _ if MEASURED.contains(&self.name) && args.links.is_none() && !self.edited => {
                Some("they need the Roofnet links at 1 Mbit/s, given with --links FILE".to_owned())
            }
            Engine::Ns3 => Runner::new(&self.campaign).err().map(|error| format!("{error:#}")),
            _ => None,
        }
    }
}

fn chosen_parts(args: &Args) -> Result<Vec<Part>> {
    let parts = CAMPAIGNS.into_iter().map(|file| Part::read(file, args));
    let mut parts: Vec<Part> = parts.collect::<Result<_>>()?;
    if args.names.is_empty() {
        return Ok(parts);
    }
    let figures =
        || parts.iter().flat_map(|p| p.campaign.figures.iter().map(move |f| (p, &*f.name)));
    for word in &args.names {
        if !figures().any(|(part, figure)| part.shows(figure, word)) {
            let known: Vec<_> =
                parts.iter().map(Part::stem).chain(figures().map(|f| f.1)).collect();
            bail!("{}", Unknown { what: "figure", word, known: &known });
        }
    }
    for part in &mut parts {
        let mut figures = std::mem::take(&mut part.campaign.figures);
        figures.retain(|figure| args.names.iter().any(|name| part.shows(&figure.name, name)));
        part.campaign.figures = figures;
        part.campaign.keep_plotted_points();
    }
    parts.retain(|part| !part.campaign.figures.is_empty());
    Ok(parts)
}

fn list(parts: &[Part]) -> Result<()> {
    for part in parts {
        let Campaign { title, engine, figures, .. } = &part.campaign;
        say(&format!("{}: {title} [{}]", part.stem(), engine.name()))?;
        figures.iter().try_for_each(|f| say(&format!("  {:20} {}", f.name, f.title)))?;
    }
    Ok(())
}

fn copy_campaigns(folder: &Path) -> Result<()> {
    make_folder(folder)?;
    let absent = CAMPAIGNS.iter().chain(&INPUTS).filter(|file| !folder.join(file.0).exists());
    absent.into_iter().try_for_each(|(name, text)| write_atomically(&folder.join(name), text))
}

pub fn run(args: &Args) -> Result<()> {
    let mut parts = chosen_parts(args)?;
    if args.list {
        return list(&parts);
    }
    if let Some(links) = &args.links {
        // Found now, and not after the other campaigns have run.
        let mut spec = anypath::network::NetworkSpec::default();
        let links = std::path::absolute(links)?.to_string_lossy().into_owned();
        spec.set("links", &links).and_then(|()| spec.build())?;
        let measured = parts.iter_mut().filter(|part| MEASURED.contains(&part.name));
        measured.for_each(|part| part.campaign.replace("links", &links));
    }
    copy_campaigns(&args.out.join(CAMPAIGNS_FOLDER))?;
    let mut page = Page {
        title: "Opportunistic routing, reproduced".to_owned(),
        introduction: INTRODUCTION.to_owned(),
        quick: args.effort.quick,
        ..Page::default()
    };
    let mut unfinished = 0;
    for part in &parts {
        if let Some(obstacle) = part.obstacle(args) {
            let names: Vec<_> = part.campaign.figures.iter().map(|figure| &*figure.name).collect();
            page.notices.push(format!("Left out: {}, because {obstacle}.", names.join(", ")));
            part.campaign.figures.iter().for_each(|figure| page.left_out.add_unseen(figure));
            continue;
        }
        let file = format!("{CAMPAIGNS_FOLDER}/{}", part.name);
        if part.edited {
            page.notices.push(format!("{file} differs from the built-in campaign and was used as it is; delete it to get that back."));
        }
        let plan =
            sweep::complete(&part.campaign, &sweep::default_folder(&part.path), &args.effort)?;
        sweep::tell_failures(&plan);
        unfinished += plan.tally().unfinished();
        let mut section = report::write_figures(&plan, &args.out, &part.path)?;
        section.links.push(file);
        page.sections.push(section);
    }
    page.notices.iter().for_each(|notice| tell(notice));
    ensure!(!page.sections.is_empty(), "none of the figures asked for can be made");
    if args.effort.quick {
        tell("These are quick results, from fewer and shorter runs than the papers'.");
    }
    let score = page.score();
    write_atomically(&args.out.join(score::FILE), score.csv()?)?;
    if !score.is_empty() {
        tell(&score.to_string());
    }
    let index = args.out.join(page::FILE);
    write_atomically(&index, page.html())?;
    sweep::conclude(&index, unfinished)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::grid::{CASE, Point};

    /// Which values differ shows only after hours of ns-3, so a caption must speak of them all.
    #[test]
    fn multicast_captions_name_every_case_that_has_a_published_value() {
        let multicast = ["thesis-7.toml", "workshop.toml"];
        let mut named = 0;
        for (name, text) in CAMPAIGNS.into_iter().filter(|file| multicast.contains(&file.0)) {
            let origin = Origin::new(Path::new(name), text.to_owned(), false).unwrap();
            let campaign = Campaign::parse(origin).unwrap();
            for figure in &campaign.figures {
                let has_value = |point: &&Point| {
                    figure.filter.admits(point)
                        && figure.published.iter().any(|p| p.at.admits(point))
                };
                for case in campaign.points.iter().filter(has_value).filter_map(|p| p.get(CASE)) {
                    assert!(figure.caption.contains(case), "{} is silent on {case}", figure.name);
                    named += 1;
                }
            }
        }
        assert!(named > 0);
    }
}
