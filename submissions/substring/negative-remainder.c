// A real rolling hash, but a remainder below zero is never brought back into range.
#include <stdbool.h>
#include <string.h>

bool contains_builtin(const char *text, const char *pattern) {
    return strstr(text, pattern) != NULL;
}

bool contains_brute(const char *text, const char *pattern) {
    size_t n = strlen(text), m = strlen(pattern);
    for (size_t s = 0; s + m <= n; s++) {
        size_t same = 0;
        while (same < m && text[s + same] == pattern[same]) same++;
        if (same == m) return true;
    }
    return false;
}

bool contains_numeric(const char *text, const char *pattern, int d, int q) {
    size_t n = strlen(text), m = strlen(pattern);
    if (m > n) return false;
    long wanted = 0, window = 0, weight = 1;
    for (size_t i = 0; i < m; i++) {
        wanted = (wanted * d + pattern[i]) % q;
        window = (window * d + text[i]) % q;
        if (i > 0) weight = weight * d % q;
    }
    for (size_t s = 0; s + m <= n; s++) {
        if (window == wanted && !memcmp(text + s, pattern, m)) return true;
        window = (d * (window - text[s] * weight) + text[s + m]) % q;
    }
    return false;
}
