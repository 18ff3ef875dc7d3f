//! QEMU's qtest socket, through which the card reaches what is not RAM.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;

pub struct Qtest(BufReader<UnixStream>);

impl Qtest {
    pub fn new(socket: UnixStream) -> Self {
        Self(BufReader::new(socket))
    }

    pub fn read(&mut self, address: u64) -> io::Result<u64> {
        let answer = self.ask(&format!("readq {address:#x}\n"))?;
        u64::from_str_radix(answer.trim_start_matches("0x"), 16).map_err(io::Error::other)
    }

    pub fn write(&mut self, address: u64, word: u32) -> io::Result<()> {
        self.ask(&format!("writel {address:#x} {word:#x}\n")).map(drop)
    }

    fn ask(&mut self, command: &str) -> io::Result<String> {
        self.0.get_mut().write_all(command.as_bytes())?;
        let mut answer = String::new();
        self.0.read_line(&mut answer)?;
        let value = answer.strip_prefix("OK").map(|value| value.trim().into());
        value.ok_or_else(|| io::Error::other(format!("qtest answered {command:?} with {answer:?}")))
    }
}
