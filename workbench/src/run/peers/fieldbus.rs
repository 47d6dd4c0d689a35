//! Opens the peers that use a field bus: remote I/O and the Modbus server.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::sync::Arc;

use scanrig_lang::{Caseless, Diagnostic, Setup, nearest_or_all};
use scanrig_link::{RemoteIo, Server, served_map};
use scanrig_vm::exchange::Peer;

use super::PeerOptions;
use crate::devices::Variables;
use crate::message::{Unplaced, counted};
use crate::{Error, Listener, Project, codes};

/// The remote I/O and the servers that `options` ask for. The servers are listening, but nothing is attached yet.
pub fn open(
    options: &PeerOptions,
    project: &Project,
    setup: &Arc<Setup>,
    listener: Listener<'_>,
) -> Result<Vec<Box<dyn Peer>>, Error> {
    let is_all_read_only = project.load_options().source.is_read_only;
    let mut peers: Vec<Box<dyn Peer>> = Vec::new();
    for text in &options.io {
        let mut device = project
            .declared_devices()
            .find(text, Variables::FromSources)
            .map_err(|error| project.refuse([error]))?;
        device.is_read_only |= is_all_read_only;
        let io = RemoteIo::new(device);
        io.check(setup).map_err(|errors| project.refuse(errors))?;
        peers.push(Box::new(io));
    }
    for text in &options.modbus {
        let (owner, place) =
            text.split_once('=').map_or((None, text.as_str()), |(owner, place)| (Some(owner), place));
        let controller = served_controller(owner, place, setup)?;
        let address = address_of(place)?;
        let is_read_only = options.is_modbus_read_only || is_all_read_only;
        let server = Server::bind(address, controller.map(String::from), is_read_only)
            .map_err(Error::data_source_failed)?;

        let mut remarks = Vec::new();
        if !address.ip().is_loopback() {
            let may = if is_read_only { "read" } else { "read and write" };
            remarks.push(codes::MODBUS_EXPOSED.unplaced_warning(format!(
                "Modbus has no authentication: whoever can reach {} can {may} this controller's variables",
                server.address()
            )));
        }
        remarks.extend(map_warning(setup, controller));
        let whose = controller.map_or(String::new(), |name| format!(" for {name}"));
        remarks.push(
            codes::SERVING_MODBUS.unplaced_note(format!("serving Modbus TCP{whose} on {}", server.address())),
        );
        project.announce(remarks, listener);
        peers.push(Box::new(server));
    }
    Ok(peers)
}

/// The controller that `--modbus OWNER=PLACE` serves. The only controller of a project may have no name.
fn served_controller<'a>(
    owner: Option<&str>,
    place: &str,
    setup: &'a Setup,
) -> Result<Option<&'a str>, Diagnostic> {
    let all: Vec<&str> = setup.controllers().collect();
    match (owner, &all[..]) {
        (None, [] | [_]) => Ok(all.first().copied()),
        (None, [first, ..]) => Err(codes::BAD_SERVER_ADDRESS
            .unplaced_error("say which of the controllers to serve")
            .with_hint(format!("write `--modbus {first}={place}`"))),
        (Some(name), _) => {
            all.iter().copied().find(|known| known.is_same_name(name)).map(Some).ok_or_else(|| {
                codes::BAD_SERVER_ADDRESS
                    .unplaced_error(format!("the project has no controller `{name}`"))
                    .with_optional_hint(nearest_or_all(name, &all, "its controllers are"))
            })
        }
    }
}

/// The address for `place`, which is a host and a port, or a bare port on loopback.
fn address_of(place: &str) -> Result<SocketAddr, Diagnostic> {
    let on_loopback = place.parse().ok().map(|port| SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    on_loopback.or_else(|| place.to_socket_addrs().ok()?.next()).ok_or_else(|| {
        codes::BAD_SERVER_ADDRESS
            .unplaced_error(format!("`{place}` is not an address on which Modbus can be served"))
            .with_hint("write a port such as 5020, or an address and a port such as 192.168.1.20:502")
    })
}

/// A warning if the server has no variables, or has no place for some of them.
fn map_warning(setup: &Setup, controller: Option<&str>) -> Option<Diagnostic> {
    let map = served_map(setup, controller);
    if map.is_empty() {
        let message = "the program has no located variables, so there is nothing to serve";
        return Some(codes::NOTHING_TO_SERVE.unplaced_warning(message));
    }
    let unserved: Vec<&str> =
        map.iter().filter(|row| row.places.is_none()).map(|row| row.address.as_str()).collect();
    let first = unserved.first()?;
    let message =
        format!("the Modbus map has no place for {}, such as {first}", counted(unserved.len(), "variable"));
    Some(codes::UNSERVED_VARIABLES.unplaced_warning(message).with_hint("`scanrig map` lists them"))
}
