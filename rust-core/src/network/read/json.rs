//! A JSON document with lists of nodes and links. They are parsed one element at a time, so that a
//! long list takes no memory, and each element's line is known.

use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::fault::{Fault, Parsed, ensure, fault, quoted};
use super::link_set::{Ends, LinkSet};

#[derive(Deserialize)]
pub(super) struct Document<'a> {
    #[serde(skip)]
    pub text: &'a str,
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub metric: Option<String>,
    pub directed: Option<bool>,
    #[serde(borrow)]
    pub nodes: Option<&'a RawValue>,
    pub links: Option<&'a RawValue>,
    pub edges: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Node {
    id: Scalar,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Parsed<Self> {
        check_depth(text)?;
        let document: Self = serde_json::from_str(text).map_err(|e| located(text, text, e))?;
        Ok(Self { text, ..document })
    }

    /// The nodes, where each has an `id`.
    pub fn nodes_by_id(&self) -> Parsed<LinkSet> {
        let mut set = LinkSet::default();
        self.each("nodes", self.nodes, |node: Node, line| {
            set.names.add(node.id.text(), line).map(drop)
        })?;
        Ok(set)
    }

    /// Calls `each` with every element of a list, and blames the element's line for its faults.
    pub fn each<T: Deserialize<'a>>(
        &self,
        name: &str,
        list: Option<&'a RawValue>,
        mut each: impl FnMut(T, u64) -> Parsed<()>,
    ) -> Parsed<()> {
        let (text, list) = (self.text, list.map_or("[]", RawValue::get));
        let (mut line, mut counted) = (1, text);
        let elements = Elements(name, |element: &'a str| {
            let passed = before(counted, element);
            line += passed.matches('\n').count() as u64;
            counted = &counted[passed.len()..];
            let parsed = serde_json::from_str(element).map_err(|e| located(text, element, e))?;
            each(parsed, line).map_err(|fault| fault.on(line))
        });
        let walk = serde_json::Deserializer::from_str(list).deserialize_seq(elements);
        walk.map_err(|error| located(text, list, error))?
    }
}

/// What precedes a slice of the text.
fn before<'a>(text: &'a str, part: &str) -> &'a str {
    &text[..part.as_ptr().addr() - text.as_ptr().addr()]
}

/// An error in a slice of the text, with its line and column in the whole.
fn located(text: &str, part: &str, error: serde_json::Error) -> Fault {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let kind = if error.is_data() { "" } else { "not valid JSON: " };
    let above = before(text, part).split('\n');
    let indent = above.clone().next_back().filter(|_| error.line() == 1).map_or(0, str::len);
    let (line, column) = (above.count() + error.line() - 1, indent + error.column());
    fault!(line as u64, "{kind}{cause:.200} (column {column})")
}

/// Hands on the text of each element of the list with this name.
struct Elements<'a, F>(&'a str, F);

impl<'de, F: FnMut(&'de str) -> Parsed<()>> Visitor<'de> for Elements<'_, F> {
    type Value = Parsed<()>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a list of {}", self.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Parsed<()>, A::Error> {
        let mut outcome = Ok(());
        while let Some(element) = list.next_element::<&RawValue>()? {
            outcome = outcome.and_then(|()| self.1(element.get()));
        }
        Ok(outcome)
    }
}

/// Refuses a document nested far deeper than any of these formats is.
fn check_depth(text: &str) -> Parsed<()> {
    const MAX_DEPTH: i64 = 128;
    let (mut depth, mut line, mut in_string) = (0, 1, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\n' => line += 1,
            b'"' => in_string = !in_string,
            b'\\' => drop(bytes.next()),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth -= 1,
            _ => {}
        }
        ensure!(depth <= MAX_DEPTH, line, "JSON nested deeper than the limit of {MAX_DEPTH}");
    }
    Ok(())
}

/// A string or a number, as text. Some tools write ids as numbers, and some costs as strings.
#[derive(Debug, Default)]
pub(super) struct Scalar(String);

impl Scalar {
    pub fn text(&self) -> &str {
        self.0.trim()
    }

    pub fn number(&self, name: &str) -> Parsed<f64> {
        let number = self.text().parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| fault!("{name} {} is no number", quoted(&self.0)))
    }
}

/// The nodes that a link names.
pub(super) fn ends(set: &LinkSet, source: &Scalar, target: &Scalar) -> Parsed<Ends> {
    let unknown = |id: &str| fault!("a link names {}, which is not among the nodes", quoted(id));
    let node = |id: &Scalar| set.names.get(id.text()).ok_or_else(|| unknown(&id.0));
    Ok((node(source)?, node(target)?))
}

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl Visitor<'_> for Scalar {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a string or a number")
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self(text.to_owned()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self, E> {
        Ok(Self(number.to_string()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self, E> {
        Ok(Self(number.to_string()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self, E> {
        Ok(Self(number.to_string()))
    }
}
