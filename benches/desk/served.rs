//! A desk that the real command serves, and a client that costs next to nothing.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{fs, thread};

use jiff::Timestamp;
use jiff::civil::Date;
use serde_json::{Value, json};

use crate::Outcome;

pub struct Served {
    process: Child,
    address: String,
    pub folder: PathBuf,
    pub operator: String,
    pub participants: Vec<String>,
}

pub fn crossclear(arguments: &[&str], folder: &Path) -> Outcome<String> {
    let output = Command::new(env!("CARGO_BIN_EXE_crossclear"))
        .args(arguments)
        .current_dir(folder)
        .output()?;
    match output.status.code() {
        Some(0 | 3) => Ok(String::from_utf8(output.stdout)?.trim().into()),
        _ => Err(String::from_utf8(output.stderr)?.into()),
    }
}

impl Served {
    /// A desk like the case in `scratch`, whose participants may bid in these zones.
    pub fn start(scratch: &Path, name: &str, participants: usize, zones: &[&str]) -> Outcome<Self> {
        crossclear(&["desk", "init", name, "--like", "case"], scratch)?;
        let operator =
            crossclear(&["desk", "add", name, "Operator", "--role", "operator"], scratch)?;
        let add = |index| {
            let own = format!("P{index}");
            let zones = zones.iter().flat_map(|zone| ["--zone", zone]);
            crossclear(
                &["desk", "add", name, &own, "--role", "participant"]
                    .into_iter()
                    .chain(zones)
                    .collect::<Vec<_>>(),
                scratch,
            )
        };
        let participants = (0..participants).map(add).collect::<Outcome<_>>()?;
        let mut process = Command::new(env!("CARGO_BIN_EXE_crossclear"))
            .args(["serve", name, "--listen", "127.0.0.1:0", "--json"])
            .current_dir(scratch)
            .stdout(Stdio::piped())
            .stderr(fs::File::create(scratch.join(format!("{name}.log")))?)
            .spawn()?;
        let mut line = String::new();
        BufReader::new(process.stdout.take().ok_or("no output")?).read_line(&mut line)?;
        let address = serde_json::from_str::<Value>(&line)?["url"]
            .as_str()
            .ok_or(line)?
            .replace("http://", "");
        Ok(Self { process, address, folder: scratch.join(name), operator, participants })
    }

    /// One request by the operator.
    pub fn call(&self, method: &str, path: &str, body: &[u8]) -> Outcome<Value> {
        let request = request(method, path, &self.operator, body);
        Ok(serde_json::from_slice(&self.send_all(&[request], 1)?.0[0])?)
    }

    /// Gives the time at which it closes.
    pub fn set_gate(&self, date: Date, closes_in: Duration) -> Outcome<Timestamp> {
        let (closes, hour) = (Timestamp::now() + closes_in, Duration::from_secs(3600));
        let [opens, closing, due] =
            [closes - 9 * hour, closes, closes + hour].map(|at| at.to_string());
        let gate = json!({ "gate_opens": opens, "gate_closes": closing, "publish_by": due });
        self.call("PUT", &format!("/days/{date}"), gate.to_string().as_bytes()).map(|_| closes)
    }

    /// The answers in no set order, and the seconds that they took. Any refusal is an error.
    pub fn send_all(
        &self,
        requests: &[Vec<u8>],
        connections: usize,
    ) -> Outcome<(Vec<Vec<u8>>, f64)> {
        let (next, start) = (AtomicUsize::new(0), Instant::now());
        let send = || -> Outcome<Vec<Vec<u8>>> {
            let (mut stream, mut answers) =
                (BufReader::new(TcpStream::connect(&self.address)?), Vec::new());
            stream.get_ref().set_nodelay(true)?;
            while let Some(request) = requests.get(next.fetch_add(1, Ordering::Relaxed)) {
                stream.get_mut().write_all(request)?;
                answers.push(read_answer(&mut stream)?);
            }
            Ok(answers)
        };
        let answers = thread::scope(|scope| {
            let threads: Vec<_> = (0..connections).map(|_| scope.spawn(send)).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().map_err(|_| "a client failed")?)
                .collect::<Outcome<Vec<_>>>()
        })?;
        let seconds = start.elapsed().as_secs_f64();
        Ok((answers.into_iter().flatten().collect(), seconds))
    }

    /// Needs Linux.
    pub fn peak_mib(&self) -> Option<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id())).ok()?;
        let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(kib.trim().trim_end_matches(" kB").parse::<u64>().ok()? / 1024)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// With a random key of its own, as the pages send one.
pub fn request(method: &str, path: &str, token: &str, body: &[u8]) -> Vec<u8> {
    let (length, key) = (body.len(), getrandom::u64().unwrap_or_default());
    let head = format!(
        "{method} /api/v1{path} HTTP/1.1\r\nHost: desk\r\nAuthorization: Bearer {token}\r\n\
         Idempotency-Key: {key:016x}\r\nContent-Length: {length}\r\n\r\n"
    );
    [head.as_bytes(), body].concat()
}

fn read_answer(stream: &mut impl BufRead) -> Outcome<Vec<u8>> {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") && stream.read_line(&mut head)? > 0 {}
    let length =
        head.lines().find_map(|line| line.strip_prefix("content-length: ")).ok_or("no answer")?;
    let mut body = Vec::new();
    stream.take(length.parse()?).read_to_end(&mut body)?;
    if head.starts_with("HTTP/1.1 200") { Ok(body) } else { Err(String::from_utf8(body)?.into()) }
}
