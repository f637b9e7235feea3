"""What passes, steps and pictures are called. web/words.js calls them the same."""

from .capture import Json

STEP_NAMES = {"begin": "the beginning", "clear": "a clear", "subpass": "the next subpass", "end": "the end"}
PICTURE_NAMES = {"color": "colour", "depth": "depth", "stencil": "stencil", "overdraw": "overdraw"}


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def printable(text: str) -> str:
    """A program's text must not break a line, or steer the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def pass_name(report: Json, index: int) -> str:
    each = report["passes"][index]
    place = f"submission {each['submission']}" if each["frame"] is None else f"frame {each['frame']}"
    is_alone = all(other["process"] == each["process"] for other in report["passes"])
    process = "" if is_alone else f"process {each['process']}, "
    return f"{process}{place}, pass {each['number']}"


def size_of(render_pass: Json) -> str:
    return "{width}x{height}".format(**render_pass["area"])


def label_of(report: Json, step: Json) -> str:
    """Its labels, or else the name of its pipeline."""
    pipeline = step.get("pipeline")
    return " / ".join(step["labels"]) or ("" if pipeline is None else report["pipelines"][pipeline]["name"])


def step_name(report: Json, pass_index: int, index: int) -> str:
    steps = report["passes"][pass_index]["steps"]
    step = steps[index]
    draws = sum(each["kind"] == "draw" for each in steps[:index + 1])
    name = STEP_NAMES.get(step["kind"], f"draw {draws}")
    if step["kind"] in ("clear", "subpass"):
        name += f" after draw {draws}" if draws else " before the first draw"
    label = label_of(report, step)
    return f"{name} ({printable(label)})" if label else name


def place_name(report: Json, pass_index: int, index: int) -> str:
    return f"{pass_name(report, pass_index)}, {step_name(report, pass_index, index)}"


def picture_name(picture: Json) -> str:
    name = PICTURE_NAMES[picture["kind"]] + (f" {picture['attachment']}" if "attachment" in picture else "")
    return f"{name} ({printable(picture['name'])})" if picture.get("name") else name


def address_of(pass_index: int, index: int) -> str:
    """The part of the page's address that opens it on a step."""
    return f"#pass={pass_index + 1}&step={index}"
