use libc::c_char;

use super::boundary::{anypath_status, array, call, characters, create, fill, free, need, text};
use crate::bridge::ffi;
use crate::network::Network;
use crate::protocol::{self, Oracle, Settings};
use crate::selection::Rule;

/// A protocol with its parameters, and the radios of the nodes that will run it.
pub struct anypath_settings {
    pub(super) protocol: Settings,
    pub(super) setup: ffi::Setup,
}

/// The defaults of "anypath" (unicast), "morp", "odmrp" or "admr", over one 802.11b radio.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_settings_new(
    protocol: *const c_char,
    settings: *mut *mut anypath_settings,
) -> anypath_status {
    unsafe {
        create(settings, || {
            let protocol = *protocol::new_settings(text("protocol", protocol)?)?;
            Ok(Box::new(anypath_settings { protocol, setup: protocol::default_setup() }))
        })
    }
}

/// Sets a parameter. The names are those of the ns-3 attributes; a time is written like "50ms".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_settings_set(
    settings: Option<&mut anypath_settings>,
    name: *const c_char,
    value: *const c_char,
) -> anypath_status {
    call(|| unsafe {
        Ok(need("settings", settings)?.protocol.set(text("name", name)?, text("value", value)?)?)
    })
}

/// A parameter's value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_settings_get(
    settings: Option<&anypath_settings>,
    name: *const c_char,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    unsafe {
        fill(buffer, capacity, length, || {
            Ok(characters(&need("settings", settings)?.protocol.get(text("name", name)?)?))
        })
    }
}

/// Selects candidates with your own rule, in place of the one that "Algorithm" names.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_settings_set_rule(
    settings: Option<&mut anypath_settings>,
    rule: Option<&Rule>,
) -> anypath_status {
    call(|| Ok(need("settings", settings)?.protocol.set_rule(need("rule", rule)?)?))
}

/// Says how long frames take: one with no header or payload, each further byte, the idle time
/// before a transmission, and the longest random backoff. `anypath_node_new` checks them.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_settings_set_timing(
    settings: Option<&mut anypath_settings>,
    empty_frame: u64,
    per_byte: u64,
    gap: u64,
    backoff: u64,
) -> anypath_status {
    let timing = ffi::Timing { empty_frame, per_byte, gap, backoff };
    call(|| need("settings", settings).map(|settings| settings.setup.timing = timing))
}

/// Says how many radios a node has (1 to 32), and the most bytes of header and payload in a frame
/// (256 or more). `anypath_node_new` checks them.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_settings_set_radios(
    settings: Option<&mut anypath_settings>,
    count: u8,
    mtu: usize,
) -> anypath_status {
    call(|| {
        let setup = &mut need("settings", settings)?.setup;
        (setup.radios, setup.mtu) = (count, mtu);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_settings_free(settings: *mut anypath_settings) {
    unsafe { free(settings) }
}

/// An oracle that knows no links yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_oracle_new(oracle: *mut *mut Oracle) -> anypath_status {
    unsafe { create(oracle, || Ok(protocol::new_oracle())) }
}

/// Sets or replaces the true links. Node i of the network has the address `addresses[i]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_oracle_set_network(
    oracle: Option<&Oracle>,
    network: Option<&Network>,
    addresses: *const u32,
    address_count: usize,
) -> anypath_status {
    call(|| {
        let addresses = unsafe { array("addresses", addresses, address_count) }?;
        Ok(need("oracle", oracle)?.set_network_and_radio(need("network", network)?, addresses)?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_oracle_free(oracle: *mut Oracle) {
    unsafe { free(oracle) }
}
