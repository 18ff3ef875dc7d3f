//! The card's side of QEMU's proxy device.

mod config;
mod iommu;
mod proxy;
mod qtest;
mod ram;

use std::error::Error;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::process::Command;
use std::{env, io};

use goldcast_hdl::Board;
use goldcast_hdl::layout::{BAR_BYTES, Register, State};
use goldcast_sim::{Card, Options, Timing};
use rustix::io::{FdFlags, fcntl_setfd};

use config::ConfigSpace;
use iommu::Iommu;
use proxy::{Proxy, Request};
use qtest::Qtest;

/// The card's device number on bus 0.
const SLOT: u64 = 3;
/// The clocks between two looks for a request.
const STEP_CLOCKS: u64 = 8;
/// After so many clocks without a request or a transfer, the device is taken to be at rest.
const QUIET_CLOCKS: u64 = 32_000;

pub fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = env::args().skip(1).collect();
    let [board, qemu, qemu_args @ ..] = args.as_slice() else {
        return Err("usage: qemu_card BOARD QEMU [ARGUMENT...]".into());
    };
    let board = Board::ALL.iter().find(|it| it.name() == board).ok_or("there is no such board")?;
    let design = goldcast_hdl::device(*board);
    let card = Card::new(&design, &Options::default(), Timing::Fixed(20), Iommu::default())?;

    let ((proxy, their_proxy), (qtest, their_qtest)) = (socket_pair()?, socket_pair()?);
    let (proxy_fd, qtest_fd) = (their_proxy.as_raw_fd(), their_qtest.as_raw_fd());
    let mut qemu = Command::new(qemu)
        .args(qemu_args)
        .args(["-device", &format!("x-pci-proxy-dev,id=card,addr={SLOT}.0,fd={proxy_fd}")])
        .args(["-chardev", &format!("socket,id=qtest-socket,fd={qtest_fd}")])
        .args(["-object", "qtest,id=qtest,chardev=qtest-socket,log=none"])
        .spawn()?;
    drop((their_proxy, their_qtest));

    let (config, qtest) = (ConfigSpace::new(), Qtest::new(qtest));
    let mut server = Server { card, config, proxy: Proxy(proxy), qtest, cut_off: 0 };
    let served = server.serve();
    if served.is_err() {
        qemu.kill()?;
    }
    let status = qemu.wait()?;
    served?;
    println!("card: refused {} accesses to unmapped addresses", server.card.memory.refused);
    println!("card: lost bus mastering {} times while it was running", server.cut_off);
    if status.success() { Ok(()) } else { Err(format!("QEMU ended with {status}").into()) }
}

/// Our end of a socket, and an end that a child inherits.
fn socket_pair() -> io::Result<(UnixStream, UnixStream)> {
    let (ours, theirs) = UnixStream::pair()?;
    fcntl_setfd(&theirs, FdFlags::empty())?;
    Ok((ours, theirs))
}

struct Server {
    card: Card<Iommu>,
    config: ConfigSpace,
    proxy: Proxy,
    qtest: Qtest,
    /// How often bus mastering ended before the device had stopped.
    cut_off: u32,
}

impl Server {
    /// Answers QEMU until it ends, and lets the device work in between.
    fn serve(&mut self) -> Result<(), Box<dyn Error>> {
        let mut quiet = QUIET_CLOCKS;
        loop {
            if quiet >= QUIET_CLOCKS || self.proxy.has_request()? {
                let Some(request) = self.proxy.receive()? else { return Ok(()) };
                if matches!(request, Request::BarWrite { .. }) {
                    quiet = 0;
                }
                self.answer(request)?;
            } else {
                self.card.run(STEP_CLOCKS);
                quiet = if self.card.is_dma_idle() { quiet + STEP_CLOCKS } else { 0 };
            }
            self.card.check()?;
            if self.card.take_interrupts() > 0
                && let Some(message) = self.config.msi()
                && let Some((address, data)) = self.card.memory.remap_interrupt(message)
            {
                self.qtest.write(address, data)?;
            }
        }
    }

    fn answer(&mut self, request: Request) -> io::Result<()> {
        let offset = |address| (address % u64::from(BAR_BYTES)) as u32;
        match request {
            Request::Memory(regions) => self.card.memory.ram.remap(&regions),
            Request::InterruptLines => Ok(()),
            Request::Reset => {
                self.card.reset();
                self.proxy.reply(0)
            }
            Request::ConfigRead { at, bytes } => self.proxy.reply(self.config.read(at, bytes)),
            Request::ConfigWrite { at, bytes, value } => {
                self.config.write(at, bytes, value);
                self.proxy.reply(0)?;
                self.follow_bus_master()
            }
            Request::BarRead { address } => {
                self.proxy.reply(self.card.read(offset(address)).into())
            }
            Request::BarWrite { address, value } => {
                // The guest goes on at once, as it would after a posted write.
                self.proxy.reply(0)?;
                self.card.write(offset(address), value);
                Ok(())
            }
        }
    }

    fn follow_bus_master(&mut self) -> io::Result<()> {
        match (self.config.is_bus_master(), self.card.memory.tables.is_some()) {
            (true, false) => self.card.memory.tables = Some(iommu::Tables::find(&mut self.qtest)?),
            (false, true) => {
                self.card.memory.tables = None;
                let state = State::from_words([self.card.read(Register::State.offset())]);
                self.cut_off += state.running;
            }
            _ => {}
        }
        Ok(())
    }
}
