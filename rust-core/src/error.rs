/// The result of anything in this crate that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a request was refused. The message names what was wrong and is fit to show to a user.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument or parameter has a value that makes no sense.
    #[error("{name}: {cause}")]
    #[non_exhaustive]
    Invalid {
        /// The argument or parameter.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// No node has this name or index.
    #[error("there is no node '{0}' in the network")]
    UnknownNode(String),
    /// No chain of usable links leads from one node to the other.
    #[error("node '{to}' cannot be reached from node '{from}'")]
    #[non_exhaustive]
    Unreachable {
        /// The source's name.
        from: String,
        /// The destination's name.
        to: String,
    },
    /// A file cannot be read, or is wrong or ambiguous.
    #[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file, as the user named it.
        file: String,
        /// The line, counted from one, where one is to blame.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// A selection rule failed, or chose something it may not.
    #[error("selection rule '{rule}': {cause}")]
    #[non_exhaustive]
    Rule {
        /// The rule's name.
        rule: String,
        /// What went wrong.
        cause: String,
    },
    /// The candidates lead in a circle through these nodes.
    #[error("the candidates form a loop: {}", .0.join(" -> "))]
    Loop(Vec<String>),
}

impl Error {
    /// An [`Error::Invalid`].
    pub fn invalid(name: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Invalid { name: name.into(), cause: cause.into() }
    }

    /// An [`Error::Rule`], for a user's own rule to return.
    pub fn rule(rule: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Rule { rule: rule.into(), cause: cause.into() }
    }

    pub(crate) fn not_one_of(name: &str, value: &str, known: &[&str]) -> Self {
        Self::invalid(name, format!("'{value}' is not one of {}", known.join(", ")))
    }
}

pub(crate) fn positive(name: &str, value: f64) -> Result<f64> {
    if value.is_finite() && value > 0.0 {
        Ok(value)
    } else {
        Err(Error::invalid(name, format!("{value} is not a positive number")))
    }
}

pub(crate) fn probability(name: &str, value: f64) -> Result<f64> {
    if (0.0..=1.0).contains(&value) {
        Ok(value)
    } else {
        Err(Error::invalid(name, format!("{value} is not a probability between 0 and 1")))
    }
}

pub(crate) fn count_within(name: &str, count: usize, least: usize, most: usize) -> Result<usize> {
    if (least..=most).contains(&count) {
        Ok(count)
    } else {
        Err(Error::invalid(name, format!("{count} is not between {least} and {most}")))
    }
}
