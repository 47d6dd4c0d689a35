//! The released items of `scanrig_link`.

use std::fmt::Debug;
use std::hash::Hash;
use std::net::SocketAddr;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use scanrig_lang::{Diagnostic, Placed, Setup, Span, Variable};
use scanrig_link::{Device, Entry, Kind, MapRow, Poller, Remote, RemoteIo, Server, Table, WordOrder};
use scanrig_vm::debugger::Proxy;
use scanrig_vm::exchange::Peer;
use scanrig_vm::{DataSource, SourceError};
use serde::de::DeserializeOwned;

fn functions_and_constants() {
    let _: [Kind; 3] = scanrig_link::KINDS;
    let _: fn(&Setup, Option<&str>) -> Vec<MapRow> = scanrig_link::served_map;
}

fn device(value: Device) {
    implements!(Device: Clone + Debug + Send + Sync);
    let _: Placed = value.name;
    let _: Option<String> = value.controller;
    let _: bool = value.is_read_only;
    let _: Vec<Entry> = value.map;
    let _: fn(&str, Span) -> Result<Device, Diagnostic> = Device::at;
    let _: fn(&mut Device, &str, &str) -> Result<(), Diagnostic> = Device::set;
    let _: fn(&Device) -> String = Device::title;
    let _: fn(&Device) -> Result<Option<Duration>, Diagnostic> = Device::cycle;
}

fn entry(value: Entry) {
    implements!(Entry: Clone + Debug + DeserializeOwned + Send + Sync);
    let _: String = value.name;
    let _: Span = value.span;
    let _: Option<Table> = value.table;
    let _: Option<u16> = value.address;
    let _: Option<u8> = value.bit;
    let _: Option<u8> = value.unit;
    let _: Option<WordOrder> = value.word_order;
    let _: Option<String> = value.tag;
    let _: Option<String> = value.ty;
    let _: Option<f64> = value.scale;
    let _: Option<f64> = value.offset;
    let _: fn(&Entry) -> &str = Entry::declared_type;
}

fn kind(value: Kind) {
    implements!(Kind: Debug + Send + Sync);
    let _: &'static str = value.prefix;
    let _: &'static str = value.place;
    let _: &'static str = value.summary;
    let _: &'static [[&'static str; 3]] = value.settings;
    let _: [[&'static str; 3]; 2] = Kind::COMMON_SETTINGS;
}

fn map_row(value: MapRow) {
    implements!(MapRow: Clone + Debug + Send + Sync);
    let _: String = value.address;
    let _: Variable = value.variable;
    let _: Option<[String; 2]> = value.places;
}

fn poller() {
    implements!(Poller: Proxy + Send);
    let _: fn(&Arc<Setup>, &[Device]) -> Result<Poller, Vec<Diagnostic>> = Poller::new;
}

fn remote() {
    implements!(Remote: DataSource + Send);
    let _: fn(&Arc<Setup>, &[Device]) -> Result<Remote, Vec<Diagnostic>> = Remote::new;
    let _: fn(&mut Remote, &Variable, bool) -> Result<(), String> = Remote::check;
    let _: fn(&Remote) -> Vec<Variable> = Remote::listed;
    let _: fn(&mut Remote, &[Variable]) -> Result<(), SourceError> = Remote::begin;
    let _: fn(&mut Remote) -> Result<(), SourceError> = Remote::finish;
}

fn remote_io() {
    implements!(RemoteIo: Peer + Send + Sync);
    let _: fn(Device) -> RemoteIo = RemoteIo::new;
    let _: fn(&RemoteIo, &Arc<Setup>) -> Result<(), Vec<Diagnostic>> = RemoteIo::check;
}

fn server() {
    implements!(Server: Peer + Send + Sync);
    let _: usize = Server::MOST_CLIENTS;
    let _: fn(SocketAddr, Option<String>, bool) -> Result<Server, String> = Server::bind;
    let _: fn(&Server) -> SocketAddr = Server::address;
}

fn table(value: Table) {
    implements!(
        Table: Clone + Copy + Debug + DeserializeOwned + Eq + Hash + Ord + PartialEq + PartialOrd
            + Send + Sync
    );
    match value {
        Table::Coils => {}
        Table::DiscreteInputs => {}
        Table::HoldingRegisters => {}
        Table::InputRegisters => {}
    }
    let _: fn(Table) -> &'static str = Table::name;
}

fn word_order(value: WordOrder) {
    implements!(
        WordOrder: Clone + Copy + Debug + Default + DeserializeOwned + Eq + FromStr<Err = ()>
            + PartialEq + Send + Sync
    );
    match value {
        WordOrder::HighFirst => {}
        WordOrder::LowFirst => {}
    }
}
