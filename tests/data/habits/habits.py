"""Ordinary things that first-year Python programs do. Arguments: the habit, an input file, a name."""
import os
import sys

habit, path, name = sys.argv[1:]


def round_trip(path):
    with open(path, "w+") as file:
        file.write("42")
        file.seek(0)
        print(file.read())
    os.remove(path)


def double(n):
    return 2 * n


if __name__ == "__main__":
    if habit == "update-input":
        print(open(path, "r+").read())
    if habit == "tempfile":
        import tempfile
        round_trip(tempfile.mkstemp()[1])
    if habit == "tmp-by-name":
        round_trip("/tmp/" + name)
    if habit == "beside-the-script":
        round_trip(os.path.join(os.path.dirname(os.path.abspath(__file__)), name))
    if habit == "pool":
        from multiprocessing import Pool
        with Pool(2) as pool:
            print(pool.map(double, [1, 2]))
    if habit == "executor":
        from concurrent.futures import ProcessPoolExecutor
        with ProcessPoolExecutor(2) as pool:
            print(list(pool.map(double, [1, 2])))
    if habit == "larger-stack":
        import resource
        import threading
        resource.setrlimit(resource.RLIMIT_STACK, (resource.getrlimit(resource.RLIMIT_STACK)[1],) * 2)
        threading.stack_size(1 << 27)
        threading.Thread(target=print, args=["deep"]).start()
    if habit == "open-zero":
        print(open(0).read())
    if habit == "exit":
        print("é")
        exit()
    if habit == "site-names":
        print(callable(help), callable(quit), bool(copyright))
    if habit == "who-am-i":
        import getpass
        print(bool(getpass.getuser()), os.path.isdir(os.path.expanduser("~")))
    if habit == "own-source":
        import doctest
        print(doctest.testmod(), __doc__[:8], len(open(__file__).read()))
