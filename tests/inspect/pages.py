"""What the tests in a browser share. Their screenshots go to build/tests/screenshots."""

import tempfile
import unittest
from collections import Counter
from pathlib import Path

from browser import Browser
from programs import BUILD

SCREENSHOTS = BUILD / "tests/screenshots"
CHOSEN = '.row[aria-selected="true"]'


class PageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        cls.browser = Browser(cls.folder)
        cls.addClassCleanup(cls.browser.close)

    def each_width(self, screenshot=None):
        """Takes the screenshot after the body of the loop."""
        for width in (900, 1280):
            self.browser.resize(width)
            self.browser.settle()
            yield width
            if screenshot:
                self.browser.screenshot(SCREENSHOTS / f"{screenshot}-{width}.png")

    def photograph(self, name):
        for _ in self.each_width(name):
            self.assertTrue(self.browser.on("html", "page => page.scrollWidth <= innerWidth"))

    def shown_pass(self, report):
        return report["passes"][int(self.browser.value("#pass")) - 1]

    def shown_step(self):
        return int(self.browser.value("#step"))

    def title(self):
        return self.browser.text("#title").strip()

    def place_of(self, figure, area, x, y):
        """On the screen, of a pixel of a picture that is fitted to its figure."""
        box = self.browser.box(f"#pictures {figure} canvas")
        scale = min(box["width"] / area["width"], box["height"] / area["height"])
        return (box["x"] + box["width"] / 2 + (x + 0.5 - area["width"] / 2) * scale,
                box["y"] + box["height"] / 2 + (y + 0.5 - area["height"] / 2) * scale)

    def values_at(self, place):
        """The pixel, and then what each picture holds there."""
        self.browser.mouse("mouseMoved", place)
        self.browser.settle()
        return self.browser.texts("#position, figure .value")

    def painted_colors(self, figure):
        return {tuple(word.to_bytes(4, "little")[:3]) for word in self.browser.on(f"{figure} canvas", """canvas => {
            const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
            return [...new Set(new Uint32Array(data.buffer))].filter(Boolean);
        }""")}

    def assert_shows_stencil(self, values):
        self.assertEqual(self.browser.on_each("#legend button", "button => button.title"),
                         [f"{value}: {count:,} px" for value, count in sorted(Counter(values).items())])
