use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::machine::Definition;
use super::parameter::{Parameter, Value};
use super::{admr, morp, odmrp, unicast};
use crate::selection::Rule;
use crate::{Error, Result};

/// A routing protocol.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// Unicast opportunistic routing, named `anypath`.
    Unicast,
    /// The Multicast Opportunistic Routing Protocol of the thesis.
    Morp,
    /// The On-Demand Multicast Routing Protocol, a mesh.
    Odmrp,
    /// Adaptive Demand-Driven Multicast Routing, a tree for each source.
    Admr,
}

impl Protocol {
    /// Every protocol.
    pub const ALL: &[Self] = &[Self::Unicast, Self::Morp, Self::Odmrp, Self::Admr];

    pub(super) fn definition(self) -> &'static Definition {
        match self {
            Self::Unicast => &unicast::DEFINITION,
            Self::Morp => &morp::DEFINITION,
            Self::Odmrp => &odmrp::DEFINITION,
            Self::Admr => &admr::DEFINITION,
        }
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Whether it carries packets to groups rather than to single nodes.
    pub fn is_multicast(self) -> bool {
        self != Self::Unicast
    }

    /// Everything that can be set.
    pub fn parameters(self) -> impl Iterator<Item = &'static Parameter> {
        self.definition().parameters.iter().copied().flatten()
    }
}

impl FromStr for Protocol {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|protocol| protocol.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|protocol| protocol.name()).collect();
            Error::not_one_of("protocol", name, &names)
        })
    }
}

/// A protocol with a checked value for each of its [parameters](Protocol::parameters).
#[derive(Clone)]
pub struct Settings {
    protocol: Protocol,
    values: Vec<(&'static Parameter, String)>,
    rule: Option<Arc<dyn Rule>>,
}

impl Settings {
    /// The defaults.
    pub fn new(protocol: Protocol) -> Self {
        let values = protocol.parameters().map(|p| (p, p.default.to_owned())).collect();
        Self { protocol, values, rule: None }
    }

    /// The protocol that these settings are for.
    pub fn protocol(&self) -> Protocol {
        self.protocol
    }

    /// Sets a parameter, or says why the name or the value is wrong.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let index = self.index(name)?;
        let (parameter, text) = &mut self.values[index];
        (parameter.check)(value).map_err(|cause| Error::invalid(name, cause))?;
        value.clone_into(text);
        Ok(())
    }

    /// [`set`](Self::set), for chaining.
    pub fn with(mut self, name: &str, value: &str) -> Result<Self> {
        self.set(name, value).map(|()| self)
    }

    /// A parameter's value, as it was set.
    pub fn get(&self, name: &str) -> Result<&str> {
        Ok(&self.values[self.index(name)?].1)
    }

    /// Selects candidates with your own rule, in place of the one that `Algorithm` names.
    pub fn set_rule(&mut self, rule: Arc<dyn Rule>) -> Result<()> {
        self.index("Algorithm")?;
        self.rule = Some(rule);
        Ok(())
    }

    pub(super) fn rule(&self) -> Option<Arc<dyn Rule>> {
        self.rule.clone()
    }

    pub(super) fn typed<T: Value>(&self, name: &str) -> Result<T> {
        T::parse(self.get(name)?).map_err(|cause| Error::invalid(name, cause))
    }

    fn index(&self, name: &str) -> Result<usize> {
        self.values.iter().position(|(parameter, _)| parameter.name == name).ok_or_else(|| {
            let distance = |known: &&str| strsim::damerau_levenshtein(known, name);
            let nearest = self.protocol.parameters().map(|p| p.name).min_by_key(distance);
            let hint = nearest.map(|known| format!("; the nearest is {known}")).unwrap_or_default();
            Error::invalid(name, format!("{} has no such parameter{hint}", self.protocol.name()))
        })
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct(self.protocol.name());
        for (parameter, value) in &self.values {
            out.field(parameter.name, value);
        }
        out.field("rule", &self.rule.as_ref().map(|rule| rule.name())).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_passes_its_own_check_under_a_distinct_name() {
        for &protocol in Protocol::ALL {
            let mut settings = Settings::new(protocol);
            for (index, parameter) in protocol.parameters().enumerate() {
                settings.set(parameter.name, parameter.default).unwrap();
                assert_eq!(settings.index(parameter.name), Ok(index));
            }
        }
    }

    #[test]
    fn a_bad_name_or_value_is_named() {
        let refusal = |name, value| {
            Settings::new(Protocol::Unicast).with(name, value).unwrap_err().to_string()
        };
        assert_eq!(
            refusal("Slto", "1s"),
            "Slto: anypath has no such parameter; the nearest is Slot"
        );
        assert_eq!(refusal("Slot", "50"), "Slot: '50' is not a time such as 50ms or 2.5s");
        assert_eq!(refusal("Slot", "-1s"), "Slot: '-1s' is not between 0s and 1000000s");
        assert_eq!(
            refusal("Coordination", "x"),
            "Coordination: 'x' is not one of ideal, timer, ack, link, overhear"
        );
        assert_eq!(refusal("QueueLength", "0"), "QueueLength: 0 is not between 1 and 100000");
    }
}
