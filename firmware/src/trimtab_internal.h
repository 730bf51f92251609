/* What the library's own files share. */
#ifndef TRIMTAB_INTERNAL_H
#define TRIMTAB_INTERNAL_H

#include "trimtab.h"

/* The first byte of a frame, in both formats. */
#define TRIMTAB_FORMAT_SHIFT 6
#define TRIMTAB_HEAD_IS_LAST 0x20
#define TRIMTAB_HEAD_LOW_BITS 0x1F

#define trimtab_power_on TRIMTAB_WITH_LIMITS(trimtab_power_on)
#define trimtab_apply TRIMTAB_WITH_LIMITS(trimtab_apply)
#define trimtab_read_message TRIMTAB_WITH_LIMITS(trimtab_read_message)

/* Starts a device that has no format yet. Each format sets `take_frame`, so the linker can drop the other one. */
void trimtab_power_on(trimtab_device *device, const trimtab_board *board, const trimtab_config *saved);

/* Applies a message that has passed its format's check, and whose version is higher than the one in force. */
trimtab_result trimtab_apply(trimtab_device *device, uint32_t version, const uint8_t *message, size_t length);

/* Reads the version that the bytes begin with. Gives the number of its bytes, or 0 if it is malformed. */
size_t trimtab_read_version(const uint8_t *bytes, size_t length, uint32_t *version);

/* Reads a message into every field of `config` except its version. False if it is malformed or beyond a limit. */
bool trimtab_read_message(const uint8_t *bytes, size_t length, trimtab_config *config, int64_t *shift_ms);

static inline void trimtab_mark_arrived(trimtab_inbox *inbox, size_t index)
{
    inbox->arrived[index / 8] = (uint8_t)(inbox->arrived[index / 8] | 1u << index % 8);
}

/* Whether the first `count` pieces or blocks are all there. */
static inline bool trimtab_have_arrived(const trimtab_inbox *inbox, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        if (!(inbox->arrived[index / 8] & 1u << index % 8)) return false;
    }
    return true;
}

#endif
