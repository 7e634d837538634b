//! A stand-in for PhysioNet on loopback, which serves one file badly.
#![allow(dead_code, reason = "each test crate uses some of the faults")]

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use qrsbench_records::files::sha256;

const FOLDERS: [&str; 3] = ["/mitdb/1.0.0/", "/ptbdb/1.0.0/", "/challenge-2006/1.0.0/"];

#[derive(Clone, Copy)]
pub enum Fault {
    None,
    CutAfter(usize),
    IgnoreRange,
    CutAndIgnoreRange(usize),
    Corrupt,
    Status(u16),
}

pub struct Mirror {
    pub address: String,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Mirror {
    /// Serves `files` in each of the [`FOLDERS`], with a list of their checksums.
    pub fn serve(mut files: Vec<(String, Vec<u8>)>, faulty: &'static str, fault: Fault) -> Self {
        let sums: String = files.iter().map(|(name, content)| format!("{} {name}\n", sha256(content))).collect();
        files.push(("SHA256SUMS.txt".to_owned(), sums.into_bytes()));
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mirror = Self { address: format!("http://{}", listener.local_addr().unwrap()), requests: Arc::default() };
        let requests = mirror.requests.clone();
        std::thread::spawn(move || {
            listener.incoming().flatten().for_each(|stream| answer(stream, &files, faulty, fault, &requests))
        });
        mirror
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

fn answer(mut stream: TcpStream, files: &[(String, Vec<u8>)], faulty: &str, fault: Fault, log: &Mutex<Vec<String>>) {
    let head: Vec<String> =
        BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let [method, path, ..] = head[0].split(' ').collect::<Vec<_>>()[..] else { return };
    let name = FOLDERS.iter().find_map(|folder| path.strip_prefix(folder)).unwrap_or(path);
    let range = head.iter().find_map(|line| {
        line.to_lowercase().strip_prefix("range: bytes=")?.trim_end_matches('-').parse::<usize>().ok()
    });
    log.lock().unwrap().push(format!("{method} {name} from {}", range.unwrap_or(0)));

    let fault = if name == faulty { fault } else { Fault::None };
    let range = range.filter(|_| !matches!(fault, Fault::IgnoreRange | Fault::CutAndIgnoreRange(_)));
    let (status, mut body) = match (files.iter().find(|file| file.0 == name), range, fault) {
        (None, ..) => (404, Vec::new()),
        (.., Fault::Status(status)) => (status, Vec::new()),
        (Some(file), Some(from), _) if from >= file.1.len() => (416, Vec::new()),
        (Some(file), Some(from), _) => (206, file.1[from..].to_vec()),
        (Some(file), None, _) => (200, file.1.clone()),
    };
    let _ = write!(stream, "HTTP/1.1 {status} X\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
    match fault {
        _ if method == "HEAD" => body.clear(),
        Fault::CutAfter(count) | Fault::CutAndIgnoreRange(count) => body.truncate(count),
        Fault::Corrupt => body[0] ^= 1,
        _ => {}
    }
    let _ = stream.write_all(&body);
}
