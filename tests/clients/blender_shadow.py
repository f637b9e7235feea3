"""For Blender: Eevee renders a red plate that casts its shadow on a white floor, in a view of 4 by 4 units.

Its argument is the PPM file to write.
"""

import math
import sys
from pathlib import Path

import bpy
import gpu

SIDE = 64


def add_plate(size, height, color):
    bpy.ops.mesh.primitive_plane_add(size=size, location=(0, 0, height))
    material = bpy.data.materials.new("plate")
    diffuse = material.node_tree.nodes.new("ShaderNodeBsdfDiffuse")
    diffuse.inputs["Color"].default_value = color
    material.node_tree.links.new(diffuse.outputs[0], material.node_tree.nodes["Material Output"].inputs["Surface"])
    bpy.context.object.data.materials.append(material)


bpy.ops.wm.read_factory_settings(use_empty=True)
add_plate(8, 0, (1, 1, 1, 1))
add_plate(1, 1, (1, 0, 0, 1))
# At 45 degrees the shadow lies one unit to the left. With this strength, a white diffuse surface has a radiance of 0.5.
bpy.ops.object.light_add(type="SUN", rotation=(0, math.pi / 4, 0))
bpy.context.object.data.energy = 0.5 * math.pi / math.cos(math.pi / 4)
bpy.context.object.data.angle = 0
bpy.ops.object.camera_add(location=(0, 0, 5))
scene = bpy.context.scene
scene.camera = bpy.context.object
scene.camera.data.type = "ORTHO"
scene.camera.data.ortho_scale = 4

output = Path(sys.argv[-1])
scene.render.engine = "BLENDER_EEVEE"
scene.eevee.taa_render_samples = 1
scene.view_settings.view_transform = "Standard"
scene.render.resolution_x = scene.render.resolution_y = SIDE
scene.render.filepath = str(output.with_suffix(".png"))
bpy.ops.render.render(write_still=True)

channels = list(bpy.data.images.load(scene.render.filepath).pixels)
rows = [channels[start:start + 4 * SIDE] for start in range(0, len(channels), 4 * SIDE)]
levels = [round(255 * value) for row in reversed(rows) for index, value in enumerate(row) if index % 4 != 3]
output.write_bytes(f"P6 {SIDE} {SIDE} 255\n".encode() + bytes(levels))
gpu.init()
print(f"device: {gpu.platform.backend_type_get()} {gpu.platform.renderer_get()}")
