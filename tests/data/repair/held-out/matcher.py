import sys


def brute_force(text, pattern):
    shifts = []
    for i in range(len(text) - len(pattern) + 1):
        match = True
        for j in range(len(pattern)):
            if text[i + j] != pattern[j]:
                match = False
                break
        if match:
            shifts.append(i)
    return shifts


def rabin_karp(text, pattern, d, q):
    n = len(text)
    m = len(pattern)
    if m > n:
        return [], 0
    h = d ** (m - 1) % q
    p = 0
    t = 0
    for i in range(m):
        p = (d * p + ord(pattern[i])) % q
        t = (d * t + ord(text[i])) % q
    shifts = []
    spurious = 0
    for s in range(n - m + 1):
        if p == t:
            if text[s:s + m] == pattern:
                shifts.append(s)
            else:
                spurious += 1
        if s < n - m:
            t = (t - h * ord(text[s])) % q
            t = (t * d + ord(text[s + m])) % q
    return shifts, spurious


if __name__ == "__main__":
    text = open(sys.argv[2], newline="").read()
    pattern = open(sys.argv[3], newline="").read()
    if sys.argv[1] == "brute":
        for shift in brute_force(text, pattern):
            print(shift)
    else:
        shifts, spurious = rabin_karp(text, pattern, int(sys.argv[4]), int(sys.argv[5]))
        for shift in shifts:
            print(shift)
        print(f"spurious {spurious}")
