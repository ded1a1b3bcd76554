/* Comes before every source of a build for `[checks] memory`. It is C and C++ alike, and declares
   no name that a student could want. */
#ifndef MATCHGRADE_SANITIZER
#define MATCHGRADE_SANITIZER
#pragma GCC system_header

#define MATCHGRADE_TEXT(word) #word
#define MATCHGRADE_SYMBOL(prefix, name) __asm__(MATCHGRADE_TEXT(prefix) name)
#define MATCHGRADE_OWN __attribute__((__weak__, __no_sanitize_address__))

#ifdef __cplusplus
extern "C" {
#endif

int matchgrade_print(int, const char *, ...) MATCHGRADE_SYMBOL(__USER_LABEL_PREFIX__, "dprintf");
void __sanitizer_print_stack_trace(void);
void __asan_poison_memory_region(void const volatile *, __SIZE_TYPE__);

__attribute__((__constructor__(101))) static void matchgrade_started(void) {
    matchgrade_print(2, "\036started\n");
}

MATCHGRADE_OWN void matchgrade_bad_index(void) {
    matchgrade_print(2, "\n\036index\n");
    __sanitizer_print_stack_trace();
    __builtin__Exit(0);
}

/* These stand in for the library of -fsanitize=undefined, which would slow the start of every run. */
MATCHGRADE_OWN void __ubsan_handle_out_of_bounds(void *place, void *index) { matchgrade_bad_index(); }

MATCHGRADE_OWN void matchgrade_overflow(void *data) {
    struct place { const char *file; unsigned line; } *place = (struct place *) data;
    if (place->line) matchgrade_print(2, "\n\036overflow %s:%u\n", place->file, place->line);
    place->line = 0;
}
MATCHGRADE_OWN void __ubsan_handle_add_overflow(void *at, void *a, void *b) { matchgrade_overflow(at); }
MATCHGRADE_OWN void __ubsan_handle_sub_overflow(void *at, void *a, void *b) { matchgrade_overflow(at); }
MATCHGRADE_OWN void __ubsan_handle_mul_overflow(void *at, void *a, void *b) { matchgrade_overflow(at); }
MATCHGRADE_OWN void __ubsan_handle_divrem_overflow(void *at, void *a, void *b) { matchgrade_overflow(at); }
MATCHGRADE_OWN void __ubsan_handle_negate_overflow(void *at, void *a) { matchgrade_overflow(at); }

/* A short std::string keeps its bytes inside itself, where no over-read shows. So a driver moves them
   to the heap, and fences off the room after their NUL. The string may still grow into that room. */
__attribute__((__weak__)) char *matchgrade_fences[8];

MATCHGRADE_OWN void matchgrade_fence(char *nul, __SIZE_TYPE__ room) {
    int slot = 0;
    while (slot < 8 && matchgrade_fences[slot]) slot++;
    if (slot == 8) return;
    matchgrade_fences[slot] = nul;
    nul[1] = '\036';
    __asan_poison_memory_region(nul + 1, room);
}

MATCHGRADE_OWN void __asan_on_error(void) {
    int slot;
    for (slot = 0; slot < 8 && matchgrade_fences[slot]; slot++)
        if (matchgrade_fences[slot][0] || matchgrade_fences[slot][1] != '\036') return;
    if (slot) matchgrade_print(2, "\n\036fenced\n");
}

/* Of the library's assertions only those on a string's index count. The others also refuse `&v[0]`
   of an empty vector and a view's terminating NUL, and AddressSanitizer sees their true faults. */
MATCHGRADE_OWN void matchgrade_assertion(const char *file, const char *function) {
    if (__builtin_strstr(file, "/basic_string.h")
        && (!__builtin_strcmp(function, "operator[]") || !__builtin_strcmp(function, "back")))
        matchgrade_bad_index();
}

#ifdef __cplusplus
}
#if __has_include(<bits/c++config.h>)
#define _GLIBCXX_ASSERTIONS 1
#define _GLIBCXX_SANITIZE_VECTOR 1
#include <bits/c++config.h>
#undef __glibcxx_assert
#define __glibcxx_assert(holds) \
    do { if (!bool(holds)) matchgrade_assertion(__FILE__, __builtin_FUNCTION()); } while (false)
#define MATCHGRADE_FENCE(s) \
    if (s.capacity() > s.size()) s.reserve(63), matchgrade_fence(&s[0] + s.size(), s.capacity() - s.size())
#endif
#endif
#endif
