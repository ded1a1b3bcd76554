"""Prints the version, the real interpreter, and the folders of its library and its packages."""

import os
import site
import sys

print("Python " + sys.version.split()[0])
# A virtual environment has only a link to the interpreter, or a copy of it.
print(os.path.realpath(getattr(sys, "_base_executable", sys.executable)))
print(*sys.path, "--", *site.getsitepackages(), sep="\n")
