# Unmodified Vulkan programs, run on the driver.

frisket_python_test(peers_test.py VULKAN_REGISTRY=${FRISKET_VULKAN_REGISTRY})
frisket_python_test(vulkan_tools_test.py)
