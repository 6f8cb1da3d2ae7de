//! `anypath analyze`: candidates and their cost, towards one destination, for all pairs or for a
//! group.

mod all_pairs;
mod args;
mod destination;
mod group;
mod plot;
mod preamble;
mod print;
mod subject;
mod times;
mod variant;

use anyhow::Result;

pub use self::args::Args;
use self::preamble::heading;
use self::subject::Subject;
use crate::output::{file, progress, sheet, tell};

pub fn run(args: &Args) -> Result<()> {
    if let Some(path) = &args.plot {
        crate::output::plot::check_name(path)?;
        let inputs = args.network.files().chain(args.rates.files());
        file::protect_inputs(path, inputs.chain(args.table.as_deref()))?;
    }
    if !args.members.is_empty() {
        group::check_selection(&args.algorithm, &args.candidates)?;
    }
    let build = || Subject::build(&args.network.spec, &args.rates);
    let (subject, notes) = progress::while_busy("building the network", build)?;
    notes.iter().for_each(|note| tell(note));
    if let (Some(source), [_, ..]) = (&args.source, &args.members[..]) {
        let report = group::Report::new(subject.network(), source, &args.members)?;
        return sheet::print(|out| report.write(out, args.format, &heading(args, &subject)));
    }
    let Some(dest) = &args.dest else { return all_pairs::run(args, &subject) };
    let report = destination::Report::new(args, &subject, dest)?;
    if let Some(path) = &args.plot {
        file::write_atomically(path, plot::draw(&report)?)?;
    }
    sheet::print(|out| print::report(out, args, &report))
}
