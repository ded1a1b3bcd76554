"""Reports the syntax errors of the files named, in the layout of a C compiler.

Before those come two arguments: where the first file's code is saved, and its name in a traceback.
"""

import marshal
import sys

failed = False
saved, entry, *paths = sys.argv[1:]
for path in paths:
    with open(path, "rb") as file:
        source = file.read()
    try:
        code = compile(source, entry, "exec")
        if path == paths[0]:
            with open(saved, "wb") as out:
                marshal.dump(code, out)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        failed = True
        line = getattr(error, "lineno", None) or 1
        message = getattr(error, "msg", error)
        print(f"{path}:{line}: error: {type(error).__name__}: {message}")
        if isinstance(error, SyntaxError) and error.text:
            print("    " + error.text.rstrip())
            print("    " + " " * ((error.offset or 1) - 1) + "^")
sys.exit(failed)
