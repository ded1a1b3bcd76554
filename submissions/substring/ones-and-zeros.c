// Right, in C without `bool`, and with a `main` of its own.
#include <stdio.h>
#include <string.h>

int contains_brute(char text[], char pattern[]) {
    for (size_t s = 0; text[s]; s++) {
        size_t j = 0;
        while (pattern[j] && text[s + j] == pattern[j]) j++;
        if (!pattern[j]) return 1;
    }
    return 0;
}

int contains_builtin(char text[], char pattern[]) {
    return strstr(text, pattern) != NULL;
}

int contains_numeric(char text[], char pattern[], int d, int q) {
    int m = strlen(pattern), wanted = 0, hash = 0, power = 1;
    for (int j = 0; j < m; j++) {
        wanted = (wanted * d + pattern[j]) % q;
        power = power * d % q;
    }
    for (int end = 0; text[end]; end++) {
        int leaving = end < m ? 0 : text[end - m];
        hash = (hash * d + text[end] + leaving * (q - power)) % q;
        if (end + 1 >= m && hash == wanted && !memcmp(text + end + 1 - m, pattern, m)) return 1;
    }
    return 0;
}

int main(void) {
    printf("%d\n", contains_numeric("banana", "nan", 27, 51839));
}
