//! Where a node's routes and group members come from: the true links, or beacons.

mod config;
mod discovery;
mod exchange;
mod known;
mod prefixes;
mod source;

use std::sync::Arc;

use config::{Beaconing, Config, Flooding, Measuring, Origin};
pub(super) use discovery::Beacon;
use discovery::Discovery;
use known::Known;
use source::Nothing;
pub(super) use source::{Source, Trial};

use crate::protocol::kit::{Definition, Host, NewEstimator, Oracle, Parameter, Selection, Values};
use crate::selection::Rule;
use crate::{Error, Result};

/// The parameters that a protocol has for its knowledge.
pub(super) fn tables(definition: &Definition) -> &'static [&'static [Parameter]] {
    match (definition.routed, definition.link_state) {
        (false, _) => &[],
        (true, false) => &[Config::TABLE, Measuring::TABLE, Beaconing::TABLE],
        (true, true) => &[Config::TABLE, Measuring::TABLE, Beaconing::TABLE, Flooding::TABLE],
    }
}

/// What a user has put in place of the built-in parts.
#[derive(Clone, Default)]
pub(super) struct Replacements {
    pub rule: Option<Arc<dyn Rule>>,
    pub estimator: Option<NewEstimator>,
}

pub(super) fn start(
    (selection, link_state): (Option<Selection>, bool),
    (values, own): (&Values, &Replacements),
    oracle: &Oracle,
    host: &mut Host,
) -> Result<Box<dyn Source>> {
    let Some(selection) = selection else { return Ok(Box::new(Nothing)) };
    let rule = match &own.rule {
        Some(own) => own.clone(),
        None => oracle.rule(&selection.rule.0, selection.largest)?,
    };
    let config = Config::read(values)?;
    if config.min_interval > config.max_interval {
        return Err(Error::invalid("MinBeaconInterval", "is longer than MaxBeaconInterval"));
    }
    Ok(match config.origin {
        Origin::Known => Box::new(Known::new(values, oracle.clone(), rule, selection, host)?),
        Origin::Measured => {
            let flooding = link_state.then(|| Flooding::read(values)).transpose()?;
            Box::new(Discovery::new(
                values,
                own.estimator.clone(),
                rule,
                (selection, flooding),
                host,
            )?)
        }
    })
}
