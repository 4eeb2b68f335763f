"""The connection to a Dask scheduler: making it, counting its threads, and noticing its loss."""

import asyncio
import contextlib
import logging
from collections.abc import Coroutine
from concurrent.futures import Future
from typing import Any, TypeVar

from designer.errors import ClusterError, InputError

T = TypeVar("T")

CONNECT_SECONDS = 5
SILENT_SECONDS = 10
"""A scheduler that leaves a question unanswered for this long is lost."""
_POLL_SECONDS, _CLOSE_SECONDS = 1.0, 0.5

_log = logging.getLogger("designer")
_DASK_LOGS = [logging.getLogger(name) for name in ("distributed.batched", "distributed.client")]


def _client_type() -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ClusterError(
            f"a cluster needs Dask ({error}). Install the cluster extra: "
            "pip install 'cpm-designer[cluster]'"
        ) from error
    return Client


def _connect(address: str) -> Any:
    client_type = _client_type()
    from distributed.comm import get_address_host_port

    try:
        if not 0 < get_address_host_port(address)[1] < 1 << 16:
            raise ValueError("the port must be from 1 to 65535")
    except (ValueError, ImportError) as error:
        raise InputError(
            f"{address!r} is not a scheduler's address such as tcp://HOST:8786 ({error})"
        ) from error
    # Made in two steps, so that one that fails to connect can be closed. Left open, it would hold
    # up the interpreter's exit.
    client = client_type.__new__(client_type)
    try:
        client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask raises what its transport does: TLS, sockets, parsers.
        with contextlib.suppress(Exception):
            client.close(timeout=_CLOSE_SECONDS)
        raise ClusterError(
            f"cannot reach a Dask scheduler at {address}: {str(error) or 'it does not answer'}"
        ) from error
    return client


def _borrow(client: Any) -> Any:
    if not isinstance(client, _client_type()):
        raise InputError(
            "cluster must be a scheduler's address or a distributed.Client, "
            f"not a {type(client).__name__}"
        )
    if client.asynchronous:
        raise InputError("cluster must be a blocking distributed.Client, not an asynchronous one")
    if client.status != "running":
        raise ClusterError(f"the Dask client is {client.status}")
    return client


class Connection:
    """All talk with the scheduler runs on the client's event loop, so no caller ever blocks."""

    def __init__(self, cluster: object) -> None:
        self._owned = isinstance(cluster, str)
        self.client = _connect(cluster) if isinstance(cluster, str) else _borrow(cluster)
        if self._owned:
            for log in _DASK_LOGS:
                log.addFilter(self._is_news)
        self.address: str = self.client.scheduler.address
        self.threads = -1
        """The threads of all workers, as of a second ago."""
        self._watcher: Future[None] | None = None
        try:
            self.start(self._count()).result()
        except BaseException:
            self.close()
            raise
        self._watcher = self.start(self._watch())

    def start(self, coroutine: Coroutine[Any, Any, T]) -> Future[T]:
        """Run a coroutine on the client's loop. Cancelling the future cancels it."""
        return asyncio.run_coroutine_threadsafe(coroutine, self.client.loop.asyncio_loop)

    def lost(self, why: str) -> ClusterError:
        """The error for a scheduler that is gone."""
        return ClusterError(
            f"lost the Dask scheduler at {self.address}: {why}. With a checkpoint or a run "
            "folder, the same command goes on from the finished work."
        )

    def check(self) -> None:
        """Raise `ClusterError` if the scheduler is lost."""
        if self.client.status != "running":
            raise self.lost("the connection was closed")
        if self._watcher is not None and self._watcher.done():
            self._watcher.result()

    def close(self) -> None:
        """Stop watching, and close the client unless it is the caller's."""
        if self._watcher is not None:
            self._watcher.cancel()
        if self._owned:
            with contextlib.suppress(OSError):  # A lost scheduler takes no leave.
                self.client.close(timeout=_CLOSE_SECONDS)
            for log in _DASK_LOGS:
                log.removeFilter(self._is_news)

    def _is_news(self, record: logging.LogRecord) -> bool:
        """Dask logs tracebacks when it loses its scheduler, which `lost` says in a sentence."""
        return not record.exc_info

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            await self._count()

    async def _count(self) -> None:
        question = asyncio.ensure_future(self._threads())
        try:
            # Counted in short waits, so that a pause of this process is not taken for silence.
            for _ in range(SILENT_SECONDS):
                if (await asyncio.wait([question], timeout=1))[0]:
                    break
            else:
                raise self.lost(f"it has not answered for {SILENT_SECONDS} s")
        finally:
            question.cancel()
        if (threads := question.result()) is None:
            raise self.lost("the connection was closed")
        if threads == 0 and self.threads != 0:
            _log.warning("The scheduler at %s has no workers. Waiting for one.", self.address)
        self.threads = threads

    async def _threads(self) -> int | None:
        try:
            return int(sum((await self.client.nthreads()).values()))
        except Exception:  # A closed socket, or whatever a client raises while it is closing.
            return None
