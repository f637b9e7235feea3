"""The Python wheel: frisket/ is the code that it installs, and make_wheel.py joins that with the tarball's files."""
