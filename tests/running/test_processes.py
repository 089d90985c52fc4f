import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from bigraded.core.errors import InputError
from bigraded.running import processes
from bigraded.running.processes import OUTPUT_LIMIT, run_limited
from bigraded.running.supervision import Supervisor

MB = 2**20
PATIENCE = 30

# Leaves its own number and a grandchild's in the file `pids`.
FAMILY = "sleep 100 & echo $$ $! > pids.part; mv pids.part pids; "


def run(*command, seconds=PATIENCE, memory=None, **options):
    return run_limited(command, seconds=seconds, memory=memory, **options)


def python(code):
    return sys.executable, "-I", "-S", "-c", code


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return condition()


def is_running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def family_ends(folder):
    pids = [int(word) for word in (folder / "pids").read_text().split()]
    assert len(pids) == 2
    return eventually(lambda: not any(map(is_running, pids)))


def test_a_finished_run_has_its_output_and_its_time():
    result = run("sh", "-c", "echo out; echo err >&2; sleep 0.1")
    assert (result.outcome, result.returncode, result.stdout, result.stderr) == ("finished", 0, "out\n", "err\n")
    assert result.seconds >= 0.1


@pytest.mark.parametrize(("script", "code"), [("exit 3", 3), ("exit 127", 127), ("kill -TERM 0", -15)])
def test_an_exit_code_or_a_signal_is_a_crash(script, code):
    result = run("sh", "-c", script)
    assert (result.outcome, result.returncode) == ("crashed", code)


def test_what_cannot_start_is_not_installed(tmp_path):
    (tmp_path / "plain").write_text("text")
    (tmp_path / "garbage").write_bytes(b"\0\1\2")
    (tmp_path / "garbage").chmod(0o755)
    for program in ("no-such-program-here", tmp_path, tmp_path / "plain", tmp_path / "garbage"):
        result = run(program)
        assert (result.outcome, result.returncode) == ("not installed", None)
        assert str(program) in result.stderr
    assert run("echo", "a\0b").outcome == run("true", cwd=tmp_path / "absent").outcome == "not installed"


@pytest.mark.parametrize("number", [signal.SIGPIPE, signal.SIGXFSZ, signal.SIGINT])
def test_a_program_heeds_the_signals_that_python_ignores_or_catches(number, tmp_path):
    assert run("sh", "-c", f"kill -{number:d} $$", cwd=tmp_path).returncode == -number


@pytest.mark.parametrize("command", [[], "echo hello"])
def test_a_command_is_a_list_of_words(command):
    with pytest.raises(InputError, match="list of words"):
        run_limited(command, seconds=1, memory=None)


def test_there_is_no_shell_and_no_input():
    assert run("echo", "$HOME; *").stdout == "$HOME; *\n"
    result = run("cat")
    assert (result.outcome, result.stdout) == ("finished", "")


def test_the_folder_and_the_environment_are_the_ones_given(tmp_path):
    (tmp_path / "here").write_text("#!/bin/sh\npwd -P\n")
    (tmp_path / "here").chmod(0o755)
    assert run("./here", cwd=tmp_path).stdout == f"{tmp_path.resolve()}\n"
    assert run("env", env={"ONLY": "this"}).stdout == "ONLY=this\n"


def test_a_broken_pipe_ends_a_writer_as_it_does_in_a_shell():
    result = run("sh", "-c", "yes | head -1")
    assert (result.stdout, result.stderr) == ("y\n", "")


def test_output_is_bounded_and_keeps_both_ends():
    result = run(*python(f"import sys; sys.stdout.buffer.write(b'first\\xff' + b'.' * {3 * OUTPUT_LIMIT} + b'last')"))
    assert result.stdout.startswith("first\ufffd")
    assert result.stdout.endswith("last")
    assert f"[{2 * OUTPUT_LIMIT + 10} bytes left out]" in result.stdout
    assert len(result.stdout) < OUTPUT_LIMIT + 100


def test_a_timeout_ends_the_group_and_keeps_the_output(tmp_path):
    result = run("sh", "-c", f"trap '' TERM; {FAMILY} echo so far; wait", seconds=0.5, cwd=tmp_path)
    assert (result.outcome, result.stdout) == ("timeout", "so far\n")
    assert family_ends(tmp_path)


def test_a_normal_exit_ends_the_group_and_no_other(tmp_path):
    with subprocess.Popen(["sleep", "100"]) as bystander:
        try:
            assert run("sh", "-c", FAMILY, cwd=tmp_path).outcome == "finished"
            assert family_ends(tmp_path)
            assert bystander.poll() is None
        finally:
            bystander.kill()


def test_the_memory_of_the_group_is_added_up():
    each_holds_60 = f"import os, time; os.fork(); held = b'x' * {60 * MB}; time.sleep(100)"
    result = run(*python(each_holds_60), memory=100 * MB)
    assert result.outcome == "out of memory"
    assert result.peak_memory > 100 * MB


def test_a_peak_between_polls_counts(monkeypatch):
    monkeypatch.setattr(processes, "_resident_bytes", lambda group: 0)
    assert run(*python(f"b'x' * {60 * MB}"), memory=50 * MB).outcome == "out of memory"


def test_peak_memory_is_not_inherited():
    held = b"x" * (200 * MB)
    assert run("true").peak_memory < 30 * MB < len(held)
    assert 60 * MB < run(*python(f"b'x' * {60 * MB}")).peak_memory < 100 * MB


def test_an_exception_ends_the_group(tmp_path, monkeypatch):
    def interrupt(group):
        assert eventually((tmp_path / "pids").exists)
        raise KeyboardInterrupt

    monkeypatch.setattr(processes, "_resident_bytes", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run("sh", "-c", FAMILY + "wait", cwd=tmp_path)
    assert family_ends(tmp_path)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_group_does_not_outlive_its_caller(tmp_path, number):
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from bigraded.running.processes import run_limited;"
        f"run_limited(['sh', '-c', {FAMILY + 'wait'!r}], seconds=100, memory=None)"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, stderr=subprocess.DEVNULL) as caller:
        assert eventually((tmp_path / "pids").exists)
        caller.send_signal(number)
    assert family_ends(tmp_path)


def test_the_group_does_not_outlive_its_supervisor(tmp_path, monkeypatch):
    def kill_supervisor(group):
        assert eventually((tmp_path / "pids").exists)
        with suppress(psutil.NoSuchProcess):
            supervisor = psutil.Process(group).parent()
            if supervisor.ppid() == os.getpid():
                supervisor.kill()
        return 0

    monkeypatch.setattr(processes, "_resident_bytes", kill_supervisor)
    assert run("sh", "-c", FAMILY + "wait", cwd=tmp_path).outcome == "crashed"
    assert family_ends(tmp_path)


def test_a_kept_supervisor_serves_one_program_after_another_and_leaves_at_the_end(tmp_path):
    def supervisor():
        return int(run("sh", "-c", "echo $PPID").stdout)

    assert supervisor() != supervisor()
    with Supervisor.keeping():
        kept, descriptors = supervisor(), psutil.Process().num_fds()
        assert run("sh", "-c", FAMILY + "wait", seconds=0.3, cwd=tmp_path).outcome == "timeout"
        assert family_ends(tmp_path)
        assert run(*python(f"b'x' * {60 * MB}")).peak_memory > 60 * MB > run("true").peak_memory
        assert run("pwd", "-P").stdout == f"{Path.cwd()}\n"
        assert (supervisor(), psutil.Process().num_fds()) == (kept, descriptors)
        os.kill(kept, signal.SIGKILL)
        assert eventually(lambda: not is_running(kept))
        kept = supervisor()
        assert kept == supervisor()
    assert not is_running(kept)
