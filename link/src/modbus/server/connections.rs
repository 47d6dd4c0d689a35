//! Accepts clients, and cuts their streams into frames. A client that breaks the protocol is disconnected.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::timeout;

use super::image::Image;
use super::{Server, requests};
use crate::lock::lock;

/// A frame that has begun must be whole, and its reply taken, within this time.
const FRAME_TIMEOUT: Duration = Duration::from_secs(5);
/// When the server has its most clients, one that has been silent for this long makes way for a new one.
const IDLE: Duration = Duration::from_secs(5);
/// The valid values of a header's length field, which counts the bytes of the unit identifier and the request.
const LENGTHS: std::ops::RangeInclusive<usize> = 2..=254;

/// When a client last completed a request.
type LastHeard = Arc<Mutex<Instant>>;

/// Accepts clients for ever, and starts a task for each.
pub(super) async fn accept(listener: TcpListener, image: Arc<Mutex<Image>>) {
    let mut clients: Vec<(JoinHandle<io::Result<()>>, LastHeard)> = Vec::new();
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // The system may have run out of files.
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        clients.retain(|(task, _)| !task.is_finished());
        if clients.len() == Server::MOST_CLIENTS {
            let silent = (0..clients.len()).map(|client| (*lock(&clients[client].1), client)).min();
            let Some((_, client)) = silent.filter(|(heard, _)| heard.elapsed() > IDLE) else { continue };
            clients.swap_remove(client).0.abort();
        }
        let heard = Arc::new(Mutex::new(Instant::now()));
        clients.push((tokio::spawn(serve(stream, image.clone(), heard.clone())), heard));
    }
}

/// Answers the requests of one client, until it disconnects or breaks the protocol.
async fn serve(stream: TcpStream, image: Arc<Mutex<Image>>, heard: LastHeard) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let mut stream = BufReader::with_capacity(512, stream);
    loop {
        let first = stream.read_u8().await?;
        timeout(FRAME_TIMEOUT, exchange(&mut stream, first, &image)).await??;
        *lock(&heard) = Instant::now();
        // A client that sends without a pause must not keep the others waiting.
        tokio::task::yield_now().await;
    }
}

/// Reads the frame whose `first` byte has arrived, and answers it.
async fn exchange(stream: &mut BufReader<TcpStream>, first: u8, image: &Mutex<Image>) -> io::Result<()> {
    // The header has three 16-bit fields: the transaction, the protocol (always 0), and the length.
    let mut header = [first, 0, 0, 0, 0, 0];
    stream.read_exact(&mut header[1..]).await?;
    let length = usize::from(u16::from_be_bytes([header[4], header[5]]));
    if header[2..4] != [0, 0] || !LENGTHS.contains(&length) {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut body = vec![0; length];
    stream.read_exact(&mut body).await?;
    let reply = requests::answer(body[1], &body[2..], &mut lock(image));
    stream
        .write_all(&[&header[..4], &(reply.len() as u16 + 1).to_be_bytes(), &body[..1], &reply].concat())
        .await
}
