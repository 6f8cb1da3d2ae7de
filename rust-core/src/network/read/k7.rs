//! k7 connectivity traces: a line of JSON, then a table of measurements.

use std::collections::{BTreeMap, BTreeSet};

use super::fault::{Fault, Parsed, quoted};
use super::link_set::LinkSet;
use super::table::{Role, Table};
use super::{link_table, number};
use crate::network::NodeId;

const CHANNEL: Role = Role { name: "channel", usual: "", vague: "" };
const DATETIME: Role = Role { name: "datetime", usual: "", vague: "" };

/// `None` where a row leaves it empty.
type Channel = Option<u64>;

#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    sum: f64,
    rows: u32,
    line: u64,
}

#[derive(Default)]
struct Trace {
    /// By source, channel and target.
    tallies: BTreeMap<(NodeId, Channel, NodeId), Tally>,
    channels: BTreeSet<Channel>,
    records_losses: bool,
}

/// The table of a k7 trace, if the text is one.
pub(super) fn table(text: &str) -> Option<Table<'_>> {
    // The line of JSON says nothing that the rows do not. Its line end stays, for the count.
    let start = if text.starts_with('{') { text.find('\n')? } else { 0 };
    let announced = text[..start].trim_end().ends_with('}');
    let is_header = |table: &Table| {
        let complete = table.has(&CHANNEL) && link_table::columns(table).is_ok();
        table.has(&DATETIME) && (announced || complete)
    };
    let is_other_json = text.starts_with('{') && !announced;
    if is_other_json { None } else { Table::find(&text[start..], is_header) }
}

/// Each link's mean delivery on one channel, or the mean of those over all channels.
pub(super) fn read(table: &Table, wanted: Channel) -> Parsed<LinkSet> {
    let mut set = LinkSet::default();
    let mut trace = Trace::default();
    let [source, target, delivery] = link_table::columns(table)?;
    let channel = table.required(&CHANNEL)?;
    for row in table.rows() {
        let row = row?;
        // Such a row sums up many links.
        if row.cell(source).is_empty() || row.cell(target).is_empty() {
            continue;
        }
        let source = set.names.add(row.cell(source), row.line)?;
        let target = set.names.add(row.cell(target), row.line)?;
        let channel = parse_channel(row.cell(channel)).map_err(|cause| row.fault(cause))?;
        let delivery =
            number::probability(row.cell(delivery), table.headings[delivery].is_percent())
                .map_err(|cause| row.fault(cause))?;
        let tally = trace.tallies.entry((source, channel, target)).or_default();
        *tally = Tally { sum: tally.sum + delivery, rows: tally.rows + 1, line: row.line };
        trace.channels.insert(channel);
        trace.records_losses |= delivery == 0.0;
    }
    for ((source, target), (delivery, line)) in trace.means(&trace.choose(wanted)?) {
        set.add(source, target, delivery.min(1.0), line)?;
    }
    Ok(set)
}

fn parse_channel(cell: &str) -> Result<Channel, String> {
    match cell.strip_suffix(".0").unwrap_or(cell) {
        "" => Ok(None),
        digits => digits.parse().map(Some).map_err(|_| format!("{} is no channel", quoted(cell))),
    }
}

impl Trace {
    fn choose(&self, wanted: Channel) -> Parsed<Vec<Channel>> {
        const MAX_CHANNELS: usize = 256;
        let named: Vec<_> = self.channels.iter().copied().filter(Option::is_some).collect();
        match wanted {
            _ if named.len() > MAX_CHANNELS => {
                Err(Fault::new(format!("has more than the limit of {MAX_CHANNELS} channels")))
            }
            None if named.is_empty() => Ok(vec![None]),
            None => Ok(named),
            Some(_) if named.contains(&wanted) => Ok(vec![wanted]),
            Some(wanted) => {
                let named: Vec<_> = named.iter().flatten().map(u64::to_string).collect();
                let named = if named.is_empty() { "none".into() } else { named.join(", ") };
                Err(Fault::new(format!("has no channel {wanted}; it names {named}")))
            }
        }
    }

    /// A link's rows on a channel; those with no channel count on every one.
    fn tally(&self, source: NodeId, channel: Channel, target: NodeId) -> Tally {
        let get = |channel| self.tallies.get(&(source, channel, target)).copied();
        let own = get(channel).unwrap_or_default();
        let general = channel.and(get(None)).unwrap_or_default();
        Tally { sum: own.sum + general.sum, rows: own.rows + general.rows, line: own.line }
    }

    fn means(&self, channels: &[Channel]) -> BTreeMap<(NodeId, NodeId), (f64, u64)> {
        let links = self.tallies.iter().map(|(key, tally)| ((key.0, key.2), (0.0, tally.line)));
        let mut means: BTreeMap<_, _> = links.collect();
        for &channel in channels {
            // A trace without zeros has no row where a burst was lost whole. The receiver that
            // heard a source most often tells how many bursts there were.
            let mut bursts = BTreeMap::new();
            for &(source, target) in means.keys() {
                let most = bursts.entry(source).or_insert(1);
                *most = self.tally(source, channel, target).rows.max(*most);
            }
            for (&(source, target), (mean, _)) in &mut means {
                let tally = self.tally(source, channel, target);
                let sent = if self.records_losses { tally.rows.max(1) } else { bursts[&source] };
                *mean += tally.sum / f64::from(sent) / channels.len() as f64;
            }
        }
        means
    }
}
