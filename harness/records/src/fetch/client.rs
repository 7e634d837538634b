//! HTTP with retries and resumption.

use std::fs::{self, File, OpenOptions};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use qrsbench_api::front::option;
use ureq::Body;
use ureq::http::{Response, Uri};

use super::connection::{proxy_for, tls_for};
use crate::files::{self, InputFile, with_suffix};
use crate::{Error, Result};

const ATTEMPTS: u32 = 4;
/// A server that asks for a longer wait than this is left to the user to try again.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(300);
const INDEX_BYTES: u64 = 64 << 20;
/// A body that takes longer is cut off and resumed, which also ends one that has stalled.
const BODY_TIMEOUT: Duration = Duration::from_secs(120);

/// One file to get.
#[derive(Debug, Clone)]
pub struct Download {
    /// Where it is.
    pub url: String,
    /// Where it goes.
    pub path: PathBuf,
    /// The checksum that it must have.
    pub sha256: String,
    /// `None` if the server does not say.
    pub bytes: Option<u64>,
}

/// A connection to PhysioNet or a mirror of it.
pub struct Client {
    agent: ureq::Agent,
    mirror: String,
    /// The wait before the first retry; it doubles each time.
    pub pause: Duration,
}

enum Failure {
    /// Worth another attempt.
    Passing(String),
    /// Worth another attempt after the wait that the server has asked for.
    Busy(String, Duration),
    /// The connection broke after some bytes had arrived, which costs no attempt.
    Interrupted,
    Final(Error),
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        Self::Passing(error.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

impl Client {
    /// `mirror` holds `<name>/<version>/` folders, as [`PHYSIONET`](super::PHYSIONET) does.
    pub fn new(mirror: &str) -> Result<Self> {
        let is_usable = |uri: &Uri| matches!(uri.scheme_str(), Some("https" | "http"));
        let Some(uri) = mirror.parse().ok().filter(is_usable) else {
            return Err(Error::new(Path::new(mirror), "a mirror's address starts with https:// or http://"));
        };
        let config = ureq::Agent::config_builder()
            .tls_config(tls_for(&uri)?)
            .proxy(proxy_for(&uri, |name| std::env::var(name).ok())?)
            .http_status_as_error(false)
            .user_agent(concat!("qrsbench/", env!("CARGO_PKG_VERSION")))
            .timeout_connect(Some(Duration::from_secs(20)))
            .timeout_recv_response(Some(BODY_TIMEOUT))
            .timeout_recv_body(Some(BODY_TIMEOUT));
        let mirror = mirror.trim_end_matches('/').to_owned();
        Ok(Self { agent: config.build().into(), mirror, pause: Duration::from_millis(500) })
    }

    /// The address that files are asked from.
    pub fn mirror(&self) -> &str {
        &self.mirror
    }

    pub(super) fn text(&self, url: &str) -> Result<String> {
        self.retrying(url, || {
            let mut response = self.agent.get(url).call()?;
            check_status(url, &response)?;
            Ok(response.body_mut().with_config().limit(INDEX_BYTES).lossy_utf8(true).read_to_string()?)
        })
    }

    pub(super) fn size(&self, url: &str) -> Option<u64> {
        let response = self.agent.head(url).call().ok().filter(|response| response.status().is_success())?;
        response.headers().get("content-length")?.to_str().ok()?.parse().ok()
    }

    /// Downloads to `NAME.part`, which a later call continues, and renames it once its checksum is right.
    /// Other processes that want the same file wait for this one.
    pub(super) fn download(&self, download: &Download, progress: &dyn Fn(u64)) -> Result<()> {
        let part = with_suffix(&download.path, "part");
        if let Some(folder) = part.parent() {
            fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        }
        let lock_path = lock_of(&download.path);
        let lock = File::create(&lock_path).map_err(Error::writing(&lock_path))?;
        // Some network file systems have no locks. The checksum still keeps a damaged file from getting its name.
        let _ = lock.lock();
        if InputFile::hash(&download.path).is_ok_and(|present| present.sha256 == download.sha256) {
            progress(download.bytes.unwrap_or(0));
        } else {
            progress(fs::metadata(&part).map_or(0, |part| part.len()));
            self.retrying(&download.url, || self.complete(&part, download, progress))?;
        }
        // Whoever holds this lock or a new one from now on finds the whole file, and writes nothing.
        drop(lock);
        let _ = fs::remove_file(&lock_path);
        Ok(())
    }

    fn complete(&self, part: &Path, download: &Download, progress: &dyn Fn(u64)) -> std::result::Result<(), Failure> {
        self.continue_into(part, download, progress)?;
        if InputFile::hash(part)?.sha256 != download.sha256 {
            fs::remove_file(part).map_err(Error::writing(part))?;
            return Err(Failure::Passing("its SHA-256 is not the one in SHA256SUMS.txt".to_owned()));
        }
        Ok(files::rename(part, &download.path)?)
    }

    fn continue_into(
        &self,
        part: &Path,
        download: &Download,
        progress: &dyn Fn(u64),
    ) -> std::result::Result<(), Failure> {
        let have = fs::metadata(part).map_or(0, |part| part.len());
        let request = self.agent.get(&download.url);
        let mut response = if have > 0 { request.header("Range", format!("bytes={have}-")) } else { request }.call()?;
        let status = response.status().as_u16();
        if status == 416 && have > 0 {
            // Nothing is left to send; the checksum tells whether what we have is right.
            return Ok(());
        }
        check_status(&download.url, &response)?;
        // Windows does not let a file that is opened to append be shortened.
        let mut file =
            OpenOptions::new().create(true).write(true).truncate(false).open(part).map_err(Error::writing(part))?;
        let mut len = if status == 206 { have } else { 0 };
        file.set_len(len).and_then(|()| file.seek(SeekFrom::End(0))).map_err(Error::writing(part))?;
        let (mut body, mut buffer) = (response.body_mut().as_reader(), vec![0; 64 << 10]);
        // A server that sends more than it announced will fail the checksum anyway.
        while download.bytes.is_none_or(|bytes| len <= bytes) {
            match body.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => {
                    file.write_all(&buffer[..count]).map_err(Error::writing(part))?;
                    len += count as u64;
                    progress(count as u64);
                }
                Err(_) if len > have => return Err(Failure::Interrupted),
                Err(error) => return Err(Failure::Passing(error.to_string())),
            }
        }
        Ok(())
    }

    fn retrying<T>(&self, url: &str, attempt: impl Fn() -> std::result::Result<T, Failure>) -> Result<T> {
        let mut failures = 0;
        loop {
            let (why, asked_wait) = match attempt() {
                Ok(value) => return Ok(value),
                Err(Failure::Final(error)) => return Err(error),
                Err(Failure::Interrupted) => continue,
                Err(Failure::Passing(why)) => (why, Duration::ZERO),
                Err(Failure::Busy(why, wait)) => (why, wait),
            };
            if asked_wait > MAX_RETRY_AFTER {
                let minutes = asked_wait.as_secs().div_ceil(60);
                let problem =
                    format!("{why}, and asks for a wait of {minutes} minutes; run the same command after that");
                return Err(Error::new(Path::new(url), problem));
            }
            if failures + 1 == ATTEMPTS {
                let advice =
                    format!("check the connection or set {}, then run the same command to continue", option("mirror"));
                return Err(Error::new(Path::new(url), format!("failed {ATTEMPTS} times: {why}; {advice}")));
            }
            std::thread::sleep(asked_wait.max(self.pause * (1 << failures)));
            failures += 1;
        }
    }
}

/// Whether a download of the file at `path` has begun and not ended, in this process or in another.
pub fn is_unfinished(path: &Path) -> bool {
    !path.exists() && lock_of(path).exists()
}

fn lock_of(path: &Path) -> PathBuf {
    with_suffix(path, "lock")
}

fn check_status(url: &str, response: &Response<Body>) -> std::result::Result<(), Failure> {
    let status = response.status().as_u16();
    let why = format!("the server answered {status}");
    match status {
        200 | 206 => Ok(()),
        408 | 429 | 500.. => Err(Failure::Busy(why, retry_after(response).unwrap_or_default())),
        _ => Err(Error::new(Path::new(url), format!("{why}; check the address, or set {}", option("mirror"))).into()),
    }
}

/// The header gives either seconds or a date.
fn retry_after(response: &Response<Body>) -> Option<Duration> {
    let value = response.headers().get("retry-after")?.to_str().ok()?.trim();
    match value.parse() {
        Ok(seconds) => Some(Duration::from_secs(seconds)),
        Err(_) => httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok(),
    }
}
