use anypath_export::view::anypath_position;
use libc::c_char;

use super::boundary::{answer, anypath_status, array, characters, create, fill, free, need, text};
use crate::bridge::ffi;
use crate::network::{self, Network};
use crate::radio::Propagation;

/// One directed link.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct anypath_link {
    pub source: u32,
    pub target: u32,
    /// The probability that one frame crosses.
    pub delivery: f64,
}

/// A name and its value.
#[repr(C)]
pub struct anypath_option {
    pub name: *const c_char,
    pub value: *const c_char,
}

fn places(positions: &[anypath_position]) -> Vec<ffi::Position> {
    positions.iter().map(|&anypath_position { x, y, z }| ffi::Position { x, y, z }).collect()
}

/// A network from directed links. `positions` is NULL, or has one entry for each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_from_links(
    node_count: usize,
    links: *const anypath_link,
    link_count: usize,
    positions: *const anypath_position,
    network: *mut *mut Network,
) -> anypath_status {
    let convert =
        |&anypath_link { source, target, delivery }| ffi::Link { source, target, delivery };
    unsafe {
        create(network, || {
            let links: Vec<_> = array("links", links, link_count)?.iter().map(convert).collect();
            let placed = if positions.is_null() { 0 } else { node_count };
            let positions = places(array("positions", positions, placed)?);
            Ok(network::from_links(node_count, &links, &positions)?)
        })
    }
}

/// A network whose links are those that the radio crosses with at least `min_delivery`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_from_positions(
    positions: *const anypath_position,
    node_count: usize,
    radio: Option<&Propagation>,
    min_delivery: f64,
    network: *mut *mut Network,
) -> anypath_status {
    unsafe {
        create(network, || {
            let positions = places(array("positions", positions, node_count)?);
            Ok(network::from_positions(&positions, need("radio", radio)?, min_delivery)?)
        })
    }
}

/// Reads or generates a network by the command's options, without their dashes: {"links",
/// "mesh.csv"}, or {"layout", "grid"} with {"nodes", "9"} and {"diagonal", "300"}.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_from_options(
    options: *const anypath_option,
    option_count: usize,
    network: *mut *mut Network,
) -> anypath_status {
    unsafe {
        create(network, || {
            let mut spec = network::new_network_spec();
            for option in array("options", options, option_count)? {
                spec.set(text("name", option.name)?, text("value", option.value)?)?;
            }
            Ok(spec.build()?)
        })
    }
}

/// A line for the user about each file whose meaning had to be guessed, such as a table without a
/// header. It says how the file was read. The text is empty if nothing was guessed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_notes(
    network: Option<&Network>,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let notes = || Ok(characters(&need("network", network)?.notes()));
    unsafe { fill(buffer, capacity, length, notes) }
}

/// The number of nodes. Their indices run from zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_node_count(
    network: Option<&Network>,
    count: *mut usize,
) -> anypath_status {
    unsafe { answer(count, || Ok(need("network", network)?.node_count())) }
}

/// The index of the node with this name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_find(
    network: Option<&Network>,
    name: *const c_char,
    node: *mut u32,
) -> anypath_status {
    unsafe { answer(node, || Ok(need("network", network)?.find(text("name", name)?)?)) }
}

/// A node's name, or its index as text if the network has no names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_name(
    network: Option<&Network>,
    node: u32,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let name = || Ok(characters(&need("network", network)?.name(node)?));
    unsafe { fill(buffer, capacity, length, name) }
}

/// Every link, by source and then by target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_links(
    network: Option<&Network>,
    buffer: *mut anypath_link,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let convert =
        |ffi::Link { source, target, delivery }| anypath_link { source, target, delivery };
    let links = || Ok(need("network", network)?.links().into_iter().map(convert).collect());
    unsafe { fill(buffer, capacity, length, links) }
}

/// Every node's position; none if the network has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_positions(
    network: Option<&Network>,
    buffer: *mut anypath_position,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let convert = |ffi::Position { x, y, z }| anypath_position { x, y, z };
    let all = || Ok(need("network", network)?.positions().into_iter().map(convert).collect());
    unsafe { fill(buffer, capacity, length, all) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_network_free(network: *mut Network) {
    unsafe { free(network) }
}
