//! One HTML page that needs no other file to be read.

mod grids;
mod html;
mod scoreboard;

use std::collections::BTreeSet;

use self::grids::{Causes, cell_count, comparison_table, quantile_table, table};
use self::html::{element, escaped, link};
use super::data::Data;
use super::distribution::Distribution;
use super::notes::notes;
use super::published::{Anchor, Comparison};
use super::score::Score;
use crate::sweep::campaign::figure::Kind;
use crate::sweep::plan::Plan;

/// The folder of the figures, beside the page.
pub const FIGURES: &str = "figures";

pub const FILE: &str = "index.html";
const MAX_TABLE_CELLS: usize = 5000;

const QUICK: &str = "These are quick results, from fewer and shorter runs than the campaigns call \
                     for. Intervals are wide, some points are absent, a protocol's start weighs \
                     more, and rare losses may not show. Leave out --quick for results to publish.";
const KEY: &str = "In the plots, curves that coincide take turns, and marks that would overlap stand \
                   side by side at their true height. An arrowhead ends an interval that reaches \
                   beyond the possible values, or far down a logarithmic axis.";

#[derive(Default)]
pub struct Page {
    pub title: String,
    pub introduction: String,
    pub quick: bool,
    /// What a reader must know first.
    pub notices: Vec<String>,
    pub sections: Vec<Section>,
    /// The published values of the figures that are not on the page.
    pub left_out: Score,
}

/// One campaign's figures.
pub struct Section {
    title: String,
    /// HTML, like `figures`.
    preamble: String,
    figures: Vec<String>,
    score: Score,
    /// Paths from the page.
    pub links: Vec<String>,
}

impl Page {
    pub fn score(&self) -> Score {
        Score::sum(self.sections.iter().map(|section| &section.score).chain([&self.left_out]))
    }

    pub fn html(&self) -> String {
        let mut html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             {}<style>\n{}</style>\n</head>\n<body>\n",
            element("title", "", &self.title),
            include_str!("style.css")
        );
        html += &element("h1", "", &self.title);
        html += &scoreboard::html(&self.score(), self.quick);
        html += &element("p", "", &self.introduction);
        for notice in
            self.quick.then_some(QUICK).into_iter().chain(self.notices.iter().map(|n| &**n))
        {
            html += &element("p", "notice", notice);
        }
        html += &element("p", "small", KEY);
        let titled = |section: &Section| section.title != self.title;
        if self.sections.len() > 1 {
            html += "<nav><ul>\n";
            for (at, section) in self.sections.iter().enumerate() {
                html += &format!("<li>{}</li>\n", link(&format!("#part:{at}"), &section.title));
            }
            html += "</ul></nav>\n";
        }
        for (at, section) in self.sections.iter().enumerate() {
            let heading =
                if titled(section) { element("h2", "", &section.title) } else { String::new() };
            let links: Vec<_> = section.links.iter().map(|path| link(path, path)).collect();
            html += &format!(
                "<section id=\"part:{at}\">\n{heading}{}<p class=\"small\">{}</p>\n\
                 <div class=\"figures\">\n{}</div>\n</section>\n",
                section.preamble,
                links.join(" · "),
                section.figures.concat()
            );
        }
        html + "</body>\n</html>\n"
    }
}

impl Section {
    pub fn new(plan: &Plan<'_>) -> Self {
        let (campaign, tally) = (plan.campaign, plan.tally());
        let builds = plan.builds.iter().flatten().filter(|(name, _)| !name.starts_with("sha256"));
        let versions: BTreeSet<_> =
            builds.map(|(name, value)| format!("; {name} {value}")).collect();
        let mut preamble = element("p", "", &campaign.description);
        let (engine, versions) = (campaign.engine.name(), String::from_iter(versions));
        let facts = format!("{tally}. Engine {engine}; seeds from {}{versions}.", campaign.seed);
        preamble += &element("p", if tally.unfinished() > 0 { "notice" } else { "small" }, &facts);
        if plan.builds.len() > 1 {
            preamble += &element("p", "notice", "These runs come from more than one build.");
        }
        for failure in plan.failures().iter().take(20) {
            preamble += &element("p", "notice small", failure);
        }
        let title = campaign.title.clone();
        Self { title, preamble, figures: Vec::new(), score: Score::default(), links: Vec::new() }
    }

    pub fn add(
        &mut self,
        data: &Data<'_>,
        curves: &[Distribution<'_>],
        comparisons: &[Comparison<'_>],
        svg: Option<&str>,
    ) {
        let (figure, name) = (data.figure, &data.figure.name);
        let is_table = figure.kind == Kind::Table
            && (1..=MAX_TABLE_CELLS).contains(&(data.data.len().min(1) * cell_count(data)));
        let (title, causes) = (data.title(), Causes::new(comparisons));
        let body = match svg {
            Some(svg) => svg.replacen(
                "<svg ",
                &format!("<svg role=\"img\" aria-label=\"{}\" ", escaped(title)),
                1,
            ),
            None if is_table => table(data, comparisons, &causes),
            None if data.data.iter().all(|datum| datum.entry.row.mean.is_none()) => {
                element("p", "notice", "No run has a value for this figure.")
            }
            None => element(
                "p",
                "notice",
                "There is too much for one picture, or nothing that fits its axes. The CSV has every value.",
            ),
        };
        let file =
            |ending: &str| link(&format!("{FIGURES}/{name}.{ending}"), &ending.to_uppercase());
        let files: Vec<_> = svg.map(|_| file("svg")).into_iter().chain([file("csv")]).collect();
        let caption = [&[figure.caption.clone()][..], &notes(data)].concat().join(" ");
        let warning = if data.campaign.origin.quick { &figure.quick_warning } else { "" };
        let beside = comparisons.iter().filter(|c| !is_table || c.anchor == Anchor::None);
        let class = if is_table && data.steps.len() * data.series.len() > 40 {
            " class=\"wide\""
        } else {
            ""
        };
        let has_quantiles = svg.is_some() && !curves.is_empty();
        let quantiles = if has_quantiles { quantile_table(curves) } else { String::new() };
        self.score.add(name, comparisons);
        self.figures.push(format!(
            "<figure id=\"{name}\"{class}>\n{}{body}<figcaption>\n{}<p class=\"small\">{name} · {}</p>\n{}</figcaption>\n</figure>\n",
            element("h3", "", title),
            element("p", "notice", warning) + &element("p", "", &caption) + &causes.html(),
            files.join(" · "),
            quantiles + &comparison_table(&beside.collect::<Vec<_>>(), &causes),
        ));
    }
}
