// Unfinished: `contains_numeric` is missing, which costs that method alone.
#include <stdbool.h>
#include <string.h>

bool contains_brute(const char *text, const char *pattern) {
    for (; *text; text++)
        if (strncmp(text, pattern, strlen(pattern)) == 0) return true;
    return false;
}

bool contains_builtin(const char *text, const char *pattern) {
    return strstr(text, pattern);
}
