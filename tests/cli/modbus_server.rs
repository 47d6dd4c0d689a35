//! The Modbus server, byte by byte.

use std::io::{Read, Write};

use crate::Folder;
use crate::background::{Background, Client, STATION, eventually, request};

fn station(flags: &str) -> (Folder, Background, u16) {
    let folder = Folder::new().with("station.st", STATION);
    let (server, port) = Background::serving(&folder, &format!("run . --modbus 0{flags}"));
    (folder, server, port)
}

#[test]
fn each_function_reaches_the_map() {
    let (_folder, _server, port) = station("");
    let mut client = Client::to(port);
    assert_eq!(client.read(3, 1025, 1), [0xFF, 0xFE]);
    assert_eq!(client.read(3, 2048, 2), 1.5f32.to_be_bytes());
    assert_eq!(client.read(3, 4100, 4), [1, 2, 3, 4, 5, 6, 7, 8]);
    for write in [request(5, &[8192, 0xFF00], &[]), request(6, &[8195, 21], &[])] {
        assert_eq!(client.ask(&write), write);
    }
    eventually(|| client.read(1, 0, 8) == [2] && client.read(3, 2, 1) == [0, 42]);
    assert_eq!((client.read(2, 0, 11), client.read(4, 3, 1)), (vec![1, 0], vec![0, 21]));
    assert_eq!(client.ask(&request(15, &[8192, 11], &[2, 0, 4])), request(15, &[8192, 11], &[]));
    assert_eq!(client.ask(&request(16, &[2048, 2], &[4, 0x41, 0x20, 0, 0])), request(16, &[2048, 2], &[]));
    eventually(|| client.read(1, 1, 1) == [0] && client.read(3, 2050, 2) == 5f32.to_be_bytes());
    assert_eq!(client.ask(&request(23, &[1025, 1, 1025, 1], &[2, 0, 9])), [23, 2, 0, 9]);
}

#[test]
fn bad_requests_get_the_exceptions_of_the_specification() {
    let (_folder, _server, port) = station("");
    let mut client = Client::to(port);
    let refused = [
        (request(7, &[], &[]), 1),
        (request(43, &[0], &[]), 1),
        (request(1, &[0, 0], &[]), 3),
        (request(1, &[0, 2001], &[]), 3),
        (request(3, &[0, 126], &[]), 3),
        (request(3, &[65535, 2], &[]), 2),
        (request(4, &[60000, 1], &[]), 2),
        (request(3, &[0], &[]), 3),
        (request(5, &[0, 1], &[]), 3),
        (request(15, &[0, 9], &[1, 0]), 3),
        (request(15, &[0, 1969], &[&[247], &[0; 247][..]].concat()), 3),
        (request(16, &[0, 2], &[4, 0, 0]), 3),
        (request(23, &[0, 126, 0, 1], &[2, 0, 0]), 3),
    ];
    for (request, exception) in refused {
        assert_eq!(client.ask(&request), [request[0] | 0x80, exception], "{request:?}");
    }
    assert_eq!((client.read(1, 0, 2000).len(), client.read(3, 0, 125).len()), (250, 250));
}

#[test]
fn a_read_only_server_refuses_every_write() {
    let (_folder, _server, port) = station(" --modbus-read-only");
    let mut client = Client::to(port);
    let writes = [
        request(5, &[8192, 0xFF00], &[]),
        request(6, &[1025, 1], &[]),
        request(15, &[0, 1], &[1, 1]),
        request(16, &[1025, 1], &[2, 0, 1]),
        request(23, &[0, 1, 1025, 1], &[2, 0, 1]),
    ];
    writes.iter().for_each(|write| assert_eq!(client.ask(write), [write[0] | 0x80, 1]));
    assert_eq!(client.read(3, 1025, 1), [0xFF, 0xFE]);
}

#[test]
fn clients_see_whole_scans_only() {
    let (_folder, _server, port) = station(" --speed 50");
    let (mut client, mut seen) = (Client::to(port), std::collections::HashSet::new());
    while seen.len() < 200 {
        let words = client.read(3, 2052, 4);
        assert_eq!(words[..4], words[4..]);
        seen.insert(words);
    }
}

#[test]
fn hostile_clients_lose_only_their_own_connection() {
    let (_folder, _server, port) = station("");
    let (mut honest, mut random) = (Client::to(port), fastrand::Rng::with_seed(8));
    let mut stalled = Client::to(port);
    stalled.0.write_all(&[0, 1, 0, 0, 0, 6, 1]).unwrap();
    for header in [[0, 1, 0, 0, 0xFF, 0xFF], [0, 1, 0, 0, 0, 0], [0, 1, 9, 9, 0, 6]] {
        let mut client = Client::to(port);
        client.0.write_all(&header).unwrap();
        assert_eq!(client.0.read(&mut [0; 8]).unwrap_or(0), 0);
    }
    for _ in 0..5000 {
        let function = [1, 2, 3, 4, 5, 6, 15, 16, 23, random.u8(..)][random.usize(..10)];
        let bytes: Vec<u8> =
            (0..random.usize(..14)).map(|_| [0, 1, 2, 0xFF, random.u8(..)][random.usize(..5)]).collect();
        assert_eq!(honest.ask(&request(function, &[], &bytes))[0] & 0x7F, function & 0x7F);
    }
    let count = honest.read(3, 2052, 2);
    eventually(|| honest.read(3, 2052, 2) != count);
    assert_eq!(stalled.0.read(&mut [0; 8]).unwrap_or(0), 0);
}

#[test]
fn connections_are_capped() {
    let (_folder, _server, port) = station("");
    let (mut clients, poll) = (Vec::new(), request(3, &[0, 1], &[]));
    for _ in 0..80 {
        clients.push(Client::to(port));
        clients.retain_mut(|client| client.try_ask(&poll).is_some());
    }
    assert_eq!(clients.len(), 64);
}

#[test]
fn the_map_is_printed() {
    let ran = Folder::new().with("station.st", STATION).run("map .");
    insta::assert_snapshot!(ran.exits(0));
}

#[test]
fn a_port_that_is_taken_or_no_port_at_all_is_an_error() {
    let (folder, _server, port) = station("");
    folder
        .run(&format!("run . --modbus {port}"))
        .says(&[&format!("cannot serve Modbus on 127.0.0.1:{port}")])
        .exits(3);
    folder.run("run . --modbus 70000").refuses(&["`70000` is not an address"]);
}
