//! The messages of `x-pci-proxy-dev`: a command, four bytes of padding, a length, and a payload.

use std::fs::File;
use std::io::{self, IoSliceMut, Read, Write};
use std::mem::MaybeUninit;
use std::os::unix::net::UnixStream;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::net::{RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, recvmsg};

use super::ram::Region;

const MAX_REGIONS: usize = 8;
const REPLY: u64 = 1;

pub enum Request {
    /// Where the guest's RAM now lies.
    Memory(Vec<Region>),
    ConfigWrite {
        at: usize,
        bytes: usize,
        value: u32,
    },
    ConfigRead {
        at: usize,
        bytes: usize,
    },
    BarWrite {
        address: u64,
        value: u32,
    },
    BarRead {
        address: u64,
    },
    /// The files for INTx, which the card does not have.
    InterruptLines,
    Reset,
}

pub struct Proxy(pub UnixStream);

impl Proxy {
    pub fn has_request(&self) -> io::Result<bool> {
        Ok(poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&Timespec::default()))? > 0)
    }

    /// The next request, or `None` once QEMU has ended.
    pub fn receive(&mut self) -> io::Result<Option<Request>> {
        let mut header = [0; 16];
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(MAX_REGIONS))];
        let mut ancillary = RecvAncillaryBuffer::new(&mut space);
        let buffers = &mut [IoSliceMut::new(&mut header)];
        if recvmsg(&self.0, buffers, &mut ancillary, RecvFlags::WAITALL)?.bytes < header.len() {
            return Ok(None);
        }
        let files = ancillary.drain().flat_map(|message| match message {
            RecvAncillaryMessage::ScmRights(files) => files.map(File::from).collect(),
            _ => Vec::new(),
        });
        let mut payload = vec![0; number(&header[8..]) as usize];
        self.0.read_exact(&mut payload)?;

        let long = |index: usize| number(&payload[8 * index..][..8]);
        let word = |index: usize| number(&payload[4 * index..][..4]) as usize;
        let region = |(index, file)| {
            let [address, bytes, offset] = [0, 1, 2].map(|list| long(list * MAX_REGIONS + index));
            Region { address, bytes, offset, file }
        };
        Ok(Some(match number(&header[..4]) {
            0 => Request::Memory(files.enumerate().map(region).collect()),
            2 => Request::ConfigWrite { at: word(0), value: word(1) as u32, bytes: word(2) },
            3 => Request::ConfigRead { at: word(0), bytes: word(2) },
            4 | 5 if word(4) != 4 => return Err(io::Error::other("a BAR access is not one word")),
            4 => Request::BarWrite { address: long(0), value: long(1) as u32 },
            5 => Request::BarRead { address: long(0) },
            6 => Request::InterruptLines,
            7 => Request::Reset,
            other => return Err(io::Error::other(format!("QEMU sent command {other}"))),
        }))
    }

    pub fn reply(&mut self, value: u64) -> io::Result<()> {
        self.0.write_all([REPLY, 8, value].map(u64::to_le_bytes).as_flattened())
    }
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte))
}
