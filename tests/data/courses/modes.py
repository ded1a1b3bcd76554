def read_input():
    mode = input()
    if "I" in mode:
        return (input().rstrip(), input().rstrip())
    elif "F" in mode:
        with open("./tests/06") as f:
            return (f.readline().rstrip(), f.readline().rstrip())

def print_occurrences(output):
    print(' '.join(map(str, output)))

def get_occurrences(pattern, text):
    B, Q = 13, 256
    m = len(pattern)
    if m > len(text): return []
    mult = pow(B, m - 1, Q)
    def h(s):
        r = 0
        for c in s: r = (B * r + ord(c)) % Q
        return r
    p, t = h(pattern), h(text[:m])
    out = []
    for i in range(len(text) - m + 1):
        if p == t and text[i:i+m] == pattern: out.append(i)
        if i < len(text) - m:
            t = (B * (t - mult * ord(text[i])) + ord(text[i+m])) % Q
    return out

if __name__ == '__main__':
    print_occurrences(get_occurrences(*read_input()))
