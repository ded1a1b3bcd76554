def rabin_karp(text, pattern, d, q):
    size = len(pattern)
    weight = pow(d, size, q)
    wanted = window = 0
    for letter in pattern:
        wanted = (wanted * d + ord(letter)) % q
    found = []
    for end, letter in enumerate(text, 1):
        leaving = ord(text[end - size - 1]) if end > size else 0
        window = (window * d + ord(letter) - leaving * weight) % q
        if end >= size and window == wanted and text.endswith(pattern, 0, end):
            found.append(end - size)
    return found
