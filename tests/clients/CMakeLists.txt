# Unmodified programs, run on the driver. Each test installs its own.

frisket_python_test(peers_test.py VULKAN_REGISTRY=${FRISKET_VULKAN_XML})
frisket_python_test(vulkan_tools_test.py)
frisket_python_test(opengl_test.py ONLY Debian12)
frisket_python_test(web_test.py ONLY WebGl)

frisket_python_test(direct3d_test.py SLOW)
frisket_python_test(openscad_test.py SLOW)
frisket_python_test(piglit_test.py SLOW ONLY Debian12)
frisket_python_test(soak_test.py SLOW)
frisket_python_test(video_test.py SLOW)
frisket_python_test(web_test.py SLOW ONLY WebGpu)

# Today's programs, in a root of Debian unstable.
frisket_python_test(dxvk_test.py SLOW)
frisket_python_test(engines_test.py SLOW)
frisket_python_test(ffmpeg_test.py SLOW)
frisket_python_test(newest_peer_test.py SLOW)
frisket_python_test(opengl_test.py SLOW ONLY Unstable)
frisket_python_test(piglit_test.py SLOW ONLY Unstable)
frisket_python_test(samples_test.py SLOW)
frisket_python_test(sdl_test.py SLOW)
frisket_python_test(llama_test.py SLOW)
