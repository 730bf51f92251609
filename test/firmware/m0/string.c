#include "string.h"

typedef unsigned char byte;

void *memcpy(void *to, const void *from, size_t length)
{
    for (size_t i = 0; i < length; i++) ((byte *)to)[i] = ((const byte *)from)[i];
    return to;
}

void *memset(void *to, int value, size_t length)
{
    for (size_t i = 0; i < length; i++) ((byte *)to)[i] = (byte)value;
    return to;
}

int memcmp(const void *one, const void *other, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        int difference = ((const byte *)one)[i] - ((const byte *)other)[i];
        if (difference != 0) return difference;
    }
    return 0;
}

size_t strlen(const char *text)
{
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

int strcmp(const char *one, const char *other)
{
    return memcmp(one, other, strlen(one) + 1);
}
