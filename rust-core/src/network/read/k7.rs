//! k7 connectivity traces: a line of JSON, then a table of measurements.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::fault::{Parsed, ensure, fault, quoted};
use super::heading::Role;
use super::link_set::{Ends, LinkSet};
use super::table::Table;
use super::{link_table, number};

const CHANNEL: Role = Role::new("channel", "", "");
const DATETIME: Role = Role::new("datetime", "", "");

/// `None` where a row leaves it empty.
type Channel = Option<u64>;

#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    sum: f64,
    rows: u32,
    line: u64,
}

/// The table of a k7 trace, if the text is one.
pub(super) fn table(text: &str) -> Option<Table<'_>> {
    // The end of the line of JSON stays, for the count.
    let start = if text.starts_with('{') { text.find('\n')? } else { 0 };
    let announced = text[..start].trim_end().ends_with('}');
    let is_header = |table: &Table| {
        let complete = table.has(&CHANNEL) && link_table::columns(table).is_ok();
        table.has(&DATETIME) && (announced || complete)
    };
    let is_other_json = text.starts_with('{') && !announced;
    if is_other_json { None } else { Table::find(&text[start..], is_header) }
}

/// Whether the line of JSON describes bursts, which every node in range would have logged. SmartMesh
/// traces hold health reports instead, which name only the neighbours in use.
fn is_of_bursts(text: &str) -> bool {
    let header: Value = serde_json::from_str(text.lines().next().unwrap_or("")).unwrap_or_default();
    let is_reports = header["type"].as_str().is_some_and(|kind| kind.starts_with("SOL_TYPE_DUST"));
    let is_given = |key: &&str| header[*key].as_f64().is_some_and(|value| value > 0.0);
    !is_reports && ["tx_length", "interframe_duration", "tx_ifdur"].iter().any(is_given)
}

/// Each link's mean delivery on one channel, or the mean of those over all channels.
pub(super) fn read(text: &str, table: &Table, wanted: Channel) -> Parsed<LinkSet> {
    let [source, target, delivery] = link_table::columns(table)?;
    let (channel, percent) = (table.required(&CHANNEL)?, table.headings[delivery].is_percent());
    let (mut set, mut records_losses) = (LinkSet::default(), false);
    let mut tallies = BTreeMap::<(Ends, Channel), Tally>::new();
    table.each_row(false, |row| {
        let ids = [row.cell(source), row.cell(target)];
        // A row without both sums up many links.
        if !ids.contains(&"") {
            let key = (set.add_ends(ids, row.line)?, parse_channel(row.cell(channel))?);
            let delivery = number::probability(row.cell(delivery), percent)?;
            let tally = tallies.entry(key).or_default();
            *tally = Tally { sum: tally.sum + delivery, rows: tally.rows + 1, line: row.line };
            records_losses |= delivery == 0.0;
        }
        Ok(())
    })?;
    let of_bursts = is_of_bursts(text);
    // Each link gets a row for each channel that counts, with the mean delivery there.
    let empty = |tally: &Tally| Tally { line: tally.line, ..Tally::default() };
    let mut links: BTreeMap<_, _> = tallies.iter().map(|(key, t)| (key.0, empty(t))).collect();
    for channel in choose(tallies.keys().filter_map(|key| key.1).collect(), wanted)? {
        let heard = |ends| {
            let get = |channel| tallies.get(&(ends, channel)).copied();
            // Rows with no channel count on every one.
            let [own, general] =
                [get(channel), channel.and(get(None))].map(Option::unwrap_or_default);
            (own.sum + general.sum, own.rows + general.rows)
        };
        // The receiver that heard a source most often tells how many bursts there were.
        let mut bursts = BTreeMap::new();
        for &ends in links.keys() {
            let most = bursts.entry(ends.0).or_insert(1);
            *most = heard(ends).1.max(*most);
        }
        for (&ends, link) in &mut links {
            let (sum, rows) = heard(ends);
            let sent = if of_bursts && !records_losses { bursts[&ends.0] } else { rows.max(1) };
            link.sum += sum / f64::from(sent);
            link.rows += u32::from(of_bursts || rows > 0);
        }
    }
    for (ends, link) in links {
        set.add(ends, (link.sum / f64::from(link.rows.max(1))).min(1.0), link.line)?;
    }
    set.names.settle_floats()?;
    set.guess =
        (!of_bursts).then(|| "a k7 trace of reports, in which a missing row is no loss".into());
    Ok(set)
}

fn parse_channel(cell: &str) -> Parsed<Channel> {
    match cell.strip_suffix(".0").unwrap_or(cell) {
        "" => Ok(None),
        digits => digits.parse().map(Some).map_err(|_| fault!("{} is no channel", quoted(cell))),
    }
}

fn choose(named: BTreeSet<u64>, wanted: Channel) -> Parsed<Vec<Channel>> {
    const MAX_CHANNELS: usize = 256;
    ensure!(named.len() <= MAX_CHANNELS, "has more than the limit of {MAX_CHANNELS} channels");
    match wanted {
        None if !named.is_empty() => Ok(named.into_iter().map(Some).collect()),
        Some(wanted) if !named.contains(&wanted) => {
            let named: Vec<_> = named.iter().map(u64::to_string).collect();
            let named = if named.is_empty() { "none".into() } else { named.join(", ") };
            Err(fault!("has no channel {wanted}; it names {named}"))
        }
        _ => Ok(vec![wanted]),
    }
}
