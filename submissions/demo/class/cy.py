def rabin_karp(text, pattern, d, q):
    at = -1
    while (at := text.find(pattern, at + 1)) >= 0:
        yield at
