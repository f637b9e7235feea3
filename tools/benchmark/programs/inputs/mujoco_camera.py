"""27 bodies fall on a floor, and a camera takes 30 frames of them. The last is saved as picture.png."""

import itertools

import mujoco
from OpenGL import GL
from PIL import Image

FRAMES = 30
STEPS_A_FRAME = 16
SHAPES = ['type="box" size=".1 .1 .1"', 'type="sphere" size=".13"', 'type="capsule" size=".07 .12"',
          'type="cylinder" size=".11 .08"']
BODIES = [f"""<body pos="{0.5 * x + 0.04 * z} {0.5 * y} {0.8 + 0.45 * z}" euler="{20 * index} {35 * index} 0">
                <freejoint/> <geom {SHAPES[index % len(SHAPES)]} rgba="{(x + 2) / 3} {(y + 2) / 3} {(z + 2) / 3} 1"/>
              </body>""" for index, (x, y, z) in enumerate(itertools.product((-1, 0, 1), repeat=3))]
WORLD = f"""
<mujoco>
  <asset>
    <texture type="skybox" builtin="gradient" rgb1=".3 .5 .7" rgb2="0 0 0" width="256" height="1536"/>
    <texture name="tiles" type="2d" builtin="checker" rgb1=".2 .3 .4" rgb2=".1 .2 .3" width="256" height="256"/>
    <material name="floor" texture="tiles" texrepeat="8 8" reflectance=".2"/>
  </asset>
  <worldbody>
    <light pos="1 -1 4" dir="-.25 .25 -1"/>
    <camera name="side" pos="0 -3 1.8" xyaxes="1 0 0 0 .5 1"/>
    <geom type="plane" size="3 3 .1" material="floor"/>
    {"".join(BODIES)}
  </worldbody>
</mujoco>"""

model = mujoco.MjModel.from_xml_string(WORLD)
state = mujoco.MjData(model)
with mujoco.Renderer(model, height=480, width=640) as renderer:
    for _ in range(FRAMES):
        mujoco.mj_step(model, state, nstep=STEPS_A_FRAME)
        renderer.update_scene(state, camera="side")
        picture = renderer.render()
    print("device:", GL.glGetString(GL.GL_RENDERER).decode())
Image.fromarray(picture).save("picture.png", compress_level=1)
