//! One running MATLAB or Octave, which answers many signals. `qrsbench_serve.m` is the other end.

use std::path::{Path, PathBuf};
use std::time::Duration;

use qrsbench_records::files;
use tempfile::TempDir;

use super::arguments::text;
use crate::contender::command::CommandLine;
use crate::contender::error::DetectorError;
use crate::contender::worker::{MIN_START_TIMEOUT, Output, Worker};

const SERVER: &str = include_str!("qrsbench_serve.m");
/// Octave may have no way to draw, so functions that do nothing stand in for these. Each returns the value beside it.
const DRAWING: [(&str, &str); 2] = [
    (
        "1",
        "annotation area axes bar box cla clc clf close colorbar colormap datetick drawnow errorbar figure fill gca gcf \
         grid hold image imagesc legend line linkaxes loglog movegui pan patch plot plot3 plotyy print rectangle \
         saveas savefig scatter semilogx semilogy set sgtitle shg stairs stem subplot text title waitbar xlabel xline \
         xticks ylabel yline yticks yyaxis zlabel zoom",
    ),
    ("[0 1 0 1]", "axis get xlim ylim"),
];

pub struct Session {
    worker: Worker,
    exchange: TempDir,
    requests: usize,
}

/// What the interpreter says after each call.
pub struct Response {
    /// Its name and its version.
    pub software: (String, String),
    /// The folders on its search path that are not its own.
    pub folders: Vec<PathBuf>,
    /// The reply's JSON, or what went wrong.
    pub answer: Result<String, String>,
}

impl Session {
    /// Starts the interpreter of `line`, for the function in `file`.
    pub fn start(line: &CommandLine, file: &Path) -> Result<(Self, Response), DetectorError> {
        let exchange = tempfile::Builder::new().prefix("qrsbench-").tempdir()?;
        let folder = exchange.path();
        files::write(&folder.join("qrsbench_serve.m"), SERVER)?;
        for (value, names) in DRAWING {
            for name in names.split_whitespace() {
                let source = format!(
                    "function varargout = {name}(varargin)\nvarargout = repmat({{{value}}}, 1, nargout);\nend\n"
                );
                files::write(&folder.join("no_plots").join(format!("{name}.m")), source)?;
            }
        }
        let work = folder.join("work");
        std::fs::create_dir(&work)?;
        link_subfolders(&line.folder, &work);

        let [exchange_text, own, study] =
            [folder, file.parent().unwrap_or(&line.folder), &line.folder].map(|path| text(&path.to_string_lossy()));
        let name = text(&file.file_stem().unwrap_or_default().to_string_lossy());
        let start = format!("addpath({exchange_text}); qrsbench_serve({exchange_text}, {{{own}, {study}}}, {name})");
        let mut command = line.command(&line.arguments);
        if line.is_called("octave") {
            command.args(["--quiet", "--no-history", "--no-window-system", "--eval", &start]);
        } else {
            command.arg("-sd").arg(&work).args(["-batch", &start]);
        }
        let worker = Worker::start(command.current_dir(&work), None, Output::Messages)?;
        let mut session = Self { worker, exchange, requests: 0 };
        let response = session.response(line.timeout.max(MIN_START_TIMEOUT))?;
        Ok((session, response))
    }

    /// It ends by itself if it has had nothing to do for a long time.
    pub fn is_alive(&mut self) -> bool {
        self.worker.ending().is_none()
    }

    /// `request` has the lines that `qrsbench_serve.m` reads.
    pub fn call(&mut self, samples: &[f32], request: &str, timeout: Duration) -> Result<Response, DetectorError> {
        self.requests += 1;
        let bytes: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        std::fs::write(self.exchange.path().join("signal.bin"), bytes)?;
        files::write(&self.numbered("request", ".txt"), request)?;
        self.response(timeout)
    }

    fn numbered(&self, name: &str, ending: &str) -> PathBuf {
        self.exchange.path().join(format!("{name}-{}{ending}", self.requests))
    }

    fn response(&mut self, timeout: Duration) -> Result<Response, DetectorError> {
        let done = self.numbered("done", "");
        self.worker.wait(timeout, |_| done.exists())?;
        // On Windows, the interpreter may still hold the file. The folder is removed in the end anyway.
        let _ = (std::fs::remove_file(&done), std::fs::remove_file(self.numbered("request", ".txt")));

        let reply = std::fs::read(self.exchange.path().join("reply.txt"))?;
        let reply = String::from_utf8_lossy(&reply);
        let mut lines = reply.splitn(4, '\n');
        let [software, root, path, answer] = [(); 4].map(|()| lines.next().unwrap_or_default());
        let (name, version) = software.split_once(' ').unwrap_or_default();
        // Octave gives `/usr` as its own folder, which may hold a user's files too.
        let is_own = |folder: &Path| {
            let is_library = folder.iter().any(|part| part == "octave" || part == "toolbox");
            folder.starts_with(self.exchange.path()) || (folder.starts_with(root) && is_library)
        };
        let folders = std::env::split_paths(path).filter(|folder| folder.is_absolute());
        Ok(Response {
            software: (name.to_owned(), version.to_owned()),
            folders: folders
                .map(|folder| folder.canonicalize().unwrap_or(folder))
                .filter(|folder| !is_own(folder))
                .collect(),
            answer: answer.strip_prefix("error\n").map_or(Ok(answer.to_owned()), |message| Err(message.to_owned())),
        })
    }
}

/// Each interpreter works in a folder of its own, so that two do not write the same file. The study's files are found
/// there through the search path, and its folders through these links, where the system allows them.
fn link_subfolders(study: &Path, work: &Path) {
    for entry in study.read_dir().into_iter().flatten().flatten().filter(|entry| entry.path().is_dir()) {
        #[cfg(unix)]
        let _ = std::os::unix::fs::symlink(entry.path(), work.join(entry.file_name()));
        #[cfg(windows)]
        let _ = std::os::windows::fs::symlink_dir(entry.path(), work.join(entry.file_name()));
    }
}
