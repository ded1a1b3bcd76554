#include <string.h>

static int matches_at(const char *text, const char *pattern, int at) {
    int k = 0;
    while (pattern[k] != '\0' && text[at + k] == pattern[k])
        k++;
    return pattern[k] == '\0';
}

static long power_mod(long base, int exponent, long modulus) {
    long result = 1;
    while (exponent > 0) {
        if (exponent % 2 == 1)
            result = result * base % modulus;
        base = base * base % modulus;
        exponent /= 2;
    }
    return result;
}

int brute(const char *text, const char *pattern) {
    int last = (int)strlen(text) - (int)strlen(pattern);
    for (int at = 0; at <= last; at++)
        if (matches_at(text, pattern, at))
            return at;
    return -1;
}

int rabin(const char *text, const char *pattern, long d, long q) {
    int n = strlen(text), m = strlen(pattern);
    long lead = power_mod(d, m - 1, q);
    long wanted = 0, window = 0;
    for (int k = 0; k < m; k++)
        wanted = (wanted * d + pattern[k]) % q;
    for (int end = 0; end < n; end++) {
        if (end >= m)
            window = (window + q - lead * text[end - m] % q) % q;
        window = (window * d + text[end]) % q;
        int start = end - m + 1;
        if (start >= 0 && window == wanted && matches_at(text, pattern, start))
            return start;
    }
    return -1;
}
