use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;
use std::time::{Duration, Instant};

use qrsbench_records::catalogue;
use qrsbench_records::fetch::{Client, Plan};

#[path = "../../../../tests/support/mirror.rs"]
mod mirror;
use mirror::{Fault, Mirror};

fn files() -> Vec<(String, Vec<u8>)> {
    let signal: Vec<u8> = (0..200_000u32).map(|n| (n % 251) as u8).collect();
    let files = [
        ("RECORDS", &b"100\n101\n"[..]),
        ("100.hea", b"h"),
        ("100.dat", &signal),
        ("100.atr", b"a"),
        ("100.xws", b"x"),
        ("101.dat", b"d"),
    ];
    files.map(|(name, content)| (name.to_owned(), content.to_vec())).to_vec()
}

fn fetch(mirror: &Mirror, data: &Path) -> Result<u64, String> {
    let mut client = Client::new(&mirror.address).unwrap();
    client.pause = Duration::ZERO;
    let plan = Plan::new(&client, catalogue::find("mitdb").unwrap(), &["100".to_owned()], data)
        .map_err(|error| error.to_string())?;
    plan.run(&client, &|_| {}).map(|()| plan.bytes()).map_err(|error| error.to_string())
}

fn present(data: &Path) -> Vec<String> {
    let entries = data.join("mitdb").read_dir().into_iter().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn only_what_is_needed_and_missing_or_damaged_is_fetched() {
    let (mirror, data) = (Mirror::serve(files(), "", Fault::None), tempfile::tempdir().unwrap());
    assert_eq!(fetch(&mirror, data.path()), Ok(200_010));
    assert_eq!(present(data.path()), ["100.atr", "100.dat", "100.hea", "RECORDS"]);
    std::fs::write(data.path().join("mitdb/100.atr"), "damaged").unwrap();
    assert_eq!([fetch(&mirror, data.path()), fetch(&mirror, data.path())], [Ok(1), Ok(0)]);
}

#[test]
fn a_cut_connection_is_resumed_where_it_broke() {
    let (mirror, data) = (Mirror::serve(files(), "100.dat", Fault::CutAfter(30_000)), tempfile::tempdir().unwrap());
    fetch(&mirror, data.path()).unwrap();
    assert_eq!(std::fs::read(data.path().join("mitdb/100.dat")).unwrap(), files()[2].1);
    assert!(mirror.requests().contains(&"GET 100.dat from 180000".to_owned()));
}

#[test]
fn a_part_left_by_an_earlier_call_is_continued_or_replaced() {
    for (part, fault) in [
        (files()[2].1[..500].to_vec(), Fault::None),
        (vec![7; 500], Fault::None),
        (vec![7; 500], Fault::IgnoreRange),
        (vec![7; 300_000], Fault::None),
    ] {
        let (mirror, data) = (Mirror::serve(files(), "100.dat", fault), tempfile::tempdir().unwrap());
        qrsbench_records::files::write(&data.path().join("mitdb/100.dat.part"), &part).unwrap();
        fetch(&mirror, data.path()).unwrap();
        assert_eq!(std::fs::read(data.path().join("mitdb/100.dat")).unwrap(), files()[2].1);
        assert!(mirror.requests().contains(&format!("GET 100.dat from {}", part.len())));
    }
}

#[test]
fn a_file_that_never_arrives_whole_never_gets_its_name() {
    for (fault, cause, gets) in [
        (Fault::Corrupt, "SHA-256", 4),
        (Fault::Status(404), "answered 404", 1),
        (Fault::Status(503), "answered 503", 4),
    ] {
        let (mirror, data) = (Mirror::serve(files(), "100.dat", fault), tempfile::tempdir().unwrap());
        let message = fetch(&mirror, data.path()).unwrap_err();
        assert!(message.contains("100.dat") && message.contains(cause), "{message}");
        assert!(!present(data.path()).contains(&"100.dat".to_owned()));
        assert_eq!(mirror.requests().iter().filter(|request| request.starts_with("GET 100.dat")).count(), gets);
    }
}

#[test]
fn a_server_that_always_cuts_and_never_resumes_is_given_up_on() {
    let (mirror, data) =
        (Mirror::serve(files(), "100.dat", Fault::CutAndIgnoreRange(30_000)), tempfile::tempdir().unwrap());
    assert!(fetch(&mirror, data.path()).unwrap_err().contains("failed 4 times"));
}

#[test]
fn a_listed_path_that_leaves_the_folder_stops_everything() {
    for extra in [("../100.dat", "x"), ("/tmp/100.dat", "x"), ("RECORDS", "100\n../../100\n")] {
        let listed = files().into_iter().filter(|file| file.0 != extra.0).chain([(extra.0.to_owned(), extra.1.into())]);
        let (mirror, data) = (Mirror::serve(listed.collect(), "", Fault::None), tempfile::tempdir().unwrap());
        assert!(fetch(&mirror, data.path()).unwrap_err().contains("leaves the database's folder"));
        assert_eq!(data.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn shards_that_fetch_at_once_get_each_file_once() {
    let (mirror, data) = (Mirror::serve(files(), "100.dat", Fault::CutAfter(30_000)), tempfile::tempdir().unwrap());
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| fetch(&mirror, data.path()).unwrap());
        }
    });
    assert_eq!(std::fs::read(data.path().join("mitdb/100.dat")).unwrap(), files()[2].1);
    assert_eq!(present(data.path()), ["100.atr", "100.dat", "100.hea", "RECORDS"]);
    assert_eq!(mirror.requests().iter().filter(|request| *request == "GET 100.dat from 0").count(), 1);
}

#[test]
fn a_server_that_asks_for_a_wait_gets_it_unless_it_is_long() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut client = Client::new(&format!("http://{}", listener.local_addr().unwrap())).unwrap();
    client.pause = Duration::ZERO;
    let server = std::thread::spawn(move || {
        ["1", "Fri, 31 Dec 9999 23:59:59 GMT"].map(|wait| {
            let (mut stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            let asked = Instant::now();
            write!(stream, "HTTP/1.1 429 X\r\nRetry-After: {wait}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
                .unwrap();
            asked
        })
    });
    let error = Plan::new(&client, catalogue::find("mitdb").unwrap(), &[], "unused".as_ref()).unwrap_err();
    assert!(error.problem.contains("answered 429, and asks for a wait of"), "{error}");
    let [first, second] = server.join().unwrap();
    assert!(second - first >= Duration::from_secs(1));
}

#[test]
fn the_size_of_many_files_is_estimated_from_a_few_with_each_ending() {
    let record = |number: usize| [(format!("{number}.hea"), vec![0; 10]), (format!("{number}.dat"), vec![0; 1000])];
    let listing: String = (100..150).map(|number| format!("{number}\n")).collect();
    let files = (100..150).flat_map(record).chain([("RECORDS".to_owned(), listing.into_bytes())]);
    let (mirror, data) = (Mirror::serve(files.collect(), "", Fault::None), tempfile::tempdir().unwrap());
    let client = Client::new(&mirror.address).unwrap();
    let mut plan = Plan::without_sizes(&client, catalogue::find("mitdb").unwrap(), &[], data.path()).unwrap();
    assert_eq!(plan.ask_sizes(&client, 11, &|_| {}).unwrap(), 50 * 1010 + 200);
    assert_eq!(mirror.requests().iter().filter(|request| request.starts_with("HEAD")).count(), 11);
}
