/* Linked into every program on Windows, so that it reads and writes bytes as on Linux: no CR is
   added or dropped, Ctrl-Z ends no file, and `*` in an argument stays. It is C and C++ alike. */
#undef __STRICT_ANSI__
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif
int _CRT_glob = 0;
#ifdef __cplusplus
}
#endif

__attribute__((constructor(101))) static void matchgrade_binary_mode(void) {
    _fmode = _O_BINARY;
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
}
