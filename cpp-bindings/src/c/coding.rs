//! The arithmetic and the analysis of the protocols that code.

use std::{ptr, slice};

use anypath::Error;
use anypath::protocol::combine;
use anypath::selection::{Forwarders, Pruning};
use libc::c_char;

use super::boundary::{Checked, anypath_status, array, call, fill, need, text};
use crate::network::Network;

/// Some bytes, and what to multiply them by.
#[repr(C)]
pub struct anypath_term {
    pub bytes: *const u8,
    pub length: usize,
    pub coefficient: u8,
}

/// A node that sends mixtures of a source's packets.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct anypath_forwarder {
    pub node: u32,
    /// Its expected transmissions for each of the source's packets.
    pub transmissions: f64,
    /// Its transmissions for each frame that it hears from upstream; zero for the source.
    pub credit: f64,
}

/// Sets `sum` to the sum of the terms over GF(256), as `ANYPATH_COMBINE` asks. A shorter term is
/// padded with zeros, and a longer one is cut. No term may overlap `sum`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_combine(
    terms: *const anypath_term,
    count: usize,
    sum: *mut u8,
    length: usize,
) -> anypath_status {
    call(|| {
        let part = |term: &anypath_term| {
            Ok((term.coefficient, unsafe { array("bytes", term.bytes, term.length) }?))
        };
        let parts: Vec<_> =
            unsafe { array("terms", terms, count) }?.iter().map(part).collect::<Checked<_>>()?;
        if length == 0 {
            return Ok(());
        }
        let sum = need("sum", ptr::NonNull::new(sum))?.as_ptr();
        let overlaps = |part: &[u8]| {
            part.as_ptr().addr() < sum.addr().saturating_add(length)
                && sum.addr() < part.as_ptr_range().end.addr()
        };
        if length > isize::MAX.cast_unsigned() || parts.iter().any(|(_, part)| overlaps(part)) {
            return Err(
                Error::invalid("sum", "overlaps a term, or is too long for any memory").into()
            );
        }
        // SAFETY: the header's contract, and the bytes are set before anything refers to them.
        let sum = unsafe {
            sum.write_bytes(0, length);
            slice::from_raw_parts_mut(sum, length)
        };
        combine(parts, sum);
        Ok(())
    })
}

/// The source and then the forwarders of "more" to one end, or of "more-multicast" or "pacifier" to
/// several. MORE leaves out those with less than `prune` of all transmissions and those beyond
/// `most`; the original has 0.1 and 10.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_forwarders(
    network: Option<&Network>,
    protocol: *const c_char,
    source: u32,
    ends: *const u32,
    end_count: usize,
    prune: f64,
    most: usize,
    buffer: *mut anypath_forwarder,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let list = || {
        let (network, pruning) = (&need("network", network)?.0, Pruning::new(prune, most));
        let found = match unsafe { (text("protocol", protocol)?, array("ends", ends, end_count)?) }
        {
            ("more", &[end]) => Forwarders::more(network, source, end, pruning),
            ("more", _) => Err(Error::invalid("ends", "must be one node for 'more'")),
            ("more-multicast", members) => {
                Forwarders::more_multicast(network, source, members, pruning)
            }
            ("pacifier", members) => Forwarders::pacifier(network, source, members),
            (other, _) => Err(Error::invalid(
                "protocol",
                format!("'{other}' is not one of more, more-multicast, pacifier"),
            )),
        };
        let flat = found?.list.into_iter().map(|one| anypath_forwarder {
            node: one.node,
            transmissions: one.transmissions,
            credit: one.credit,
        });
        Ok(flat.collect())
    };
    unsafe { fill(buffer, capacity, length, list) }
}
