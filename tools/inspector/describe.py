"""Turns a captured pass into its form in the report: names for numbers, reasons and warnings."""

from collections.abc import Iterator

from .capture import Json

COMPARE_OPS = ["NEVER", "LESS", "EQUAL", "LESS_OR_EQUAL", "GREATER", "NOT_EQUAL", "GREATER_OR_EQUAL", "ALWAYS"]
STENCIL_OPS = ["KEEP", "ZERO", "REPLACE", "INCREMENT_AND_CLAMP", "DECREMENT_AND_CLAMP", "INVERT", "INCREMENT_AND_WRAP",
               "DECREMENT_AND_WRAP"]
CULL_MODES = ["NONE", "FRONT", "BACK", "FRONT_AND_BACK"]
LOAD_OPS = {0: "LOAD", 1: "CLEAR", 2: "DONT_CARE"}
STORE_OPS = {0: "STORE", 1: "DONT_CARE"}
# These follow the driver's enumerations.
STEP_KINDS = ["begin", "draw", "clear", "subpass", "end"]
OUTCOMES = ["discarded", "failedBounds", "failedStencil", "failedDepth", "passed"]
PICTURE_KINDS = ["color", "depth", "stencil", "overdraw"]
NUMERICS = ["unorm", "snorm", "uscaled", "sscaled", "uint", "sint", "ufloat", "sfloat", "srgb"]

OP_SLOTS = ["failOp", "depthFailOp", "passOp"]
LATE_REASONS = {
    "hasSideEffects": "the shader stores or uses atomics, and does not declare EarlyFragmentTests",
    "exportsDepth": "the shader exports depth",
    "exportsReference": "the shader exports the stencil reference",
}
LATE_IF_FAILURES_WRITE = {
    "changesCoverage": "the shader may discard, or change coverage, and failOp or depthFailOp writes",
    "readsDepthStencil": "the shader reads the depth-stencil attachment, and failOp or depthFailOp writes",
}


def describe_state(state: Json) -> Json:
    def face(given: Json) -> Json:
        return {**given, "compareOp": COMPARE_OPS[given["compareOp"] % 8],
                **{slot: STENCIL_OPS[given[slot] % 8] for slot in OP_SLOTS}}

    # State that a pipeline does not use may hold any number.
    return {**state, "front": face(state["front"]), "back": face(state["back"]),
            "depthCompareOp": COMPARE_OPS[state["depthCompareOp"] % 8], "cullMode": CULL_MODES[state["cullMode"] % 4]}


def describe_early_rejection(placement: Json) -> Json:
    if placement["rejectsAll"]:
        return {"extent": "on", "reasons": []}
    reasons = {**LATE_REASONS, **(LATE_IF_FAILURES_WRITE if placement["writesOnFailure"] else {})}
    return {"extent": "off" if placement["rejectsNone"] else "partly",
            "reasons": [reason for trait, reason in reasons.items() if placement[trait]]}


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


def comparison_of(step: Json) -> tuple[int, ...]:
    return tuple(step["state"][face][name] for face in ("front", "back")
                 for name in ("compareOp", "reference", "compareMask"))


def passes_stencil(step: Json) -> bool:
    """Whether the test was made, and let any sample through."""
    return "state" in step and step["state"]["stencilTest"] and any(step["outcomes"][OUTCOMES.index("failedDepth"):])


def find_warnings(step: Json, state: Json, counts: Json, working: set[tuple[int, ...]]) -> Iterator[tuple[str, str]]:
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
        if face["reference"] > 0xff and not step["placement"]["exportsReference"]:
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
    if counts["failedStencil"] and comparison_of(step) not in working and not means_to_fail:
        yield "all-rejected", (f"The stencil test rejected all {counts['failedStencil']:,} samples that reached it, "
                               "and no draw of this pass gets through the same comparison.")


def describe_step(step: Json, working: set[tuple[int, ...]]) -> Json:
    described = {"kind": STEP_KINDS[step["kind"]], "labels": step["labels"]}
    if described["kind"] != "draw":
        return described
    state = describe_state(step["state"])
    counts = {"covered": sum(step["outcomes"]), **dict(zip(OUTCOMES, step["outcomes"])),
              "rejectedBeforeShading": step["rejectedEarly"]}
    return {**described, "vertices": step["vertices"], "instances": step["instances"],
            "workgroups": step.get("workgroups", 0), "state": state, "shades": step["placement"]["shades"],
            "counts": counts, "earlyRejection": describe_early_rejection(step["placement"]),
            "warnings": [{"kind": kind, "message": text} for kind, text in find_warnings(step, state, counts, working)]}


def describe_steps(steps: list[Json]) -> Iterator[Json]:
    # A mask that lets other draws through is doing its job when it hides one whole.
    working = {comparison_of(step) for step in steps if passes_stencil(step)}
    return (describe_step(step, working) for step in steps)


def describe_event(event: Json, step: Json) -> Json:
    """`step` is already described. An aspect that is not attached is None, as is a comparison that was not made."""
    def depth(name: str) -> object:
        return event[name] / event["depthScale"] if isinstance(event[name], (int, float)) else event[name]

    has_stencil, has_depth = event["stencilBefore"] is not None, event["depthBefore"] is not None
    outcome = "cleared" if event["outcome"] is None else OUTCOMES[event["outcome"]]
    described = {"step": event["step"], "layer": event["layer"], "sample": event["sample"], "outcome": outcome,
                 "face": None, "stencilTest": None, "depthTest": None, "op": None,
                 "stencil": {"before": event["stencilBefore"], "after": event["stencilAfter"]} if has_stencil else None,
                 "depth": {"before": depth("depthBefore"), "after": depth("depthAfter")} if has_depth else None}
    if outcome == "cleared":
        return described
    state = step["state"]
    described["face"] = "back" if event["backFacing"] else "front"
    face = state[described["face"]]
    if has_stencil and state["stencilTest"] and outcome in ("failedStencil", "failedDepth", "passed"):
        described["stencilTest"] = {"reference": event["reference"], "compareOp": face["compareOp"],
                                    "compareMask": face["compareMask"], "writeMask": face["writeMask"],
                                    "passed": outcome != "failedStencil"}
        described["op"] = STENCIL_OPS[event["op"]]
    if has_depth and state["depthTest"] and outcome in ("failedDepth", "passed"):
        described["depthTest"] = {"depth": depth("depth"), "compareOp": state["depthCompareOp"],
                                  "passed": outcome == "passed"}
    return described


def describe_picture(picture: Json) -> Json:
    """Without its contents."""
    described = {"kind": PICTURE_KINDS[picture["kind"]], "texelBytes": picture["texelBytes"], "last": None, "steps": []}
    if described["kind"] == "overdraw":
        return described
    described |= {name: picture[name] for name in ("attachment", "format", "samples", "sample")}
    described |= {"loadOp": LOAD_OPS.get(picture["loadOp"], "NONE"),
                  "storeOp": STORE_OPS.get(picture["storeOp"], "NONE")}
    if described["kind"] == "depth":
        described["depthScale"] = picture["depthScale"]
    if described["kind"] == "color":
        described["channels"] = [{**channel, "numeric": NUMERICS[channel["numeric"]]}
                                 for channel in picture["channels"]]
    return described
