"""Headless Chromium, driven over its DevTools pipe with real mouse and key events."""

import base64
import json
import os
import select
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--hide-scrollbars", "--remote-debugging-pipe"]
PATIENCE_S = 300


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


class Browser:
    """One tab. `problems` collects the page's errors, and `requests` what it loaded."""

    def __init__(self):
        self.profile = tempfile.mkdtemp(prefix="norsim-chromium-")
        self.log = tempfile.TemporaryFile()
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium reads commands on descriptor 3 and answers on 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", find_chromium(), *FLAGS,
             *as_root, f"--user-data-dir={self.profile}", "about:blank"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self.log, bufsize=0,
            start_new_session=True)
        self.received = b""
        self.count = 0
        self.session = None
        self.loaded = False
        self.problems = []
        self.requests = []
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()
        self.log.close()
        shutil.rmtree(self.profile, ignore_errors=True)

    def receive(self):
        while b"\0" not in self.received:
            ready = select.select([self.process.stdout], [], [], PATIENCE_S)[0]
            more = self.process.stdout.read(1 << 20) if ready else b""
            if not more:
                said = os.pread(self.log.fileno(), 2000, 0).decode(errors="replace")
                raise RuntimeError(f"Chromium stopped answering; it said:\n{said}")
            self.received += more
        text, _, self.received = self.received.partition(b"\0")
        message = json.loads(text)
        method, params = message.get("method"), message.get("params")
        if method in ("Runtime.exceptionThrown", "Page.javascriptDialogOpening") or (
                method == "Log.entryAdded" and params["entry"]["level"] == "error"):
            self.problems.append(params)
        elif method == "Network.requestWillBeSent":
            self.requests.append(params["request"]["url"])
        elif method == "Page.loadEventFired":
            self.loaded = True
        return message

    def call(self, method, **params):
        self.count += 1
        session = {"sessionId": self.session} if self.session else {}
        command = {"id": self.count, "method": method, "params": params, **session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        while (message := self.receive()).get("id") != self.count:
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def go(self, url):
        self.call("Page.navigate", url=url)
        self.loaded = False
        while not self.loaded:
            self.receive()

    def open(self, path, fragment="", width=1400, height=1000, scheme="light"):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.problems.clear()
        self.requests.clear()
        # A new query makes it a new load even where only the fragment differs.
        self.go(f"{Path(path).resolve().as_uri()}?{self.count}{fragment}")
        self.settle()

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                           awaitPromise=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{expression}: {answer['result']}; earlier: {self.problems}")
        return answer["result"].get("value")

    def settle(self):
        self.value("new Promise(done => setTimeout(() => "
                   "requestAnimationFrame(() => requestAnimationFrame(done))))")

    def texts(self, selector):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})]"
                          ".map(element => element.textContent)")

    def text(self, selector):
        return self.texts(selector)[0]

    def rows(self, selector):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector + ' tr')})]"
                          ".map(row => [...row.cells].map(cell => cell.textContent))")[1:]

    def box(self, selector):
        return self.value(f"(element => (element.scrollIntoView({{block: 'nearest'}}), "
                          "element.getBoundingClientRect().toJSON()))"
                          f"(document.querySelector({json.dumps(selector)}))")

    def mouse(self, kind, x, y, **more):
        self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, **more)
        self.settle()

    def drag(self, x, y, to_x):
        self.mouse("mousePressed", x, y, button="left", buttons=1, clickCount=1)
        if to_x != x:
            self.mouse("mouseMoved", to_x, y, button="left", buttons=1)
        self.mouse("mouseReleased", to_x, y, button="left", clickCount=1)

    def click(self, selector):
        box = self.box(selector)
        x = box["x"] + box["width"] / 2
        self.drag(x, box["y"] + box["height"] / 2, x)

    def press(self, key):
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)
        self.settle()

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
