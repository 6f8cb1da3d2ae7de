//! The score that a page opens with.

use super::html::{element, link};
use crate::output::sheet::counted;
use crate::sweep::report::published::Verdict;
use crate::sweep::report::score::{self, Score, VERDICTS};

const RULE: &str = "A published value agrees if it lies within our 95% interval, give or take one \
                    unit of its last digit. Stars mark published values in the plots. One that \
                    differs is marked ≠, and its figure's caption has the cause.";
const QUICK: &str = "This is the score of quick runs. Their wide intervals make agreement easy, \
                     and their shortness makes differences of its own.";

/// Nothing, if there are no published values.
pub fn html(score: &Score, quick: bool) -> String {
    if score.is_empty() {
        return String::new();
    }
    let tile = |(class, &(verdict, _, said)): (&str, &(Verdict, &str, &str))| {
        let figure = |(name, count)| link(&format!("#{name}"), &format!("{name} ({count})"));
        let figures: Vec<_> = score.by_figure(verdict).into_iter().map(figure).collect();
        format!(
            "<div class=\"{class}\"><strong>{}</strong> {said}\n<p class=\"small\">{}</p></div>\n",
            score.count(verdict),
            figures.join(" ")
        )
    };
    let tiles: String =
        ["agrees", "differs", "unexplained"].into_iter().zip(&VERDICTS).map(tile).collect();
    let rest = match score.count(Verdict::NotCompared) {
        0 => String::new(),
        count => format!("We have no result for {}.", counted(count, "further value")),
    };
    format!(
        "<p>Of the published values ({}):</p>\n<div class=\"score\">\n{tiles}</div>\n{}{}",
        link(score::FILE, score::FILE),
        element("p", "notice", if quick { QUICK } else { "" }),
        element("p", "", &format!("{rest} {RULE}"))
    )
}
