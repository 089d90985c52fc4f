"""Stand-ins for the programs that a report times, and a browser to open its page in."""

import html
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# A presentation of a module that no job has.
WRONG = "scc2020\n2\n2 1 0\n7 0 ; 0\n0 7 ; 0\n0 0 ;\n"


def stand_in(folder, code, name="peer"):
    """A command that runs this Python with the input and the output as `source` and `target`."""
    script = Path(folder, f"{name}.py")
    script.write_text(f"import os, sys, time\nsource, target = sys.argv[1:3]\n{code}\n")
    return f"{shlex.join([sys.executable, str(script)])} {{input}} {{output}}"


def in_browser(page, probe, folder, width=1200):
    """What a JavaScript expression gives for the page, which is `page` there, in a frame of that width."""

    if (chromium := shutil.which("chromium")) is None:
        (pytest.fail if os.environ.get("BIGRADED_REQUIRE_SYSTEMS") == "1" else pytest.skip)("chromium is not installed")
    host = Path(folder, "host.html")
    host.write_text(
        "<!doctype html><meta charset=utf-8><pre id=result></pre>"
        f"<script>function look(page) {{ result.textContent = JSON.stringify({probe}); }}</script>"
        f'<iframe width={width} height=800 onload="look(this.contentDocument)" src="{page.as_uri()}"></iframe>'
    )
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --allow-file-access-from-files --dump-dom"
    flags += " --no-sandbox" * (os.geteuid() == 0)  # Chromium does not start as root without it
    command = [chromium, *flags.split(), f"--user-data-dir={folder / 'profile'}", host.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    return json.loads(html.unescape(dom.partition('<pre id="result">')[2].partition("</pre>")[0]))
