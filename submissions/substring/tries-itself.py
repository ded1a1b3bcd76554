# Right, with code at the top level that asks for input.
def contains_brute(text, pattern):
    return any(text[s : s + len(pattern)] == pattern for s in range(len(text)))


def contains_builtin(text, pattern):
    return pattern in text


def contains_numeric(text, pattern, d, q):
    m = len(pattern)
    if m > len(text):
        return False
    wanted = current = 0
    for a, b in zip(pattern, text):
        wanted = (wanted * d + ord(a)) % q
        current = (current * d + ord(b)) % q
    power, codes = pow(d, m, q), text.encode()
    for shift, (old, new) in enumerate(zip(codes, codes[m:])):
        if current == wanted and text.startswith(pattern, shift):
            return True
        current = (current * d - old * power + new) % q
    return current == wanted and text.endswith(pattern)


print(contains_numeric(input("Text: "), input("Pattern: "), 27, 51839))
