/* All that the firmware and the test board need of a C library. Debian's for ARM would be a package of 360 MB. */
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
void *memcpy(void *to, const void *from, size_t length);
void *memset(void *to, int value, size_t length);
int memcmp(const void *one, const void *other, size_t length);
size_t strlen(const char *text);
int strcmp(const char *one, const char *other);
#ifdef __cplusplus
}
#endif
