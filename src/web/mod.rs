//! The page for the chart table and its API.
//!
//! All of it runs on a thread of its own. The watch hands over its notices through a queue and never
//! waits, so no client can hold up reception.

mod access;
mod api;
mod board;
mod connections;
mod events;
mod page;
mod refusal;
mod search;
mod store;
mod token;

use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::thread::JoinHandle;

use anyhow::Context;
use tokio::sync::oneshot;

use crate::watch::Handle;
pub(crate) use access::Access;
use events::Feed;
use store::Store;
pub(crate) use token::Token;

/// What every request may use.
struct App {
    watch: Handle,
    store: Store,
    feed: Feed,
}

/// A running server. Dropping it closes its port and every connection.
pub(crate) struct Server {
    address: SocketAddr,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Server {
    pub(crate) fn start(
        address: SocketAddr,
        access: Access,
        watch: Handle,
    ) -> anyhow::Result<Self> {
        let listener = TcpListener::bind(address)
            .with_context(|| format!("cannot serve the page on {address}"))?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let listener = {
            let _inside = runtime.enter();
            tokio::net::TcpListener::from_std(listener)?
        };

        let notices = events::subscribe(&watch);
        let app = Arc::new(App {
            store: Store::open(watch.clone())?,
            feed: Feed::default(),
            watch,
        });
        let router = api::router(app.clone(), access);
        runtime.spawn(events::relay(app, notices));
        runtime.spawn(connections::serve(listener, router));

        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new()
            .name("web".to_owned())
            .spawn(move || _ = runtime.block_on(stopped))?;
        Ok(Self {
            address,
            running: Some((stop, thread)),
        })
    }

    /// Where it listens. The port is the real one, even if 0 was asked for.
    pub(crate) fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            // A panic of that thread has been reported already.
            let _ = thread.join();
        }
    }
}
