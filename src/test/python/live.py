"""A running kernel, in which cells are run and edited as a user would."""

import contextlib
import re

import nbformat
from jupyter_client.manager import start_new_kernel

SHOWN = {"stream", "display_data", "execute_result", "error"}


class Live:
    def __init__(self, manager, client):
        self.manager, self.client = manager, client

    def run(self, code, stop_at=None):
        """A cell's outputs as they are left. The stop button is pressed when one holds stop_at."""
        shown, places = [], {}

        def take(message):
            nonlocal stop_at
            kind, content = message["msg_type"], message["content"]
            display = content.get("transient", {}).get("display_id")
            if kind == "update_display_data":
                shown[places[display]].data = content["data"]
            elif kind in SHOWN:
                places[display] = len(shown)
                shown.append(nbformat.v4.output_from_msg(message))
            if stop_at and kind in SHOWN and stop_at in str(content):
                stop_at = None
                self.manager.interrupt_kernel()

        self.client.execute_interactive(code, output_hook=take, timeout=240)
        return shown

    def text(self, code):
        return text(self.run(code))


def text(shown):
    """What outputs say, without their colours and pictures."""
    parts = (
        output.get("text")
        or "".join(line + "\n" for line in output.get("traceback", []))
        or output.get("data", {}).get("text/plain", "")
        for output in shown
    )
    return re.sub(r"\x1b\[[\d;]*m", "", "".join(parts))


@contextlib.contextmanager
def live(folder):
    manager, client = start_new_kernel(kernel_name="cbr4j", cwd=folder)
    try:
        yield Live(manager, client)
    finally:
        # Open channels would go on dialling their ports, which a later kernel may be given.
        client.stop_channels()
        manager.shutdown_kernel(now=True)
