//! A Modbus TCP server for a running controller. Clients are served from an image, on one thread of their own, so that
//! they can take at most one core and never hold up a scan.
#![expect(clippy::disallowed_methods, reason = "the server listens on a socket")]

mod connections;
mod image;
mod requests;

use std::net::{SocketAddr, TcpListener};
use std::sync::{Arc, Mutex};

use scanrig_lang::{Setup, Value, Variable};
use scanrig_vm::exchange::{Boundary, Peer};

use self::image::Image;
use super::default_map;
use super::place::Place;
use crate::WordOrder;
use crate::lock::lock;
use crate::network::describe;
use crate::whole_scans::WholeScans;

/// Serves the located variables of a controller until it is dropped.
pub struct Server {
    address: SocketAddr,
    controller: Option<String>,
    image: Arc<Mutex<Image>>,
    places: Vec<Place>,
    /// The values of `places` that clients may see.
    scans: WholeScans,
    /// Tells the server's thread to accept clients. This is sent once the image has the controller's values.
    starter: Option<std::sync::mpsc::Sender<()>>,
    /// Dropping this sender ends the server's thread.
    _stopper: tokio::sync::oneshot::Sender<()>,
}

impl Server {
    /// The most clients at a time.
    pub const MOST_CLIENTS: usize = 64;

    /// Binds `address` to serve `controller`, where `None` stands for the only controller.
    ///
    /// If the server `is_read_only`, it answers every write with exception 1.
    pub fn bind(
        address: SocketAddr,
        controller: Option<String>,
        is_read_only: bool,
    ) -> Result<Server, String> {
        let failure =
            |cause: std::io::Error| format!("cannot serve Modbus on {address}: {}", describe(&cause));
        let listener = TcpListener::bind(address).map_err(failure)?;
        listener.set_nonblocking(true).map_err(failure)?;
        let address = listener.local_addr().map_err(failure)?;
        let image = Arc::new(Mutex::new(Image::new(is_read_only)));
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failure)?;
        let listener =
            runtime.block_on(async { tokio::net::TcpListener::from_std(listener) }).map_err(failure)?;
        let (starter, started) = std::sync::mpsc::channel();
        let (stopper, stopped) = tokio::sync::oneshot::channel();
        let shared = image.clone();
        let serve = move || {
            if started.recv().is_ok() {
                runtime.spawn(connections::accept(listener, shared));
                _ = runtime.block_on(stopped);
            }
        };
        std::thread::Builder::new().name("modbus".into()).spawn(serve).map_err(failure)?;
        Ok(Server {
            address,
            controller,
            image,
            places: Vec::new(),
            scans: WholeScans::default(),
            starter: Some(starter),
            _stopper: stopper,
        })
    }

    /// The address at which the server listens. It has the real port if port 0 was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Peer for Server {
    fn attach(&mut self, setup: &Arc<Setup>) -> Result<(), String> {
        self.places = default_map::places(setup, self.controller.as_deref(), WordOrder::HighFirst);
        self.scans = WholeScans::new(setup, self.places.iter().map(|place| place.variable.clone()).collect());
        lock(&self.image).lay_out(&self.places);
        Ok(())
    }

    fn exchange(&mut self, boundary: &Boundary<'_>) -> Vec<(Variable, Value)> {
        /// How often to try for the lock. A request holds the image for about a microsecond, unless its
        /// thread is interrupted just then.
        const MOST_TRIES: usize = 2000;
        self.scans.look(boundary);
        // A scan must never wait for a client. If the image stays locked, the next boundary does this work.
        let Some(mut image) = (0..MOST_TRIES).find_map(|_| self.image.try_lock().ok()) else {
            return Vec::new();
        };
        let mut writes = Vec::new();
        for point in if boundary.is_between_scans() { image.take_written() } else { Vec::new() } {
            let place = &self.places[point];
            let value = place.decode(image.words(place.table, place.address, place.size())).ok();
            // The image has what the client wrote until the next whole scan says otherwise.
            self.scans.assume(point, value.clone());
            writes.extend(value.map(|value| (place.variable.clone(), value)));
        }
        for (point, value) in self.scans.take_changes() {
            if let Ok(words) = self.places[point].encode(value) {
                image.publish(point, &self.places[point], &words);
            }
        }
        if let Some(starter) = self.starter.take() {
            _ = starter.send(());
        }
        writes
    }

    fn problem(&mut self) -> Option<String> {
        None
    }

    fn finish(&mut self, _: &Boundary<'_>) -> Result<(), String> {
        Ok(())
    }
}
