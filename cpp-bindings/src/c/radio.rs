use std::sync::Arc;

use libc::{c_char, c_void};

use super::boundary::{answer, anypath_status, create, free, need, text};
use super::callback::{UserData, anypath_release};
use crate::radio::{self, Propagation};

/// Your own p(d): a probability that does not grow with the distance.
pub type anypath_delivery = Option<unsafe extern "C" fn(user: *mut c_void, metres: f64) -> f64>;

/// Log-normal shadowing between "ns2" or "glomosim" radios. The papers use "ns2", 2.7 and 6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_radio_named(
    name: *const c_char,
    beta: f64,
    sigma_db: f64,
    radio: *mut *mut Propagation,
) -> anypath_status {
    unsafe { create(radio, || Ok(radio::named_radio(text("name", name)?, beta, sigma_db)?)) }
}

/// Log-normal shadowing between any other radios. Fold antenna gains into the power.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_radio_shadowing(
    power_watts: f64,
    threshold_watts: f64,
    frequency_hertz: f64,
    beta: f64,
    sigma_db: f64,
    radio: *mut *mut Propagation,
) -> anypath_status {
    let make = || radio::shadowing(power_watts, threshold_watts, frequency_hertz, beta, sigma_db);
    unsafe { create(radio, || Ok(make()?)) }
}

/// A radio whose p(d) is your own function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_radio_new(
    delivery: anypath_delivery,
    user: *mut c_void,
    release: anypath_release,
    radio: *mut *mut Propagation,
) -> anypath_status {
    let data = UserData::new(user, release);
    unsafe {
        create(radio, || {
            let delivery = need("delivery", delivery)?;
            let curve = move |metres| data.with(|user| delivery(user, metres));
            Ok(Box::new(Propagation(Arc::new(curve))))
        })
    }
}

/// The probability that a frame crosses a distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_radio_delivery(
    radio: Option<&Propagation>,
    metres: f64,
    delivery: *mut f64,
) -> anypath_status {
    unsafe { answer(delivery, || Ok(need("radio", radio)?.delivery(metres)?)) }
}

/// The distance beyond which delivery is zero or below `min_delivery`; possibly infinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_radio_range(
    radio: Option<&Propagation>,
    min_delivery: f64,
    metres: *mut f64,
) -> anypath_status {
    unsafe { answer(metres, || Ok(need("radio", radio)?.range(min_delivery)?)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_radio_free(radio: *mut Propagation) {
    unsafe { free(radio) }
}
