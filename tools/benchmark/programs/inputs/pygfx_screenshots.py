"""Four scenes in the manner of pygfx's examples. Each gets a renderer, and is saved as a PNG file in this folder."""

from typing import Any

import numpy as np
import pygfx as gfx
from PIL import Image
from rendercanvas.offscreen import RenderCanvas


def meshes(scene: Any) -> Any:
    floor = gfx.Mesh(gfx.box_geometry(12, 0.2, 8), gfx.MeshPhongMaterial(color="#999"))
    floor.receive_shadow = True
    shapes = [(gfx.torus_knot_geometry(1, 0.3, 128, 24), gfx.MeshStandardMaterial(color="#e83", roughness=0.4)),
              (gfx.sphere_geometry(1.3), gfx.MeshPhongMaterial(color="#38e")),
              (gfx.icosahedron_geometry(1.4), gfx.MeshToonMaterial(color="#4b5"))]
    for index, (geometry, material) in enumerate(shapes):
        mesh = gfx.Mesh(geometry, material)
        mesh.local.position = (3.6 * index - 3.6, 2, 0)
        mesh.cast_shadow = True
        scene.add(mesh)
    sun = gfx.DirectionalLight(intensity=3, cast_shadow=True)
    sun.local.position = (4, 10, 6)
    sun.shadow.camera.width = sun.shadow.camera.height = 16
    scene.add(floor, sun, gfx.AmbientLight())
    camera = gfx.PerspectiveCamera(50)
    camera.local.position = (0, 7, 11)
    camera.show_pos((0, 1, 0))
    return camera


def plot(scene: Any) -> Any:
    x = np.linspace(20, 620, 1000)
    for index, color in enumerate(["#f55", "#5f5", "#59f"]):
        curve = np.column_stack([x, 340 + 70 * np.sin(x / (25 + 15 * index)), 0 * x]).astype(np.float32)
        scene.add(gfx.Line(gfx.Geometry(positions=curve), gfx.LineMaterial(thickness=4, color=color, aa=True)))
    cloud = np.random.default_rng(1).normal((320, 130, 0), (100, 35, 0), (2000, 3)).astype(np.float32)
    scene.add(gfx.Points(gfx.Geometry(positions=cloud), gfx.PointsMarkerMaterial(size=9, color="#fc3", aa=True)))
    title = gfx.Text("Signals and samples", font_size=28, material=gfx.TextMaterial(aa=True))
    title.local.position = (320, 450, 0)
    scene.add(title)
    return gfx.ScreenCoordsCamera()


def image(scene: Any) -> Any:
    x, y = np.meshgrid(np.linspace(-5, 5, 512), np.linspace(-4, 4, 384))
    ripples = gfx.Texture((np.sin(x * y) * np.cos(2 * np.hypot(x, y))).astype(np.float32), dim=2)
    scene.add(gfx.Image(gfx.Geometry(grid=ripples), gfx.ImageBasicMaterial(clim=(-1, 1), map=gfx.cm.viridis)))
    camera = gfx.OrthographicCamera()
    camera.show_rect(0, 512, 0, 384)
    return camera


def volume(scene: Any) -> Any:
    x, y, z = np.meshgrid(*[np.linspace(-1, 1, 64)] * 3)
    density = np.exp(-2 * (x * x + y * y + z * z)) * np.abs(np.sin(6 * x) * np.cos(5 * y) + np.sin(4 * z))
    grid = gfx.Texture(density.astype(np.float32), dim=3)
    cloud = gfx.Volume(gfx.Geometry(grid=grid), gfx.VolumeMipMaterial(clim=(0, 1.5), map=gfx.cm.inferno))
    scene.add(cloud)
    camera = gfx.PerspectiveCamera(50)
    camera.show_object(cloud, view_dir=(-1, -0.6, -1.4))
    return camera


def save_screenshot(name: str, scene: Any, camera: Any) -> None:
    canvas = RenderCanvas(size=(640, 480))
    renderer = gfx.WgpuRenderer(canvas)
    canvas.request_draw(lambda: renderer.render(scene, camera))
    Image.fromarray(np.asarray(canvas.draw())).save(f"{name}.png", compress_level=1)


for fill in (meshes, plot, image, volume):
    world = gfx.Scene().add(gfx.Background.from_color("#112", "#335"))
    save_screenshot(fill.__name__, world, fill(world))
print("device:", gfx.renderers.wgpu.get_shared().adapter.summary)
