//! Running the command, and looking at what it did.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// The command with these arguments.
pub fn goldcast(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_goldcast"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a command to its end with this standard input.
pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    let mut child = command.spawn().unwrap();
    // A command that refuses its arguments does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child.wait_with_output().unwrap()
}

/// The standard output of a command that must succeed.
#[track_caller]
pub fn output(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = finish(&mut goldcast(arguments), input);
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The message of a command that must refuse its input before it prints anything.
#[track_caller]
pub fn refusal(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = finish(&mut goldcast(arguments), input);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{arguments:?}: {message}");
    assert_eq!(String::from_utf8_lossy(&output.stdout), "");
    message
}

/// Asserts that a message holds each of these parts.
#[track_caller]
pub fn assert_says(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "`{part}` is not in:\n{message}");
    }
}

/// A built-in scenario.
pub fn example(name: &str) -> String {
    output(&["example", name], "")
}

/// The text with the first `from` replaced. There must be one.
#[track_caller]
pub fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "there is no `{from}` to replace");
    text.replacen(from, to, 1)
}

/// The objects of JSON Lines.
pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The report of a scenario, run with these further arguments.
#[track_caller]
pub fn report(scenario: &str, arguments: &[&str]) -> Vec<Value> {
    json_lines(&output(&[&["run", "-", "--json"], arguments].concat(), scenario))
}

/// The lines of a report that tell of one kind of event.
pub fn events<'r>(report: &'r [Value], event: &str) -> Vec<&'r Value> {
    report.iter().filter(|line| line["event"] == event).collect()
}
