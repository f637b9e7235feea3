"""Qt Quick, as an interface's screenshot test runs it."""

from pathlib import Path

from ..jobs.job import Folders, Job
from . import INPUTS


class QtQuick(Job):
    """30 frames of a dashboard with text, shapes, clips, shadows and a blur, at 1280x720."""

    name = "qt-quick"
    packages = ("qml-qt6", "qt6-qpa-plugins", "qml6-module-qtquick", "qml6-module-qtquick-effects",
                "qml6-module-qtquick-shapes", "fonts-dejavu-core")
    device_pattern = r"Physical device \d+: '(.*)'.*\n.*using this physical device"
    needs_display = True
    pipeline_caches = (".cache/**/qtpipelinecache*",)

    def command(self, folders: Folders) -> list[str | Path]:
        return ["qml6", INPUTS / "dashboard.qml", "--", folders.output / "picture.png"]

    def variables(self) -> dict[str, str]:
        # Without the last two, Qt would pace its frames to the screen's refresh rate.
        return {"QSG_RHI_BACKEND": "vulkan", "QSG_INFO": "1", "QT_FORCE_STDERR_LOGGING": "1", "QSG_NO_VSYNC": "1",
                "QT_QPA_UPDATE_IDLE_TIME": "0"}
