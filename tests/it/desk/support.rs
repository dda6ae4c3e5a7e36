//! A small desk, served in this process under a clock that the test sets, or by the real command.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crossclear::desk::{Clock, Server};
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};
use ureq::http::{HeaderMap, Request};

use crate::support::crossclear;

/// The schedule has it open under the test's clock.
pub const DAY: &str = "/days/2027-01-15";
pub const BIDS: &str = "bid,side,zone,hour,volume,min_volume,partial,section,price\n";
pub const TERMS: &str = "format = 1\ncurrency = \"RUB\"\ncounterflow_coefficient = 1\nhours = 2\n";
pub const GRID: &str = r#"
zone = [{ id = "A", state = "A" }, { id = "B", state = "B" }, { id = "C", state = "C" }]
section = [{ id = "AB", zones = ["A", "B"] }, { id = "BC", zones = ["B", "C"] }]
"#;
pub const CAPACITY: &str = "from,to,hour,capacity\nA,B,,100\nB,A,,100\nB,C,,100\nC,B,,100\n";

const ACCOUNTS: [(&str, &str, &[&str]); 8] = [
    ("op", "operator", &[]),
    ("house", "clearing-house", &[]),
    ("registrar", "registrar", &[]),
    ("so-a", "system-operator", &["A"]),
    ("so-bc", "system-operator", &["B", "C"]),
    ("alpha", "participant", &["A"]),
    ("beta", "participant", &["B"]),
    ("gamma", "participant", &["A", "C"]),
];

/// A market time on the day before [`DAY`].
pub fn at(time: &str) -> Timestamp {
    format!("2027-01-14T{time}+03:00").parse().unwrap()
}

pub struct Desk {
    server: Option<Server>,
    pub process: Option<Child>,
    pub folder: PathBuf,
    pub tokens: BTreeMap<String, String>,
    pub time: Arc<Mutex<Timestamp>>,
    pub address: String,
    agent: ureq::Agent,
    pub scratch: tempfile::TempDir,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    /// Null where the bytes are not JSON.
    pub json: Value,
}

impl Answer {
    #[track_caller]
    pub fn expect(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", String::from_utf8_lossy(&self.bytes));
        self.json
    }
}

impl Desk {
    /// With these keys in `desk.toml`, and not yet served.
    pub fn new(keys: &str) -> Self {
        let mut desk = Self::empty();
        crossclear().args(["desk", "init"]).arg(&desk.folder).assert().success();
        fs::write(desk.folder.join("desk.toml"), [TERMS, keys, GRID].concat()).unwrap();
        ACCOUNTS.iter().for_each(|(name, role, zones)| desk.add(name, role, zones));
        desk
    }

    /// With no folder yet.
    pub fn empty() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .max_idle_connections(0);
        let agent = config.timeout_global(Some(Duration::from_secs(120))).build().new_agent();
        let (folder, time) = (scratch.path().join("desk"), Arc::new(Mutex::new(at("06:00:00"))));
        Self {
            server: None,
            process: None,
            folder,
            tokens: BTreeMap::new(),
            time,
            address: String::new(),
            agent,
            scratch,
        }
    }

    pub fn served(keys: &str) -> Self {
        let mut desk = Self::new(keys);
        desk.serve();
        desk
    }

    /// `crossclear desk ACTION DIR`.
    pub fn command(&self, action: &str) -> assert_cmd::Command {
        let mut command = crossclear();
        command.args(["desk", action]).arg(&self.folder);
        command
    }

    pub fn add(&mut self, name: &str, role: &str, zones: &[&str]) {
        let mut add = self.command("add");
        add.args(zones.iter().flat_map(|zone| ["--zone", zone]))
            .args(["--json", "--role", role, "--", name]);
        let printed: Value =
            serde_json::from_slice(&add.assert().success().get_output().stdout).unwrap();
        self.tokens.insert(name.into(), text(&printed["token"]));
    }

    pub fn serve(&mut self) {
        let time = self.time.clone();
        self.serve_under(Arc::new(move || *time.lock().unwrap()));
    }

    pub fn serve_under(&mut self, clock: Clock) {
        self.stop();
        // The thread of a run that has just been published may still hold the folder.
        let start = || {
            Server::start(&self.folder, "127.0.0.1:0".parse().unwrap(), clock.clone(), false).ok()
        };
        let server = wait_for("the desk to start", start);
        (self.address, self.server) = (server.address().to_string(), Some(server));
    }

    /// Runs the real command, under the real clock.
    pub fn spawn(&mut self) {
        self.stop();
        let log =
            fs::File::options().create(true).append(true).open(self.scratch.path().join("log"));
        let mut serve = Command::new(env!("CARGO_BIN_EXE_crossclear"));
        serve.arg("serve").arg(&self.folder).args(["--listen", "127.0.0.1:0", "--json"]);
        let process =
            self.process.insert(serve.stdout(Stdio::piped()).stderr(log.unwrap()).spawn().unwrap());
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        self.address =
            text(&serde_json::from_str::<Value>(&line).unwrap()["url"]).replace("http://", "");
    }

    /// A process is killed with no warning.
    pub fn stop(&mut self) {
        self.server = None;
        if let Some(mut process) = self.process.take() {
            process.kill().and_then(|()| process.wait()).unwrap();
        }
    }

    pub fn set_time(&self, time: Timestamp) {
        *self.time.lock().unwrap() = time;
    }

    /// Opens [`DAY`], or moves its gate, by the real clock.
    pub fn close_in(&self, seconds: i64) -> Timestamp {
        let (closes, hour) =
            (Timestamp::now() + SignedDuration::from_secs(seconds), SignedDuration::from_hours(1));
        let [opens, closing, due] =
            [closes - 3 * hour, closes, closes + hour].map(|time| time.to_string());
        let gate = json!({ "gate_opens": opens, "gate_closes": closing, "publish_by": due });
        self.call("op", "PUT", "", gate.to_string()).expect(200);
        closes
    }

    /// `who` is an account, or empty for a stranger. `path` is from the server's root.
    pub fn request(
        &self,
        who: &str,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Option<Answer> {
        let mut request =
            Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        if !who.is_empty() {
            request = request.header("Authorization", format!("Bearer {}", self.tokens[who]));
        }
        let request =
            headers.iter().fold(request, |request, &(name, value)| request.header(name, value));
        let answer = match method {
            "PUT" | "POST" => self.agent.run(request.body(body).unwrap()),
            _ => self.agent.run(request.body(()).unwrap()),
        };
        let (head, mut body) = answer.ok()?.into_parts();
        let bytes = body.with_config().limit(u64::MAX).read_to_vec().ok()?;
        let json = serde_json::from_slice(&bytes).unwrap_or_default();
        Some(Answer { status: head.status.as_u16(), headers: head.headers, bytes, json })
    }

    /// `path` follows that of [`DAY`].
    pub fn call(&self, who: &str, method: &str, path: &str, body: impl AsRef<[u8]>) -> Answer {
        self.request(who, method, &format!("/api/v1{DAY}{path}"), &[], body.as_ref())
            .expect("an answer")
    }

    pub fn keyed(
        &self,
        key: &str,
        who: &str,
        method: &str,
        path: &str,
        body: &str,
    ) -> Option<Answer> {
        self.request(
            who,
            method,
            &format!("/api/v1{DAY}{path}"),
            &[("Idempotency-Key", key)],
            body.as_bytes(),
        )
    }

    #[track_caller]
    pub fn get(&self, who: &str, path: &str) -> Value {
        self.call(who, "GET", path, "").expect(200)
    }

    /// Sends these rows, and gives the first receipt.
    #[track_caller]
    pub fn bid(&self, who: &str, rows: &str) -> Value {
        self.call(who, "POST", "/bids", [BIDS, rows].concat()).expect(200)["receipts"][0].take()
    }

    pub fn send_tables(&self) {
        self.call("op", "PUT", "/capacity", CAPACITY).expect(200);
        self.call("house", "PUT", "/tariffs", "state,entry,exit,hour,rate\nB,,,,10\n").expect(200);
        self.call(
            "house",
            "PUT",
            "/collateral",
            "participant,free_funds\nbeta,1000000\ngamma,1000000\n",
        )
        .expect(200);
    }

    pub fn wait_for_state(&self, state: &str) {
        wait_for(state, || (self.get("", "")["state"] == state).then_some(()));
    }

    /// Passes the gate, and waits for the desk to clear by itself.
    pub fn publish(&self) {
        self.send_tables();
        self.set_time(at("08:30:01"));
        self.wait_for_state("published");
    }

    pub fn day_folder(&self) -> PathBuf {
        self.folder.join(&DAY[1..])
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        self.stop();
    }
}

pub fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(120) {
        match attempt() {
            Some(value) => return value,
            None => thread::sleep(Duration::from_millis(25)),
        }
    }
    panic!("waited in vain for {what}");
}

#[track_caller]
pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text")).into()
}

/// One key of every object in a list.
#[track_caller]
pub fn column(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| text(&item[key])).collect()
}

pub fn copy_folder(from: &Path, to: &Path) {
    assert!(Command::new("cp").arg("-R").args([from, to]).status().unwrap().success());
}
