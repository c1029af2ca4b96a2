"""The wheel's commands, beside the Rust programs in the folder that SR_PROGRAMS names."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPTS = Path(sys.executable).parent
PROGRAMS = Path(os.environ.get("SR_PROGRAMS", Path(__file__).parents[3] / "target/debug"))


@pytest.fixture(params=[SCRIPTS, PROGRAMS], ids=["wheel", "rust"])
def vecgen(request):
    return request.param / "vecgen"


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("vecgen --help", 0),
        ("vecgen", 2),
        ("vecgen gen --to e4m3 --count 3", 0),
        ("echo 3f880000 39 | vecgen check --to e4m3 --rule rne", 1),
        ("vecgen check --to e4m3 < /dev/null", 2),
        ("vecgen check --to e4m3 $'\\xff.log'", 2),
        ("vecgen gen --to e4m3 --suite random --count 1e12 | head -n 1", 0),
        ("vecgen gen --to e4m3 > /dev/full", 2),
        ("vecgen gen --to e4m3 --count 3 -o out <&- >&- 2>&- && cat out", 0),
        ("(ulimit -f 1; exec vecgen gen --to e4m3 > out) 2> /dev/null & wait $! 2> /dev/null", 153),
        ("sr-analysis bounds --to fp16 --n 1000 --bits 8", 0),
        ("sr-analysis bounds --to fp17", 2),
    ],
)
def test_the_same_output_and_status(line, status, tmp_path):
    def run(folder):
        assert (folder / "vecgen").is_file(), "run `cargo build` first"
        environment = os.environ | {"PATH": f"{folder}:{os.defpath}"}
        command = ["bash", "-o", "pipefail", "-c", line]
        done = subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, check=False, timeout=120
        )
        return done.returncode, done.stdout, done.stderr

    ours = run(SCRIPTS)
    assert ours == run(PROGRAMS)
    assert ours[0] == status


@pytest.mark.parametrize(("inherited", "status"), [(signal.SIG_DFL, -2), (signal.SIG_IGN, 0)])
def test_ctrl_c_ends_it_at_once_unless_the_parent_ignores_it(vecgen, inherited, status):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    before = signal.signal(signal.SIGINT, inherited)
    try:
        process = subprocess.Popen([vecgen, "eval", "--to=e4m3", "--rule=rne"], bufsize=0, **pipes)
    finally:
        signal.signal(signal.SIGINT, before)
    with process:
        process.stdin.write(b"3f880000\n")
        assert process.stdout.readline().startswith(b"3F880000 38")
        process.send_signal(signal.SIGINT)
        if status == 0:
            process.stdin.close()
        assert process.wait(timeout=60) == status
        assert process.stderr.read() == b""


def test_a_command_does_not_load_numpy():
    code = "import sys, sr_hw._commands; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_prove_finds_the_extras_yosys_with_no_path(tmp_path):
    (tmp_path / "link").symlink_to(SCRIPTS / "vecgen")

    def prove(program):
        command = [program, "prove", "--from=e5m2", "--to=e2m1", "--bits=1"]
        environment = os.environ | {"PATH": str(tmp_path)}
        return subprocess.run(command, env=environment, capture_output=True, check=False)

    assert b"not on the PATH" in prove(PROGRAMS / "vecgen").stderr
    proved = prove(tmp_path / "link")
    assert (proved.returncode, proved.stdout[:6]) == (0, b"PROVED"), proved.stderr
