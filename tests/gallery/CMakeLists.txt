frisket_unit_test(gallery_picture_test SOURCES picture_test.cpp LIBS frisket_gallery)
frisket_unit_test(gallery_render_test SOURCES render_test.cpp LIBS frisket_gallery)
frisket_unit_test(gallery_techniques_test SOURCES frames.cpp rays.cpp techniques_test.cpp LIBS frisket_gallery)
frisket_embed_shaders(gallery_techniques_test kit/color.frag)
# Unoptimised, casting the rays takes minutes.
target_compile_options(gallery_techniques_test PRIVATE -O1)

frisket_python_test(gallery_cli_test.py)
frisket_python_test(gallery_scenes_test.py)
frisket_python_test(gallery_window_test.py)
frisket_python_test(bench_test.py)
frisket_python_test(bench_jobs_test.py)
frisket_python_test(patterns_test.py)

frisket_test_program(scene_pixels SOURCES pixels.cpp LIBS frisket_gallery)
frisket_python_test(any_cpu_test.py)
frisket_python_test(same_bits_test.py)
if(FRISKET_SANITIZE)
    # One small render of every scene.
    frisket_python_test(same_bits_test.py ONLY SameBits.test_8_lanes_without_wide_shading)
endif()
