"""Turns a captured pass into its form in the report: names for numbers, and reasons."""

from .capture import Json

COMPARE_OPS = ["NEVER", "LESS", "EQUAL", "LESS_OR_EQUAL", "GREATER", "NOT_EQUAL", "GREATER_OR_EQUAL", "ALWAYS"]
STENCIL_OPS = ["KEEP", "ZERO", "REPLACE", "INCREMENT_AND_CLAMP", "DECREMENT_AND_CLAMP", "INVERT", "INCREMENT_AND_WRAP",
               "DECREMENT_AND_WRAP"]
CULL_MODES = ["NONE", "FRONT", "BACK", "FRONT_AND_BACK"]
FRONT_FACES = ["COUNTER_CLOCKWISE", "CLOCKWISE"]
ASPECTS = {1: "color", 2: "depth", 4: "stencil"}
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
            "depthCompareOp": COMPARE_OPS[state["depthCompareOp"] % 8], "cullMode": CULL_MODES[state["cullMode"] % 4],
            "frontFace": FRONT_FACES[state["frontFace"] % 2]}


def describe_early_rejection(placement: Json) -> Json:
    if placement["rejectsAll"]:
        return {"extent": "on", "reasons": []}
    reasons = {**LATE_REASONS, **(LATE_IF_FAILURES_WRITE if placement["writesOnFailure"] else {})}
    return {"extent": "off" if placement["rejectsNone"] else "partly",
            "reasons": [reason for trait, reason in reasons.items() if placement[trait]]}


def describe_clear(clear: Json) -> Json:
    return {**clear, "aspect": ASPECTS[clear["aspect"]]}


def describe_step(step: Json) -> Json:
    """Without its warnings, and without what it shares with other steps."""
    described = {"kind": STEP_KINDS[step["kind"]], "labels": step["labels"]}
    if described["kind"] != "draw":
        return {**described, "clears": [describe_clear(clear) for clear in step["clears"]]}
    placement = step["placement"]
    counts = {"covered": sum(step["outcomes"]), **dict(zip(OUTCOMES, step["outcomes"])),
              "rejectedBeforeShading": step["rejectedEarly"]}
    cost = {"blocks": step["blocks"], "shaded": step["invocations"] if placement["shades"] else 0,
            "nanoseconds": step["nanoseconds"]}
    return {**described, **{name: step[name] for name in ("vertices", "instances", "workgroups", "pushConstants")},
            "state": describe_state(step["state"]), "shades": placement["shades"], "counts": counts, "cost": cost,
            "exportsReference": placement["exportsReference"], "exportedReferences": step["exportedReferences"],
            "earlyRejection": describe_early_rejection(placement)}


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
    described |= {name: picture[name] for name in ("attachment", "name", "resolveOf", "format", "samples", "sample")}
    described |= {"loadOp": LOAD_OPS.get(picture["loadOp"], "NONE"),
                  "storeOp": STORE_OPS.get(picture["storeOp"], "NONE")}
    if described["kind"] == "depth":
        described["depthScale"] = picture["depthScale"]
    if described["kind"] == "color":
        described["channels"] = [{**channel, "numeric": NUMERICS[channel["numeric"]]}
                                 for channel in picture["channels"]]
    return described
