"""Writes a page that needs nothing but a browser: the modules of web/, and the data that they show."""

import json
import re
from pathlib import Path

from . import patches
from .capture import Json
from .saved import to_text, with_ends

WEB = Path(__file__).resolve().parent / "web"
IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./(\w+)\.js";$', re.MULTILINE)
EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)
INCLUDE = re.compile(r"<!--(\w+\.html)-->")
TITLES = {"report": "Frisket inspector", "diff": "Frisket inspector: two runs"}
RUN_BYTES = 256 << 10


def bundle(name: str, done: set[str]) -> str:
    """A page that is opened from a file may not import, so each module becomes a function, after those it needs."""
    if name in done:
        return ""
    done.add(name)
    source = (WEB / f"{name}.js").read_text(encoding="utf-8")
    needed = "".join(bundle(module, done) for _, module in IMPORT.findall(source))
    exported = ", ".join(symbol for _, symbol in EXPORT.findall(source))
    body = EXPORT.sub(r"\1", IMPORT.sub(r"const \1 = module_\2;", source))
    return f"{needed}const module_{name} = (() => {{\n{body}return {{{exported}}};\n}})();\n"


def markup(file_name: str) -> str:
    """A comment that names another file stands for that file's markup."""
    return INCLUDE.sub(lambda comment: markup(comment[1]), (WEB / file_name).read_text(encoding="utf-8").rstrip())


def write(name: str, data: Json, file: Path) -> None:
    parts = {"NAME": name, "TITLE": TITLES[name], "STYLE": (WEB / "style.css").read_text(encoding="utf-8"),
             "CONTENT": markup(f"{name}.html"), "SCRIPT": bundle(name, set()), "DATA": to_text(data)}
    page = re.sub(r"/\*([A-Z]+)\*/", lambda mark: parts[mark[1]], markup("page.html"))
    file.write_text(page + "\n", encoding="utf-8")


def pack_run(texts: list[str], unpacked: bytes) -> str:
    """Tries harder where that is needed to keep the page within the size of the JSON."""
    given = [text for text in texts if text]
    if len(given) == 1:
        return given[0]
    quick = patches.pack(unpacked)
    return quick if len(quick) <= sum(map(len, given)) else patches.pack(unpacked, level=6)


def pack_steps(texts: list[str]) -> Json:
    """A browser is slow to start on each zlib stream, so neighbouring small steps share one: a run."""
    sizes: list[int] = []
    runs: list[Json] = []
    pending = bytearray()

    def end_run(end: int) -> None:
        first = runs[-1]["end"] if runs else 0
        if pending:
            runs.append({"first": first, "end": end, "text": pack_run(texts[first:end], pending)})
        pending.clear()

    for step, unpacked in enumerate(map(patches.unpack, texts)):
        if len(pending) + len(unpacked) > RUN_BYTES:
            end_run(step)
        sizes.append(len(unpacked))
        pending.extend(unpacked)
    end_run(len(texts))
    return {"sizes": sizes, "runs": runs}


def pack_pass(render_pass: Json, states: dict[str, int]) -> Json:
    """The state of a draw becomes an index, because most draws share theirs."""
    pictures = [{**picture, "steps": pack_steps(picture["steps"]),
                 "settledAt": patches.settled_step(render_pass, index)}
                for index, picture in enumerate(render_pass["pictures"])]
    steps = [{**step, "state": states.setdefault(to_text(step["state"]), len(states))} if "state" in step else step
             for step in render_pass["steps"]]
    return {**render_pass, "pictures": pictures, "steps": steps}


def write_report(report: Json, file: Path) -> None:
    states: dict[str, int] = {}
    passes = [pack_pass(each, states) for each in with_ends(report)["passes"]]
    write("report", {**report, "passes": passes, "states": list(map(json.loads, states))}, file)
