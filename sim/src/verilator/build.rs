//! From Verilog to a shared library.
//!
//! Verilator's own makefiles compile its runtime again for each design, which takes longer than a
//! small design does. So the compiler is called from here, and the runtime is cached on its own.

use std::ffi::OsString;
use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs, thread};

use goldcast_hdl::Design;

use super::cache::Cache;
use crate::Error;

const SHIM: &str = include_str!("shim.cpp");

/// Lint is a test of its own, so warnings do not stop a simulation.
const VERILATOR_FLAGS: &str =
    "--cc -O3 --prefix Vtop --Mdir . --x-assign unique --x-initial unique -Wno-fatal";
const COMPILER_FLAGS: &str = "-std=gnu++17 -w -pipe -fPIC -fvisibility=hidden -pthread \
    -faligned-new -DVL_TIME_CONTEXT -DVM_COVERAGE=0 -DVM_SC=0 -DVM_TRACE_VCD=0";

/// The library that holds this design and the shim, built now if it is not in the cache.
pub(super) fn library(design: &Design, trace: bool) -> Result<PathBuf, Error> {
    let build = Build { verilator: Verilator::find()?, cache: Cache::locate()?, trace };
    let ports = design.ports.iter().map(|port| format!(" X({}, {})", port.name, port.width));
    let ports: String = ports.collect();
    let shim = format!("#define PORTS(X){ports}\n{SHIM}");
    let recipe = build.recipe();
    let inputs = [&recipe, &design.name, &design.verilog, &shim].map(String::as_str);
    build.cache.get("design.so", &inputs, |work| build.design(design, &shim, work))
}

/// The installed Verilator.
struct Verilator {
    version: String,
    include: PathBuf,
}

impl Verilator {
    fn find() -> Result<&'static Self, Error> {
        static FOUND: OnceLock<Verilator> = OnceLock::new();
        if let Some(found) = FOUND.get() {
            return Ok(found);
        }
        let version = run(Command::new("verilator").arg("--version"))?;
        let major = version.split([' ', '.']).nth(1).and_then(|major| major.parse::<u32>().ok());
        if major.is_none_or(|major| major < 5) {
            return Err(Error::OldVerilator(version));
        }
        let root = run(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"]))?;
        Ok(FOUND.get_or_init(|| Self { version, include: Path::new(&root).join("include") }))
    }
}

struct Build {
    verilator: &'static Verilator,
    cache: Cache,
    trace: bool,
}

impl Build {
    /// All that decides a product besides its sources.
    fn recipe(&self) -> String {
        let (version, compiler) = (&self.verilator.version, self.compiler(Path::new(".")));
        format!("{version} {} {VERILATOR_FLAGS} {compiler:?}", env::consts::ARCH)
    }

    fn compiler(&self, work: &Path) -> Command {
        let (include, trace) = (&self.verilator.include, u8::from(self.trace));
        let mut command = Command::new(env::var_os("CXX").unwrap_or_else(|| OsString::from("c++")));
        command.current_dir(work).args(COMPILER_FLAGS.split_whitespace());
        command.args([format!("-DVM_TRACE={trace}"), format!("-DVM_TRACE_FST={trace}")]);
        command.arg("-I").arg(include).arg("-I").arg(include.join("vltstd"));
        command
    }

    /// Verilator's runtime as one object file.
    fn runtime(&self) -> Result<PathBuf, Error> {
        let tracer = self.trace.then_some("verilated_fst_c.cpp");
        let source = includes(["verilated.cpp", "verilated_threads.cpp"].into_iter().chain(tracer));
        self.cache.get("runtime.o", &[&self.recipe(), &source], |work| {
            write(work, "runtime.cpp", &source)?;
            run(self.compiler(work).args(["-O1", "-c", "runtime.cpp"])).map(drop)
        })
    }

    fn design(&self, design: &Design, shim: &str, work: &Path) -> Result<(), Error> {
        write(work, "design.v", &design.verilog)?;
        run(Command::new("verilator")
            .current_dir(work)
            .args(VERILATOR_FLAGS.split_whitespace())
            .args(self.trace.then_some("--trace-fst"))
            .args(["--top-module", &design.name, "design.v"]))?;

        check_widths(
            design,
            &fs::read_to_string(work.join("Vtop.h")).map_err(Error::cache(work))?,
        )?;

        let files = fs::read_dir(work).map_err(Error::cache(work))?.flatten();
        let names = files.filter_map(|file| file.file_name().into_string().ok());
        let mut sources: Vec<_> = names.filter(|name| name.ends_with(".cpp")).collect();
        sources.sort();

        // Verilator's headers take a second to read, so there are only two units. What Verilator
        // calls slow runs once, and is not worth optimising.
        let (once, often): (Vec<_>, Vec<_>) =
            sources.iter().map(String::as_str).partition(|name| name.ends_with("Slow.cpp"));
        write(work, "once.cpp", &includes(once))?;
        write(work, "often.cpp", &(includes(often) + shim))?;
        let compile = |level, unit| run(self.compiler(work).args([level, "-c", unit]));
        let runtime = thread::scope(|scope| {
            let often = scope.spawn(|| compile("-O1", "often.cpp"));
            let runtime = compile("-O0", "once.cpp").and_then(|_| self.runtime());
            often.join().unwrap_or_else(|panic| resume_unwind(panic)).and(runtime)
        })?;
        let mut linker = self.compiler(work);
        linker.args(["-shared", "-o", "design.so", "often.o", "once.o"]).arg(runtime);
        run(linker.args(self.trace.then_some("-lz"))).map(drop)
    }
}

/// Verilator relies on the bits beyond a port's width being zero, so each width must be the true
/// one. Its header declares a port as `VL_IN16(&name,msb,lsb);`.
fn check_widths(design: &Design, header: &str) -> Result<(), Error> {
    let width = |name: &str| {
        let (_, rest) = header.split_once(&format!("(&{name},"))?;
        let mut ends = rest.split([',', ')']).map(str::parse::<isize>);
        Some(ends.next()?.ok()?.abs_diff(ends.next()?.ok()?) + 1)
    };
    match design.ports.iter().find(|port| width(&port.name) != Some(port.width)) {
        Some(port) => Err(Error::PortWidth { port: port.name.clone(), width: port.width }),
        None => Ok(()),
    }
}

fn includes<'a>(files: impl IntoIterator<Item = &'a str>) -> String {
    files.into_iter().map(|file| format!("#include \"{file}\"\n")).collect()
}

fn write(work: &Path, name: &str, text: &str) -> Result<(), Error> {
    fs::write(work.join(name), text).map_err(Error::cache(work))
}

/// Runs a tool and returns what it printed.
fn run(command: &mut Command) -> Result<String, Error> {
    let tool = command.get_program().to_string_lossy().into_owned();
    match command.output() {
        Err(cause) => Err(Error::MissingTool { tool, cause }),
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).trim().into())
        }
        Ok(output) => {
            let log = String::from_utf8_lossy(&output.stderr);
            let from_first_error = log.lines().skip_while(|line| !line.contains("rror"));
            let lines: Vec<_> = from_first_error.take(30).collect();
            let log = if lines.is_empty() { output.status.to_string() } else { lines.join("\n") };
            Err(Error::Build { tool, log })
        }
    }
}
