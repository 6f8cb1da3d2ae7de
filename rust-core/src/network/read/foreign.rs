//! Formats that people have and we do not read, so that a refusal can name them.

use super::fault::{Fault, fault};
use super::number::is_number;
use super::rows::{SAMPLE_ROWS, data_lines};

const EXPORT: &str = "save it as a table, or with NetworkX as an edge list or node-link JSON";
const CONVERT: &str = "give delivery probabilities, which depend on the noise and the receiver too";
const FREEZE: &str = "give a table with one place for each node";

/// The refusal for a text that is in such a format.
pub(super) fn recognise(text: &str) -> Option<Fault> {
    let lines: Vec<_> = data_lines(text).take(SAMPLE_ROWS).collect();
    let nexts = lines.iter().skip(1).map(|next| next.1).chain([""]);
    lines.iter().zip(nexts).find_map(|(&(number, line), next)| {
        let (name, advice) = format_of(line.trim(), next.trim())?;
        Some(fault!(number, "this is {name}, which is not read; {advice}"))
    })
}

fn format_of(line: &str, next: &str) -> Option<(&'static str, &'static str)> {
    let has_tag = |tag| line.starts_with('<') && line.contains(tag);
    // The bracket that opens a graph may stand on the next line.
    let opens = |bracket| line.contains(bracket) || next.starts_with(bracket);
    let words: Vec<_> =
        line.split([' ', '\t', '[', '{']).filter(|w| !w.is_empty()).take(5).collect();
    Some(match words[..] {
        _ if has_tag("<graphml") => ("GraphML", EXPORT),
        _ if has_tag("<gexf") => ("GEXF", EXPORT),
        _ if has_tag("<fcd-export") => ("a mobility trace of SUMO", FREEZE),
        ["graph" | "digraph" | "strict", ..] if opens('{') => ("Graphviz's DOT", EXPORT),
        ["graph", ..] if opens('[') => ("GML", EXPORT),
        ["*vertices" | "*Vertices", ..] => ("Pajek's format", EXPORT),
        ["gain", _, _, gain] if is_number(gain) => ("a list of TOSSIM's gains in dB", CONVERT),
        [node, "set", ..] if node.starts_with("$node_(") => ("a mobility trace of ns-2", FREEZE),
        ["$ns_", "at", ..] => ("a mobility trace of ns-2", FREEZE),
        [now, node, ..] if now.starts_with("now=") && node.starts_with("node=") => {
            ("a mobility trace of ns-3", FREEZE)
        }
        _ => return None,
    })
}
