//! The user's data behind a callback.

use std::sync::{Mutex, PoisonError};

use libc::c_void;

/// Called once with `user` when the library needs it no longer, even if the call that took it
/// fails. May be NULL.
pub type anypath_release = Option<unsafe extern "C" fn(user: *mut c_void)>;

pub(super) struct UserData {
    pointer: Mutex<*mut c_void>,
    release: anypath_release,
}

// SAFETY: the header says that a callback may run on any thread, and the lock keeps it to one.
unsafe impl Send for UserData {}
// SAFETY: as above.
unsafe impl Sync for UserData {}

impl UserData {
    pub fn new(pointer: *mut c_void, release: anypath_release) -> Self {
        Self { pointer: Mutex::new(pointer), release }
    }

    /// One call at a time, so that a callback with state needs no lock of its own.
    pub fn with<T>(&self, body: impl FnOnce(*mut c_void) -> T) -> T {
        let pointer = self.pointer.lock().unwrap_or_else(PoisonError::into_inner);
        body(*pointer)
    }
}

impl Drop for UserData {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the user gave this function for this pointer.
            self.with(|user| unsafe { release(user) });
        }
    }
}
