"""OpenGL programs, through Zink."""

import re
import unittest

from client import ZINK, ClientTest
from programs import BUILD


class OpenGl(ClientTest):
    packages = ("glmark2-x11", "libgl1-mesa-dri", "mesa-utils")
    screen_size = (800, 600)

    def test_zink_reports_opengl_4_6_and_es_3_2(self):
        report = self.output(BUILD / "frisket-run", "glxinfo", "-B")
        self.assertRegex(report, r"OpenGL renderer string: zink \(Frisket")
        self.assertRegex(report, r"OpenGL core profile version string: 4\.6")
        self.assertRegex(report, r"OpenGL ES profile version string: OpenGL ES 3\.2")

    def test_glmark2_validates(self):
        report = self.output("glmark2", "--validate", **ZINK)
        self.assertRegex(report, r"GL_RENDERER: +zink \(Frisket")
        verdicts = re.findall(r"Validation: (\w+)", report)
        self.assertNotIn("Failure", verdicts, report)
        self.assertGreaterEqual(verdicts.count("Success"), 27)


if __name__ == "__main__":
    unittest.main()
