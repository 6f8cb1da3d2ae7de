//! The built-in selection rules by name.

use std::sync::Arc;

use crate::radio::Propagation;
use crate::selection::{Exor, Limit, Optimal, Rule};
use crate::{Error, Result};

/// The names that [`rule_named`] knows.
pub const RULE_NAMES: &[&str] = &["optimal", "exor"];

/// A built-in selection rule. Only `cmpd` looks at the radio and the limit.
pub fn rule_named(name: &str, _radio: &dyn Propagation, _limit: Limit) -> Result<Arc<dyn Rule>> {
    Ok(match name {
        "optimal" => Arc::new(Optimal),
        "exor" => Arc::new(Exor),
        _ => return Err(Error::not_one_of("algorithm", name, RULE_NAMES)),
    })
}
