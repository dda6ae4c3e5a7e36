//! Listening, and the limits on connections.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv6Addr, SocketAddr};
use std::path::Path;
use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::{Semaphore, watch};
use tokio::time::{sleep, timeout};

use super::lanes::Lanes;
use super::{App, router};
use crate::base::error::Error;
use crate::desk::refusal::Outcome;
use crate::desk::schedule::Schedule;
use crate::desk::{Clock, Desk, locked};

const MOST_CONNECTIONS: usize = 4096;
/// Loopback has no such limit, since a proxy there speaks for everyone.
const CONNECTIONS_OF_AN_ADDRESS: usize = 128;
/// For a request's headers, and between requests.
const HEADER_TIME: Duration = Duration::from_secs(30);
const HEADER_BYTES: usize = 32 << 10;
/// After this a connection takes no new request, and after as long again it is cut.
const CONNECTION_TIME: Duration = Duration::from_secs(600);
/// For the requests that are under way when the desk is told to stop.
const STOPPING_TIME: Duration = Duration::from_secs(10);

/// A desk that is being served. Dropping it stops it.
pub struct Server {
    address: SocketAddr,
    /// Every connection holds a receiver.
    stop: watch::Sender<bool>,
    signal: Option<tokio::task::JoinHandle<()>>,
    runtime: Runtime,
    desk: Arc<Desk>,
}

/// Who is at the other end: an address, or for IPv6 the network that one subscriber has.
#[derive(Clone, Copy)]
pub struct Peer(pub IpAddr);

impl Peer {
    pub fn at(address: IpAddr) -> Self {
        Self(match address.to_canonical() {
            IpAddr::V6(own) if !own.is_loopback() => {
                Ipv6Addr::from_bits(own.to_bits() >> 64 << 64).into()
            }
            other => other,
        })
    }
}

impl Server {
    /// Serves the desk in a folder, on threads of its own.
    ///
    /// # Errors
    ///
    /// Where the folder is no desk or is being served already, or the address is taken.
    pub fn start(
        folder: &Path,
        listen: SocketAddr,
        clock: Clock,
        is_demo: bool,
    ) -> Result<Self, Error> {
        let desk = Desk::open(folder, clock).map_err(|refusal| refusal.into_error(folder))?;
        let socket = || {
            let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
            let listener = runtime.block_on(TcpListener::bind(listen))?;
            Ok((listener.local_addr()?, listener, runtime))
        };
        let (address, listener, runtime) =
            socket().map_err(Error::io(listen.to_string().as_ref()))?;
        let app = app(desk.clone(), is_demo).map_err(|refusal| refusal.into_error(folder))?;
        let (stop, stopped) = watch::channel(false);
        runtime.spawn(accept(listener, router(app), stopped));
        Ok(Self { address, stop, signal: None, runtime, desk })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// From now on, an interrupt or a request to terminate only ends [`Self::wait_for_signal`].
    pub(crate) fn catch_signals(&mut self) -> std::io::Result<()> {
        let _within = self.runtime.enter();
        #[cfg(unix)]
        let signal = {
            use tokio::signal::unix::{SignalKind, signal};
            // Past a limit on the size of files a write should fail, and not end the process.
            drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
            let (mut interrupt, mut terminate) =
                (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
            async move {
                tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
            }
        };
        #[cfg(not(unix))]
        let signal = async { _ = tokio::signal::ctrl_c().await };
        self.signal = Some(tokio::spawn(signal));
        Ok(())
    }

    pub(crate) fn wait_for_signal(mut self) {
        self.signal.take().map(|signal| self.runtime.block_on(signal));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.send_replace(true);
        let _ = self.runtime.block_on(async { timeout(STOPPING_TIME, self.stop.closed()).await });
        // If this fails, the next start reads the log as it does after a kill.
        let _ = self.desk.store.settle();
    }
}

fn app(desk: Arc<Desk>, is_demo: bool) -> Outcome<Arc<App>> {
    let schedule = Schedule::start(desk.clone())?;
    Ok(Arc::new(App { schedule, desk, is_demo, lanes: Lanes::new(), answered: Default::default() }))
}

/// Leaves room among the process's open files for the database and a day's result.
fn most_connections() -> usize {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let (limit, wanted) = (getrlimit(Resource::Nofile), 2 * MOST_CONNECTIONS as u64);
        if limit.current.is_some_and(|current| current < wanted) {
            let current = Some(limit.maximum.map_or(wanted, |most| most.min(wanted)));
            let _ = setrlimit(Resource::Nofile, Rlimit { current, ..limit });
        }
        if let Some(files) = getrlimit(Resource::Nofile).current {
            return MOST_CONNECTIONS.min((files / 2) as usize);
        }
    }
    MOST_CONNECTIONS
}

async fn accept(listener: TcpListener, router: Router, mut stopped: watch::Receiver<bool>) {
    let room = Arc::new(Semaphore::new(most_connections()));
    let open = Arc::new(Mutex::new(HashMap::<IpAddr, usize>::new()));
    loop {
        let next = async { (room.clone().acquire_owned().await, listener.accept().await) };
        let (place, accepted) =
            tokio::select! { next = next => next, _ = stopped.changed() => return };
        let Ok((stream, address)) = accepted else {
            sleep(Duration::from_millis(50)).await;
            continue;
        };
        let peer = Peer::at(address.ip());
        match locked(&open).entry(peer.0).or_default() {
            count if *count < CONNECTIONS_OF_AN_ADDRESS || peer.0.is_loopback() => *count += 1,
            _ => continue,
        }
        let (serving, open) =
            (tokio::spawn(serve(stream, peer, router.clone(), stopped.clone())), open.clone());
        tokio::spawn(async move {
            let _ = (serving.await, place);
            let mut open = locked(&open);
            if let Some(count @ 2..) = open.remove(&peer.0) {
                open.insert(peer.0, count - 1);
            }
        });
    }
}

async fn serve(
    mut stream: TcpStream,
    peer: Peer,
    router: Router,
    mut stopped: watch::Receiver<bool>,
) {
    let _ = stream.set_nodelay(true);
    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
        request.extensions_mut().insert(peer);
        router.call(request)
    });
    let mut settings = http1::Builder::new();
    settings
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_TIME)
        .max_header_size(HEADER_BYTES)
        .half_close(true);
    {
        let mut connection = pin!(settings.serve_connection(TokioIo::new(&mut stream), service));
        tokio::select! {
            _ = connection.as_mut() => {}
            _ = timeout(CONNECTION_TIME, stopped.changed()) => {
                connection.as_mut().graceful_shutdown();
                let _ = timeout(CONNECTION_TIME, connection).await;
            }
        }
    }
    drop(stopped);
    // Closing on a body that is still coming would reset the connection, and lose its refusal.
    let drain = async {
        let mut unread = vec![0; 16 << 10];
        while stream.readable().await.is_ok() {
            match stream.try_read(&mut unread) {
                Ok(1..) => tokio::task::yield_now().await,
                Err(error) if error.kind() == std::io::ErrorKind::WouldBlock => {}
                _ => break,
            }
        }
    };
    let _ = timeout(Duration::from_secs(5), drain).await;
}
