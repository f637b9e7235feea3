# What was made for release 0.1.0, or by it, works with this build.

frisket_python_test(release_test.py ONLY Interface VULKAN_REGISTRY=${FRISKET_VULKAN_XML})
frisket_python_test(release_test.py SLOW ONLY Built VULKAN_REGISTRY=${FRISKET_VULKAN_XML})
