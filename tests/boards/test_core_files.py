"""Emitted cores in other people's tools and designs."""

import pytest
from hardware import CORES, emit_core, ports, run


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """Every core, and the scrambler at a second width, in one directory."""
    directory = tmp_path_factory.mktemp("cores")
    files = [emit_core(directory, core) for core in CORES]
    return [*files, emit_core(directory, "scrambler", 1024)]


def fusesoc(library, directory, *arguments):
    config = directory / "fusesoc.conf"
    config.write_text(f"[main]\ncache_root = {directory}\nlibrary_root = {directory}\n")
    roots = ["--cores-root", library[0].parent, "--cores-root", directory]
    run("fusesoc", "--config", config, *roots, *arguments, cwd=directory)


def test_fusesoc_lints_each_core(library, tmp_path):
    for file in library:
        fusesoc(library, tmp_path, "run", "--target", "lint", f"::{file.stem}")


def test_all_cores_compile_in_one_design_that_depends_on_them(library, tmp_path):
    assert len({file.stem for file in library}) == len(library)
    instances = []
    for number, file in enumerate(library):
        connections = ", ".join(f".{port}()" for port in ports(file, file.stem))
        instances.append(f"  {file.stem} core{number} ({connections});\n")
    (tmp_path / "user.v").write_text(f"module user;\n{''.join(instances)}endmodule\n")
    (tmp_path / "user.core").write_text(f"""CAPI=2:
name: ::user:1
filesets:
  rtl:
    files: [user.v]
    file_type: verilogSource
    depend: {[f"::{file.stem}" for file in library]}
targets:
  default:
    filesets: [rtl]
    toplevel: user
    flow: sim
    flow_options: {{tool: icarus, iverilog_options: [-g2005]}}
""")
    fusesoc(library, tmp_path, "run", "--build", "::user")
    assert list(tmp_path.glob("build/user_1/*/user_1"))
