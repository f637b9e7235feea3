"""Headless Chromium on a local file, driven over a pipe with real mouse and key events."""

import base64
import contextlib
import json
import os
import subprocess
import time

from programs import environment, require_chromium

KEY_CODES = {"Tab": 9, "Enter": 13, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39,
             "ArrowDown": 40}


class Navigated(Exception):
    """The page was replaced before it could answer."""


class Browser:
    def __init__(self, folder):
        require_chromium()
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium reads commands from descriptor 3, and answers on 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", "--headless", *sandbox,
             f"--user-data-dir={folder}/profile", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND",
             "--disable-gpu", "--remote-debugging-pipe", "about:blank"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment(HOME=folder))
        self.unread = b""
        self.sent = 0
        self.session = {}
        self.errors = []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", targetId=target["targetId"], flatten=True)
        self.call("Runtime.enable")
        self.resize(1280)

    def close(self):
        self.process.stdin.close()
        self.process.wait(60)
        self.process.stdout.close()

    def call(self, method, **parameters):
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while True:
            while b"\0" not in self.unread:
                received = self.process.stdout.read1()
                assert received, "Chromium ended"
                self.unread += received
            text, _, self.unread = self.unread.partition(b"\0")
            answer = json.loads(text)
            if answer.get("method") == "Runtime.exceptionThrown":
                self.errors.append(answer["params"])
            if answer.get("id") == self.sent:
                if "navigated" in answer.get("error", {}).get("message", ""):
                    raise Navigated(answer)
                assert "error" not in answer, answer
                return answer["result"]

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_until(self, expression):
        give_up = time.monotonic() + 120
        while not self.errors:
            with contextlib.suppress(Navigated):
                if self.evaluate(expression):
                    break
            assert time.monotonic() < give_up, f"never true: {expression}"
            time.sleep(0.02)
        assert not self.errors, self.errors

    def settle(self):
        """Waits until the page has done its work, and has been laid out."""
        self.wait_until("document.body?.getAttribute('aria-busy') === 'false'")
        self.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")

    def resize(self, width):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=False)

    def visit(self, address):
        """Always loads anew, as a link from elsewhere does."""
        for each in ("about:blank", address):
            self.call("Page.navigate", url=each)
            self.wait_until(f"location.protocol === {json.dumps(each.partition(':')[0] + ':')} && "
                            "document.readyState === 'complete'")

    def open(self, page, view=""):
        self.visit(page.as_uri() + view)
        self.settle()

    def reload(self):
        self.evaluate("document.body.removeAttribute('aria-busy')")
        self.call("Page.reload")
        self.settle()

    def back(self):
        history = self.call("Page.getNavigationHistory")
        entry = history["entries"][history["currentIndex"] - 1]
        self.call("Page.navigateToHistoryEntry", entryId=entry["id"])
        self.wait_until(f"location.href === {json.dumps(entry['url'])}")
        self.settle()

    def on(self, selector, function):
        return self.evaluate(f"({function})(document.querySelector({json.dumps(selector)}))")

    def on_each(self, selector, function):
        return self.evaluate(f"Array.from(document.querySelectorAll({json.dumps(selector)}), {function})")

    def text(self, selector):
        return self.on(selector, "node => node.textContent")

    def texts(self, selector):
        return self.on_each(selector, "node => node.textContent")

    def value(self, selector):
        return self.on(selector, "node => node.value")

    def rows(self, selector):
        """The text of each cell of a table, or of the rows of a list that exist."""
        return self.on_each(f"{selector} :is(tbody tr, .body .row)",
                            "row => Array.from(row.children, cell => cell.textContent.trim())")

    def box(self, selector):
        return self.on(selector, "node => node.getBoundingClientRect().toJSON()")

    def is_in_view(self, selector):
        """Whether its four corners are on the screen, and nothing covers them."""
        return self.on(selector, """node => {
            const {left, right, top, bottom} = node.getBoundingClientRect();
            return [left + 2, right - 2].every(x => [top + 2, bottom - 2].every(y =>
                node.contains(document.elementFromPoint(x, y))));
        }""")

    def mouse(self, kind, place, **more):
        self.call("Input.dispatchMouseEvent", type=kind, x=place[0], y=place[1], **more)

    def drag(self, start, end):
        self.mouse("mouseMoved", start)
        self.mouse("mousePressed", start, button="left", clickCount=1)
        self.mouse("mouseMoved", end, button="left")
        self.mouse("mouseReleased", end, button="left", clickCount=1)
        self.settle()

    def click(self, selector):
        self.on(selector, "node => node.scrollIntoView({block: 'nearest'})")
        box = self.box(selector)
        place = box["x"] + min(box["width"] / 2, 60), box["y"] + box["height"] / 2
        self.drag(place, place)

    def press(self, *keys, on=None):
        """With the focus on an element, or else where it is."""
        if on:
            self.on(on, "node => node.focus()")
        for key in keys:
            text = "\r" if key == "Enter" else "" if key in KEY_CODES else key
            for kind, typed in (("keyDown", text), ("keyUp", "")):
                self.call("Input.dispatchKeyEvent", type=kind, key=key, text=typed,
                          windowsVirtualKeyCode=KEY_CODES.get(key, 0))
        self.settle()

    def choose(self, selector, value):
        """By the arrow keys, because the list of a select is not part of the page."""
        values = self.on_each(f"{selector} option", "option => option.value")
        moves = values.index(value) - values.index(self.value(selector))
        self.press(*["ArrowDown" if moves > 0 else "ArrowUp"] * abs(moves), on=selector)

    def screenshot(self, file):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
