"""Finds the draws that deserve a warning."""

from collections.abc import Iterator

from .capture import Json
from .describe import OP_SLOTS

KINDS = ["no-stencil", "undefined-contents", "zero-write-mask", "wide-reference", "saturated", "all-rejected"]

Comparison = tuple[tuple[str, int, int | None], ...]


def drawn_faces(state: Json) -> Iterator[tuple[str, Json]]:
    """The faces that are not culled; as one, if they are alike."""
    names = [name for name in ("front", "back") if name.upper() not in state["cullMode"]]
    if len(names) == 2 and state["front"] == state["back"]:
        yield "both faces", state["front"]
    else:
        yield from ((f"{name} faces", state[name]) for name in names)


def writing_ops(state: Json, face: Json) -> list[str]:
    """Those that can fire."""
    can_pass = face["compareOp"] != "NEVER"
    depth_op = state["depthCompareOp"] if state["depthTest"] and state["hasDepth"] else "ALWAYS"
    fires = {"failOp": face["compareOp"] != "ALWAYS", "depthFailOp": can_pass and depth_op != "ALWAYS",
             "passOp": can_pass and depth_op != "NEVER"}
    return [f"{slot} {face[slot]}" for slot in OP_SLOTS if fires[slot] and face[slot] != "KEEP"]


def comparison_of(draw: Json) -> Comparison:
    faces = draw["state"]["front"], draw["state"]["back"]
    return tuple((face["compareOp"], face["compareMask"], None if draw["exportsReference"] else face["reference"])
                 for face in faces)


def passes_stencil(draw: Json) -> bool:
    """Whether the test was made, and let any sample through."""
    return bool(draw["state"]["stencilTest"] and draw["counts"]["failedDepth"] + draw["counts"]["passed"])


def find_warnings(step: Json, draw: Json, working: set[Comparison]) -> Iterator[tuple[str, str]]:
    """`step` is as the driver captured it, and `draw` is its description."""
    state, counts = draw["state"], draw["counts"]
    for aspect, count in (("stencil", step["undefinedStencil"]), ("depth", step["undefinedDepth"])):
        if count:
            yield "undefined-contents", (f"{count:,} samples were tested against {aspect} that is undefined: nothing "
                                         "has cleared or replaced it since it was discarded.")
    if not state["stencilTest"]:
        return
    if not state["hasStencil"]:
        yield "no-stencil", "The stencil test is on, but no stencil is attached: it passes, and writes nothing."
        return
    faces = list(drawn_faces(state))
    for name, face in faces:
        if face["writeMask"] == 0 and (ops := writing_ops(state, face)):
            yield "zero-write-mask", f"The write mask of {name} is 0, so nothing comes of {' and '.join(ops)}."
        if face["reference"] > 0xff and not draw["exportsReference"]:
            yield "wide-reference", (f"The reference of {name} is {face['reference']:#x}. Only its low 8 bits count, "
                                     f"so it acts as {face['reference'] & 0xff:#x}.")
    if step["wideReferences"]:
        yield "wide-reference", (f"The shader exported a reference above 255 for {step['wideReferences']:,} samples. "
                                 "Only its low 8 bits count.")
    if step["saturated"]:
        yield "saturated", (f"A clamping operation met 0 or 255 on {step['saturated']:,} samples, and lost count "
                            "there.")
    # Failing is the purpose of a draw that writes when it fails, and is an answer in an occlusion query.
    means_to_fail = step["inQuery"] or any(face["failOp"] != "KEEP" and face["writeMask"] for _, face in faces)
    if counts["failedStencil"] and comparison_of(draw) not in working and not means_to_fail:
        yield "all-rejected", (f"The stencil test rejected all {counts['failedStencil']:,} samples that reached it, "
                               "and no draw of this pass gets through the same comparison.")


def add_warnings(captured: list[Json], described: list[Json]) -> None:
    """Gives each draw of one pass its "warnings"."""
    draws = [(step, draw) for step, draw in zip(captured, described) if draw["kind"] == "draw"]
    # A mask that lets other draws through is doing its job when it hides one whole.
    working = {comparison_of(draw) for _, draw in draws if passes_stencil(draw)}
    for step, draw in draws:
        draw["warnings"] = [{"kind": kind, "message": text} for kind, text in find_warnings(step, draw, working)]
