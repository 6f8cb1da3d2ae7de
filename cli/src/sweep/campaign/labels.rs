//! Finds the entries of `[labels]` that name nothing.

use anyhow::Result;
use anypath::protocol::Protocol;

use super::figure::Figure;
use super::filter::{INDEX, METRIC};
use crate::output::tell;
use crate::sweep::document::{Item, Unknown};
use crate::sweep::engine::Engine;
use crate::sweep::grid::{CASE, QUICK};

/// Only warns: the label may be for a value that was taken out, and stored campaigns must open.
pub fn check(root: &Item, engine: Engine, figures: &[Figure]) -> Result<()> {
    let Some(labels) = root.get("labels") else { return Ok(()) };
    let metrics = engine.metrics();
    let mut words = engine.parameters().unwrap_or_default();
    words.extend(metrics.unwrap_or_default().iter().chain(&[CASE, METRIC, INDEX]));
    // From the file, since the points are only those of the quick run or of the full one.
    for key in ["parameters", CASE, QUICK] {
        root.get(key).into_iter().for_each(|item| add_words(item, &mut words));
    }
    for figure in figures {
        words.extend(figure.y.iter().chain([&figure.x]).map(String::as_str));
    }
    for label in labels.entries()? {
        let word = &*label.key;
        let is_value = word.parse::<f64>().is_ok()
            || word.parse::<Protocol>().is_ok()
            || anypath::RULE_NAMES.contains(&word);
        if is_value || words.contains(&word) {
            continue;
        }
        // Without figures, each metric that the program turns out to have gets one.
        let meant = Unknown { what: "label", word, known: &words }
            .meant()
            .map(|name| format!("; did you mean '{name}'?"));
        if metrics.is_some() || !figures.is_empty() || (meant.is_some() && word.len() > 3) {
            let cause = format!("the label '{word}' names nothing{}", meant.unwrap_or_default());
            tell(&label.place.fault(cause).to_string());
        }
    }
    Ok(())
}

fn add_words<'a>(item: &'a Item, words: &mut Vec<&'a str>) {
    words.push(&item.key);
    for member in item.members() {
        words.extend(member.text().ok());
        member.entries().into_iter().flatten().for_each(|entry| add_words(entry, words));
    }
}
