"""Run notebooks with papermill, on this environment's kernel."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

# A kernel whose port is taken dies or hangs, depending on the port. Jupyter has no class for these errors.
_NO_KERNEL = ("Kernel died before replying", "Kernel didn't respond")
# Imports and figures make many long-lived objects. Scanning them for garbage is slow, so do it seldom, and not at exit.
_AT_THE_START = "exec('import atexit, gc; gc.set_threshold(50_000); atexit.register(gc.freeze)', {})"
_BETWEEN_NOTEBOOKS = "get_ipython().reset(new_session=True)"


def retrying_kernel_start(start: Callable[[], Any], attempts: int = 4) -> Any:
    """Call `start`, and try again if the kernel fails to start.

    Jupyter picks a kernel's ports before the kernel opens them, and another kernel may take one meanwhile.
    """
    for _ in range(attempts - 1):
        try:
            return start()
        except RuntimeError as error:
            if not str(error).startswith(_NO_KERNEL):
                raise
    return start()


class _Manager(AsyncKernelManager):
    log_file: Path
    variables: dict[str, str]
    last_client: Any = None

    async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
        with self.log_file.open("a") as messages:
            await super().start_kernel(**kwargs, env=os.environ | self.variables, stderr=messages)

    def client(self, **kwargs: Any) -> Any:
        self.last_client = super().client(**kwargs)
        return self.last_client


class Kernel:
    """A kernel that runs notebooks in turn. `variables` are added to its environment, and its stderr goes to `log`.

    A second notebook need not wait for the libraries to load again. It starts with no names defined, unless it
    `continues` from the first.
    """

    def __init__(self, log: Path, variables: dict[str, str] | None = None) -> None:
        self._log, self._variables = log, variables or {}
        self._running: _Manager | None = None

    def __enter__(self) -> "Kernel":
        # Without this, a user's own "python3" kernel would be found first.
        os.environ["JUPYTER_PATH"] = str(Path(sys.prefix) / "share" / "jupyter")
        return self

    def __exit__(self, *_: object) -> None:
        if self._running:
            run_sync(self._running.shutdown_kernel)()

    def execute(self, source: Path, executed: Path, parameters: dict[str, Any], **options: Any) -> Any:
        options.setdefault("progress_bar", False)
        options.setdefault("request_save_on_cell_execute", False)
        options.setdefault("autosave_cell_every", 0)
        # papermill treats a path as a format string, so escape its braces.
        paths = [str(path).replace("{", "{{").replace("}", "}}") for path in (source, executed)]
        return retrying_kernel_start(lambda: self._attempt(*paths, parameters, **options))

    def _attempt(self, *args: Any, continues: bool = False, **options: Any) -> Any:
        manager = self._running or _Manager(kernel_name="python3")  # a new one has ports of its own
        manager.log_file, manager.variables = self._log, self._variables

        async def prepare(notebook: Any) -> None:
            preparation = _BETWEEN_NOTEBOOKS if self._running else _AT_THE_START
            self._running = manager
            if not continues:
                await manager.last_client.execute(preparation, silent=True, reply=True)

        try:
            return papermill.execute_notebook(
                *args, kernel_name="python3", km=manager, on_notebook_start=prepare, **options
            )
        finally:
            if manager.last_client:
                manager.last_client.stop_channels()


def execute(
    source: Path,
    executed: Path,
    parameters: dict[str, Any],
    log: Path,
    **options: Any,
) -> Any:
    """Run one notebook in a kernel of its own."""
    with Kernel(log) as kernel:
        return kernel.execute(source, executed, parameters, **options)
