//! Walks the arrays of a JSON document one element at a time, and knows each element's line.

use std::cell::Cell;
use std::marker::PhantomData;
use std::{fmt, io};

use serde::de::{self, Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};

use super::fault::{Fault, Parsed, quoted};
use super::names::Names;
use crate::network::NodeId;

pub(super) fn fault(error: serde_json::Error) -> Fault {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let cause: String = cause.chars().take(200).collect();
    let kind = if error.is_data() { "" } else { "not valid JSON: " };
    Fault::at(error.line() as u64, format!("{kind}{cause} (column {})", error.column()))
}

/// Refuses a document nested far deeper than any of these formats is.
pub(super) fn check_depth(text: &str) -> Parsed<()> {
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
        if depth > MAX_DEPTH {
            return Err(Fault::at(
                line,
                format!("JSON nested deeper than the limit of {MAX_DEPTH}"),
            ));
        }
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

    pub fn number(&self, name: &str, line: u64) -> Parsed<f64> {
        let number = self.text().parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| Fault::at(line, format!("{name} {} is no number", quoted(&self.0))))
    }

    /// The node that a link's end names.
    pub fn node(&self, names: &Names, line: u64) -> Parsed<NodeId> {
        let unknown = || format!("a link names {}, which is not among the nodes", quoted(&self.0));
        names.get(self.text()).ok_or_else(|| Fault::at(line, unknown()))
    }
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

/// Calls `each` with every element of the top-level array `key`, and the line where it starts.
pub(super) fn for_each<T: DeserializeOwned>(
    text: &str,
    key: &str,
    mut each: impl FnMut(T, u64) -> Parsed<()>,
) -> Parsed<()> {
    let line = Cell::new(1);
    let mut refusal = None;
    let mut each = |element, line| each(element, line).map_err(|f| refusal = Some(f)).is_ok();
    let mut walk = Walk { key, line: &line, each: &mut each };
    let counter = LineCounter { rest: text.as_bytes(), line: &line };
    let outcome = serde_json::Deserializer::from_reader(counter).deserialize_map(&mut walk);
    outcome.map_err(|error| refusal.unwrap_or_else(|| fault(error)))
}

/// serde_json reads a byte at a time, so this count is where the parser stands.
struct LineCounter<'a> {
    rest: &'a [u8],
    line: &'a Cell<u64>,
}

impl io::Read for LineCounter<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some((&byte, rest)), Some(slot)) = (self.rest.split_first(), buffer.first_mut())
        else {
            return Ok(0);
        };
        (self.rest, *slot) = (rest, byte);
        self.line.set(self.line.get() + u64::from(byte == b'\n'));
        Ok(1)
    }
}

/// Visits the document as a map, and then the wanted member as a sequence.
struct Walk<'a, T> {
    key: &'a str,
    line: &'a Cell<u64>,
    each: &'a mut dyn FnMut(T, u64) -> bool,
}

impl<'de, T: DeserializeOwned> Visitor<'de> for &mut Walk<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a list of {}", self.key)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            if key == self.key {
                map.next_value_seed(&mut *self)?;
            } else {
                map.next_value::<de::IgnoredAny>()?;
            }
        }
        Ok(())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some((line, element)) = list.next_element_seed(Located(self.line, PhantomData))? {
            if !(self.each)(element, line) {
                return Err(de::Error::custom("refused"));
            }
        }
        Ok(())
    }
}

impl<'de, T: DeserializeOwned> DeserializeSeed<'de> for &mut Walk<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

struct Located<'a, T>(&'a Cell<u64>, PhantomData<T>);

impl<'de, T: DeserializeOwned> DeserializeSeed<'de> for Located<'_, T> {
    type Value = (u64, T);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(u64, T), D::Error> {
        Ok((self.0.get(), T::deserialize(deserializer)?))
    }
}
