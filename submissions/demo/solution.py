def rabin_karp(text, pattern, d, q):
    m, p, t, shifts = len(pattern), 0, 0, []
    h = pow(d, m - 1, q)
    for a, b in zip(pattern, text):
        p, t = (d * p + ord(a)) % q, (d * t + ord(b)) % q
    for s in range(len(text) - m + 1):
        if p == t and text[s : s + m] == pattern:
            shifts.append(s)
        if s + m < len(text):
            t = (d * (t - ord(text[s]) * h) + ord(text[s + m])) % q
    return shifts
