from .. import FACTOR


def double(n):
    return FACTOR * n
