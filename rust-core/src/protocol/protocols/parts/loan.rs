use std::sync::Arc;

use crate::protocol::kit::{Host, Payload};

/// Ends a loan that several parts share, once the last of them is done.
pub fn let_go(host: &mut Host, payload: Arc<Payload>) {
    if let Some(payload) = Arc::into_inner(payload) {
        host.release(payload);
    }
}
