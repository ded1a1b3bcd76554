// Too slow: `contains_numeric` hashes each window afresh.
#include <string.h>

const char *contains_builtin(const char *text, const char *pattern) {
    return strstr(text, pattern);
}

int contains_brute(const char *text, const char *pattern) {
    for (int s = 0; text[s]; s++)
        if (!strncmp(text + s, pattern, strlen(pattern))) return s;
    return -1;
}

static int hash(const char *letters, size_t length, int d, int q) {
    int value = 0;
    while (length--) value = (value * d + *letters++) % q;
    return value;
}

int contains_numeric(const char *text, const char *pattern, int d, int q) {
    size_t n = strlen(text), m = strlen(pattern);
    int wanted = hash(pattern, m, d, q);
    for (size_t s = 0; s + m <= n; s++)
        if (hash(text + s, m, d, q) == wanted && !memcmp(text + s, pattern, m)) return s;
    return -1;
}
