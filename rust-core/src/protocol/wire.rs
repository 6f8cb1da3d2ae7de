//! What the wire formats share. Fields are big-endian, and are read only through the `try_get`
//! methods of [`bytes::Buf`], so no input can make a parser panic.

/// Bytes that are not a message of the protocol. The node ignores the frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Malformed;

impl From<bytes::TryGetError> for Malformed {
    fn from(_: bytes::TryGetError) -> Self {
        Self
    }
}

pub(crate) type Parsed<T> = Result<T, Malformed>;

pub(crate) fn flag(set: bool, bit: u8) -> u8 {
    if set { bit } else { 0 }
}

/// Reads `count` items, reserving nothing for a count that the bytes do not bear out.
pub(crate) fn list<T>(count: usize, mut item: impl FnMut() -> Parsed<T>) -> Parsed<Vec<T>> {
    (0..count).map(|_| item()).collect()
}

/// Refuses bytes left over after a message.
pub(crate) fn finish<T>(rest: &[u8], message: T) -> Parsed<T> {
    if rest.is_empty() { Ok(message) } else { Err(Malformed) }
}

/// Whether `a` was issued after `b` by a counter that wraps.
pub(crate) fn is_newer(a: u16, b: u16) -> bool {
    a.wrapping_sub(b).cast_signed() > 0
}
