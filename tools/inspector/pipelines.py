"""Describes the shaders of a draw, and its state outside the depth-stencil test."""

from .capture import Json

STAGES = {1: "vertex", 2: "tessellation control", 4: "tessellation evaluation", 8: "geometry", 16: "fragment",
          64: "task", 128: "mesh"}
TOPOLOGIES = ["POINT_LIST", "LINE_LIST", "LINE_STRIP", "TRIANGLE_LIST", "TRIANGLE_STRIP", "TRIANGLE_FAN",
              "LINE_LIST_WITH_ADJACENCY", "LINE_STRIP_WITH_ADJACENCY", "TRIANGLE_LIST_WITH_ADJACENCY",
              "TRIANGLE_STRIP_WITH_ADJACENCY", "PATCH_LIST"]
POLYGON_MODES = ["FILL", "LINE", "POINT"]
BLEND_FACTORS = ["ZERO", "ONE", "SRC_COLOR", "ONE_MINUS_SRC_COLOR", "DST_COLOR", "ONE_MINUS_DST_COLOR", "SRC_ALPHA",
                 "ONE_MINUS_SRC_ALPHA", "DST_ALPHA", "ONE_MINUS_DST_ALPHA", "CONSTANT_COLOR",
                 "ONE_MINUS_CONSTANT_COLOR", "CONSTANT_ALPHA", "ONE_MINUS_CONSTANT_ALPHA", "SRC_ALPHA_SATURATE",
                 "SRC1_COLOR", "ONE_MINUS_SRC1_COLOR", "SRC1_ALPHA", "ONE_MINUS_SRC1_ALPHA"]
BLEND_OPS = ["ADD", "SUBTRACT", "REVERSE_SUBTRACT", "MIN", "MAX"]


def name_in(names: list[str], number: int) -> str:
    """The values of extensions stay numbers."""
    return names[number] if 0 <= number < len(names) else str(number)


def describe_equation(equation: list[int]) -> str:
    source, destination, op = equation
    return f"{name_in(BLEND_OPS, op)}({name_in(BLEND_FACTORS, source)}, {name_in(BLEND_FACTORS, destination)})"


def describe_color(color: Json) -> Json:
    blend = color["blend"] and dict(zip(("color", "alpha"), map(describe_equation, color["blend"])))
    return {"writeMask": "".join(letter for bit, letter in enumerate("RGBA") if color["writeMask"] >> bit & 1),
            "blend": blend}


def describe_shader(shader: Json) -> Json:
    # One module may hold several shaders.
    return {**shader, "stage": STAGES[shader["stage"]], "constants": dict(shader["constants"]),
            "source": f"{shader['hash']} {shader['stage']} {shader['entryPoint']}"}


def describe_pipeline(pipeline: Json) -> Json:
    return {**pipeline, "shaders": [describe_shader(shader) for shader in pipeline["shaders"]],
            "topology": name_in(TOPOLOGIES, pipeline["topology"]),
            "polygonMode": name_in(POLYGON_MODES, pipeline["polygonMode"]),
            "colors": [describe_color(color) for color in pipeline["colors"]]}
