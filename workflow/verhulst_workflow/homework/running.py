"""Run a student's code for a limited time, in a temporary folder. This guards against accidents, not attacks."""

import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, TypeVar

import matplotlib
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute
from tqdm import tqdm

from verhulst.kernel import retrying_kernel_start
from verhulst_workflow.homework.source import SILENT

T = TypeVar("T")

TIME_LIMIT = 120  # seconds for a notebook
TIMEOUT = "CellTimeoutError"  # nbgrader's name for the error of a cell that it interrupted
_MOST_OUTPUT = 20_000_000  # characters that are kept of a notebook's outputs
_INHERITED = ("PATH", "SYSTEMROOT", "LANG", "LC_ALL", "LD_LIBRARY_PATH")
_PRELUDE = """
import os, random, sys, IPython, numpy
IPython.get_ipython().events.register("pre_run_cell", lambda _, counts=os.getcwd(): os.chdir(counts))
random.seed(0)
numpy.random.seed(0)
if sys.platform == "linux":
    import resource
    for limit, size in [(resource.RLIMIT_DATA, 4 << 30), (resource.RLIMIT_FSIZE, 1 << 30)]:
        resource.setrlimit(limit, (size, size))
"""
_groups: set[int | None] = set()  # the process group of each running kernel
_stopping = threading.Event()


class _Execute(Execute):
    kept = 0

    def output(self, outs: list[Any], msg: dict[str, Any], display_id: str | None, cell_index: int) -> Any:
        """Drop any output but errors beyond a limit, so that an endless loop that prints cannot fill the memory."""
        self.kept += len(str(msg["content"]))
        is_wanted = self.kept < _MOST_OUTPUT or msg["msg_type"] == "error"
        return super().output(outs, msg, display_id, cell_index) if is_wanted else None


def _environment(home: Path) -> dict[str, str]:
    """Build a kernel's environment, with its home and temporary folders in `home`.

    It inherits only a few of the lecturer's variables, since others may hold passwords.
    """
    for fonts in Path(matplotlib.get_cachedir()).glob("fontlist*.json"):
        shutil.copy(fonts, home)  # or each kernel would search for them again
    folders = ["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "MPLCONFIGDIR", "PIP_TARGET"]
    return {
        **{name: os.environ[name] for name in _INHERITED if name in os.environ},
        **dict.fromkeys(folders, str(home)),
        **dict.fromkeys(["OMP_NUM_THREADS", "PYTHONUTF8", "PYTHONHASHSEED", "PIP_NO_INDEX"], "1"),
    }


def _kill(group: int | None) -> None:
    """Kill the process group of a kernel and all that it has started. Windows has no such groups."""
    if group and sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)


def _attempt(notebook: Any, folder: Path, environment: dict[str, str], seconds: int) -> None:
    client = _Execute(log=SILENT, shutdown_kernel="immediate", record_timing=False)
    client.nb = notebook
    with client.setup_kernel(cwd=str(folder), env=environment, stdout=DEVNULL, stderr=DEVNULL):
        group = client.km.provisioner.pgid
        _groups.add(group)
        try:
            client.wait_for_reply(client.kc.execute(f"exec({_PRELUDE!r}, {{}})", silent=True))
            deadline = time.monotonic() + seconds
            for index, cell in enumerate(notebook.cells):
                # Half of what is left, so that an endless answer does not cost the later ones.
                client.timeout = round((deadline - time.monotonic()) / 2)
                if client.timeout < 1 or _stopping.is_set():
                    raise CellTimeoutError
                client.execute_cell(cell, index, execution_count=index + 1)
        finally:
            _groups.discard(group)
            _kill(group)


def run(notebook: Any, counts: str, seconds: int) -> list[str]:
    """Run a notebook in place, and list what went wrong. A cell that did not finish has no execution count."""
    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix, "share", "jupyter"))  # or a user's own kernel wins
    with (
        tempfile.TemporaryDirectory(prefix="marking-", ignore_cleanup_errors=True) as home,
        closing(ensure_event_loop()),  # Jupyter makes one for each thread, and would leave it open
    ):
        folder = Path(home, "course", "homework")  # so that a path such as ../../results stays inside
        folder.mkdir(parents=True)
        (folder / "counts.csv").write_text(counts, "utf-8")
        try:
            retrying_kernel_start(lambda: _attempt(notebook, folder, _environment(Path(home)), seconds))
        except CellTimeoutError:
            return [f"timed out: the notebook was stopped before its end (the limit is {seconds} s)"]
        except DeadKernelError:
            return ["crashed: Python ended before the notebook did"]
    errors = [output.get("ename") for cell in notebook.cells for output in cell.outputs]
    return ["timed out: a cell was interrupted"] if TIMEOUT in errors else []


def on_all_cores(work: Callable[[str], T], students: Iterable[str]) -> dict[str, T]:
    """Call `work` for each student, in parallel.

    Threads are enough, since each only waits for its kernel. Ctrl+C does not reach the kernels, so we kill them.
    """
    names = list(students)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    _stopping.clear()
    with ThreadPoolExecutor(cores) as pool:
        try:
            done = tqdm(pool.map(work, names), total=len(names), unit="notebook", leave=False, disable=None)
            return dict(zip(names, done, strict=True))
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            _stopping.set()
            for group in list(_groups):
                _kill(group)
            raise
