# Unmodified Vulkan programs, run on the driver.

frisket_python_test(vulkan_tools_test.py)
