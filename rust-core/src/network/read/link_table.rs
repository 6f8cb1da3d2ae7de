//! A table with one link in each row.

use std::borrow::Cow;

use super::fault::{Parsed, ensure, quoted};
use super::heading::{Heading, Role};
use super::link_set::LinkSet;
use super::table::Table;
use super::{headerless, matrix, number};
use crate::network::NodeId;

const SOURCE: Role = Role::new(
    "source",
    "src from sender transmitter sourceid srcid fromid senderid sourcenode srcnode fromnode txnode \
        txid",
    "tx origin node1 nodea u i node",
);
const TARGET: Role = Role::new(
    "target",
    "dst to dest destination receiver targetid dstid destid toid destinationid receiverid \
        targetnode dstnode destnode destinationnode tonode rxnode rxid",
    "rx node2 nodeb v j neighbour neighbor",
);
pub(super) const DELIVERY: Role = Role::new(
    "delivery",
    "pdr prr probability prob deliveryratio deliveryrate deliveryprob deliveryprobability \
        packetdeliveryratio packetdeliveryrate receptionratio receptionrate \
        packetreceptionratio packetreceptionrate successrate",
    "p quality linkquality lq reliability success ratio weight",
);

/// Reads a list of links with or without a header, or a matrix.
pub(super) fn read(text: &str) -> Parsed<LinkSet> {
    let roles = |table: &Table| [SOURCE, TARGET, DELIVERY].iter().filter(|r| table.has(r)).count();
    // A header that lacks a column must not pass for a title: its numbers may be losses.
    let is_partial = |table: &Table| {
        roles(table) == 2 && !table.header.texts().any(number::is_number) && table.fits_body()
    };
    let set = if let Some(table) = Table::find(text, |table| roles(table) == 3) {
        collect(&table)?
    } else if let Some(set) = matrix::read(text)? {
        set
    } else if let Some(table) = Table::find(text, is_partial) {
        collect(&table)?
    } else {
        without_header(text)?
    };
    set.checked(text)
}

pub(super) fn columns(table: &Table) -> Parsed<[usize; 3]> {
    Ok([table.required(&SOURCE)?, table.required(&TARGET)?, table.required(&DELIVERY)?])
}

fn collect(table: &Table) -> Parsed<LinkSet> {
    let [source, target, delivery] = columns(table)?;
    let (mut set, heading) = (LinkSet::default(), &table.headings[delivery]);
    let percent = heading.is_percent();
    table.each_row(false, |row| {
        let ends = set.add_ends([row.cell(source), row.cell(target)], row.line)?;
        set.add(ends, number::probability(row.cell(delivery), percent)?, row.line)
    })?;
    let vague = DELIVERY.fits_vaguely(heading).then(|| taken_for_delivery("a table", heading));
    Ok(LinkSet { guess: table.guess.clone().or(vague), ..set })
}

pub(super) fn taken_for_delivery(format: &str, heading: &Heading) -> String {
    format!("{format} with {} as the delivery probability", quoted(&heading.typed))
}

fn without_header(text: &str) -> Parsed<LinkSet> {
    let names = [SOURCE, TARGET, DELIVERY].map(|role| role.names()).join(", ");
    let is_link = |cells: &[Cow<str>]| cells.get(2).is_some_and(|cell| number::is_number(cell));
    let (mut table, start) =
        headerless::find(text, "source, target and delivery", &names, is_link)?;
    headerless::name_columns(&mut table, start, &["source", "target", "delivery"]);
    let set = collect(&table)?;
    for node in 0..set.names.len() as NodeId {
        const ADVICE: &str =
            "looks like a probability, but stands where an id should; add a header";
        let is_id = !number::is_fraction(set.names.name(node));
        ensure!(is_id, set.names.line(node), "{} {ADVICE}", set.names.quoted(node));
    }
    // "a,b,0,5" is as likely a decimal comma as a dead link and a fourth column.
    let (width, line) = (table.headings.len() - start, table.header.line);
    let clear = width <= 3 || set.links.iter().any(|link| link.delivery.fract() != 0.0);
    ensure!(clear, line, "cannot tell which column is the delivery probability; add a header");
    Ok(set)
}
