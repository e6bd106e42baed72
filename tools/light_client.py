"""A visitor without a browser, so that many fit on one machine. It speaks Streamlit's protocol over a websocket.

It asks of the server what the page's scripts would: static/outbox.js and field.js say how gestures are sent, and
Streamlit's own page keeps the timers of fragments and a cache of large messages. It draws nothing.
"""

import asyncio
import json
import secrets
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from chargerplace.ui.core.components import Message
from chargerplace.ui.core.session import COOKIE

_PATIENCE_SECONDS = 120
_CACHED_MESSAGES = 6
"""A browser keeps those of the last two runs."""


@dataclass
class Sent:
    """One message of the field's queue."""

    message: Message
    at: float
    answered_at: float | None = None


class LightClient:
    def __init__(self, socket: ClientConnection, cookie: str, page: str) -> None:
        self.cookie = cookie
        self.field: dict[str, Any] = {}
        """What the field was last told."""
        self.on_field: Callable[[dict[str, Any]], None] = lambda field: None
        self.sent: list[Sent] = []
        self.failures: list[str] = []
        self.page_runs: list[float] = []
        """When each run of the whole page ended."""
        self.progress = ""
        """The words of the latest progress bar, until a run of the page has none."""
        self.query = ""
        self._socket, self._page, self._page_hash = socket, page, ""
        self._field_id = self._field_fragment = ""
        self._running = self._needs_rest = self._shows_progress = False
        self._widgets: dict[str, str] = {}
        self._values: dict[str, WidgetState] = {}
        self._cache: dict[str, ForwardMsg] = {}
        self._timers: dict[str, asyncio.Task[None]] = {}
        self._resting: asyncio.Task[None] | None = None
        self._news = asyncio.Event()
        self._listening = asyncio.create_task(self._listen())

    @property
    def pending(self) -> list[Sent]:
        return [one for one in self.sent if one.answered_at is None]

    @property
    def settled(self) -> bool:
        return bool(self.page_runs) and not (self._running or self._needs_rest or self.pending)

    async def until(self, condition: Callable[[], object]) -> None:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not condition():
                if self._listening.done():
                    raise ConnectionError("The connection has ended.") from self._listening.exception()
                self._news.clear()
                await self._news.wait()

    async def gesture(self, message: Message) -> None:
        """Send what the field would. It does not wait for the answer."""
        if self._resting:
            self._resting.cancel()
        self._needs_rest = True
        await self._post(message)

    async def enter(self, label: str, *, once: bool = False, **value: Any) -> None:
        """Give a widget a value, named as in Streamlit's WidgetState, and wait for the page."""
        runs, state = len(self.page_runs), WidgetState(id=self._widgets[label], **value)
        self._values[state.id] = state
        await self.rerun()
        if once:
            del self._values[state.id]
        await self.until(lambda: len(self.page_runs) > runs)

    async def press(self, label: str) -> None:
        await self.enter(label, once=True, trigger_value=True)

    async def rerun(self, fragment: str = "", *, timed: bool = False) -> None:
        request = BackMsg()
        state = request.rerun_script
        state.query_string, state.page_name, state.page_script_hash = self.query, self._page, self._page_hash
        state.fragment_id, state.is_auto_rerun = fragment, timed
        state.widget_states.widgets.extend(self._values.values())
        state.cached_message_hashes.extend(list(self._cache)[-_CACHED_MESSAGES:])
        await self._socket.send(request.SerializeToString())

    def close(self) -> None:
        self._listening.cancel()

    async def _listen(self) -> None:
        try:
            async for data in self._socket:
                assert isinstance(data, bytes)
                self._take(ForwardMsg.FromString(data))
                self._news.set()
        finally:
            self._news.set()
            for task in filter(None, [*self._timers.values(), self._resting]):
                task.cancel()

    async def _post(self, message: Message) -> None:
        self.sent.append(Sent({**message, "number": len(self.sent) + 1}, time.perf_counter()))
        outbox = {"session": self.field["session"], "messages": [one.message for one in self.pending]}
        self._values[self._field_id] = WidgetState(id=self._field_id, json_value=json.dumps({"outbox": outbox}))
        await self.rerun(self._field_fragment)

    async def _rest(self) -> None:
        await asyncio.sleep(self.field["restSeconds"])
        self._needs_rest, self._resting = False, None
        await self._post({"type": "rest"})

    async def _repeat(self, fragment: str, seconds: float) -> None:
        while True:
            await asyncio.sleep(seconds)
            await self.rerun(fragment, timed=True)

    def _take(self, message: ForwardMsg) -> None:
        if message.HasField("ref_hash"):
            message = self._cache.pop(message.ref_hash)
        if message.metadata.cacheable:
            self._cache[message.hash] = message
        match message.WhichOneof("type"):
            case "new_session":
                self._running = True
                if not message.metadata.run.fragment_ids:
                    self._shows_progress = False
                    while self._timers:
                        self._timers.popitem()[1].cancel()
            case "script_finished":
                self._running = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
                if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                    self.page_runs.append(time.perf_counter())
                    if not self._shows_progress:
                        self.progress = ""
            case "navigation":
                self._page_hash = message.navigation.page_script_hash
            case "page_info_changed":
                self.query = message.page_info_changed.query_string
            case "auto_rerun" if (timer := message.auto_rerun).fragment_id not in self._timers:
                self._timers[timer.fragment_id] = asyncio.create_task(self._repeat(timer.fragment_id, timer.interval))
            case "delta" if kind := message.delta.new_element.WhichOneof("type"):
                self._take_element(kind, getattr(message.delta.new_element, kind), message.delta.fragment_id)

    def _take_element(self, kind: str, element: Any, fragment: str) -> None:
        if kind == "exception":
            self.failures.append(element.message)
        elif kind == "progress":
            self.progress, self._shows_progress = element.text, True
        elif kind == "bidi_component":
            if (data := json.loads(element.json or element.mixed.json))["view"] == "field":
                self.field, self._field_id, self._field_fragment = data, element.id, fragment
                self._take_field()
        elif hasattr(element, "label") and hasattr(element, "id"):
            self._widgets[element.label] = element.id

    def _take_field(self) -> None:
        for one in self.pending:
            if one.message["number"] <= (self.field["acknowledged"] or 0):
                one.answered_at = time.perf_counter()
        self.on_field(self.field)
        if self._needs_rest and not self.pending:
            if self._resting:
                self._resting.cancel()
            self._resting = asyncio.create_task(self._rest())


@asynccontextmanager
async def light_visit(port: int, page: str = "") -> AsyncIterator[LightClient]:
    """Open a page of the server on this port of the loopback address, as a new visitor."""
    cookie = secrets.token_hex(16)
    async with connect(
        f"ws://localhost:{port}/_stcore/stream",
        subprotocols=[Subprotocol("streamlit")],
        additional_headers={"Cookie": f"{COOKIE}={cookie}"},
        proxy=None,
        max_size=None,
        open_timeout=_PATIENCE_SECONDS,
        ping_interval=None,
    ) as socket:
        client = LightClient(socket, cookie, page)
        try:
            await client.rerun()
            await client.until(lambda: client.settled)
            yield client
        finally:
            client.close()
