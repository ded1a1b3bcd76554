class Window:
    def __init__(self, word, base, modulus):
        self.base = base
        self.modulus = modulus
        self.weight = pow(base, len(word) - 1, modulus)
        self.value = 0
        for letter in word:
            self.value = (self.value * base + ord(letter)) % modulus

    def slide(self, old, new):
        self.value -= ord(old) * self.weight
        self.value *= self.base
        self.value += ord(new)
        self.value %= self.modulus


def brute(text, pattern):
    width = len(pattern)
    return [i for i in range(0, len(text) - width + 1) if text[i:i + width] == pattern]


def rabin(text, pattern, d, q):
    width = len(pattern)
    if not text:
        return []
    goal = Window(pattern, d, q)
    window = Window(text[:width], d, q)
    positions = []
    left, right = 0, width
    while right <= len(text):
        if window.value == goal.value and text[left:right] == pattern:
            positions.append(left)
        if right == len(text):
            break
        window.slide(text[left], text[right])
        left += 1
        right += 1
    return positions
