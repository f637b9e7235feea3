"""For Blender: Eevee renders four objects on a floor, under a sun and a lamp. Its argument is the PNG file to write."""

import sys

import bpy
import gpu


def paint(color: tuple[float, float, float], roughness: float, metallic: float = 0) -> None:
    """Gives a material of its own to the object that was added last."""
    material = bpy.data.materials.new("paint")
    surface = material.node_tree.nodes["Principled BSDF"].inputs
    surface["Base Color"].default_value = (*color, 1)
    surface["Roughness"].default_value = roughness
    surface["Metallic"].default_value = metallic
    bpy.context.object.data.materials.append(material)


def add_objects() -> None:
    bpy.ops.mesh.primitive_plane_add(size=30)
    paint((0.6, 0.6, 0.6), roughness=0.9)
    bpy.ops.mesh.primitive_monkey_add(location=(0, 0, 1))
    paint((0.8, 0.3, 0.1), roughness=0.5)
    bpy.ops.mesh.primitive_uv_sphere_add(location=(-2.8, 0.5, 1))
    bpy.ops.object.shade_smooth()
    paint((0.9, 0.7, 0.3), roughness=0.3, metallic=1)
    bpy.ops.mesh.primitive_cube_add(size=1.6, location=(2.8, 0.5, 0.8), rotation=(0, 0, 0.5))
    paint((0.1, 0.3, 0.8), roughness=0.4)
    bpy.ops.mesh.primitive_torus_add(location=(0.8, -2, 0.25))
    bpy.ops.object.shade_smooth()
    paint((0.2, 0.7, 0.3), roughness=0.6)


def add_camera_and_lights() -> None:
    bpy.ops.object.light_add(type="SUN", rotation=(0.7, 0.5, 0))
    bpy.context.object.data.energy = 3
    bpy.ops.object.light_add(type="POINT", location=(-3, -3, 4))
    bpy.context.object.data.energy = 500
    bpy.ops.object.camera_add(location=(0, -12, 5.5), rotation=(1.18, 0, 0))
    bpy.context.scene.camera = bpy.context.object
    bpy.context.scene.world = bpy.data.worlds.new("world")


def render(path: str) -> None:
    scene = bpy.context.scene
    scene.render.engine = "BLENDER_EEVEE"
    scene.eevee.taa_render_samples = 2
    scene.render.resolution_x, scene.render.resolution_y = 480, 270
    scene.render.filepath = path
    bpy.ops.render.render(write_still=True)


bpy.ops.wm.read_factory_settings(use_empty=True)
add_objects()
add_camera_and_lights()
render(sys.argv[-1])
gpu.init()
print(f"device: {gpu.platform.backend_type_get()} {gpu.platform.renderer_get()}")
