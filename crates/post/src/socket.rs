//! A connection to a server, in the clear or under TLS, that gives up on silence.

use std::fmt::Debug;
use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use anyhow::Result;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::sync::watch::Receiver;
use tokio::time::{Sleep, sleep};

use crate::deadline::{Deadline, Step, silence, within};
use crate::settings::{Security, Server};
use crate::trust;

trait Stream: AsyncRead + AsyncWrite + Unpin + Send + Sync + Debug {}
impl<T: AsyncRead + AsyncWrite + Unpin + Send + Sync + Debug> Stream for T {}

#[derive(Debug)]
pub(crate) struct Socket {
    stream: Box<dyn Stream>,
    pub(crate) own_address: SocketAddr,
    pub(crate) server_address: SocketAddr,
    step: Receiver<Step>,
    timer: Option<Pin<Box<Sleep>>>,
    /// It stays, or a library that says goodbye would wait once more.
    failure: Option<String>,
}

impl Socket {
    /// Under TLS if the server begins with that.
    pub(crate) async fn connect(server: &Server) -> Result<(Self, Deadline)> {
        let (name, timeout) = ("connecting", server.timeout);
        let tcp = within(timeout, name, TcpStream::connect((&*server.host, server.port))).await??;
        tcp.set_nodelay(true)?;
        let (deadline, step) = Deadline::new(name, timeout);
        let (own_address, server_address) = (tcp.local_addr()?, tcp.peer_addr()?);
        let stream = Box::new(tcp);
        let socket = Self { stream, own_address, server_address, step, timer: None, failure: None };
        let is_tls = server.security == Security::Tls;
        Ok((if is_tls { socket.secured(server).await? } else { socket }, deadline))
    }

    pub(crate) async fn secured(self, server: &Server) -> Result<Self> {
        let step = *self.step.borrow();
        let handshake =
            trust::connector(server)?.connect(server.host.clone().try_into()?, self.stream);
        Ok(Self { stream: Box::new(within(step.reading, step.name, handshake).await??), ..self })
    }

    fn timed<T>(
        &mut self,
        context: &mut Context<'_>,
        limit: fn(Step) -> Duration,
        transfer: impl FnOnce(Pin<&mut dyn Stream>, &mut Context<'_>) -> Poll<io::Result<T>>,
    ) -> Poll<io::Result<T>> {
        let step = *self.step.borrow();
        if self.failure.is_none() {
            if let Poll::Ready(outcome) = transfer(Pin::new(&mut *self.stream), context) {
                self.timer = None;
                return Poll::Ready(outcome);
            }
            let timer = self.timer.get_or_insert_with(|| Box::pin(sleep(limit(step))));
            ready!(timer.as_mut().poll(context));
        }
        let cause = self.failure.get_or_insert_with(|| silence(limit(step), step.name));
        Poll::Ready(Err(io::Error::new(ErrorKind::TimedOut, cause.clone())))
    }
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        self.timed(
            context,
            |step| step.reading,
            |stream, context| stream.poll_read(context, buffer),
        )
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.timed(
            context,
            |step| step.writing,
            |stream, context| stream.poll_write(context, bytes),
        )
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.timed(context, |step| step.writing, |stream, context| stream.poll_flush(context))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.timed(context, |step| step.writing, |stream, context| stream.poll_shutdown(context))
    }
}
