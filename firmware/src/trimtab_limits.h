/* How large an update a device takes. Set a limit with -D for every file of the build, or change its default here.
   Each must be a plain decimal number. An update beyond a limit is rejected. */
#ifndef TRIMTAB_LIMITS_H
#define TRIMTAB_LIMITS_H

#ifdef __AVR__
#include <avr/io.h>
#endif

/* An AVR with up to 4 KB of RAM cannot hold all that the format allows, so by default it takes fixed trims only. */
#if defined(__AVR__) && defined(RAMSTART) && RAMEND - RAMSTART < 4096
#define TRIMTAB_DEFAULT(small, full) small
#else
#define TRIMTAB_DEFAULT(small, full) full
#endif

/* The length of a message, in pieces of 41 bytes. It holds for signed frames too, whatever their size. */
#ifndef TRIMTAB_MAX_FRAMES
#define TRIMTAB_MAX_FRAMES TRIMTAB_DEFAULT(2, 32)
#endif
/* Register writes to one chip. */
#ifndef TRIMTAB_MAX_WRITES
#define TRIMTAB_MAX_WRITES 3
#endif
/* Entries of the trim table. */
#ifndef TRIMTAB_MAX_ENTRIES
#define TRIMTAB_MAX_ENTRIES TRIMTAB_DEFAULT(1, 126)
#endif
/* The sensor's constants, the length of a constant's name, and their numbers in all. */
#ifndef TRIMTAB_MAX_CONSTANTS
#define TRIMTAB_MAX_CONSTANTS TRIMTAB_DEFAULT(1, 12)
#endif
#ifndef TRIMTAB_MAX_NAME_BYTES
#define TRIMTAB_MAX_NAME_BYTES TRIMTAB_DEFAULT(1, 23)
#endif
#ifndef TRIMTAB_MAX_NUMBERS
#define TRIMTAB_MAX_NUMBERS TRIMTAB_DEFAULT(1, 140)
#endif

#if TRIMTAB_MAX_FRAMES < 1 || TRIMTAB_MAX_FRAMES > 32
#error "TRIMTAB_MAX_FRAMES must be from 1 to 32."
#endif
#if TRIMTAB_MAX_WRITES < 1 || TRIMTAB_MAX_WRITES > 3
#error "TRIMTAB_MAX_WRITES must be from 1 to 3."
#endif
#if TRIMTAB_MAX_ENTRIES < 1 || TRIMTAB_MAX_ENTRIES > 126
#error "TRIMTAB_MAX_ENTRIES must be from 1 to 126."
#endif
#if TRIMTAB_MAX_CONSTANTS < 1 || TRIMTAB_MAX_CONSTANTS > 12
#error "TRIMTAB_MAX_CONSTANTS must be from 1 to 12."
#endif
#if TRIMTAB_MAX_NAME_BYTES < 1 || TRIMTAB_MAX_NAME_BYTES > 23
#error "TRIMTAB_MAX_NAME_BYTES must be from 1 to 23."
#endif
#if TRIMTAB_MAX_NUMBERS < 1 || TRIMTAB_MAX_NUMBERS > 140
#error "TRIMTAB_MAX_NUMBERS must be from 1 to 140."
#endif

/* The limits decide the size of the structures, so they are part of the name of each function that takes one.
   Files that were compiled with different limits then fail to link. */
#define TRIMTAB_JOIN(name, a, b, c, d, e, f) name##_with_limits_##a##_##b##_##c##_##d##_##e##_##f
#define TRIMTAB_EXPAND_AND_JOIN(name, a, b, c, d, e, f) TRIMTAB_JOIN(name, a, b, c, d, e, f)
#define TRIMTAB_WITH_LIMITS(name)                                                                                     \
    TRIMTAB_EXPAND_AND_JOIN(name, TRIMTAB_MAX_FRAMES, TRIMTAB_MAX_WRITES, TRIMTAB_MAX_ENTRIES, TRIMTAB_MAX_CONSTANTS, \
                            TRIMTAB_MAX_NAME_BYTES, TRIMTAB_MAX_NUMBERS)

#define trimtab_start TRIMTAB_WITH_LIMITS(trimtab_start)
#define trimtab_start_signed TRIMTAB_WITH_LIMITS(trimtab_start_signed)
#define trimtab_receive TRIMTAB_WITH_LIMITS(trimtab_receive)
#define trimtab_tick TRIMTAB_WITH_LIMITS(trimtab_tick)
#define trimtab_restore_charger TRIMTAB_WITH_LIMITS(trimtab_restore_charger)
#define trimtab_find_constant TRIMTAB_WITH_LIMITS(trimtab_find_constant)
#define trimtab_applied_ms TRIMTAB_WITH_LIMITS(trimtab_applied_ms)
#define trimtab_make_ack TRIMTAB_WITH_LIMITS(trimtab_make_ack)

#endif
