
int matchgrade_at(int site, int host) __asm__("matchgrade_at");
extern int matchgrade_edit __asm__("matchgrade_edit");
